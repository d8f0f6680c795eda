//! Infers units through one body: a module's, a class's or a function's.
//!
//! A body is walked again until its loops and joins are stable; only the last walk counts.

mod arithmetic;
mod calls;
mod libraries;
mod meet;
mod state;
mod walk;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use state::log::{Action, Change, Log, Owner, PathStep, Place};
pub use walk::summaries::{attributes, frame_values, summarise, value_of};

use crate::messages::ambiguous_conversion;
use crate::program::Module;
use crate::resolve::{Answers, Attribute, Resolver, Signature};
use crate::syntax::*;
use crate::value::{Mapping, Quantity, Sites, Sourced, Value};
use state::env::{Changes, Env, State};

/// From this walk on, what a loop still changes is no longer followed. A unit needs one walk for
/// each loop that it leaves, and Python nests no more than 20.
const WALKS_BEFORE_WIDENING: u32 = 26;
const MOST_WALKS: u32 = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Only the values matter.
    Values,
    Findings,
    /// Findings, and the value of every expression.
    Details,
}

struct Walker<'r, 'p> {
    resolver: &'r Resolver<'p>,
    module: &'p Module,
    tree: &'p Tree,
    answers: &'p Answers,
    frame: ScopeId,
    depth: Depth,
    purpose: Purpose,
    converted: bool,
    /// Of the function whose body this is.
    signature: Option<&'r Signature>,
    /// Kept from walk to walk: the unit that each arm of a settled join is converted to.
    settled: FxHashMap<ExprId, Quantity>,
    /// Kept from walk to walk: what each loop's body leaves for its next round.
    back_edges: FxHashMap<ExprId, Changes>,
    /// Products that stay as written: the code goes on to convert them by hand, or counts in their unit.
    kept_as_written: FxHashSet<ExprId>,
    /// This walk simplifies no product, to find those.
    is_trial: bool,
    /// Kept from walk to walk: the first loop in which a unit could not be followed to the end.
    given_up: Option<ExprId>,
    walks: u32,
    unstable: bool,
    /// This walk has settled a join anew.
    has_settled: bool,

    env: Env,
    log: Log,
    loops: Vec<walk::flow::Exits>,
    returned: Option<Sourced>,
    yielded: Option<Sourced>,
    /// The slots of the attributes of `self` that this method assigns.
    attribute_slots: FxHashMap<NameId, u32>,
    /// While a class's attributes are worked out: those found so far.
    known_attributes: Option<&'r FxHashMap<NameId, Attribute>>,
    /// What those slots hold where the method returns.
    attributes_at_exit: FxHashMap<NameId, Sourced>,
    /// While a signature is inferred.
    unifier: Option<meet::unify::Unifier>,
    /// The data frame that `pl.col(...)` refers to.
    columns: Option<Arc<Mapping>>,
    /// It evaluates one expression, so the names of its frame are looked up like any others.
    detached: bool,
    /// Sums of two values of one unit variable, which cannot both be readings.
    additions: u32,
    /// The value of a unit variable that is returned is a difference.
    returns_difference: bool,
}

/// Checks one body.
pub fn check<'p>(
    resolver: &Resolver<'p>,
    module: &'p Module,
    frame: ScopeId,
    converted: bool,
    purpose: Purpose,
) -> Log {
    let mut walker = Walker::new(resolver, module, frame, converted, purpose);
    walker.run();
    walker.log.finish()
}

