//! Numbers that may be a part of a conversion, or a conversion with something else in it.

use std::f64::consts::FRAC_PI_4;

use unitcheck_units::{Base, Exponent, Unit, known};

use crate::judge::Ambiguity;
use crate::value::numbers::{error, is_power_of, peer_by, tolerances, whole};
use crate::value::{HandStep, Number, Used};

/// Factors that people write for a part of a conversion, besides the powers of 1000.
const ROUND_FACTORS: [f64; 4] = [3.6, 60.0, 3600.0, 86400.0];
/// A year of 365 days, in days, hours, minutes and seconds.
const SHORT_YEARS: [f64; 4] = [365.0, 8760.0, 525_600.0, 31_536_000.0];
/// Multipliers that people fold into a conversion: those of radii and the areas of circles.
const FOLDED_IN: [f64; 5] = [2.0, 4.0, 0.5, 0.25, FRAC_PI_4];
/// A unit, a factor, and the unit that this gives. `12 * feet` and `100 * metres` are left out, since
/// they are as often counts.
const CUSTOMARY_STEPS: [(&str, f64, &str); 12] = [
    ("cm", 0.01, "m"),
    ("inch", 1.0 / 12.0, "ft"),
    ("hPa", 100.0, "Pa"),
    ("Pa", 0.01, "hPa"),
    ("day", 24.0, "h"),
    ("h", 1.0 / 24.0, "day"),
    ("day", 1440.0, "min"),
    ("min", 1.0 / 1440.0, "day"),
    ("month", 1.0 / 12.0, "year"),
    ("year", 12.0, "month"),
    ("kg", 2.2, "lb"),
    ("lb", 1.0 / 2.2, "kg"),
];

/// The part of `unit` that `number` may convert.
pub fn half_done(number: &Number, unit: Unit) -> Option<HandStep> {
    round_step(number, unit).or_else(|| customary_step(number, unit))
}

/// `height / 100` on centimetres: the number is too common to tell by itself, but its operand does.
fn customary_step(number: &Number, unit: Unit) -> Option<HandStep> {
    // Hours in a day are no coefficient of any formula, wherever in the product they stand.
    let times = unit
        .parts()
        .iter()
        .filter(|(part, _)| part.dimension().is(Base::Time));
    let on_times = times.map(|&(part, power)| (part, number.value.powi(power.numer().signum())));
    number
        .operand
        .into_iter()
        .chain(on_times)
        .find_map(|(from, acting)| {
            let &(.., to) = CUSTOMARY_STEPS.iter().find(|&&(name, factor, _)| {
                error(acting, factor) < tolerances::COMPUTED && from.same_as(known(name))
            })?;
            Some(HandStep {
                numbers: Used::from_slice(&[*number]),
                from,
                to: known(to),
            })
        })
}

fn round_step(number: &Number, unit: Unit) -> Option<HandStep> {
    let large = number.written.max(1.0 / number.written);
    let is_round = is_power_of(1000.0, large)
        || ROUND_FACTORS
            .iter()
            .any(|&round| error(large, round) < tolerances::COMPUTED);
    // Three digits are too few to be sure of `0.514`, and too many for a coincidence.
    let is_short = number.digits() == 3 && number.written.fract() != 0.0;
    let is_year = SHORT_YEARS.contains(&number.written);
    if !is_round && !is_short && !is_year {
        return None;
    }
    let allowed = if is_round {
        tolerances::COMPUTED
    } else if is_year {
        tolerances::THREE_DIGITS
    } else {
        tolerances::LAST_DIGIT_ROUNDED * 10_f64.powf(number.written.log10().floor() - 2.0)
            / number.written
    };
    let parts = unit.parts();
    let rates = parts
        .iter()
        .filter(|(_, power)| *power > Exponent::ZERO)
        .flat_map(|&(above, _)| {
            parts
                .iter()
                .filter(|(_, power)| *power < Exponent::ZERO)
                .filter_map(move |&(below, _)| above.over(below))
        });
    // It met its operand as it was written, whatever power has been taken since.
    let on_parts = [unit]
        .into_iter()
        .chain(rates)
        .map(|part| (part, number.value));
    number
        .operand
        .into_iter()
        .chain(on_parts)
        .find_map(|(candidate, acting)| {
            let (from, to, _) = peer_by(candidate, |factor| error(acting, factor) < allowed)?;
            Some(HandStep {
                numbers: Used::from_slice(&[Number {
                    value: acting,
                    ..*number
                }]),
                from,
                to,
            })
        })
}

/// The conversion and a plain multiplier in one number, as in `d / 2000` for a radius in metres.
pub fn folded(number: &Number, factor: f64, unit: Unit, target: Unit) -> Option<Ambiguity> {
    let has_percent = unit.part_like(known("%")).is_some();
    let is_radius = factor < 1.0 && unit.dimension().is(Base::Length);
    let (multipliers, allowed): (&[f64], _) = match whole(factor) {
        Some(1000.0..) => (&FOLDED_IN, tolerances::THREE_DIGITS),
        Some(100.0) if target.same_as(known("%")) => (&[2.0], tolerances::COMPUTED),
        // Interest for a half year, a quarter, a month or a day.
        Some(100.0) if has_percent => (
            &[0.5, 0.25, 1.0 / 12.0, 1.0 / 360.0, 1.0 / 365.0],
            tolerances::COMPUTED,
        ),
        Some(12.0 | 100.0) if is_radius => (&[0.5], tolerances::COMPUTED),
        Some(144.0) if factor < 1.0 && number.digits() < 4 => (&[0.25], tolerances::COMPUTED),
        _ if number.digits() >= 4 => (&FOLDED_IN, tolerances::FOUR_DIGITS),
        // Smaller round numbers are too often multipliers.
        _ => return None,
    };
    let &multiplier = multipliers
        .iter()
        .find(|&&one| error(number.value, factor * one) < allowed)?;
    Some(Ambiguity::Folded(*number, multiplier))
}
