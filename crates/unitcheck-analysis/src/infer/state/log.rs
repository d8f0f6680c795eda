//! What a walk leaves behind: findings, conversions and, if asked, the value of each expression.

use std::cmp::Reverse;

use ruff_text_size::{TextRange, TextSize};
use unitcheck_units::Conversion;

use super::Place;
use crate::ids::{ExprId, In};
use crate::report::{Finding, Rule, Severity};
use crate::syntax::Tree;
use crate::value::Value;

#[derive(Clone, Debug)]
pub struct Change {
    pub place: Place,
    pub action: Action,
    pub owner: Owner,
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    Convert {
        conversion: Conversion,
        optional: bool,
        /// `convert` asks for it.
        is_requested: bool,
    },
    /// The call gives way to this argument.
    Unwrap(ExprId),
    /// The targets of a chained assignment, which become one tuple.
    Unchain(crate::syntax::Span<ExprId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Decorator,
    /// Only `rewrite` makes it.
    Rewrite,
    /// The fix of the finding at this range.
    Fix(TextRange),
}

/// A sum or difference whose right operand was converted by an offset alone.
#[derive(Clone, Copy)]
pub struct Shifted {
    pub whole: TextRange,
    pub operand: ExprId,
    /// What that adds to the whole.
    pub amount: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Only the values matter.
    Values,
    Findings,
    /// Findings, and the value of every expression.
    Details,
}

/// What the last walk of a body leaves.
#[derive(Clone, Default)]
pub struct Outcome {
    pub findings: Vec<Finding>,
    pub changes: Vec<Change>,
    pub values: Vec<(ExprId, Value)>,
    /// Names as they are bound, and whether their unit was inferred.
    pub bindings: Vec<(TextRange, Value, bool)>,
}

impl Outcome {
    /// Nothing inside an expression with an error is converted, unless the code asks for it.
    fn leave_faults_as_written(&mut self, tree: &Tree) {
        let is_fault = |finding: &&Finding| {
            finding.rule.severity() == Severity::Error && finding.rule != Rule::MissingConversion
        };
        let mut faults: Vec<TextRange> = self
            .findings
            .iter()
            .filter(is_fault)
            .map(|finding| finding.range)
            .collect();
        if faults.is_empty() {
            return;
        }
        // Expressions nest, so the outermost ones are left, in order.
        faults.sort_by_key(|range| (range.start(), Reverse(range.end())));
        faults.dedup_by(|later, earlier| earlier.contains_range(*later));
        let is_inside = |range: TextRange| {
            let before = &faults[..faults.partition_point(|fault| fault.start() <= range.start())];
            before
                .last()
                .is_some_and(|fault| fault.contains_range(range))
        };
        self.changes.retain(|change| {
            !matches!(
                change.action,
                Action::Convert {
                    is_requested: false,
                    ..
                }
            ) || !is_inside(tree[change.place.expr].range)
        });
        self.findings
            .retain(|finding| finding.rule != Rule::AssumedUnit || !is_inside(finding.range));
    }

    pub fn append(&mut self, mut other: Self) {
        self.findings.append(&mut other.findings);
        self.changes.append(&mut other.changes);
        self.values.append(&mut other.values);
        self.bindings.append(&mut other.bindings);
    }
}

/// How far a [`Log`] had come.
#[derive(Clone, Copy)]
pub struct Position {
    findings: usize,
    changes: usize,
}

/// Keeps only what its purpose asks for.
#[derive(Clone)]
pub struct Log {
    purpose: Purpose,
    outcome: Outcome,
    /// Faults that later arithmetic may still make right, by where their operation ends.
    unfinished: Vec<(TextSize, Finding)>,
    /// Declarations in more than one unit that have been reported.
    undecided: Vec<In<ExprId>>,
    /// How many findings there are, or would have been.
    reports: u32,
    /// Something was reported or converted, or would have been.
    pub eventful: bool,
    pub has_simplified: bool,
    /// The last sum or difference in which an operand got an offset and no factor.
    pub shifted: Option<Shifted>,
}

impl Log {
    pub fn new(purpose: Purpose) -> Self {
        Self {
            purpose,
            outcome: Outcome::default(),
            unfinished: Vec::new(),
            undecided: Vec::new(),
            reports: 0,
            eventful: false,
            has_simplified: false,
            shifted: None,
        }
    }

