//! The largest unit strings and exponents that are accepted.

/// The longest unit string, in bytes.
pub const MAX_LENGTH: usize = 500;
/// The deepest nesting of brackets in a unit string.
pub const MAX_NESTING: usize = 20;
/// The largest magnitude of an exponent.
pub const MAX_EXPONENT: i32 = 100;
/// The largest denominator of an exponent.
pub const MAX_ROOT: i32 = 10_000;
