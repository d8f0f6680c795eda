use ruff_text_size::TextRange;
use unitcheck_units::Unit;

use super::{plain, shown};
use crate::program::Module;
use crate::report::{Finding, Label, Rule};
use crate::value::OpenMagnitude;

/// What makes a magnitude's unit matter.
#[derive(Clone, Copy)]
pub enum Reliance {
    Unit(Unit),
    OtherOpen,
    Number(f64),
    /// It is an argument beside a magnitude in this unit.
    Beside(Unit),
}

pub fn finding(
    module: &Module,
    magnitude: &OpenMagnitude,
    reliance: Reliance,
    at: TextRange,
) -> Finding {
    let (source, range) = (magnitude.source, module.tree[magnitude.taken_at].range);
    let (reliance, wanted) = match reliance {
        Reliance::Unit(unit) => (
            format!(
                "is taken for {}",
                if unit.is_one() {
                    plain(unit)
                } else {
                    format!("a number in `{unit}`")
                }
            ),
            Some(unit),
        ),
        Reliance::OtherOpen => ("meets a unit that the caller chose on its own".into(), None),
        Reliance::Number(number) => (format!("meets the bare number {}", shown(number)), None),
        Reliance::Beside(unit) => (format!("is passed beside one in `{unit}`"), Some(unit)),
    };
    let unit = match wanted.filter(|unit| unit.dimension() == source.unit.dimension()) {
        _ if source.unit.dimension().is_none() => "\"\"".into(),
        Some(unit)
            if !source.carrier.is_pint() && source.carrier.dialect.unit(unit.text()).is_none() =>
        {
            "...".into()
        }
        Some(unit) => format!("\"{unit}\""),
        None => "...".into(),
    };
    let method = source.carrier.magnitude_method();
    let message =
        format!("this magnitude is in whichever unit the caller chose, but it {reliance}");
    let mut finding = Finding::new(Rule::UnconvertedMagnitude, message, range);
    let label = |range, text: &str| {
        Some(Label {
            file: module.id.file()?,
            range,
            text: text.into(),
        })
    };
    finding
        .labels
        .extend(label(range, "its unit is up to the caller"));
    finding
        .labels
        .extend(label(at, "its unit matters here").filter(|_| at != range));
    finding.with_help(format!("say which unit you want: `.{method}({unit})`"))
}
