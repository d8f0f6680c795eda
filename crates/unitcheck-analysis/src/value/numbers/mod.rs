//! Bare numbers, and the memory that a value keeps of them.

mod matching;
pub mod tolerances;
mod well_known;

use std::f64::consts::PI;
use std::sync::Arc;

use smallvec::SmallVec;
use unitcheck_units::Unit;

use super::{Certainty, Doubted};
use crate::ids::In;
use crate::syntax::ExprId;

pub use matching::{Used, error, find, find_once, is_power_of, near, product, whole};
pub use well_known::{
    HandStep, by_known_factor, peer_by, scale_after_offset, unit_after_factors, well_known,
};

/// Past this many, plain numbers are forgotten first and then the oldest.
const MOST_REMEMBERED: usize = 32;

/// A number without a unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Bare {
    pub value: Option<f64>,
    /// Where it is written, if it is one literal.
    pub literal: Option<In<ExprId>>,
    /// Its factors, if it is a product.
    pub numbers: Numbers,
    pub certainty: Certainty,
    pub doubt: Doubted,
    pub purport: Purport,
    pub fit: Fit,
    /// Something that is not known went into it, which may have been a quantity.
    pub has_unknown: bool,
}

/// The units in which a bare number stands for the same amount.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    One,
    /// Zero: all that count from the same zero.
    Proportional,
    /// Infinity, NaN, or memory that is not filled yet.
    Every,
}

impl Bare {
    pub fn constant(value: f64, literal: Option<In<ExprId>>) -> Self {
        if !value.is_finite() {
            return Self::fitting(Fit::Every);
        }
        let fit = if value == 0.0 {
            Fit::Proportional
        } else {
            Fit::One
        };
        Self {
            value: Some(value),
            literal,
            fit,
            ..Self::unvalued(Certainty::Certain)
        }
    }

    pub fn fitting(fit: Fit) -> Self {
        Self {
            fit,
            ..Self::unvalued(Certainty::Lenient)
        }
    }

    pub fn unvalued(certainty: Certainty) -> Self {
        Self {
            value: None,
            literal: None,
            numbers: Numbers::default(),
            certainty,
            doubt: None,
            purport: Purport::Unstated,
            fit: Fit::One,
            has_unknown: certainty == Certainty::Tentative,
        }
    }

    /// Whether it would be the same amount in another unit than `unit`.
    pub fn fits_others_like(&self, unit: Unit) -> bool {
        self.fit == Fit::Every || self.fit == Fit::Proportional && !unit.has_offset()
    }

    pub fn as_count(&self) -> Self {
        let purport = Purport::Count;
        Self {
            purport,
            doubt: None,
            numbers: self.numbers.map(|number| Number { purport, ..number }),
            ..self.clone()
        }
    }

    pub fn at_least_lenient(self) -> Self {
        Self {
            certainty: self.certainty.max(Certainty::Lenient),
            ..self
        }
    }

    /// The number itself, unless it is known by its factors.
    fn as_one_factor(&self) -> Option<Number> {
        let value = self.value?.abs();
        (!self.numbers.has_factors() && value != 0.0 && value != 1.0).then_some(Number {
            value,
            written: value,
            at: self.literal,
            operand: None,
            share: Share::Whole,
            purport: self.purport,
        })
    }

    pub fn factors(&self) -> Numbers {
        self.as_one_factor()
            .map_or_else(|| self.numbers.clone(), |number| Numbers::of([number]))
    }

    /// What a value in `unit` remembers once it is multiplied or divided by this.
    pub fn factors_of(&self, unit: Unit, divide: bool) -> Numbers {
        let apply = |number: Number| {
            let value = if divide {
                number.value.recip()
            } else {
                number.value
            };
            Number {
                value,
                operand: number.operand.or(Some((unit, value))),
                ..number
            }
        };
        self.as_one_factor().map_or_else(
            || self.numbers.map(apply),
            |number| Numbers::of([apply(number)]),
        )
    }

