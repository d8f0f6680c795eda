//! From one name to astropy's unit, from `data/astropy/units.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::Unit;
use crate::dialect::definition::defined;
use crate::scale::Scale;
use crate::table::{self, Prefix, rows};

/// Our table has these too, and astropy has not.
const FOREIGN_PREFIXES: [&str; 5] = ["mu", "mc", "semi", "demi", "sesqui"];

#[derive(Clone, Copy)]
struct Name {
    modules: &'static str,
    definition: &'static str,
    /// A name, as against a symbol.
    spelled_out: bool,
    prefixes: &'static str,
}

impl Name {
    fn takes(self, prefix: &Prefix) -> bool {
        let is_binary = prefix.symbol.ends_with('i');
        prefix.spelled_out == self.spelled_out
            && !FOREIGN_PREFIXES.contains(&prefix.text)
            && self.prefixes.split(' ').any(|allowed| match allowed {
                "decimal" => !is_binary,
                "binary" => is_binary,
                symbol => symbol == prefix.symbol,
            })
    }
}

static NAMES: LazyLock<FxHashMap<&str, Vec<Name>>> = LazyLock::new(|| {
    let mut all = FxHashMap::<_, Vec<_>>::default();
    let file = include_str!("../../../data/astropy/units.txt");
    for [modules, symbols, names, definition, prefixes] in rows(file) {
        for (column, spelled_out) in [(symbols, false), (names, true)] {
            for text in column.split_ascii_whitespace() {
                all.entry(text).or_default().push(Name {
                    modules,
                    definition,
                    spelled_out,
                    prefixes,
                });
            }
        }
    }
    all
});

/// A path below `astropy.units`, which holds the names of all its modules but `imperial`.
pub(in crate::dialect) fn attribute(path: &str) -> Option<Unit> {
    match path.split_once('.') {
        None if matches!(path, "one" | "dimensionless_unscaled") => Some(Unit::one()),
        None => find(path, |module| module != "imperial"),
        Some((wanted, word)) => find(word, |module| module == wanted),
    }
}

/// A name in a unit string. An imperial one raises unless it is enabled, and then means this.
pub(super) fn in_string(word: &str) -> Option<Unit> {
    find(word, |_| true)
}

fn find(word: &str, is_searched: impl Fn(&str) -> bool) -> Option<Unit> {
    let named = |text: &str| {
        let all = NAMES.get(text).into_iter().flatten();
        all.filter(|name| name.modules.split(' ').any(&is_searched))
    };
    // A whole name shuts out a prefixed one in any module: `Pa` is never a peta-annum.
    if NAMES.contains_key(word) {
        return defined(word, named(word).next()?.definition, &Scale::default());
    }
    table::prefixes().iter().find_map(|prefix| {
        let rest = prefix.strip_from(word)?;
        let name = named(rest).find(|name| name.takes(prefix))?;
        defined(word, name.definition, prefix.scale())
    })
}
