//! The definitions in the dialects' tables, which are unit strings of ours with numbers in them.

use crate::Unit;
use crate::dimension::Axis;
use crate::parse::read_definition;
use crate::scale::Scale;
use crate::unit::{Meaning, Traits};

/// Stands in place of a definition for a name that the library has, but that is not read.
const UNREAD: &str = "?";

/// The unit `name` that is `factor` times `definition`; `None` for a multiple of a reading.
pub(super) fn defined(name: &str, definition: &str, factor: &Scale) -> Option<Unit> {
    if definition == UNREAD {
        return None;
    }
    read_definition(name, definition, &own_dimension)
        .unwrap_or_else(|error| panic!("the definition `{definition}` is faulty: {error}"))
        .scaled(name, factor)
}

/// `<photon_count>` is the base unit of a dimension "photon count" that our table lacks.
fn own_dimension(text: &str) -> Option<Unit> {
    let name = text.strip_prefix('<')?.strip_suffix('>')?;
    let meaning = Meaning::base(Axis::Own(name.replace('_', " ").into()));
    Some(Unit::named(text, meaning, Traits::default()))
}
