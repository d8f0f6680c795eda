//! Checks each body of a module and puts the report together.

mod coverage;
mod details;
mod factors;
mod ignores;
mod render;
mod rewrite;
mod wrapping;

use ruff_text_size::TextSize;
use rustc_hash::FxHashMap;

use crate::infer::{self, Change, Log, Owner, Purpose};
use crate::program::{FileId, Module, Options, Program};
use crate::report::{Definition, Report, Rule};
use crate::resolve::{Modes, Resolver};
use crate::syntax::{ScopeId, ScopeKind, Tree};
pub use factors::prefers_division;
use render::Renderer;

pub fn check(program: &Program, module: &Module, file: FileId, options: Options) -> Report {
    let mut report = Report {
        text: module.text.clone(),
        ..Report::default()
    };
    if module.error.is_none() || options.details {
        analyse(&Resolver::new(program), module, options, &mut report);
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
            ignores::apply(&mut report, comments, options.force.is_none());
        }
    }
    report
}

fn analyse<'p>(resolver: &Resolver<'p>, module: &'p Module, options: Options, report: &mut Report) {
    let tree = &module.tree;
    let mut modes = resolver.modes(module).clone();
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
    let mut log = Log::default();
    for frame in (0..tree.scopes.len() as u32)
        .map(ScopeId)
        .filter(|&scope| tree[scope].frame == scope)
    {
        if only.is_none_or(|only| {
            std::iter::successors(Some(frame), |&scope| tree[scope].parent)
                .any(|scope| scope == only)
        }) {
            log.append(infer::check(
                resolver,
                module,
                frame,
                modes.converts_statements(tree, frame),
                purpose,
            ));
        }
    }
    let mut findings = std::mem::take(&mut log.findings);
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
        ignores::apply(report, module.comments.iter().copied(), only.is_none());
    }

    let renderer = Renderer::new(module);
    let owned_by = |owners: &[Owner]| {
        log.changes
            .iter()
            .filter(|change| owners.contains(&change.owner))
            .collect::<Vec<_>>()
    };
    let conversions = owned_by(&[Owner::Decorator]);
    attach_fixes(&renderer, &log.changes, report);
    if !options.screen {
        report.definitions = definitions(tree, &modes);
        report.conversions = renderer.conversions(&conversions);
    }
    if options.details {
        report.units = details::units(tree, &log);
        report.hints = details::hints(tree, &log, &conversions);
        report.coverage = coverage::measure(module, &log);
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

fn attach_fixes(renderer: &Renderer, changes: &[Change], report: &mut Report) {
    let mut by_finding = FxHashMap::<_, Vec<&Change>>::default();
    for change in changes {
        if let Owner::Fix(range) = change.owner {
            by_finding.entry(range).or_default().push(change);
        }
    }
    let (mut all, mut ready) = (Vec::new(), Vec::new());
    for finding in report
        .findings
        .iter_mut()
        .filter(|finding| finding.rule == Rule::MissingConversion)
    {
        ready.extend(finding.fix.iter().map(|edit| (finding.range, edit.clone())));
        if let Some(changes) = by_finding
            .remove(&finding.range)
            .filter(|_| finding.fix.is_empty())
        {
            finding.fix = renderer.fix(&changes, Vec::new());
            all.extend(changes);
        }
    }
    report.fixes = renderer.fix(&all, ready);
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

fn definitions(tree: &Tree, modes: &Modes) -> Vec<Definition> {
    let functions = tree
        .functions
        .iter()
        .filter(|function| function.lambda_body.is_none())
        .map(|function| (function.name, function.range, function.scope));
    let all = functions.chain(
        tree.classes
            .iter()
            .map(|class| (class.name, class.range, class.scope)),
    );
    let define = |(name, range, scope): (crate::syntax::NameId, _, ScopeId)| {
        let is_class = matches!(tree[scope].kind, ScopeKind::Class(_));
        Definition {
            name: tree[name].to_string(),
            range,
            is_class,
            converted: modes.converts(tree, scope),
        }
    };
    let mut definitions: Vec<Definition> = all.map(define).collect();
    definitions.sort_by_key(|definition| definition.range.start());
    definitions
}
