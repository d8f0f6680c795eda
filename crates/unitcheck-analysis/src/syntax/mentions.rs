//! What a large run keeps of a module's words, to tell where implied units could disagree.

use std::hash::BuildHasher;
use std::ops::{BitOr, BitOrAssign, Range};

use ruff_text_size::{TextRange, TextSize};
use rustc_hash::FxBuildHasher;

/// A name. Two that share one only make more code be walked.
pub type NameHash = u32;

pub fn name_hash(name: &str) -> NameHash {
    narrowed(wide_hash(name))
}

/// One that can stand for the name itself.
pub fn wide_hash(name: &str) -> u64 {
    FxBuildHasher.hash_one(name.as_bytes())
}

pub fn narrowed(wide: u64) -> NameHash {
    (wide >> 16) as NameHash
}

/// The units that some code speaks of, a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ends {
    /// Those that a value may have.
    pub given: u128,
    /// Those, and the ones that a value may have to meet.
    pub all: u128,
    /// How many of them come from words, and not from a library's contract. It stops at 2.
    pub worded: u8,
    /// Such a word stands in a statement that multiplies or divides.
    pub is_scaled: bool,
    pub has_contract: bool,
}

impl BitOr for Ends {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            given: self.given | other.given,
            all: self.all | other.all,
            worded: (self.worded + other.worded).min(2),
            is_scaled: self.is_scaled || other.is_scaled,
            has_contract: self.has_contract || other.has_contract,
        }
    }
}

impl BitOrAssign for Ends {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

/// A function with all that is nested in it, or a run of statements outside any function.
#[derive(Debug)]
pub struct Part {
    /// A place in the function's first line; None outside functions.
    pub function: Option<TextSize>,
    pub ends: Ends,
    /// Its share of [`Mentions::names`].
    pub names: Range<u32>,
    /// None unless it is a function that matters only to those who name it.
    pub body: Option<(NameHash, TextRange)>,
}

#[derive(Debug, Default)]
pub struct Mentions {
    pub parts: Vec<Part>,
    /// The names in each part.
    pub names: Vec<NameHash>,
    /// The names that the module defines with a unit.
    pub gives: Vec<(NameHash, Ends)>,
    /// The names that it imports or uses as attributes. Sorted.
    pub foreign: Vec<NameHash>,
    /// Each `import name as other`.
    pub renamed: Vec<(NameHash, NameHash)>,
    /// What the help of its options says, which any function may read.
    pub options: Ends,
    /// Its own words are enough to disagree.
    pub has_leads: bool,
    /// After `import *` any name may come from another module.
    pub has_star: bool,
    /// A name outside ASCII may be another spelling of any.
    pub has_wide_names: bool,
}

impl Mentions {
    pub fn lacks(&self, name: &str) -> bool {
        let hash = name_hash(name);
        !(self.has_star
            || self.has_wide_names
            || self.foreign.binary_search(&hash).is_ok()
            || self.names.contains(&hash))
    }
}
