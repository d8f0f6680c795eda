//! `# unitcheck: ignore` and `# unitcheck: ignore[rule, ...]`.

use ruff_text_size::{TextLen, TextRange, TextSize};

use super::line_ends::{joined_start, line_ends};
use crate::messages::unused_ignore;
use crate::report::{Report, Rule};

pub(super) struct Ignore<'t> {
    pub range: TextRange,
    /// Of its own line, or of the first that a backslash or a string joins to that.
    line_start: TextSize,
    /// Each listed rule, or None for all of them, and whether it silenced anything.
    pub rules: Vec<(Option<&'t str>, bool)>,
}

const MARK: &str = "unitcheck:";

pub(super) fn parse(text: &str, comment: TextRange) -> Option<Ignore<'_>> {
    let mut marks = text[comment].match_indices(MARK);
    marks.find_map(|(mark, _)| parse_at(text, comment, mark))
}

fn parse_at(text: &str, comment: TextRange, mark: usize) -> Option<Ignore<'_>> {
    let (before, after) = (&text[comment][..mark], &text[comment][mark + MARK.len()..]);
    let marker = before.trim_end().strip_suffix('#')?;
    let rest = after.trim_start().strip_prefix("ignore")?;
    let (rules, rest) = match rest
        .trim_start()
        .strip_prefix('[')
        .map(|list| list.split_once(']').unwrap_or((list, "")))
    {
        Some((list, rest)) => (
            list.split(',')
                .map(|name| (Some(name.trim()), false))
                .collect(),
            rest,
        ),
        None if rest.starts_with(|c: char| c.is_alphanumeric() || c == '-') => return None,
        None => (vec![(None, false)], rest),
    };
    let line_start = text[..comment.start().to_usize()]
        .rfind(['\n', '\r'])
        .map_or(0, |end| end + 1);
    let range = TextRange::new(
        comment.start() + marker.text_len(),
        comment.end() - rest.text_len(),
    );
    Some(Ignore {
        range,
        line_start: TextSize::new(line_start as u32),
        rules,
    })
}

/// A line that ends in a backslash or inside a string can hold no comment, so the next one speaks for it.
fn reach_joined_lines(text: &str, ignores: &mut [Ignore]) {
    let may_be_joined = |ignore: &Ignore| {
        let (before, rest) = text.split_at(ignore.line_start.to_usize());
        let code = &rest[..(ignore.range.start() - ignore.line_start).to_usize()];
        let after_field = code.split_once('}').map_or("", |(_, after)| after);
        before.trim_end_matches(['\n', '\r']).ends_with('\\')
            || code.contains("\"\"\"")
            || code.contains("'''")
            || after_field.contains(['"', '\''])
    };
    if ignores.iter().any(may_be_joined)
        && let Some(ends) = line_ends(text)
    {
        for ignore in ignores {
            ignore.line_start = joined_start(&ends, ignore.range.start());
        }
    }
}

/// Drops the findings that a comment on any of their lines silences.
pub fn apply(
    report: &mut Report,
    comments: impl Iterator<Item = TextRange>,
    report_unused: bool,
    strict: bool,
) {
    let Report { text, findings, .. } = report;
    let mut ignores: Vec<Ignore> = comments
        .filter_map(|comment| parse(text, comment))
        .collect();
    if !findings.is_empty() {
        reach_joined_lines(text, &mut ignores);
    }
    findings.retain(|finding| {
        let first = ignores.partition_point(|ignore| ignore.range.end() < finding.range.start());
        let on_its_lines = ignores[first..]
            .iter_mut()
            .take_while(|ignore| ignore.line_start <= finding.range.end());
        let mut is_kept = true;
        for (rule, is_used) in on_its_lines.flat_map(|ignore| &mut ignore.rules) {
            if rule.is_none_or(|name| name == finding.rule.name()) {
                (*is_used, is_kept) = (true, false);
            }
        }
        is_kept
    });
    // Only the decorator can tell that a source is unavailable.
    let is_exempt = |name: &str| {
        name == Rule::SourceUnavailable.name() || !strict && name == Rule::UnverifiedUnit.name()
    };
    for ignore in ignores.iter().filter(|_| report_unused) {
        if !ignore
            .rules
            .iter()
            .any(|&(rule, _)| rule == Some(Rule::UnusedIgnore.name()))
        {
            let unused = ignore
                .rules
                .iter()
                .filter(|&&(rule, is_used)| !is_used && !rule.is_some_and(is_exempt));
            let is_alone = ignore.rules.len() == 1;
            findings.extend(
                unused.map(|&(rule, _)| unused_ignore::finding(rule, is_alone, ignore.range)),
            );
        }
    }
    findings.sort_by_key(|finding| finding.range.start());
}
