//! Where an implied unit was read.

use std::sync::Arc;

use ruff_text_size::TextRange;
use unitcheck_units::Unit;

use super::{Evidence, Quantity};
use crate::ids::In;

#[derive(Clone, Debug, PartialEq)]
pub struct Clue {
    pub source: Source,
    /// The name, key or function that it speaks of.
    pub subject: Box<str>,
    pub unit: Unit,
    /// What the same words may also mean, as `MB` may mean `MiB`.
    pub also: Option<Unit>,
    pub at: In<TextRange>,
}

/// Of several that speak of one value, the first counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    /// A library gives it.
    Contract,
    /// It has been passed to a library that takes this unit.
    Use,
    Type,
    Docstring,
    Comment,
    Label,
    Name,
    /// It is formatted into text, in front of this unit.
    Text,
}

impl Clue {
    pub fn quantity(self) -> Quantity {
        Quantity {
            evidence: Evidence::Implied,
            ..Quantity::new(self.unit)
        }
        .with_clue(self)
    }

    /// The one that says more about what is made from both.
    pub(super) fn weaker(
        first: &Option<Arc<Self>>,
        second: &Option<Arc<Self>>,
    ) -> Option<Arc<Self>> {
        let rank = |clue: &&Arc<Self>| (clue.also.is_none(), clue.source == Source::Contract);
        first.iter().chain(second).min_by_key(rank).cloned()
    }
}

impl Quantity {
    pub fn with_clue(self, clue: Clue) -> Self {
        Self {
            clue: Some(Arc::new(clue)),
            ..self
        }
    }

    /// Whether its unit rests on something that is neither a declaration nor a contract.
    pub fn is_implied(&self) -> bool {
        self.clue
            .as_ref()
            .is_some_and(|clue| clue.source != Source::Contract)
    }
}
