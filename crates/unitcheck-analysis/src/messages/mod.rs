//! The words of each finding, one file for each rule.

pub mod ambiguous_conversion;
pub mod ambiguous_unit;
pub mod assumed_unit;
pub mod hidden_unit_constant;
pub mod implied_unit_mismatch;
pub mod incommensurable_units;
pub mod manual_conversion;
pub mod missing_conversion;
mod numbers;
pub mod offset_unit_arithmetic;
pub mod refusals;
pub mod revealed_unit;
pub mod unconverted_magnitude;

pub mod incompatible_override;
pub mod unconvertible_value;
pub mod unknown_unit;
pub mod unused_ignore;
pub mod unverified_unit;
pub mod vectors;
pub mod wrong_conversion;

pub use numbers::{digits, prefers_division};
use numbers::{operation, shown, written};

use ruff_text_size::TextRange;
use unitcheck_units::{Base, Unit};

use crate::ids::{In, ModuleId};
use crate::judge::{Fault, Meeting};
use crate::program::{Module, Modules};
use crate::report::{Finding, Label, Rule};
use crate::syntax::ExprId;
use crate::value::{Number, Quantity, Role};

/// A value that does not simply have the unit that it meets.
pub struct Clash<'a> {
    pub modules: &'a Modules,
    pub module: &'a Module,
    pub found: &'a Quantity,
    pub found_at: TextRange,
    pub expected: &'a Quantity,
    /// Where the expected unit is that of another operand.
    pub expected_at: Option<TextRange>,
    pub range: TextRange,
    pub meeting: Meeting,
}

pub fn fault(clash: &Clash, fault: &Fault) -> Finding {
    match fault {
        Fault::Incommensurable => incommensurable_units::finding(clash),
        Fault::Hidden(suspects) => hidden_unit_constant::finding(clash, suspects),
        Fault::Wrong(mistake) => wrong_conversion::finding(clash, mistake),
        Fault::Ambiguous(ambiguity) => ambiguous_conversion::finding(clash, ambiguity),
    }
}

impl Clash<'_> {
    /// A finding that labels both sides, and the declaration of the expected one.
    fn finding(&self, rule: Rule, message: String) -> Finding {
        let mut finding = Finding::new(rule, message, self.range);
        let here = |range, text| {
            self.module
                .id
                .file()
                .map(|file| Label { file, range, text })
        };
        let other = self
            .expected_at
            .filter(|other| !other.contains_range(self.found_at));
        finding
            .labels
            .extend(other.and_then(|range| here(range, describe(self.expected))));
        finding
            .labels
            .extend(here(self.found_at, describe(self.found)));
        if let Some(origin) = self.expected.origin.filter(|_| other.is_none()) {
            finding.labels.extend(label(
                self.modules,
                self.module.id,
                origin,
                format!("`{}` is declared here", self.expected.unit),
            ));
        }
        finding
    }

    /// The same, with a label on each number that is written elsewhere than in the value itself.
    fn finding_on(&self, rule: Rule, message: String, numbers: &[Number]) -> Finding {
        let mut finding = self.finding(rule, message);
        for number in numbers {
            let found = number.at.and_then(|at| {
                label(
                    self.modules,
                    self.module.id,
                    at,
                    format!("{} is written here", shown(number.written)),
                )
            });
            let is_elsewhere = |found: &Label| {
                Some(found.file) != self.module.id.file() || !self.range.contains_range(found.range)
            };
            finding.labels.extend(found.filter(is_elsewhere));
        }
        finding.labels.dedup();
        finding
    }

    fn callee(&self) -> Option<&str> {
        let Meeting::Argument { function, .. } = self.meeting else {
            return None;
        };
        let tree = &self.modules.module(function.module).tree;
        let class = tree
            .class_of(function.id)
            .filter(|_| tree[tree[function.id].name] == "__init__");
        Some(&tree[class.map_or(tree[function.id].name, |class| tree[class].name)])
    }

    /// "this value is in `m` and `ft` is expected".
    fn gap(&self) -> String {
        let (found, expected) = (named(self.found.unit), named(self.expected.unit));
        match (self.callee(), self.meeting, self.expected_at) {
            (Some(callee), _, None) => format!(
                "this value is {found} and `{callee}` takes {}",
                plain(self.expected.unit)
            ),
            (Some(callee), ..) => {
                format!("this value is {found} and an earlier argument of `{callee}` is {expected}")
            }
            (_, Meeting::Join, _) => {
                format!("this value is {found} and the one that it joins is {expected}")
            }
            (_, _, Some(_)) => format!("this value is {found} and the other operand is {expected}"),
            _ => format!(
                "this value is {found} and {} is expected",
                plain(self.expected.unit)
            ),
        }
    }
}

/// A label on an expression of any module, for a finding in `reader`.
pub fn label(modules: &Modules, reader: ModuleId, at: In<ExprId>, text: String) -> Option<Label> {
    let module = modules.module(at.module);
    let range = module.tree[at.id].range;
    // The reader's own ranges are mapped back with the rest of its report.
    let lowered = module.sipy.as_ref().filter(|_| at.module != reader);
    Some(Label {
        file: at.module.file()?,
        range: lowered.map_or(range, |map| map.to_original(range)),
        text,
    })
}

/// "`ft`, a length".
pub fn describe(quantity: &Quantity) -> String {
    let unit = quantity.unit;
    let kind = match () {
        () if unit.parts().is_empty() => return "a pure number".into(),
        () if unit.dimension().is_none() && unit.parts().len() > 1 => Some("a ratio"),
        () if unit.level_reference().is_some() => Some("a level"),
        () if unit.has_offset() => Some("a temperature reading"),
        () if unit.dimension().is(Base::Temperature)
            && (unit.is_difference() || quantity.role == Role::Difference) =>
        {
            Some("a temperature difference")
        }
        () => unit.dimension().name(),
    };
    match (kind, unit.variable_bound().and_then(|bound| bound.name())) {
        (Some(kind), _) => format!("`{unit}`, {kind}"),
        (None, Some(kind)) => format!("`{unit}`, {kind} in any unit"),
        (None, None) => format!("`{unit}`"),
    }
}

/// "`ft`" or "a pure number".
fn plain(unit: Unit) -> String {
    if unit.parts().is_empty() {
        "a pure number".into()
    } else {
        format!("`{unit}`")
    }
}

/// "in `ft`" or "a pure number".
fn named(unit: Unit) -> String {
    if unit.parts().is_empty() {
        plain(unit)
    } else {
        format!("in `{unit}`")
    }
}
