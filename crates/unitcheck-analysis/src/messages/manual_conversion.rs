use super::{Clash, plain, written};
use crate::report::{Finding, Rule};
use crate::value::Number;

pub fn finding(clash: &Clash, numbers: &[Number]) -> Finding {
    let (from, to) = (plain(clash.found.unit), plain(clash.expected.unit));
    let message = format!(
        "{} is taken as the conversion from {from} to {to}, so no other is made",
        written(numbers)
    );
    clash
        .finding_on(Rule::ManualConversion, message, numbers)
        .with_help("leave it out and let `@impunity` convert; if it is a multiplier, give it a name and the unit \"1\"")
}
