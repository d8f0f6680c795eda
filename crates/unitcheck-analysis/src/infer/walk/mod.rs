//! Statements and expressions.
//!
//! A body is walked again until its loops and joins are stable; only the last walk counts.

pub mod assignments;
pub mod attributes;
pub mod converters;
pub mod displays;
pub mod expressions;
pub mod flow;
pub mod implied;
pub mod in_place;
pub mod operators;
pub mod overrides;
pub mod reassignments;
pub mod statements;
pub mod stores;
pub mod summaries;
pub mod views;

use std::ops::{Deref, DerefMut};

use crate::declare::implied::switches;
use crate::ids::In;
use crate::infer::state::{
    Body, Fixpoint, Log, Losses, Outcome, Progress, Purpose, Slot, State, Unifier,
};
use crate::judge::Mode;
use crate::messages::ambiguous_conversion;
use crate::report::Rule;
use crate::resolve::{Modes, Resolver};
use crate::syntax::*;
use crate::value::{Sites, Sourced, Value};

/// From this walk on, what a loop still changes is no longer followed. A unit needs one walk for
/// each loop that it leaves, and Python nests no more than 20.
const WALKS_BEFORE_WIDENING: u32 = 26;

const MOST_WALKS: u32 = 32;

/// A [`State`] that can evaluate expressions.
pub struct Walker<'r, 'p>(State<'r, 'p>);

impl<'r, 'p> Deref for Walker<'r, 'p> {
    type Target = State<'r, 'p>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Walker<'_, '_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// Checks one body.
pub fn check(
    resolver: &Resolver,
    frame: In<ScopeId>,
    modes: &Modes,
    purpose: Purpose,
    strict: bool,
) -> Outcome {
    let body = Body::new(resolver, frame, purpose);
    let is_foreign = modes.is_foreign(body.tree, frame.id);
    let mut walker = Walker::new(
        Body {
            strict,
            is_foreign,
            ..body
        },
        modes.of_statements(body.tree, frame.id),
    );
    walker.run();
    walker.0.log.finish(body.tree)
}

/// Walks one body for what its names, docstrings and comments imply.
pub fn check_implied(
    resolver: &Resolver,
    frame: In<ScopeId>,
    modes: &Modes,
    purpose: Purpose,
) -> Outcome {
    let body = Body {
        implied: true,
        ..Body::new(resolver, frame, purpose)
    };
    let mut walker = Walker::new(body, modes.of_statements(body.tree, frame.id));
    walker.run();
    let mut outcome = walker.0.log.finish(body.tree);
    outcome.changes.clear();
    outcome
        .findings
        .retain(|finding| matches!(finding.rule, Rule::ImpliedUnitMismatch | Rule::RevealedUnit));
    if !outcome.findings.is_empty() {
        let exprs = body.function().map(|function| body.tree[function].exprs);
        let open = switches::branches(body.tree, body.statements(), exprs.unwrap_or_default());
        outcome.findings.retain(|finding| {
            finding.rule == Rule::RevealedUnit
                || !open.iter().any(|range| range.contains_range(finding.range))
        });
    }
    outcome
}

impl<'r, 'p> Walker<'r, 'p> {
    fn new(body: Body<'r, 'p>, mode: Mode) -> Self {
        Self(State::new(body, mode))
    }

    pub fn run(&mut self) {
        self.walk_until_stable();
        if !self.log.has_simplified {
            return;
        }
        let mut trial = Walker::new(
            Body {
                purpose: Purpose::Values,
                strict: false,
                ..self.body
            },
            self.cursor.mode,
        );
        trial.fixpoint.is_trial = true;
        trial.walk_until_stable();
        if !trial.fixpoint.kept_as_written.is_empty() {
            self.fixpoint = Fixpoint {
                kept_as_written: trial.0.fixpoint.kept_as_written,
                ..Fixpoint::default()
            };
            self.walk_until_stable();
        }
    }

    /// What a lambda gives for parameters with unit variables, and what it makes of those. Nothing is
    /// reported or converted.
    pub fn sketch_lambda(
        &self,
        lambda: ExprId,
        parameters: Vec<Value>,
    ) -> Option<(Value, Unifier)> {
        if self.summary.unifier.is_some() || self.body.implied {
            return None;
        }
        let body = Body {
            purpose: Purpose::Values,
            strict: false,
            ..self.body
        };
        let mut sketch = Walker::new(body, Mode::Plain);
        (sketch.cursor, sketch.summary) = (self.cursor.clone(), self.summary.clone());
        (sketch.cursor.mode, sketch.summary.unifier) = (Mode::Plain, Some(Unifier::for_solver()));
        let result = sketch.call_lambda(lambda, parameters);
        Some((result, sketch.summary.unifier.take()?))
    }

