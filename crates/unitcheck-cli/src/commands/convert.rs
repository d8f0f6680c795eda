//! `unitcheck convert`.

use unitcheck_units::{Unit, doubt_between};

use crate::outcome::{CommandResult, Status};
use crate::terminal::{Stream, Terminal, printable};

/// The last of `rest` is the unit to convert to; any others belong to the quantity.
pub(super) fn convert(quantity: &str, rest: &[String], terminal: Terminal) -> CommandResult {
    let (quantity, target) = match rest {
        [target] => (quantity.to_owned(), target),
        [to, target] if to == "to" => (quantity.to_owned(), target),
        [unit, target] => (format!("{quantity} {unit}"), target),
        [unit, to, target] if to == "to" => (format!("{quantity} {unit}"), target),
        _ => return Err("too many words; put quotes around a unit that has spaces".into()),
    };
    let quantity = quantity.replace('\u{2212}', "-");
    let (value, source) = split_number(quantity.trim())?;
    let (source, target) = (unit(source, terminal)?, unit(target, terminal)?);
    match converted(value, source, target) {
        Ok(result) => {
            terminal.print(Stream::Out, |out, _| {
                writeln!(out, "{} {}", number_text(result), printable(target.text()))
            })?;
            Ok(Status::Clean)
        }
        Err(message) => {
            terminal.error(&message);
            Ok(Status::Errors)
        }
    }
}

/// A unit alone stands for one of it.
fn split_number(quantity: &str) -> CommandResult<(f64, &str)> {
    let digits = quantity
        .find(|c: char| !c.is_ascii_digit() && !"+-._eE".contains(c))
        .unwrap_or(quantity.len());
    // The longest number, which leaves the `e` of `5eV` to the unit.
    let number = (1..=digits.min(100)).rev().find_map(|end| {
        Some((
            quantity[..end].replace('_', "").parse::<f64>().ok()?,
            &quantity[end..],
        ))
    });
    match number {
        None => Ok((1.0, quantity)),
        Some((value, _)) if !value.is_finite() => {
            Err(format!("the number in `{quantity}` is too large"))
        }
        // Read any further, `1,5 m` or `1/2 m` could come out as some other amount.
        Some((_, unit))
            if unit
                .trim_start_matches([' ', '/'])
                .starts_with(|c: char| c.is_ascii_digit() || ",.".contains(c))
                && !unit.starts_with(" 1/") =>
        {
            Err(format!(
                "cannot read the number in `{quantity}`; write it like `1500.25` or `1.5e3`"
            ))
        }
        Some((value, unit)) => Ok((value, unit.trim())),
    }
}

fn unit(text: &str, terminal: Terminal) -> CommandResult<Unit> {
    let text = if text.starts_with('/') {
        format!("1{text}")
    } else {
        text.to_owned()
    };
    let parsed = unitcheck_units::parse(&text, &|_| None).map_err(|error| {
        match error.suggestions().join("`, `") {
            nearest if nearest.is_empty() => error.to_string(),
            nearest => format!("{error}; did you mean `{nearest}`?"),
        }
    })?;
    if let Some(ambiguity) = parsed.ambiguity {
        terminal.warning(&format!("{}; {}", ambiguity.message, ambiguity.help));
    }
    Ok(parsed.unit)
}

fn converted(value: f64, source: Unit, target: Unit) -> Result<f64, String> {
    let cannot = |reason: &str| format!("cannot convert `{source}` to `{target}`: {reason}");
    let (from, to) = (source.dimension(), target.dimension());
    if let Some(doubt) = doubt_between(source, target) {
        return Err(cannot(doubt));
    }
    if from != to {
        return Err(cannot(&format!(
            "the first is {}, the second {}",
            from.describe(),
            to.describe()
        )));
    }
    let result = source.conversion_to(target).map(|conversion| {
        let scaled = value * conversion.factor;
        let sum = scaled + conversion.offset;
        // An offset may cancel the leading digits and leave only rounding behind.
        let places = 14 - scaled.abs().max(conversion.offset.abs()).log10().ceil() as i32;
        if conversion.offset == 0.0 || !(0..=22).contains(&places) {
            sum
        } else {
            (sum * 10f64.powi(places)).round() / 10f64.powi(places)
        }
    });
    result
        .filter(|result| result.is_finite())
        .ok_or_else(|| cannot("the result is out of range"))
}

/// Fifteen significant digits, which hides the rounding of the factor.
fn number_text(value: f64) -> String {
    let rounded = format!("{value:.14e}").parse().unwrap_or(value) + 0.0;
    if rounded == 0.0 || (1e-4..1e15).contains(&f64::abs(rounded)) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
