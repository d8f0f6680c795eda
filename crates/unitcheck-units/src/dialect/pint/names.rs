//! From one word to what Pint takes it for, from `data/pint/`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Registry;
use crate::dialect::definition::defined;
use crate::scale::Scale;
use crate::table::{self, Prefix, rows};
use crate::{Unit, known};

#[derive(Clone, Copy)]
struct Name {
    definition: &'static str,
    is_in_every_version: bool,
    is_metpy_only: bool,
}

type Names = FxHashMap<&'static str, Name>;

fn index(file: &'static str) -> Names {
    let mut names = Names::default();
    for [spellings, definition, library] in rows(file) {
        for marked in spellings.split(' ') {
            let text = marked.strip_prefix('~').unwrap_or(marked);
            let name = Name {
                definition: if definition.is_empty() {
                    text
                } else {
                    definition
                },
                is_in_every_version: text == marked,
                is_metpy_only: library == "metpy",
            };
            names.insert(text, name);
        }
    }
    names
}

fn find(names: &Names, text: &str, registry: Registry) -> Option<Name> {
    let name = *names.get(text)?;
    (registry == Registry::MetPy || !name.is_metpy_only).then_some(name)
}

/// A coherent unit of `[length]` and the like.
pub(super) fn dimension(bracketed: &str, registry: Registry) -> Option<Unit> {
    static NAMES: LazyLock<Names> =
        LazyLock::new(|| index(include_str!("../../../data/pint/dimensions.txt")));
    Some(known(find(&NAMES, bracketed, registry)?.definition))
}

pub(super) fn unit(word: &str, registry: Registry) -> Option<Unit> {
    let spelled_out = match word {
        "dimensionless" => return Some(Unit::one()),
        "%" => "percent".to_owned(),
        "‰" => "permille".to_owned(),
        _ => word.replace('°', "degree"),
    };
    // Pint takes the first reading. Where some version lacks that one, the next must agree.
    let mut agreed: Option<Unit> = None;
    for (prefix, name) in readings(&spelled_out, registry) {
        let one = Scale::default();
        let unit = defined(word, name.definition, prefix.map_or(&one, |it| it.scale()))?;
        if !agreed.get_or_insert(unit).same_as(unit) {
            return None;
        }
        if name.is_in_every_version {
            break;
        }
    }
    agreed
}

/// The ways to split a word into prefix, name and plural `s`, in the order that Pint tries them.
fn readings(
    word: &str,
    registry: Registry,
) -> impl Iterator<Item = (Option<&'static Prefix>, Name)> {
    static NAMES: LazyLock<Names> =
        LazyLock::new(|| index(include_str!("../../../data/pint/units.txt")));
    // A name of one letter has no plural.
    let forms = [(Some(word), 1), (word.strip_suffix('s'), 2)];
    forms.into_iter().flat_map(move |(form, shortest)| {
        let prefixes = std::iter::once(None).chain(table::prefixes().iter().map(Some));
        prefixes.filter_map(move |prefix| {
            let rest = match prefix {
                None => form?,
                Some(prefix) => prefix.strip_from(form?)?,
            };
            let name = find(&NAMES, rest, registry)?;
            (rest.chars().count() >= shortest).then_some((prefix, name))
        })
    })
}