    fn walk_until_stable(&mut self) {
        let (opening, rest) = self.opening();
        let mut opened: Option<Progress> = None;
        loop {
            let earlier_reports = self.log.reports();
            match opened.take().filter(|_| !self.has_settled_in(opening)) {
                Some(progress) => self.resume(progress),
                None => {
                    self.start_walk();
                    self.block(opening);
                }
            }
            if self.fixpoint.walks == 0
                && self.body.tree[opening].len() > 1
                && self.may_walk_again(rest)
            {
                opened = Some(self.progress());
            }
            self.block(rest);
            if self.cursor.env.reachable {
                self.leave(Value::None.into());
            }
            self.fixpoint.walks += 1;
            if std::mem::take(&mut self.fixpoint.has_settled)
                || self.log.reports() < earlier_reports
            {
                self.fixpoint.unstable = true;
                self.forget_faulty_back_edges();
            }
            if !self.fixpoint.unstable || self.fixpoint.walks == MOST_WALKS {
                break;
            }
        }
        if let Some(head) = self.fixpoint.given_up.take() {
            self.report(|body| ambiguous_conversion::not_followed(body.range(head)));
        }
    }

    /// The statements before the first that branches, which a second walk would only repeat, and the others.
    fn opening(&self) -> (Span<Stmt>, Span<Stmt>) {
        let all = self.body.statements();
        let branches = |one: &Stmt| {
            matches!(
                one.kind,
                StmtKind::If(_)
                    | StmtKind::Loop(_)
                    | StmtKind::Match(..)
                    | StmtKind::Try(_)
                    | StmtKind::With(_)
            )
        };
        all.split_at(
            self.body.tree[all]
                .iter()
                .take_while(|one| !branches(one))
                .count(),
        )
    }

    /// Whether that is likely enough to be worth a copy of the state.
    fn may_walk_again(&self, rest: Span<Stmt>) -> bool {
        self.is_converting() && !self.body.tree[rest].is_empty()
    }

    fn has_settled_in(&self, statements: Span<Stmt>) -> bool {
        let end = self.body.tree[statements]
            .last()
            .map(|last| last.range.end());
        self.fixpoint
            .settled
            .keys()
            .any(|&site| Some(self.body.range(site).start()) < end)
    }

    fn start_walk(&mut self) {
        (self.fixpoint.unstable, self.log) = (false, Log::new(self.body.purpose));
        (self.summary.returned, self.summary.yielded) = (None, None);
        self.summary.attributes_at_exit.clear();
        self.losses = Losses::default();
        self.cursor.rescaled.clear();
        self.cursor.tested.clear();
        self.cursor.lent.clear();
        self.cursor.changed.clear();
        self.summary.additions = 0;
        let slots =
            self.body.tree[self.body.frame].slots as usize + self.summary.attribute_slots.len();
        self.cursor.env.reset(slots);
        if let Some(unifier) = &mut self.summary.unifier {
            *unifier = Unifier::default();
        }
        let (Some(function), Some(signature)) = (self.body.function(), self.body.signature) else {
            return;
        };
        self.log.remark(signature.findings.iter().cloned());
        if self.body.implied {
            for clues in &self
                .body
                .resolver
                .function_clues(self.body.module.at(function))
                .results
            {
                self.report_contradiction(clues);
            }
        }
        if self.body.purpose != Purpose::Values && !self.body.implied {
            let finding = overrides::check(&self.body, function, signature);
            self.log.remark(finding);
        }
        for (index, parameter) in self.body.tree[function].parameters.iter().enumerate() {
            let value =
                self.body
                    .resolver
                    .parameter_at(self.body.module.at(function), signature, index);
            let declared = (!signature.inferred && value.is_informative() && !value.is_carried())
                .then(|| stores::as_redeclarable(&value));
            let value = if self.body.implied {
                self.implied_parameter(function, index, value)
            } else {
                value
            };
            self.log.note_binding(parameter.range, &value, false);
            if value.is_carried() {
                self.cursor.seen.get_or_insert_default();
            }
            let state = Slot {
                held: Sourced {
                    value,
                    sites: Sites::default(),
                },
                declared,
                ..Slot::default()
            };
            let slot = self.body.tree[parameter.symbol].slot;
            self.cursor.env.set(slot, state);
        }
    }
}
