//! The units that a name speaks of, by its words or as the name of a contract.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};
use unitcheck_units::{Unit, known, parse};

use crate::declare::implied::names;
use crate::declare::implied::words::{Reading, WORDS};
use crate::ids::LIBRARIES;
use crate::syntax::{Ends, NameHash, name_hash};

/// The last bits are shared by the units of dimensions that have no word.
const SPARE: u32 = 16;
const SPARES: u128 = !(u128::MAX >> SPARE);

/// The unit of each bit, and the other bits of its dimension.
static UNITS: LazyLock<Vec<(Unit, u128)>> = LazyLock::new(|| {
    let mut units: Vec<Unit> = Vec::new();
    for unit in WORDS.readings().map(|reading| reading.unit) {
        if units.len() < (u128::BITS - SPARE) as usize
            && !units.iter().any(|known| known.same_as(unit))
        {
            units.push(unit);
        }
    }
    let rivals = |unit: Unit| {
        let is_rival = |other: Unit| other != unit && other.dimension() == unit.dimension();
        let bits = units
            .iter()
            .enumerate()
            .filter(|&(_, &other)| is_rival(other));
        bits.fold(0, |all, (bit, _)| all | 1 << bit)
    };
    units.iter().map(|&unit| (unit, rivals(unit))).collect()
});

/// What a name means in one library.
pub struct Contract {
    /// The module must import one of these names, unless this is a method that takes a unit.
    pub imports: Vec<NameHash>,
    pub is_method: bool,
    pub ends: Ends,
}

static CONTRACTS: LazyLock<FxHashMap<&str, Vec<Contract>>> = LazyLock::new(|| {
    let (mut all, mut bits) = (
        FxHashMap::<_, Vec<Contract>>::default(),
        FxHashMap::default(),
    );
    for (library, text) in LIBRARIES {
        // Whoever uses one part of SciPy names that part.
        let own = library.strip_prefix("scipy.").unwrap_or(library);
        let import = name_hash(own.split('.').next().unwrap_or(own));
        for (name, is_method, ends) in read_contracts(text, &mut bits) {
            let known = all.entry(name).or_default();
            match known
                .iter_mut()
                .find(|one| (one.is_method, one.ends) == (is_method, ends))
            {
                Some(same) => same.imports.push(import),
                None => known.push(Contract {
                    imports: vec![import],
                    is_method,
                    ends,
                }),
            }
        }
    }
    all
});

/// A unit without a bit of its own has those of all its rivals.
fn bit(unit: Unit) -> u128 {
    let own = UNITS.iter().position(|(known, _)| known.same_as(unit));
    let spare = || 1 << (u128::BITS - 1 - name_hash(&unit.to_string()) % SPARE);
    own.map_or_else(
        || {
            Some(of_dimension(unit))
                .filter(|&all| all != 0)
                .unwrap_or_else(spare)
        },
        |index| 1 << index,
    )
}

fn of_dimension(unit: Unit) -> u128 {
    let bits = UNITS
        .iter()
        .enumerate()
        .filter(|(_, (other, _))| other.dimension() == unit.dimension());
    bits.fold(0, |all, (bit, _)| all | 1 << bit)
}

fn contract(given: u128, taken: u128) -> Ends {
    Ends {
        given,
        all: given | taken,
        has_contract: true,
        ..Ends::default()
    }
}

