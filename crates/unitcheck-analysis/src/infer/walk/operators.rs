//! Evaluates the operands of an operator, and hands them to arithmetic or to their class.

use ruff_python_ast::{CmpOp, Operator};
use ruff_text_size::TextRange;
use unitcheck_units::Base;

use super::Walker;
use super::implied::operands::has_size_of_unit;
use crate::ids::ExprId;
use crate::infer::arithmetic::powers::rational;
use crate::infer::arithmetic::products::times_quantity;
use crate::infer::arithmetic::simplify::{Term, simplest_unit};
use crate::infer::arithmetic::sums::{binary, combine};
use crate::infer::meet::joins::as_number;
use crate::infer::state::{Operand, inside};
use crate::judge::{Meeting, Obstacle, temperatures};
use crate::syntax::{Binding, BindingKind, ExprKind};
use crate::value::numbers::is_power_of;
use crate::value::{Evidence, Loss, Quantity, Value};

impl Walker<'_, '_> {
    /// Any binary operator, on operands that have been evaluated.
    pub fn operate(
        &mut self,
        range: TextRange,
        mut left: Operand,
        operator: Operator,
        mut right: Operand,
    ) -> Value {
        if self.body.implied
            && let Some(result) = self.implied_operands(range, &mut left, operator, &mut right)
        {
            return result;
        }
        if matches!(left.value, Value::Instance(_)) || matches!(right.value, Value::Instance(_)) {
            return self.overloaded(&left, operator, &right);
        }
        if matches!(operator, Operator::Div | Operator::FloorDiv)
            && counts_records(&left.value, &right.value)
        {
            return Value::Unknown;
        }
        binary(self, range, left, operator, right)
    }

    /// Whether a temperature is moved by a parameter such as `zero=273.15`, which leaves it on a scale
    /// that the caller chooses.
    pub fn may_be_offset(&self, left: &Operand, operator: Operator, right: &Operand) -> bool {
        let (tree, resolver) = (self.body.tree, self.body.resolver);
        let default = |name: ExprId| {
            let ExprKind::Name(_, Some(symbol)) = tree[name].kind else {
                return None;
            };
            let [
                Binding {
                    kind: BindingKind::Parameter(function),
                    ..
                },
            ] = tree[symbol].bindings[..]
            else {
                return None;
            };
            let default = tree[function]
                .parameters
                .iter()
                .find(|one| one.symbol == symbol)?
                .default?;
            resolver.number(self.body.module.at(default))
        };
        let moves = |temperature: &Operand, by: &Operand| {
            temperature
                .value
                .as_quantity()
                .is_some_and(Quantity::is_temperature)
                && matches!(by.value, Value::Unknown | Value::Bare(_))
                && default(by.place.expr).is_some_and(temperatures::is_offset)
        };
        matches!(operator, Operator::Add | Operator::Sub)
            && (moves(left, right) || moves(right, left))
    }

    pub fn product(
        &mut self,
        expr: ExprId,
        left: ExprId,
        operator: Operator,
        right: ExprId,
    ) -> Term {
        let is_left_factor = self.cursor.left_factor.replace(left) == Some(expr);
        let first = self.factor(left);
        let chain = self
            .cursor
            .chain
            .take()
            .filter(|chain| chain.so_far == left);
        let second = self.factor(right);
        if first.value.is_carried() || second.value.is_carried() {
            let factors = [(left, first), (right, second)];
            return self
                .product_of_quantities((expr, operator), factors, chain, is_left_factor)
                .into();
        }
        let divide = operator == Operator::Div;
        let simplified = if self.is_converting() {
            simplest_unit(&first, &second, divide)
        } else {
            None
        };
        let range = self.body.range(expr);
        let value = match (first.value, second.value) {
            (Value::Quantity(first), Value::Quantity(second))
                if self.body.implied && !divide && has_size_of_unit(&first, &second) =>
            {
                Value::Opaque
            }
            (Value::Quantity(first), Value::Quantity(second)) => {
                times_quantity(self, range, first, second, divide)
            }
            (first, second) => {
                let at = |expr: ExprId, value| Operand {
                    value,
                    place: expr.into(),
                };
                self.operate(range, at(left, first), operator, at(right, second))
            }
        };
        Term { value, simplified }
    }

    fn factor(&mut self, expr: ExprId) -> Term {
        let term = self.term(expr);
        Term {
            value: as_number(self, term.value, expr),
            ..term
        }
    }

    pub fn power_term(&mut self, expr: ExprId, base: ExprId, exponent: ExprId) -> Term {
        let term = self.factor(base);
        let exponent = self.operand(exponent);
        let power = exponent.value.constant().and_then(rational);
        let is_ratio = term.unit().is_some_and(|unit| unit.dimension().is_none());
        let simplified = term
            .simplified
            .zip(power)
            .and_then(|(unit, power)| unit.pow(power))
            .filter(|_| !is_ratio);
        let base = Operand {
            value: term.value,
            place: base.into(),
        };
        Term {
            value: self.operate(self.body.range(expr), base, Operator::Pow, exponent),
            simplified,
        }
    }

