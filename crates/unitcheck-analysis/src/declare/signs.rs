//! The signs by which a module shows that it may declare a unit.
//!
//! A large run looks for them three times, each time more closely: in the text (`skim`), in the
//! parser's tree (`outline`) and with names resolved (`declares`). A module that shows none is never
//! analysed, so every source of units must be listed here.

use super::annotations::form;
use crate::syntax::ImportPath;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// A module that imports this package takes every string that can be a unit for one.
    Package(&'static str),
    /// A module that imports this library, or a part of it, may have quantities or unit objects.
    Library(&'static str),
    /// `name[type, metadata, ...]`
    Metadata(&'static str),
    /// `name: this = type`
    AliasAnnotation(&'static str),
    /// `X = name("X", type)`
    AliasCall(&'static str),
    /// `X = name("X", {"key": type})`
    RecordCall(&'static str),
    /// `x = callee(keyword={"unit": ...})`
    Field {
        callees: &'static [&'static str],
        keyword: &'static str,
    },
    /// `x = name(unit=...)`
    UnitKeyword(&'static str),
}

pub const SIGNS: &[Sign] = &[
    Sign::Package("unitcheck"),
    Sign::Package("impunity"),
    Sign::Library("pint"),
    Sign::Library("astropy.units"),
    Sign::Library("astropy.constants"),
    Sign::Library("metpy.units"),
    Sign::Library("isqx"),
    Sign::Metadata("Annotated"),
    Sign::AliasAnnotation("TypeAlias"),
    Sign::AliasCall("NewType"),
    Sign::AliasCall("TypeAliasType"),
    Sign::RecordCall("TypedDict"),
    Sign::Field {
        callees: &["field", "ib", "attrib"],
        keyword: "metadata",
    },
    Sign::Field {
        callees: &["Field"],
        keyword: "json_schema_extra",
    },
    Sign::UnitKeyword("Field"),
];

/// The keys under which a field's metadata holds its unit.
pub const UNIT_KEYS: [&str; 2] = ["unit", "units"];

impl Sign {
    /// The sign that `name` is, if it is called, subscripted or imported.
    pub fn named(name: &str) -> Option<Self> {
        SIGNS.iter().copied().find(|sign| match sign {
            Self::Field { callees, .. } => callees.contains(&name),
            _ => sign.word() == name,
        })
    }

    /// A word that the text of every module with this sign holds, unless it is a library's path.
    pub fn word(self) -> &'static str {
        match self {
            Self::Package(word)
            | Self::Library(word)
            | Self::Metadata(word)
            | Self::AliasAnnotation(word)
            | Self::AliasCall(word)
            | Self::RecordCall(word)
            | Self::UnitKeyword(word)
            | Self::Field { keyword: word, .. } => word,
        }
    }
}

/// Whether `X = name[...]` may make an alias, as `list["m"]` and `Pair["m"]` do, rather than read an
/// item, as `row["m"]` and `TABLE["m"]` do.
pub fn may_be_generic(name: &str) -> bool {
    form(name).is_some()
        || name.starts_with(char::is_uppercase)
            && (name.len() <= 2 || name.contains(char::is_lowercase))
}

/// Whether a call of `callee` gives a field its unit by a keyword.
pub fn takes_unit_keyword(callee: &str) -> bool {
    SIGNS
        .iter()
        .any(|sign| matches!(sign, Sign::UnitKeyword(name) if *name == callee))
}

/// Whether this import opts a module in to every unit of the table.
pub fn opts_in(path: &ImportPath) -> bool {
    let package = path.module.split('.').next().unwrap_or_default();
    path.level == 0 && matches!(Sign::named(package), Some(Sign::Package(_)))
        || path.member.as_deref() == Some("impunity")
}

/// Whether this import reaches one of the libraries of quantities.
pub fn imports_library(path: &ImportPath) -> bool {
    let imported = || path.module.split('.').chain(path.member.as_deref());
    let reaches = |library: &str| {
        library
            .split('.')
            .zip(imported())
            .all(|(one, other)| one == other)
    };
    path.level == 0
        && SIGNS
            .iter()
            .any(|sign| matches!(sign, Sign::Library(library) if reaches(library)))
}

pub fn mentions_unit_key(text: &str) -> bool {
    UNIT_KEYS
        .iter()
        .any(|key| memchr::memmem::find(text.as_bytes(), key.as_bytes()).is_some())
}
