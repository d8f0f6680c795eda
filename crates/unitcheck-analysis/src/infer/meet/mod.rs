//! Where a value meets a declared type: converts it, or says why not.

pub mod joins;
pub mod sizes;
pub mod unify;

use ruff_text_size::TextRange;

use crate::infer::{Action, Owner, Place, Walker};
use crate::judge::{self, Fault, Meeting, Obstacle, Verdict, ratios};
use crate::messages::{self, Clash};
use crate::syntax::{Collection, with_stack};
use crate::value::numbers::whole;
use crate::value::{Callable, Certainty, Mapping, MappingKind, Quantity, Role, Sequence, Value};

#[derive(Clone)]
pub struct Operand {
    pub value: Value,
    pub place: Place,
}

/// A value that meets a unit, as a finding would tell of it.
pub struct Encounter<'a> {
    pub found: &'a Quantity,
    pub place: &'a Place,
    pub expected: &'a Quantity,
    /// The other operand, and the whole operation.
    pub operation: Option<(TextRange, TextRange)>,
    pub meeting: Meeting,
}

impl Walker<'_, '_> {
    /// Converts `value` to `expected`, and gives what the declared place then holds.
    pub fn meet(
        &mut self,
        place: &Place,
        value: Value,
        expected: &Value,
        meeting: Meeting,
    ) -> Value {
        match (expected, &value) {
            (Value::Quantity(target), Value::Quantity(value)) => {
                self.meet_quantity(place, value, target, meeting)
            }
            _ => self.meet_other(place, value, expected, meeting),
        }
    }

    fn meet_other(
        &mut self,
        place: &Place,
        value: Value,
        expected: &Value,
        meeting: Meeting,
    ) -> Value {
        use Value as V;
        with_stack(|| match (expected, value) {
            (V::Unusable(declaration), value) => {
                if value.holds_unit() {
                    self.report_unusable(place.expr, *declaration);
                }
                expected.clone()
            }
            (V::Opaque | V::SelfConverting, _) => expected.clone(),
            (V::Quantity(_), V::SelfConverting) => V::SelfConverting,
            (V::Quantity(_), V::Join(join)) => {
                let value = self.settle(&join, self.range(place.expr));
                self.meet(place, value, expected, meeting)
            }
            (V::Quantity(target), V::Opaque) => target.clone().at_most(Certainty::Lenient).into(),
            (V::Quantity(target), V::Decimal) => Quantity {
                decimal: true,
                ..target.clone()
            }
            .into(),
            (V::Quantity(target), bare @ V::Bare(_)) => match self.as_amount(&bare, target) {
                Some(amount) => self.meet_quantity(place, &amount, target, meeting),
                None => expected.clone().or_none(false),
            },
            (V::Quantity(_), V::None) => expected.clone().or_none(true),
            (V::Quantity(_), V::Sequence(sequence)) if sequence.kind != Collection::Awaitable => {
                let element = self.meet(
                    &inside(place, sequence.kind),
                    sequence.element.clone(),
                    expected,
                    meeting,
                );
                Sequence::with(sequence.kind, element, None, true)
            }
            (V::Quantity(_), V::Mapping(dict)) if dict.kind == MappingKind::Dict => {
                let each = self.meet(
                    &inside(place, Collection::Dict),
                    dict.value.clone(),
                    expected,
                    meeting,
                );
                Mapping::dict(dict.key.clone(), each, Vec::new(), true)
            }
            (V::Sequence(declared), V::Sequence(given)) => {
                self.meet_sequence(place, &given, declared, meeting)
            }
            (V::Sequence(declared), array @ (V::Quantity(_) | V::Join(_)))
                if declared.element.as_quantity().is_some() =>
            {
                self.meet(place, array, &declared.element, meeting)
            }
            (V::Sequence(declared), record @ V::Instance(_)) => match self
                .items(&record)
                .map(|all| Sequence::tuple(all, true))
            {
                Some(V::Sequence(given)) => self.meet_sequence(place, &given, declared, meeting),
                _ => expected.clone(),
            },
            (V::Mapping(declared), V::Mapping(given)) => {
                self.meet_mapping(place, &given, declared, meeting)
            }
            (V::Callable(declared), V::Function(function, receiver)) => {
                let signature = self.resolver.signature(function);
                if !signature.generic {
                    let parameters = signature
                        .parameters
                        .iter()
                        .skip(receiver.iter().len())
                        .cloned()
                        .collect();
                    self.meet_callable(
                        place,
                        &Callable {
                            parameters,
                            returns: signature.returns.clone(),
                        },
                        declared,
                    );
                }
                expected.clone()
            }
            (V::Callable(declared), V::Callable(given)) => {
                self.meet_callable(place, &given, declared);
                expected.clone()
            }
            (V::Instance(declared), V::Instance(given))
                if self.resolver.inherits(given, *declared) =>
            {
                V::Instance(given)
            }
            (_, V::Unknown) => expected.clone(),
            (_, value)
                if !expected.is_informative() || matches!(expected, V::NotNumber(_) | V::None) =>
            {
                value
            }
            _ => expected.clone(),
        })
    }