    pub fn compare(&mut self, first: ExprId, rest: &[(CmpOp, ExprId)]) -> Value {
        // `days == hours == 0` holds in any units.
        let is_zero = |expr: ExprId| matches!(self.body.tree[expr].kind, ExprKind::Number(0.0));
        if self.body.implied
            && rest.iter().all(|&(operator, _)| operator == CmpOp::Eq)
            && (is_zero(first) || rest.iter().any(|&(_, expr)| is_zero(expr)))
        {
            self.evaluate(first);
            rest.iter().for_each(|&(_, expr)| self.evaluate(expr));
            return Value::count();
        }
        // `min(hours, minutes) < 0` only asks for their signs.
        if let ExprKind::Call(_, arguments) = self.body.tree[first].kind
            && self.body.implied
            && matches!(self.body.tree.last_name(first), Some("min" | "max"))
            && rest.iter().all(|&(_, expr)| is_zero(expr))
        {
            let tree = self.body.tree;
            tree[arguments]
                .iter()
                .for_each(|one| self.evaluate(one.value));
            return Value::count();
        }
        let mut left = self.operand(first);
        for &(operator, expr) in rest {
            let mut right = match operator {
                CmpOp::In | CmpOp::NotIn | CmpOp::Is | CmpOp::IsNot => self.operand(expr),
                _ => self.term_beside(&left.value, Operator::Sub, expr),
            };
            let range = self
                .body
                .range(left.place.expr)
                .cover(self.body.range(expr));
            let meeting = if matches!(operator, CmpOp::Eq | CmpOp::NotEq) {
                Meeting::Equality
            } else {
                Meeting::Comparison
            };
            if self.cursor.seen.is_some() {
                [left.place.expr, expr]
                    .into_iter()
                    .for_each(|side| self.note_compared(side));
            }
            match (operator, &left.value, &right.value) {
                (CmpOp::Is | CmpOp::IsNot, ..) => {}
                (_, Value::Instance(_), _) | (_, _, Value::Instance(_)) => {
                    let shared = |operand: &Operand| match rest.len() {
                        1 => operand.clone(),
                        _ => Operand {
                            place: operand.place.blocked(Obstacle::ComparisonChain),
                            ..operand.clone()
                        },
                    };
                    self.compare_objects(&shared(&left), operator, &shared(&right));
                }
                (CmpOp::In | CmpOp::NotIn, Value::Quantity(_), Value::Sequence(items)) => {
                    let each = Operand {
                        value: items.element.clone(),
                        place: inside(&right.place, items.kind),
                    };
                    combine(self, range, each, left, Meeting::Equality);
                }
                (CmpOp::In | CmpOp::NotIn, ..) => {
                    self.lose_all(left.place.expr, &left.value, Loss::Key)
                }
                (_, Value::Sequence(_), Value::Sequence(_)) => {
                    self.lose_all(left.place.expr, &left.value, Loss::NotFollowed)
                }
                _ => {
                    let is_number =
                        right.value.holds_unit() || matches!(right.value, Value::Bare(_));
                    let is_test = [&left, &right]
                        .iter()
                        .any(|side| matches!(side.value, Value::None | Value::NotNumber(_)));
                    let watch = self.watch();
                    for side in [&left, &right].into_iter().filter(|_| !is_test) {
                        self.put_at_stake(side.place.expr, &side.value);
                    }
                    let both = combine(self, range, left, right.clone(), meeting);
                    self.end_watch(watch, &both, Loss::NotFollowed);
                    // The next comparison of a chain sees this operand as converted.
                    let is_sign_test = self.body.implied && right.value.constant() == Some(0.0);
                    if is_number && both.as_quantity().is_some() && !is_sign_test {
                        right.value = both;
                    }
                }
            }
            left = right;
        }
        Value::count()
    }

    /// An operator on an instance, whose class decides what it means.
    fn overloaded(&mut self, left: &Operand, operator: Operator, right: &Operand) -> Value {
        self.call_either(
            left,
            [operator.dunder(), operator.reflected_dunder()],
            right,
        )
    }

    fn compare_objects(&mut self, left: &Operand, operator: CmpOp, right: &Operand) {
        let names = match operator {
            CmpOp::Lt => ["__lt__", "__gt__"],
            CmpOp::LtE => ["__le__", "__ge__"],
            CmpOp::Gt => ["__gt__", "__lt__"],
            CmpOp::GtE => ["__ge__", "__le__"],
            CmpOp::Eq | CmpOp::NotEq => ["__eq__"; 2],
            CmpOp::In | CmpOp::NotIn => ["", "__contains__"],
            CmpOp::Is | CmpOp::IsNot => return,
        };
        if left.value.holds_unit() || right.value.holds_unit() {
            self.call_either(left, names, right);
        }
    }

    /// Calls the first method on `left`, or else the second on `right`.
    fn call_either(
        &mut self,
        left: &Operand,
        [forward, reflected]: [&str; 2],
        right: &Operand,
    ) -> Value {
        let mut call = |receiver: &Operand, name, argument: &Operand| {
            self.special_method(
                receiver.place.expr,
                &receiver.value,
                name,
                Some(argument.clone()),
            )
        };
        call(left, forward, right)
            .or_else(|| call(right, reflected, left))
            .unwrap_or_default()
    }
}

/// `os.path.getsize(path) // 4` is a number of records, since 4 is no step between sizes.
fn counts_records(size: &Value, divisor: &Value) -> bool {
    let is_step = |by: f64| {
        [1000.0, 1024.0]
            .into_iter()
            .any(|base| is_power_of(base, by))
    };
    size.as_quantity().is_some_and(|size| {
        size.evidence == Evidence::Library && size.unit.dimension().is(Base::Information)
    }) && !divisor.holds_unit()
        && !divisor.constant().is_some_and(is_step)
}
