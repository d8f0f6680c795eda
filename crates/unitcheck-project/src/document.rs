//! One file, decoded: its source text, and the way from edits of that text back to its bytes.

use std::path::Path;
use std::sync::Arc;

use unitcheck_analysis::{Edit, Source, SourceKind, TextRange, TextSize};

use crate::notebook::{Notebook, STRIPPED};
use crate::text::Encoding;
use crate::{Columns, LineIndex, ReadError};

/// What a file holds, going by its extension.
pub fn source_kind(path: &Path) -> Option<SourceKind> {
    match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "py" | "pyw" => Some(SourceKind::Python),
        "pyi" => Some(SourceKind::Stub),
        "ipynb" => Some(SourceKind::Notebook),
        "sipy" => Some(SourceKind::Sipy),
        _ => None,
    }
}

/// A place as people count it: from one, in characters, and in a notebook within its cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub cell: Option<usize>,
    pub line: usize,
    pub column: usize,
}

pub struct Document {
    bytes: Vec<u8>,
    encoding: Encoding,
    kind: SourceKind,
    /// The whole file; for a notebook, its JSON.
    file_text: Arc<str>,
    notebook: Option<Notebook>,
}

impl Document {
    pub fn decode(bytes: Vec<u8>, kind: SourceKind) -> Result<Self, ReadError> {
        let is_notebook = kind == SourceKind::Notebook;
        let (file_text, encoding) = Encoding::decode(&bytes, !is_notebook)?;
        let notebook = is_notebook
            .then(|| Notebook::parse(&file_text))
            .transpose()?;
        Ok(Self {
            bytes,
            encoding,
            kind,
            file_text,
            notebook,
        })
    }

    /// A document in UTF-8 that holds just this text.
    pub fn from_text(text: Arc<str>) -> Self {
        Self {
            bytes: text.as_bytes().to_vec(),
            encoding: Encoding::UTF8,
            kind: SourceKind::Python,
            file_text: text,
            notebook: None,
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// What the analysis reads.
    pub fn source(&self) -> Source {
        let text = self
            .notebook
            .as_ref()
            .map_or(&self.file_text, |notebook| &notebook.python);
        Source {
            text: text.clone(),
            kind: self.kind,
        }
    }

    /// The source as it was typed, with a notebook's magics. It has the offsets of the source.
    pub fn typed_text(&self) -> &Arc<str> {
        self.notebook
            .as_ref()
            .map_or(&self.file_text, |notebook| &notebook.typed)
    }

    /// The whole file; for a notebook, its JSON.
    pub fn file_text(&self) -> &Arc<str> {
        &self.file_text
    }

    /// Where each code cell of a notebook lies in the source.
    pub(crate) fn cell_ranges(&self) -> impl Iterator<Item = TextRange> {
        self.notebook
            .iter()
            .flat_map(|notebook| notebook.cell_ranges.iter().copied())
    }

    /// The cells under a cell magic, with pasted prompts or indented as a whole.
    pub(crate) fn unsteady_cells(&self) -> Vec<TextRange> {
        let python = self.source().text;
        let is_unsteady = |&cell: &TextRange| {
            self.typed_text()[cell].trim_start().starts_with("%%")
                || python[cell].starts_with("if 1:\n")
                || python[cell].contains(STRIPPED)
        };
        self.cell_ranges().filter(is_unsteady).collect()
    }

    /// The part of [`Document::file_text`] that holds a range of the source.
    pub fn file_range(&self, range: TextRange) -> TextRange {
        self.notebook
            .as_ref()
            .map_or(range, |notebook| notebook.file_range(range))
    }

    /// An edit of the source as an edit of [`Document::file_text`].
    pub fn file_edit(&self, edit: &Edit) -> Edit {
        let text = match self.notebook {
            Some(_) => Notebook::escape(&edit.text),
            None => edit.text.clone(),
        };
        Edit {
            range: self.file_range(edit.range),
            text,
        }
    }

    /// `lines` indexes [`Document::typed_text`].
    pub fn place(&self, lines: &LineIndex, offset: TextSize) -> Place {
        let position = lines.position(offset, Columns::Characters);
        let cell = self
            .notebook
            .as_ref()
            .and_then(|notebook| notebook.cell_at(offset));
        let first_line = cell.map_or(0, |(_, start)| lines.line_of(start));
        Place {
            cell: cell.map(|(number, _)| number),
            line: position.line.saturating_sub(first_line) + 1,
            column: position.column + 1,
        }
    }

    /// The file with edits of its source made and every other byte kept, if its encoding allows.
    pub fn edited(&self, edits: &[Edit]) -> Option<Vec<u8>> {
        let edits: Vec<Edit> = edits.iter().map(|edit| self.file_edit(edit)).collect();
        self.encoding.splice(&self.bytes, &self.file_text, &edits)
    }

    /// The file with its source replaced by `text`, keeping the bytes of the lines that are alike.
    pub fn with_source(&self, text: &str) -> Option<Vec<u8>> {
        let (old, new) = (
            LineIndex::new(self.source().text),
            LineIndex::new(text.into()),
        );
        if old.line_count() != new.line_count() {
            let range = TextRange::up_to(TextSize::of(&**old.text()));
            let whole = Edit {
                range,
                text: text.to_owned(),
            };
            return self.notebook.is_none().then(|| self.edited(&[whole]))?;
        }
        let changed = (0..old.line_count()).filter(|&line| old.line(line) != new.line(line));
        // A pasted prompt stays as it was typed.
        let is_prompt = |c| c == STRIPPED && self.notebook.is_some();
        let edit = |line| {
            let length = TextSize::of(old.line(line).trim_start_matches(is_prompt));
            Edit {
                range: TextRange::at(old.line_range(line).end() - length, length),
                text: new.line(line).trim_start_matches(is_prompt).to_owned(),
            }
        };
        self.edited(&changed.map(edit).collect::<Vec<_>>())
    }
}
