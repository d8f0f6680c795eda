//! Angles, which are kept apart from pure numbers except where physics drops them.

use std::f64::consts::TAU;

use unitcheck_units::{Base, Conversion, Exponent, Unit, known};

use super::{Ambiguity, Fault, Verdict, numbers};
use crate::value::angles::{IN_DEGREES, angle, has_turns, in_radians, is_pure_angle};
use crate::value::numbers::{find_once, tolerances};
use crate::value::{Bare, Doubt, Number, Quantity};

/// `pi / 2 - a` with `a` in degrees.
pub fn is_pi_beside_degrees(value: &Quantity, bare: &Bare) -> bool {
    value.unit.dimension().is(Base::Angle)
        && !value.numbers.has_factors_or_marks()
        && !in_radians(value.unit)
        && bare.value.is_some()
        && bare.factors().has_pi()
        && bare
            .factors()
            .whole()
            .iter()
            .all(|number| number.is_plain())
}

/// `atan2(y, x) % 360`
pub fn is_degrees_beside_radians(value: &Quantity, bare: &Bare) -> bool {
    value.unit.dimension().is(Base::Angle)
        && bare
            .value
            .is_some_and(|number| number != 0.0 && number.abs() <= 360.0 && number % 15.0 == 0.0)
        && in_radians(value.unit)
        && value.numbers.hiding().is_none()
}

/// The value without its degrees, where a number such as the 180 of `180 / rate` cancels them.
pub(super) fn without_written_degrees(value: &Quantity) -> Option<Quantity> {
    let (degree, power) = value.unit.part_like(known("deg"))?;
    let cancels = |number: &&Number| {
        IN_DEGREES.contains(&number.written)
            && (number.value * number.written.powi(power.to_integer()) - 1.0).abs()
                < tolerances::COMPUTED
    };
    let &number = value.numbers.whole().iter().find(cancels)?;
    Some(Quantity {
        unit: value.unit.over(degree.pow(power)?)?,
        numbers: value.numbers.without(&[number]),
        ..value.clone()
    })
}

/// `angle / 180` as the pure number that it is in `1 - angle / 180`.
pub fn as_share_of_turn(value: &Quantity) -> Option<Quantity> {
    if !value.unit.dimension().is(Base::Angle) {
        return None;
    }
    without_written_degrees(value).filter(|share| share.numbers.is_empty())
}

/// `a * pi / 360` is half of `a` in radians already, and must not be converted on top of that.
pub fn unless_pi(verdict: Verdict, value: &Quantity, target: &Quantity) -> Verdict {
    let is_doubtful = |conversion: Conversion| {
        conversion.pi_power != 0
            && value.numbers.has_pi()
            && (value.numbers.hiding().is_some() || has_turns(value.unit) || has_turns(target.unit))
    };
    match verdict {
        Verdict::Differ { conversion, .. }
            if is_doubtful(conversion) && is_share_of_half_turn(value, target.unit) =>
        {
            Verdict::ByHand(value.numbers.whole(), None)
        }
        Verdict::Differ { conversion, .. } if is_doubtful(conversion) => {
            Verdict::Fault(Fault::Ambiguous(Ambiguity::Pi))
        }
        other => other,
    }
}