    fn meet_sequence(
        &mut self,
        place: &Place,
        given: &Sequence,
        declared: &Sequence,
        meeting: Meeting,
    ) -> Value {
        let place = inside(place, given.kind);
        let items = match (&declared.items, &given.items) {
            (Some(wanted), Some(items)) if wanted.len() == items.len() => Some(
                items
                    .iter()
                    .zip(wanted)
                    .map(|(item, one)| self.meet(&place, item.clone(), one, meeting))
                    .collect(),
            ),
            (Some(wanted), _) => Some(
                wanted
                    .iter()
                    .map(|one| self.meet(&place, given.element.clone(), one, meeting))
                    .collect(),
            ),
            (None, Some(items)) if given.element == Value::Opaque => {
                items.iter().for_each(|item| {
                    drop(self.meet(&place, item.clone(), &declared.element, meeting))
                });
                return Sequence::with(given.kind, declared.element.clone(), None, true);
            }
            (None, _) => None,
        };
        match items {
            Some(items) => Sequence::tuple(items, true),
            None => {
                let element = self.meet(&place, given.element.clone(), &declared.element, meeting);
                Sequence::with(
                    given.kind,
                    element,
                    None,
                    declared.element.is_informative() || given.declared,
                )
            }
        }
    }

    fn meet_mapping(
        &mut self,
        place: &Place,
        given: &Mapping,
        declared: &Mapping,
        meeting: Meeting,
    ) -> Value {
        let place = match declared.kind {
            MappingKind::Dict => inside(place, Collection::Dict),
            MappingKind::Frame(_) => place.blocked(Obstacle::Column),
        };
        let mut held = declared.clone();
        for (name, value) in &given.entries {
            let met = self.meet(&place, value.clone(), &declared.get(Some(name)), meeting);
            if !declared.value.is_informative() && declared.entry(name).is_none() {
                held.set(name, met);
            }
        }
        if given.entries.is_empty() {
            held.value = self.meet(&place, given.value.clone(), &declared.value, meeting);
        }
        held.key = self.meet(&place, given.key.clone(), &declared.key, meeting);
        held.finish()
    }

    fn meet_callable(&mut self, place: &Place, given: &Callable, declared: &Callable) {
        let place = place.blocked(Obstacle::Function);
        for (passed, taken) in declared.parameters.iter().zip(&given.parameters) {
            self.meet(&place, passed.clone(), taken, Meeting::Declaration);
        }
        self.meet(
            &place,
            given.returns.clone(),
            &declared.returns,
            Meeting::Result,
        );
    }

    pub fn meet_quantity(
        &mut self,
        place: &Place,
        value: &Quantity,
        target: &Quantity,
        meeting: Meeting,
    ) -> Value {
        match plainly_met(value, target) {
            Some(held) => held.into(),
            None => self.meet_unlike(place, value, target, meeting),
        }
    }

    #[inline(never)]
    fn meet_unlike(
        &mut self,
        place: &Place,
        value: &Quantity,
        target: &Quantity,
        meeting: Meeting,
    ) -> Value {
        let held = held_in(value, target);
        self.returns_difference |= meeting == Meeting::Result
            && value.role == Role::Difference
            && target.unit.is_variable();
        if value.role.is_unfinished() {
            return held.at_most(Certainty::Lenient).into();
        }
        let Some((value, target)) = self.unify(value, target, meeting) else {
            return held.into();
        };
        if self.only_states_dimension(&target, meeting) {
            return self.meet_dimension(place, &value, &target, meeting);
        }
        let verdict = judge::judge(&value, &target);
        let encounter = Encounter {
            found: &value,
            place,
            expected: &target,
            operation: None,
            meeting,
        };
        if self.carry_out(verdict, &encounter) {
            held
        } else {
            held.at_most(Certainty::Lenient)
        }
        .into()
    }

