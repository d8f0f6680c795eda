//! The files in `data/`. Their names are indexed at first use; a unit is worked out when asked for.

use std::sync::{LazyLock, OnceLock};

use num_rational::Ratio;
use rustc_hash::FxHashMap;

use crate::dimension::Axis;
use crate::parse::read_definition;
use crate::scale::Scale;
use crate::unit::{Meaning, Traits};
use crate::{Ambiguity, Base, Exponent, Unit, known};

/// The columns of each line that is not blank or a comment; missing ones are empty.
pub(crate) fn rows<const N: usize>(file: &'static str) -> impl Iterator<Item = [&'static str; N]> {
    file.lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(|line| {
            let mut columns = line.split(';').map(str::trim_ascii);
            std::array::from_fn(|_| columns.next().unwrap_or_default())
        })
}

pub(crate) struct Entry {
    definition: &'static str,
    marks: &'static str,
    unit: OnceLock<Unit>,
}

impl Entry {
    /// The value of the mark `key=value`, which is empty for a bare `key`.
    fn mark(&self, key: &str) -> Option<&'static str> {
        self.marks.split(' ').find_map(|mark| {
            let (name, value) = mark.split_once('=').unwrap_or((mark, ""));
            (name == key).then_some(value)
        })
    }

    pub fn runs_together(&self) -> bool {
        self.mark("si").is_some()
    }

    pub fn is_usual(&self, prefix: &Prefix) -> bool {
        self.mark("usual")
            .is_some_and(|usual| usual.split(',').any(|symbol| symbol == prefix.symbol))
    }

    pub fn unit(&self) -> Unit {
        *self.unit.get_or_init(|| {
            let plain = evaluate(self.definition);
            let meaning = Meaning {
                zero: self.mark("zero").map(decimal),
                ..plain.meaning().clone()
            };
            let traits = Traits {
                turns: self
                    .mark("turn")
                    .map_or(plain.traits().turns, |_| Exponent::ONE),
                hertz: self.mark("hertz").is_some(),
                delta: self.mark("delta").is_some(),
                step: self.mark("step").map(known),
                reference: self.mark("of").map(known),
                ..Traits::default()
            };
            Unit::named(self.definition, meaning, traits)
        })
    }
}

fn evaluate(definition: &'static str) -> Unit {
    read_definition(definition, definition, &primitive)
        .unwrap_or_else(|error| panic!("the table's definition `{definition}` is faulty: {error}"))
}

/// What the table's definitions start from: `<length>`, `<pi>` and so on.
fn primitive(text: &str) -> Option<Unit> {
    let meaning = match text.strip_prefix('<')?.strip_suffix('>')? {
        "pi" => Meaning::number(Scale::pi()),
        "minus" => Meaning::number(Scale::minus_one()),
        name => Meaning::base(Axis::Base(Base::from_name(name)?)),
    };
    Some(Unit::named(text, meaning, Traits::default()))
}

fn decimal(text: &str) -> Ratio<i64> {
    let places = text.split_once('.').map_or(0, |(_, places)| places.len());
    let digits = text.replace('.', "").parse().expect("a zero is a decimal");
    Ratio::new(digits, num_traits::pow(10, places))
}

#[derive(Clone, Copy)]
pub(crate) struct Spelling {
    pub text: &'static str,
    pub everyday: bool,
    /// A name, as against a symbol.
    pub spelled_out: bool,
    entry: usize,
}

impl Spelling {
    pub fn entry(self) -> &'static Entry {
        &TABLE.entries[self.entry]
    }
}

#[derive(Default)]
struct Table {
    entries: Vec<Entry>,
    spellings: Vec<Spelling>,
    by_text: FxHashMap<&'static str, Spelling>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    for [names, symbols, definition, marks] in rows(include_str!("../data/units.txt")) {
        for (column, spelled_out) in [(symbols, false), (names, true)] {
            let spellings = column.split_ascii_whitespace().map(|text| Spelling {
                text: text.strip_prefix('*').unwrap_or(text),
                everyday: text.starts_with('*'),
                spelled_out,
                entry: table.entries.len(),
            });
            table.spellings.extend(spellings);
        }
        table.entries.push(Entry {
            definition,
            marks,
            unit: OnceLock::new(),
        });
    }
    table.by_text = table.spellings.iter().map(|s| (s.text, *s)).collect();
    table
});

