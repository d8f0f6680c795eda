//! From one word to the unit that it names: whole, with a prefix or plural, or two run together.

use crate::scale::Scale;
use crate::table::{self, Prefix, Spelling};
use crate::{Ambiguity, Unit};

/// Users' own units by name, and by `[currency]` the base unit of a dimension of their own.
///
/// It is asked only for what is no everyday unit of the table.
pub type Defined<'a> = &'a dyn Fn(&str) -> Option<Unit>;

pub(crate) struct Word {
    /// The first of two symbols that are run together.
    pub before: Option<Unit>,
    pub unit: Unit,
    pub everyday: bool,
    pub ambiguity: Option<Ambiguity>,
}

/// A word as a spelling of the table, perhaps after a prefix.
#[derive(Clone, Copy)]
pub(crate) struct Split {
    pub prefix: Option<&'static Prefix>,
    pub spelling: Spelling,
}

impl Split {
    fn of(word: &str) -> Option<Self> {
        let whole = |text| Some((None, table::spelling(text)?));
        let prefixed = |text| {
            after_prefixes(text)
                .find_map(|(prefix, rest)| Some((Some(prefix), table::spelling(rest)?)))
        };
        let singular = word.strip_suffix('s');
        let is_name = |(_, spelling): &(_, Spelling)| spelling.spelled_out;
        let (prefix, spelling) = whole(word)
            // `amps` is a plural, and not atto-`mps`.
            .or_else(|| whole(singular?).filter(|it| is_name(it) && it.1.everyday))
            .or_else(|| prefixed(word))
            .or_else(|| whole(singular?).filter(is_name))
            .or_else(|| prefixed(singular?).filter(is_name))?;
        Some(Self { prefix, spelling })
    }

    pub fn is_everyday(self) -> bool {
        let entry = self.spelling.entry();
        match self.prefix {
            None => self.spelling.everyday,
            Some(prefix) if !entry.is_usual(prefix) => false,
            // `mM` and `cP` are everyday though `M` and `P` are not; `milliM` is not.
            Some(prefix) if prefix.spelled_out => self.spelling.spelled_out,
            Some(_) => self.spelling.everyday || !self.spelling.spelled_out,
        }
    }

    fn runs_together(self) -> bool {
        self.is_everyday() && !self.spelling.spelled_out && self.spelling.entry().runs_together()
    }

    fn unit(self, word: &str) -> Option<Unit> {
        let unit = self.spelling.entry().unit();
        unit.scaled(word, self.prefix.map_or(&Scale::default(), |p| p.scale()))
    }
}

fn after_prefixes(word: &str) -> impl Iterator<Item = (&'static Prefix, &str)> {
    table::prefixes()
        .iter()
        .filter_map(move |prefix| Some((prefix, word.strip_prefix(prefix.text)?)))
        .filter(|(_, rest)| !rest.is_empty())
}

/// A single unit of the table.
pub(crate) fn single(word: &str) -> Option<Word> {
    let split = Split::of(word)?;
    Some(Word {
        before: None,
        unit: split.unit(word)?,
        everyday: split.is_everyday(),
        ambiguity: table::ambiguity(word),
    })
}

/// A unit of the table, or two SI symbols run together.
pub(crate) fn in_table(word: &str) -> Option<Word> {
    single(word).or_else(|| run_together(word))
}

fn run_together(word: &str) -> Option<Word> {
    const LONGEST: usize = "µmolµmol".len();
    if word.len() > LONGEST {
        return None;
    }
    // From the right, so that a prefix goes to the first symbol: `Nms` is `Nm*s`.
    word.char_indices().rev().find_map(|(middle, _)| {
        let (left, right) = word.split_at(middle);
        let symbol = |text| Split::of(text).filter(|split| split.runs_together());
        let (first, second) = (symbol(left)?, symbol(right)?);
        let (before, unit) = (first.unit(left)?, second.unit(right)?);
        // `Nmm` is `N*mm`, and `mpg` has no picogram in it.
        let is_rare =
            |prefix: &Prefix| !["k", "M", "d", "c", "m", "µ", "μ", "u", "n"].contains(&prefix.text);
        if before.dimension() == unit.dimension()
            || left.ends_with("Nm") && right == "m"
            || second.prefix.is_some_and(is_rare)
        {
            return None;
        }
        let likelier = match (left, right) {
            ("K", _) => Some(format!("k{right}")).filter(|kilo| Split::of(kilo).is_some()),
            ("g", "m") => Some("g".to_owned()),
            (_, "s") if left.ends_with(['m', 'g']) && left != "Nm" => Some(left.to_owned()),
            _ => None,
        };
        Some(Word {
            before: Some(before),
            unit,
            // Two capitals are more often an abbreviation.
            everyday: likelier.is_none() && word.contains(char::is_lowercase),
            ambiguity: likelier.map(|likelier| Ambiguity {
                message: format!("`{word}` is read as `{left}*{right}`"),
                help: format!("write `{likelier}`, or `{left}*{right}`"),
            }),
        })
    })
}

/// Whether the table has a meaning for `name` that gives way to a user's own.
pub(crate) fn is_rare(name: &str) -> bool {
    in_table(name).is_some_and(|word| !word.everyday)
}

/// A unit of the table, unless it is a rare one whose name the user has given another meaning.
pub(crate) fn in_table_or_redefined(word: &str, defined: Defined) -> Option<Word> {
    let found = in_table(word)?;
    if found.everyday {
        return Some(found);
    }
    // `Gal` is a name of its own, whatever `al` has been given to mean.
    let is_whole = table::spelling(word).is_some();
    let gives_way = |name: &str| is_rare(name) && (!is_whole || word.starts_with(name));
    own(word, &|name| gives_way(name).then(|| defined(name))?).or(Some(found))
}

/// A user's own unit, perhaps in the plural or after a prefix.
pub(crate) fn own(word: &str, defined: Defined) -> Option<Word> {
    let forms = |text: &str| {
        let stem = |ending| {
            text.strip_suffix(ending)
                .filter(|stem: &&str| stem.len() > 2)
        };
        let ask = |name: &str| {
            (!Split::of(name).is_some_and(Split::is_everyday)).then(|| defined(name))?
        };
        ask(text)
            .or_else(|| ask(stem("s")?))
            .or_else(|| ask(stem("es").filter(|stem| stem.ends_with(['s', 'x', 'z', 'h', 'o']))?))
            .or_else(|| ask(&format!("{}y", stem("ies")?)))
    };
    // One small letter before a small-lettered name is more likely another word: `crate`, `prate`.
    let fits = |(prefix, rest): &(&Prefix, &str)| {
        prefix.spelled_out
            || !rest.starts_with(char::is_lowercase)
            || ["k", "M", "G", "T", "m", "µ", "u", "n"].contains(&prefix.text)
    };
    let unit = match forms(word) {
        Some(unit) => unit.scaled(word, &Scale::default()),
        None => after_prefixes(word)
            .filter(fits)
            .find_map(|(prefix, rest)| forms(rest)?.scaled(word, prefix.scale())),
    }?;
    Some(Word {
        before: None,
        unit,
        everyday: true,
        ambiguity: None,
    })
}
