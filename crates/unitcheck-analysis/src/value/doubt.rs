//! Reasons not to trust that a value is in the unit that algebra gives it.

use std::sync::Arc;

use unitcheck_units::Unit;

use super::{Bare, Certainty, Number, Numbers, Quantity, Value};

/// It matters only where a factor is needed, and lasts until the value meets a declared unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    /// A factor that may hold a unit, or a part of the conversion.
    Number(Number),
    UnknownFactor,
    /// Something unknown was taken from a reading, which leaves a reading or a difference.
    UnknownTerm,
    /// Something unknown stands beside it in one list or array.
    UnknownItem,
    /// A turn is counted as 2 pi radians.
    Turns,
    /// It was rounded in this unit.
    Rounded(Unit),
    /// Its name was given the result of a function that is not known.
    Reassigned,
    /// It was scaled in place under another name.
    ChangedInPlace,
    /// A helper combined it with a table of bare numbers, whose columns may have any units.
    Table,
    /// A helper handed it back, and only a branch of that helper tells its unit.
    Branch,
    /// A helper takes a pure number only if its branches, or its terms of different powers, have one unit.
    MadePure,
    /// A bare term was read in this unit, radians or none, and the sum is wanted in percent or degrees.
    PureTerm(Unit),
    /// A small bare number was read in this unit, percent or degrees, which then becomes a pure number.
    SmallTerm(Unit),
    /// Percent or degrees go into a curve that may have been fitted to them.
    Fitted,
}

/// Few values have a doubt, so it takes one word.
pub type Doubted = Option<Arc<Doubt>>;

impl Numbers {
    /// The doubt that must outlast these numbers where they are forgotten.
    pub fn doubt(&self) -> Doubted {
        let number = self.all().iter().find(|number| number.raises_doubt())?;
        Some(Arc::new(Doubt::Number(*number)))
    }
}

impl Bare {
    pub fn lasting_doubt(&self) -> Doubted {
        self.doubt.clone().or_else(|| self.factors().doubt())
    }

    /// A number that was worked out from this one, in a way that is not followed.
    pub fn forgotten(&self) -> Self {
        Self {
            doubt: self.lasting_doubt(),
            has_unknown: self.has_unknown,
            ..Self::unvalued(self.certainty.max(Certainty::Lenient))
        }
    }
}

impl Quantity {
    /// The doubt that must outlast its numbers and its certainty where those are dropped.
    pub fn lasting_doubt(&self) -> Doubted {
        let tentative =
            || (self.certainty == Certainty::Tentative).then(|| Arc::new(Doubt::UnknownFactor));
        self.doubt
            .clone()
            .or_else(|| self.numbers.doubt())
            .or_else(tentative)
    }

    pub fn doubted(self, doubt: Doubt) -> Self {
        self.with_doubt(Some(Arc::new(doubt)))
    }

    /// The first doubt stays.
    pub fn with_doubt(mut self, doubt: Doubted) -> Self {
        if self.doubt.is_none() && doubt.is_some() {
            (self.doubt, self.parameter) = (doubt, None);
        }
        self
    }
}

impl Value {
    /// The same value, with this doubt on each quantity in it.
    pub fn doubted(&self, doubt: Doubt) -> Value {
        self.map_quantities(|quantity| quantity.clone().doubted(doubt))
    }
}
