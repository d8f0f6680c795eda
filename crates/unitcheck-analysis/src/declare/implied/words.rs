//! The table of `words.txt`.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};
use unitcheck_units::{Unit, parse};

/// A unit that words imply, and another that they may as well mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub unit: Unit,
    pub also: Option<Unit>,
}

impl From<Unit> for Reading {
    fn from(unit: Unit) -> Self {
        Self { unit, also: None }
    }
}

impl Reading {
    pub fn units(self) -> impl Iterator<Item = Unit> + Clone {
        [self.unit].into_iter().chain(self.also)
    }

    pub fn agrees_with(self, other: Self) -> bool {
        self.units().any(|ours| {
            other.units().any(|theirs| {
                ours.difference().same_as(theirs.difference())
                    && (ours.same_as(theirs) || ours.is_difference() || theirs.is_difference())
            })
        })
    }

    /// Whether the two are of one dimension, and cannot be one unit.
    pub fn contradicts(self, other: Self) -> bool {
        self.unit.dimension() == other.unit.dimension() && !self.agrees_with(other)
    }

    pub fn over(self, other: Self) -> Option<Self> {
        Some(Self {
            unit: self.unit.over(other.unit)?,
            also: match (self.also, other.also) {
                (Some(above), _) => above.over(other.unit),
                (None, below) => below.and_then(|below| self.unit.over(below)),
            },
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    Short,
    Usual,
    Long,
}

#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub spelling: &'static str,
    pub strength: Strength,
    pub kind: &'static str,
}

impl Word {
    pub fn reading(self) -> Option<Reading> {
        let mut units = self
            .spelling
            .split('|')
            .map(|unit| Some(parse(unit.trim(), &|_| None).ok()?.unit));
        Some(Reading {
            unit: units.next()??,
            also: units.next().flatten(),
        })
    }
}

#[derive(Default)]
pub struct Words {
    units: FxHashMap<&'static str, Word>,
    /// A kind or a list, and a word in it.
    listed: FxHashSet<(&'static str, &'static str)>,
    /// The kind that claims a word for itself.
    claimed: FxHashMap<&'static str, &'static str>,
    /// The spelling of each unit, and its name in a message.
    names: Vec<(&'static str, &'static str)>,
    first_words: Vec<Word>,
    /// For each [`shape`], a bit for each length that a unit word of that shape has.
    lengths: Vec<u16>,
}

/// No unit word is longer.
const LONGEST: usize = 15;

/// The first and the last letter of a word, in either case.
fn shape(first: u8, last: u8) -> usize {
    usize::from(first & 31) * 32 + usize::from(last & 31)
}

pub static WORDS: LazyLock<Words> = LazyLock::new(|| Words::read(include_str!("words.txt")));

impl Words {
    fn read(text: &'static str) -> Self {
        let (mut table, mut kind) = (Self::default(), "");
        for line in text
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
        {
            if let Some((name, words)) =
                line.strip_prefix('[').and_then(|rest| rest.split_once(']'))
            {
                kind = name;
                for word in words.split_whitespace() {
                    table
                        .claimed
                        .extend(word.strip_prefix('!').map(|word| (word, kind)));
                    table.listed.insert((kind, word.trim_start_matches('!')));
                }
            } else if let Some((list, words)) = line
                .strip_prefix("= ")
                .and_then(|rest| rest.split_once(' '))
            {
                table
                    .listed
                    .extend(words.split(' ').map(|word| (list, word)));
            } else if let Some((spelling, columns)) = line.split_once(" ;") {
                for (words, strength) in
                    columns
                        .split(';')
                        .zip([Strength::Long, Strength::Usual, Strength::Short])
                {
                    table.units.extend(words.split_whitespace().map(|word| {
                        (
                            word,
                            Word {
                                spelling,
                                strength,
                                kind,
                            },
                        )
                    }));
                }
                table.first_words.push(Word {
                    spelling,
                    strength: Strength::Long,
                    kind,
                });
                let name = columns
                    .split(';')
                    .next()
                    .and_then(|long| long.split_whitespace().next());
                table.names.extend(
                    name.filter(|name| name.len() > 3)
                        .map(|name| (spelling, name)),
                );
            }
        }
        table.lengths = vec![0; 32 * 32];
        for word in table.units.keys().map(|word| word.as_bytes()) {
            table.lengths[shape(word[0], word[word.len() - 1])] |= 1 << word.len();
        }
        table
    }

    /// `word` is in lower case.
    pub fn unit(&self, word: &str) -> Option<Word> {
        self.units.get(word).copied()
    }

    /// As [`Words::unit`]. Most words are turned away by their ends and length.
    #[inline]
    pub fn unit_in_any_case(&self, word: &[u8]) -> Option<Word> {
        let (first, last) = (word.first()?, word.last()?);
        if word.len() > LONGEST || self.lengths[shape(*first, *last)] & (1 << word.len()) == 0 {
            return None;
        }
        self.unit_in_lower_case(word)
    }

    fn unit_in_lower_case(&self, word: &[u8]) -> Option<Word> {
        let mut buffer = [0; LONGEST];
        let lower = &mut buffer[..word.len()];
        lower.copy_from_slice(word);
        lower.make_ascii_lowercase();
        self.unit(str::from_utf8(lower).ok()?)
    }

    /// Whether any part of a name or key is a unit word.
    pub fn is_in(&self, name: &str) -> bool {
        let bytes = name.as_bytes();
        let is_unit = |part: &[u8]| self.unit_in_any_case(part).is_some();
        let has_hump = |piece: &[u8]| {
            let humps =
                piece.chunk_by(|one, next| one.is_ascii_uppercase() || !next.is_ascii_uppercase());
            humps.chain(piece.split(|&byte| byte == b'2')).any(is_unit)
        };
        !name.is_ascii()
            || bytes
                .split(|byte| !byte.is_ascii_alphanumeric())
                .any(has_hump)
    }

    /// Each unit that has a word, in the order of the table.
    pub fn readings(&self) -> impl Iterator<Item = Reading> {
        self.first_words.iter().filter_map(|word| word.reading())
    }

    pub fn lists(&self, list: &str, word: &str) -> bool {
        // A shorter lifetime for the keys lets borrowed words be looked up.
        let listed: &FxHashSet<(&str, &str)> = &self.listed;
        listed.contains(&(list, word))
    }

    /// Whether `other` shows that `word` is a unit.
    pub fn vouches(&self, other: &str, word: Word) -> bool {
        let is_coarse = ["min", "h", "year"].contains(&word.spelling);
        self.lists(word.kind, other) && !(is_coarse && self.lists("instants", other))
            || word.kind == "power" && self.lists("load", other)
    }

    /// Whether `other` shows that `word` is something else.
    pub fn denies(&self, other: &str, word: Word) -> bool {
        self.claimed
            .get(other)
            .is_some_and(|&kind| kind != word.kind)
            && !self.vouches(other, word)
    }

    /// `milliseconds` for `ms`.
    pub fn name(&self, unit: Unit) -> Option<&'static str> {
        let is_it = |spelling: &str| {
            !spelling.contains('|')
                && parse(spelling, &|_| None).is_ok_and(|found| found.unit.same_as(unit))
        };
        self.names
            .iter()
            .find(|(spelling, name)| is_it(spelling) && name.ends_with('s') && !unit.has_offset())
            .map(|&(_, name)| name)
    }
}

#[cfg(test)]
mod tests {
    use super::WORDS;

    #[test]
    fn every_unit_of_the_table_is_read() {
        for (text, word) in &WORDS.units {
            let reading = word.reading().unwrap_or_else(|| panic!("{text}"));
            assert_eq!(
                reading.also.is_some(),
                word.spelling.contains('|'),
                "{text}"
            );
            assert_eq!(*text, text.to_lowercase());
        }
    }
}
