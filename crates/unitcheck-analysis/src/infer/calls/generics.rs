//! Solves the unit variables of a signature at one call.

use smallvec::SmallVec;
use unitcheck_units::{Exponent, Unit};

use super::arguments::{Matched, passed_for};
use super::{Call, Table};
use crate::ids::{FunctionId, In};
use crate::infer::arithmetic::readings::refuse;
use crate::infer::arithmetic::sums::combine;
use crate::infer::meet::dimensions::{meet_dimension, variables};
use crate::infer::meet::joins::as_number;
use crate::infer::meet::{meet, meet_quantity};
use crate::infer::state::{Operand, Place};
use crate::infer::walk::Walker;
use crate::judge::sums::is_mixed;
use crate::judge::{self, Obstacle, Verdict};
use crate::messages::offset_unit_arithmetic::Operation;
use crate::value::numbers::tolerances;
use crate::value::{BareTerm, Certainty, Doubt, Evidence, Loss, Quantity, Role, Value};

/// What a variable stands for at this call.
pub struct Bound {
    variable: Unit,
    /// The argument that fixed it.
    pub operand: Operand,
    /// No other argument has met it.
    pub alone: bool,
}

#[derive(Default)]
pub struct Solution {
    pub bounds: Vec<Bound>,
    /// What was passed for each parameter, where it is one argument.
    pub passed: Vec<(usize, Operand)>,

    is_faulty: bool,
}

impl Solution {
    pub fn find(&self, variable: Unit) -> Option<usize> {
        self.bounds
            .iter()
            .position(|bound| bound.variable == variable)
    }
}

/// A bare or unknown argument as the factor that it would be if the body stood in the caller.
fn as_pure_number(value: Value, wanted: &Quantity) -> Value {
    let pure = Quantity {
        evidence: wanted.evidence,
        ..Quantity::pure()
    };
    match value {
        Value::Bare(bare) => pure.scaled(&bare, false).into(),
        Value::Unknown => pure.at_most(Certainty::Tentative).into(),
        other => other,
    }
}

