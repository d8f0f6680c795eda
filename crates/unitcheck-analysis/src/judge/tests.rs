use std::f64::consts::PI;

use unitcheck_units::known;

use super::{Fault, Verdict, judge, sums, temperatures};
use crate::value::{Bare, Evidence, Quantity};

fn declared(unit: &'static str) -> Quantity {
    Quantity {
        evidence: Evidence::Declared,
        ..Quantity::new(known(unit))
    }
}

/// A value such as `ft * 0.3048` or `degC * 1.8 + 32`, worked out from left to right.
fn value(text: &'static str) -> Quantity {
    let words: Vec<&str> = text.split(' ').collect();
    words[1..]
        .chunks(2)
        .fold(declared(words[0]), |value, step| {
            let number = Bare::constant(
                if step[1] == "pi" {
                    PI
                } else {
                    step[1].parse().unwrap()
                },
                None,
            );
            match step[0] {
                "*" | "/" => value.scaled(&number, step[0] == "/"),
                _ => temperatures::plus_bare(&value, &number, step[0] == "-"),
            }
        })
}

fn summary(verdict: &Verdict) -> String {
    let variant = |text: String| text.split(['(', ' ']).next().unwrap().to_owned();
    match verdict {
        Verdict::Differ {
            conversion,
            unexplained,
        } => {
            format!(
                "{:.6} {}",
                conversion.factor,
                unexplained.map_or("certain".into(), |doubt| variant(format!("{doubt:?}")))
            )
        }
        Verdict::Fault(Fault::Wrong(mistake)) => variant(format!("{mistake:?}")),
        Verdict::Fault(Fault::Ambiguous(ambiguity)) => variant(format!("{ambiguity:?}")),
        Verdict::Fault(fault) => variant(format!("{fault:?}")),
        other => variant(format!("{other:?}")),
    }
}

#[track_caller]
fn verify(table: &[(&'static str, &'static str, &str)]) {
    for &(given, target, expected) in table {
        let verdict = judge(&value(given), &declared(target));
        assert_eq!(summary(&verdict), expected, "{given} meets {target}");
    }
}

#[test]
fn units_without_numbers() {
    verify(&[
        ("m", "metre", "Agree"),
        ("ft", "m", "0.304800 certain"),
        ("%", "1", "0.010000 certain"),
        ("m", "s", "Incommensurable"),
        ("kg * 9.81", "N", "Hidden"),
        ("kg * 2", "N", "Incommensurable"),
    ]);
}

#[test]
fn conversions_by_hand() {
    verify(&[
        ("ft * 0.3048", "m", "ByHand"),
        ("m * 3.28", "ft", "ByHand"),
        ("km/h * 1000 / 3600 * 0.5", "m/s", "ByHand"),
        ("ft * 0.3048", "km", "0.001000 certain"),
        ("ft * 2", "m", "0.304800 certain"),
        ("ft * 1.15", "m", "0.304800 Number"),
        ("ft * 0.3", "m", "0.304800 Number"),
        ("week * 7", "h", "168.000000 Number"),
        ("% * 0.2", "1", "0.010000 Number"),
        ("% * 2", "1", "0.010000 certain"),
        ("bit/s / 1024", "kbit/s", "OtherBase"),
        ("B / 1000", "KiB", "OtherBase"),
        ("m * 0.3048", "ft", "Inverted"),
        ("ms / 1000 / 1000", "s", "Repeated"),
        ("mi * 1.6", "km", "Mistyped"),
        ("nmi * 1609.34", "m", "Mistyped"),
        ("us * 0.0001", "s", "Mistyped"),
        ("ft * 0.3048", "ft", "Needless"),
        ("day * 24", "s", "HalfDone"),
        ("mm / 2000", "m", "Folded"),
    ]);
}

#[test]
fn temperatures_and_levels() {
    verify(&[
        ("degC", "K", "1.000000 certain"),
        ("degC + 273.15", "K", "ByHand"),
        ("degC * 1.8 + 32", "degF", "ByHand"),
        ("degC - 273.15", "K", "Offset"),
        ("degC * 1.8", "degF", "Empirical"),
        ("delta_degC", "degC", "DifferenceAsReading"),
        ("degC", "delta_degF", "ReadingAsDifference"),
        ("dBm - 30", "dBW", "ByHand"),
        ("dBm", "W", "Logarithmic"),
    ]);
}

#[test]
fn angles() {
    verify(&[
        ("deg", "rad", "0.017453 certain"),
        ("deg * pi / 180", "rad", "ByHand"),
        ("deg * pi / 360", "rad", "Pi"),
        ("rad", "1", "Agree"),
        ("deg", "1", "PureAndAngle"),
        ("Hz", "rad/s", "Hertz"),
        ("Hz * 2 * pi", "rad/s", "ByHand"),
        ("rpm / 60", "Hz", "ByHand"),
    ]);
}

#[test]
fn the_two_sides_of_a_sum() {
    for (left, right, expected, unit) in [
        ("m", "ft", "0.304800 certain", "m"),
        ("m * 0.37", "ft * 0.37", "0.304800 certain", "m"),
        ("m", "ft * 0.3048", "ByHand", "m"),
        ("ft * 0.3048", "m", "ByHand", "m"),
        ("h * 3600", "min * 60", "ByHand", "h"),
        ("m", "s", "Incommensurable", "m"),
    ] {
        let aligned = sums::align(&value(left), &value(right));
        assert_eq!(summary(&aligned.verdict), expected, "{left} + {right}");
        assert_eq!(aligned.result.unit, known(unit), "{left} + {right}");
    }
}
