//! What a walk leaves behind: findings, conversions and, if asked, the value of each expression.

use std::sync::Arc;

use ruff_text_size::TextRange;
use unitcheck_units::Conversion;

use crate::ids::In;
use crate::infer::arithmetic::readings::Shifted;
use crate::infer::{Purpose, Walker};
use crate::judge::Obstacle;
use crate::report::Finding;
use crate::syntax::ExprId;
use crate::value::Value;

/// Where a conversion of a value would have to go.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub expr: ExprId,
    /// Nearly always empty, so it takes one word.
    path: Option<Arc<Vec<PathStep>>>,
    pub obstacle: Option<Obstacle>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathStep {
    /// One item of so many, as they are unpacked.
    Item(usize, usize),
    /// Each item, as it is iterated.
    Each,
    /// What one target of so many gets in `a = b = value`.
    Copy(usize, usize),
    /// The right side of `/=`.
    Divisor,
}

impl From<ExprId> for Place {
    fn from(expr: ExprId) -> Self {
        Self {
            expr,
            path: None,
            obstacle: None,
        }
    }
}

impl Place {
    /// The way from the expression to the value.
    pub fn path(&self) -> &[PathStep] {
        self.path.as_deref().map_or(&[], Vec::as_slice)
    }

    pub fn then(&self, step: PathStep) -> Self {
        Self {
            path: Some(Arc::new([self.path(), &[step]].concat())),
            ..*self
        }
    }

    pub fn blocked(&self, obstacle: Obstacle) -> Self {
        Self {
            obstacle: self.obstacle.or(Some(obstacle)),
            ..self.clone()
        }
    }

    pub fn is_whole_expression(&self) -> bool {
        self.path.is_none() && self.obstacle.is_none()
    }
}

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

#[derive(Default)]
pub struct Log {
    pub findings: Vec<Finding>,
    pub changes: Vec<Change>,
    pub values: Vec<(ExprId, Value)>,
    /// Names as they are bound, and whether their unit was inferred.
    pub bindings: Vec<(TextRange, Value, bool)>,
    /// Faults that later arithmetic may still make right, by the expression that began them.
    pub unfinished: Vec<(ExprId, Finding)>,
    /// Something was reported or converted, or would have been.
    pub eventful: bool,
    /// How many findings there are, or would have been.
    pub reports: u32,
    pub has_simplified: bool,
    /// Declarations in more than one unit that have been reported.
    pub undecided: Vec<In<ExprId>>,
    /// The last sum or difference in which an operand got an offset and no factor.
    pub shifted: Option<Shifted>,
}

impl Log {
    pub fn finish(mut self) -> Self {
        for (_, finding) in std::mem::take(&mut self.unfinished) {
            // A faulty expression is left as written.
            let range = finding.range;
            self.changes
                .retain(|change| change.owner != Owner::Fix(range));
            self.findings.push(finding);
        }
        self
    }

    pub fn append(&mut self, mut other: Log) {
        self.findings.append(&mut other.findings);
        self.changes.append(&mut other.changes);
        self.values.append(&mut other.values);
        self.bindings.append(&mut other.bindings);
    }
}

impl Walker<'_, '_> {
    #[cold]
    pub fn report(&mut self, finding: impl FnOnce(&Self) -> Finding) {
        self.log.eventful = true;
        self.log.reports += 1;
        if self.purpose != Purpose::Values {
            let finding = finding(self);
            self.log.findings.push(finding);
        }
    }

    pub fn change(&mut self, place: Place, action: Action, owner: Owner) {
        self.log.eventful = true;
        if self.purpose != Purpose::Values {
            self.log.changes.push(Change {
                place,
                action,
                owner,
            });
        }
    }

    pub fn note(&mut self, expr: ExprId, value: &Value) {
        if self.purpose == Purpose::Details {
            self.log.values.push((expr, value.clone()));
        }
    }

    pub fn note_binding(&mut self, range: TextRange, value: &Value, inferred: bool) {
        if self.purpose == Purpose::Details {
            self.log.bindings.push((range, value.clone(), inferred));
        }
    }

    pub fn range(&self, expr: ExprId) -> TextRange {
        self.tree[expr].range
    }
}
