//! Where a value meets a declared type: converts it, or says why not.

pub mod dimensions;
pub mod implied;
pub mod joins;
pub mod magnitudes;
pub mod refusals;
pub mod sizes;
pub mod unusable;
pub mod variables;
pub mod vectors;
pub mod verdicts;

use crate::infer::meet::dimensions::{meet_dimension, only_states_dimension};
use crate::infer::meet::joins::settle;
use crate::infer::meet::sizes::as_amount;
use crate::infer::meet::unusable::report_unusable;
use crate::infer::meet::variables::unify;
use crate::infer::meet::verdicts::{Encounter, carry_out};
use crate::infer::state::{Operand, Place, State, inside};
use crate::judge::{self, Meeting, Obstacle, Verdict};
use crate::messages::unconverted_magnitude::Reliance;
use crate::resolve::Style;
use crate::syntax::{Collection, with_stack};
use crate::value::{
    Callable, Certainty, Footing, Loss, Mapping, MappingKind, Quantity, Role, Sequence, Value,
    Vector,
};

/// Converts `value` to `expected`, and gives what the declared place then holds.
pub fn meet(
    state: &mut State,
    place: &Place,
    value: Value,
    expected: &Value,
    meeting: Meeting,
) -> Value {
    match (expected, &value) {
        (Value::Quantity(target), Value::Quantity(value)) => {
            meet_quantity(state, place, value, target, meeting)
        }
        _ => meet_other(state, place, value, expected, meeting),
    }
}