    /// Makes the conversion or the finding. False if the value is not in the expected unit after it.
    pub fn carry_out(&mut self, verdict: Verdict, encounter: &Encounter) -> bool {
        let Encounter {
            found,
            place,
            expected,
            meeting,
            ..
        } = *encounter;
        let is_tentative = found.certainty.max(expected.certainty) == Certainty::Tentative;
        match verdict {
            Verdict::Agree => {
                if self.is_trial && ratios::is_declared_as_written(found, expected) {
                    self.keep_as_written(found);
                }
                true
            }
            Verdict::Undecided => false,
            Verdict::ByHand(used, factor) => {
                self.keep_as_written(found);
                self.keep_as_written(expected);
                if self.converted && whole(factor).is_some_and(|whole| whole <= 1000.0) {
                    self.report(|w| {
                        messages::manual_conversion::finding(&w.clash(encounter), &used)
                    });
                }
                true
            }
            // What holds only on an assumption is not held against plain code.
            Verdict::Convert(..) | Verdict::Fault(_) if is_tentative && !self.converted => false,
            Verdict::Convert(conversion, assumption) => {
                if let Some(obstacle) = place
                    .obstacle
                    .or(found.decimal.then_some(Obstacle::Decimal))
                {
                    self.report(|w| {
                        messages::unconvertible_value::finding(
                            &w.clash(encounter),
                            obstacle,
                            conversion,
                        )
                    });
                    return false;
                }
                let action = Action::Convert {
                    conversion,
                    optional: found.optional,
                };
                if self.converted {
                    self.change(place.clone(), action, Owner::Decorator);
                    if let Some(assumption) = assumption {
                        self.report(|w| {
                            messages::assumed_unit::finding(
                                &w.clash(encounter),
                                assumption,
                                conversion,
                            )
                        });
                    }
                } else {
                    // A fix would leave no word of what it assumed.
                    if assumption.is_none() {
                        self.change(place.clone(), action, Owner::Fix(self.range(place.expr)));
                    }
                    self.report(|w| {
                        messages::missing_conversion::finding(
                            &w.clash(encounter),
                            conversion,
                            assumption,
                        )
                    });
                }
                true
            }
            Verdict::Fault(Fault::Ambiguous(judge::Doubt::Hertz | judge::Doubt::PureAndAngle))
                if matches!(meeting, Meeting::Argument { inferred: true, .. }) =>
            {
                false
            }
            Verdict::Fault(fault) => {
                self.report(|w| messages::fault(&w.clash(encounter), &fault));
                false
            }
        }
    }

    pub fn clash<'a>(&'a self, encounter: &Encounter<'a>) -> Clash<'a> {
        let found_at = self.range(encounter.place.expr);
        Clash {
            modules: self.resolver.modules,
            module: self.module,
            found: encounter.found,
            found_at,
            expected: encounter.expected,
            expected_at: encounter.operation.map(|(other, _)| other),
            range: encounter.operation.map_or(found_at, |(_, whole)| whole),
            meeting: encounter.meeting,
        }
    }
}

/// What a place declared as `target` holds once `value` is in it.
#[inline]
fn held_in(value: &Quantity, target: &Quantity) -> Quantity {
    Quantity {
        optional: value.optional,
        decimal: value.decimal || target.decimal,
        ..target.clone()
    }
}

/// The outcome of the commonest meeting, at which there is nothing to judge or to solve.
#[inline]
pub fn plainly_met(value: &Quantity, target: &Quantity) -> Option<Quantity> {
    (judge::is_plainly_in(value, target)
        && !target.unit.has_variables()
        && !value.role.is_unfinished())
    .then(|| held_in(value, target))
}

/// The place of an item of a container that exists already.
pub fn inside(place: &Place, kind: Collection) -> Place {
    match kind {
        Collection::Iterator => place.blocked(Obstacle::Iterator),
        Collection::List => place.blocked(Obstacle::List),
        Collection::Tuple => place.blocked(Obstacle::Tuple),
        Collection::Set => place.blocked(Obstacle::Set),
        Collection::Dict => place.blocked(Obstacle::Dict),
        Collection::Awaitable => place.blocked(Obstacle::NotAwaited),
    }
}
