//! The way in. It joins the layers, checks each body of a module and puts the report together.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use ruff_python_ast::Stmt;
use ruff_python_ast::token::Token;
use ruff_text_size::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::declare;
use crate::declare::implied::screen::Leads;
use crate::emit::annotate::{self, Hazards, Proposals};
use crate::emit::{Renderer, coverage, definitions, details, fixes, ignores, rewrite};
use crate::ids::{ClassId, ExprId, FileId, FunctionId, In, NameId, ScopeId};
use crate::infer::{self, Outcome, Owner, Purpose};
use crate::messages::revealed_unit;
use crate::program::{Host, Module, Modules, Screen};
use crate::report::{Finding, Report, Rule};
use crate::resolve::clue_screen::{lead_into, leads, read_for_leads};
use crate::resolve::screen::{self, Reach};
use crate::resolve::{Attribute, Bodies, FrameValues, Knowledge, Resolver, Signature};
use crate::syntax::{ImportPath, Mentions, Outline, Tree};
use crate::value::Value;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Also give units, hints and coverage, and make the best of code that does not parse.
    pub details: bool,
    /// Also give `Report::rewritten`.
    pub rewrite: bool,
    /// Give only findings and fixes, and pass over a file that no declared unit can reach. It pays
    /// in runs of many files, once [`Program::prepare`] has seen them all.
    pub screen: bool,
    /// Also give `unverified-unit`.
    pub strict: bool,
    /// Have `Report::fixes` hold the unsafe fixes too.
    pub unsafe_fixes: bool,
    /// Our decorator is at work, whichever package the source imports it from.
    pub is_decorating: bool,
    /// Also read the units that names, docstrings and comments imply.
    pub implied: bool,
    /// Check only the definition that starts here, as converted code (`true`) or plain code,
    /// whatever its decorators say.
    pub force: Option<(TextSize, bool)>,
}

/// Reads each module once, when it is first needed. Make a new one when a file has changed.
pub struct Program {
    knowledge: Knowledge,
    /// Only a large run looks through text for clues, so the decorator pays nothing for them.
    seeks_clues: Arc<AtomicBool>,
}

impl Program {
    pub fn new(host: Arc<dyn Host>) -> Self {
        let reach = Arc::<Reach>::default();
        let seeks_clues = Arc::<AtomicBool>::default();
        let screening = Screening {
            reach: reach.clone(),
            seeks_clues: seeks_clues.clone(),
        };
        let modules = Modules::new(host, Box::new(screening));
        Self {
            knowledge: Knowledge::new(modules, &Inference, reach),
            seeks_clues,
        }
    }

    /// Has each module that is read from now on surveyed, so that screening can pass over the
    /// functions in which no implied units could disagree.
    pub fn seek_clues(&self) {
        self.seeks_clues.store(true, Relaxed);
    }

    /// Parses `file` ahead of [`Program::check`], so that a run can do it in parallel.
    ///
    /// True if screening will not pass it over. It is then best checked at once, while its tree
    /// is in the processor's cache.
    pub fn prepare(&self, file: FileId) -> bool {
        let resolver = Resolver::new(&self.knowledge);
        resolver.modules.outline(file.into()).is_none() || screen::look_ahead(&resolver, file)
    }

    /// Parses all of `file` ahead of [`Program::hazards`], so that a run can do it in parallel.
    pub fn read(&self, file: FileId) {
        Resolver::new(&self.knowledge).module(file.into());
    }

    /// Where a declaration could change what `files` do.
    pub fn hazards(&self, files: &[FileId]) -> Hazards {
        Hazards::new(&Resolver::new(&self.knowledge), files)
    }

    /// The declarations that `file` could be given. No import goes into an `unsteady` range.
    pub fn propose(&self, file: FileId, hazards: &Hazards, unsteady: &[TextRange]) -> Proposals {
        annotate::propose(&Resolver::new(&self.knowledge), file, hazards, unsteady)
    }

