//! Jupyter notebooks: the code cells as one module, and a map from it back into the JSON.

mod json;
mod magics;
mod prompts;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::Value;
use serde_json::value::RawValue;
use unitcheck_analysis::{TextRange, TextSize};

use self::json::Piece;
pub(crate) use self::magics::blanked;
pub(crate) use self::prompts::STRIPPED;
use crate::ReadError;

/// Values stay unparsed, so that outputs cost little and each string's place is known.
type Object<'j> = BTreeMap<String, &'j RawValue>;

#[derive(Default)]
pub(crate) struct Notebook {
    /// The code cells in order.
    pub(crate) typed: Arc<str>,
    /// The same, byte for byte, but with whatever is not Python masked.
    pub(crate) python: Arc<str>,
    /// The number of each code cell among all cells, from one, and where it starts.
    cells: Vec<(usize, TextSize)>,
    /// The Python of each code cell, which parses by itself.
    pub(crate) cell_ranges: Vec<TextRange>,
    pieces: Vec<Piece>,
}

impl Notebook {
    /// A notebook in another language has no cells.
    pub(crate) fn parse(json: &str) -> Result<Self, ReadError> {
        let json = &*json::strict(json);
        let top: Object = serde_json::from_str(json).map_err(|error| {
            let cause = if error.is_data() {
                "it is not a JSON object".to_owned()
            } else {
                format!("invalid JSON: {error}")
            };
            damaged(error.line(), &cause)
        })?;
        if !is_python(&top) {
            return Ok(Self::default());
        }
        if top.contains_key("worksheets") {
            return Err(ReadError::new(
                "the notebook is in format 3 or older; open and save it in Jupyter to upgrade it",
            ));
        }
        let cells = top
            .get("cells")
            .and_then(|cells| serde_json::from_str(cells.get()).ok());
        let cells: Vec<&RawValue> = cells.ok_or_else(|| damaged(1, "it has no list of `cells`"))?;

        let mut notebook = Self::default();
        let (mut typed, mut python) = (String::new(), String::new());
        for (number, cell) in (1..).zip(cells) {
            let strings = code_strings(cell).map_err(|cause| {
                let line = json[..offset_in(json, cell)].matches('\n').count() + 1;
                damaged(line, &format!("cell {number} {cause}"))
            })?;
            let code: String = strings.iter().map(|(text, _)| text.as_str()).collect();
            if code.is_empty() {
                continue;
            }
            let masked = magics::mask(&prompts::mask(&code));
            let start = TextSize::of(&python);
            // IPython lets a whole cell be indented.
            if magics::is_indented(&masked) {
                typed.push_str("if 1:\n");
                python.push_str("if 1:\n");
            }
            notebook.cells.push((number, TextSize::of(&typed)));
            for (text, raw) in strings {
                notebook.pieces.push(Piece::new(
                    &text,
                    TextSize::of(&typed),
                    json,
                    offset_in(json, raw),
                ));
                typed.push_str(&text);
            }
            python.push_str(&masked);
            notebook
                .cell_ranges
                .push(TextRange::new(start, TextSize::of(&python)));
            typed.push('\n');
            python.push('\n');
        }
        Ok(Self {
            typed: typed.into(),
            python: python.into(),
            ..notebook
        })
    }

    /// The number and the start of the cell that holds `offset`.
    pub(crate) fn cell_at(&self, offset: TextSize) -> Option<(usize, TextSize)> {
        let after = self.cells.partition_point(|&(_, start)| start <= offset);
        self.cells.get(after.saturating_sub(1)).copied()
    }

    pub(crate) fn file_range(&self, range: TextRange) -> TextRange {
        let locate = |after: usize, offset| {
            let piece = self.pieces.get(after.saturating_sub(1));
            piece.map_or(TextSize::new(0), |piece| piece.file_offset(offset))
        };
        let after = self
            .pieces
            .partition_point(|piece| piece.range.start() <= range.start());
        let start = locate(after, range.start());
        let after = self
            .pieces
            .partition_point(|piece| piece.range.start() < range.end());
        TextRange::new(start, locate(after, range.end()).max(start))
    }

    /// `text` as the inside of a JSON string.
    pub(crate) fn escape(text: &str) -> String {
        let quoted = Value::from(text).to_string();
        quoted[1..quoted.len() - 1].to_owned()
    }
}

fn damaged(line: usize, cause: &str) -> ReadError {
    ReadError::at(line.max(1), format!("the notebook is damaged: {cause}"))
}

fn offset_in(json: &str, value: &RawValue) -> usize {
    value.get().as_ptr().addr() - json.as_ptr().addr()
}

fn is_python(top: &Object) -> bool {
    let metadata = top
        .get("metadata")
        .and_then(|raw| serde_json::from_str(raw.get()).ok());
    let metadata: Value = metadata.unwrap_or_default();
    let language = metadata["kernelspec"]["language"]
        .as_str()
        .or(metadata["language_info"]["name"].as_str());
    language.is_none_or(|name| name.is_empty() || name.to_ascii_lowercase().contains("python"))
}

/// The strings that make up a cell of Python code, and none for any other cell.
fn code_strings(cell: &RawValue) -> Result<Vec<(String, &RawValue)>, &'static str> {
    let cell: Object = serde_json::from_str(cell.get()).map_err(|_| "is not a JSON object")?;
    let field = |name: &str| {
        cell.get(name)
            .and_then(|raw| serde_json::from_str::<Value>(raw.get()).ok())
    };
    if field("cell_type")
        .filter(Value::is_string)
        .ok_or("has no `cell_type`")?
        != "code"
    {
        return Ok(Vec::new());
    }
    let metadata = field("metadata").unwrap_or_default();
    if metadata["vscode"]["languageId"]
        .as_str()
        .is_some_and(|language| language != "python")
    {
        return Ok(Vec::new());
    }
    let source = *cell.get("source").ok_or("has no `source`")?;
    let strings: Vec<&RawValue> =
        serde_json::from_str(source.get()).unwrap_or_else(|_| vec![source]);
    strings
        .into_iter()
        .map(|raw| match serde_json::from_str(raw.get()) {
            Ok(text) => Ok((text, raw)),
            Err(_) => Err("has a `source` that is not text"),
        })
        .collect()
}
