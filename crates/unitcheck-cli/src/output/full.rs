//! Each finding with its source, its labels and its fix.

use std::io::{self, Write};
use std::rc::Rc;

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Patch, Renderer, Snippet};
use unitcheck_analysis::{Applicability, Severity, TextRange};

use super::Diagnostic;
use super::diagnostic::SourceFile;
use super::excerpt::{Excerpt, can_share};
use crate::terminal::{Palette, printable};

/// Labels further apart, in lines, get excerpts of their own.
const NEAR: usize = 60;

struct Mark<'d> {
    source: &'d Rc<SourceFile>,
    range: TextRange,
    text: Option<&'d str>,
    primary: bool,
}

pub(super) fn write(
    diagnostics: &[Diagnostic],
    out: &mut dyn Write,
    palette: Palette,
) -> io::Result<()> {
    let renderer = if palette.coloured {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    for diagnostic in diagnostics {
        writeln!(out, "{}\n", renderer.render(&groups(diagnostic)))?;
    }
    Ok(())
}

fn groups<'d>(diagnostic: &'d Diagnostic) -> Vec<Group<'d>> {
    let finding = diagnostic.finding;
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
    };
    let title = level
        .clone()
        .primary_title(printable(&finding.message))
        .id(finding.rule.name());
    let mut groups = Vec::new();
    let mut group = Group::with_title(title);
    let mut was_cut = false;
    for (element, is_cut) in clusters(marks(diagnostic))
        .iter()
        .flat_map(|it| annotated(it))
    {
        // In a group with others, a snippet without a path would get an empty heading.
        if is_cut || was_cut {
            groups.push(std::mem::replace(
                &mut group,
                Group::with_level(level.clone()),
            ));
        }
        group = group.element(element);
        was_cut = is_cut;
    }
    let help = finding.help.as_deref().map(printable);
    match (fix(diagnostic), help) {
        (Some(fix), help) => {
            let title =
                Level::HELP.secondary_title(help.unwrap_or("`--fix` makes this change".into()));
            let mut help = title.element(fix);
            if finding.applicability == Applicability::Unsafe {
                help = help.element(Level::NOTE.message(
                    "this fix is unsafe, so `--fix` writes it only with `--unsafe-fixes`",
                ));
            }
            groups.extend([group, help]);
        }
        (None, Some(help)) => groups.push(group.element(Level::HELP.message(help))),
        (None, None) => groups.push(group),
    }
    groups
}

/// The first is the finding's own place.
fn marks<'d>(diagnostic: &'d Diagnostic) -> Vec<Mark<'d>> {
    let range = diagnostic.finding.range;
    let is_inside = |mark: &Mark| {
        Rc::ptr_eq(mark.source, &diagnostic.source) && range.contains_range(mark.range)
    };
    let mut marks: Vec<Mark> = (diagnostic.labels.iter())
        .map(|(source, range, text)| Mark {
            source,
            range: *range,
            text: Some(text),
            primary: false,
        })
        .collect();
    // Labelled operands stand for the whole expression, and a line under both would blur them.
    let at_start = |mark: &Mark| is_inside(mark) && mark.range.start() == range.start();
    if marks.iter().any(at_start) {
        marks
            .iter_mut()
            .for_each(|mark| mark.primary = is_inside(mark));
        marks.sort_by_key(|mark| !at_start(mark));
    } else {
        marks.insert(
            0,
            Mark {
                source: &diagnostic.source,
                range,
                text: None,
                primary: true,
            },
        );
    }
    marks
}

/// Gathers the marks that can share an excerpt.
fn clusters(marks: Vec<Mark>) -> Vec<Vec<Mark>> {
    let mut clusters: Vec<Vec<Mark>> = Vec::new();
    for mark in marks {
        let place = mark.source.place(mark.range.start());
        let is_near = |first: &Mark| {
            let other = first.source.place(first.range.start());
            Rc::ptr_eq(first.source, mark.source)
                && other.cell == place.cell
                && other.line.abs_diff(place.line) <= NEAR
                && can_share(mark.source, [first.range.start(), mark.range.start()])
        };
        match clusters.iter_mut().find(|cluster| is_near(&cluster[0])) {
            Some(cluster) => cluster.push(mark),
            None => clusters.push(vec![mark]),
        }
    }
    clusters
}

/// Each element comes with whether it is cut out of a long line.
fn annotated<'d>(cluster: &[Mark<'d>]) -> Vec<(Element<'d>, bool)> {
    let source = cluster[0].source;
    let whole = cluster
        .iter()
        .fold(cluster[0].range, |whole, mark| whole.cover(mark.range));
    let excerpt = Excerpt::around(source, whole);
    let mut elements = Vec::new();
    if !excerpt.as_ref().is_some_and(Excerpt::starts_a_line) {
        let place = source.place(cluster[0].range.start());
        let origin = Origin::path(printable(&source.name))
            .section(place.cell.map(|cell| format!("cell {cell}")));
        elements.push((
            origin.line(place.line).char_column(place.column).into(),
            false,
        ));
    }
    if let Some(excerpt) = excerpt {
        let annotations = cluster.iter().map(|mark| {
            let kind = if mark.primary {
                AnnotationKind::Primary
            } else {
                AnnotationKind::Context
            };
            kind.span(excerpt.span(mark.range))
                .label(mark.text.map(printable))
        });
        let snippet = excerpt.snippet().annotations(annotations);
        elements.push((snippet.into(), !excerpt.starts_a_line()));
    }
    elements
}

fn fix<'d>(diagnostic: &'d Diagnostic) -> Option<Snippet<'d, Patch<'d>>> {
    let edits = &diagnostic.finding.fix;
    let whole = edits.first()?.range.cover(edits.last()?.range);
    let excerpt = Excerpt::around(&diagnostic.source, whole)?;
    let patches = edits
        .iter()
        .map(|edit| Patch::new(excerpt.span(edit.range), &edit.text));
    Some(excerpt.snippet().patches(patches))
}
