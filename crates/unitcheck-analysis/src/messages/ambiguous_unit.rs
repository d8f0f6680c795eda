use ruff_text_size::TextRange;
use unitcheck_units::Ambiguity;

use super::label;
use crate::ids::{In, ModuleId};
use crate::program::Modules;
use crate::report::{Finding, Rule};
use crate::syntax::ExprId;

pub fn finding(ambiguity: Ambiguity, range: TextRange) -> Finding {
    Finding::new(Rule::AmbiguousUnit, ambiguity.message, range).with_help(ambiguity.help)
}

/// Converted code uses a declaration of another module that was not taken as a unit.
pub fn unusable(
    modules: &Modules,
    module: ModuleId,
    range: TextRange,
    declaration: In<ExprId>,
) -> Finding {
    let unit = modules
        .module(declaration.module)
        .tree
        .text(declaration.id)
        .unwrap_or_default();
    let (cause, help) = match unitcheck_units::parse(unit, &|_| None) {
        Ok(_) => (
            "is a rare unit and its module does not import unitcheck",
            "import unitcheck in that module, if only under `if TYPE_CHECKING:`",
        ),
        Err(_) => ("is not a unit", "correct it in the module that declares it"),
    };
    let message = format!("`{unit}` {cause}, so nothing is converted here");
    let mut finding = Finding::new(Rule::AmbiguousUnit, message, range);
    finding.labels.extend(label(
        modules,
        module,
        declaration,
        "not taken as a unit".into(),
    ));
    finding.with_help(help)
}

/// Converted code uses a union of units, or an alias that depends on a condition.
pub fn undecided(
    modules: &Modules,
    module: ModuleId,
    range: TextRange,
    declaration: In<ExprId>,
) -> Finding {
    let message = "this may be in more than one unit, so nothing is converted here".into();
    let mut finding = Finding::new(Rule::AmbiguousUnit, message, range);
    finding.labels.extend(label(
        modules,
        module,
        declaration,
        "more than one unit is declared here".into(),
    ));
    finding.with_help("declare one unit, or say with `assume` which one this value has")
}
