//! What a `dtype` makes of the numbers that are cast to it.

use super::options::time_unit;
use crate::syntax::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Cast {
    Whole,
    Truth,
    /// A time or a span of it, counted in whole steps of this unit.
    Ticks(&'static str),
    NoNumber,
}

const WHOLE: [&str; 9] = [
    "int", "int_", "intp", "intc", "integer", "long", "longlong", "short", "byte",
];
const TIMES: [&str; 3] = ["datetime", "timedelta", "m"];
const OTHERS: [&str; 14] = [
    "str",
    "str_",
    "string",
    "bytes",
    "bytes_",
    "utf",
    "category",
    "categorical",
    "enum",
    "date",
    "datetime",
    "datetimetz",
    "timedelta",
    "duration",
];

/// None for a type that keeps the numbers, or that is not written out.
pub fn cast_to(tree: &Tree, dtype: ExprId) -> Option<Cast> {
    let dtype = match tree[dtype].kind {
        ExprKind::Call(callee, inner) if tree.last_name(callee) == Some("dtype") => {
            tree.positional(inner, 0)?
        }
        // The fields of a structured array.
        ExprKind::Display(..) => return Some(Cast::NoNumber),
        _ => dtype,
    };
    let code = tree.text(dtype);
    let written = code.or(tree.last_name(dtype))?;
    let (name, step) = written.split_once('[').unwrap_or((written, ""));
    let name = name.trim_start_matches(['<', '>', '=', '|']);
    let sized = name.strip_suffix("Dtype").unwrap_or(name);
    let letters = sized.trim_end_matches(|c: char| c.is_ascii_digit());
    let stem = letters.to_lowercase();
    let is_code = |codes: &[&str]| code.is_some() && codes.contains(&letters);
    let ticks = time_unit(step.trim_end_matches(']'))
        .filter(|_| TIMES.contains(&stem.as_str()) && step != "M]");
    Some(match ticks {
        Some(unit) => Cast::Ticks(unit),
        None if ["bool", "bool_", "boolean"].contains(&stem.as_str()) => Cast::Truth,
        None if code.is_some() && ["?", "b1"].contains(&name) => Cast::Truth,
        None if WHOLE.contains(&stem.strip_prefix('u').unwrap_or(&stem)) => Cast::Whole,
        None if is_code(&["i", "u", "b", "B", "h", "H", "I", "l", "L", "q", "Q"]) => Cast::Whole,
        None if OTHERS.contains(&stem.as_str()) || name == "Time" => Cast::NoNumber,
        None if is_code(&["U", "S", "M", "m"]) => Cast::NoNumber,
        None => return None,
    })
}