    pub fn finish(mut self, tree: &Tree) -> Outcome {
        self.outcome
            .findings
            .extend(self.unfinished.into_iter().map(|(_, finding)| finding));
        self.outcome.leave_faults_as_written(tree);
        self.outcome
    }

    pub fn reports(&self) -> u32 {
        self.reports
    }

    /// Reports a fault of the body's own arithmetic.
    #[cold]
    pub fn report(&mut self, finding: impl FnOnce() -> Finding) {
        self.eventful = true;
        self.reports += 1;
        self.remark(std::iter::once_with(finding));
    }

    /// Adds findings that have no bearing on what is inferred.
    pub fn remark(&mut self, findings: impl IntoIterator<Item = Finding>) {
        if self.purpose != Purpose::Values {
            self.outcome.findings.extend(findings);
        }
    }

    /// Reports the first use of a declaration in more than one unit.
    pub fn report_undecided(&mut self, declaration: In<ExprId>, finding: impl FnOnce() -> Finding) {
        if !self.undecided.contains(&declaration) {
            self.undecided.push(declaration);
            self.report(finding);
        }
    }

    /// Holds a finding back, to be given unless [`Self::withdraw`] is called for `site`.
    pub fn hold(&mut self, site: TextSize, finding: impl FnOnce() -> Finding) {
        if self.purpose != Purpose::Values {
            self.unfinished.push((site, finding()));
        }
    }

    /// Has what is held for `earlier` stand or fall with what is held for `site`.
    pub fn hold_together(&mut self, earlier: TextSize, site: TextSize) {
        self.unfinished
            .iter_mut()
            .filter(|(begun, _)| *begun == earlier)
            .for_each(|(begun, _)| *begun = site);
    }

    pub fn withdraw(&mut self, site: TextSize) {
        self.unfinished.retain(|&(begun, _)| begun != site);
    }

    pub fn change(&mut self, place: Place, action: Action, owner: Owner) {
        self.eventful = true;
        self.change_quietly(place, action, owner);
    }

    /// A change that leaves every number as it is.
    pub fn change_quietly(&mut self, place: Place, action: Action, owner: Owner) {
        if self.purpose != Purpose::Values {
            self.outcome.changes.push(Change {
                place,
                action,
                owner,
            });
        }
    }

    pub fn note(&mut self, expr: ExprId, value: &Value) {
        if self.purpose == Purpose::Details {
            self.outcome.values.push((expr, value.clone()));
        }
    }

    pub fn note_binding(&mut self, range: TextRange, value: &Value, inferred: bool) {
        if self.purpose == Purpose::Details {
            self.outcome.bindings.push((range, value.clone(), inferred));
        }
    }

    pub fn position(&self) -> Position {
        Position {
            findings: self.outcome.findings.len(),
            changes: self.outcome.changes.len(),
        }
    }

    pub fn findings_since(&self, position: Position) -> &[Finding] {
        self.outcome
            .findings
            .get(position.findings..)
            .unwrap_or_default()
    }

    pub fn changes_since(&self, position: Position) -> &[Change] {
        self.outcome
            .changes
            .get(position.changes..)
            .unwrap_or_default()
    }

    pub fn amend_since(&mut self, position: Position, amend: impl FnMut(&mut Finding)) {
        self.outcome
            .findings
            .iter_mut()
            .skip(position.findings)
            .for_each(amend);
    }

    pub fn take_back_since(&mut self, position: Position) {
        self.outcome.findings.truncate(position.findings);
        self.take_back_changes_since(position);
    }

    pub fn take_back_changes_since(&mut self, position: Position) {
        self.outcome.changes.truncate(position.changes);
    }

    pub fn take_back_changes(&mut self, is_wrong: impl Fn(&Change) -> bool) {
        self.outcome.changes.retain(|change| !is_wrong(change));
    }

    pub fn take_back_findings(&mut self, is_wrong: impl Fn(&Finding) -> bool) {
        self.outcome.findings.retain(|finding| !is_wrong(finding));
    }
}
