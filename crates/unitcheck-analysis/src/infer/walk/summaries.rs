//! Walks a body for what others need of it: its signature, its variables, its attributes.

use std::num::NonZeroU8;

use rustc_hash::FxHashMap;

use super::Walker;
use crate::ids::In;
use crate::infer::state::{Body, Purpose, Unifier, parameter_variable};
use crate::judge::Mode;
use crate::resolve::{Attribute, FrameValues, Resolver, Signature};
use crate::syntax::*;
use crate::value::numbers::unit_after_factors;
use crate::value::{Bare, Certainty, Quantity, Role, Sequence, Share, Sourced, Value};

/// Only this many parameters get a unit variable.
const MOST_VARIABLES: usize = 24;

/// A walker that is after values alone.
fn silent<'r, 'p>(resolver: &'r Resolver<'p>, frame: In<ScopeId>) -> Walker<'r, 'p> {
    let body = Body::new(resolver, frame, Purpose::Values);
    Walker::new(
        body,
        resolver
            .modes(body.module)
            .of_statements(body.tree, frame.id),
    )
}

/// The value of one expression of a module's or class's body.
pub fn value_of(resolver: &Resolver, frame: In<ScopeId>, expr: ExprId) -> Value {
    let mut walker = silent(resolver, frame);
    walker.body.detached = true;
    walker.cursor.env.reachable = true;
    walker.infer(expr).exported()
}

pub fn frame_values(resolver: &Resolver, frame: In<ScopeId>) -> FrameValues {
    let mut walker = silent(resolver, frame);
    walker.cursor.env.history = Some(FxHashMap::default());
    walker.summary.first_readers = first_readers(&walker.body);
    walker.run();
    let history = walker.cursor.env.history.take().unwrap_or_default();
    let slots = 0..walker.body.tree[frame.id].slots;
    let export = |held: Option<&Sourced>| held.map_or(Value::Unknown, |held| held.value.exported());
    FrameValues {
        last: slots
            .clone()
            .map(|slot| export(walker.cursor.env.get(slot).map(|state| &state.held)))
            .collect(),
        any: slots.map(|slot| export(history.get(&slot))).collect(),
    }
}

/// The first function inside `body` to name each slot, if `body` is a function's.
fn first_readers(body: &Body) -> FxHashMap<u32, FunctionId> {
    let (tree, mut readers) = (body.tree, FxHashMap::default());
    let Some(outer) = body.function() else {
        return readers;
    };
    let later = (outer.0 + 1..tree.functions.len() as u32).map(FunctionId);
    for inner in later.take_while(|&inner| tree[outer].range.contains_range(tree[inner].range)) {
        body.slots_read_by(inner).for_each(|slot| {
            readers.entry(slot).or_insert(inner);
        });
    }
    readers
}

/// The undeclared attributes that a class's methods assign. The first method to give one a unit,
/// `__init__` before the others, decides it.
pub fn attributes(resolver: &Resolver, class: In<ClassId>) -> FxHashMap<NameId, Attribute> {
    let module = resolver.module(class.module);
    let tree = &module.tree;
    let mut methods: Vec<FunctionId> = tree[class.id]
        .stores
        .iter()
        .map(|store| store.method)
        .collect();
    methods.dedup();
    methods.sort_by_key(|&method| !tree.is_constructor(method));

    let mut known = FxHashMap::<NameId, Attribute>::default();
    for method in methods {
        let mut walker = silent(resolver, module.at(tree[method].scope));
        walker.body.known_attributes = Some(&known);
        walker.run();
        for (name, held) in std::mem::take(&mut walker.summary.attributes_at_exit) {
            let value = match held.value.exported() {
                value if value.has_variables() => Value::Unknown,
                value if value.holds_carried() => value.untracked(),
                // Anyone may assign another number to it.
                Value::Bare(bare) if bare.factors().hiding().is_none() => {
                    Value::Bare(Bare::unvalued(bare.certainty.max(Certainty::Lenient)))
                }
                value => value,
            };
            let attribute = Attribute {
                value,
                method: module.at(method),
            };
            let merged = known
                .remove(&name)
                .map_or(attribute.clone(), |first| merge(first, attribute));
            known.insert(name, merged);
        }
    }
    known
}

