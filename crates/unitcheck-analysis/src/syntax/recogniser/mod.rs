//! Tells that everyday Python is free of syntax errors, several times faster than the parser.
//!
//! It builds no tree, and never says that a text is wrong. It declines whatever is faulty or rare,
//! which is then left to the parser.

mod cursor;
mod expressions;
mod lexer;
mod patterns;
mod statements;
mod strings;

use ruff_python_ast::token::{Token, TokenFlags};
use ruff_text_size::{Ranged, TextRange};

use super::limits;
use cursor::Cursor;

/// A text that the parser would read without an error.
pub struct Recognised {
    /// The kinds and ranges that the parser would give.
    pub tokens: Vec<Token>,
    /// In the order of the text.
    pub pieces: Vec<Piece>,
}

/// A part of the text that says what a name means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub kind: PieceKind,
    /// The indices of its first and last token.
    first: usize,
    last: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PieceKind {
    Import,
    /// An import inside a function.
    LocalImport,
    /// `class Name` at the top level.
    Class,
    /// `def name(...) -> ...`, with a string in an annotation.
    Signature,
    /// An annotated assignment that holds a string.
    Declaration,
    /// Any other assignment that holds one.
    Assignment,
}

impl Recognised {
    pub fn tokens_of(&self, piece: Piece) -> &[Token] {
        &self.tokens[piece.first..=piece.last]
    }

    pub fn range_of(&self, piece: Piece) -> TextRange {
        let (first, last) = (self.tokens[piece.first], self.tokens[piece.last]);
        TextRange::new(first.start(), last.end())
    }
}

/// None says nothing about the text.
pub fn recognise(text: &str) -> Option<Recognised> {
    if text.len() > limits::MAX_FILE_SIZE {
        return None;
    }
    let (tokens, pieces) = super::with_stack(|| {
        let mut tokens = lexer::tokens(text)?;
        let Cursor {
            pieces,
            soft_keywords,
            ..
        } = Cursor::new(text, &tokens).module()?;
        for (index, kind) in soft_keywords {
            tokens[index] = Token::new(kind, tokens[index].range(), TokenFlags::empty());
        }
        Some((tokens, pieces))
    })?;
    let is_within_limits = !limits::may_pass_a_limit(&tokens) || limits::check(text).is_ok();
    is_within_limits.then_some(Recognised { tokens, pieces })
}

/// How deep blocks, expressions and f-strings may each nest. It bounds the recursion.
const DEEPEST: u32 = 40;

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

#[cfg(test)]
mod tests;
