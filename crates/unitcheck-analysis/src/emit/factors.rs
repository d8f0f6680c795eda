//! How a conversion is written in Python.

use unitcheck_units::Conversion;

use crate::messages::{digits, prefers_division};
use crate::value::numbers::{tolerances, whole};

/// What follows the operand.
pub struct Written {
    /// An offset that is added before the factor applies, such as ` - 32`.
    pub before: Option<String>,
    /// Such as ` * 0.3048`.
    pub scale: Option<String>,
    pub after: Option<String>,
}

#[derive(Clone, Copy)]
pub enum Style<'a> {
    /// One multiplication by a float.
    Exact,
    /// As a person would type it, with this spelling of pi if one is at hand.
    Typed(Option<&'a str>),
}

fn float(value: f64) -> String {
    format!("{value:?}")
}

fn short(value: f64) -> String {
    float(value).trim_end_matches(".0").into()
}

/// Undoes the error of one floating-point operation, where the exact value is a short decimal.
fn snap(value: f64) -> f64 {
    format!("{value:.14e}")
        .parse()
        .ok()
        .filter(|&rounded| digits(rounded) <= 13)
        .unwrap_or(value)
}

/// `first`, then `second`.
pub fn compose(first: Conversion, second: Conversion) -> Conversion {
    let (factor, offset) = (
        snap(first.factor * second.factor),
        snap(first.offset * second.factor + second.offset),
    );
    let offset = if offset.abs() < tolerances::CANCELLED_OFFSET {
        0.0
    } else {
        offset
    };
    Conversion {
        factor,
        offset,
        inverse: snap(first.inverse * second.inverse),
        offset_before: snap(offset / factor),
        pi_power: first.pi_power + second.pi_power,
        without_pi: snap(first.without_pi * second.without_pi),
    }
}

/// What a divisor needs for the quotient to be converted.
pub fn invert(conversion: Conversion) -> Conversion {
    let Conversion {
        factor,
        inverse,
        pi_power,
        without_pi,
        ..
    } = conversion;
    Conversion {
        factor: inverse,
        inverse: factor,
        pi_power: -pi_power,
        without_pi: snap(1.0 / without_pi),
        ..conversion
    }
}

pub fn write(conversion: Conversion, style: Style) -> Written {
    let Conversion {
        factor,
        inverse,
        offset,
        offset_before,
        ..
    } = conversion;
    let shift = |by: f64| {
        let number = if matches!(style, Style::Exact) {
            float(by.abs())
        } else {
            short(by.abs())
        };
        (by != 0.0).then(|| format!(" {} {number}", if by < 0.0 { '-' } else { '+' }))
    };
    let is_divided =
        prefers_division(conversion) && (offset != 0.0 || !matches!(style, Style::Exact));
    // A whole factor is written as a float, since an integer array would overflow without a word.
    let plain = if is_divided {
        format!(" / {}", short(inverse))
    } else {
        format!(" * {}", float(factor))
    };
    let scale = match style {
        _ if factor == 1.0 => None,
        Style::Typed(Some(pi)) => Some(with_pi(conversion, pi).unwrap_or(plain)),
        _ => Some(plain),
    };
    if is_divided && digits(offset_before) <= digits(offset) {
        Written {
            before: shift(offset_before),
            scale,
            after: None,
        }
    } else {
        Written {
            before: None,
            scale,
            after: shift(offset),
        }
    }
}

fn with_pi(conversion: Conversion, pi: &str) -> Option<String> {
    let rest = conversion.without_pi;
    let number = short(if rest == 1.0 { 1.0 } else { whole(rest)? });
    match (conversion.pi_power, rest.partial_cmp(&1.0)?) {
        (1, std::cmp::Ordering::Less) => Some(format!(" * {pi} / {number}")),
        (1, std::cmp::Ordering::Greater) => Some(format!(" * {pi} * {number}")),
        (-1, std::cmp::Ordering::Greater) => Some(format!(" * {number} / {pi}")),
        (-1, std::cmp::Ordering::Less) => Some(format!(" / ({number} * {pi})")),
        _ => None,
    }
}
