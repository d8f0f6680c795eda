//! Makes fixes in memory, round after round, until none is left. Nothing here writes a file.

use rustc_hash::FxHashMap;
use unitcheck_analysis::{Edit, FileId, Finding, Options, Program, Rule, Source, SourceKind};

use crate::{Checked, Checker, Checks, Failure, source_kind};

const MAX_ROUNDS: usize = 25;

#[derive(Clone, Debug)]
pub struct Change {
    pub file: FileId,
    pub before: Vec<u8>,
    pub after: Vec<u8>,
    /// How many findings it mends.
    pub fixed: usize,
}

pub struct Fixes {
    pub before: Checks,
    /// Of the fixed text, which the workspace now holds. It has the failures to fix too.
    pub after: Checks,
    /// In the order in which the files were given.
    pub changes: Vec<Change>,
}

struct Rounds<'m> {
    is_mended: &'m dyn Fn(&Finding) -> bool,
    changes: FxHashMap<FileId, Change>,
    given_up: FxHashMap<FileId, &'static str>,
}

impl Checker {
    pub fn fix(&self, files: &[FileId], unsafe_fixes: bool) -> Fixes {
        self.fix_with(files, &|finding| finding.is_fixed(unsafe_fixes), || {
            let program = Program::new(self.workspace.clone());
            self.check_in(
                &program,
                files,
                Options {
                    unsafe_fixes,
                    ..Options::default()
                },
            )
        })
    }

    /// As [`Checker::fix`], with an ignore comment in place of each fix.
    pub fn add_ignores(&self, files: &[FileId]) -> Fixes {
        self.fix_with(files, &can_be_ignored, || {
            let program = Program::new(self.workspace.clone());
            let mut checks = self.check_in(&program, files, Options::default());
            drop(program);
            for checked in &mut checks.files {
                checked.fixes = self.ignore_edits(checked).unwrap_or_else(|reason| {
                    let path = self.workspace.path(checked.file);
                    let message = format!("was not changed: {reason}");
                    checks.failures.push(Failure::new(&path, message));
                    Vec::new()
                });
            }
            checks
        })
    }

    fn ignore_edits(&self, checked: &Checked) -> Result<Vec<Edit>, String> {
        let findings = checked.findings.iter().map(|(finding, _)| finding);
        let findings: Vec<_> = findings.filter(|finding| can_be_ignored(finding)).collect();
        if findings.is_empty() || !checked.parses {
            return Ok(Vec::new());
        }
        let source = Source {
            text: checked.text.clone(),
            kind: source_kind(&self.workspace.path(checked.file)).unwrap_or(SourceKind::Python),
        };
        source.ignore_edits(&*self.workspace, checked.file, &findings)
    }

    /// Each round checks all files, since a fix may change what is inferred in another.
    fn fix_with(
        &self,
        files: &[FileId],
        is_mended: &dyn Fn(&Finding) -> bool,
        check: impl Fn() -> Checks,
    ) -> Fixes {
        let before = check();
        let mut after = before.clone();
        let mut rounds = Rounds {
            is_mended,
            changes: FxHashMap::default(),
            given_up: FxHashMap::default(),
        };
        for round in 0.. {
            if !self.advance(&mut rounds, &after, round >= MAX_ROUNDS) {
                break;
            }
            after = check();
        }
        for file in files {
            if let Some(reason) = rounds.given_up.get(file) {
                after.failures.push(Failure::new(
                    &self.workspace.path(*file),
                    format!("was not fixed: {reason}"),
                ));
            }
        }
        let changes = files
            .iter()
            .filter_map(|file| rounds.changes.remove(file))
            .collect();
        Fixes {
            before,
            after,
            changes,
        }
    }