    pub fn times(&self, other: &Self, divide: bool) -> Self {
        let value = self
            .value
            .zip(other.value)
            .map(|(a, b)| if divide { a / b } else { a * b });
        Self {
            value: value.filter(|value| value.is_finite()),
            literal: None,
            numbers: self
                .factors()
                .times(&other.factors().raised(if divide { -1.0 } else { 1.0 })),
            doubt: self.doubt.clone().or_else(|| other.doubt.clone()),
            fit: self.fit.max(other.fit),
            has_unknown: self.has_unknown || other.has_unknown,
            ..Self::unvalued(self.certainty.max(other.certainty))
        }
    }
}

/// What the code says that a number is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purport {
    Unstated,
    /// It is annotated `int`.
    Count,
    /// It is worked out from modest numbers, as `sqrt(2)` is.
    Mathematical,
    /// It is per degree or per percent of an operand that was pinned to that unit.
    Coefficient,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    /// What it multiplies the value by: 0.001 for `/ 1000`. Always positive.
    pub value: f64,
    pub written: f64,
    pub at: Option<In<ExprId>>,
    /// The unit of the operand that it was first applied to, and what it multiplied that by.
    pub operand: Option<(Unit, f64)>,
    pub share: Share,
    pub purport: Purport,
}

/// How much of a value a number has multiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    Whole,
    OneTerm,
    OneBranch,
}

/// What has happened to a product, besides the numbers that it was multiplied by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    /// A trial walk has not simplified the product at this place.
    AsWritten(ExprId),
    /// It was rounded or shifted in a unit that nobody wrote.
    Cut,
    /// While a signature is inferred: a parameter went into it with an offset, of so many
    /// hundredths. None if it had been scaled too.
    Shifted(Option<i32>),
}

impl Number {
    /// Significant digits, as written.
    pub fn digits(&self) -> usize {
        significant_digits(self.written)
    }

    /// A number that formulas hold without it hiding a unit.
    pub fn is_plain(&self) -> bool {
        let written = self.written;
        written.fract() == 0.0 && written <= 10.0 || [0.5, 0.25].contains(&written) || self.is_pi()
    }

    /// Pi, or one or two digits from 0.1 to 10: too common in formulas to be suspected of a unit.
    pub fn is_modest(&self) -> bool {
        self.is_pi() || (0.1..=10.0).contains(&self.written) && self.digits() <= 2
    }

    pub fn raises_doubt(&self) -> bool {
        self.purport == Purport::Unstated && !self.is_modest()
    }

    /// Pi or a whole turn, to four digits at least.
    pub fn is_pi(&self) -> bool {
        [PI, 2.0 * PI]
            .iter()
            .any(|pi| (self.written / pi - 1.0).abs() < tolerances::THREE_DIGITS)
    }

    fn same_as(&self, other: &Self) -> bool {
        (self.value / other.value - 1.0).abs() < tolerances::IDENTICAL
    }
}

