//! How much memory it takes to parse a text and to build its tree.
//!
//! A failed allocation ends the process, so under a limit this is worked out beforehand. It follows
//! what the parser allocates for each kind of token, and how its vectors double.

use ruff_python_ast as ast;
use ruff_python_ast::token::{Token, TokenKind as K};
use ruff_python_parser::{Mode, lexer};

use super::{Expr, ExprId, Stmt, Symbol, limits};

/// No text takes more for each of its bytes. The dearest opens a bracket at every one, and is
/// given the stack for that.
const MOST_PER_BYTE: usize = 12 << 10;

const TOO_LITTLE_TO_MEASURE: usize = 32 << 20;

const EXPR: usize = size_of::<ast::Expr>();
const STMT: usize = size_of::<ast::Stmt>();
/// A `ParseError` with its message, in a vector that may be doubling.
const ERROR: usize = 256;
/// The room that our tree starts with, and both trees' copies of names and strings.
const PER_BYTE: usize = 10;
/// A vector's first block holds this many items.
const FIRST_CAPACITY: usize = 4;

/// A bound on the bytes that `text` takes. Measuring it takes no more than `free`.
pub fn needed(text: &str, free: usize) -> usize {
    let at_most = text.len().saturating_mul(MOST_PER_BYTE);
    if at_most <= free.min(TOO_LITTLE_TO_MEASURE) {
        return at_most;
    }
    // A text that is past a limit will not be parsed.
    let Ok(stack) = limits::check(text) else {
        return 0;
    };
    let (mut lexer, mut tally) = (lexer::lex(text, Mode::Module), Tally::default());
    loop {
        match lexer.next_token() {
            K::EndOfFile => break,
            // The lexer keeps its errors, so it could itself use up the memory.
            _ if tally.errors * ERROR > free => break,
            kind => tally.add(kind),
        }
    }
    stack + tally.total(text.len())
}

/// The items of a bracket, a line or a block, which the parser gathers in a vector.
#[derive(Default)]
struct Run {
    separators: usize,
    item_size: usize,
    /// Even a single item goes into a vector.
    is_always_vector: bool,
}

#[derive(Default)]
struct Tally {
    tokens: usize,
    expressions: usize,
    statements: usize,
    bindings: usize,
    errors: usize,
    /// What the parser's tree holds.
    held: usize,
    largest_vector: usize,
    /// The commas of the line outside any bracket.
    commas: usize,
    brackets: Vec<Run>,
    /// The statements of the module, and of each open block.
    top_level: usize,
    blocks: Vec<usize>,
    after_operand: bool,
}

impl Tally {
    fn add(&mut self, kind: K) {
        self.tokens += 1;
        if kind.is_trivia() {
            return;
        }
        let after_operand = std::mem::take(&mut self.after_operand);
        match kind {
            K::Lpar | K::Lsqb | K::Lbrace => self.open(kind, after_operand),
            K::Rpar | K::Rsqb | K::Rbrace => self.close(after_operand),
            K::Comma => {
                self.errors += usize::from(!after_operand);
                match self.brackets.last_mut() {
                    Some(run) => run.separators += 1,
                    None => self.commas += 1,
                }
            }
            K::Newline | K::Semi => self.end_statement(),
            K::Indent => self.blocks.push(0),
            K::Dedent => {
                let statements = self.blocks.pop().unwrap_or(0);
                self.vector(statements, STMT);
            }
            K::Colon => self.colon(),
            K::Equal => {
                // A statement's own value is counted at its end.
                let is_assignment = self.brackets.is_empty();
                self.held += if is_assignment { EXPR } else { 2 * EXPR };
                self.bindings += usize::from(is_assignment);
            }
            K::FStringStart | K::TStringStart => self.node(FIRST_CAPACITY * EXPR),
            K::FStringMiddle | K::TStringMiddle => self.held += 2 * EXPR,
            K::FStringEnd | K::TStringEnd => self.after_operand = true,
            K::Name | K::Int | K::Float | K::Complex | K::String | K::Ellipsis => {
                self.operand(after_operand);
            }
            _ if kind.is_singleton() || kind.is_soft_keyword() => self.operand(after_operand),
            K::Dot => self.node(EXPR),
            K::Unknown | K::Question => self.stray(),
            K::Def | K::Class | K::Lambda => self.node(12 * EXPR),
            K::For if !self.brackets.is_empty() => self.node(12 * EXPR),
            K::Return | K::Pass | K::Else => self.held += EXPR,
            _ if kind.is_keyword() => self.node(FIRST_CAPACITY * EXPR),
            K::Minus | K::Plus | K::Tilde | K::Star | K::DoubleStar if !after_operand => {
                self.node(EXPR);
            }
            _ if kind.is_arithmetic() || kind.is_bitwise_or_shift() => {
                self.errors += usize::from(!after_operand);
                self.node(2 * EXPR);
            }
            _ => {
                self.errors += usize::from(!after_operand);
                self.node(3 * EXPR);
            }
        }
    }

