//! Tries the proposals of one round, and takes back those that the check speaks against.

use rustc_hash::{FxHashMap, FxHashSet};
use unitcheck_analysis::{
    Edit, FileId, Finding, Options, Program, Proposal, Proposals, Reason, Report, Rule, TextSize,
    apply_edits,
};

use super::blame::{Objection, Suspects};
use super::{Left, Written};
use crate::{Checker, Document};

/// One file, and what it is to be given.
pub(super) struct Draft {
    pub file: FileId,
    pub document: Document,
    pub proposals: Proposals,
    /// The bytes that the workspace holds for it, unless they are those of `document`.
    pub edited: Option<Vec<u8>>,
    /// What made those bytes, each with the index of its proposal.
    edits: Vec<(Edit, Option<usize>)>,
    /// Where each of those starts in the new text.
    starts: Vec<TextSize>,
    /// The message that each proposal was taken back for.
    objections: FxHashMap<usize, String>,
}

impl Draft {
    pub fn new(file: FileId, document: Document, proposals: Proposals) -> Self {
        Self {
            file,
            document,
            proposals,
            edited: None,
            edits: Vec::new(),
            starts: Vec::new(),
            objections: FxHashMap::default(),
        }
    }

    /// The proposals that still stand.
    pub fn standing(&self) -> impl Iterator<Item = (usize, &Proposal)> {
        let all = self.proposals.values.iter().enumerate();
        all.filter(|(_, value)| value.declaration.is_ok())
    }

    pub fn written(&self) -> impl Iterator<Item = Written> {
        self.standing().map(|(_, value)| Written {
            file: self.file,
            kind: value.kind,
            is_inferred: value.clues.is_empty(),
        })
    }

    /// Those that have an implied unit.
    pub fn left(&self) -> impl Iterator<Item = Left> {
        let all = self.proposals.values.iter().enumerate();
        let implied = all.filter(|(_, value)| !value.clues.is_empty());
        implied.filter_map(|(index, value)| {
            Some(Left {
                file: self.file,
                range: value.range,
                name: value.name.clone(),
                kind: value.kind,
                reason: *value.declaration.as_ref().err()?,
                finding: self.objections.get(&index).cloned(),
            })
        })
    }

    /// An offset of the new text in the old one, and the proposal whose text it lies in.
    pub fn origin(&self, offset: TextSize) -> (TextSize, Option<usize>) {
        let count = self.starts.partition_point(|&start| start <= offset);
        let Some(last) = count.checked_sub(1) else {
            return (offset, None);
        };
        let (edit, proposal) = &self.edits[last];
        match offset.checked_sub(self.starts[last] + TextSize::of(&edit.text)) {
            Some(beyond) => (edit.range.start() + beyond, None),
            None => (edit.range.start(), *proposal),
        }
    }

    fn take_back(&mut self, index: usize, reason: Reason, message: Option<&str>) {
        let declaration = &mut self.proposals.values[index].declaration;
        if declaration.is_ok() {
            *declaration = Err(reason);
            self.objections
                .extend(message.map(|message| (index, message.to_owned())));
        }
    }

    fn take_back_all(&mut self, reason: Reason) {
        for index in 0..self.proposals.values.len() {
            self.take_back(index, reason, None);
        }
    }

    /// Makes the edits of the proposals that stand.
    fn edit(&mut self) {
        self.edits = self.proposals.edits();
        let mut inserted = TextSize::new(0);
        let start = |(edit, _): &(Edit, _)| {
            let start = edit.range.start() + inserted;
            inserted += TextSize::of(&edit.text);
            start
        };
        self.starts = self.edits.iter().map(start).collect();
        let edits: Vec<Edit> = self.edits.iter().map(|(edit, _)| edit.clone()).collect();
        self.edited = self.document.edited(&edits).filter(|_| !edits.is_empty());
    }

    /// Whether `report` is of the text that was meant, and that text parses.
    fn is_sound(&self, report: &Report) -> bool {
        let meant = apply_edits(
            &self.proposals.text,
            self.edits.iter().map(|(edit, _)| edit),
        );
        let mut findings = report.findings.iter();
        *report.text == meant && findings.all(|finding| finding.rule != Rule::SyntaxError)
    }
}

pub(super) type Reports = FxHashMap<FileId, Report>;

pub(super) struct Trial<'c> {
    checker: &'c Checker,
    files: &'c [FileId],
    drafts: Vec<Draft>,
    /// The index of each file's draft.
    places: FxHashMap<FileId, usize>,
    before: Reports,
}

impl<'c> Trial<'c> {
    /// `program` has read `files` as they are without the drafts.
    pub fn new(
        checker: &'c Checker,
        program: Program,
        files: &'c [FileId],
        drafts: Vec<Draft>,
    ) -> Self {
        Self {
            checker,
            files,
            places: drafts.iter().map(|draft| draft.file).zip(0..).collect(),
            drafts,
            before: check(checker, &program, files),
        }
    }

    /// Leaves the workspace with the text of the drafts that it gives.
    pub fn run(mut self, allow_findings: bool) -> Vec<Draft> {
        self.take_back_mismatches();
        while self.edit() {
            let program = Program::new(self.checker.workspace.clone());
            let after = check(self.checker, &program, self.files);
            if !self.take_back_unsound(&after) && !self.take_back_blamed(&after, allow_findings) {
                break;
            }
        }
        self.drafts
    }

