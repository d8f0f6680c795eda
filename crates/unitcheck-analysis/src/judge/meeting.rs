//! Where two units meet, and what may stand in the way of a conversion there.

use crate::ids::{FunctionId, In};

/// Why two units have to agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meeting {
    Declaration,
    Result,
    Argument {
        function: In<FunctionId>,
        inferred: bool,
    },
    Sum,
    Difference,
    Remainder,
    Comparison,
    Equality,
    Join,
    /// Only a pure number will do.
    Pure,
    /// The factors of a product.
    Product,
    /// A product that meets nothing, and its simplest unit, which may be none at all.
    Simplification {
        to_pure: bool,
    },
    /// `convert`, or a unit call in a `.sipy` file.
    Request,
}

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
    Vector,
}

/// Whether a gap between two units is bridged where it is found, or reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Under `@impunity`, or in a `.sipy` file.
    Converting,
    Plain,
}
