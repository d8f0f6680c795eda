//! Pint and astropy: how quantities are made, converted, passed and taken apart.

mod attachments;
mod calls;
mod functions;
mod members;
mod names;
mod registries;

use unitcheck_units::{Base, Exponent, Unit};

use crate::declare::Target;
use crate::infer::calls::arguments::Given;
use crate::infer::meet::refusals::{refusal, refuse, require_one_dimension, side};
use crate::infer::state::Operand;
use crate::infer::walk::Walker;
use crate::judge::Meeting;
use crate::messages::refusals::{self, Side};
use crate::syntax::*;
use crate::value::angles::has_turns;
use crate::value::{Bare, Carried, Carrier, Sequence, Value};

impl<'p> Walker<'_, 'p> {
    /// Keeps the value of `expr` for the call that it may be an argument of.
    #[cold]
    pub fn note_seen(&mut self, expr: ExprId, value: &Value) {
        self.cursor
            .seen
            .get_or_insert_default()
            .insert(expr, value.clone());
    }

    /// What an argument was, once its call has evaluated it.
    fn seen(&self, argument: &Given) -> Value {
        argument
            .value
            .clone()
            .unwrap_or_else(|| self.seen_at(argument.place.expr))
    }

    pub fn seen_at(&self, expr: ExprId) -> Value {
        let tree = self.body.tree;
        with_stack(|| match tree[expr].kind {
            ExprKind::Display(kind, items) => {
                let items: Vec<_> = tree[items].iter().map(|&item| self.seen_at(item)).collect();
                Sequence::with(
                    kind,
                    Value::any_of(items.iter().cloned()),
                    Some(items),
                    false,
                )
            }
            ExprKind::Comprehension(kind, element, _) => Sequence::of(kind, self.seen_at(element)),
            // It may come before the first quantity of its body.
            ExprKind::Attribute(_, name) if tree[name] == "inf" => self
                .body
                .resolver
                .value_of(self.body.resolver.definition(self.body.module.id, expr)),
            ExprKind::Number(number) => Value::Bare(Bare::constant(number, None)),
            _ => self
                .cursor
                .seen
                .as_ref()
                .and_then(|seen| seen.get(&expr).cloned())
                .unwrap_or_default(),
        })
    }

    /// The unit that `text` spells to this library, unless the project may have changed its meaning.
    fn read_unit(
        &self,
        carrier: Carrier,
        text: &str,
        read: impl FnOnce(&str) -> Option<Unit>,
    ) -> Option<Carried> {
        let unit = read(text)?;
        let is_usual = self
            .body
            .resolver
            .has_usual_meaning(self.body.module.id, carrier, text);
        is_usual.then(|| Carried::unit_object(carrier, unit))
    }

    /// The unit that an argument names, as a string, a unit object or a quantity.
    fn unit_named(&self, carrier: Carrier, Operand { value, place }: &Operand) -> Option<Carried> {
        if self.text_of(value).is_some() && self.may_be_replaced(place.expr) {
            return None;
        }
        let named = match (self.text_of(value), value.as_carried()) {
            (Some(text), _) => self.read_unit(carrier, text, |text| carrier.dialect.unit(text))?,
            // astropy makes the number a part of the unit.
            (_, Some(quantity)) if !quantity.is_unit && !carrier.is_pint() => quantity.untracked(),
            (_, unit) => unit?,
        };
        carrier.with(named.carrier)?;
        Some(Carried {
            carrier,
            is_unit: false,
            is_difference: false,
            is_size: false,
            ..named
        })
    }

    /// A subclass or a caller may give an attribute another value, unless it is a module's.
    fn may_be_replaced(&self, expr: ExprId) -> bool {
        let (tree, resolver) = (self.body.tree, self.body.resolver);
        matches!(tree[tree.through_name(expr)].kind, ExprKind::Attribute(owner, _)
            if !matches!(resolver.definition(self.body.module.id, owner), Target::Module(_)))
    }

    /// `source` in the unit `target`, which stands at `at`.
    fn converted(
        &mut self,
        whole: ExprId,
        source: &Operand,
        target: Carried,
        at: ExprId,
    ) -> Carried {
        let (range, carrier) = (self.body.range(whole), target.carrier);
        let Some(from) = source
            .value
            .as_carried()
            .filter(|from| from.carrier.with(carrier).is_some())
        else {
            return target;
        };
        let quantity = Carried {
            is_unit: false,
            ..from
        };
        if let Some(found) =
            side(self, &quantity.into(), source.place.expr, carrier).filter(|_| target.is_certain())
        {
            let expected = Side {
                quantity: Some(target),
                at: Some(self.body.range(at)),
            };
            let refusal = refusal(carrier, expected, found, range, Meeting::Request);
            if require_one_dimension(self, refusal)
                && from.is_fixed()
                && target.is_fixed()
                && carrier.is_pint()
            {
                let counts = |turns: Unit, hertz: Unit| {
                    has_turns(turns)
                        && turns.dimension().exponent(Base::Angle) != Exponent::ZERO
                        && hertz.has_hertz()
                        && !has_turns(hertz)
                };
                if from.crosses_zero_to(target) {
                    refuse(self, refusal);
                } else if (counts(from.unit, target.unit) || counts(target.unit, from.unit))
                    && !from.has_pi
                    && !self.writes_pi(whole)
                {
                    self.report(|_| refusals::turns_as_hertz(range, from.unit, target.unit));
                }
            }
        }
        Carried {
            is_difference: (from.is_difference || from.is_fixed() && from.unit.is_difference())
                && !target.unit.has_offset(),
            is_size: from.is_size,
            has_pi: from.has_pi,
            is_stripped: from.is_stripped,
            ..target
        }
    }

    /// Whether the statement around `expr` names pi.
    fn writes_pi(&self, expr: ExprId) -> bool {
        let (tree, range) = (self.body.tree, self.body.range(expr));
        let around = tree
            .stmts
            .iter()
            .map(|one| one.range)
            .filter(|one| one.contains_range(range));
        let text = around
            .min_by_key(|one| one.len())
            .map_or("", |one| &self.body.module.text[one]);
        text.split(|c: char| !c.is_alphabetic())
            .any(|word| ["pi", "tau", "π"].contains(&word.to_lowercase().as_str()))
    }
}
