//! Units of the user's own.

use crate::dimension::Axis;
use crate::parse::{is_name, normalise, read_definition};
use crate::unit::{Meaning, Traits};
use crate::{Defined, MAX_LENGTH, ParseError, Unit, lookup, parse, quantity};

/// How far a definition may be from the table's, relatively, and still count as the same.
const ROUNDING: f64 = 1e-5;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DefineError {
    #[error(
        "a unit's name is one word of letters, digits and underscores that starts with a letter"
    )]
    BadName,
    #[error("{0}")]
    BadDefinition(#[from] ParseError),
    #[error("a definition is a number and units, or one new dimension such as `[currency]`")]
    HasVariables,
    #[error("`{name}` already means something else: {meaning}")]
    Taken { name: String, meaning: String },
}

/// The unit `name`, as `1.7018 m`, `0.01 USD` or, to open a dimension, `[currency]` defines it.
pub fn define(name: &str, definition: &str, defined: Defined) -> Result<Unit, DefineError> {
    if name.len() > MAX_LENGTH || !is_name(&normalise(name)) {
        return Err(DefineError::BadName);
    }
    // Inside its own definition, a rare name still means what the table says.
    let is_rare = lookup::is_rare(name);
    let others = |other: &str| (!is_rare || other != name).then(|| defined(other))?;
    let unit = match new_dimension(definition) {
        Some(dimension) => {
            let axis = Axis::Own(dimension.trim_matches(['[', ']']).into());
            Unit::named(name, Meaning::base(axis), Traits::default())
        }
        None => read_definition(name, definition, &others)?,
    };
    if unit.has_variables() {
        return Err(DefineError::HasVariables);
    }
    let Ok(taken) = parse(name, &|_| None) else {
        return Ok(unit);
    };
    match unit.conversion_to(taken.unit) {
        Some(gap) if (gap.factor - 1.0).abs() <= ROUNDING && gap.offset == 0.0 => Ok(taken.unit),
        _ if is_rare => Ok(unit),
        gap => Err(DefineError::Taken {
            name: name.to_owned(),
            meaning: match gap {
                Some(gap) if gap.offset == 0.0 => format!("{} times this", gap.inverse),
                _ => taken.unit.dimension().describe(),
            },
        }),
    }
}

/// `[currency]`, if the definition opens a base dimension that the table lacks.
pub fn new_dimension(definition: &str) -> Option<&str> {
    let text = definition.trim();
    let name = text.strip_prefix('[')?.strip_suffix(']')?;
    (text.len() <= MAX_LENGTH && is_name(name) && quantity::bracketed(text).is_none())
        .then_some(text)
}