/// None unless the two differ in angles alone, and in a way that can be bridged.
pub fn judge(value: &Quantity, target: &Quantity) -> Option<Verdict> {
    let (from, to) = (value.unit.without_angle(), target.unit.without_angle());
    let factor = from.conversion_to(to)?.factor;
    let (has, wants) = (angle(value.unit), angle(target.unit));
    let angular = if wants == Exponent::ZERO {
        value.unit
    } else {
        target.unit
    };
    let as_radians = |value: &Quantity| {
        numbers::judge(
            &Quantity {
                unit: from,
                ..value.clone()
            },
            to,
        )
    };
    let ambiguous = |ambiguity| Some(Verdict::Fault(Fault::Ambiguous(ambiguity)));

    let by_turns = per_turn(value.unit, target.unit, factor);
    let is_rate = from.dimension() == known("Hz").dimension();
    let is_one_sided = has == Exponent::ZERO || wants == Exponent::ZERO;
    let plain_side = if wants == Exponent::ZERO {
        target.unit
    } else {
        value.unit
    };
    // The frequencies of a transform over a length have a unit of their own, made of the hertz.
    let counts_cycles =
        is_one_sided && plain_side.has_hertz() && (is_rate || plain_side.parts().len() == 1);
    if (counts_cycles || !in_radians(angular))
        && let Some((used, factor)) =
            by_turns.and_then(|factor| Some((find_once(value, factor)?, factor)))
        && (counts_cycles || find_once(value, factor * TAU).is_none())
    {
        return Some(Verdict::ByHand(used, Some(factor)));
    }
    if counts_cycles {
        let two_pi = if has == Exponent::ZERO {
            TAU
        } else {
            1.0 / TAU
        };
        let Some(used) = find_once(value, two_pi) else {
            return ambiguous(Ambiguity::Hertz);
        };
        return Some(as_radians(&Quantity {
            numbers: value.numbers.without(&used),
            ..value.clone()
        }));
    }

    if let Some(rest) = without_written_degrees(value)
        && rest.unit.dimension() == target.unit.dimension()
    {
        return Some(numbers::judge(&rest, target.unit));
    }

    if let Some(rolled) = with_circumference(value, target.unit) {
        return Some(numbers::judge(&rolled, target.unit));
    }
    let is_single = is_one_sided && (has + wants).numer().abs() == 1 && (has + wants).is_integer();
    if in_radians(value.unit) && in_radians(target.unit) {
        return (value.derived || is_single).then(|| as_radians(value));
    }
    if !is_one_sided && is_pure_angle(value.unit) || !is_single && !value.derived {
        return None;
    }
    let verdict = unless_pi(as_radians(value), value, target);
    // A pure number that holds a written turn, as `2 * pi * f * t` does, is in radians.
    let is_phase = is_pure_angle(angular)
        && if has == Exponent::ZERO { value } else { target }
            .numbers
            .has_pi();
    let is_physics = if has == Exponent::ZERO {
        value.derived
    } else {
        // A library asks for a pure number where it means radians, as `exp` does.
        let is_bare_angle = is_pure_angle(value.unit) || is_rate && wants == Exponent::ZERO;
        !target.is_stated() || value.derived && !is_bare_angle
    };
    Some(match verdict {
        Verdict::ByHand(..) | Verdict::Fault(Fault::Wrong(_) | Fault::Ambiguous(Ambiguity::Pi)) => {
            verdict
        }
        _ if has == Exponent::ZERO
            && is_pure_angle(target.unit)
            && value.numbers.all().iter().any(|number| {
                !(number.is_plain() || value.derived && (0.1..=10.0).contains(&number.written))
            }) =>
        {
            super::mismatch(value, target)
        }
        _ if !is_physics && !is_phase => return ambiguous(Ambiguity::PureAndAngle),
        Verdict::Differ { conversion, .. }
            if (has_turns(value.unit) || has_turns(target.unit))
                && !is_torque_and_speed(value.unit, target.unit) =>
        {
            Verdict::Differ {
                conversion,
                unexplained: Some(Doubt::Turns),
            }
        }
        other => other,
    })
}

/// The factor if the side without an angle counts turns, from the one that has it count radians.
fn per_turn(from: Unit, to: Unit, factor: f64) -> Option<f64> {
    let gained = angle(to) - angle(from);
    gained
        .is_integer()
        .then(|| factor * TAU.powi(gained.to_integer()))
}

/// `pi * beta / 45` that meets radians: the 45 is in degrees. Any other number may be a mistyped 180.
fn is_share_of_half_turn(value: &Quantity, target: Unit) -> bool {
    let is_span = |number: &Number| {
        number.value < 1.0 && number.written % 5.0 == 0.0 && (15.0..360.0).contains(&number.written)
    };
    let numbers = value.numbers.whole();
    let mut telling = numbers.iter().filter(|number| !number.is_plain());
    value.unit.same_as(known("deg"))
        && target.same_as(known("rad"))
        && numbers
            .iter()
            .any(|number| number.is_pi() && number.value > 1.0)
        && matches!((telling.next(), telling.next()), (Some(span), None) if is_span(span))
}

/// `rpm * pi * diameter` without its turns, since the circumference is a length per turn.
fn with_circumference(value: &Quantity, target: Unit) -> Option<Quantity> {
    let numbers = value.numbers.whole();
    let mut pis = numbers.iter().filter(|number| number.is_pi());
    let has_one_pi = matches!((pis.next(), pis.next()), (Some(pi), None) if pi.value == pi.written);
    let is_rolling = angle(value.unit) == Exponent::ONE
        && value.unit.dimension().exponent(Base::Length) == Exponent::ONE;
    let unit = value
        .unit
        .with_turns_as_one()
        .filter(|_| has_one_pi && is_rolling)?;
    (unit.dimension() == target.dimension()).then(|| Quantity {
        unit,
        ..value.clone()
    })
}

/// Whether the two are related as a power or work is to a torque and its turns. A force times a
/// length is then no length per turn, as a pump's volume would be.
fn is_torque_and_speed(from: Unit, to: Unit) -> bool {
    let parts = || {
        from.parts()
            .iter()
            .copied()
            .chain(to.parts().iter().map(|&(part, power)| (part, -power)))
    };
    let power_of = |name| {
        let mut alike = parts().filter(|(part, _)| part.dimension() == known(name).dimension());
        alike
            .next()
            .filter(|_| alike.next().is_none())
            .map(|(_, power)| power)
    };
    let turns = Some(angle(from) - angle(to));
    power_of("N") == turns
        && power_of("m") == turns
        && power_of("W").or(power_of("J")) == turns.map(|power| -power)
}