    /// One more expression, which holds this many bytes.
    fn node(&mut self, held: usize) {
        self.expressions += 1;
        self.held += held;
    }

    fn operand(&mut self, after_operand: bool) {
        if after_operand {
            self.stray();
        }
        self.node(0);
        self.after_operand = true;
    }

    /// The parser recovers by starting another statement or item.
    fn stray(&mut self) {
        self.errors += 1;
        self.held += 3 * STMT;
    }

    fn colon(&mut self) {
        match self.brackets.last_mut() {
            Some(run) if run.item_size > EXPR => {}
            Some(_) => self.node(2 * EXPR),
            // An annotation, or a block on the same line.
            None => self.node(2 * STMT),
        }
    }

    fn open(&mut self, kind: K, after_operand: bool) {
        // A call or a subscript holds what stands before it.
        self.node(if after_operand { EXPR } else { 0 });
        self.brackets.push(Run {
            separators: 0,
            item_size: if kind == K::Lbrace { 2 * EXPR } else { EXPR },
            is_always_vector: kind != K::Lpar && !after_operand,
        });
    }

    fn close(&mut self, after_operand: bool) {
        match self.brackets.pop() {
            Some(run) if run.separators > 0 || run.is_always_vector && after_operand => {
                self.vector(run.separators + usize::from(after_operand), run.item_size);
            }
            Some(_) => self.held += usize::from(after_operand) * EXPR,
            None => self.stray(),
        }
        self.after_operand = true;
    }

    fn end_statement(&mut self) {
        *self.blocks.last_mut().unwrap_or(&mut self.top_level) += 1;
        self.statements += 1;
        self.held += EXPR;
        let commas = std::mem::take(&mut self.commas);
        if commas > 0 {
            self.vector(commas + 1, EXPR);
        }
    }

    fn vector(&mut self, items: usize, item_size: usize) {
        let bytes = capacity(items) * item_size;
        self.held += bytes;
        self.largest_vector = self.largest_vector.max(bytes);
    }

    fn total(mut self, length: usize) -> usize {
        while !self.brackets.is_empty() {
            self.close(true);
        }
        for statements in std::mem::take(&mut self.blocks) {
            self.vector(statements, STMT);
        }
        self.vector(self.top_level, STMT);
        self.vector(self.tokens, size_of::<Token>());
        // A vector that doubles keeps its old block for a moment, before our tree is begun.
        let doubling = self.largest_vector / 2;
        let grown = |items: usize, room: usize, size: usize| {
            if items <= room {
                return 0;
            }
            // The last block and the one before it.
            items.div_ceil(room.max(1)).next_power_of_two() * room.max(1) * size * 3 / 2
                - room * size
        };
        let ours = length * PER_BYTE
            + grown(self.expressions, length / 6, size_of::<Expr>())
            + grown(self.bindings, length / 60, size_of::<Symbol>())
            + self.expressions * 2 * size_of::<ExprId>()
            + self.statements * 3 * size_of::<Stmt>();
        self.held + self.errors * ERROR + doubling.max(ours)
    }
}

fn capacity(items: usize) -> usize {
    items.next_power_of_two().max(FIRST_CAPACITY)
}
