//! Declares implied and inferred units in memory, round after round. Nothing here writes a file.
//!
//! A round depends on nothing but the text, and the last one writes nothing. So neither does a
//! second run.

mod blame;
mod neighbours;
mod trial;

use rustc_hash::FxHashMap;
use unitcheck_analysis::{FileId, Options, Program, Reason, TextRange, ValueKind};

use crate::{Change, Checker, Checks, Failure};
use trial::{Draft, Trial};

/// Each round follows units through any number of calls, so few are ever needed.
const MAX_ROUNDS: usize = 25;

#[derive(Clone, Copy, Debug)]
pub struct Written {
    pub file: FileId,
    pub kind: ValueKind,
    pub is_inferred: bool,
}

#[derive(Clone, Debug)]
pub struct Left {
    pub file: FileId,
    /// In the annotated text.
    pub range: TextRange,
    pub name: String,
    pub kind: ValueKind,
    pub reason: Reason,
    /// The message of the finding that speaks against it.
    pub finding: Option<String>,
}

pub struct Annotated {
    /// In the order in which the files were given. The workspace now holds their new text.
    pub changes: Vec<Change>,
    pub written: Vec<Written>,
    pub left: Vec<Left>,
    /// Of the annotated text. It has the failures to annotate too.
    pub after: Checks,
}

impl Checker {
    /// With `allow_findings`, it also writes the declarations that lead to new findings.
    pub fn annotate(&self, files: &[FileId], allow_findings: bool) -> Annotated {
        let neighbours = neighbours::find(&self.workspace, files);
        let all = [files, &neighbours].concat();
        let mut changes = FxHashMap::<FileId, Change>::default();
        let (mut written, mut left, mut failures) = (Vec::new(), Vec::new(), Vec::new());
        for round in 1..=MAX_ROUNDS {
            let program = Program::new(self.workspace.clone());
            let drafts = self.drafts(&program, files, &all, &mut failures);
            let drafts = Trial::new(self, program, &all, drafts).run(allow_findings);
            left = drafts.iter().flat_map(Draft::left).collect();
            let count = written.len();
            for draft in drafts {
                written.extend(draft.written());
                if let Some(after) = draft.edited {
                    let change = changes.entry(draft.file).or_insert_with(|| Change {
                        file: draft.file,
                        before: draft.document.bytes().to_vec(),
                        after: Vec::new(),
                        fixed: 0,
                    });
                    change.after = after;
                    if round == MAX_ROUNDS {
                        let message = "was annotated only in part; run the command again";
                        failures.push(Failure::new(&self.workspace.path(draft.file), message));
                        left.clear();
                    }
                }
            }
            if written.len() == count {
                break;
            }
        }
        let mut after = self.check(files, Options::default());
        after.failures.extend(failures);
        after.failures.sort();
        after.failures.dedup();
        let changes = files.iter().filter_map(|file| changes.remove(file));
        Annotated {
            changes: changes.collect(),
            written,
            left,
            after,
        }
    }

    fn drafts(
        &self,
        program: &Program,
        files: &[FileId],
        all: &[FileId],
        failures: &mut Vec<Failure>,
    ) -> Vec<Draft> {
        // One thread finds the hazards, but many can parse for it.
        self.progress.plan(all.len() + files.len());
        self.each(all, |file| {
            program.read(file);
            None::<()>
        });
        let hazards = program.hazards(all);
        let draft = |file| {
            let document = self.workspace.document(file).ok()?;
            let proposals = program.propose(file, &hazards, &document.unsteady_cells());
            let is_current = proposals.text == document.source().text;
            (is_current && !proposals.values.is_empty())
                .then(|| Draft::new(file, document, proposals))
        };
        let results = self.each(files, draft).into_iter().flatten();
        results
            .filter_map(|result| result.map_err(|failure| failures.push(failure)).ok())
            .collect()
    }
}