fn merge(first: Attribute, later: Attribute) -> Attribute {
    let dimension = |quantity: &Quantity| quantity.unit.dimension();
    match (&first.value, &later.value) {
        // The later one is converted to the first where it is assigned.
        (Value::Quantity(a), Value::Quantity(b))
            if dimension(a) == dimension(b) && unit_after_factors(a).is_none() =>
        {
            first
        }
        (earlier, _) => {
            let method = if earlier.holds_unit() {
                first.method
            } else {
                later.method
            };
            Attribute {
                value: Value::any_of([first.value, later.value]).exported(),
                method,
            }
        }
    }
}

/// `declared`, completed by what the body does with its parameters and what it returns.
pub fn summarise(resolver: &Resolver, function: In<FunctionId>, declared: &Signature) -> Signature {
    let (module, function) = (resolver.module(function.module), function.id);
    let scope = module.at(module.tree[function].scope);
    let as_declared = || {
        let mut walker = silent(resolver, scope);
        walker.run();
        let keeps = declared.returns.is_informative() && !declared.returns_free_variable();
        let returns = match &declared.returns {
            Value::Quantity(unit) if walker.summary.returns_difference => Quantity {
                role: Role::Difference,
                ..unit.clone()
            }
            .into(),
            _ if keeps => declared.returns.clone(),
            _ => result(&mut walker, function, declared),
        };
        (
            Signature {
                returns,
                additions: walker.summary.additions,
                findings: Vec::new(),
                ..Signature::clone(declared)
            },
            walker.log.eventful,
        )
    };
    let parameters = with_variables(&module.tree, function, declared);
    if declared.declares_units() || !parameters.iter().any(Value::has_variables) {
        return as_declared().0;
    }
    let mut walker = silent(resolver, scope);
    if walker.is_converting() {
        // What is converted in the body was converted with its parameters unknown.
        let (signature, converts) = as_declared();
        if converts {
            return signature;
        }
    }

    let open = Signature {
        parameters,
        inferred: true,
        generic: true,
        ..Signature::clone(declared)
    };
    (
        walker.body.signature,
        walker.summary.unifier,
        walker.cursor.mode,
    ) = (Some(&open), Some(Unifier::default()), Mode::Plain);
    walker.run();
    if walker.log.eventful {
        return as_declared().0;
    }
    let returns = result(&mut walker, function, declared);
    let unifier = walker.summary.unifier.take().unwrap_or_default();
    let resolve =
        |value: &Value, is_parameter| value.map(&mut |part| resolved(&unifier, part, is_parameter));
    Signature {
        parameters: open
            .parameters
            .iter()
            .map(|parameter| resolve(parameter, true))
            .collect(),
        returns: resolve(&returns, false),
        lenient: unifier.conditional,
        hands_back: returns.has_variables(),
        additions: walker.summary.additions,
        pure_if_cancelled: unifier
            .pure_if_cancelled
            .iter()
            .filter_map(|&unit| unifier.resolve(unit))
            .collect(),
        lost: walker
            .losses
            .of_parameters
            .iter()
            .filter_map(|&unit| unifier.resolve(unit))
            .filter(|unit| unit.has_variables())
            .collect(),
        tables: (0..open.parameters.len().min(MOST_VARIABLES))
            .filter(|&index| walker.summary.tables.contains(&parameter_variable(index)))
            .collect(),
        findings: Vec::new(),
        ..open.clone()
    }
}

