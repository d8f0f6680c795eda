//! The state of one body while it is walked.

mod env;
mod log;
mod losses;
mod place;
mod unifier;

use std::collections::BTreeMap;
use std::sync::Arc;

use ruff_text_size::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};
use unitcheck_units::Unit;

use crate::ids::In;
use crate::judge::Mode;
use crate::program::Module;
use crate::report::Finding;
use crate::resolve::{Answers, Attribute, Resolver, Signature};
use crate::syntax::*;
use crate::value::{Carried, Mapping, Quantity, Sourced, Value};

pub use env::{Changes, Checkpoint, Env, Object, Root, Slot};
pub use log::{Action, Change, Log, Outcome, Owner, Purpose, Shifted};
pub use losses::Losses;
pub use place::{Operand, PathStep, Place, inside};
pub use unifier::{Unifier, parameter_variable};

pub struct State<'r, 'p> {
    pub body: Body<'r, 'p>,
    pub fixpoint: Fixpoint,
    pub cursor: Cursor,
    pub summary: Summary,
    pub log: Log,
    pub losses: Losses,
}

/// All that a walk has changed by some point.
pub struct Progress(Cursor, Summary, Log, Losses);

/// What is walked, and what for. No walk changes it.
#[derive(Clone, Copy)]
pub struct Body<'r, 'p> {
    pub resolver: &'r Resolver<'p>,
    pub module: &'p Module,
    pub tree: &'p Tree,
    pub answers: &'p Answers,
    pub frame: ScopeId,
    pub purpose: Purpose,
    /// Of the function whose body this is.
    pub signature: Option<&'r Signature>,
    /// While a class's attributes are worked out: those found so far.
    pub known_attributes: Option<&'r FxHashMap<NameId, Attribute>>,
    /// One expression is evaluated, so the names of its frame are looked up like any others.
    pub detached: bool,
    /// Lost units are reported.
    pub strict: bool,
    /// It is under the decorator of the `impunity` package.
    pub is_foreign: bool,
    /// This walk reads implied units, and only their warnings are kept of it.
    pub implied: bool,
}

/// What one walk leaves for the next.
#[derive(Default)]
pub struct Fixpoint {
    /// The unit that each arm of a settled join is converted to.
    pub settled: FxHashMap<ExprId, Quantity>,
    /// What each loop's body leaves for its next round.
    pub back_edges: FxHashMap<ExprId, Changes>,
    /// Products that are not simplified: the code goes on to convert them by hand, or counts in their unit.
    pub kept_as_written: FxHashSet<ExprId>,
    /// These walks simplify no product, to find those.
    pub is_trial: bool,
    /// The first loop in which a unit could not be followed to the end.
    pub given_up: Option<ExprId>,
    pub walks: u32,
    pub unstable: bool,
    /// This walk has settled a join anew.
    pub has_settled: bool,
    /// The text of each target that is given its own value scaled, and the first and last place of that.
    pub rebuilt: Option<BTreeMap<Box<str>, TextRange>>,
    /// For each attribute that has been asked about, whether another method converts it in place.
    pub converted_elsewhere: FxHashMap<(In<ClassId>, NameId, bool), bool>,
}

/// The point that the walk has reached.
#[derive(Clone)]
pub struct Cursor {
    pub env: Env,
    pub loops: Vec<Exits>,
    pub depth: Depth,
    /// The data frame that `pl.col(...)` refers to.
    pub columns: Option<Arc<Mapping>>,
    pub mode: Mode,
    /// The attributes that this body has scaled in place.
    pub rescaled: Vec<NameId>,
    /// The arguments under way have met implied units, and are not held against any others.
    pub has_met_clues: bool,
    /// From the first quantity on, the latest value of each expression.
    pub seen: Option<FxHashMap<ExprId, Value>>,
    /// The left operand of the product under way.
    pub left_factor: Option<ExprId>,
    pub chain: Option<Box<Chain>>,
    /// The globals and attributes whose unit this body has tested.
    pub tested: Vec<NameId>,
    /// The names that a function inside it converts in place.
    pub lent: Vec<NameId>,
    /// The quantities that it has changed in place.
    pub changed: Vec<Carried>,
}

/// The start of `numbers * u.km / u.s`, whose unit may not be complete.
#[derive(Clone)]
pub struct Chain {
    pub so_far: ExprId,
    pub numbers: Operand,
}

/// The paths that leave the body of a loop early.
#[derive(Clone)]
pub struct Exits {
    pub mark: Checkpoint,
    pub breaks: Vec<Changes>,
    pub continues: Vec<Changes>,
}

