//! Library functions in which one argument decides the unit of another.

use unitcheck_units::{Base, known};

use super::dtypes::{Cast, cast_to};
use crate::ids::In;
use crate::infer::arithmetic::bare_terms::{cut, rounded};
use crate::infer::calls::arguments::{Given, match_arguments, passed_for};
use crate::infer::meet::meet;
use crate::infer::walk::Walker;
use crate::judge::{Meeting, Obstacle};
use crate::syntax::*;
use crate::value::{Certainty, Quantity, Value};

impl<'p> Walker<'_, 'p> {
    /// Does to the arguments of a library function what its units alone do not say.
    #[inline(never)]
    pub fn prepare_arguments(&mut self, function: In<FunctionId>, arguments: &mut [Given<'p>]) {
        if self.variant(function, arguments) != function {
            return;
        }
        let tree = self.body.resolver.tree(function.module);
        let definition = &tree[function.id];
        let cast = self.cast_of(function, arguments);
        let is_cut = matches!(cast, Some(Cast::Whole | Cast::Ticks(_)));
        if is_cut || self.takes_whole(function) {
            let matched = match_arguments(&self.formals(function), arguments);
            for (argument, index) in arguments.iter_mut().zip(matched) {
                let annotation = index.and_then(|index| definition.parameters[index].annotation);
                let stays_whole = annotation.is_some_and(|annotation| {
                    is_whole(tree, annotation) || is_cut && !self.is_display(argument.place.expr)
                });
                if stays_whole || argument.spread.is_some() {
                    argument.value = Some(self.take_operand(argument).value);
                    argument.place = argument.place.blocked(Obstacle::WholeNumber);
                }
            }
        }
        if let (Some(Cast::Ticks(unit)), Some(counts)) = (cast, arguments.first_mut())
            && counts.value.is_some()
            // What is named after a unit may be a span already, or be scaled after the cast.
            && !self.body.implied
        {
            let meeting = Meeting::Argument {
                function,
                inferred: false,
            };
            counts.value = Some(self.take(counts, &Quantity::new(known(unit)).into(), meeting));
        }
        if !tree[definition.decorators].is_empty() {
            self.heed_options(function, arguments);
        }
    }

    /// Whether a parameter of a library function is marked `Whole`.
    pub fn takes_whole(&self, function: In<FunctionId>) -> bool {
        let tree = self.body.resolver.tree(function.module);
        let parameters = tree[function.id].parameters.iter();
        let mut annotations = parameters.filter_map(|one| one.annotation);
        function.module.is_library() && annotations.any(|one| is_whole(tree, one))
    }

    /// What the `dtype` of a call does to a result that would have a unit.
    pub fn cast_of(&self, function: In<FunctionId>, arguments: &[Given<'p>]) -> Option<Cast> {
        let tree = self.body.resolver.tree(function.module);
        let mut parameters = tree[function.id].parameters.iter();
        let by_position = || {
            let index = parameters.position(|one| tree.name_of(one.symbol) == "dtype")?;
            let (argument, before) = arguments.get(..=index)?.split_last()?;
            (argument.is_positional() && before.iter().all(Given::is_positional))
                .then_some(argument)
        };
        let by_name = arguments.iter().find(|one| one.keyword == Some("dtype"));
        let cast = cast_to(self.body.tree, by_name.or_else(by_position)?.place.expr)?;
        let returns = &self.body.resolver.signature(function).returns;
        (!matches!(returns, Value::Bare(_))).then_some(cast)
    }

    /// Evaluates the arguments that the function's decorators speak of, ahead of its signature.
    fn heed_options(&mut self, function: In<FunctionId>, arguments: &mut [Given<'p>]) {
        let formals = self.formals(function);
        let matched = match_arguments(&formals, arguments);
        let passed = |name: &str| passed_for(&formals, &matched, name);
        let named = |decorator| self.decorator_arguments(function, decorator).next();
        let period = named("radians_unless");
        let code = self.unit_code(function, arguments, passed);
        let bins = named("edges").and_then(passed);

        // A method works on its receiver if that has a unit, or if it takes nothing else.
        let tree = self.body.resolver.tree(function.module);
        let skips_receiver = matches!(&tree[function.id].parameters[..], [receiver, _, ..]
            if tree.name_of(receiver.symbol) == "self" && receiver.annotation.is_none());
        let first = formals.get(usize::from(skips_receiver));
        let Some(first) = first.and_then(|formal| passed(formal.name)) else {
            return;
        };
        if arguments.iter().any(|argument| argument.spread.is_some()) {
            return;
        }
        let meeting = Meeting::Argument {
            function,
            inferred: false,
        };
        if self.is_marked(function, "rounds") && !self.is_display(arguments[first].place.expr) {
            let keeps_decimals = arguments.len() > 1;
            self.take_rounded(&mut arguments[first], keeps_decimals);
        }
        if period.is_some_and(|period| passed(period).is_none()) {
            self.take_radians(&mut arguments[first], meeting);
        }
        if self.is_marked(function, "hands_back") {
            arguments[first].value = Some(self.take_operand(&arguments[first]).value);
        }
        if let Some(unit) = code.and_then(time_unit) {
            let argument = &mut arguments[first];
            argument.value = Some(self.take(argument, &Quantity::new(known(unit)).into(), meeting));
        }

        if let Some(bins) = bins {
            self.take_bins(&mut arguments[bins]);
        }
    }

    /// The text that is passed for the parameter of `@unit_from`, or else its default.
    fn unit_code(
        &self,
        function: In<FunctionId>,
        arguments: &[Given<'p>],
        passed: impl Fn(&str) -> Option<usize>,
    ) -> Option<&'p str> {
        let mut names = self.decorator_arguments(function, "unit_from");
        let name = names.next()?;
        if let Some(code) = passed(name) {
            return self.body.tree.text(arguments[code].place.expr);
        }
        let tree = self.body.resolver.tree(function.module);
        let mut parameters = tree[function.id].parameters.iter();
        let parameter = parameters.find(|one| tree.name_of(one.symbol) == name)?;
        // Without the option, what is only named after a unit is more likely a date or text.
        tree.text(parameter.default?)
            .filter(|_| !self.body.implied && names.all(|other| passed(other).is_none()))
    }

    fn take_rounded(&mut self, argument: &mut Given<'p>, keeps_decimals: bool) {
        let value = self.take_operand(argument).value;
        argument.value = Some(match value {
            Value::Quantity(quantity) => rounded(self, &argument.place, quantity, keeps_decimals),
            other => cut(self, argument.place.expr, &other),
        });
    }

    fn take_radians(&mut self, argument: &mut Given<'p>, meeting: Meeting) {
        let value = self.take_operand(argument).value;
        let is_angle = value.any_quantity(&mut |one| one.unit.dimension().is(Base::Angle));
        argument.value = Some(if is_angle {
            meet(
                self,
                &argument.place,
                value,
                &Quantity::new(known("rad")).into(),
                meeting,
            )
        } else {
            value
        });
    }

    /// Leaves the edges of bins as they are, and takes anything else for a number of bins.
    fn take_bins(&mut self, argument: &mut Given<'p>) {
        let expr = argument.place.expr;
        if self.is_display(expr) {
            return;
        }
        let value = self.take_operand(argument).value;
        let is_rounded = matches!(
            self.body.tree.last_name(expr),
            Some("int" | "round" | "ceil" | "floor")
        );
        let are_edges = value.innermost().as_quantity().is_some_and(|edges| {
            edges.certainty == Certainty::Certain
                && !edges.unit.dimension().is_none()
                && !edges.unit.has_variables()
                && !edges.numbers.has_factors_or_marks()
        });
        argument.value = Some(if are_edges && !is_rounded {
            value
        } else {
            Value::None
        });
    }

    /// `np.maximum.accumulate` and its like, as the reduction that has the same signature.
    pub fn ufunc_method(&mut self, expr: ExprId, ufunc: In<FunctionId>, name: &str) -> Value {
        let tree = self.body.resolver.tree(ufunc.module);
        let reduction = match (tree[tree[ufunc.id].name].as_str(), name) {
            ("maximum" | "minimum" | "fmax" | "fmin", "reduce" | "accumulate") => "max",
            ("add", "reduce" | "accumulate") => "sum",
            _ => return Value::Unknown,
        };
        self.attribute(expr, Value::Module(ufunc.module), reduction)
    }
}

fn is_whole(tree: &Tree, annotation: ExprId) -> bool {
    tree.last_name(annotation) == Some("Whole")
}

/// The unit that numpy and pandas mean by a code.
pub fn time_unit(code: &str) -> Option<&'static str> {
    Some(match code {
        "W" | "w" => "week",
        "D" | "d" | "day" | "days" => "day",
        "h" | "H" | "hr" | "hour" | "hours" => "h",
        "m" | "T" | "min" | "minute" | "minutes" => "min",
        "s" | "S" | "sec" | "second" | "seconds" => "s",
        "ms" | "milli" | "millis" | "millisecond" | "milliseconds" => "ms",
        "us" | "micro" | "micros" | "microsecond" | "microseconds" => "us",
        "ns" | "nano" | "nanos" | "nanosecond" | "nanoseconds" => "ns",
        _ => return None,
    })
}
