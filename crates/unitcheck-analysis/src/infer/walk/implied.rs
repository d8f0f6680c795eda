//! Where names, keys and results get their implied units, and meet them.

mod factors;
pub mod operands;
mod printed;
mod rebuilt;
mod stores;

use unitcheck_units::Base;

use super::Walker;
use crate::declare::Target;
use crate::declare::implied::{WORDS, names};
use crate::infer::meet::implied::UNIT_NAME;
use crate::infer::meet::meet;
use crate::infer::state::{Body, Place};
use crate::judge::{self, Meeting, Verdict, temperatures};
use crate::messages::implied_unit_mismatch;
use crate::resolve::Clues;
use crate::syntax::*;
use crate::value::{Bare, Certainty, Clue, Fit, Quantity, Sequence, Source, Value};

/// Whether a value could be an amount in any unit. Zero and sentinels such as -1 are none.
pub fn is_open(value: &Value) -> bool {
    match value {
        Value::Unknown | Value::Opaque => true,
        Value::Bare(bare) => {
            bare.fit == Fit::One
                && bare
                    .value
                    .is_none_or(|number| number > 0.0 || number.fract() != 0.0)
        }
        _ => false,
    }
}

/// `value` in the unit of `clue`, unless it is declared or is no number.
pub fn with_clue(value: Value, clue: &Clue) -> Value {
    let implied = || Value::from(clue.clone().quantity());
    match &value {
        Value::Quantity(known)
            if known.is_stated() && !known.is_implied() && !known.unit.has_variables() =>
        {
            value
        }
        // That has been reported where it was stored.
        Value::Quantity(known)
            if known.numbers.is_empty()
                && known.unit.dimension() == clue.unit.dimension()
                && !known.unit.same_as(clue.unit)
                && clue.also.is_none() =>
        {
            Value::Opaque
        }
        Value::Quantity(_) => implied(),
        // The freezing point, and a factor that is named after its unit.
        Value::Bare(Bare {
            value: Some(number),
            ..
        }) if clue.unit.dimension().is(Base::Temperature) && temperatures::is_offset(*number)
            || [clue.unit]
                .into_iter()
                .chain(clue.also)
                .any(|unit| names::is_size(&clue.subject, unit, *number)) =>
        {
            value
        }
        Value::Sequence(list)
            if list.kind != Collection::Awaitable
                && list.items.is_none()
                && is_open(&list.element) =>
        {
            Sequence::of(list.kind, implied())
        }
        _ if is_open(&value) => implied(),
        _ => value,
    }
}

/// A reader of many kinds of file gives radians for one of them, and not for the one that is asked for.
pub fn unless_on_one_path(value: Value) -> Value {
    value.map(&mut |part| match part {
        Value::Quantity(one) if one.is_on_one_path => Value::Unknown,
        other => other.clone(),
    })
}

impl Walker<'_, '_> {
    pub fn implied_parameter(&mut self, function: FunctionId, index: usize, value: Value) -> Value {
        let clues = &self
            .body
            .resolver
            .function_clues(self.body.module.at(function))
            .parameters[index];
        let parameter = self.body.tree[function].parameters[index];
        let is_flag = parameter.default.is_some_and(|default| {
            matches!(
                self.body.tree[default].kind,
                ExprKind::OtherNumber | ExprKind::Text(..)
            )
        });
        let name = self.body.tree.name_of(parameter.symbol);
        if value.holds_unit() || is_flag || clues.is_empty() || self.has_rebuilt_part(name) {
            return value;
        }
        self.report_contradiction(clues);
        if let Some((default, clue)) = parameter.default.zip(clues.clue()) {
            let given = self.infer(default);
            self.meet_clue(&default.into(), given, clue, Meeting::Declaration);
        }
        clues
            .clue()
            .map_or(value.clone(), |clue| with_clue(value, clue))
    }