    /// Whether any text has changed.
    fn advance(&self, rounds: &mut Rounds, checks: &Checks, last: bool) -> bool {
        let by_file: FxHashMap<_, _> = checks
            .files
            .iter()
            .map(|checked| (checked.file, checked))
            .collect();
        let mut refused: Vec<_> = (rounds.changes.keys())
            .filter(|file| !by_file.get(file).is_some_and(|checked| checked.parses))
            .map(|&file| {
                (
                    file,
                    "the result would not parse, which is a bug in unitcheck",
                )
            })
            .collect();
        let mut changed = false;
        for checked in &checks.files {
            if checked.fixes.is_empty()
                || !checked.parses
                || rounds.given_up.contains_key(&checked.file)
            {
                continue;
            }
            let result = if last {
                Err("its fixes do not come to an end, which is a bug in unitcheck")
            } else {
                self.apply(rounds, checked)
            };
            match result {
                Ok(()) => changed = true,
                Err(reason) => refused.push((checked.file, reason)),
            }
        }
        for (file, reason) in refused {
            rounds.given_up.insert(file, reason);
            if let Some(change) = rounds.changes.remove(&file) {
                self.workspace.set_bytes(file, &change.before);
                changed = true;
            }
        }
        changed
    }

    fn apply(&self, rounds: &mut Rounds, checked: &Checked) -> Result<(), &'static str> {
        let document = self.workspace.document(checked.file).ok();
        let document = document.filter(|document| document.source().text == checked.text);
        let document = document.ok_or("it has changed since it was read")?;
        let edited = document
            .edited(&checked.fixes)
            .ok_or("its encoding cannot hold the fix")?;
        self.workspace.set_bytes(checked.file, &edited);
        let change = rounds
            .changes
            .entry(checked.file)
            .or_insert_with(|| Change {
                file: checked.file,
                before: document.bytes().to_vec(),
                after: Vec::new(),
                fixed: 0,
            });
        change.after = edited;
        change.fixed += checked
            .findings
            .iter()
            .filter(|(finding, _)| (rounds.is_mended)(finding))
            .count();
        Ok(())
    }
}

/// The others are about the file or its comments, or answer a question.
fn can_be_ignored(finding: &Finding) -> bool {
    ![Rule::SyntaxError, Rule::UnusedIgnore, Rule::RevealedUnit].contains(&finding.rule)
}

#[cfg(test)]
mod tests {
    use unitcheck_analysis::{Edit, Host, TextRange, TextSize};

    use super::*;
    use crate::Workspace;

    /// Fixes the text "a" under an analysis that appends "a" while `wants_fix` says so.
    fn fix(
        wants_fix: fn(&str) -> bool,
        parses: fn(&str) -> bool,
        seen: Option<&str>,
    ) -> (Fixes, String) {
        let checker = Checker::new(Workspace::for_interpreter(&[]), None);
        let file = checker.workspace.file("a.py".as_ref());
        checker.workspace.set_bytes(file, b"a");
        let current = || checker.workspace.source(file).unwrap().text;
        let fixes = checker.fix_with(&[file], &|_| true, || {
            let text = seen.map_or_else(current, Into::into);
            let edit = Edit {
                range: TextRange::empty(TextSize::of(&*text)),
                text: "a".into(),
            };
            let checked = Checked {
                file,
                findings: Vec::new(),
                fixes: wants_fix(&text).then_some(edit).into_iter().collect(),
                parses: parses(&text),
                text,
                error_on_warning: false,
                coverage: Default::default(),
                rewritten: None,
            };
            Checks {
                files: vec![checked],
                failures: Vec::new(),
            }
        });
        (fixes, current().to_string())
    }

    #[test]
    fn rounds_go_on_until_no_fix_is_left() {
        let (fixes, _) = fix(|text| text.len() < 4, |_| true, None);
        let change = &fixes.changes[0];
        assert_eq!(
            (&change.before[..], &change.after[..]),
            (&b"a"[..], &b"aaaa"[..])
        );
        assert_eq!(fixes.after.failures, []);
    }

    #[test]
    fn a_doubtful_result_is_dropped_whole() {
        for ((fixes, text), reason) in [
            (
                fix(|_| true, |text| text.len() < 3, None),
                "would not parse",
            ),
            (fix(|_| true, |_| true, None), "do not come to an end"),
            (
                fix(|_| true, |_| true, Some("older")),
                "changed since it was read",
            ),
        ] {
            assert!(fixes.changes.is_empty() && text == "a");
            assert!(fixes.after.failures[0].message.contains(reason));
        }
    }
}
