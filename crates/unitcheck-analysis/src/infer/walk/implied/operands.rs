//! Operators on values whose units are implied.

use ruff_python_ast::Operator;
use ruff_text_size::TextRange;
use unitcheck_units::{Base, known};

use crate::declare::implied::names;
use crate::infer::arithmetic::products::multiply;
use crate::infer::arithmetic::sums::combine;
use crate::infer::meet::implied::UNIT_NAME;
use crate::infer::state::Operand;
use crate::infer::walk::Walker;
use crate::judge::Meeting;
use crate::messages::implied_unit_mismatch;
use crate::syntax::*;
use crate::value::{Bare, Number, Quantity, Source, Value};

/// Whether one factor is the size of the other's unit, as the attribute is in `tas * aero.kts`.
pub fn has_size_of_unit(first: &Quantity, second: &Quantity) -> bool {
    let is_size = |factor: &Quantity| {
        let clue = factor.clue.as_deref();
        clue.is_some_and(|clue| clue.source == Source::Name && names::is_symbol(&clue.subject))
    };
    first.unit.dimension() == second.unit.dimension() && (is_size(first) || is_size(second))
}

impl Walker<'_, '_> {
    /// An operand as implied units see it: any number that is not known could be a conversion.
    pub fn implied_operands(
        &mut self,
        range: TextRange,
        left: &mut Operand,
        operator: Operator,
        right: &mut Operand,
    ) -> Option<Value> {
        let is_sum = matches!(operator, Operator::Add | Operator::Sub);
        if let (Value::Quantity(reading), Operator::Sub, Some(amount)) =
            (&left.value, operator, right.value.constant())
            && reading.is_implied()
            && reading.unit.same_as(known("degC"))
            && reading.numbers.is_empty()
            && (amount - 273.15).abs() < 0.2
        {
            let reading = reading.clone();
            self.report(|_| {
                implied_unit_mismatch::below_absolute_zero(&reading, amount, range, UNIT_NAME)
            });
            return Some(Value::Opaque);
        }
        // `size >> 20` divides an amount of data.
        if let (Value::Quantity(size), Some(bits)) = (&left.value, right.value.constant())
            && size.unit.dimension().is(Base::Information)
            && matches!(operator, Operator::LShift | Operator::RShift)
            && bits % 10.0 == 0.0
        {
            right.value = Value::Bare(Bare::constant(bits.exp2(), None));
            let is_division = operator == Operator::RShift;
            return Some(multiply(
                self,
                range,
                left.clone(),
                right.clone(),
                is_division,
            ));
        }
        let is_unvalued = |side: &Operand| {
            matches!(
                side.value,
                Value::Unknown | Value::Bare(Bare { value: None, .. })
            )
        };
        let is_temperature = |side: &Operand| {
            side.value
                .as_quantity()
                .is_some_and(Quantity::is_temperature)
        };
        if is_sum
            && (is_temperature(left) && is_unvalued(right)
                || is_temperature(right) && is_unvalued(left))
        {
            return Some(Value::Opaque);
        }
        // `110 + 4 * x` is a fitted line, whose coefficients have units of their own.
        let is_fitted = |term: &Operand, constant: &Operand| {
            constant.value.constant().is_some_and(|number| {
                number.abs() > 10.0 || number.abs() > 1.0 && number.fract() != 0.0
            }) && term.value.as_quantity().is_some_and(|term| {
                !term.is_temperature()
                    && !term.numbers.all().is_empty()
                    && term.numbers.all().iter().all(Number::is_modest)
            })
        };
        if is_sum && (is_fitted(left, right) || is_fitted(right, left)) {
            return Some(Value::Opaque);
        }
        for side in [left, right]
            .into_iter()
            // A factor of zero stands in for one that is set at run time.
            .filter(|side| !is_sum && (is_unvalued(side) || side.value.constant() == Some(0.0)))
        {
            side.value = Value::Unknown;
        }
        None
    }

    /// `timeout_s or DEFAULT_MS`, which no option chooses between.
    pub fn implied_fallback(&mut self, join: &Value) {
        if let Value::Join(join) = join
            && let [first, second] = &join.arms[..]
            && let (Some(left), Some(right)) = (first.sites.first(), second.sites.first())
        {
            let operand = |quantity: &Quantity, at: ExprId| Operand {
                value: quantity.clone().into(),
                place: at.into(),
            };
            let range = self.body.range(left).cover(self.body.range(right));
            combine(
                self,
                range,
                operand(&first.quantity, left),
                operand(&second.quantity, right),
                Meeting::Comparison,
            );
        }
    }
}
