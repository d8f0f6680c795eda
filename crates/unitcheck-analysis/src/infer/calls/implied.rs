//! Calls in the walk for implied units.

use ruff_text_size::{TextRange, TextSize};

use super::Call;
use super::arguments::{Given, Matched};
use super::ratios::{is_blind_to, share_a_unit};
use crate::declare::implied::{Reading, WORDS, names};
use crate::ids::In;
use crate::infer::state::Body;
use crate::infer::walk::Walker;
use crate::infer::walk::implied::{is_open, unless_on_one_path, with_clue};
use crate::judge::Meeting;
use crate::resolve::{Clues, Signature};
use crate::syntax::*;
use crate::value::numbers::{error, tolerances};
use crate::value::{Clue, Sequence, Source, Value};

impl<'p> Walker<'_, 'p> {
    /// Has the arguments of a project's function meet what its parameters imply. True if any has.
    pub fn meet_parameters(
        &mut self,
        function: In<FunctionId>,
        signature: &Signature,
        arguments: &mut [Given<'p>],
        matched: &Matched,
    ) -> bool {
        let (resolver, mut has_met) = (self.body.resolver, false);
        let (clues, declared) = (
            resolver.function_clues(function),
            resolver.signature(function),
        );
        let given = Vec::from_iter(arguments.iter().map(|argument| argument.place.expr));
        let module = self.body.module;
        let is_left_to_number = |index: usize| {
            let position = matched.iter().position(|&one| one == Some(index));
            let default = resolver.tree(function.module)[function.id].parameters[index].default;
            let value = match position {
                Some(position) => Some(module.at(given[position])),
                None => default.map(|id| In {
                    module: function.module,
                    id,
                }),
            };
            value
                .and_then(|it| resolver.number(it))
                .is_some_and(|number| number != 0.0)
        };
        let mut values = Vec::new();
        for (position, (argument, index)) in arguments.iter().zip(matched).enumerate() {
            let Some(index) = *index else { continue };
            let is_catch_all = resolver.tree(function.module)[function.id].parameters[index].kind
                == ParameterKind::Keywords;
            if is_catch_all || declared.parameters[index].holds_unit() || self.is_lambda(argument) {
                continue;
            }
            // A docstring has told what the same name means.
            let is_overruled = |clue: &Clue| {
                let named = clues.parameters[index].named.as_ref();
                named.is_some_and(|named| named.subject == clue.subject)
                    && names::ends_in_homonym(&clue.subject)
            };
            let value = match self.take_operand(argument).value {
                Value::Quantity(given) if given.clue.as_deref().is_some_and(is_overruled) => {
                    Value::Unknown
                }
                value => value,
            };
            values.push((position, index, value));
        }
        let is_blind = |unit| {
            let implies_it = |index: usize| {
                clues.parameters[index]
                    .clue()
                    .is_some_and(|it| it.unit == unit)
            };
            let alike = values.iter().filter(|(_, index, _)| implies_it(*index));
            is_blind_to(resolver, function, signature, unit, is_left_to_number)
                && share_a_unit(alike.map(|(.., value)| value))
        };
        for (position, index, value) in &values {
            let (argument, index, value) = (&mut arguments[*position], *index, value.clone());
            argument.value = Some(
                match clues.parameters[index]
                    .clue()
                    .filter(|_| argument.spread.is_none())
                {
                    Some(clue) if is_blind(clue.unit) => value,
                    Some(clue) => {
                        has_met = true;
                        self.meet_clue(&argument.place, value, clue, Meeting::Declaration)
                    }
                    None if clues.parameters[index].is_empty() => value,
                    None => Value::Opaque,
                },
            );
            argument.keyword = None;
        }
        has_met
    }

    pub fn meet_field(&mut self, class: In<ClassId>, name: &str, argument: &Given<'p>) {
        let (resolver, value) = (self.body.resolver, self.take_operand(argument).value);
        let named = || resolver.named(self.body.module, name, self.body.range(argument.place.expr));
        if let Some(clue) = resolver
            .attribute_clue(class, name)
            .map_or_else(named, |clues| clues.clue().cloned())
            .filter(|_| argument.spread.is_none())
        {
            self.meet_clue(&argument.place, value, &clue, Meeting::Declaration);
        }
    }

    /// Has `value` meet what the keyword of its argument implies.
    pub fn meet_keyword(&mut self, argument: &Given, value: &Value) {
        let (module, at) = (self.body.module, self.body.range(argument.place.expr));
        let Some(keyword) = argument.keyword.filter(|_| value.holds_unit()) else {
            return;
        };
        let before = module.text[..at.start().to_usize()].trim_end_matches([' ', '=', '(']);
        let range = before.strip_suffix(keyword).map_or(at, |rest| {
            TextRange::at(TextSize::of(rest), TextSize::of(keyword))
        });
        if let Some(clue) = self.body.resolver.named(module, keyword, range) {
            self.meet_clue(&argument.place, value.clone(), &clue, Meeting::Declaration);
        }
    }

    /// What a call of a known function gives.
    pub fn implied_result(&mut self, call: &Call<'_, 'p>, result: Value) -> Value {
        if call.function.module.is_library() {
            self.note_uses(call);
            return self.by_contract(call, result);
        }
        if self
            .body
            .resolver
            .signature(call.function)
            .returns
            .holds_unit()
        {
            return result;
        }
        let result = match self.is_told_a_unit(call, &result) {
            true => Value::Opaque,
            false => unless_on_one_path(result),
        };
        match &self.body.resolver.function_clues(call.function).results[..] {
            [clues] if clues.contradiction().is_some() => Value::Opaque,
            [clues] if clues.stated.is_none() && is_passed_through(call, &result) => result,
            [clues] => clues.clue().map_or(result.clone(), |clue| {
                with_clue(unless_constant(result), clue)
            }),
            several
                if is_open(result.innermost())
                    || result.as_sequence().is_some_and(|tuple| {
                        tuple
                            .items
                            .as_ref()
                            .is_some_and(|items| items.len() == several.len())
                    }) =>
            {
                let item = |(index, clues): (usize, &Clues)| {
                    let known = result
                        .as_sequence()
                        .map_or(Value::Unknown, |tuple| tuple.item(Some(index as f64)));
                    clues.clue().map_or(known.clone(), |clue| {
                        with_clue(unless_constant(known), clue)
                    })
                };
                Sequence::tuple(several.iter().enumerate().map(item).collect(), false)
            }
            _ => result,
        }
    }

    /// A call such as `convert(pressure, "kPa")` or `scale(angle, 180 / pi)` does not hand back the unit that it was given.
    fn is_told_a_unit(&self, call: &Call, result: &Value) -> bool {
        let Some(given) = result.innermost().as_quantity() else {
            return false;
        };
        let switches = &self.body.resolver.function_clues(call.function).switches;
        let tells = |argument: &Given| match self.body.tree.text(argument.place.expr) {
            Some(text) => unitcheck_units::parse(text, &|_| None)
                .is_ok_and(|told| told.unit.dimension() == given.unit.dimension()),
            None => (argument.value.as_ref().and_then(Value::constant)).is_some_and(|number| {
                let mut peers = given.unit.peers().iter();
                peers.any(|&(_, factor)| error(number, factor) <= tolerances::ROUNDED)
            }),
        };
        switches.iter().any(|switch| switch.chooses(given.unit))
            || given.is_implied() && call.arguments.iter().any(tells)
    }

    fn by_contract(&self, call: &Call, result: Value) -> Value {
        let tree = self.body.resolver.tree(call.function.module);
        let owner = tree
            .class_of(call.function.id)
            .map(|class| tree[tree[class].name].as_str())
            .or(call.function.module.library_name());
        let is_own = !call.signature.returns.has_variables() && call.signature.returns.holds_unit();
        result.map_quantities(|given| {
            if !is_own
                || given.is_implied()
                    && given
                        .clue
                        .as_ref()
                        .is_some_and(|clue| clue.unit != given.unit)
            {
                return given.clone();
            }
            let subject = format!(
                "{}.{}",
                owner.unwrap_or_default(),
                tree[tree[call.function.id].name]
            )
            .into();
            given.clone().with_clue(Clue {
                source: Source::Contract,
                subject,
                unit: given.unit,
                also: None,
                at: self.body.module.at(self.body.range(call.expr)),
            })
        })
    }

    /// A name of no known unit that goes to a contract is in that unit from here on.
    fn note_uses(&mut self, call: &Call<'_, 'p>) {
        for (index, argument) in call.arguments.iter().enumerate() {
            let expr = argument.place.expr;
            if let Some(wanted) = call
                .expected(index)
                .as_quantity()
                .filter(|wanted| !wanted.unit.has_variables() && !wanted.unit.is_one())
                && let Some(slot) = self
                    .slot_of_name(expr)
                    .filter(|_| argument.spread.is_none())
                && self
                    .cursor
                    .env
                    .get(slot)
                    .is_some_and(|state| state.held.value == Value::Unknown)
            {
                let subject = self.body.tree.last_name(expr).unwrap_or_default().into();
                let clue = Clue {
                    source: Source::Use,
                    subject,
                    unit: wanted.unit,
                    also: None,
                    at: self.body.module.at(self.body.range(call.expr)),
                };
                self.cursor.env.update(slot, clue.quantity().into());
            }
        }
    }

    /// What a call gives by the name of its callee, where nothing else is known of that.
    pub fn implied_call(
        &mut self,
        expr: ExprId,
        callee: ExprId,
        arguments: Span<Argument>,
    ) -> Value {
        let Body {
            resolver,
            module,
            tree,
            ..
        } = self.body;
        let Some(name) = tree.last_name(callee).filter(|_| {
            matches!(
                tree[callee].kind,
                ExprKind::Name(..) | ExprKind::Attribute(..)
            )
        }) else {
            return self.call(expr, callee, arguments);
        };
        let only = tree
            .positional(arguments, 0)
            .filter(|_| tree[arguments].len() == 1);
        if let Some((argument, clue)) =
            only.and_then(|argument| Some((argument, resolver.typed(module, Some(callee), name)?)))
        {
            let value = self.infer(argument);
            return self.meet_clue(&argument.into(), value, &clue, Meeting::Declaration);
        }
        let by_name = |reading: Reading| Clue {
            source: Source::Name,
            subject: name.into(),
            unit: reading.unit,
            also: reading.also,
            at: module.at(tree[callee].range),
        };
        let (converts, in_name) = (
            names::from_and_to(name),
            names::of_function(name, !tree[arguments].is_empty()),
        );
        let takes = converts
            .map(|(from, _)| from)
            .or(in_name.filter(|&(_, takes)| takes).map(|(unit, _)| unit));
        let gives = converts
            .map(|(_, to)| to)
            .or(in_name.filter(|&(_, takes)| !takes).map(|(unit, _)| unit));
        let is_unknown = (takes.is_some() || gives.is_some()) && self.is_unknown(callee);
        if let Some((argument, unit)) = only.zip(takes).filter(|_| is_unknown) {
            let value = self.infer(argument);
            self.meet_clue(
                &argument.into(),
                value,
                &by_name(unit),
                Meeting::Declaration,
            );
            return gives.map_or(Value::Unknown, |unit| by_name(unit).quantity().into());
        }

        let result = self.call(expr, callee, arguments);
        let is_second = || {
            let second = tree.positional(arguments, 1);
            WORDS.lists("second_getters", name) && second.is_some_and(|it| tree.text(it).is_some())
        };
        let key = || {
            let is_getter = WORDS.lists("getters", name);
            is_getter.then(|| tree.positional(arguments, usize::from(is_second())))?
        };
        // All that the environment holds is text, numbers too.
        let has_text_default = || {
            let default = tree.positional(arguments, 1 + usize::from(is_second()));
            let is_environment = |part| matches!(tree.last_name(part), Some("getenv" | "environ"));
            default
                .and_then(|default| tree.text(default))
                .is_some_and(|text| {
                    text.parse::<f64>().is_err() || !tree.contains(callee, is_environment)
                })
        };
        match () {
            () if key().is_some() && has_text_default() => result,
            () if result != Value::Unknown && key().is_none() => result,
            () if WORDS.lists("text_methods", name)
                || name.to_ascii_lowercase().ends_with("delta") =>
            {
                Value::NotNumber(None)
            }
            () => match key()
                .and_then(|key| resolver.keyed(module, key))
                .or(gives.filter(|_| is_unknown).map(by_name))
            {
                Some(clue) => with_clue(unless_constant(result), &clue),
                None => result,
            },
        }
    }

    /// Whether nothing is known of `callee`, which is looked at without a word.
    fn is_unknown(&mut self, callee: ExprId) -> bool {
        let had_met = std::mem::replace(&mut self.cursor.has_met_clues, true);
        let is_unknown = match self.body.tree[callee].kind {
            // Evaluating a chain of calls once more for each link would take too long.
            ExprKind::Attribute(owner, _)
                if self.body.tree.contains(owner, |part| {
                    matches!(self.body.tree[part].kind, ExprKind::Call(..))
                }) =>
            {
                false
            }
            _ => !matches!(
                self.infer(callee),
                Value::Function(..)
                    | Value::Class(_)
                    | Value::Callable(_)
                    | Value::SelfConverting(_)
                    | Value::Registry(..)
            ),
        };
        self.cursor.has_met_clues = had_met;
        is_unknown
    }

    fn is_lambda(&self, argument: &Given) -> bool {
        matches!(
            self.body.tree[argument.place.expr].kind,
            ExprKind::Lambda(_)
        )
    }
}

/// A result whose numbers are its function's own business.
fn unless_constant(result: Value) -> Value {
    match result {
        Value::Bare(_) | Value::Join(_) => Value::Unknown,
        Value::Quantity(known) if known.is_implied() => Value::Unknown,
        other => other,
    }
}

/// Whether the result is an argument as it came, as that of `checked_seconds(step_ms)` may be.
fn is_passed_through(call: &Call, result: &Value) -> bool {
    let is_same = |argument: &Given| argument.value.as_ref() == Some(result);
    result.as_quantity().is_some() && call.arguments.iter().any(is_same)
}