    pub fn check(&self, file: FileId, options: Options) -> Report {
        let resolver = Resolver::new(&self.knowledge);
        let findings_only = !options.details && !options.rewrite;
        let is_screened = options.screen && findings_only;
        let is_declared = !is_screened || screen::units_can_reach(&resolver, file);
        let leads = is_screened
            .then(|| leads(&resolver, file, is_declared))
            .flatten();
        if !is_declared && (!options.implied || leads.as_ref().is_some_and(Leads::is_empty)) {
            return Report::default();
        }
        if let Some(leads) = leads.as_ref().filter(|_| !is_declared) {
            read_for_leads(&resolver, file, leads);
        }
        check(&resolver, file, options, &Walks { is_declared, leads })
    }
}

/// What screening has left to be walked.
struct Walks {
    /// A declared unit may reach the module.
    is_declared: bool,
    /// Where implied units could disagree, or None for everywhere.
    leads: Option<Leads>,
}

struct Screening {
    reach: Arc<Reach>,
    seeks_clues: Arc<AtomicBool>,
}

impl Screen for Screening {
    fn opts_in(&self, path: &ImportPath) -> bool {
        declare::signs::opts_in(path)
    }

    fn skim(&self, text: &str) -> Option<Outline> {
        declare::skim(text)
    }

    fn recognise(&self, text: &str) -> Option<(Vec<Token>, Outline)> {
        declare::recognise(text)
    }

    fn outline(&self, text: &str, body: &[Stmt]) -> Option<Outline> {
        declare::outline(text, body)
    }

    fn survey(&self, text: &str, tokens: &[Token]) -> Option<Mentions> {
        let survey = || declare::implied::screen::survey(text, tokens);
        self.seeks_clues.load(Relaxed).then(survey)
    }

    fn wants_tree(&self, modules: &Modules, file: FileId, outline: &Outline) -> bool {
        self.reach.will_reach(modules, file, outline)
    }
}

struct Inference;

impl Bodies for Inference {
    fn summarise(
        &self,
        resolver: &Resolver,
        function: In<FunctionId>,
        declared: &Signature,
    ) -> Signature {
        infer::summarise(resolver, function, declared)
    }

    fn attributes(&self, resolver: &Resolver, class: In<ClassId>) -> FxHashMap<NameId, Attribute> {
        infer::attributes(resolver, class)
    }

    fn frame_values(&self, resolver: &Resolver, frame: In<ScopeId>) -> FrameValues {
        infer::frame_values(resolver, frame)
    }

    fn value_of(&self, resolver: &Resolver, frame: In<ScopeId>, expr: ExprId) -> Value {
        infer::value_of(resolver, frame, expr)
    }
}

fn check(resolver: &Resolver, file: FileId, options: Options, walks: &Walks) -> Report {
    let module = resolver.module(file.into());
    let mut report = Report {
        text: module.text.clone(),
        ..Report::default()
    };
    if module.error.is_none() || options.details {
        analyse(resolver, module, options, walks, &mut report);
    }
    if let Some(error) = &module.error {
        // What the parser recovered is good enough for a hover, but not to be held against anyone.
        (report.findings, report.fixes, report.conversions) =
            (vec![error.clone()], Vec::new(), Vec::new());
        report.rewritten = None;
    }
    if let Some(lowered) = &module.sipy {
        lowered.restore(&mut report, file);
        if module.error.is_none() {
            report.findings.extend(lowered.findings.iter().cloned());
            let comments = module
                .comments
                .iter()
                .map(|&comment| lowered.to_original(comment));
            ignores::apply(
                &mut report,
                comments,
                options.force.is_none(),
                options.strict,
            );
        }
    }
    if !options.implied {
        report
            .findings
            .retain(|finding| finding.rule != Rule::ImpliedUnitMismatch);
    }
    report
}

