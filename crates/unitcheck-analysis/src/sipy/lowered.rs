//! Lowered text, and the way back from it to the original.

use std::sync::Arc;

use ruff_text_size::{TextLen, TextRange, TextSize};

use crate::ids::FileId;
use crate::report::{Finding, Report};

pub(super) struct Replacement {
    pub range: TextRange,
    pub text: String,
    /// What a range inside `text` points at in the original.
    pub stands_for: TextRange,
}

#[derive(Clone, Copy, Debug)]
struct Span {
    original: TextRange,
    lowered: TextRange,
    stands_for: TextRange,
}

#[derive(Clone, Debug)]
pub struct Lowered {
    pub text: String,
    /// In source order, with ranges in the original.
    pub findings: Vec<Finding>,
    original: Arc<str>,
    spans: Vec<Span>,
}

impl Lowered {
    pub(super) fn new(
        original: &str,
        mut replacements: Vec<Replacement>,
        mut findings: Vec<Finding>,
    ) -> Self {
        replacements.sort_by_key(|it| (it.range.start(), it.range.end()));
        findings.sort_by_key(|finding| finding.range.start());
        let mut text = String::with_capacity(original.len());
        let mut spans = Vec::with_capacity(replacements.len());
        let mut done = 0;
        for replacement in replacements {
            text.push_str(&original[done..replacement.range.start().to_usize()]);
            spans.push(Span {
                original: replacement.range,
                lowered: TextRange::at(text.text_len(), replacement.text.text_len()),
                stands_for: replacement.stands_for,
            });
            text.push_str(&replacement.text);
            done = replacement.range.end().to_usize();
        }
        text.push_str(&original[done..]);
        Self {
            text,
            findings,
            original: original.into(),
            spans,
        }
    }

    pub fn to_original(&self, range: TextRange) -> TextRange {
        let inside = |span: &Span| !range.is_empty() && span.lowered.contains_range(range);
        if let Some(span) = self.last_span_from(range.start()).filter(inside) {
            return span.stands_for;
        }
        let start = self.original_offset(range.start(), TextRange::start);
        TextRange::new(start, self.original_offset(range.end(), TextRange::end))
    }

    fn last_span_from(&self, offset: TextSize) -> Option<Span> {
        let count = self
            .spans
            .partition_point(|span| span.lowered.start() <= offset);
        self.spans[..count].last().copied()
    }

    /// An offset inside replaced text goes to the given edge of what was replaced.
    fn original_offset(&self, offset: TextSize, edge: fn(TextRange) -> TextSize) -> TextSize {
        match self.last_span_from(offset) {
            None => offset,
            Some(span) if offset == span.lowered.start() => span.original.start(),
            Some(span) if offset < span.lowered.end() => edge(span.original),
            Some(span) => span.original.end() + (offset - span.lowered.end()),
        }
    }

    /// Turns a report on the lowered text of `file` into one on its original text.
    pub fn restore(&self, report: &mut Report, file: FileId) {
        let mut ranges: Vec<&mut TextRange> = Vec::new();
        for finding in &mut report.findings {
            let labels = finding.labels.iter_mut().filter(|label| label.file == file);
            ranges.push(&mut finding.range);
            ranges.extend(labels.map(|label| &mut label.range));
            ranges.extend(finding.fix.iter_mut().map(|edit| &mut edit.range));
        }
        let edits = report.fixes.iter_mut().chain(&mut report.conversions);
        ranges.extend(edits.map(|edit| &mut edit.range));
        ranges.extend(report.definitions.iter_mut().map(|it| &mut it.range));
        ranges.extend(report.units.iter_mut().map(|it| &mut it.range));
        ranges.extend(
            report
                .coverage
                .suggestions
                .iter_mut()
                .map(|it| &mut it.range),
        );
        for range in ranges {
            *range = self.to_original(*range);
        }
        for hint in &mut report.hints {
            hint.offset = self.original_offset(hint.offset, TextRange::end);
        }
        report.findings.sort_by_key(|finding| finding.range.start());
        report.text = Arc::clone(&self.original);
    }
}