/// Reads a signature file line by line, since parsing them all would slow every large run.
fn read_contracts<'t>(
    text: &'t str,
    bits: &mut FxHashMap<&'t str, u128>,
) -> Vec<(&'t str, bool, Ends)> {
    let mut all: Vec<(&str, bool, Ends)> = Vec::new();
    let mut in_quotes = |part: &'t str| {
        let quoted = part
            .split('"')
            .skip(1)
            .step_by(2)
            .filter(|one| !one.contains('\''));
        quoted.fold(0, |found, unit| {
            found
                | *bits.entry(unit).or_insert_with(|| {
                    let parsed = parse(unit, &|_| None).ok().map(|parsed| parsed.unit);
                    parsed
                        .filter(|unit| !unit.dimension().is_none())
                        .map_or(0, bit)
                })
        })
    };
    let first_word = |text: &'t str| text.split(['(', ':', ' ', '[']).next().unwrap_or_default();
    let (mut class, mut function, mut is_open, mut is_chosen) = ("", "", false, false);
    let (mut is_method, mut is_tuple) = (false, false);
    // What the fields of each named tuple have, and the functions that may give one.
    let (mut tuples, mut giving) = (FxHashMap::<&str, u128>::default(), Vec::new());
    for whole in text.lines() {
        let line = whole.trim_start();
        if let Some(rest) = line.strip_prefix("class ") {
            (class, is_tuple) = (first_word(rest), rest.contains("(NamedTuple)"));
        } else if let Some(rest) = line.strip_prefix("def ") {
            let name = first_word(rest);
            function = if name == "__init__" { class } else { name };
            (is_open, is_method) = (true, line.len() < whole.len() && name != "__init__");
        }
        let other = line.split_once(" = ").map(|(_, other)| other);
        let found = if is_open {
            let (taken, given) = line.split_once("->").unwrap_or((line, ""));
            is_open = !line.ends_with("...");
            giving.push((function, is_method, first_word(given.trim_start())));
            let chosen = if std::mem::take(&mut is_chosen) {
                of_dimension(known("s"))
            } else {
                0
            };
            (
                function,
                is_method,
                contract(in_quotes(given), in_quotes(taken) | chosen),
            )
        } else if line.starts_with(['@', '#']) {
            is_chosen |= line.starts_with("@unit_from");
            continue;
        } else if let Some(&(.., same)) = all.iter().find(|one| Some(one.0) == other) {
            (first_word(line), false, same)
        } else if line.starts_with("pi = ") || line.starts_with("tau = ") {
            // Beside these, degrees are a mistake.
            (first_word(line), false, contract(0, bit(known("rad"))))
        } else {
            let field = in_quotes(line);
            *tuples.entry(class).or_default() |= if is_tuple { field } else { 0 };
            (first_word(line), false, contract(field, 0))
        };
        all.extend((found.2.all != 0).then_some(found));
    }
    // Such a tuple may be unpacked, without the name of any field.
    all.extend(
        giving
            .into_iter()
            .filter_map(|(function, is_method, result)| {
                let fields = tuples.get(result).filter(|&&fields| fields != 0)?;
                Some((function, is_method, contract(*fields, 0)))
            }),
    );
    all
}

pub fn of_reading(reading: Reading) -> Ends {
    let given = bit(reading.unit);
    // 273.15 may be taken from it.
    let zero = if reading.unit.has_offset() {
        bit(known("K"))
    } else {
        0
    };
    Ends {
        given,
        all: given | zero,
        worded: 1,
        ..Ends::default()
    }
}

/// A unit that a value may have to meet, but that none gets.
pub fn of_goal(reading: Reading) -> Ends {
    let ends = of_reading(reading);
    Ends { given: 0, ..ends }
}

/// `unit="ms"`
pub fn of_option(text: &str) -> Option<Ends> {
    Some(of_goal(WORDS.unit_in_any_case(text.as_bytes())?.reading()?))
}

/// What the words of `name` say, whether it holds a value or is called.
pub fn by_words(name: &str) -> Ends {
    let mut ends = Ends::default();
    if WORDS.is_in(name) {
        let called = [true, false].map(|takes| Some(names::of_function(name, takes)?.0));
        let pair = names::from_and_to(name).or_else(|| names::per(name));
        let readings = called
            .into_iter()
            .chain([names::of_value(name, &|_| false)])
            .flatten();
        for reading in readings.chain(pair.into_iter().flat_map(<[_; 2]>::from)) {
            ends |= of_reading(reading);
        }
    }
    let is_worded = ends.all != 0 || WORDS.lists("converters", name);
    Ends {
        worded: is_worded.into(),
        ..ends
    }
}

pub fn contracts_named(name: &str) -> &'static [Contract] {
    CONTRACTS.get(name).map_or(&[], Vec::as_slice)
}

