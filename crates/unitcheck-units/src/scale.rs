//! Exact scales: products of rational powers of primes and of pi.
//!
//! In this form products and roots stay exact and small, and equal scales are equal structurally.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{CheckedAdd, CheckedMul, One, ToPrimitive, Zero};

pub type Exponent = num_rational::Ratio<i32>;

pub fn real(exponent: Exponent) -> f64 {
    f64::from(*exponent.numer()) / f64::from(*exponent.denom())
}

/// The significant digits of a decimal that are kept: more than a float has, and they fit a `u64`.
const DIGITS: usize = 19;
/// What is left of a number after trial division up to here is treated as a prime.
const LARGEST_DIVISOR: u64 = 1 << 16;
/// Pi to 37 places, as a numerator over a power of ten.
const PI_RATIO: (u128, u128) = (
    31_415_926_535_897_932_384_626_433_832_795_028_842,
    10u128.pow(37),
);
/// The binary places to which an irrational root is taken.
const ROOT_BITS: u32 = 128;
/// Past these, a scale is evaluated in floating point, since exact work would be slow.
const LARGEST_EXACT_ROOT: i64 = 16;
const LARGEST_EXACT_BITS: f64 = 20_000.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Factor {
    Prime(u64),
    Pi,
}

impl Factor {
    fn log2(self) -> f64 {
        match self {
            Self::Prime(prime) => (prime as f64).log2(),
            Self::Pi => PI.log2(),
        }
    }

    fn pow(self, exponent: i32) -> BigRational {
        let (numerator, denominator) = match self {
            Self::Prime(prime) => (prime.into(), 1),
            Self::Pi => PI_RATIO,
        };
        BigRational::new_raw(numerator.into(), denominator.into()).pow(exponent)
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Scale {
    negative: bool,
    powers: BTreeMap<Factor, Exponent>,
}

impl Scale {
    pub fn pi() -> Self {
        Self {
            negative: false,
            powers: BTreeMap::from([(Factor::Pi, Exponent::ONE)]),
        }
    }

    pub fn minus_one() -> Self {
        Self {
            negative: true,
            ..Self::default()
        }
    }

    /// Reads a positive decimal such as `25.4` or `1e-3`.
    pub fn decimal(text: &str) -> Option<Self> {
        let (mantissa, tens) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = format!("{whole}{fraction}");
        let digits = digits.trim_start_matches('0');
        let kept = digits.get(..digits.len().min(DIGITS))?;
        let shift =
            i32::try_from(digits.len() - kept.len()).ok()? - i32::try_from(fraction.len()).ok()?;
        let tens = i32::from(tens.parse::<i16>().ok()?) + shift;
        Self::whole(kept.parse().ok()?).times_power(&Self::whole(10), tens.into())
    }

    fn whole(mut number: u64) -> Self {
        let mut powers = BTreeMap::<Factor, Exponent>::new();
        let mut divisor = 2;
        while divisor < LARGEST_DIVISOR && divisor * divisor <= number {
            if number.is_multiple_of(divisor) {
                number /= divisor;
                *powers.entry(Factor::Prime(divisor)).or_default() += 1;
            } else {
                divisor += 1 + divisor % 2;
            }
        }
        if number > 1 {
            *powers.entry(Factor::Prime(number)).or_default() += 1;
        }
        Self {
            negative: false,
            powers,
        }
    }

    pub fn is_one(&self) -> bool {
        !self.negative && self.powers.is_empty()
    }

    /// `self * other^exponent`; `None` on overflow and for a root of a negative scale.
    pub fn times_power(mut self, other: &Self, exponent: Exponent) -> Option<Self> {
        if other.negative {
            if !exponent.is_integer() {
                return None;
            }
            self.negative ^= exponent.numer().is_odd();
        }
        for (&factor, power) in &other.powers {
            let before = self.powers.remove(&factor).unwrap_or_default();
            let after = add_product(before, *power, exponent)?;
            if !after.is_zero() {
                self.powers.insert(factor, after);
            }
        }
        Some(self)
    }

    /// Takes out a whole power of pi.
    pub fn split_pi(&self) -> (Self, i32) {
        let mut rest = self.clone();
        match rest.powers.remove(&Factor::Pi) {
            Some(power) if power.is_integer() => (rest, power.to_integer()),
            _ => (self.clone(), 0),
        }
    }

    /// The value: exact if it is rational, and otherwise far closer than a float can be.
    ///
    /// `None` if it lies well outside the range of floats.
    pub fn value(&self) -> Option<BigRational> {
        let logarithms = self
            .powers
            .iter()
            .map(|(factor, power)| factor.log2() * power.to_f64().unwrap_or(f64::NAN));
        let log2: f64 = logarithms.clone().sum();
        if log2.abs() > f64::from(f64::MAX_EXP) {
            return None;
        }
        let root = self.powers.values().try_fold(1, |root: i64, power| {
            Some(root.lcm(&i64::from(*power.denom()))).filter(|&root| root <= LARGEST_EXACT_ROOT)
        });
        let size = match root {
            Some(root) if logarithms.map(f64::abs).sum::<f64>() <= LARGEST_EXACT_BITS => {
                self.size(i32::try_from(root).ok()?)
            }
            _ => BigRational::from_float(log2.exp2())?,
        };
        Some(if self.negative { -size } else { size })
    }

    /// The magnitude, where `root` is a common denominator of the exponents.
    fn size(&self, root: i32) -> BigRational {
        // Distinct primes have no common divisor to look for.
        let times = |left: BigRational, right: BigRational| {
            BigRational::new_raw(left.numer() * right.numer(), left.denom() * right.denom())
        };
        let mut whole = BigRational::one();
        let mut radicand = BigRational::one();
        for (factor, power) in &self.powers {
            let floor = power.floor();
            whole = times(whole, factor.pow(floor.to_integer()));
            radicand = times(radicand, factor.pow(((power - floor) * root).to_integer()));
        }
        if root == 1 {
            return whole;
        }
        let root = root.unsigned_abs();
        let shifted = (radicand.numer() << (ROOT_BITS * root)) / radicand.denom();
        times(
            whole,
            BigRational::new_raw(shifted.nth_root(root), BigInt::one() << ROOT_BITS),
        )
    }
}

/// `sum + a * b`, unless a term grows so large that later arithmetic could overflow.
pub(crate) fn add_product(sum: Exponent, a: Exponent, b: Exponent) -> Option<Exponent> {
    const LARGEST: u32 = 1 << 29;
    let small = |x: &Exponent| x.numer().unsigned_abs().max(x.denom().unsigned_abs()) <= LARGEST;
    let product = Some(b).filter(small)?.checked_mul(&a).filter(small)?;
    sum.checked_add(&product).filter(small)
}
