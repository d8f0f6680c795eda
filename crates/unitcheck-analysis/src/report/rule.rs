//! The rules, their names and their default levels.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Info,
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

macro_rules! rules {
    ($($variant:ident $name:literal $severity:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Rule {
            $($variant,)*
        }

        impl Rule {
            pub const ALL: &[Rule] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            pub fn severity(self) -> Severity {
                match self {
                    $(Self::$variant => Severity::$severity,)*
                }
            }
        }
    };
}

rules! {
    IncommensurableUnits "incommensurable-units" Error,
    MissingConversion "missing-conversion" Error,
    WrongConversion "wrong-conversion" Error,
    AmbiguousConversion "ambiguous-conversion" Error,
    OffsetUnitArithmetic "offset-unit-arithmetic" Error,
    UnconvertibleValue "unconvertible-value" Error,
    UnknownUnit "unknown-unit" Error,
    SyntaxError "syntax-error" Error,
    SourceUnavailable "source-unavailable" Warning,
    HiddenUnitConstant "hidden-unit-constant" Warning,
    ManualConversion "manual-conversion" Warning,
    AssumedUnit "assumed-unit" Warning,
    AmbiguousUnit "ambiguous-unit" Warning,
    ImpliedUnitMismatch "implied-unit-mismatch" Warning,
    UnconvertedMagnitude "unconverted-magnitude" Warning,
    IncompatibleOverride "incompatible-override" Warning,
    UnverifiedUnit "unverified-unit" Warning,
    UnusedIgnore "unused-ignore" Warning,
    RevealedUnit "revealed-unit" Info,
}

impl Rule {
    pub fn from_name(name: &str) -> Option<Rule> {
        Self::ALL.iter().copied().find(|rule| rule.name() == name)
    }
}