fn meet_other(
    state: &mut State,
    place: &Place,
    value: Value,
    expected: &Value,
    meeting: Meeting,
) -> Value {
    use Value as V;
    with_stack(|| match (expected, value) {
        (V::Unusable(declaration), value) => {
            if value.holds_unit() {
                report_unusable(state, place.expr, *declaration);
            }
            expected.clone()
        }
        // No annotation converts a quantity, or checks it.
        (V::Quantity(_) | V::SelfConverting(_) | V::Carried(_), quantity)
            if quantity.is_carried() =>
        {
            quantity
        }
        (V::Opaque | V::SelfConverting(_) | V::Carried(_), value) => {
            state.lose_all(place.expr, &value, Loss::Stored);
            expected.without_quantities()
        }
        (V::Quantity(target), V::OpenMagnitude(magnitude)) => {
            if magnitudes::is_fixed(target) && (target.origin.is_some() || !target.is_stated()) {
                let range = state.body.range(place.expr);
                magnitudes::warn(state, &magnitude, Reliance::Unit(target.unit), range);
            }
            as_declared(target).into()
        }
        (V::Vector(_), V::None) => expected.clone(),
        (V::Vector(declared), value) => vectors::meet_vector(
            state,
            &Operand {
                value,
                place: place.clone(),
            },
            declared,
            meeting,
        ),
        (V::Quantity(_), V::Vector(vector)) => {
            state.account_for(place.expr);
            let held = vectors::meet_unit(state, place, &vector, expected, meeting);
            held.as_vector()
                .and_then(Vector::uniform)
                .unwrap_or_else(|| expected.clone())
        }
        (V::Sequence(declared), vector @ V::Vector(_)) => {
            let wanted = expected
                .to_vector()
                .map_or_else(|| declared.element.clone(), Value::from);
            meet(state, place, vector, &wanted, meeting);
            expected.clone()
        }
        (V::Quantity(_), V::Join(join)) => {
            let value = settle(state, &join, place.expr);
            meet(state, place, value, expected, meeting)
        }
        (V::Quantity(target), V::Opaque) => {
            state.lose_track(place.expr);
            as_declared(target).at_most(Certainty::Lenient).into()
        }
        (V::Quantity(target), V::Decimal) => Quantity {
            decimal: true,
            ..target.clone()
        }
        .into(),
        (V::Quantity(target), bare @ V::Bare(_)) => match as_amount(state, &bare, target) {
            Some(amount) => meet_quantity(state, place, &amount, target, meeting),
            None if matches!(&bare, V::Bare(bare) if bare.fits_others_like(target.unit)) => {
                V::from(as_declared(target)).or_none(false)
            }
            None => expected.clone().or_none(false),
        },
        (V::Quantity(target), V::None) => V::from(as_declared(target)).or_none(true),
        (V::Quantity(_), V::Sequence(sequence)) if sequence.kind != Collection::Awaitable => {
            state.account_for(place.expr);
            let element = meet(
                state,
                &inside(place, sequence.kind),
                sequence.element.clone(),
                expected,
                meeting,
            );
            Sequence::with(sequence.kind, element, None, true)
        }
        (V::Quantity(_), V::Mapping(dict)) if dict.kind == MappingKind::Dict => {
            let each = meet(
                state,
                &inside(place, Collection::Dict),
                dict.value.clone(),
                expected,
                meeting,
            );
            Mapping::dict(dict.key.clone(), each, Vec::new(), true)
        }
        (V::Sequence(_), quantity) if quantity.is_carried() => quantity,
        (V::Sequence(declared), V::Sequence(given)) => {
            meet_sequence(state, place, &given, declared, meeting)
        }
        (V::Sequence(declared), array @ (V::Quantity(_) | V::Join(_)))
            if declared.element.as_quantity().is_some() =>
        {
            meet(state, place, array, &declared.element, meeting)
        }
        (V::Sequence(declared), record @ V::Instance(_)) => {
            match items_of(state, &record).map(|all| Sequence::tuple(all, true)) {
                Some(V::Sequence(given)) => meet_sequence(state, place, &given, declared, meeting),
                _ => expected.clone(),
            }
        }
        (V::Mapping(declared), V::Mapping(given)) => {
            meet_mapping(state, place, &given, declared, meeting)
        }
        (V::Callable(declared), V::Function(function, receiver)) => {
            let signature = state.body.resolver.signature(function);
            if !signature.generic && signature.wrapper.is_none() {
                let parameters = signature
                    .parameters
                    .iter()
                    .skip(receiver.iter().len())
                    .cloned()
                    .collect();
                meet_callable(
                    state,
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
            meet_callable(state, place, &given, declared);
            expected.clone()
        }
        (V::Instance(declared), V::Instance(given))
            if state.body.resolver.inherits(given, *declared) =>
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
    state: &mut State,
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
                .map(|(item, one)| meet(state, &place, item.clone(), one, meeting))
                .collect(),
        ),
        (Some(wanted), _) => Some(
            wanted
                .iter()
                .map(|one| meet(state, &place, given.element.clone(), one, meeting))
                .collect(),
        ),
        (None, Some(items)) if given.element == Value::Opaque => {
            items.iter().for_each(|item| {
                drop(meet(
                    state,
                    &place,
                    item.clone(),
                    &declared.element,
                    meeting,
                ))
            });
            return Sequence::with(given.kind, declared.element.clone(), None, true);
        }
        (None, _) => None,
    };
    match items {
        Some(items) => Sequence::tuple(items, true),
        None => {
            let element = meet(
                state,
                &place,
                given.element.clone(),
                &declared.element,
                meeting,
            );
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
    state: &mut State,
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
        let met = meet(
            state,
            &place,
            value.clone(),
            &declared.get(Some(name)),
            meeting,
        );
        if !declared.value.is_informative() && declared.entry(name).is_none() {
            held.set(name, met);
        }
    }
    if given.entries.is_empty() {
        held.value = meet(state, &place, given.value.clone(), &declared.value, meeting);
    }
    held.key = meet(state, &place, given.key.clone(), &declared.key, meeting);
    held.finish()
}

fn meet_callable(state: &mut State, place: &Place, given: &Callable, declared: &Callable) {
    let place = place.blocked(Obstacle::Function);
    for (passed, taken) in declared.parameters.iter().zip(&given.parameters) {
        meet(state, &place, passed.clone(), taken, Meeting::Declaration);
    }
    meet(
        state,
        &place,
        given.returns.clone(),
        &declared.returns,
        Meeting::Result,
    );
}

pub fn meet_quantity(
    state: &mut State,
    place: &Place,
    value: &Quantity,
    target: &Quantity,
    meeting: Meeting,
) -> Value {
    state.account_for(place.expr);
    match plainly_met(value, target) {
        Some(held) => {
            if value.is_empirical() {
                state.lose(place.expr, value, Loss::Empirical);
            }
            state.rely_on(place.expr, value);
            held.into()
        }
        None => meet_unlike(state, place, value, target, meeting),
    }
}

#[inline(never)]
fn meet_unlike(
    state: &mut State,
    place: &Place,
    value: &Quantity,
    target: &Quantity,
    meeting: Meeting,
) -> Value {
    let mut held = held_in(value, target);
    state.summary.returns_difference |=
        meeting == Meeting::Result && value.role == Role::Difference && target.unit.is_variable();
    if value.role.is_unfinished() {
        return held.at_most(Certainty::Lenient).into();
    }
    let Some((value, target)) = unify(state, value, target, meeting) else {
        state.lose(place.expr, value, Loss::Unchecked);
        return held.into();
    };
    // An undeclared place may have been given its unit by a number: `self.last = now() * 1000`.
    if target.numbers.has_factors() && matches!(judge::judge(&target, &value), Verdict::ByHand(..))
    {
        return value.into();
    }
    if only_states_dimension(state, &target, meeting) {
        return meet_dimension(state, place, &value, &target, meeting);
    }
    let verdict = judge::judge(&value, &target);
    // The numbers that are the conversion leave no doubt behind.
    if let Verdict::ByHand(used, _) = &verdict {
        held = held_in(
            &Quantity {
                numbers: value.numbers.without(used),
                ..value.clone()
            },
            &Quantity {
                doubt: target.doubt.clone(),
                ..held
            },
        );
    }
    let encounter = Encounter {
        found: &value,
        place,
        expected: &target,
        operation: None,
        meeting,
    };
    match carry_out(state, &verdict, &encounter) {
        decision if decision.is_met() => held.into(),
        _ if state.body.implied && target.origin.is_none() => Value::Opaque,
        _ => held.at_most(Certainty::Lenient).into(),
    }
}

/// `target` for a value that is the same whatever unit the place is declared in.
fn as_declared(target: &Quantity) -> Quantity {
    Quantity {
        footing: target.footing.min(Footing::Loose),
        ..target.clone()
    }
}

/// What a place in the unit of `target` holds once `value` is in it.
#[inline]
fn held_in(value: &Quantity, target: &Quantity) -> Quantity {
    let is_as_it_was = value.footing < Footing::Loose
        && target.footing != Footing::Blended
        && value.unit.same_as(target.unit);
    let held = Quantity {
        optional: value.optional,
        decimal: value.decimal || target.decimal,
        // `load = min(load, 1)` says nothing new of the 1.
        bare_term: (value.small_term())
            .filter(|_| target.footing == Footing::Blended && value.unit.same_as(target.unit))
            .or(target.bare_term),
        footing: if is_as_it_was {
            value.footing
        } else {
            target.footing.min(Footing::Loose)
        },
        ..target.clone()
    };
    // Only a declaration ends a doubt.
    if target.origin.is_some() || target.is_implied() {
        held
    } else {
        held.with_doubt(value.lasting_doubt())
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

/// Each item of a value whose length is known.
pub fn items_of(state: &State, value: &Value) -> Option<Vec<Value>> {
    match value {
        Value::Sequence(sequence) => sequence.items.clone(),
        Value::Vector(vector) => vector.items(),
        Value::Instance(class) if state.body.resolver.style(*class) == Style::NamedTuple => Some(
            state
                .body
                .resolver
                .fields(*class)
                .iter()
                .map(|field| field.declared.clone())
                .collect(),
        ),
        _ => None,
    }
}
