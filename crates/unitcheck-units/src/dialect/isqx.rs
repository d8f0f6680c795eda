//! isqx's unit objects, prefixes and kinds, from `data/isqx/`.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::defined;
use crate::scale::Scale;
use crate::table::{self, rows};
use crate::{Unit, known, parse};

const PREFIXES: &str = "YOTTA ZETTA EXA PETA TERA GIGA MEGA KILO HECTO DECA DECI CENTI MILLI \
    MICRO NANO PICO FEMTO ATTO ZEPTO YOCTO KIBI MEBI GIBI TEBI PEBI EXBI ZEBI YOBI";

pub(super) fn attribute(path: &str) -> Option<Unit> {
    static UNITS: LazyLock<FxHashMap<&str, [&str; 2]>> = LazyLock::new(|| {
        rows(include_str!("../../data/isqx/units.txt"))
            .flat_map(|[paths, shown, definition]| {
                paths
                    .split(' ')
                    .map(move |path| (path, [shown, definition]))
            })
            .collect()
    });
    match *UNITS.get(path)? {
        [ours, ""] => Some(known(ours)),
        [name, definition] => defined(name, definition, &Scale::default()),
    }
}

pub(super) fn prefixed(prefix: &str, unit: Unit) -> Option<Unit> {
    // isqx refuses a prefix on a product or a power.
    if !PREFIXES.split(' ').any(|name| name == prefix) || unit.parts() != [(unit, 1.into())] {
        return None;
    }
    let name = prefix.to_ascii_lowercase();
    let prefix = table::prefixes().iter().find(|it| it.text == name)?;
    let spelled_with = |start| unit.scaled(&format!("{start}{unit}"), prefix.scale());
    // A thousandth of an inch is no `min`.
    let reads_back =
        |it: &Unit| parse(it.text(), &|_| None).is_ok_and(|read| read.unit.same_as(*it));
    spelled_with(prefix.symbol)
        .filter(reads_back)
        .or_else(|| spelled_with(prefix.text))
}

pub(super) fn is_kind(path: &str) -> bool {
    static KINDS: LazyLock<FxHashSet<(&str, &str)>> = LazyLock::new(|| {
        rows(include_str!("../../data/isqx/kinds.txt"))
            .flat_map(|[module, names]| names.split(' ').map(move |name| (module, name)))
            .collect()
    });
    KINDS.contains(&path.split_once('.').unwrap_or(("isqx", path)))
}
