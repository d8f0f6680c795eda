//! Operators on values that have been evaluated.

pub mod bare_terms;
pub mod carried;
pub mod powers;
pub mod products;
pub mod reading_products;
pub mod readings;
pub mod simplify;
pub mod sums;
pub mod vectors;
