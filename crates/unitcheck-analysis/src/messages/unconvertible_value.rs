use unitcheck_units::Conversion;

use super::{Clash, operation};
use crate::judge::Obstacle;
use crate::report::{Finding, Rule};

pub fn finding(clash: &Clash, obstacle: Obstacle, conversion: Conversion) -> Finding {
    let message = format!(
        "{}, but it is {}, which cannot simply be multiplied",
        clash.gap(),
        words(obstacle)
    );
    let how = match obstacle {
        Obstacle::List | Obstacle::Tuple => {
            "declare the name that it is first given, convert its items in a comprehension, or use an array"
        }
        Obstacle::Set | Obstacle::Dict | Obstacle::Iterator => {
            "convert its items in a comprehension, or use an array"
        }
        Obstacle::Vector => {
            "take its elements one by one, or declare the name that it is first given"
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

/// What follows "it is".
fn words(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::Dict => "a `dict`",
        Obstacle::List => "a `list`",
        Obstacle::Set => "a `set`",
        Obstacle::Tuple => "a `tuple`",
        Obstacle::Iterator => "an iterator",
        Obstacle::Decimal => "a `Decimal`",
        Obstacle::Function => "a function",
        Obstacle::Call => "a call",
        Obstacle::Vector => "a vector whose elements need different factors",
        Obstacle::Column => "a column of a data frame",
        Obstacle::ColumnName => "the name of a column",
        Obstacle::SharedByColumns => "shared by columns of different units",
        Obstacle::Group => "a group of rows",
        Obstacle::ContextManager => "a context manager",
        Obstacle::GeneratorWithResult => "a generator whose result is used",
        Obstacle::Pattern => "a pattern",
        Obstacle::WholeNumber => "a whole number",
        Obstacle::Object => "an object",
        Obstacle::ChangedInPlace => "changed in place by the function",
        Obstacle::ComparisonChain => "in a chain of comparisons",
        Obstacle::NotAwaited => "not awaited yet",
        Obstacle::SharedByTargets => "shared by several targets",
        Obstacle::Shared => "shared",
        Obstacle::AugmentedResult => "the result of an augmented assignment",
        Obstacle::AugmentedTarget => "the target of an augmented assignment",
        Obstacle::Starred => "unpacked with a star",
        Obstacle::WrittenThroughOut => "written through `out`",
    }
}