    pub fn report_contradiction(&mut self, clues: &Clues) {
        if let Some((named, stated)) = clues.contradiction() {
            self.report(|body| {
                implied_unit_mismatch::contradiction(
                    body.resolver.modules,
                    body.module.id,
                    named,
                    stated,
                    UNIT_NAME,
                )
            });
        }
    }

    /// What reading a name from outside this body, an attribute or a key gives.
    pub fn implied_read(&mut self, expr: ExprId, receiver: Option<&Value>, value: Value) -> Value {
        if !is_open(value.innermost()) && value.as_quantity().is_none() {
            return value;
        }
        match self.clues_of(expr, receiver).clue() {
            None if !value.holds_unit() => value,
            // After `self.delay_ms /= 1000` the name is no longer true.
            _ if self
                .rebuilt(expr)
                .is_some_and(|places| places.start() < self.body.range(expr).start()) =>
            {
                Value::Opaque
            }
            Some(clue) => with_clue(value, clue),
            // What other methods know of it holds only once this one has converted it.
            None if self.rebuilt(expr).is_some() => Value::Opaque,
            None => value,
        }
    }

    pub fn implied_attribute(&mut self, expr: ExprId, owner: ExprId, name: NameId) -> Value {
        let receiver = self.infer(owner);
        if let Some(assigned) = self.assigned_here(owner, name) {
            return assigned;
        }
        let value = self.attribute(expr, receiver.clone(), &self.body.tree[name]);
        let value = unless_on_one_path(value);
        let value = match value.as_quantity().is_some_and(|it| it.clue.is_some()) {
            true => value,
            false => self.implied_read(expr, Some(&receiver), value),
        };
        let is_declared = value.any_quantity(&mut |it| it.is_stated() && !it.is_implied());
        if let Value::Instance(class) = receiver
            && value.holds_unit()
            && !is_declared
        {
            let clue = value.as_quantity().and_then(|it| it.clue.as_deref());
            let is_described = clue.is_some_and(|clue| {
                matches!(clue.source, Source::Docstring | Source::Comment)
                    && *clue.subject == *self.body.tree[name]
            }) && value.as_quantity().is_some_and(|it| it.numbers.is_empty());
            if self.is_converted_elsewhere(class, name, is_described) {
                return Value::Opaque;
            }
        }
        value
    }

    fn clues_of(&mut self, expr: ExprId, receiver: Option<&Value>) -> Clues {
        let Body {
            resolver,
            module,
            tree,
            ..
        } = self.body;
        let of_definition = || match resolver.definition(module.id, expr) {
            Target::Symbol(symbol) if symbol.module.is_library() => Some(Clues::default()),
            Target::Symbol(symbol) => Some(resolver.symbol_clues(symbol)),
            _ => None,
        };
        let named = |name: NameId| Clues {
            stated: None,
            named: resolver.named(module, &tree[name], tree[expr].range),
        };
        match (tree[expr].kind, receiver) {
            // `u.km` is a unit, and `constants.inch` a factor.
            (ExprKind::Attribute(_, name), Some(Value::External(_) | Value::Module(_)))
                if names::is_symbol(&tree[name]) && named(name).named.is_some() =>
            {
                Clues::default()
            }
            // `Span.MINUTES` is one of a choice.
            (ExprKind::Attribute(owner, name), _)
                if tree[name].starts_with(char::is_uppercase)
                    && (tree.last_name(owner))
                        .is_some_and(|it| it.starts_with(char::is_uppercase))
                    && names::is_only_unit(&tree[name]) =>
            {
                Clues::default()
            }
            (ExprKind::Name(name, _), _)
            | (ExprKind::Attribute(_, name), Some(Value::Module(_))) => {
                of_definition().unwrap_or_else(|| named(name))
            }
            (ExprKind::Attribute(_, name), Some(Value::External(_)))
                if !tree[name].contains('_') =>
            {
                Clues::default()
            }
            (ExprKind::Attribute(owner, name), _) => {
                let stated = match receiver {
                    _ if tree.last_name(owner).is_some_and(|owner| {
                        WORDS.lists("registries", &owner.to_ascii_lowercase())
                    }) =>
                    {
                        Some(Clues::default())
                    }
                    Some(Value::Instance(class) | Value::Class(class)) => {
                        resolver.attribute_clue(*class, &tree[name]).cloned()
                    }
                    _ if [owner, tree.through_name(owner)].into_iter().any(|it| {
                        (tree.last_name(it)).is_some_and(|name| WORDS.lists("parsed", name))
                    }) =>
                    {
                        resolver
                            .option_clue(module, &tree[name])
                            .map(|label| Clues {
                                stated: Some(label.clone()),
                                ..named(name)
                            })
                    }
                    _ => None,
                };
                stated.unwrap_or_else(|| named(name))
            }
            (ExprKind::Subscript(_, key), _) => Clues {
                stated: None,
                named: tree
                    .items(&key)
                    .last()
                    .and_then(|&key| resolver.keyed(module, key)),
            },
            _ => Clues::default(),
        }
    }

