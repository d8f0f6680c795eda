//! The error of reading or decoding a file.

/// Why a file has no source text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    pub message: String,
    /// From one; the first line where the cause has no place.
    pub line: usize,
}

impl ReadError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::at(1, message)
    }

    pub(crate) fn at(line: usize, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { message, line }
    }
}