fn analyse<'p>(
    resolver: &Resolver<'p>,
    module: &'p Module,
    options: Options,
    walks: &Walks,
    report: &mut Report,
) {
    let tree = &module.tree;
    let mut modes = resolver.modes(module).clone();
    if options.is_decorating {
        modes.take_over();
    }
    let only = options.force.and_then(|(start, converted)| {
        let scope = definition_at(tree, start)?;
        modes.state(scope, converted);
        Some(scope)
    });

    let purpose = if options.details {
        Purpose::Details
    } else {
        Purpose::Findings
    };
    let (mut outcome, mut implied) = (Outcome::default(), Outcome::default());
    // An ignore comment is used or unused whichever rules are on.
    let reads_clues = options.implied || !options.is_decorating && !module.comments.is_empty();
    for frame in (0..tree.scopes.len() as u32)
        .map(ScopeId)
        .filter(|&scope| tree[scope].frame == scope)
    {
        if only.is_none_or(|only| {
            std::iter::successors(Some(frame), |&scope| tree[scope].parent)
                .any(|scope| scope == only)
        }) {
            if walks.is_declared {
                outcome.append(infer::check(
                    resolver,
                    module.at(frame),
                    &modes,
                    purpose,
                    options.strict,
                ));
            }
            if reads_clues
                && walks
                    .leads
                    .as_ref()
                    .is_none_or(|leads| lead_into(leads, tree, frame))
            {
                implied.append(infer::check_implied(
                    resolver,
                    module.at(frame),
                    &modes,
                    purpose,
                ));
            }
        }
    }
    let mut findings = std::mem::take(&mut outcome.findings);
    add_implied(&mut findings, std::mem::take(&mut implied.findings));
    if only.is_none() {
        findings.extend(resolver.definition_findings(module));
    }
    findings.sort_by(|a, b| {
        (a.range.start(), a.range.end(), a.rule, &a.message).cmp(&(
            b.range.start(),
            b.range.end(),
            b.rule,
            &b.message,
        ))
    });
    findings.dedup_by(|a, b| (a.range, a.rule) == (b.range, b.rule));
    report.findings = findings;
    if module.sipy.is_none() {
        ignores::apply(
            report,
            module.comments.iter().copied(),
            only.is_none(),
            options.strict,
        );
    }

    let renderer = Renderer::new(module);
    let owned_by = |owners: &[Owner]| {
        outcome
            .changes
            .iter()
            .filter(|change| owners.contains(&change.owner))
            .collect::<Vec<_>>()
    };
    let conversions = owned_by(&[Owner::Decorator]);
    fixes::attach(&renderer, &outcome.changes, options.unsafe_fixes, report);
    if !options.screen {
        report.definitions = definitions::list(tree, &modes);
        report.conversions = renderer.conversions(&conversions);
    }
    if options.details {
        report.units = details::units(tree, [&outcome, &implied]);
        report.hints = details::hints(tree, &outcome, &conversions);
        report.coverage = coverage::measure(module, &outcome);
        let with_clues = coverage::measure(module, &implied);
        report.coverage.implied = with_clues
            .known
            .min(report.coverage.operations)
            .saturating_sub(report.coverage.known);
    }
    if options.rewrite {
        report.rewritten = Some(rewrite::module(
            resolver,
            module,
            &renderer,
            &owned_by(&[Owner::Decorator, Owner::Rewrite]),
        ));
    }
}

/// Adds the warnings on implied units, and lets `reveal_unit` show one where it has no other.
fn add_implied(findings: &mut Vec<Finding>, implied: Vec<Finding>) {
    let is_shown = |finding: &Finding| finding.rule == Rule::RevealedUnit;
    let (shown, warnings): (Vec<_>, Vec<_>) = implied.into_iter().partition(is_shown);
    let mut shown: FxHashMap<_, _> = shown
        .into_iter()
        .map(|finding| (finding.range, finding.message))
        .collect();
    for finding in findings
        .iter_mut()
        .filter(|finding| is_shown(finding) && revealed_unit::is_without_unit(&finding.message))
    {
        if let Some(message) = shown
            .remove(&finding.range)
            .filter(|message| !revealed_unit::is_without_unit(message))
        {
            finding.message = message;
        }
    }
    findings.extend(warnings);
}

fn definition_at(tree: &Tree, start: TextSize) -> Option<ScopeId> {
    let functions = tree
        .functions
        .iter()
        .map(|function| (function.range, function.scope));
    let mut all = functions.chain(tree.classes.iter().map(|class| (class.range, class.scope)));
    all.find(|(range, _)| range.start() == start)
        .map(|(_, scope)| scope)
}
