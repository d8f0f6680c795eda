//! What checking one file gives. Ranges are byte offsets into that file's source text.

mod edit;
mod rule;

pub use edit::{Edit, apply_edits};
pub use rule::{Rule, Severity};

use std::sync::Arc;

use ruff_text_size::{TextRange, TextSize};

use crate::ids::FileId;

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// The text that was checked; empty if it could not be read or there is nothing to show.
    pub text: Arc<str>,
    /// In source order, without those that an ignore comment silences.
    pub findings: Vec<Finding>,
    /// The safe fixes of all `findings`, and with `Options::unsafe_fixes` the others, merged in the
    /// order in which they nest.
    pub fixes: Vec<Edit>,
    /// What `@impunity` does to converted code. No edit adds or removes a line.
    pub conversions: Vec<Edit>,
    /// Every `def` and `class`, in source order.
    pub definitions: Vec<Definition>,
    /// With `Options::details`: each expression and binding that has a unit.
    pub units: Vec<UnitAt>,
    /// With `Options::details`, in source order.
    pub hints: Vec<Hint>,
    /// With `Options::details`.
    pub coverage: Coverage,
    /// With `Options::rewrite`: Python that runs without unitcheck, unless the file does not parse.
    pub rewritten: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub rule: Rule,
    /// One line that stands on its own.
    pub message: String,
    pub range: TextRange,
    /// Operands and declarations. A declaration may lie in another file.
    pub labels: Vec<Label>,
    pub help: Option<String>,
    /// Empty where there is no fix.
    pub fix: Vec<Edit>,
    pub applicability: Applicability,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub file: FileId,
    pub range: TextRange,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Applicability {
    Safe,
    /// The fix rests on an assumption that its finding names, and would leave no word of it.
    Unsafe,
}

impl Applicability {
    pub fn name(self) -> &'static str {
        match self {
            Self::Safe => "safe",
            Self::Unsafe => "unsafe",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: String,
    /// From the first decorator to the end of the body.
    pub range: TextRange,
    pub is_class: bool,
    /// Whether its body (for a class, its methods) was taken as converted code.
    pub converted: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnitAt {
    pub range: TextRange,
    /// Such as "`ft`, a length".
    pub description: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: TextSize,
    /// `: ft` after an undeclared name, `* 0.3048` after a converted expression.
    pub text: String,
    pub kind: HintKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintKind {
    Unit,
    Conversion,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    /// Arithmetic operations that are not on bare numbers alone.
    pub operations: u32,
    /// Those whose operands all have a known unit or are bare numbers.
    pub known: u32,
    /// Those of the rest that implied units would add.
    pub implied: u32,
    /// The declarations that are missing, the most useful first.
    pub suggestions: Vec<Suggestion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suggestion {
    pub name: String,
    pub range: TextRange,
    /// How many operations lack a unit that this name would bring.
    pub operations: u32,
}

impl Finding {
    /// Whether a run that writes safe fixes, and perhaps the others, mends it.
    pub fn is_fixed(&self, with_unsafe: bool) -> bool {
        !self.fix.is_empty() && (with_unsafe || self.applicability == Applicability::Safe)
    }

    pub(crate) fn new(rule: Rule, message: String, range: TextRange) -> Self {
        Self {
            rule,
            message,
            range,
            labels: Vec::new(),
            help: None,
            fix: Vec::new(),
            applicability: Applicability::Safe,
        }
    }

    /// Says which element of a vector it is about.
    pub(crate) fn name_index(&mut self, index: u64) {
        if !self.message.starts_with("at index") {
            self.message = format!("at index {index}, {}", self.message);
        }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }
}
