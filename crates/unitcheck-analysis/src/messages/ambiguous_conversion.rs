use ruff_text_size::TextRange;

use super::{Clash, plain, shown, written};
use crate::judge::Ambiguity;
use crate::report::{Finding, Rule};
use crate::value::{Number, Share};

pub fn finding(clash: &Clash, ambiguity: &Ambiguity) -> Finding {
    let (from, to, gap) = (
        plain(clash.found.unit),
        plain(clash.expected.unit),
        clash.gap(),
    );
    let difference = plain(clash.expected.unit.difference());
    let absolute = clash
        .expected
        .unit
        .level_reference()
        .map_or("`K`".into(), |_| to.clone());
    let (numbers, message, help): (&[Number], String, String) = match ambiguity {
        Ambiguity::HalfDone(step) => (
            &step.numbers,
            format!("{} may convert `{}` to `{}`, or be a multiplier; {gap}", written(&step.numbers), step.from, step.to),
            "write the whole conversion by hand, or none of it; a multiplier can be given a name and the unit \"1\"".into(),
        ),
        Ambiguity::InPart(number) => {
            let part = if number.share == Share::OneBranch { "on one path" } else { "in one term" };
            (std::slice::from_ref(number), format!("{} converts this value {part} only; {gap}", written(&[*number])), "convert all of it, or none".into())
        }
        Ambiguity::AccidentalUnit => (
            &[],
            format!("the bare number beside this product would be read in {from}, which is hardly meant"),
            "give the number, or the product, to a name with a declared unit".into(),
        ),
        Ambiguity::Cut => (
            &[],
            format!("this was rounded, or met a bare number, while it was in {from}, so a factor here would come too late; {gap}"),
            "give the product to a name with a declared unit first".into(),
        ),
        Ambiguity::Folded(number, multiplier) => (
            std::slice::from_ref(number),
            format!("{} may be the conversion times {}, or a multiplier; {gap}", written(&[*number]), shown((multiplier * 1e4).round() / 1e4)),
            "write the conversion and the multiplier as two numbers; a multiplier can be given a name and the unit \"1\"".into(),
        ),
        Ambiguity::DegreesBesideRadians => (
            &[],
            format!("the number beside this angle looks like degrees, but would be read in {from}"),
            "put the angle through `degrees`, or give the number a name with a declared unit".into(),
        ),
        Ambiguity::Pi => (
            &[],
            format!("the pi here suggests that radians are counted already; {gap}"),
            "write the whole conversion by hand, or leave pi out and let the units do it".into(),
        ),
        Ambiguity::DifferenceAsReading => (
            &[],
            format!("this is a difference in {from}, but {to} is counted from a zero of its own"),
            format!("declare {difference} for a difference; if it is absolute, give it to a name declared {absolute} first"),
        ),
        Ambiguity::ReadingAsDifference => (
            &[],
            format!("{from} is counted from a zero of its own, but a difference in {to} is expected"),
            format!("subtract another such value, or declare this one `{}`", clash.found.unit.difference()),
        ),
        Ambiguity::KelvinsAndReading => (
            &[],
            format!("next to a reading in {to}, a value in {from} may be a temperature or a difference"),
            format!("declare it {difference} if it is a difference; if not, bring both to one scale first"),
        ),
        Ambiguity::Empirical => (
            &[],
            format!("a multiple of {from} has no one meaning in {to}"),
            format!("if the result is in {from}, give it to a name declared so; if it is in {to} already, say so with `assume`"),
        ),
        Ambiguity::Hertz => (
            &[],
            format!("hertz may count turns or radians, which differ by 2 pi; {gap}"),
            "write the factor: `2 * pi * f` for radians per second, `rpm / 60` for hertz".into(),
        ),
        Ambiguity::PureAndAngle => (
            &[],
            format!("a number without an angle may count radians, degrees or turns; {gap}"),
            "declare the angle's unit on both sides, or write the factor".into(),
        ),
        Ambiguity::Logarithmic => (
            &[],
            format!("no factor converts between a logarithmic unit and a linear one; {gap}"),
            "write the formula, such as `10 ** (x / 10)` or `10 * log10(x)`".into(),
        ),
        Ambiguity::Branches => (
            &[],
            format!("this value is in {to} on one path and in {from} on another, and neither can be converted there"),
            "declare one unit for it, and give the other a name of its own".into(),
        ),
    };
    clash
        .finding_on(Rule::AmbiguousConversion, message, numbers)
        .with_help(help)
}

/// `convert(x, to=...)` of a value whose unit is not known.
pub fn no_source_unit(range: TextRange) -> Finding {
    Finding::new(
        Rule::AmbiguousConversion,
        "the unit of this value is not known, so it cannot be converted".into(),
        range,
    )
    .with_help("declare its unit, or name it: `convert(value, \"m\", to=...)`")
}

/// A loop that passes a unit from name to name for more rounds than are walked.
pub fn not_followed(range: TextRange) -> Finding {
    let message = "this loop hands a unit on through too many names to follow, so some values are not converted".into();
    Finding::new(Rule::AmbiguousConversion, message, range)
        .with_help("declare the unit of the names that the loop assigns")
}
