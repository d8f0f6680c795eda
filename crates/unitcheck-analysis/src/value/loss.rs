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
    /// It shares a name with a bare or unknown number.
    Joined,
    /// It shares a container with one, or with whatever has filled a container that began empty.
    Padded,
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
