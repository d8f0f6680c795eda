//! `convert`, `assume` and `reveal_unit`.

use super::arguments::Given;
use crate::declare::Strictness;
use crate::infer::meet::joins::as_number;
use crate::infer::meet::meet;
use crate::infer::state::{Action, Owner};
use crate::infer::walk::Walker;
use crate::judge::Meeting;
use crate::messages::{ambiguous_conversion, missing_conversion, revealed_unit};
use crate::report::{Finding, Severity};
use crate::syntax::ExprId;
use crate::value::{Footing, Quantity, Value};

impl<'p> Walker<'_, 'p> {
    pub fn call_marker(&mut self, expr: ExprId, name: &str, arguments: &[Given<'p>]) -> Value {
        let is_written = arguments.iter().all(|argument| argument.value.is_none());
        let (targets, others): (Vec<_>, Vec<_>) = arguments
            .iter()
            .partition(|argument| argument.keyword == Some("to"));
        let exprs = |all: &[&Given]| {
            all.iter()
                .map(|argument| argument.place.expr)
                .collect::<Vec<_>>()
        };
        match (name, &exprs(&others)[..], &exprs(&targets)[..]) {
            ("reveal_unit", &[value], []) if is_written => {
                let revealed = self.infer(value);
                let finding = revealed_unit::finding(&revealed, self.body.range(value));
                self.log.remark([finding]);
                self.unwrap(expr, value);
                revealed
            }
            ("assume", &[value, unit], []) if is_written => self.assume(expr, value, unit),
            ("convert", &[value], &[target]) if is_written => {
                self.convert(expr, value, None, target)
            }
            ("convert", &[value, source], &[target]) if is_written => {
                self.convert(expr, value, Some(source), target)
            }
            ("impunity", &[subject], []) if is_written && others[0].is_positional() => {
                self.log
                    .change_quietly(expr.into(), Action::Unwrap(subject), Owner::Rewrite);
                self.infer(subject)
            }
            _ => {
                self.take_all(arguments);
                Value::Unknown
            }
        }
    }

    fn unwrap(&mut self, call: ExprId, value: ExprId) {
        let owner = self.own_changes();
        self.log
            .change_quietly(call.into(), Action::Unwrap(value), owner);
    }

    /// The unit that an argument names; unknown unless it is a constant.
    fn unit_argument(&mut self, expr: ExprId) -> Value {
        let literal = match self.infer(expr) {
            Value::NotNumber(Some(literal)) => literal,
            _ => return Value::Unknown,
        };
        let unit =
            self.read_annotations(|annotations| annotations.unit(literal, expr, Strictness::Unit));

        unit.filter(Value::holds_unit).map_or(Value::Opaque, pinned)
    }

    /// Whether `expr` is a name whose declaration gives no unit, which the call makes up for.
    fn is_unusable(&self, expr: ExprId) -> bool {
        let held = self
            .slot_of_name(expr)
            .and_then(|slot| self.cursor.env.get(slot));
        held.is_some_and(|state| matches!(state.held.value, Value::Unusable(_)))
    }

    fn assume(&mut self, call: ExprId, value: ExprId, unit: ExprId) -> Value {
        // The value is taken as written: simplifying a product would change it.
        let given = if self.is_unusable(value) {
            Value::Unknown
        } else {
            self.term(value).value
        };
        let unit = self.unit_argument(unit);
        self.account_for(value);
        self.unwrap(call, value);
        let cast = |part: &Value| match (part, &unit) {
            (Value::Quantity(old), Value::Quantity(new)) => Quantity {
                optional: old.optional,
                decimal: old.decimal,
                ..new.clone()
            }
            .into(),
            (Value::Decimal, Value::Quantity(new)) => Quantity {
                decimal: true,
                ..new.clone()
            }
            .into(),
            _ => unit.clone(),
        };
        if given.as_sequence().is_some() {
            given.map(&mut { cast })
        } else {
            cast(&given)
        }
    }

    fn convert(
        &mut self,
        call: ExprId,
        value: ExprId,
        source: Option<ExprId>,
        target: ExprId,
    ) -> Value {
        // A `.sipy` file has no `convert` to fall back on at run time.
        if self.body.module.sipy.is_some() && self.body.tree.last_name(call) == Some("__convert__")
        {
            self.unwrap(call, value);
        }
        let (from, to) = (
            source.map(|source| self.unit_argument(source)),
            self.unit_argument(target),
        );
        if to.as_quantity().is_none()
            || from
                .as_ref()
                .is_some_and(|from| from.as_quantity().is_none())
        {
            self.evaluate(value);
            return to;
        }
        let given = match &from {
            Some(from) if self.is_unusable(value) => from.clone(),
            Some(from) if self.is_converting() => self.check(value, from, Meeting::Request),
            Some(from) => self.check(value, from, Meeting::Declaration),
            None if self.is_display(value) && self.is_converting() => {
                self.check(value, &to, Meeting::Request)
            }
            None => self.term(value).value,
        };
        let given = as_number(self, given, value);
        if !given.holds_unit() {
            let is_reported = given == Value::Opaque && self.log.reports() > 0;
            if !is_reported {
                self.report(|body| ambiguous_conversion::no_source_unit(body.range(value)));
            }
            return to;
        }

        let (was_eventful, before) = (self.log.eventful, self.log.position());
        let result = meet(self, &value.into(), given.clone(), &to, Meeting::Request);
        let result = pinned(result);
        let is_error = |finding: &Finding| finding.rule.severity() == Severity::Error;
        if self.log.findings_since(before).iter().any(is_error) {
            return result;
        }
        self.unwrap(call, value);
        if !self.is_converting() {
            self.log.eventful = was_eventful;
            if let (None, Some(found)) = (source, given.as_quantity()) {
                self.report(|body| {
                    missing_conversion::needs_source_unit(
                        found,
                        body.range(call),
                        body.range(value),
                        &body.module.text,
                    )
                });
            }
        }
        result
    }
}

fn pinned(value: Value) -> Value {
    value.map_quantities(|one| Quantity {
        footing: Footing::Pinned,
        ..one.clone()
    })
}
