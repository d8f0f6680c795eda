//! Unit algebra, unit strings and the unit table.
//!
//! A [`Unit`] is a product of named parts, as someone spelled it. What it means is a
//! [`Dimension`], an exact scale and, for a reading or a level, an offset. Units and dimensions
//! are interned and their operations memoised, so they are cheap to copy, compare and combine.
//!
//! Imports point downwards. Lowest first: `intern`, `limits`, `scale` and `spell`; `dimension`;
//! `unit`; `algebra`; the parser with the tables; then `angle`, `conversion`, `define` and `doubt`.
//! `parse`, `lookup`, `suggest`, `table` and `quantity` are one layer, because the tables are
//! written in unit strings. Last comes `dialect`, which reads the names and unit strings of Pint,
//! astropy and isqx as those libraries do.

mod algebra;
mod angle;
mod conversion;
mod define;
mod dialect;
mod dimension;
mod doubt;
mod intern;
mod limits;
mod lookup;
mod parse;
mod quantity;
mod scale;
mod spell;
mod suggest;
mod table;
mod unit;

pub use conversion::{Conversion, PartPeer};
pub use define::{DefineError, define, new_dimension};
pub use dialect::{Dialect, System};
pub use dimension::{Base, Dimension};
pub use doubt::doubt_between;
pub use limits::{MAX_EXPONENT, MAX_LENGTH, MAX_NESTING, MAX_ROOT};
pub use lookup::Defined;
pub use parse::{Ambiguity, ParseError, Parsed, known, parse};
pub use scale::{Exponent, real};
pub use suggest::completions;
pub use unit::Unit;