fn significant_digits(value: f64) -> usize {
    if value.fract() == 0.0 && value < 1e15 {
        let mut whole = value as u64;
        while whole >= 10 && whole.is_multiple_of(10) {
            whole /= 10;
        }
        return whole.checked_ilog10().map_or(1, |log| log as usize + 1);
    }
    // Formatting is slow, and most numbers have few decimals.
    let shifted = [1e1, 1e2, 1e3, 1e4].into_iter().find_map(|scale| {
        let whole = (value * scale).round();
        (whole / scale == value && whole < 1e15).then_some(whole)
    });
    if let Some(whole) = shifted {
        return significant_digits(whole);
    }
    format!("{value:e}")
        .bytes()
        .take_while(|&byte| byte != b'e')
        .filter(u8::is_ascii_digit)
        .count()
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Numbers(Option<Arc<Remembered>>);

#[derive(Clone, Debug, Default, PartialEq)]
struct Remembered {
    factors: SmallVec<[Number; 2]>,
    /// The sum of the offsets added, scaled by the factors since, and the last one as written.
    offset: Option<(f64, Number)>,
    /// Sorted, and each once.
    marks: Vec<Mark>,
}

impl Numbers {
    pub fn of(factors: impl IntoIterator<Item = Number>) -> Self {
        Self::new(factors.into_iter().collect(), None, Vec::new())
    }

    fn new(
        mut factors: SmallVec<[Number; 2]>,
        offset: Option<(f64, Number)>,
        mut marks: Vec<Mark>,
    ) -> Self {
        factors.retain(|number| number.value.is_normal());
        while factors.len() > MOST_REMEMBERED {
            factors.remove(factors.iter().position(Number::is_plain).unwrap_or(0));
        }
        if marks.len() > 1 {
            marks.sort_unstable();
            marks.dedup();
            marks.drain(..marks.len().saturating_sub(MOST_REMEMBERED));
        }
        let is_empty = factors.is_empty() && offset.is_none() && marks.is_empty();
        Self((!is_empty).then(|| {
            Arc::new(Remembered {
                factors,
                offset,
                marks,
            })
        }))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn has_factors(&self) -> bool {
        !self.all().is_empty()
    }

    pub fn has_factors_or_marks(&self) -> bool {
        self.has_factors() || !self.marks().is_empty()
    }

    pub fn marks(&self) -> &[Mark] {
        self.0.as_ref().map_or(&[], |remembered| &remembered.marks)
    }

    pub fn with_mark(&self, mark: Mark) -> Self {
        Self::new(
            self.all().into(),
            self.offset(),
            [self.marks(), &[mark]].concat(),
        )
    }

    pub fn all(&self) -> &[Number] {
        self.0
            .as_ref()
            .map_or(&[], |remembered| &remembered.factors)
    }

    pub fn shared_as(&self, share: Share) -> Used {
        self.all()
            .iter()
            .filter(|number| number.share == share)
            .copied()
            .collect()
    }

    pub fn whole(&self) -> Used {
        self.shared_as(Share::Whole)
    }

    pub fn product(&self) -> f64 {
        let whole = self
            .all()
            .iter()
            .filter(|number| number.share == Share::Whole);
        whole.map(|number| number.value).product()
    }

    pub fn offset(&self) -> Option<(f64, Number)> {
        self.0.as_ref()?.offset
    }

    /// The first number that may carry a unit of its own.
    pub fn hiding(&self) -> Option<Number> {
        let telling = self.all().iter().filter(|number| !number.is_plain());
        // A power of ten is more likely a change of prefix.
        telling
            .min_by_key(|number| number.written.log10().fract() == 0.0)
            .copied()
    }

    pub fn has_pi(&self) -> bool {
        self.all()
            .iter()
            .any(|number| number.share == Share::Whole && number.is_pi())
    }

    pub fn plus(&self, amount: f64, number: Number) -> Self {
        let total = self.offset().map_or(0.0, |(total, _)| total) + amount;
        Self::new(
            self.all().into(),
            (total.abs() > tolerances::COMPUTED).then_some((total, number)),
            self.marks().into(),
        )
    }

    pub fn without_offset(&self) -> Self {
        if self.offset().is_none() {
            self.clone()
        } else {
            Self::new(self.all().into(), None, self.marks().into())
        }
    }

    /// With a mark in place of the offset, which a product cannot keep.
    pub fn with_offset_as_mark(&self) -> Self {
        let Some((offset, _)) = self.offset() else {
            return self.clone();
        };
        let hundredths = (!self.has_factors()).then_some((offset * 100.0).round() as i32);
        self.without_offset().with_mark(Mark::Shifted(hundredths))
    }

    /// The offsets that marks stand for.
    pub fn shifts(&self) -> impl Iterator<Item = Option<f64>> {
        self.marks().iter().filter_map(|mark| match mark {
            Mark::Shifted(hundredths) => Some(hundredths.map(|it| f64::from(it) / 100.0)),
            _ => None,
        })
    }

    pub fn without_shifts(&self) -> Self {
        let mut marks = self.marks().to_vec();
        marks.retain(|mark| !matches!(mark, Mark::Shifted(_)));
        Self::new(self.all().into(), self.offset(), marks)
    }

    pub fn times(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (_, None) => self.clone(),
            (None, _) => other.clone(),
            _ => {
                let offset = self
                    .offset()
                    .map(|(total, last)| (total * other.product(), last));
                Self::new(
                    self.all().iter().chain(other.all()).copied().collect(),
                    offset,
                    [self.marks(), other.marks()].concat(),
                )
            }
        }
    }

    pub fn map(&self, change: impl Fn(Number) -> Number) -> Self {
        match &self.0 {
            None => Self(None),
            Some(all) => Self::new(
                all.factors.iter().copied().map(change).collect(),
                all.offset,
                all.marks.clone(),
            ),
        }
    }

    pub fn raised(&self, power: f64) -> Self {
        if power == 1.0 {
            return self.clone();
        }
        self.map(|number| Number {
            value: if power == -1.0 {
                number.value.recip()
            } else {
                number.value.powf(power)
            },
            ..number
        })
    }

    /// Without one occurrence of each of `used`.
    pub fn without(&self, used: &[Number]) -> Self {
        let mut factors: SmallVec<[Number; 2]> = self.all().into();
        for number in used {
            if let Some(index) = factors.iter().position(|kept| kept == number) {
                factors.remove(index);
            }
        }
        Self::new(factors, self.offset(), self.marks().into())
    }

    /// The numbers that both remember, then what is left of each.
    pub fn split(&self, other: &Self) -> (Self, Self, Self) {
        if self.is_empty() || other.is_empty() {
            return (Self(None), self.clone(), other.clone());
        }
        let (mut left, mut right) = (self.whole(), other.whole());
        if (self.product() / other.product() - 1.0).abs() > tolerances::IDENTICAL {
            let mut unmatched = std::mem::take(&mut right);
            left.retain(|number| {
                let twin = unmatched
                    .iter()
                    .position(|candidate| candidate.same_as(number));
                right.extend(twin.map(|index| unmatched.remove(index)));
                twin.is_some()
            });
        }
        (
            Self::of(left.iter().copied()),
            self.without(&left),
            other.without(&right),
        )
    }

    /// These, with the numbers that only one side of a sum or join remembers.
    pub fn with_unshared(&self, left: &Self, right: &Self, share: Share) -> Self {
        let mut factors: SmallVec<[Number; 2]> = self.all().into();
        for number in left
            .all()
            .iter()
            .chain(right.all())
            .filter(|number| !number.is_plain())
        {
            let share = if number.share == Share::Whole {
                share
            } else {
                number.share
            };
            if !factors
                .iter()
                .any(|kept| kept.share == share && kept.same_as(number))
            {
                factors.push(Number { share, ..*number });
            }
        }
        let same_offset = left.offset().map(|(total, _)| total) == right.offset().map(|(t, _)| t);
        let marks = [self.marks(), left.marks(), right.marks()].concat();
        Self::new(factors, left.offset().filter(|_| same_offset), marks)
    }
}

#[cfg(test)]
mod tests {
    use super::significant_digits;

    #[test]
    fn digits_are_counted_as_they_are_written() {
        for (value, digits) in [
            (1000.0, 1),
            (1852.0, 4),
            (0.5, 1),
            (3.6, 2),
            (0.3048, 4),
            (0.0254, 3),
            (273.15, 5),
            (0.514444, 6),
            (1e-9, 1),
            (1.5e300, 2),
            (0.1 + 0.2, 17),
        ] {
            assert_eq!(significant_digits(value), digits, "{value}");
        }
    }
}
