use super::{Clash, incommensurable_units, shown};
use crate::report::{Finding, Rule};
use crate::value::Number;

pub fn finding(clash: &Clash, number: &Number) -> Finding {
    let is_in_found = clash.found.numbers.all().contains(number);
    let (has, wants) = if is_in_found {
        (clash.found, clash.expected)
    } else {
        (clash.expected, clash.found)
    };
    let power = number.written.ln() / number.value.ln();
    let exponent = unitcheck_units::Exponent::approximate_float(power)
        .filter(|exponent| *exponent.denom() <= 12);
    let needed = wants
        .unit
        .over(has.unit)
        .zip(exponent)
        .and_then(|(unit, exponent)| unit.pow(exponent));

    let (written, mismatch) = (shown(number.written), incommensurable_units::message(clash));
    let (message, help) = match needed {
        Some(unit) => (
            format!("{mismatch}, unless {written} is in `{unit}`"),
            format!(
                "give the number a name and its true unit; if that is `{unit}`: `NAME: Annotated[float, \"{unit}\"] = {written}`"
            ),
        ),
        None => (
            format!("{mismatch}, unless {written} has a unit"),
            "give the number a name and a unit".into(),
        ),
    };
    let finding = clash.finding_on(Rule::HiddenUnitConstant, message, &[*number]);
    finding.with_help(incommensurable_units::mistaken_symbol(clash).unwrap_or(help))
}
