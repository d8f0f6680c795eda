use super::{Clash, incommensurable_units, shown};
use crate::report::{Finding, Rule};
use crate::value::Number;

const MOST_NAMED: usize = 4;

pub fn finding(clash: &Clash, suspects: &[Number]) -> Finding {
    let mut written: Vec<String> = suspects
        .iter()
        .map(|number| shown(number.written))
        .collect();
    let mut seen = rustc_hash::FxHashSet::default();
    written.retain(|number| seen.insert(number.clone()));
    let finding = match (suspects, written.split_last()) {
        ([number], _) => of_one(clash, number),
        (_, last) => {
            let mut listed: Vec<&str> = last
                .iter()
                .flat_map(|(_, rest)| rest.iter().take(MOST_NAMED - 1))
                .map(String::as_str)
                .collect();
            listed.extend(last.map(|(last, _)| {
                if written.len() > MOST_NAMED {
                    "another number"
                } else {
                    last
                }
            }));
            let message = format!(
                "{}, unless {} has a unit",
                incommensurable_units::message(clash),
                listed.join(" or ")
            );
            let missing = clash
                .expected
                .unit
                .over(clash.found.unit)
                .map(|unit| format!("; a factor in `{unit}` is missing"));
            let help = format!(
                "give the number that has one a name and its true unit{}",
                missing.unwrap_or_default()
            );
            clash
                .finding_on(
                    Rule::HiddenUnitConstant,
                    message,
                    &suspects[..suspects.len().min(MOST_NAMED)],
                )
                .with_help(help)
        }
    };
    Finding {
        help: incommensurable_units::mistaken_symbol(clash).or(finding.help),
        ..finding
    }
}

fn of_one(clash: &Clash, number: &Number) -> Finding {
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
    clash
        .finding_on(Rule::HiddenUnitConstant, message, &[*number])
        .with_help(help)
}
