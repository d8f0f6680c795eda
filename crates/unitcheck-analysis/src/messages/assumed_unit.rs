use unitcheck_units::Conversion;

use super::{Clash, operation, plain};
use crate::judge::Assumption;
use crate::report::{Finding, Rule};

pub fn finding(clash: &Clash, assumption: Assumption, conversion: Conversion) -> Finding {
    let (condition, help) = match assumption {
        Assumption::UnknownIsPure => (
            "a factor of unknown unit is a pure number",
            "declare the factor's unit (\"1\" for a pure number), or annotate it `int` if it is a count",
        ),
        Assumption::TurnIsTwoPi => (
            "a turn counts as 2 pi radians",
            "for a length per turn declare `mm/turn` or the like; otherwise give the rate to a name declared `rad/s` first",
        ),
    };
    let (from, to) = (plain(clash.found.unit), plain(clash.expected.unit));
    let message = format!(
        "converted from {from} to {to} ({}), which is right only if {condition}",
        operation(conversion)
    );
    Finding {
        range: clash.found_at,
        ..clash.finding(Rule::AssumedUnit, message)
    }
    .with_help(help)
}
