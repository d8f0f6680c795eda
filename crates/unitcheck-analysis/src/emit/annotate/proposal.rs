//! The declarations that a file could be given, and the edits for any choice among them.

use std::sync::Arc;

use ruff_text_size::{TextRange, TextSize};

use super::imports::{Imports, TypingName};
use crate::ids::FileId;
use crate::report::Edit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    Parameter,
    Result,
    Field,
    Constant,
}

/// Why a value is left as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    Converted,
    ReadByConverted,
    ReadAtRunTime,
    NewField,
    Disagreement,
    TwoMeanings,
    NotNumber,
    Variable,
    RareUnit,
    TypedElsewhere,
    NoPlace,
    /// The check would report something that it does not report now.
    NewFinding,
}

#[derive(Clone, Debug)]
pub struct Proposal {
    pub kind: ValueKind,
    /// Of the value, or for a result of its function.
    pub name: String,
    /// Where that name stands.
    pub range: TextRange,
    /// The function or the statement that it is part of.
    pub owner: TextRange,
    /// The name by which other code reaches the owner.
    pub owner_name: String,
    /// Where its unit was read. One that follows by inference has no such place.
    pub clues: Vec<(FileId, TextRange)>,
    pub declaration: Result<Declaration, Reason>,
}

/// Text to insert, in source order.
#[derive(Clone, Debug, Default)]
pub struct Declaration {
    pieces: Vec<(TextSize, Piece)>,
}

#[derive(Clone, Debug)]
enum Piece {
    Text(String),
    Name(TypingName),
}

impl Declaration {
    pub(super) fn text(&mut self, at: TextSize, text: impl Into<String>) {
        self.pieces.push((at, Piece::Text(text.into())));
    }

    pub(super) fn name(&mut self, at: TextSize, name: TypingName) {
        self.pieces.push((at, Piece::Name(name)));
    }

    fn names(&self) -> impl Iterator<Item = TypingName> {
        self.pieces.iter().filter_map(|(_, piece)| match piece {
            Piece::Name(name) => Some(*name),
            Piece::Text(_) => None,
        })
    }
}

#[derive(Debug, Default)]
pub struct Proposals {
    pub text: Arc<str>,
    /// In source order.
    pub values: Vec<Proposal>,
    pub(super) imports: Imports,
}

impl Proposals {
    /// The insertions for each value that has a declaration, in source order. Each comes with the
    /// index of its value, unless it is an import.
    pub fn edits(&self) -> Vec<(Edit, Option<usize>)> {
        let chosen = || {
            let all = self.values.iter().enumerate();
            all.filter_map(|(index, value)| Some((index, value, value.declaration.as_ref().ok()?)))
        };
        let Some(first) = chosen().map(|(_, value, _)| value.owner.start()).min() else {
            return Vec::new();
        };
        let names = chosen().flat_map(|(_, _, declaration)| declaration.names());
        let plan = self.imports.plan(names.collect(), first);
        let mut edits: Vec<_> = plan.edits.iter().map(|edit| (edit.clone(), None)).collect();
        for (index, _, declaration) in chosen() {
            edits.extend(declaration.pieces.iter().map(|(at, piece)| {
                let text = match piece {
                    Piece::Text(text) => text.clone(),
                    Piece::Name(name) => plan.spell(*name),
                };
                let range = TextRange::empty(*at);
                (Edit { range, text }, Some(index))
            }));
        }
        edits.sort_by_key(|(edit, _)| edit.range.start());
        edits
    }
}