impl<'r, 'p> Walker<'r, 'p> {
    fn new(
        resolver: &'r Resolver<'p>,
        module: &'p Module,
        frame: ScopeId,
        converted: bool,
        purpose: Purpose,
    ) -> Self {
        let signature = match module.tree[frame].kind {
            ScopeKind::Function(function) => Some(resolver.signature(module.at(function))),
            _ => None,
        };
        Self {
            resolver,
            module,
            tree: &module.tree,
            answers: resolver.answers(module.id),
            frame,
            depth: Depth::default(),
            purpose,
            converted,
            signature,
            settled: FxHashMap::default(),
            back_edges: FxHashMap::default(),
            kept_as_written: FxHashSet::default(),
            is_trial: false,
            given_up: None,
            walks: 0,
            unstable: false,
            has_settled: false,
            env: Env::default(),
            log: Log::default(),
            loops: Vec::new(),
            returned: None,
            yielded: None,
            attribute_slots: FxHashMap::default(),
            known_attributes: None,
            attributes_at_exit: FxHashMap::default(),
            unifier: None,
            columns: None,
            detached: false,
            additions: 0,
            returns_difference: false,
        }
    }

    fn function(&self) -> Option<FunctionId> {
        match self.tree[self.frame].kind {
            ScopeKind::Function(function) => Some(function),
            _ => None,
        }
    }

    fn run(&mut self) {
        self.walk_until_stable();
        if !self.log.has_simplified {
            return;
        }
        let mut trial = Walker::new(
            self.resolver,
            self.module,
            self.frame,
            self.converted,
            Purpose::Values,
        );
        (trial.is_trial, trial.known_attributes) = (true, self.known_attributes);
        trial.walk_until_stable();
        if !trial.kept_as_written.is_empty() {
            (self.kept_as_written, self.walks) = (trial.kept_as_written, 0);
            self.settled.clear();
            self.back_edges.clear();
            self.walk_until_stable();
        }
    }

    fn walk_until_stable(&mut self) {
        let body = match self.tree[self.frame].kind {
            ScopeKind::Function(function) => self.tree[function].body,
            ScopeKind::Class(class) => self.tree[class].body,
            _ => self.tree.body,
        };
        loop {
            let earlier_reports = self.log.reports;
            self.start_walk();
            self.block(body);
            if self.env.reachable {
                self.leave(Value::None.into());
            }
            self.walks += 1;
            if std::mem::take(&mut self.has_settled) || self.log.reports < earlier_reports {
                self.unstable = true;
                self.forget_faulty_back_edges();
            }
            if !self.unstable || self.walks == MOST_WALKS {
                break;
            }
        }
        if let Some(head) = self.given_up.take() {
            self.report(|w| ambiguous_conversion::not_followed(w.range(head)));
        }
    }

    fn start_walk(&mut self) {
        (self.unstable, self.log) = (false, Log::default());
        (self.returned, self.yielded) = (None, None);
        self.attributes_at_exit.clear();
        self.additions = 0;
        self.env
            .reset(self.tree[self.frame].slots as usize + self.attribute_slots.len());
        if let Some(unifier) = &mut self.unifier {
            *unifier = meet::unify::Unifier::default();
        }
        let (Some(function), Some(signature)) = (self.function(), self.signature) else {
            return;
        };
        if self.purpose != Purpose::Values {
            self.log.findings.clone_from(&signature.findings);
        }
        for (index, parameter) in self.tree[function].parameters.iter().enumerate() {
            let value = self
                .resolver
                .parameter_at(self.module.at(function), signature, index);
            let declared = (!signature.inferred && value.is_informative()).then(|| value.clone());
            self.note_binding(parameter.range, &value, false);
            let state = State {
                held: Sourced {
                    value,
                    sites: Sites::default(),
                },
                declared,
                ..State::default()
            };
            self.env.set(self.tree[parameter.symbol].slot, state);
        }
    }

    /// The slot of a name that lives in this body.
    #[inline]
    fn slot_of(&self, symbol: SymbolId) -> Option<u32> {
        let symbol = &self.tree[symbol];
        let scope = &self.tree[symbol.scope];
        let is_inline = || !matches!(scope.kind, ScopeKind::Module | ScopeKind::Class(_));
        (scope.frame == self.frame && (!self.detached || is_inline())).then_some(symbol.slot)
    }
}
