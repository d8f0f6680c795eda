//! A declared name that is given its own value converted, as in `h = h * 0.3048`.

use std::sync::Arc;

use ruff_python_ast::Operator;
use unitcheck_units::{Base, Exponent};

use super::Walker;
use super::stores::{Destination, Store};
use crate::declare::Target;
use crate::infer::libraries::dataframes::columns::{as_frame, forget};
use crate::infer::libraries::dataframes::series::APPLIERS;
use crate::infer::meet::meet;
use crate::judge::{Fault, Meeting, Verdict, judge};
use crate::syntax::{Collection, ExprId, ExprKind};
use crate::value::numbers::unit_after_factors;
use crate::value::{Certainty, Doubt, Evidence, Footing, Mapping, Numbers, Quantity, Value};

impl Walker<'_, '_> {
    /// Whether `target` is declared in a unit that can be followed, and `value` reads it.
    pub fn is_given_itself(&self, target: ExprId, store: &Store, value: ExprId) -> bool {
        let text = |expr| &self.body.module.text[self.body.range(expr)];
        let is_target = |expr: ExprId| match store.destination {
            // `d.apply(..., axis=1)` reads the column without naming it.
            Destination::Within(location, _) if self.is_applied(value) => {
                self.location(expr).is_some_and(|read| {
                    read.slot == location.slot && (read.column.is_none() || read == location)
                })
            }
            Destination::Within(location, _) => self.location(expr) == Some(location),
            _ => match (self.body.tree[expr].kind, self.body.tree[target].kind) {
                (ExprKind::Name(name, _), ExprKind::Name(own, _)) => name == own,
                (_, ExprKind::Name(..)) => false,
                _ => text(expr) == text(target),
            },
        };
        let is_followed = store.expected.as_quantity().is_some()
            || as_frame(&store.expected).is_some() && self.may_rescale(value);
        !matches!(store.destination, Destination::Elsewhere)
            && is_followed
            && self.body.tree.contains(value, is_target)
    }

    /// Whether `source` is arithmetic, or has a function applied to each element.
    fn may_rescale(&self, source: ExprId) -> bool {
        match self.body.tree[source].kind {
            ExprKind::Binary(_, operator, _) => !matches!(operator, Operator::Add | Operator::Sub),
            _ => self.is_applied(source),
        }
    }

    fn is_applied(&self, source: ExprId) -> bool {
        let ExprKind::Call(callee, arguments) = self.body.tree[source].kind else {
            return false;
        };
        // `agg("mean")` and `agg({"alt": "max"})` name methods, which rescale nothing.
        let is_function = self
            .body
            .tree
            .positional(arguments, 0)
            .is_some_and(|first| self.body.tree.text(first).is_none() && !self.is_display(first));
        match self.body.tree.last_name(callee) {
            Some("eval" | "mul" | "div") => true,
            Some(name) => name != "pipe" && APPLIERS.contains(&name) && is_function,
            None => false,
        }
    }

    /// The element of the comprehension in `d["alt"] = [x * 0.3048 for x in d["alt"]]`, with its
    /// names bound.
    pub fn enter_rebuilt(
        &mut self,
        target: ExprId,
        store: &mut Store,
        value: ExprId,
    ) -> Option<ExprId> {
        let ExprKind::Comprehension(Collection::List, element, generators) =
            self.body.tree[value].kind
        else {
            return None;
        };
        let each = store.expected.innermost().clone();
        let is_flat = store
            .expected
            .as_sequence()
            .is_none_or(|list| list.element == each);
        let of_element = Store {
            expected: each,
            current: Value::Unknown,
            destination: match store.destination {
                Destination::Within(location, extent) => Destination::Within(location, extent),
                _ => return None,
            },
        };
        let is_computed = matches!(
            self.body.tree[element].kind,
            ExprKind::Binary(..) | ExprKind::Call(..)
        );
        if !is_flat || !is_computed || !self.is_given_itself(target, &of_element, value) {
            return None;
        }
        store.expected = of_element.expected;
        self.enter_generators(generators);
        Some(element)
    }

    /// What a declared frame holds after `d = d.assign(h=d.h * 0.3048)`: each column is reassigned by itself.
    pub fn frame_reassigned(
        &mut self,
        target: ExprId,
        store: &mut Store,
        value: ExprId,
    ) -> Option<Value> {
        let tree = self.body.tree;
        let declared = as_frame(&store.expected)?;
        let ExprKind::Name(_, Some(symbol)) = tree[target].kind else {
            return None;
        };
        let is_setter = |part| matches!(tree.last_name(part), Some("assign" | "with_columns"));
        if !matches!(tree[value].kind, ExprKind::Call(..))
            || !tree.contains(value, is_setter)
            || !tree.contains(value, |part| tree.is_name_of(part, symbol))
        {
            return None;
        }
        let (mut given, mut expected) = (self.infer(value), Mapping::clone(declared));
        let mut kept = Vec::new();
        if let Value::Mapping(frame) = &mut given {
            Arc::make_mut(frame).entries.retain(|(name, column)| {
                let mut of_column = Store::elsewhere(declared.get(Some(name)));
                let new = self.reassigned(&mut of_column, column, None);
                expected.entry(name).is_none() || new.is_none() || {
                    expected.set(name, of_column.expected);
                    kept.extend(new.map(|new| (name.clone(), new)));
                    false
                }
            });
        }
        store.expected = expected.finish();
        let mut held = meet(
            self,
            &value.into(),
            given,
            &store.expected,
            Meeting::Declaration,
        );
        if let Value::Mapping(frame) = &mut held {
            let frame = Arc::make_mut(frame);
            kept.into_iter()
                .for_each(|(name, new)| frame.set(&name, new));
        }
        Some(held)
    }

