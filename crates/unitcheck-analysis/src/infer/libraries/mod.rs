//! What the decorators in the signature files mean.

pub mod builtins;
pub mod dataframes;
pub mod dtypes;
pub mod fields;
pub mod methods;
pub mod options;
mod quantities;
mod solvers;
pub mod spectra;
pub mod transforms;
pub mod variants;
pub mod vectors;

use ruff_python_ast::Operator;
use unitcheck_units::{Base, Exponent, known};

use crate::ids::{In, ModuleId};
use crate::infer::arithmetic::bare_terms::{cut, meet_pure};
use crate::infer::arithmetic::simplify::meet_term;
use crate::infer::arithmetic::sums::{as_array, combine};
use crate::infer::calls::Call;
use crate::infer::calls::arguments::Given;
use crate::infer::libraries::dtypes::Cast;
use crate::infer::meet::joins::as_number;
use crate::infer::meet::variables::pure_if_cancelled;
use crate::infer::meet::vectors::as_one;
use crate::infer::meet::verdicts::{Encounter, carry_out};
use crate::infer::meet::{meet, meet_quantity};
use crate::infer::state::{Operand, Place};
use crate::infer::walk::Walker;
use crate::judge::{Fault, Meeting, Mistake, Obstacle, Verdict};
use crate::resolve::Member;
use crate::syntax::*;
use crate::value::bare_term::is_percent_or_degrees;
use crate::value::{Bare, Certainty, Doubt, Evidence, Fit, Footing, Loss, Quantity, Role, Value};

/// Where the methods of a value with a unit are looked up.
const ARRAYS: [(&str, &str); 4] = [
    ("numpy", "ndarray"),
    ("pandas", "Series"),
    ("polars", "Expr"),
    ("xarray", "DataArray"),
];

