//! Writes the comments that silence findings.

use std::collections::{BTreeMap, BTreeSet};

use ruff_python_ast::token::TokenKind;
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::ignores;
use super::line_ends::{LineEnd, line_ends};
use crate::ids::FileId;
use crate::program::{Host, Source, SourceKind};
use crate::report::{Edit, Finding, apply_edits};
use crate::sipy;
use crate::syntax::{limits, memory};

const BUG: &str = "a comment would change its code, which is a bug in unitcheck";

impl Source {
    /// The edits that silence `findings` in this text of `file`, or why there can be none.
    pub fn ignore_edits(
        &self,
        host: &dyn Host,
        file: FileId,
        findings: &[&Finding],
    ) -> Result<Vec<Edit>, String> {
        let text = &*self.text;
        let _turn = host.admit(file, &|free| memory::needed(text, free))?;
        let ends = line_ends(text).ok_or("it does not parse")?;
        let mut rules = BTreeMap::<usize, BTreeSet<&str>>::new();
        for finding in findings {
            let line = ends.partition_point(|end| end.range.start() < finding.range.start());
            rules.entry(line).or_default().insert(finding.rule.name());
        }
        let edits: Vec<Edit> = rules
            .into_iter()
            .filter_map(|(line, rules)| comment(text, *ends.get(line)?, rules))
            .collect();
        if self.code(text) != self.code(&apply_edits(text, &edits)) {
            return Err(BUG.into());
        }
        Ok(edits)
    }

    /// Every token of `text` but its comments, each on a line.
    fn code(&self, text: &str) -> Option<String> {
        let lowered = (self.kind == SourceKind::Sipy).then(|| sipy::lower(text));
        let python = lowered.as_ref().map_or(text, |lowered| &lowered.text);
        let code = limits::parse(python, |parsed| {
            let tokens = parsed.tokens().iter();
            let tokens = tokens.filter(|token| token.kind() != TokenKind::Comment);
            tokens
                .flat_map(|token| [&python[token.range()], "\n"])
                .collect()
        });
        code.ok()
    }
}

/// Adds `rules` to the list that the line has, or gives it one.
fn comment(text: &str, end: LineEnd, mut rules: BTreeSet<&str>) -> Option<Edit> {
    let insert = |at, text| Edit {
        range: TextRange::empty(at),
        text,
    };
    let joined = |rules: BTreeSet<&str>| Vec::from_iter(rules).join(", ");
    let Some(ignore) = end.comment.and_then(|range| ignores::parse(text, range)) else {
        let line = &text[..end.range.start().to_usize()];
        let spaces = line.len() - line.trim_end_matches(' ').len();
        let gap = &"  "[spaces.min(2)..];
        let comment = format!("{gap}# unitcheck: ignore[{}]", joined(rules));
        return Some(insert(end.range.start(), comment));
    };
    for (listed, _) in &ignore.rules {
        rules.remove((*listed)?);
    }
    let list = &text[..ignore.range.end().to_usize()];
    let list = list.strip_suffix(']').unwrap_or(list).trim_end();
    let separator = match list.chars().next_back() {
        Some('[') => "",
        Some(',') => " ",
        _ => ", ",
    };
    (!rules.is_empty()).then(|| insert(TextSize::of(list), format!("{separator}{}", joined(rules))))
}
