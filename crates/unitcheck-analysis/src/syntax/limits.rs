//! Limits on source text, and the stack that it takes to parse it.
//!
//! The parser recurses without a limit, and so does dropping its tree. One pass over the bytes
//! follows brackets, strings and indentation, and bounds how deep either can go. Most files
//! are spared that pass: they are too short to exhaust the stack however they nest.

mod scanner;
mod worst_case;

use ruff_python_ast::token::{Token, TokenKind};
use ruff_python_ast::{ModModule, PySourceType};
use ruff_python_parser::{Parsed, parse_unchecked_source};
use ruff_text_size::{TextRange, TextSize};

use scanner::Scanner;
use worst_case::worst_case;

pub const MAX_FILE_SIZE: usize = 32 << 20;
/// As in CPython. A replacement field of an f-string counts as a bracket.
pub const MAX_BRACKETS: usize = 200;
/// As in CPython.
pub const MAX_INDENTATION: usize = 100;
/// Operators, attributes, calls and subscripts on one path through an expression.
pub const MAX_CHAIN: usize = 10_000;

// Bytes of stack. Each is above what the parser's dearest construct of that kind takes in a
// debug build, whose frames are the largest.
const STACK_TO_START: usize = 48 << 10;
const STACK_PER_LINK: usize = 4 << 10;
const STACK_PER_BRACKET: usize = 6 << 10;
const STACK_PER_BLOCK: usize = 5 << 10;
const STACK_AT_THE_LIMITS: usize = STACK_TO_START
    + MAX_CHAIN * STACK_PER_LINK
    + MAX_BRACKETS * STACK_PER_BRACKET
    + MAX_INDENTATION * STACK_PER_BLOCK;
/// The most that is set aside for text whose structure cannot be relied on.
const MAX_STACK: usize = 256 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub range: TextRange,
    pub message: String,
}

impl Refusal {
    /// `offset` is that of an ASCII character.
    fn at(offset: usize, message: String) -> Self {
        let start = TextSize::try_from(offset).unwrap_or_default();
        Self {
            range: TextRange::at(start, TextSize::new(1)),
            message,
        }
    }
}

/// Hands the parser's tree to `read`, on enough stack to walk it.
pub fn parse<T>(text: &str, read: impl FnOnce(&Parsed<ModModule>) -> T) -> Result<T, Refusal> {
    let parse = || parse_unchecked_source(text, PySourceType::Python);
    let room = stacker::remaining_stack().unwrap_or(0);
    // Code takes hundreds of bytes of stack for each of its own, so a long text is not counted.
    if text.len() < room >> 8 && STACK_TO_START + worst_case(text.as_bytes()) < room {
        let parsed = parse();
        if !parsed.errors().is_empty() || may_pass_a_limit(parsed.tokens()) {
            check(text)?;
        }
        return Ok(read(&parsed));
    }
    let stack = check(text)?;
    Ok(stacker::maybe_grow(stack, stack, || read(&parse())))
}

/// As [`parse`], for a text that is known to be sound and within the limits.
pub fn parse_sound<T>(
    text: &str,
    read: impl FnOnce(&Parsed<ModModule>) -> T,
) -> Result<T, Refusal> {
    if stacker::remaining_stack().is_none_or(|room| room < STACK_AT_THE_LIMITS) {
        return parse(text, read);
    }
    Ok(read(&parse_unchecked_source(text, PySourceType::Python)))
}

/// False if these tokens, which hold no error, are well within every limit.
pub(super) fn may_pass_a_limit(tokens: &[Token]) -> bool {
    use TokenKind as K;
    /// `...` counts as three.
    const MOST_LINKS_IN_TOKEN: usize = 3;
    /// A byte each counts the openers, closers and line ends of a run of tokens.
    static COUNTS: [u32; 256] = {
        let mut counts = [0; 256];
        (counts[K::Lpar as usize], counts[K::Rpar as usize]) = (1, 1 << 8);
        (counts[K::Lsqb as usize], counts[K::Rsqb as usize]) = (1, 1 << 8);
        (counts[K::Lbrace as usize], counts[K::Rbrace as usize]) = (1, 1 << 8);
        (counts[K::Indent as usize], counts[K::Dedent as usize]) = (1, 1 << 8);
        counts[K::Newline as usize] = 1 << 16;
        counts
    };
    const RUN: usize = 64;
    let (mut depth, mut line) = (0, 0);
    tokens.chunks(RUN).any(|run| {
        let counts: u32 = run.iter().map(|token| COUNTS[token.kind() as usize]).sum();
        let [openers, closers, line_ends, _] = counts.to_le_bytes().map(usize::from);
        let (deepest, longest) = (depth + openers, line + RUN);
        depth = deepest.saturating_sub(closers);
        line = if line_ends == 0 { longest } else { RUN };
        deepest >= MAX_INDENTATION.min(MAX_BRACKETS) || longest * MOST_LINKS_IN_TOKEN > MAX_CHAIN
    })
}

/// The bytes of stack that are enough to parse `text` and to walk or drop its tree.
pub fn check(text: &str) -> Result<usize, Refusal> {
    if text.len() > MAX_FILE_SIZE {
        return Err(Refusal {
            range: TextRange::default(),
            message: format!("the file is over the limit of {} MiB", MAX_FILE_SIZE >> 20),
        });
    }
    let depths = Scanner::new(text.as_bytes()).run()?;
    let stack = STACK_TO_START
        + depths.chain * STACK_PER_LINK
        + depths.brackets * STACK_PER_BRACKET
        + depths.blocks * STACK_PER_BLOCK
        + depths.field_stack.min(MAX_STACK);
    let Some(from) = depths.unreliable_from else {
        return Ok(stack);
    };
    let worst_case = worst_case(&text.as_bytes()[from..]);
    match depths.fault {
        Some((offset, fault)) if worst_case > MAX_STACK => Err(Refusal::at(offset, fault.into())),
        _ => Ok(stack + worst_case.min(MAX_STACK)),
    }
}

#[cfg(test)]
mod tests;
