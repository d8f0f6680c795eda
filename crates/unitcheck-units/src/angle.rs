//! Taking turns and radians out of a unit.

use num_traits::Zero;

use crate::intern::memoised;
use crate::{Base, Unit, known};

impl Unit {
    /// The unit with each turn counted as 1, so `1/min` for `rpm`; `None` if it has no turn.
    pub fn with_turns_as_one(self) -> Option<Self> {
        memoised!(self, Unit => Option<Unit>, self.drop_turns())
    }

    fn drop_turns(self) -> Option<Self> {
        let mut result = Self::one();
        let mut has_turn = false;
        for &(mut part, power) in self.parts() {
            let turns = part.traits().turns;
            if !turns.is_zero() {
                has_turn = true;
                let rest = part.times_power(known("turn"), -turns)?;
                let mut simpler = ["1", "1/s", "1/min", "1/h"].into_iter().map(known);
                part = simpler.find(|unit| unit.same_as(rest)).unwrap_or(rest);
            }
            result = result.times_power(part, power)?;
        }
        has_turn.then_some(result)
    }

    /// Divides by radians until no angle is left: `rad/s` gives `1/s`, `deg*m` gives `deg*m/rad`.
    pub fn without_angle(self) -> Self {
        let angle = self.dimension().exponent(Base::Angle);
        if angle.is_zero() {
            return self;
        }
        self.times_power(known("rad"), -angle).unwrap_or(self)
    }
}
