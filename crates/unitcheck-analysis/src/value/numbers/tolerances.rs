//! How near a number must come to count as another. Each is relative unless it says otherwise.

/// The same number, computed in another order.
pub const IDENTICAL: f64 = 1e-12;
/// The same number after a few operations, a power or a logarithm among them.
pub const COMPUTED: f64 = 1e-9;
/// The inverse of a whole factor, which can only be written rounded: `0.000277778`.
pub const SIX_DIGITS: f64 = 2e-6;
/// A constant of four digits, as in `0.7854`.
pub const FOUR_DIGITS: f64 = 2e-4;
/// An offset that is meant as the exact one, as `273.16` is.
pub const EXACT_OFFSET: f64 = 5e-4;
/// `3.14` for pi, or 365 days for a year.
pub const THREE_DIGITS: f64 = 1e-3;
/// A factor or an offset as people round it: `3.28`, `273`.
pub const ROUNDED: f64 = 2.5e-3;
/// Too near the right number for a coincidence, and too far to be right.
pub const MISTYPED: f64 = 0.02;
/// A rule of thumb for a factor, as `0.3` is for feet to metres.
pub const ROUGH: f64 = 0.05;
/// Another unit of the same name, as the imperial gallon is.
pub const VARIANT: f64 = 0.25;

/// Absolute: a factor that is this near a whole number is one.
pub const WHOLE_FACTOR: f64 = 1e-4;
/// From here on a float is too coarse for [`WHOLE_FACTOR`].
pub const LARGEST_WHOLE_FACTOR: f64 = 1e13;
/// Absolute: a logarithm that is this near a whole number is one.
pub const WHOLE_LOGARITHM: f64 = 1e-10;
/// Absolute, on three times an exponent: `0.333` is a third.
pub const WRITTEN_THIRD: f64 = 2.1e-3;
/// Absolute: what is left of two offsets that undo each other.
pub const CANCELLED_OFFSET: f64 = 1e-10;
/// Absolute: a number this small guards against zero, in whatever unit.
pub const GUARD: f64 = 1e-5;

/// In units of the last digit written: a long factor may have been cut off, not rounded.
pub const LAST_DIGIT_CUT: f64 = 0.9;
/// In units of the last digit written.
pub const LAST_DIGIT_ROUNDED: f64 = 0.6;
