//! Library functions that give a vector.

use unitcheck_units::{Base, Exponent, real};

use crate::ids::In;
use crate::infer::arithmetic::powers::exponentiate;
use crate::infer::arithmetic::products::times;
use crate::infer::arithmetic::sums::as_array;
use crate::infer::calls::arguments::{Given, match_arguments, passed_for};
use crate::infer::meet::vectors::as_one;
use crate::infer::state::{Operand, Place};
use crate::infer::walk::Walker;
use crate::judge::{Meeting, Obstacle};
use crate::syntax::*;
use crate::value::{Bare, Layout, Value, Vector};

/// No fit of a higher degree is followed.
const HIGHEST_DEGREE: f64 = 20.0;

impl<'p> Walker<'_, 'p> {
    /// The vector that a library function gives, if it gives one. Its arguments may be evaluated in any case.
    pub fn vector_result(
        &mut self,
        expr: ExprId,
        function: In<FunctionId>,
        arguments: &mut [Given<'p>],
    ) -> Option<Value> {
        let (mut stacks, mut keeps, mut concatenates) = (false, false, false);
        let library = self.body.resolver.tree(function.module);
        for &marker in &library[library[function.id].decorators] {
            match library.last_name(marker)? {
                "polynomial" => return self.coefficients(expr, function, arguments),
                "evaluates" => return self.polynomial_at(function, arguments),
                "pairs" => return self.paired(expr, function, arguments),
                "reduces" => return self.along_axis(function, arguments, true),
                "transposes" => return self.along_axis(function, arguments, false),
                "splits" => return self.equal_parts(arguments),
                "joins" => {
                    if let Some(table) = self.joined_tables(function, arguments) {
                        return Some(table);
                    }
                }
                "stacks" => stacks = true,
                "elementwise" => keeps = true,
                "concatenates" => concatenates = true,
                _ => {}
            }
        }
        let first = arguments
            .first()
            .filter(|first| first.is_positional() && (stacks || keeps || concatenates))?;
        let has_other = |argument: &Given| {
            argument.spread.is_some() || matches!(argument.keyword, Some("out" | "axis" | "ndmin"))
        };
        if arguments.iter().any(has_other) || self.cast_of(function, arguments).is_some() {
            return None;
        }
        let (at, count) = (first.place.expr, self.count_of_parts(function));
        if !stacks && (arguments.iter().take(count)).any(|argument| self.has_lazy_items(argument))
            || concatenates && arguments.len() != count
        {
            return None;
        }
        for argument in arguments.iter_mut().take(count) {
            argument.value = Some(self.take_operand(argument).value);
        }
        let given = arguments[0].value.clone()?;
        let result = match &given {
            _ if concatenates => self.concatenated(&arguments[..count])?,
            Value::Vector(vector) if keeps => self.each_element(expr, function, vector)?,
            Value::Sequence(rows) if stacks => match &rows.element {
                Value::Vector(row) if row.layout == Layout::First => {
                    Vector::clone(row).laid_out(Layout::Columns).into()
                }
                Value::Opaque => given
                    .to_vector()
                    .or_else(|| self.starred_vector(at))?
                    .into(),
                _ => return None,
            },
            _ => return None,
        };
        self.take_all(&arguments[count..]);
        Some(result)
    }

    /// `[*position, *velocity]`, if all its items are names.
    fn starred_vector(&mut self, display: ExprId) -> Option<Vector> {
        let tree = self.body.tree;
        let ExprKind::Display(_, items) = tree[display].kind else {
            return None;
        };
        let mut all = Vector::default();
        for &item in &tree[items] {
            match tree[item].kind {
                ExprKind::Starred(inner) if matches!(tree[inner].kind, ExprKind::Name(..)) => all
                    .extend(
                        &self
                            .infer(inner)
                            .to_vector()
                            .filter(|part| part.length().is_some())?,
                    ),
                ExprKind::Name(..) | ExprKind::Number(_) => all.push(self.infer(item), 1),
                _ => return None,
            }
        }
        Some(all)
    }

    /// The parts one after another, if one of them is a vector.
    fn concatenated(&mut self, arguments: &[Given<'p>]) -> Option<Value> {
        let tree = self.body.tree;
        let parts: Vec<(Value, ExprId)> = match (arguments, tree[arguments[0].place.expr].kind) {
            ([only], ExprKind::Display(_, items)) => only
                .value
                .as_ref()?
                .as_sequence()?
                .items
                .clone()?
                .into_iter()
                .zip(tree[items].iter().copied())
                .collect(),
            ([_], _) => return None,
            _ => arguments
                .iter()
                .map(|argument| Some((argument.value.clone()?, argument.place.expr)))
                .collect::<Option<_>>()?,
        };
        let vectors = Vec::from_iter(parts.iter().filter_map(|(part, _)| part.as_vector()));
        if vectors.is_empty() || vectors.iter().any(|vector| vector.layout != Layout::First) {
            return (!vectors.is_empty()).then_some(Value::Opaque);
        }
        let mut all = Vector::default();
        for (index, (part, at)) in parts.iter().enumerate() {
            let vector = part
                .to_vector()
                .unwrap_or_else(|| Vector::all(part.innermost().clone()));
            match self.length_of(part, *at) {
                Some(length) => all.extend(&vector.slice(0..length, 1)),
                None if index + 1 == parts.len() => all.extend(&vector),
                None => {
                    let any = Value::any_of(parts.iter().map(|(part, _)| {
                        part.as_vector()
                            .map_or(part.innermost().clone(), Vector::element)
                    }));
                    return (any == Value::Opaque).then_some(any);
                }
            }
        }
        Some(all.into())
    }

    /// A function of one variable, applied to each element.
    fn each_element(
        &mut self,
        expr: ExprId,
        function: In<FunctionId>,
        vector: &Vector,
    ) -> Option<Value> {
        let signature = self.body.resolver.signature(function);
        let power = |declared: &Value| Some(declared.as_quantity()?.unit.parts().first()?.1);
        let power = power(&signature.returns)? / power(signature.parameters.first()?)?;
        if power == Exponent::ONE {
            return Some(vector.clone().into());
        }
        let at = |value| Operand {
            value,
            place: Place::from(expr).blocked(Obstacle::Vector),
        };
        let (range, power) = (self.body.range(expr), real(power));
        Some(exponentiate(
            self,
            range,
            at(vector.clone().into()),
            at(Value::Bare(Bare::constant(power, None))),
        ))
    }

    /// The value of the polynomial with these coefficients, whose units tell that of its variable.
    fn polynomial_at(
        &mut self,
        function: In<FunctionId>,
        arguments: &mut [Given<'p>],
    ) -> Option<Value> {
        let [coefficients, at] = arguments else {
            return None;
        };
        let given = coefficients
            .value
            .insert(self.take_operand(coefficients).value);
        let items = given.as_vector().filter(|_| at.is_positional())?.items()?;
        let [.., Value::Quantity(slope), Value::Quantity(level)] = &items[..] else {
            return None;
        };
        // The zero of a temperature is lost in a slope.
        let unit = (level.unit.difference().over(slope.unit)).filter(|unit| {
            !unit.dimension().is(Base::Temperature)
                && slope.numbers.is_empty()
                && level.numbers.is_empty()
        })?;
        let meeting = Meeting::Argument {
            function,
            inferred: false,
        };
        self.account_for(coefficients.place.expr);
        self.pass(at, &slope.relabel(unit).into(), meeting);
        Some(level.clone().into())
    }

    /// The coefficients of a fit of the second argument to the first, the highest power first.
    fn coefficients(
        &mut self,
        expr: ExprId,
        function: In<FunctionId>,
        arguments: &[Given<'p>],
    ) -> Option<Value> {
        let (formals, meeting) = (
            self.formals(function),
            Meeting::Argument {
                function,
                inferred: false,
            },
        );
        let matched = match_arguments(&formals, arguments);
        let operands: Vec<_> = arguments
            .iter()
            .map(|argument| self.take_operand(argument))
            .collect();
        let passed = |name: &str| Some(&operands[passed_for(&formals, &matched, name)?]);
        let degree = self
            .decorator_arguments(function, "polynomial")
            .next()
            .and_then(passed)
            .and_then(|degree| degree.value.constant());
        let is_plain = !self.has_unknown_option(function, &matched);
        let (Some(x), Some(y), Some(degree @ 0.0..=HIGHEST_DEGREE), true) = (
            passed(formals[0].name),
            passed(formals[1].name),
            degree,
            is_plain,
        ) else {
            return Some(Value::Unknown);
        };
        let [x, y] = [x, y].map(|operand| {
            let one = as_one(self, operand.clone(), meeting);
            as_array(self, one).value
        });
        let (step, range) = (
            x.as_quantity()
                .map_or(Value::Opaque, |x| x.as_difference().into()),
            self.body.range(expr),
        );
        let mut all = vec![y];
        for _ in 0..degree as usize {
            let rise = all[0].map_quantities(|y| y.as_difference());
            all.insert(0, times(self, range, rise, step.clone(), true));
        }
        Some(Vector::of(all).into())
    }
}
