//! Every source of units.

mod annotations;
mod excerpt;
pub mod implied;
mod lookup;
mod metadata;
mod outline;
pub mod quantities;
pub mod signs;
mod skim;
mod unit_strings;
mod vectors;

pub use annotations::{Annotations, form, is_generic_type};
pub use excerpt::recognise;
pub use lookup::{Lookup, Target};
pub use outline::outline;
pub use skim::skim;
pub use unit_strings::Strictness;
