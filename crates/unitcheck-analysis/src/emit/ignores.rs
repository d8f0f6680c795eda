//! `# unitcheck: ignore` and `# unitcheck: ignore[rule, ...]`.

use ruff_text_size::{TextLen, TextRange, TextSize};

use crate::messages::unused_ignore;
use crate::report::{Report, Rule};

struct Ignore<'t> {
    range: TextRange,
    line_start: TextSize,
    /// Each listed rule, or None for all of them, and whether it silenced anything.
    rules: Vec<(Option<&'t str>, bool)>,
}

fn parse(text: &str, comment: TextRange) -> Option<Ignore<'_>> {
    let (before, after) = text[comment].split_once("unitcheck:")?;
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
            findings.extend(unused.map(|&(rule, _)| unused_ignore::finding(rule, ignore.range)));
        }
    }
    findings.sort_by_key(|finding| finding.range.start());
}
