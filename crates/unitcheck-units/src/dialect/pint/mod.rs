//! Pint's default registry, and MetPy's.

mod grammar;
mod names;

use std::borrow::Cow;

use super::{as_written, coherent};
use crate::algebra::{derived, merge};
use crate::intern::memoised;
use crate::unit::Part;
use crate::{Base, Dimension, Exponent, Unit, known};
use grammar::Expression;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Registry {
    Plain,
    MetPy,
}

impl Registry {
    /// A registry hands any attribute that it lacks to its parser.
    pub fn attribute(self, name: &str) -> Option<Unit> {
        let is_identifier = name.starts_with(char::is_alphabetic)
            && name.chars().all(|it| it.is_alphanumeric() || it == '_');
        is_identifier.then(|| self.unit(name))?
    }

    pub fn unit(self, text: &str) -> Option<Unit> {
        let prepared = self.prepared(text);
        let expression = grammar::read(&prepared).filter(Expression::is_unscaled)?;
        as_written(text, &self.parts(&expression)?)
    }

    pub fn quantity(self, text: &str) -> Option<(Option<f64>, Unit)> {
        let prepared = self.prepared(text);
        let expression = grammar::read(&prepared)?;
        // Without a name, some versions give a bare number.
        if expression.written.is_empty() && !text.is_empty() {
            return None;
        }
        // Here the names are quantities, and arithmetic on a reading raises or leaves its unit.
        let mut has_reading = false;
        for name in &expression.written {
            has_reading |= names::unit(name, self)?.has_offset();
        }
        if has_reading && !expression.is_number_and_name {
            return None;
        }
        let parts = self.parts(&expression)?;
        let unit = match expression.number {
            None => as_written(text, &parts),
            Some(_) => self
                .written_after_number(text, &parts)
                .or_else(|| derived(&parts)),
        };
        Some((expression.number, unit?))
    }

    /// The `m/s**2` of `3 m/s**2`.
    fn written_after_number(self, text: &str, parts: &[Part]) -> Option<Unit> {
        let (_, after) = text.trim().split_once(' ')?;
        self.unit(after).filter(|unit| unit.parts() == parts)
    }

    /// Units may stand among the dimensions, for their own.
    pub fn dimension_named(self, text: &str) -> Option<Unit> {
        let mut product = Unit::one();
        let expression = grammar::read(text).filter(Expression::is_unscaled)?;
        for &name in &expression.written {
            self.coherent_unit(name)?;
        }
        for &(name, power) in &expression.powers {
            product = product.times_power(self.coherent_unit(name)?, power)?;
        }
        Some(product)
    }

    fn coherent_unit(self, name: &str) -> Option<Unit> {
        if name.starts_with('[') {
            return names::dimension(name, self);
        }
        coherent::si(dimension_of(self.unit(name)?))
    }

    /// A reading stays one only where it stands alone.
    fn parts(self, expression: &Expression) -> Option<Vec<Part>> {
        for name in &expression.written {
            names::unit(name, self)?;
        }
        if let [(name, power)] = expression.powers[..]
            && power == Exponent::ONE
        {
            return Some(names::unit(name, self)?.parts().to_vec());
        }
        let mut parts = Vec::new();
        for &(name, power) in &expression.powers {
            merge(&mut parts, names::unit(name, self)?.parts(), power)?;
        }
        Some(parts)
    }

    fn prepared(self, text: &str) -> Cow<'_, str> {
        match (self, text) {
            (Self::Plain, _) => text.into(),
            (Self::MetPy, "/s") => "1/s".into(),
            (Self::MetPy, _) => with_udunits_powers(text).into(),
        }
    }
}

/// MetPy puts `**` between a letter or `)` and a digit or `-`, even inside a name such as `inH2O`.
fn with_udunits_powers(text: &str) -> String {
    let is_numeric = |character: char| character.is_ascii_digit() || character == '-';
    let mut result = String::new();
    let (mut before_last, mut last) = (' ', ' ');
    for character in text.chars() {
        let is_in_number = matches!(last, 'e' | 'E') && is_numeric(before_last);
        if (last.is_ascii_alphabetic() || last == ')') && is_numeric(character) && !is_in_number {
            result.push_str("**");
        }
        result.push(character);
        (before_last, last) = (last, character);
    }
    result
}

/// To Pint, angles and amounts of data are pure numbers.
pub(super) fn dimension_of(unit: Unit) -> Dimension {
    let dimension = unit.dimension();
    let without = |rest: Dimension, (base, unit)| {
        let pure = known(unit).dimension();
        rest.times_power(pure, -rest.exponent(base)).unwrap_or(rest)
    };
    let pure = [(Base::Angle, "rad"), (Base::Information, "bit")];
    memoised!(dimension, Dimension => Dimension, pure.into_iter().fold(dimension, without))
}