pub(crate) fn spelling(text: &str) -> Option<Spelling> {
    TABLE.by_text.get(text).copied()
}

pub(crate) fn spellings() -> &'static [Spelling] {
    &TABLE.spellings
}

pub(crate) struct Prefix {
    pub text: &'static str,
    pub spelled_out: bool,
    /// Its first symbol, by which the table's `usual` marks name it.
    pub symbol: &'static str,
    factor: &'static str,
}

impl Prefix {
    /// `word` without this prefix. The micro sign may be written as a Greek mu.
    pub fn strip_from<'w>(&self, word: &'w str) -> Option<&'w str> {
        match self.text {
            "µ" => word.strip_prefix(['µ', 'μ']),
            text => word.strip_prefix(text),
        }
    }

    pub fn scale(&self) -> &'static Scale {
        &evaluate(self.factor).meaning().scale
    }
}

pub(crate) fn prefixes() -> &'static [Prefix] {
    static PREFIXES: LazyLock<Vec<Prefix>> = LazyLock::new(|| {
        let mut all = Vec::new();
        for [names, symbols, factor] in rows(include_str!("../data/prefixes.txt")) {
            let symbol = symbols.split(' ').next().unwrap_or_default();
            for (column, spelled_out) in [(names, true), (symbols, false)] {
                all.extend(column.split_ascii_whitespace().map(|text| Prefix {
                    text,
                    spelled_out,
                    symbol,
                    factor,
                }));
            }
        }
        all
    });
    &PREFIXES
}

/// The warning for a word that people use for something other than what it means here.
pub(crate) fn ambiguity(word: &str) -> Option<Ambiguity> {
    static WORDS: LazyLock<FxHashMap<&str, (&str, &str)>> = LazyLock::new(|| {
        rows(include_str!("../data/ambiguous.txt"))
            .flat_map(|[words, reading, help]| words.split(' ').map(move |w| (w, (reading, help))))
            .collect()
    });
    WORDS.get(word).map(|(reading, help)| Ambiguity {
        message: format!("`{word}` is read as {reading}"),
        help: (*help).to_owned(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse;

    #[test]
    fn each_spelling_stands_once_and_means_its_own_line() {
        for listed in spellings() {
            let text = listed.text;
            assert_eq!(
                spellings().iter().filter(|s| s.text == text).count(),
                1,
                "{text}"
            );
            assert!(known(text).same_as(listed.entry().unit()), "{text}");
        }
    }

    #[test]
    fn plurals_and_usual_prefixes_of_everyday_units_are_not_misread() {
        let read = |text: String| parse(&text, &|_| None).unwrap().unit;
        for listed in spellings().iter().filter(|it| it.everyday) {
            let (text, entry) = (listed.text, listed.entry());
            if listed.spelled_out {
                assert!(read(format!("{text}s")).same_as(entry.unit()), "{text}s");
            }
            let usual = |it: &&Prefix| entry.is_usual(it) && it.text == it.symbol;
            for prefix in prefixes().iter().filter(usual) {
                let expected = entry.unit().scaled(text, prefix.scale()).unwrap();
                let found = read(format!("{}{text}", prefix.text));
                assert!(found.same_as(expected), "{found}");
            }
        }
    }

    #[test]
    fn each_mark_is_a_known_one() {
        let keys = [
            "usual", "si", "turn", "hertz", "delta", "zero", "step", "of",
        ];
        for entry in &TABLE.entries {
            for mark in entry.marks.split_ascii_whitespace() {
                assert!(keys.contains(&mark.split('=').next().unwrap()), "{mark}");
            }
            let listed = entry
                .mark("usual")
                .map_or(0, |usual| usual.split(',').count());
            let found = prefixes()
                .iter()
                .filter(|p| p.text == p.symbol && entry.is_usual(p));
            assert_eq!(found.count(), listed, "{}", entry.marks);
        }
    }

    #[test]
    fn each_ambiguous_word_warns_and_its_alternatives_do_not() {
        for [words, _, help] in rows(include_str!("../data/ambiguous.txt")) {
            let warns = |text| parse(text, &|_| None).unwrap().ambiguity.is_some();
            assert!(words.split(' ').all(warns), "{words}");
            assert!(!help.split('`').skip(1).step_by(2).any(warns), "{help}");
        }
    }
}
