//! Units and hints for an editor.

use super::factors::{self, Style};
use crate::infer::{Action, Change, Outcome};
use crate::messages::revealed_unit::{description, notation};
use crate::report::{Hint, HintKind, UnitAt};
use crate::syntax::Tree;

/// Of several outcomes, the first to know a unit counts.
pub fn units(tree: &Tree, outcomes: [&Outcome; 2]) -> Vec<UnitAt> {
    let all = outcomes.into_iter().flat_map(|outcome| {
        let values = outcome
            .values
            .iter()
            .map(|(expr, value)| (tree[*expr].range, value));
        values.chain(
            outcome
                .bindings
                .iter()
                .map(|(range, value, _)| (*range, value)),
        )
    });
    let mut units: Vec<UnitAt> = all
        .filter_map(|(range, value)| {
            Some(UnitAt {
                range,
                description: description(value)?,
            })
        })
        .collect();
    units.sort_by_key(|unit| (unit.range.start(), unit.range.end()));
    units.dedup_by_key(|unit| unit.range);
    units
}

pub fn hints(tree: &Tree, outcome: &Outcome, conversions: &[&Change]) -> Vec<Hint> {
    let inferred = outcome
        .bindings
        .iter()
        .filter(|(_, _, inferred)| *inferred)
        .filter_map(|(range, value, _)| {
            Some(Hint {
                offset: range.end(),
                text: format!(": {}", notation(value)?),
                kind: HintKind::Unit,
            })
        });
    let inserted = conversions.iter().filter_map(|change| {
        let Action::Convert { conversion, .. } = change.action else {
            return None;
        };
        let written = factors::write(conversion, Style::Exact);
        let text: String = [written.before, written.scale, written.after]
            .into_iter()
            .flatten()
            .collect();
        Some(Hint {
            offset: tree[change.place.expr].range.end(),
            text: text.trim_start().into(),
            kind: HintKind::Conversion,
        })
    });
    let mut hints: Vec<Hint> = inferred.chain(inserted).collect();
    hints.sort_by_key(|hint| hint.offset);
    hints
}
