//! astropy's units, physical types and constants.

mod grammar;
mod names;

use super::cursor::Cursor;
use crate::table::rows;
use crate::{Unit, known};
pub(super) use grammar::unit;
pub(super) use names::attribute;

/// `Quantity(text)` takes one number from the front, and reads the rest as a unit.
pub(super) fn quantity(text: &str) -> Option<(Option<f64>, Unit)> {
    let mut cursor = Cursor { rest: text };
    cursor.skip_spaces();
    let sign = cursor.sign();
    let number: f64 = cursor.number()?.parse().ok()?;
    if cursor.rest.starts_with(['.', '+', '-']) {
        return None;
    }
    Some((
        Some(number * f64::from(sign)),
        unit(cursor.rest.trim_matches(' '))?,
    ))
}

pub(super) fn physical_type(name: &str) -> Option<Unit> {
    let name = name.replace('_', " ");
    rows(include_str!("../../../data/astropy/physical_types.txt"))
        .find(|[names, _]| names.split(", ").any(|listed| listed == name))
        .map(|[_, unit]| known(unit))
}

pub(super) fn constant(path: &str) -> Option<Unit> {
    let name = path.strip_prefix("si.").unwrap_or(path);
    rows(include_str!("../../../data/astropy/constants.txt"))
        .find(|[names, _]| names.split(' ').any(|listed| listed == name))
        .map(|[_, unit]| known(unit))
}