/// What code outside the body learns from it.
#[derive(Clone, Default)]
pub struct Summary {
    pub returned: Option<Sourced>,
    pub yielded: Option<Sourced>,
    /// The slots of the attributes of `self` that this method assigns.
    pub attribute_slots: FxHashMap<NameId, u32>,
    /// What those slots hold where the method returns.
    pub attributes_at_exit: FxHashMap<NameId, Sourced>,
    /// While a signature is inferred.
    pub unifier: Option<Unifier>,
    /// Sums of two values of one unit variable, which cannot both be readings.
    pub additions: u32,
    /// The value of a unit variable that is returned is a difference.
    pub returns_difference: bool,
    /// The variables of the parameters that are indexed or iterated.
    pub tables: Vec<Unit>,
    /// The first nested function that reads each slot.
    pub first_readers: FxHashMap<u32, FunctionId>,
}

impl<'r, 'p> Body<'r, 'p> {
    pub fn new(resolver: &'r Resolver<'p>, frame: In<ScopeId>, purpose: Purpose) -> Self {
        let module = resolver.module(frame.module);
        let signature = match module.tree[frame.id].kind {
            ScopeKind::Function(function) => Some(resolver.signature(module.at(function))),
            _ => None,
        };
        Self {
            resolver,
            module,
            tree: &module.tree,
            answers: resolver.answers(module.id),
            frame: frame.id,
            purpose,
            signature,
            known_attributes: None,
            detached: false,
            strict: false,
            is_foreign: false,
            implied: false,
        }
    }

    pub fn range(&self, expr: ExprId) -> TextRange {
        self.tree[expr].range
    }

    /// The slot of a name that lives in this body.
    #[inline]
    pub fn slot_of(&self, symbol: SymbolId) -> Option<u32> {
        let symbol = &self.tree[symbol];
        let scope = &self.tree[symbol.scope];
        let is_inline = || !matches!(scope.kind, ScopeKind::Module | ScopeKind::Class(_));
        (scope.frame == self.frame && (!self.detached || is_inline())).then_some(symbol.slot)
    }

    pub fn statements(&self) -> Span<Stmt> {
        match self.tree[self.frame].kind {
            ScopeKind::Function(function) => self.tree[function].body,
            ScopeKind::Class(class) => self.tree[class].body,
            _ => self.tree.body,
        }
    }

    /// The slots of this body that a function inside it names.
    pub fn slots_read_by(&self, function: FunctionId) -> impl Iterator<Item = u32> {
        self.tree[self.tree[function].exprs]
            .iter()
            .filter_map(|expr| match expr.kind {
                ExprKind::Name(_, Some(symbol)) => self.slot_of(symbol),
                _ => None,
            })
    }

    pub fn function(&self) -> Option<FunctionId> {
        match self.tree[self.frame].kind {
            ScopeKind::Function(function) => Some(function),
            _ => None,
        }
    }
}

impl<'r, 'p> State<'r, 'p> {
    pub fn new(body: Body<'r, 'p>, mode: Mode) -> Self {
        let cursor = Cursor {
            env: Env::default(),
            loops: Vec::new(),
            depth: Depth::default(),
            columns: None,
            mode,
            rescaled: Vec::new(),
            has_met_clues: false,
            seen: None,
            left_factor: None,
            chain: None,
            tested: Vec::new(),
            lent: Vec::new(),
            changed: Vec::new(),
        };
        Self {
            body,
            fixpoint: Fixpoint::default(),
            cursor,
            summary: Summary::default(),
            log: Log::new(body.purpose),
            losses: Losses::default(),
        }
    }

    pub fn progress(&self) -> Progress {
        Progress(
            self.cursor.clone(),
            self.summary.clone(),
            self.log.clone(),
            self.losses.clone(),
        )
    }

    /// Begins the next walk from a point that the last one passed.
    pub fn resume(&mut self, Progress(cursor, summary, log, losses): Progress) {
        // What a loop carries round refers to these.
        let attribute_slots = std::mem::take(&mut self.summary.attribute_slots);
        (self.cursor, self.summary) = (
            cursor,
            Summary {
                attribute_slots,
                ..summary
            },
        );
        (self.log, self.losses, self.fixpoint.unstable) = (log, losses, false);
    }

    pub fn is_converting(&self) -> bool {
        self.cursor.mode == Mode::Converting
    }

    /// Who makes a change that the code asks for: in plain code, only `rewrite` does.
    pub fn own_changes(&self) -> Owner {
        if self.is_converting() {
            Owner::Decorator
        } else {
            Owner::Rewrite
        }
    }

    pub fn report(&mut self, finding: impl FnOnce(&Body<'r, 'p>) -> Finding) {
        self.log.report(|| finding(&self.body));
    }
}