    /// What the name holds from here on, unless `value` simply has to meet its declaration.
    pub fn reassigned(
        &self,
        store: &mut Store,
        value: &Value,
        source: Option<ExprId>,
    ) -> Option<Value> {
        if matches!(value, Value::Unknown | Value::Bare(_) | Value::Opaque) {
            let declared = store
                .expected
                .as_quantity()
                .filter(|_| *value != Value::Opaque && value.constant().is_none());
            let doubted = declared.map(|declared| {
                Quantity {
                    footing: Footing::Loose,
                    optional: false,
                    ..declared.clone()
                }
                .doubted(Doubt::Reassigned)
                .into()
            });
            return self.lost(store, source).or(doubted);
        }
        let (value, declared) = (value.as_quantity()?, store.expected.as_quantity()?);
        let is_own_unit = value.unit.same_as(declared.unit);
        let is_called_for = || {
            value.certainty != Certainty::Tentative
                && source.is_some_and(|source| self.asks_for_conversion(source, value, declared))
        };
        let converted = match unit_after_factors(value) {
            Some(converted) if is_own_unit => converted,
            _ if !is_own_unit && is_called_for() => value.clone(),
            // After `h *= 1000`, adding metres shows that the kilometres were converted.
            _ if !is_own_unit
                && store
                    .current
                    .as_quantity()
                    .is_some_and(|held| matches!(judge(held, value), Verdict::ByHand(..))) =>
            {
                value.clone()
            }
            _ => {
                let keeps = is_own_unit
                    && (!value.numbers.is_empty() || value.lasting_doubt().is_some())
                    && matches!(judge(value, declared), Verdict::Agree);
                return keeps.then(|| {
                    Quantity {
                        numbers: value.numbers.clone(),
                        footing: value.footing,
                        ..declared.clone()
                    }
                    .with_doubt(
                        Quantity {
                            numbers: Numbers::default(),
                            ..value.clone()
                        }
                        .lasting_doubt(),
                    )
                    .into()
                });
            }
        };
        store.expected = Quantity {
            evidence: declared.evidence.max(Evidence::Magnitude),
            ..Quantity::new(converted.unit)
        }
        .into();
        Some(converted.into())
    }

    /// Whether `target = source` leaves the declaration of `target` behind: a converter has made the
    /// value, or it is a parameter and has another dimension now.
    pub fn takes_new_unit(
        &self,
        target: ExprId,
        store: &Store,
        value: &Value,
        source: ExprId,
    ) -> bool {
        let tree = self.body.tree;
        let (ExprKind::Name(_, Some(symbol)), Some(value), Some(declared)) = (
            tree[target].kind,
            value.as_quantity(),
            store.expected.as_quantity(),
        ) else {
            return false;
        };
        if !self.cursor.loops.is_empty()
            || self.body.function().is_none()
            || value.unit.same_as(declared.unit)
        {
            return false;
        }
        let is_parameter = tree[symbol].is_parameter() && !tree[symbol].is_annotated;
        let is_other_kind = || {
            matches!(
                judge(value, declared),
                Verdict::Fault(Fault::Incommensurable | Fault::Hidden(_))
            )
        };
        is_parameter && is_other_kind() || self.calls_converter(source, symbol, declared.unit)
    }

    /// What a frame or column holds once it has been rescaled in a way that cannot be followed.
    fn lost(&self, store: &Store, source: Option<ExprId>) -> Option<Value> {
        match (&store.destination, as_frame(&store.current)) {
            (Destination::Slot(_), Some(frame)) => Some(forget(frame, |_| true)),
            (Destination::Within(..), _)
                if source.is_some_and(|source| self.is_applied(source)) =>
            {
                Some(Value::Opaque)
            }
            _ => None,
        }
    }

    /// Whether `source` is a call of `convert` or `assume`, or puts an angle through `radians` or
    /// the like, as `map(radians, [lat, lon])` does.
    fn asks_for_conversion(&self, source: ExprId, value: &Quantity, declared: &Quantity) -> bool {
        let meaning = |expr| {
            self.body
                .resolver
                .value_of(self.body.resolver.definition(self.body.module.id, expr))
        };
        if let ExprKind::Call(callee, _) = self.body.tree[source].kind
            && let Value::External(path) = meaning(callee)
            && ["unitcheck.convert", "unitcheck.assume"].contains(&path.as_str())
        {
            return true;
        }
        let converts = |expr| match self.body.resolver.definition(self.body.module.id, expr) {
            Target::Symbol(symbol) if symbol.module.is_library() => {
                matches!(meaning(expr), Value::Function(function, _) if self.is_marked(function, "converts"))
            }
            _ => false,
        };
        let dimension = declared.unit.dimension();
        dimension.exponent(Base::Angle) != Exponent::ZERO
            && value.unit.dimension() == dimension
            && self.body.tree.contains(source, converts)
    }
}
