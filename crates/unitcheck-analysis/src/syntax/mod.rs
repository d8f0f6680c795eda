//! From text to the tree that the analysis walks.

mod errors;
pub mod labels;
pub mod limits;
mod lower;
mod lower_expr;
mod lower_stmt;
pub mod memory;
mod mentions;
mod names;
mod outline;
pub mod recogniser;
mod scopes;
mod stack;
mod tree;

use std::ops::Range;

use ruff_python_ast::token::{Token, TokenKind};
use ruff_python_ast::{self as ast, ModModule};
use ruff_python_parser::Parsed;
use ruff_text_size::{Ranged, TextRange};

use crate::report::Finding;

pub use lower::import_path;
pub use lower_expr::without_none;
pub use mentions::{Ends, Mentions, NameHash, Part, name_hash, narrowed, wide_hash};
pub use names::Names;
pub use outline::Outline;
pub use scopes::*;
pub use stack::{Depth, with_stack};
pub use tree::*;

pub use crate::ids::{ClassId, ExprId, FunctionId, ImportId, NameId, ScopeId, SymbolId};

#[derive(Default)]
pub struct Syntax {
    /// As much as the parser could recover.
    pub tree: Tree,
    pub error: Option<Finding>,
    /// Comments that mention unitcheck.
    pub comments: Vec<TextRange>,
}

pub enum ParsedModule {
    /// The module may declare a unit.
    Whole(Box<Syntax>),
    /// It declares none, so it has a tree only if one was wanted.
    Outline(Outline, Option<Box<Syntax>>),
}

/// Gives the outline of a module that declares no unit, and whether its tree is wanted as well.
pub type Scan<'a> = &'a dyn Fn(&[ast::Stmt]) -> Option<(Outline, bool)>;

impl Syntax {
    pub fn failed(cause: String, range: TextRange) -> Self {
        Self {
            error: Some(errors::finding(cause, range)),
            ..Self::default()
        }
    }
}

/// Parses `text`. Given a `scan`, it first looks whether an outline will do. `survey` sees the tokens before that.
pub fn read(
    text: &str,
    is_recognised: bool,
    survey: &dyn Fn(&[Token]),
    scan: Option<Scan>,
) -> ParsedModule {
    let lower = |parsed: &Parsed<ModModule>| {
        survey(parsed.tokens());
        let first_error = parsed
            .errors()
            .iter()
            .filter(|error| !errors::is_after_bare_raise(error, parsed.tokens()))
            .min_by_key(|error| error.location.start());
        let error = first_error.map(|error| errors::from_parser(error, text));
        let comments = comments(text, parsed);
        let outline = scan
            .filter(|_| error.is_none() && comments.is_empty())
            .and_then(|scan| scan(parsed.suite()));
        let whole = || {
            Box::new(Syntax {
                tree: lower::lower(text, parsed.suite()),
                error,
                comments,
            })
        };
        match outline {
            Some((outline, wants_tree)) => ParsedModule::Outline(outline, wants_tree.then(whole)),
            None => ParsedModule::Whole(whole()),
        }
    };
    let module = match is_recognised {
        true => limits::parse_sound(text, lower),
        false => limits::parse(text, lower),
    };
    let mut module = module.unwrap_or_else(|refusal| {
        ParsedModule::Whole(Box::new(Syntax::failed(refusal.message, refusal.range)))
    });
    // It takes a copy, for which the parser's tree has made room by now.
    if let ParsedModule::Whole(syntax) | ParsedModule::Outline(_, Some(syntax)) = &mut module {
        syntax.tree.tighten();
    }
    module
}

/// A recognised text, as if each of these function bodies were `0`.
pub fn read_without(text: &str, bodies: &[TextRange]) -> Option<Syntax> {
    let mut shorter = text.as_bytes().to_vec();
    for &body in bodies {
        // A comment keeps every later place where it is.
        let bytes = &mut shorter[Range::<usize>::from(body)];
        bytes.fill(b'#');
        bytes[0] = b'0';
    }
    match read(str::from_utf8(&shorter).ok()?, true, &|_| {}, None) {
        ParsedModule::Whole(syntax) if syntax.error.is_none() => Some(*syntax),
        _ => None,
    }
}

fn comments(text: &str, parsed: &Parsed<ModModule>) -> Vec<TextRange> {
    if memchr::memmem::find(text.as_bytes(), b"unitcheck:").is_none() {
        return Vec::new();
    }
    let comments = parsed
        .tokens()
        .iter()
        .filter(|token| token.kind() == TokenKind::Comment);
    comments
        .map(Ranged::range)
        .filter(|&range| text[range].contains("unitcheck:"))
        .collect()
}
