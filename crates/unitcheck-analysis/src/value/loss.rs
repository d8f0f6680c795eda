//! The ways in which a result comes to depend on the unit that a value happens to be in.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    UnknownFunction,
    /// A parameter that declares no unit, and whose function does not keep it.
    Parameter,
    Logarithm,
    Rounding,
    Power,
    BareTerm,
    UnknownTerm,
    /// It shares a name or an array with a bare or unknown number.
    Joined,
    UnknownFactor,
    /// A reading is scaled, or its sign is dropped.
    Empirical,
    /// It does not fit the unit that it meets, and too little is known to say so.
    Unchecked,
    Key,
    Stored,
    /// Anything else that the analysis does not follow.
    NotFollowed,
}
