//! Numbers and conversions as people write them.

use unitcheck_units::Conversion;

use crate::value::Number;
use crate::value::numbers::{tolerances, whole};

/// A number as people write it, to ten digits.
pub fn shown(value: f64) -> String {
    if (value - std::f64::consts::PI).abs() < tolerances::IDENTICAL {
        return "pi".into();
    }
    let rounded: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    format!("{rounded:?}").trim_end_matches(".0").into()
}

/// "`* 1000 / 3600`".
pub fn written(numbers: &[Number]) -> String {
    let step = |number: &Number| {
        let power = if number.written == 1.0 {
            1.0
        } else {
            number.value.ln() / number.written.ln()
        };
        let raised = if (power.abs() - 1.0).abs() < tolerances::COMPUTED {
            String::new()
        } else {
            format!("**{}", shown(power.abs()))
        };
        format!(
            "{} {}{raised}",
            if power < 0.0 { "/" } else { "*" },
            shown(number.written)
        )
    };
    format!(
        "`{}`",
        numbers.iter().map(step).collect::<Vec<_>>().join(" ")
    )
}

/// "multiply by 0.3048", "divide by 1000" or "add 273.15".
pub fn operation(conversion: Conversion) -> String {
    let (factor, inverse) = (shown(conversion.factor), shown(conversion.inverse));
    let scale = match (conversion.pi_power, whole(conversion.without_pi)) {
        (1, Some(whole)) if conversion.without_pi < 1.0 => format!("multiply by pi / {whole}"),
        (-1, Some(whole)) if conversion.without_pi > 1.0 => format!("multiply by {whole} / pi"),
        _ if prefers_division(conversion) => format!("divide by {inverse}"),
        _ => format!("multiply by {factor}"),
    };
    let shift = format!(
        "{} {}",
        if conversion.offset < 0.0 {
            "subtract"
        } else {
            "add"
        },
        shown(conversion.offset.abs())
    );
    match (conversion.factor == 1.0, conversion.offset == 0.0) {
        (_, true) => scale,
        (true, false) => shift,
        (false, false) => format!("{scale} and {shift}"),
    }
}

/// Whether people would rather divide by the inverse than multiply by the factor.
pub fn prefers_division(
    Conversion {
        factor, inverse, ..
    }: Conversion,
) -> bool {
    match (digits(factor), digits(inverse)) {
        // Where neither is short, `/ 6894.757...` is easier to know than `* 0.000145...`.
        (15.., 15..) => factor < 0.01,
        (plain, inverted) => {
            inverted < plain || inverted == plain && factor < 1.0 && whole(factor).is_some()
        }
    }
}

/// The length of the shortest decimal mantissa.
pub fn digits(value: f64) -> usize {
    format!("{value:e}").find('e').unwrap_or(usize::MAX)
}
