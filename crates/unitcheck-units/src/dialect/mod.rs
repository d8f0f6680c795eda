//! The names and unit strings of other libraries, read as each library reads them.
//!
//! Whatever is not certain is `None`: logarithmic units, and all that has changed its meaning
//! since Pint 0.24 or astropy 6.

mod astropy;
mod coherent;
mod cursor;
mod definition;
mod isqx;
mod pint;

use crate::intern::memoised;
use crate::unit::Part;
use crate::{Dimension, MAX_LENGTH, Unit};
use pint::Registry;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    Pint,
    /// Pint, with the names that MetPy adds and with powers such as `km-1`.
    MetPy,
    Astropy,
    Isqx,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum System {
    Si,
    Cgs,
}

/// Reads each text once for each dialect, and none that is past the limit.
macro_rules! read_once {
    ($dialect:expr, $text:expr, $Value:ty, $read:expr) => {
        if $text.len() > MAX_LENGTH {
            None
        } else {
            memoised!(($dialect, Box::from($text)), (Dialect, Box<str>) => Option<$Value>, $read)
        }
    };
}

impl Dialect {
    /// The unit at a path below the registry or module: "km", "imperial.ft" or "usc.FT".
    pub fn attribute(self, path: &str) -> Option<Unit> {
        read_once!(
            self,
            path,
            Unit,
            match self {
                Self::Pint | Self::MetPy => self.registry()?.attribute(path),
                Self::Astropy => astropy::attribute(path),
                Self::Isqx => isqx::attribute(path),
            }
        )
    }

    /// What `Unit(text)` gives, and what `q.to(text)` converts to.
    pub fn unit(self, text: &str) -> Option<Unit> {
        read_once!(
            self,
            text,
            Unit,
            match self {
                Self::Astropy => astropy::unit(text),
                _ => self.registry()?.unit(text),
            }
        )
    }

    /// The magnitude of `ureg(text)` or `Quantity(text)` if a number is written, and its unit.
    ///
    /// "25 degC" is a reading, though a Pint registry may refuse it.
    pub fn quantity(self, text: &str) -> Option<(Option<f64>, Unit)> {
        read_once!(
            self,
            text,
            (Option<f64>, Unit),
            match self {
                Self::Astropy => astropy::quantity(text),
                _ => self.registry()?.quantity(text),
            }
        )
    }

    /// A coherent unit of Pint's "[length]/[time]", or of astropy's physical type "speed".
    pub fn dimension_named(self, text: &str) -> Option<Unit> {
        read_once!(
            self,
            text,
            Unit,
            match self {
                Self::Astropy => astropy::physical_type(text),
                _ => self.registry()?.dimension_named(text),
            }
        )
    }

    /// The dimension as the library has it: it converts two units if these are equal.
    pub fn dimension_of(self, unit: Unit) -> Dimension {
        match self {
            Self::Pint | Self::MetPy => pint::dimension_of(unit),
            Self::Astropy | Self::Isqx => unit.dimension(),
        }
    }

    /// The unit after `to_base_units()`, `.si`, `decompose()` or `.cgs`, if it is made of length,
    /// mass, time, temperature and angle alone.
    pub fn base_units(self, unit: Unit, system: System) -> Option<Unit> {
        match (self, system) {
            (Self::Astropy, _) | (Self::Pint | Self::MetPy, System::Si) => {
                coherent::mechanical(unit.dimension(), system)
            }
            _ => None,
        }
    }

    /// The unit of the constant at a path below `astropy.constants`.
    pub fn constant(self, name: &str) -> Option<Unit> {
        (self == Self::Astropy).then(|| astropy::constant(name))?
    }

    /// What an isqx prefix such as "KILO" makes of `unit`.
    pub fn prefixed(self, prefix: &str, unit: Unit) -> Option<Unit> {
        (self == Self::Isqx).then(|| isqx::prefixed(prefix, unit))?
    }

    /// Whether `path` is one of isqx's kinds of quantity, which are called with a unit.
    pub fn is_kind(self, path: &str) -> bool {
        self == Self::Isqx && isqx::is_kind(path)
    }

    fn registry(self) -> Option<Registry> {
        match self {
            Self::Pint => Some(Registry::Plain),
            Self::MetPy => Some(Registry::MetPy),
            Self::Astropy | Self::Isqx => None,
        }
    }
}

/// The product of `parts`, shown as the user wrote it.
fn as_written(text: &str, parts: &[Part]) -> Option<Unit> {
    match text.trim() {
        "" => Unit::product("1", parts),
        text => Unit::product(text, parts),
    }
}