impl<'p> Walker<'_, 'p> {
    #[inline(never)]
    pub fn apply_generic(&mut self, call: &Call<'_, 'p>) -> (Value, Evidence) {
        let mut solution = Solution::default();
        let mut demands = Vec::with_capacity(call.arguments.len());
        let mut calls_unknown = false;
        for (index, argument) in call.arguments.iter().enumerate() {
            let expected = call.expected(index);
            if !expected.has_variables() {
                match expected
                    .as_quantity()
                    .filter(|wanted| call.signature.inferred && is_mixed(wanted.unit))
                {
                    Some(wanted) => {
                        let given = self.take_operand(argument);
                        meet(
                            self,
                            &given.place,
                            as_pure_number(given.value, wanted),
                            expected,
                            call.meeting(),
                        );
                    }
                    None => self.pass_to(call, index),
                }
                continue;
            }
            let first = demands.len();
            let passed = self.demand(call, argument, expected, &mut demands);
            calls_unknown |= matches!(expected, Value::Callable(_)) && demands.len() == first;
            if !call.function.module.is_library() && demands.len() > first {
                self.account_for(argument.place.expr);
            }
            solution.passed.extend(call.matched[index].zip(passed));
            for (parameter, _, given) in &mut demands[first..] {
                *parameter = call.matched[index];
                if let (Some(index), Value::Bare(_), true) =
                    (*parameter, &given.value, call.signature.inferred)
                {
                    let declared = &self.body.resolver.signature(call.function).parameters[index];
                    given.value = given.value.clone().counted_as(declared);
                }
            }
        }
        if demands.len() > 1 && self.is_marked(call.function, "arranges") {
            let mut dimensions = demands
                .iter()
                .filter_map(|(.., given)| Some(given.value.as_quantity()?.unit.dimension()));
            if dimensions
                .next()
                .is_some_and(|first| dimensions.any(|other| other != first))
            {
                return (
                    call.signature.returns.map(&mut |_| Value::Opaque),
                    Evidence::Library,
                );
            }
        }
        // Parameters fix variables in their own order, however the arguments were written.
        let mut steps: Vec<usize> = self.steps(call).collect();
        let is_reading = |given: &Operand| {
            given
                .value
                .as_quantity()
                .is_some_and(|one| one.unit.has_offset())
        };
        let readings: Vec<Unit> = demands
            .iter()
            .filter(|(.., given)| is_reading(given))
            .map(|(_, expected, _)| expected.unit)
            .collect();
        if call.signature.additions > 0 && readings.len() == 1 {
            // What is added to one reading is a difference.
            let added = demands
                .iter()
                .filter(|(_, expected, given)| expected.unit == readings[0] && !is_reading(given));
            steps.extend(added.filter_map(|&(parameter, ..)| parameter));
        }
        let is_step =
            |parameter: Option<usize>| parameter.is_some_and(|index| steps.contains(&index));
        let recast = self.array_to_scale(call, &demands);
        demands.sort_by_key(|&(parameter, ..)| {
            let is_recast = recast.is_some() && parameter == Some(0);
            (is_recast, is_step(parameter), parameter)
        });
        let evidence = demands
            .iter()
            .map(|(.., given)| given.value.evidence())
            .max()
            .unwrap_or_default();
        for _ in 0..2 {
            demands.retain(|(parameter, expected, given)| {
                let scale = solution
                    .find(expected.unit)
                    .and_then(|index| solution.bounds[index].operand.value.as_quantity());
                match scale.filter(|scale| scale.unit.has_offset() && is_step(*parameter)) {
                    Some(reading) => {
                        meet(
                            self,
                            &given.place,
                            given.value.clone(),
                            &reading.as_difference().into(),
                            call.meeting(),
                        );
                        false
                    }
                    None => !self.solve(call, &mut solution, expected, given.clone()),
                }
            });
        }
        for &unit in &call.signature.pure_if_cancelled {
            self.cancel(call, &mut solution, unit);
        }
        if self.minds_losses() {
            self.lose_arguments(call, &solution);
        }

        if calls_unknown && call.function.module.is_library() {
            return (Value::Unknown, Evidence::Library);
        }
        let returns = &call.signature.returns;
        let is_sum = call.signature.additions > 0 && readings.len() > 1;
        if solution.is_faulty || is_sum {
            let mean = if solution.is_faulty {
                Value::Opaque
            } else {
                self.sum_of_readings(call, &solution)
            };
            return (
                returns.map(&mut |part| {
                    if part.has_variables() {
                        mean.clone()
                    } else {
                        part.clone()
                    }
                }),
                evidence,
            );
        }
        let mut result = returns.map(&mut |part| self.instantiate(call, &solution, part));
        if let (Some(array), Value::Quantity(scaled)) = (&recast, &result) {
            result = meet_quantity(self, &call.expr.into(), scaled, array, call.meeting());
        }
        if call.table == Some(Table::Nested) && returns.has_variables() {
            return (
                result.map_quantities(|one| {
                    one.clone()
                        .at_most(Certainty::Lenient)
                        .doubted(Doubt::Table)
                }),
                evidence,
            );
        }
        (result, evidence)
    }

    /// The first argument of a `@casts` function, if it must go to the unit of the others and come
    /// back: an array of integers would cut a value that had become a fraction.
    fn array_to_scale(
        &self,
        call: &Call,
        demands: &[(Option<usize>, Quantity, Operand)],
    ) -> Option<Quantity> {
        if !self.is_converting() || !self.is_marked(call.function, "casts") {
            return None;
        }
        let is_plain = |given: &&Quantity| {
            given.numbers.is_empty()
                && given.doubt.is_none()
                && given.certainty == Certainty::Certain
                && given.is_declared()
                && !given.unit.has_variables()
        };
        let (arrays, values): (Vec<_>, Vec<_>) = demands
            .iter()
            .filter(|(.., given)| given.value.holds_unit())
            .partition(|(parameter, ..)| *parameter == Some(0));
        let [(.., array), ..] = arrays[..] else {
            return None;
        };
        let array = array.value.as_quantity().filter(is_plain)?;
        let is_cut = |(.., given): &&(_, _, Operand)| {
            let value = given.value.as_quantity().filter(is_plain);
            let gap = value.and_then(|value| value.unit.conversion_to(array.unit));
            gap.is_some_and(|gap| gap.factor.fract() != 0.0 || gap.offset.fract() != 0.0)
        };
        let leaves_scale = array.unit.has_offset()
            && (self.is_marked(call.function, "adds")
                || self.is_marked(call.function, "difference"));
        (arrays.iter().all(|(.., one)| one.place.obstacle.is_none())
            && values.first().is_some_and(is_cut)
            && !leaves_scale)
            .then(|| array.relabel(array.unit))
    }

    /// Gives up the units that the callee does, by its body or by a bare number that it has as a default.
    fn lose_arguments(&mut self, call: &Call, solution: &Solution) {
        let tree = self.body.resolver.tree(call.function.module);
        let parameters = tree[call.function.id]
            .parameters
            .iter()
            .zip(&call.signature.parameters)
            .enumerate();
        let defaults = parameters.filter_map(|(index, (parameter, declared))| {
            let number = self.body.resolver.number(In {
                module: call.function.module,
                id: parameter.default?,
            })?;
            declared
                .as_quantity()
                .filter(|_| number != 0.0 && !call.matched.contains(&Some(index)))
                .map(|declared| declared.unit)
        });
        let lost = call
            .signature
            .lost
            .iter()
            .chain(&call.signature.pure_if_cancelled)
            .copied();
        let lost: Vec<_> = lost
            .map(|unit| (unit, Loss::Parameter))
            .chain(defaults.map(|unit| (unit, Loss::BareTerm)))
            .collect();
        for (unit, loss) in lost {
            let mut bounds = variables(unit).filter_map(|(variable, power)| {
                Some((&solution.bounds[solution.find(variable)?].operand, power))
            });
            let size = bounds
                .clone()
                .try_fold(Unit::one(), |all, (operand, power)| match &operand.value {
                    Value::Quantity(given) if given.is_loose() => all.times(given.unit.pow(power)?),
                    Value::Join(_) => None,
                    _ => Some(all),
                });
            // Units that cancel here cancel only as long as nobody declares another, unless the call converts them.
            let is_cancelled = size.is_some_and(|size| size.is_one())
                && call.signature.pure_if_cancelled.contains(&unit);
            if let Some((operand, _)) = bounds
                .find(|(operand, _)| operand.value.loose_unit().is_some())
                .filter(|_| !is_cancelled)
            {
                self.lose_all(operand.place.expr, &operand.value, loss);
            }
        }
    }

    /// The result of a body that adds readings: a reading if it takes their mean.
    fn sum_of_readings(&mut self, call: &Call, solution: &Solution) -> Value {
        let result = call
            .signature
            .returns
            .as_quantity()
            .filter(|result| result.unit.is_variable());
        let reading = result.and_then(|result| {
            solution.bounds[solution.find(result.unit)?]
                .operand
                .value
                .as_quantity()
        });
        let (Some(result), Some(reading)) =
            (result, reading.filter(|reading| reading.unit.has_offset()))
        else {
            return Value::Opaque;
        };
        let weight = result.numbers.product() * f64::from(call.signature.additions + 1);
        match () {
            // A declared signature is taken at its word.
            () if !call.signature.inferred || (weight - 1.0).abs() < tolerances::COMPUTED => {
                reading.clone().into()
            }
            () if result.numbers.is_empty()
                && result.certainty == Certainty::Certain
                && result.role != Role::Difference =>
            {
                let range = self.body.range(call.expr);
                refuse(self, range, reading, Operation::Sum)
            }
            () => Quantity {
                role: Role::Empirical,
                ..reading.clone()
            }
            .into(),
        }
    }

    /// The parameters that are differences of their variable, such as a standard deviation.
    fn steps(&self, call: &Call<'_, 'p>) -> impl Iterator<Item = usize> {
        let names = self
            .decorator_arguments(call.function, "steps")
            .filter(|_| call.function.module.is_library());
        names.filter_map(|name| {
            self.formals(call.function)
                .iter()
                .position(|formal| formal.name == name)
        })
    }

    /// The arguments that go to such parameters.
    pub fn passed_as_steps(&self, function: In<FunctionId>, matched: &Matched) -> Vec<usize> {
        let formals = self.formals(function);
        let names = self.decorator_arguments(function, "steps");
        names
            .filter_map(|name| passed_for(&formals, matched, name))
            .collect()
    }

    /// Fixes a variable by `given`, or converts it. False if too many variables are still free.
    fn solve(
        &mut self,
        call: &Call,
        solution: &mut Solution,
        expected: &Quantity,
        mut given: Operand,
    ) -> bool {
        let range = self.body.range(call.expr);
        match &given.value {
            Value::None => return true,
            // `fill_value="extrapolate"`
            Value::NotNumber(_) if call.function.module.is_library() => return true,
            Value::Quantity(quantity) if call.signature.lenient => {
                given.value = quantity.clone().at_most(Certainty::Lenient).into();
            }
            Value::Quantity(_)
            | Value::Join(_)
            | Value::Bare(_)
            | Value::Opaque
            | Value::OpenMagnitude(_) => {}
            // What a library makes of quantities is worked out after the call.
            Value::SelfConverting(_) | Value::Carried(_) => {
                given.value = Value::SelfConverting(None)
            }
            _ => given.value = Value::Unknown,
        }
        let free: SmallVec<[_; 2]> = variables(expected.unit)
            .filter(|&(variable, _)| solution.find(variable).is_none())
            .collect();
        match free[..] {
            [] if expected.unit.is_variable() => {
                let Some(index) = solution.find(expected.unit) else {
                    return true;
                };
                let bound = &mut solution.bounds[index];
                let (first, had_unit) = (bound.operand.clone(), bound.operand.value.holds_unit());
                bound.operand.value = combine(self, range, first, given.clone(), call.meeting());
                bound.alone = false;
                if !had_unit {
                    bound.operand.place = given.place;
                    solution.is_faulty |= !self.check_bound(call, expected, &bound.operand);
                }
            }
            [] => {
                let wanted = Operand {
                    value: self.substitute(call, solution, expected),
                    place: Place::from(call.expr).blocked(Obstacle::Call),
                };
                if let Some(wanted) = wanted
                    .value
                    .as_quantity()
                    .filter(|wanted| call.signature.inferred && is_mixed(wanted.unit))
                {
                    given.value = as_pure_number(given.value, wanted);
                }
                solution.is_faulty |=
                    combine(self, range, wanted, given, call.meeting()) == Value::Opaque;
            }
            [(variable, exponent)] => {
                if !expected.unit.is_variable() {
                    let rest = variable
                        .pow(exponent)
                        .and_then(|part| expected.unit.over(part));
                    let rest = rest.map_or(Value::Opaque, |unit| {
                        self.substitute(call, solution, &Quantity::new(unit))
                    });
                    let value = as_number(self, given.value, call.expr);
                    let value = if rest.constant() == Some(1.0) {
                        value
                    } else {
                        self.quotient(call, value, rest, true)
                    };
                    given.value = self.raised(call, value, exponent.recip());
                }
                let declared = Quantity {
                    unit: variable,
                    ..expected.clone()
                };
                solution.is_faulty |= !self.check_bound(call, &declared, &given);
                solution.bounds.push(Bound {
                    variable,
                    operand: given,
                    alone: expected.unit.is_variable(),
                });
            }
            _ => return false,
        }
        true
    }

    /// Whether what fixes a variable such as `[length]` has that dimension.
    fn check_bound(&mut self, call: &Call, variable: &Quantity, given: &Operand) -> bool {
        match (&given.value, variable.unit.variable_bound()) {
            (Value::Quantity(quantity), Some(_)) => {
                meet_dimension(self, &given.place, quantity, variable, call.meeting())
                    != Value::Opaque
            }
            _ => true,
        }
    }

    /// Where the body takes `unit` for a pure number, converts one argument so that it is one.
    fn cancel(&mut self, call: &Call, solution: &mut Solution, unit: Unit) {
        let Value::Quantity(value) = self.substitute(call, solution, &Quantity::new(unit)) else {
            return;
        };
        if !value.is_scaled_pure()
            || matches!(judge::judge(&value, &Quantity::pure()), Verdict::ByHand(..))
        {
            return;
        }
        let convertible = variables(unit)
            .filter(|(_, exponent)| *exponent == Exponent::ONE || *exponent == -Exponent::ONE);
        let target = convertible.filter_map(|(variable, exponent)| {
            let index = solution
                .find(variable)
                .filter(|&index| solution.bounds[index].alone)?;
            let given = solution.bounds[index].operand.value.as_quantity()?;
            Some((
                index,
                given.clone(),
                given.relabel(given.unit.times(value.unit.pow(-exponent)?)?),
            ))
        });
        match target.last() {
            Some((index, given, target)) => {
                let operand = &mut solution.bounds[index].operand;
                let met = meet_quantity(self, &operand.place, &given, &target, call.meeting());
                // The result keeps this only if the helper adds the 1 in a way that is doubted.
                operand.value = met.map_quantities(|pure| Quantity {
                    bare_term: unit.is_variable().then_some(BareTerm::Pure),
                    ..pure.clone()
                });
            }
            None => solution.is_faulty = true,
        }
    }
}
