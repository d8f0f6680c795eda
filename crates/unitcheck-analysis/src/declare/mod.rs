//! Every source of units.

pub mod annotations;
pub mod metadata;
pub mod outline;
pub mod skim;
pub mod unit_strings;

pub use annotations::{Annotations, is_generic_type};
pub use unit_strings::Strictness;
