//! Library functions that are handed a function, which says what their numbers mean.

mod sketch;
mod solution;
mod undeclared;

use solution::Solution;

use super::variants::{Literal, literal};
use crate::ids::In;
use crate::infer::calls::arguments::{Given, Matched, match_arguments, passed_for};
use crate::infer::meet::joins::as_number;
use crate::infer::meet::meet;
use crate::infer::state::Operand;
use crate::infer::walk::Walker;
use crate::judge::{Meeting, Obstacle};
use crate::messages::vectors::{of_parameters, of_result};
use crate::resolve::Member;
use crate::syntax::*;
use crate::value::{Callable, Evidence, Loss, OPEN, Quantity, Sequence, Value, Vector};

/// A call of a solver.
struct Solving<'a, 'p> {
    function: In<FunctionId>,
    patterns: &'p [Value],
    matched: Matched,
    arguments: &'a mut [Given<'p>],
    solution: Solution<'p>,
}

impl Solving<'_, '_> {
    fn pattern(&self, argument: usize) -> &Value {
        self.matched[argument].map_or(&Value::Unknown, |index| &self.patterns[index])
    }

    fn meeting(&self) -> Meeting {
        Meeting::Argument {
            function: self.function,
            inferred: false,
        }
    }
}

impl<'p> Walker<'_, 'p> {
    /// None unless the first parameter of `function` is a function with unit variables.
    pub fn call_solver(
        &mut self,
        expr: ExprId,
        function: In<FunctionId>,
        arguments: &mut [Given<'p>],
    ) -> Option<Value> {
        let signature = self.body.resolver.signature(function);
        let Some(Value::Callable(pattern)) = signature
            .parameters
            .first()
            .filter(|first| first.has_variables())
        else {
            return None;
        };
        let formals = self.formals(function);
        let matched = match_arguments(&formals, arguments);
        let passed = |name: &str| passed_for(&formals, &matched, name);
        let Some(handed) = passed(formals[0].name).filter(|_| {
            arguments
                .iter()
                .all(|one| one.spread != Some(Passing::Star))
        }) else {
            self.take_all(arguments);
            return Some(Value::Unknown);
        };
        let extras = self
            .decorator_arguments(function, "passes_on")
            .next()
            .and_then(passed);
        let is_plain = !self.has_unknown_option(function, &matched);
        let steps = self.passed_as_steps(function, &matched);
        let solution = Solution {
            bound: Vec::new(),
            differences: self.decorator_arguments(function, "difference").collect(),
        };
        let mut call = Solving {
            function,
            patterns: &signature.parameters,
            matched,
            arguments,
            solution,
        };
        match self.body.tree[call.arguments[handed].place.expr].kind {
            ExprKind::Lambda(lambda) if call.arguments[handed].value.is_none() => {
                self.hand_lambda(&mut call, pattern, (handed, lambda), extras)
            }
            _ => self.hand_function(&mut call, pattern, handed, extras),
        }
        for (index, argument) in call
            .arguments
            .iter()
            .enumerate()
            .filter(|&(index, _)| index != handed && Some(index) != extras)
        {
            let expected = call.solution.substitute(call.pattern(index));
            let expected = if steps.contains(&index) {
                expected.map_quantities(Quantity::as_difference)
            } else {
                expected
            };
            match self.body.tree[argument.place.expr].kind {
                ExprKind::Display(_, items) if matches!(expected, Value::Callable(_)) => {
                    self.body.tree[items]
                        .iter()
                        .for_each(|&item| drop(self.check(item, &expected, call.meeting())));
                }
                ExprKind::Name(..) | ExprKind::Attribute(..)
                    if matches!(expected, Value::Callable(_)) =>
                {
                    let Operand { value, place } = self.take_operand(argument);
                    let before = self.log.position();
                    for function in value
                        .as_sequence()
                        .and_then(|all| all.items.clone())
                        .unwrap_or(vec![value])
                    {
                        let function = self.as_compared(function, &expected);
                        meet(self, &place, function, &expected, call.meeting());
                    }
                    self.account_for(place.expr);
                    if let Value::Callable(wanted) = &expected {
                        let tree = self.body.resolver.tree(function.module);
                        let name = self.body.tree.last_name(place.expr).unwrap_or_default();
                        let solver = &tree[tree[function.id].name];
                        self.log.amend_since(before, |finding| {
                            of_parameters(finding, name, solver, wanted)
                        });
                    }
                }
                _ => self.pass(argument, &expected, call.meeting()),
            }
        }
        let result = call.solution.substitute(&signature.returns);
        let (result, is_plain) = match self.lengthened(&call, &result) {
            Some(result) => (result, is_plain),
            None => (result, false),
        };
        if !is_plain {
            self.lose_all(expr, &result, Loss::NotFollowed);
        }
        let result = Some(result).filter(|result| is_plain && result.holds_unit());
        Some(self.with_fields(function, result.unwrap_or_default()))
    }

    /// `result`, with the further items that `@longer_with` promises. None if its option is no literal.
    fn lengthened(&self, call: &Solving<'_, 'p>, result: &Value) -> Option<Value> {
        let tree = self.body.resolver.tree(call.function.module);
        let marker = tree.decorator(call.function.id, "longer_with");
        let Some(ExprKind::Call(_, marker)) = marker.map(|it| tree[it].kind) else {
            return Some(result.clone());
        };
        let (option, length) = (tree.positional(marker, 0)?, tree.positional(marker, 1)?);
        let formals = self.formals(call.function);
        let passed = passed_for(&formals, &call.matched, tree.text(option)?);
        let written = match passed {
            Some(index) => literal(self.body.module, call.arguments[index].place.expr)?,
            None => Literal::None,
        };
        match (written, tree[length].kind) {
            (Literal::None | Literal::Number(0.0), _) => Some(result.clone()),
            (Literal::Number(_), ExprKind::Number(length)) => {
                let items = result.as_sequence().and_then(|tuple| tuple.items.clone());
                let mut items = items.unwrap_or_else(|| vec![result.clone()]);
                items.resize(length as usize, Value::Unknown);
                Some(Sequence::tuple(items, true))
            }
            _ => None,
        }
    }

    /// What a function that declares units takes and gives.
    pub fn as_callable(&self, value: &Value) -> Option<Callable> {
        match value {
            Value::Callable(callable) => Some(Callable::clone(callable)),
            Value::Instance(class) => {
                match self.body.resolver.stated_member(*class, "__call__", 0)? {
                    Member::Method(method) => {
                        self.as_callable(&Value::Function(method, Some(value.clone().into())))
                    }
                    _ => None,
                }
            }
            Value::Function(function, receiver) => {
                let (resolver, declared) =
                    (self.body.resolver, self.body.resolver.signature(*function));
                let parameters = declared.parameters.get(receiver.iter().len()..)?.to_vec();
                (declared.declares_units()
                    && !declared.generic
                    && declared.wrapper.is_none()
                    && !function.module.is_library())
                .then(|| Callable {
                    parameters,
                    returns: resolver
                        .summary(*function, self.body.module.id)
                        .returns
                        .clone(),
                })
            }
            _ => None,
        }
    }

    fn hand_function(
        &mut self,
        call: &mut Solving<'_, 'p>,
        pattern: &Callable,
        handed: usize,
        extras: Option<usize>,
    ) {
        let Operand { value, place } = self.take_operand(&call.arguments[handed]);
        let Some(declared) = self
            .as_callable(&value)
            .or_else(|| self.as_forwarder(&value))
        else {
            extras.into_iter().for_each(|extras| {
                self.pass(&call.arguments[extras], &Value::Unknown, call.meeting())
            });
            return;
        };
        for (index, wanted) in pattern.parameters.iter().enumerate() {
            let taken = match wanted {
                Value::Vector(_) => {
                    Some(self.remaining(&value, &declared.parameters, index).into())
                }
                _ => declared.parameters.get(index).cloned(),
            };
            call.solution.bind(wanted, &taken.unwrap_or_default());
        }
        if let Some(extras) = extras {
            self.pass_extras(
                &call.arguments[extras],
                declared
                    .parameters
                    .get(pattern.parameters.len()..)
                    .unwrap_or_default(),
            );
        }
        if call.solution.free(&pattern.returns).is_some() {
            return call.solution.bind(&pattern.returns, &declared.returns);
        }
        // What the function leaves open in a result that is held to it, the caller's numbers decide.
        if pattern.returns.has_variables() && !call.solution.bound.is_empty() {
            self.bind_by_arguments(call, pattern);
        }
        let (needed, before) = (
            call.solution.substitute(&pattern.returns),
            self.log.position(),
        );
        meet(
            self,
            &place.blocked(Obstacle::Function),
            declared.returns.clone(),
            &needed,
            Meeting::Result,
        );
        let tree = self.body.resolver.tree(call.function.module);
        let (name, solver) = (
            &self.body.module.text[self.body.range(place.expr)],
            &tree[tree[call.function.id].name],
        );
        let name = if name.len() > 60 || name.contains('\n') {
            "this function"
        } else {
            name
        };
        self.log.amend_since(before, |finding| {
            of_result(finding, name, solver, &declared.returns, &needed)
        });
    }

    /// The parameters from `start` on, as a vector. Those with a default need not be part of it.
    fn remaining(&self, function: &Value, declared: &[Value], start: usize) -> Vector {
        let mut all = Vector::default();
        let written = match function {
            Value::Function(id, receiver) => {
                &self.body.resolver.tree(id.module)[id.id].parameters[receiver.iter().len()..]
            }
            _ => &[],
        };
        for (index, value) in declared.iter().enumerate().skip(start) {
            match written.get(index).map(|parameter| parameter.kind) {
                Some(ParameterKind::Variadic) => all.push(value.clone(), OPEN),
                Some(ParameterKind::KeywordOnly | ParameterKind::Keywords) => break,
                _ => all.push(value.clone().or_none(false), 1),
            }
        }
        if written.iter().any(|parameter| parameter.default.is_some()) {
            all.push(Value::Unknown, OPEN);
        }
        all
    }

    /// Converts the `args` that a solver passes on to its function.
    fn pass_extras(&mut self, extras: &Given<'p>, declared: &[Value]) {
        let count = match self.body.tree[extras.place.expr].kind {
            ExprKind::Display(_, items) => self.body.tree[items].len().min(declared.len()),
            _ => declared.len(),
        };
        // One value needs no tuple around it.
        let expected = match declared {
            [only] if !self.is_display(extras.place.expr) => only.clone(),
            _ => Sequence::tuple(declared[..count].to_vec(), true),
        };
        self.pass(extras, &expected, Meeting::Declaration);
    }

    fn hand_lambda(
        &mut self,
        call: &mut Solving<'_, 'p>,
        pattern: &Callable,
        (handed, lambda): (usize, FunctionId),
        extras: Option<usize>,
    ) {
        let tree = self.body.tree;
        let taken = self.forwarded(lambda);
        for (index, wanted) in pattern.parameters.iter().enumerate() {
            let rest = taken.get(index..).unwrap_or_default();
            let taken = if wanted.as_vector().is_some() {
                Some(Vector::of(rest.iter().cloned()).into())
            } else {
                rest.first().cloned()
            };
            call.solution.bind(wanted, &taken.unwrap_or_default());
        }
        self.bind_by_arguments(call, pattern);
        self.bind_rates(&mut call.solution, pattern, lambda);
        let extras = extras.and_then(|extras| {
            let given = self.take_operand(&call.arguments[extras]).value;
            (given.as_sequence()).map_or(Some(vec![given.clone()]), |all| all.items.clone())
        });
        let (at, extras) = (
            call.arguments[handed].place.expr,
            extras.unwrap_or_default(),
        );
        let made_up = self.bind_by_body(call, pattern, (at, &extras));
        let mut parameters = Vec::new();
        for wanted in &pattern.parameters {
            match (wanted, call.solution.substitute(wanted)) {
                (Value::Vector(_), taken) => {
                    let each = taken.to_vector().unwrap_or_else(|| Vector::all(taken));
                    let count = tree[lambda]
                        .parameters
                        .len()
                        .saturating_sub(parameters.len()) as u64;
                    parameters.extend(
                        (0..count).map(|index| each.item(index).cloned().unwrap_or_default()),
                    );
                }
                (_, taken) => parameters.push(taken),
            }
        }
        parameters.extend(extras);
        let expected = Value::callable(parameters, call.solution.substitute(&pattern.returns));
        if let Value::Callable(given) =
            self.take(&call.arguments[handed], &expected, Meeting::Declaration)
        {
            call.solution.bind(&pattern.returns, &given.returns);
        }
        if let Some(parameter) = made_up {
            call.solution.rebind(parameter, &Value::Unknown);
        }
    }

    /// Has each parameter of the handed function that has no unit yet take that of the first argument with one.
    fn bind_by_arguments(&mut self, call: &mut Solving<'_, 'p>, pattern: &Callable) {
        for wanted in &pattern.parameters {
            let mut order: Vec<usize> = (0..call.arguments.len()).collect();
            order.sort_by_key(|&index| call.matched[index]);
            for index in order {
                let (variable, own) = (call.solution.free(wanted), call.pattern(index));
                if variable.is_none()
                    || call.solution.free(own.innermost()) != variable
                    || call.arguments[index].spread.is_some()
                {
                    continue;
                }
                let is_list = own.as_sequence().is_some();
                let Operand { value, place } = self.take_operand(&call.arguments[index]);
                // The ends of a span are in one unit, where the elements of a state need not be.
                let one = if is_list {
                    value.innermost().clone()
                } else {
                    value.clone()
                };
                let one = as_number(self, one, place.expr).map(&mut |part| match part {
                    Value::Quantity(given) if given.evidence > Evidence::Library => Quantity {
                        origin: None,
                        ..given.clone()
                    }
                    .into(),
                    _ => Value::Unknown,
                });
                call.solution.bind(wanted, &one);
                call.arguments[index].value = Some(if call.solution.free(wanted).is_none() {
                    Value::Unknown
                } else {
                    value
                });
            }
        }
    }
}
