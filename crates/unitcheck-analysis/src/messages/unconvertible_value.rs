use unitcheck_units::Conversion;

use super::{Clash, operation};
use crate::report::{Finding, Rule};

/// Why a value cannot be multiplied where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Dict,
    List,
    Set,
    Tuple,
    Iterator,
    Decimal,
    Function,
    Call,
    Column,
    ColumnName,
    SharedByColumns,
    Group,
    ContextManager,
    GeneratorWithResult,
    Pattern,
    WholeNumber,
    Object,
    ChangedInPlace,
    ComparisonChain,
    NotAwaited,
    SharedByTargets,
    Shared,
    AugmentedResult,
    AugmentedTarget,
    Starred,
    WrittenThroughOut,
}

impl Obstacle {
    /// What follows "it is".
    fn words(self) -> &'static str {
        match self {
            Self::Dict => "a `dict`",
            Self::List => "a `list`",
            Self::Set => "a `set`",
            Self::Tuple => "a `tuple`",
            Self::Iterator => "an iterator",
            Self::Decimal => "a `Decimal`",
            Self::Function => "a function",
            Self::Call => "a call",
            Self::Column => "a column of a data frame",
            Self::ColumnName => "the name of a column",
            Self::SharedByColumns => "shared by columns of different units",
            Self::Group => "a group of rows",
            Self::ContextManager => "a context manager",
            Self::GeneratorWithResult => "a generator whose result is used",
            Self::Pattern => "a pattern",
            Self::WholeNumber => "a whole number",
            Self::Object => "an object",
            Self::ChangedInPlace => "changed in place by the function",
            Self::ComparisonChain => "in a chain of comparisons",
            Self::NotAwaited => "not awaited yet",
            Self::SharedByTargets => "shared by several targets",
            Self::Shared => "shared",
            Self::AugmentedResult => "the result of an augmented assignment",
            Self::AugmentedTarget => "the target of an augmented assignment",
            Self::Starred => "unpacked with a star",
            Self::WrittenThroughOut => "written through `out`",
        }
    }
}

pub fn finding(clash: &Clash, obstacle: Obstacle, conversion: Conversion) -> Finding {
    let message = format!(
        "{}, but it is {}, which cannot simply be multiplied",
        clash.gap(),
        obstacle.words()
    );
    let how = match obstacle {
        Obstacle::List | Obstacle::Tuple | Obstacle::Set | Obstacle::Dict | Obstacle::Iterator => {
            "convert its items in a comprehension, or use an array"
        }
        Obstacle::Decimal => "convert it by hand with a `Decimal` factor",
        Obstacle::Function => "wrap it in a lambda, whose arguments and result are converted",
        _ => "convert it in a statement of its own",
    };
    Finding {
        range: clash.found_at,
        ..clash.finding(Rule::UnconvertibleValue, message)
    }
    .with_help(format!("{how} ({})", operation(conversion)))
}