    /// Has `value` meet an implied unit, and gives the value as it is known from there on.
    pub fn meet_clue(
        &mut self,
        place: &Place,
        value: Value,
        clue: &Clue,
        meeting: Meeting,
    ) -> Value {
        let (implied, reports) = (clue.clone().quantity(), self.log.reports());
        let found = value
            .innermost()
            .as_quantity()
            .filter(|found| !found.unit.has_variables())
            .cloned();
        let Some(found) = found else {
            return with_clue(value, clue);
        };
        meet(
            self,
            place,
            found.clone().into(),
            &implied.clone().into(),
            meeting,
        );
        let is_plain = found.numbers.is_empty() && found.certainty == Certainty::Certain;
        match () {
            () if value.as_sequence().is_some()
                || found.is_stated()
                    && !found.is_implied()
                    && self.log.reports() == reports
                    && is_plain =>
            {
                value
            }
            // After a conversion that went wrong, the name still says what was meant.
            () if self.log.reports() > reports && found.numbers.is_empty()
                || is_plain && found.unit.dimension() != clue.unit.dimension() =>
            {
                Value::Opaque
            }
            // A difference stays one.
            () if matches!(judge::judge(&found, &implied), Verdict::Agree)
                || !found.is_temperature() =>
            {
                Quantity {
                    role: found.role,
                    ..implied
                }
                .into()
            }
            () if found.is_difference() => Value::Opaque,
            () => implied.into(),
        }
    }

    /// Has what is returned meet what the function's name or docstring says.
    pub fn implied_return(&mut self, expr: ExprId, value: &Value) {
        let Some(function) = self
            .body
            .function()
            .filter(|&function| !self.body.tree[function].is_generator)
        else {
            return;
        };
        let results = &self
            .body
            .resolver
            .function_clues(self.body.module.at(function))
            .results;
        if self.is_handed_back(function, expr) {
            return;
        }
        let places: Vec<(ExprId, Value)> = match (self.body.tree[expr].kind, value.as_sequence()) {
            (ExprKind::Display(_, items), Some(tuple)) if results.len() > 1 => self.body.tree
                [items]
                .iter()
                .copied()
                .zip(tuple.items.iter().flatten().cloned())
                .collect(),
            _ => vec![(expr, value.clone())],
        };
        for ((at, value), clues) in places
            .iter()
            .zip(results)
            .filter(|_| places.len() == results.len())
        {
            if let Some(clue) = clues.clue().filter(|_| value.as_quantity().is_some()) {
                self.meet_clue(&(*at).into(), value.clone(), clue, Meeting::Result);
            }
        }
    }

    /// Whether `kev_to_ev` returns its argument as it came, having found nothing to convert.
    fn is_handed_back(&self, function: FunctionId, result: ExprId) -> bool {
        let tree = self.body.tree;
        let mut statements = tree[tree[function].body].iter();
        let chooses = statements.any(|one| matches!(one.kind, StmtKind::If(_)));
        let converts = || names::from_and_to(&tree[tree[function].name]).is_some();
        self.is_parameter(result) && chooses && converts()
    }
}