    /// Of two units that disagree, either may be the wrong one.
    fn take_back_mismatches(&mut self) {
        let mut disputed = FxHashMap::default();
        for file in self.files {
            let findings = self
                .before
                .get(file)
                .into_iter()
                .flat_map(|one| &one.findings);
            for finding in findings.filter(|one| one.rule == Rule::ImpliedUnitMismatch) {
                for label in &finding.labels {
                    disputed.insert((label.file, label.range), finding.message.as_str());
                }
            }
        }
        for draft in &mut self.drafts {
            for index in 0..draft.proposals.values.len() {
                let mut clues = draft.proposals.values[index].clues.iter();
                if let Some(message) = clues.find_map(|place| disputed.get(place)) {
                    draft.take_back(index, Reason::Disagreement, Some(message));
                }
            }
        }
    }

    /// Gives the workspace the text of each draft. False if none has anything to write.
    fn edit(&mut self) -> bool {
        for draft in &mut self.drafts {
            let was_edited = draft.edited.is_some();
            draft.edit();
            if draft.edited.is_none() {
                draft.take_back_all(Reason::NoPlace);
                draft.edit();
            }
            if was_edited || draft.edited.is_some() {
                let bytes = draft.edited.as_deref().unwrap_or(draft.document.bytes());
                self.checker.workspace.set_bytes(draft.file, bytes);
            }
        }
        self.drafts.iter().any(|draft| draft.edited.is_some())
    }

    fn take_back_unsound(&mut self, after: &Reports) -> bool {
        let mut is_any = false;
        for draft in self.drafts.iter_mut().filter(|one| one.edited.is_some()) {
            if !after
                .get(&draft.file)
                .is_some_and(|report| draft.is_sound(report))
            {
                draft.take_back_all(Reason::NoPlace);
                is_any = true;
            }
        }
        is_any
    }

    fn take_back_blamed(&mut self, after: &Reports, allow_findings: bool) -> bool {
        let mut objections = Vec::new();
        for &file in self.files {
            let Some((before, after)) = self.before.get(&file).zip(after.get(&file)) else {
                continue;
            };
            objections.extend(self.changed_conversions(file, before, after));
            objections.extend(self.lost_warnings(file, before, after));
            if !allow_findings {
                objections.extend(self.new_findings(file, before, after));
            }
        }
        let suspects = Suspects::new(&self.drafts, &self.places, &self.before);
        let blamed = suspects.blame(&objections);
        for &((draft, index), objection) in &blamed {
            self.drafts[draft].take_back(index, objection.reason, objection.message.as_deref());
        }
        !blamed.is_empty()
    }

    fn origin(&self, file: FileId, offset: TextSize) -> (TextSize, Option<(usize, usize)>) {
        let Some(&draft) = self.places.get(&file) else {
            return (offset, None);
        };
        let (offset, proposal) = self.drafts[draft].origin(offset);
        (offset, proposal.map(|index| (draft, index)))
    }

    /// There should be none, since nothing that converted code reads is proposed.
    fn changed_conversions(&self, file: FileId, before: &Report, after: &Report) -> Vec<Objection> {
        let old: FxHashSet<_> = (before.conversions.iter())
            .map(|edit| (edit.range.start(), &edit.text))
            .collect();
        let new: FxHashSet<_> = (after.conversions.iter())
            .map(|edit| (self.origin(file, edit.range.start()).0, &edit.text))
            .collect();
        let objection = |&(at, _): &(TextSize, _)| Objection {
            file,
            at,
            cited: Vec::new(),
            reason: Reason::ReadByConverted,
            message: None,
        };
        old.symmetric_difference(&new).map(objection).collect()
    }

    /// Declaring only some values of a formula can hide that its units disagree.
    fn lost_warnings(&self, file: FileId, before: &Report, after: &Report) -> Vec<Objection> {
        let kept: FxHashSet<_> = (after.findings.iter())
            .map(|finding| self.origin(file, finding.range.start()).0)
            .collect();
        (before.findings.iter())
            .filter(|one| one.rule == Rule::ImpliedUnitMismatch)
            .filter(|one| !kept.contains(&one.range.start()))
            .map(|finding| Objection {
                file,
                at: finding.range.start(),
                cited: Vec::new(),
                reason: Reason::Disagreement,
                message: Some(finding.message.clone()),
            })
            .collect()
    }

    fn new_findings(&self, file: FileId, before: &Report, after: &Report) -> Vec<Objection> {
        let old: FxHashSet<_> = (before.findings.iter())
            .map(|finding| (finding.range.start(), finding.rule))
            .collect();
        let objection = |finding: &Finding| {
            let (at, _) = self.origin(file, finding.range.start());
            let labels = finding.labels.iter();
            let is_new = finding.rule != Rule::RevealedUnit && !old.contains(&(at, finding.rule));
            is_new.then(|| Objection {
                file,
                at,
                cited: labels
                    .filter_map(|label| self.origin(label.file, label.range.start()).1)
                    .collect(),
                reason: Reason::NewFinding,
                message: Some(finding.message.clone()),
            })
        };
        after.findings.iter().filter_map(objection).collect()
    }
}

/// With every rule on, whatever the settings say, and with the conversions of the decorator.
fn check(checker: &Checker, program: &Program, files: &[FileId]) -> Reports {
    let options = Options {
        implied: true,
        ..Options::default()
    };
    checker.progress.plan(files.len());
    let reports = checker.each(files, |file| Some((file, program.check(file, options))));
    reports.into_iter().flatten().flatten().collect()
}