fn with_variables(tree: &Tree, function: FunctionId, declared: &Signature) -> Vec<Value> {
    let has_receiver = tree.has_receiver(function);
    let open = |(index, (parameter, declared)): (usize, (&Parameter, &Value))| {
        let variable = || Quantity::new(parameter_variable(index));
        let is_one = !matches!(
            parameter.kind,
            ParameterKind::Variadic | ParameterKind::Keywords
        );
        match declared {
            _ if index >= MOST_VARIABLES || index == 0 && has_receiver || !is_one => {
                declared.clone()
            }
            Value::Unknown | Value::Bare(_) => Quantity {
                parameter: NonZeroU8::new(index as u8 + 1),
                ..variable()
            }
            .into(),
            Value::Sequence(list) if list.items.is_none() && list.element == Value::Unknown => {
                Sequence::of(list.kind, variable().into())
            }
            _ => declared.clone(),
        }
    };
    tree[function]
        .parameters
        .iter()
        .zip(&declared.parameters)
        .enumerate()
        .map(open)
        .collect()
}

fn result(walker: &mut Walker, function: FunctionId, declared: &Signature) -> Value {
    let take = |held: &mut Option<Sourced>| {
        held.take()
            .map_or(Value::Unknown, |held| held.value.exported())
    };
    if walker.body.tree[function].is_generator {
        return Sequence::of(Collection::Iterator, take(&mut walker.summary.yielded));
    }
    // A conversion on one branch alone is chosen by an argument that the caller knows.
    let depends_on_branch = |part: &Value| {
        part.as_quantity()
            .is_some_and(|one| !one.numbers.shared_as(Share::OneBranch).is_empty())
    };
    let mut returned = take(&mut walker.summary.returned);
    // A subclass may give a quantity in another unit.
    if returned.holds_carried() && walker.body.tree.class_of(function).is_some() {
        returned = returned.untracked();
    }
    match returned {
        // A body that gives nothing is one that a subclass replaces.
        Value::Unknown | Value::None if !declared.returns_free_variable() => {
            declared.returns.clone()
        }
        Value::SelfConverting(_) | Value::Opaque if declared.returns.holds_carried() => {
            declared.returns.clone()
        }
        _ if matches!(declared.returns, Value::Carried(_)) => declared.returns.clone(),
        value => value.map(&mut |part| {
            if depends_on_branch(part) {
                Value::Opaque
            } else if matches!(part, Value::Registry(..)) {
                // Its function may have done anything to it.
                Value::SelfConverting(None)
            } else {
                part.clone()
            }
        }),
    }
}

fn resolved(unifier: &Unifier, value: &Value, is_parameter: bool) -> Value {
    match value {
        Value::Quantity(quantity) if quantity.unit.has_variables() => {
            let Some(unit) = unifier.resolve(quantity.unit) else {
                return Value::Opaque;
            };
            let resolved = Quantity {
                unit,
                evidence: quantity.evidence.max(unifier.evidence),
                derived: quantity.derived || is_parameter,
                ..quantity.clone()
            };
            let is_doubtful =
                unifier.conditional && (is_parameter && !unit.has_variables() || unit.is_one());
            let parameter = resolved
                .parameter
                .filter(|_| !is_parameter && unit.is_variable());
            let doubt = unifier
                .doubt_on(quantity.unit, unit)
                .filter(|_| is_parameter && !unit.has_variables());
            Quantity {
                parameter,
                ..resolved
            }
            .with_doubt(doubt)
            .at_most(if is_doubtful {
                Certainty::Lenient
            } else {
                Certainty::Certain
            })
            .into()
        }
        Value::Join(join) => Value::any_of(
            join.arms
                .iter()
                .map(|arm| resolved(unifier, &arm.quantity.clone().into(), false)),
        ),
        // The body's own sums may have resolved it already.
        Value::Quantity(pure)
            if unifier.conditional && pure.unit.is_one() && pure.origin.is_none() =>
        {
            pure.clone().at_most(Certainty::Lenient).into()
        }
        other => other.clone(),
    }
}

/// Whether the decorator changes a number in the body of `function`.
pub fn converts_anything(resolver: &Resolver, function: In<FunctionId>) -> bool {
    let module = resolver.module(function.module);
    let mut walker = silent(resolver, module.at(module.tree[function.id].scope));
    walker.is_converting() && {
        walker.run();
        walker.log.eventful && walker.log.reports() == 0
    }
}
