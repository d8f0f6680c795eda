use ruff_text_size::TextRange;
use unitcheck_units::Unit;

use super::{label, plain};
use crate::ids::ModuleId;
use crate::program::Modules;
use crate::report::{Finding, Rule};
use crate::value::Quantity;

#[derive(Clone, Copy)]
pub enum Operation {
    Sum,
    Product(Unit),
    Power,
    TakenFromDifference,
}

pub fn finding(
    modules: &Modules,
    module: ModuleId,
    range: TextRange,
    reading: &Quantity,
    operation: Operation,
) -> Finding {
    let (unit, difference) = (reading.unit, reading.unit.difference());
    let (kind, absolute) = match unit.level_reference() {
        Some(reference) => ("level", plain(reference)),
        None => ("reading", "`K`".into()),
    };
    let what = match operation {
        Operation::Sum => format!("a sum of {kind}s in `{unit}`"),
        Operation::Product(other) => format!("a {kind} in `{unit}` times or over {}", plain(other)),
        Operation::Power => format!("a power of a {kind} in `{unit}`"),
        Operation::TakenFromDifference => format!("a difference minus a {kind} in `{unit}`"),
    };
    let mut finding = Finding::new(
        Rule::OffsetUnitArithmetic,
        format!("{what} has no meaning, since the zero of its scale is arbitrary"),
        range,
    );
    finding.labels.extend(reading.origin.and_then(|origin| {
        label(
            modules,
            module,
            origin,
            format!("`{unit}` is declared here"),
        )
    }));
    finding.with_help(format!(
        "convert it to {absolute} first, or declare it `{difference}` if it is a difference"
    ))
}