/// What a name means as one of `contracts`, in a module that imports the names `imported`.
pub fn by_contract(contracts: &[Contract], imported: &FxHashSet<NameHash>) -> Ends {
    contracts.iter().fold(Ends::default(), |all, one| {
        if one.imports.iter().any(|name| imported.contains(name)) {
            all | one.ends
        } else if one.is_method && one.ends.given == 0 {
            // Its receiver may come from another module.
            all | Ends {
                has_contract: false,
                ..one.ends
            }
        } else {
            all
        }
    })
}

/// The units that meet in some code.
#[derive(Clone, Copy)]
pub struct Gathering {
    pub ends: Ends,
    has_rivals: bool,
}

impl Gathering {
    /// `own` has what the code itself speaks of.
    pub fn of(own: Ends) -> Self {
        Self {
            ends: own,
            has_rivals: may_miss(own, own),
        }
    }

    /// Adds a definition that the code uses. If that disagrees with itself, it does so where it stands.
    pub fn add(&mut self, used: Ends) {
        self.has_rivals |= may_miss(self.ends, used) || may_miss(used, self.ends);
        self.ends |= used;
    }

    /// Whether the code could get a warning.
    pub fn may_disagree(self) -> bool {
        let ends = self.ends;
        // A product may have any unit, and a conversion may be needless.
        let has_product = ends.is_scaled && (ends.worded > 1 || ends.has_contract);
        ends.worded > 0 && ends.given != 0 && (has_product || self.has_rivals)
    }
}

/// Whether a value of `source` could meet another unit of its dimension in `goal`.
fn may_miss(source: Ends, goal: Ends) -> bool {
    let (mut given, mut rivals) = (source.given & !SPARES, 0);
    while given != 0 {
        rivals |= UNITS[given.trailing_zeros() as usize].1;
        given &= given - 1;
    }
    let spares = [source.given, goal.all].map(|bits| bits & SPARES);
    rivals & goal.all != 0 || !spares.contains(&0) && (spares[0] | spares[1]).count_ones() > 1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn meaning(library: &str, name: &str) -> Ends {
        by_contract(
            contracts_named(name),
            &FxHashSet::from_iter([name_hash(library)]),
        )
    }

    #[test]
    fn every_unit_with_a_word_has_a_bit() {
        assert!(
            WORDS
                .readings()
                .all(|reading| bit(reading.unit).count_ones() == 1
                    && bit(reading.unit) & SPARES == 0)
        );
    }

    #[test]
    fn contracts_are_known_by_name() {
        let (seconds, radians) = (bit(known("s")), bit(known("rad")));
        for (library, name, given, all) in [
            ("urllib", "urlopen", 0, seconds),
            ("os", "st_mtime", seconds, seconds),
            ("numpy", "atan2", radians, radians),
            ("pandas", "to_datetime", 0, of_dimension(known("s"))),
            ("threading", "Barrier", 0, seconds),
            ("json", "settimeout", 0, seconds),
            ("json", "st_mtime", 0, 0),
            ("numpy", "concatenate", 0, 0),
        ] {
            let ends = meaning(library, name);
            assert_eq!((ends.given, ends.all), (given, all), "{name}");
        }
    }

    #[test]
    fn it_takes_two_units_or_a_product_to_disagree() {
        let may_disagree = |ends| Gathering::of(ends).may_disagree();
        let beside = |name, contract| {
            by_words(name) | meaning("urllib", contract) | meaning("math", contract)
        };
        assert!(may_disagree(beside("delay_ms", "urlopen")));
        assert!(!may_disagree(beside("delay_s", "urlopen")));
        assert!(!may_disagree(beside("delay_ms", "cos")));
        assert!(may_disagree(Ends {
            is_scaled: true,
            ..beside("delay_s", "urlopen")
        }));
    }

    #[test]
    fn a_definition_needs_something_else_to_disagree_with() {
        let mut gathering = Gathering::of(Ends::default());
        gathering.add(by_words("ms_to_s"));
        assert!(!gathering.may_disagree());
        gathering.add(meaning("urllib", "urlopen"));
        assert!(gathering.may_disagree());
    }
}