impl<'p> Walker<'_, 'p> {
    pub fn is_marked(&self, function: In<FunctionId>, decorator: &str) -> bool {
        function.module.is_library()
            && self
                .body
                .resolver
                .tree(function.module)
                .is_decorated(function.id, decorator)
    }

    pub fn decorator_arguments(
        &self,
        function: In<FunctionId>,
        decorator: &str,
    ) -> impl Iterator<Item = &'p str> + use<'p> {
        let tree = self.body.resolver.tree(function.module);
        let arguments = match tree
            .decorator(function.id, decorator)
            .map(|found| tree[found].kind)
        {
            Some(ExprKind::Call(_, arguments)) => &tree[arguments],
            _ => &[],
        };
        arguments
            .iter()
            .filter_map(|argument| tree.text(argument.value))
    }

    pub fn library_class(&self, library: &str, name: &str) -> Option<In<ClassId>> {
        let module = self.body.resolver.module(ModuleId::library(library)?);
        self.body
            .resolver
            .class_of(module.at(module.tree.symbol_in(MODULE_SCOPE, name)?))
    }

    pub fn array_member(&self, name: &str) -> Option<Member> {
        // In a polars expression `sum` and `clip` are polars' own.
        let order = if self.cursor.columns.is_some() {
            [2, 0, 1, 3]
        } else {
            [0, 1, 2, 3]
        };
        order
            .into_iter()
            .map(|index| ARRAYS[index])
            .find_map(|(library, class)| self.member(self.library_class(library, class)?, name, 0))
    }

    /// Whether the size of an argument is nothing to a library function: it gives an index or a test,
    /// or has annotated the parameter with no unit.
    pub fn ignores_scale(&self, call: &Call, argument: usize) -> bool {
        let tree = self.body.resolver.tree(call.function.module);
        let parameter =
            call.matched[argument].map(|index| &tree[call.function.id].parameters[index]);
        matches!(call.signature.returns.innermost(), Value::Bare(_))
            || parameter.is_some_and(|one| {
                one.annotation.is_some() || ["self", "out"].contains(&tree.name_of(one.symbol))
            })
    }

    pub fn array_method(
        &mut self,
        expr: ExprId,
        receiver: Operand,
        name: &str,
        mut arguments: Vec<Given<'p>>,
    ) -> Value {
        if let Some(result) = self.series_method(expr, &receiver, name, &mut arguments) {
            return result;
        }
        match self.array_member(name).filter(|_| name != "alias") {
            Some(Member::Method(method)) => {
                let value = as_number(self, receiver.value, expr);
                arguments.insert(0, Given::ready(Operand { value, ..receiver }));
                self.call_function(expr, method, arguments)
            }
            _ => {
                self.take_all(&arguments);
                if name == "alias" {
                    receiver.value
                } else {
                    Value::Unknown
                }
            }
        }
    }

    /// Whether one of the `matched` arguments goes to the parameter `name`.
    fn is_passed(&self, function: In<FunctionId>, matched: &[Option<usize>], name: &str) -> bool {
        let tree = self.body.resolver.tree(function.module);
        let parameters = &tree[function.id].parameters;
        matched
            .iter()
            .flatten()
            .any(|&index| tree.name_of(parameters[index].symbol) == name)
    }

    /// Whether a parameter that `@unknown_with` names is passed.
    fn has_unknown_option(&self, function: In<FunctionId>, matched: &[Option<usize>]) -> bool {
        self.decorator_arguments(function, "unknown_with")
            .any(|name| self.is_passed(function, matched, name))
    }

    /// The result of a call that deals in vectors or functions, which the unit variables alone do not describe.
    pub fn call_by_rule(
        &mut self,
        expr: ExprId,
        function: In<FunctionId>,
        arguments: &mut [Given<'p>],
    ) -> Option<Value> {
        let tree = self.body.resolver.tree(function.module);
        if tree[tree[function.id].decorators].is_empty()
            || self.variant(function, arguments) != function
        {
            return None;
        }
        self.call_solver(expr, function, arguments)
            .or_else(|| self.transformed_function(expr, function, arguments))
            .or_else(|| self.vector_result(expr, function, arguments))
    }

    #[inline(never)]
    pub fn call_library(&mut self, call: &Call<'_, 'p>) -> Value {
        let variant = self.variant(call.function, call.arguments);
        if variant != call.function {
            return self.call_function(call.expr, variant, call.arguments.to_vec());
        }
        let result = self.library_result(call);
        let result = match self.cast_of(call.function, call.arguments) {
            Some(Cast::Whole) => cut(self, call.arguments[0].place.expr, &result),
            Some(Cast::Truth) => Value::count(),
            Some(Cast::Ticks(_) | Cast::NoNumber) => Value::Unknown,
            None => self.with_fields(call.function, self.transformed(call, result)),
        };
        let tree = self.body.resolver.tree(call.function.module);
        let is_out = |&(argument, parameter): &(&Given, &Option<usize>)| {
            let name = parameter
                .map(|index| tree.name_of(tree[call.function.id].parameters[index].symbol));
            argument.keyword.or(name) == Some("out")
        };
        if let Some((out, _)) = call.arguments.iter().zip(&call.matched).find(is_out)
            && (matches!(self.body.tree[out.place.expr].kind, ExprKind::Name(..))
                || self.location(out.place.expr).is_some())
        {
            let place = Place::from(call.expr).blocked(Obstacle::WrittenThroughOut);
            let shared = self.shared_object(out.place.expr);
            self.bind(out.place.expr, place, result.clone());
            if let Some(shared) = shared {
                self.cursor.env.keep_object(shared);
            }
        }
        result
    }

    fn library_result(&mut self, call: &Call<'_, 'p>) -> Value {
        let tree = self.body.resolver.tree(call.function.module);
        let definition = &tree[call.function.id];
        if !tree[definition.decorators].is_empty()
            && let Some(result) = self.call_special(call)
        {
            return result;
        }
        let (result, evidence) = self.apply(call);
        let is_passed = |name: &str| {
            self.is_passed(call.function, &call.matched, name)
                || call
                    .arguments
                    .iter()
                    .any(|argument| argument.keyword == Some(name))
        };
        if self
            .decorator_arguments(call.function, "unknown_with")
            .any(is_passed)
        {
            return Value::Unknown;
        }
        if definition
            .returns
            .is_some_and(|returns| tree.last_name(returns) == Some("Self"))
            || self.is_marked(call.function, "hands_back")
        {
            let first = call.matched.iter().position(|&index| index == Some(0));
            return first
                .and_then(|first| call.arguments[first].value.clone())
                .unwrap_or_default();
        }
        let name = tree[definition.name].as_str();
        let keeps_constant = [
            "abs", "fabs", "float", "float32", "float64", "sqrt", "square", "cbrt",
        ]
        .contains(&name);
        let is_gathered = self.is_marked(call.function, "gathers");
        if name == "float"
            && let [argument] = call.arguments
            && let Some(text) = self.body.tree.text(argument.place.expr)
            && text.parse::<f64>().is_ok_and(|number| !number.is_finite())
        {
            return Value::Bare(Bare::fitting(Fit::Every));
        }
        let drops_sign = ["abs", "fabs", "absolute"].contains(&name);
        if let Value::Quantity(reading) = &result
            && drops_sign
            && reading.unit.has_offset()
            && reading.role != Role::Shifted
        {
            self.lose(call.expr, reading, Loss::Empirical);
        }
        let is_fixed = !call.signature.returns.has_variables();
        result.map(&mut |part| match part {
            // `sin(x)` of an unknown `x` may be a length for all that anyone declared.
            Value::Quantity(pure)
                if pure.unit.is_one() && evidence.max(pure.evidence) == Evidence::Library =>
            {
                Value::count()
            }
            // `abs(t - 20)` is a distance from a set point, and no reading any more.
            Value::Quantity(shifted)
                if shifted.role == Role::Shifted && !shifted.is_empirical() && drops_sign =>
            {
                shifted.as_difference().into()
            }
            Value::Quantity(decimal) if decimal.decimal && name == "float" => Quantity {
                decimal: false,
                ..decimal.clone()
            }
            .into(),
            Value::Quantity(quantity) => Quantity {
                evidence: quantity.evidence.max(evidence),
                footing: if is_fixed {
                    Footing::Fixed
                } else {
                    quantity.footing
                },
                ..quantity.clone()
            }
            .into(),
            Value::Bare(bare) if !keeps_constant && !is_gathered && bare.value.is_some() => {
                Value::Bare(Bare {
                    certainty: Certainty::Lenient,
                    fit: bare.fit,
                    ..bare.forgotten()
                })
            }
            Value::Bare(bare) if !keeps_constant => Value::Bare(
                Bare {
                    value: None,
                    numbers: bare.factors(),
                    ..bare.clone()
                }
                .at_least_lenient(),
            ),
            other => other.clone(),
        })
    }

    /// Converts an argument, and gives the evidence for its unit.
    pub fn take_for_library(
        &mut self,
        argument: &Given<'p>,
        expected: &Value,
        meeting: Meeting,
    ) -> Evidence {
        let expr = argument.place.expr;
        if argument.value.is_some()
            || self.is_display(expr)
            || matches!(self.body.tree[expr].kind, ExprKind::If { .. })
        {
            self.take(argument, expected, meeting);
            return argument
                .value
                .as_ref()
                .map_or(Evidence::Library, Value::evidence);
        }
        let term = self.term(expr);
        let is_sure = term
            .value
            .any_quantity(&mut |one| one.is_stated() && one.certainty != Certainty::Tentative);
        let evidence = if is_sure {
            term.value.evidence()
        } else {
            Evidence::Library
        };
        meet_term(self, expr, term, expected, meeting);
        evidence
    }

    fn call_special(&mut self, call: &Call<'_, 'p>) -> Option<Value> {
        let position = |parameter| {
            call.matched
                .iter()
                .position(|&matched| matched == Some(parameter))
        };
        let first = position(0).filter(|&index| call.arguments[index].spread.is_none())?;
        let operator = self
            .decorator_arguments(call.function, "operator")
            .next()
            .and_then(operator);
        let second = operator.and(position(1));
        if second.is_none()
            && !self.is_marked(call.function, "converts")
            && !self.is_marked(call.function, "logarithm")
        {
            return None;
        }
        let mut operands = Vec::new();
        for argument in call.arguments {
            let operand = self.take_operand(argument);
            let operand = if second.is_none() {
                as_one(self, operand, call.meeting())
            } else {
                operand
            };
            operands.push(as_array(self, operand));
        }
        if operands.iter().any(|operand| operand.value.is_carried()) {
            return Some(Value::SelfConverting(None));
        }
        let given = operands[first].clone();
        let is_filling = |index: &usize| call.arguments[*index].keyword == Some("fill_value");
        // It stands in for what either term lacks, once both are in the first one's unit.
        if matches!(operator, Some(Operator::Add | Operator::Sub))
            && let Some(filling) = (0..operands.len()).find(is_filling)
        {
            let (range, filling) = (self.body.range(call.expr), operands[filling].clone());
            combine(self, range, given.clone(), filling, call.meeting());
        }
        Some(match operator.zip(second) {
            Some((operator, second)) => self.operate(
                self.body.range(call.expr),
                given,
                operator,
                operands[second].clone(),
            ),
            None if self.is_marked(call.function, "converts") => self.convert_angle(call, given),
            None => self.logarithm(&given),
        })
    }

    fn logarithm(&mut self, given: &Operand) -> Value {
        match &given.value {
            Value::Quantity(ratio) if ratio.unit.dimension().is_none() => {
                // People plot and fit the logarithm of a percentage as it stands.
                let doubt = is_percent_or_degrees(ratio.unit).then(|| Doubt::Fitted.into());
                meet_pure(self, &given.place, &ratio.clone().with_doubt(doubt));
                Value::count()
            }
            Value::Quantity(ratio)
                if ratio.unit.parts().len() > 1 && pure_if_cancelled(self, ratio) =>
            {
                Value::count()
            }
            Value::Bare(bare) => Value::Bare(Bare::unvalued(bare.certainty).at_least_lenient()),
            other => {
                self.lose_all(given.place.expr, other, Loss::Logarithm);
                Value::Unknown
            }
        }
    }

    /// `radians(x)` and its like, which serve for angular rates too.
    fn convert_angle(&mut self, call: &Call<'_, 'p>, given: Operand) -> Value {
        let (Some(Value::Quantity(from)), Value::Quantity(to)) =
            (call.signature.parameters.first(), &call.signature.returns)
        else {
            return Value::Unknown;
        };
        let Value::Quantity(value) = &given.value else {
            return match given.value {
                Value::Opaque => given.value,
                Value::OpenMagnitude(_) => {
                    meet(
                        self,
                        &given.place,
                        given.value,
                        &from.clone().into(),
                        call.meeting(),
                    );
                    Value::Opaque
                }
                // It may as well be a rate.
                _ => to.clone().at_most(Certainty::Lenient).into(),
            };
        };
        let is_open = self.summary.unifier.is_some() && value.unit.is_variable();
        let certainty = if is_open {
            Certainty::Lenient
        } else {
            Certainty::Certain
        };
        let from = &from.clone().at_most(certainty);
        let result = Quantity {
            evidence: value.evidence,
            footing: Footing::Fixed,
            is_padded: value.is_padded,
            ..to.clone()
        }
        .at_most(certainty);
        if !value.numbers.has_factors_or_marks()
            && value
                .unit
                .parts()
                .iter()
                .any(|&(part, power)| power == Exponent::ONE && part.same_as(to.unit))
        {
            let verdict = Verdict::Fault(Fault::Wrong(Mistake::AlreadyConverted));
            carry_out(
                self,
                &verdict,
                &Encounter {
                    found: value,
                    place: &given.place,
                    expected: from,
                    operation: None,
                    meeting: call.meeting(),
                },
            );
            return Value::Opaque;
        }
        let dimension = value.unit.dimension();
        let is_compound =
            dimension.exponent(Base::Angle) == Exponent::ONE && !dimension.is(Base::Angle);
        let unit = match () {
            () if is_compound => value.unit.over(from.unit),
            () if value.derived
                && dimension == known("Hz").dimension()
                && from.unit.same_as(known("rad")) =>
            {
                Some(value.unit)
            }
            () => {
                // A library's unit is no declaration, and ends no doubt.
                let from = Quantity {
                    origin: None,
                    ..from.clone()
                };
                let met = meet_quantity(self, &given.place, value, &from, call.meeting());

                let doubt = met.as_quantity().and_then(|met| met.doubt.clone());
                return result.with_doubt(doubt).into();
            }
        };
        unit.and_then(|unit| unit.times(to.unit))
            .map_or(Value::Opaque, |unit| {
                Quantity {
                    unit,
                    origin: None,
                    ..value.clone()
                }
                .into()
            })
    }
}

fn operator(symbol: &str) -> Option<Operator> {
    use Operator as O;
    [
        O::Add,
        O::Sub,
        O::Mult,
        O::Div,
        O::FloorDiv,
        O::Mod,
        O::Pow,
        O::MatMult,
    ]
    .into_iter()
    .find(|one| one.as_str() == symbol)
}
