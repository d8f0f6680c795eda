//! Walks a body for what others need of it: its signature, its variables, its attributes.

use rustc_hash::FxHashMap;

use crate::infer::meet::unify::{Unifier, parameter_variable};
use crate::infer::{Purpose, Walker};
use crate::program::Module;
use crate::resolve::{Attribute, FrameValues, Resolver, Signature};
use crate::syntax::*;
use crate::value::numbers::unit_after_factors;
use crate::value::{Bare, Certainty, Quantity, Role, Sequence, Share, Sourced, Value};

/// Only this many parameters get a unit variable.
const MOST_VARIABLES: usize = 24;

fn silent<'r, 'p>(
    resolver: &'r Resolver<'p>,
    module: &'p Module,
    frame: ScopeId,
) -> Walker<'r, 'p> {
    let converted = resolver
        .modes(module)
        .converts_statements(&module.tree, frame);
    Walker::new(resolver, module, frame, converted, Purpose::Values)
}

/// The value of one expression of a module's or class's body.
pub fn value_of<'p>(
    resolver: &Resolver<'p>,
    module: &'p Module,
    frame: ScopeId,
    expr: ExprId,
) -> Value {
    let mut walker = Walker {
        detached: true,
        ..silent(resolver, module, frame)
    };
    walker.env.reachable = true;
    walker.infer(expr).exported()
}

pub fn frame_values<'p>(
    resolver: &Resolver<'p>,
    module: &'p Module,
    frame: ScopeId,
) -> FrameValues {
    let mut walker = silent(resolver, module, frame);
    walker.env.history = Some(FxHashMap::default());
    walker.run();
    let history = walker.env.history.take().unwrap_or_default();
    let slots = 0..module.tree[frame].slots;
    let export = |held: Option<&Sourced>| held.map_or(Value::Unknown, |held| held.value.exported());
    FrameValues {
        last: slots
            .clone()
            .map(|slot| export(walker.env.get(slot).map(|state| &state.held)))
            .collect(),
        any: slots.map(|slot| export(history.get(&slot))).collect(),
    }
}

/// The undeclared attributes that a class's methods assign. The first method to give one a unit,
/// `__init__` before the others, decides it.
pub fn attributes<'p>(
    resolver: &Resolver<'p>,
    module: &'p Module,
    class: ClassId,
) -> FxHashMap<NameId, Attribute> {
    let tree = &module.tree;
    let mut methods: Vec<FunctionId> = tree[class]
        .stores
        .iter()
        .map(|store| store.method)
        .collect();
    methods.dedup();
    methods.sort_by_key(|&method| {
        !["__init__", "__post_init__"].contains(&tree[tree[method].name].as_str())
    });

    let mut known = FxHashMap::<NameId, Attribute>::default();
    for method in methods {
        let mut walker = Walker {
            known_attributes: Some(&known),
            ..silent(resolver, module, tree[method].scope)
        };
        walker.run();
        for (name, held) in std::mem::take(&mut walker.attributes_at_exit) {
            let value = match held.value.exported() {
                value if value.has_variables() => Value::Unknown,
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
pub fn summarise<'p>(
    resolver: &Resolver<'p>,
    module: &'p Module,
    function: FunctionId,
    declared: &Signature,
) -> Signature {
    let scope = module.tree[function].scope;
    let as_declared = || {
        let mut walker = silent(resolver, module, scope);
        walker.run();
        let keeps = declared.returns.is_informative() && !declared.returns_free_variable();
        let returns = match &declared.returns {
            Value::Quantity(unit) if walker.returns_difference => Quantity {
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
                additions: walker.additions,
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
    let mut walker = silent(resolver, module, scope);
    if walker.converted {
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
    (walker.signature, walker.unifier, walker.converted) =
        (Some(&open), Some(Unifier::default()), false);
    walker.run();
    if walker.log.eventful {
        return as_declared().0;
    }
    let returns = result(&mut walker, function, declared);
    let unifier = walker.unifier.take().unwrap_or_default();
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
        additions: walker.additions,
        pure_if_cancelled: unifier
            .pure_if_cancelled
            .iter()
            .filter_map(|&unit| unifier.resolve(unit))
            .collect(),
        findings: Vec::new(),
        ..open.clone()
    }
}

fn with_variables(tree: &Tree, function: FunctionId, declared: &Signature) -> Vec<Value> {
    let has_receiver =
        tree.class_of(function).is_some() && !tree.is_decorated(function, "staticmethod");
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
                parameter: Some(index as u8),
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
    if walker.tree[function].is_generator {
        return Sequence::of(Collection::Iterator, take(&mut walker.yielded));
    }
    // A conversion on one branch alone is chosen by an argument that the caller knows.
    let depends_on_branch = |part: &Value| {
        part.as_quantity()
            .is_some_and(|one| !one.numbers.shared_as(Share::OneBranch).is_empty())
    };
    match take(&mut walker.returned) {
        // A body that gives nothing is one that a subclass replaces.
        Value::Unknown | Value::None if !declared.returns_free_variable() => {
            declared.returns.clone()
        }
        value => value.map(&mut |part| {
            if depends_on_branch(part) {
                Value::Opaque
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
            let (declared, derived) = (
                quantity.declared || unifier.declared,
                quantity.derived || is_parameter,
            );
            let resolved = Quantity {
                unit,
                declared,
                derived,
                ..quantity.clone()
            };
            let is_doubtful = is_parameter && unifier.conditional && !unit.has_variables();
            let parameter = resolved
                .parameter
                .filter(|_| !is_parameter && unit.is_variable());
            Quantity {
                parameter,
                ..resolved
            }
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
        other => other.clone(),
    }
}
