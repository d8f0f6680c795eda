//! The dimensions that have names, from `data/quantities.txt`.

use std::sync::{LazyLock, OnceLock};

use crate::intern::memoised;
use crate::table::rows;
use crate::{Dimension, Unit, known};

pub(crate) struct Quantity {
    variables: &'static str,
    pub name: &'static str,
    units: &'static str,
    dimension: OnceLock<Dimension>,
}

static QUANTITIES: LazyLock<Vec<Quantity>> = LazyLock::new(|| {
    rows(include_str!("../data/quantities.txt"))
        .map(|[variables, name, units]| Quantity {
            variables,
            name,
            units,
            dimension: OnceLock::new(),
        })
        .collect()
});

impl Quantity {
    pub fn units(&self) -> impl Iterator<Item = Unit> {
        self.units.split(' ').map(known)
    }

    fn dimension(&self) -> Dimension {
        let first = || {
            self.units()
                .next()
                .map_or(Dimension::none(), Unit::dimension)
        };
        *self.dimension.get_or_init(first)
    }
}

impl Dimension {
    /// Such as "a length", "an energy" or "a pure number".
    pub fn name(self) -> Option<&'static str> {
        of(self).map(|quantity| quantity.name)
    }

    /// The name, or else a formula such as "length^2/time^3".
    pub fn describe(self) -> String {
        self.name().map_or_else(|| self.formula(), str::to_owned)
    }
}

impl Unit {
    /// The variable `'a` or `[length]`, which is a base dimension of its own.
    pub fn variable(name: &str) -> Self {
        Self::bound_variable(name, bracketed(name))
    }
}

pub(crate) fn of(dimension: Dimension) -> Option<&'static Quantity> {
    memoised!(
        dimension,
        Dimension => Option<&'static Quantity>,
        QUANTITIES.iter().find(|quantity| quantity.dimension() == dimension)
    )
}

/// The dimension that `[length]` and the like stand for.
pub(crate) fn bracketed(text: &str) -> Option<Dimension> {
    let name = text.strip_prefix('[')?.strip_suffix(']')?;
    QUANTITIES
        .iter()
        .find(|quantity| quantity.variables.split(' ').any(|known| known == name))
        .map(Quantity::dimension)
}

/// The names that may stand in brackets.
pub(crate) fn variables() -> impl Iterator<Item = &'static str> {
    QUANTITIES
        .iter()
        .flat_map(|quantity| quantity.variables.split(' '))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_line_is_one_dimension_of_its_own_without_repeats() {
        for quantity in QUANTITIES.iter() {
            assert_eq!(quantity.dimension().name(), Some(quantity.name));
            let units: Vec<Unit> = quantity.units().collect();
            for (index, unit) in units.iter().enumerate() {
                assert_eq!(unit.dimension(), quantity.dimension(), "{unit}");
                assert!(!units[..index].iter().any(|u| u.same_as(*unit)), "{unit}");
            }
        }
    }
}
