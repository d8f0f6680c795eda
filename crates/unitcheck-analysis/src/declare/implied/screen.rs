//! A pass over a module's tokens, to tell where a unit could be implied. A large run walks only there.

use std::cell::RefCell;

use ruff_python_ast::token::{Token, TokenKind as Kind};
use ruff_text_size::Ranged;
use rustc_hash::FxHashMap;

use super::docstrings::Docstring;
use super::words::WORDS;
use super::{names, prose};
use crate::syntax::{Mentions, name_hash};

/// No key with a unit is longer.
const LONGEST_KEY: usize = 80;
/// How many names a thread remembers.
const MOST_REMEMBERED: usize = 200_000;

/// What is known of a name, so that its words are read once.
#[derive(Clone, Copy)]
struct Known {
    is_clue: bool,
    /// The last survey that has seen it.
    seen_in: u32,
}

thread_local! {
    static KNOWN: RefCell<(u32, FxHashMap<u64, Known>)> = RefCell::default();
}

/// A class or function whose body the pass is in.
#[derive(Clone, Copy)]
struct Definition {
    depth: u32,
    is_class: bool,
    /// The name by which others call it, which for `__init__` is that of its class.
    called: u64,
}

struct Survey<'t> {
    text: &'t str,
    tokens: &'t [Token],
    number: u32,
    known: &'t mut FxHashMap<u64, Known>,
    found: Mentions,
    depth: u32,
    open: Vec<Definition>,
    /// After `import *` any name may come from another module.
    has_star: bool,
}

pub fn survey(text: &str, tokens: &[Token]) -> Mentions {
    KNOWN.with_borrow_mut(|(number, known)| {
        if known.len() > MOST_REMEMBERED {
            known.clear();
        }
        *number += 1;
        let mut survey = Survey {
            text,
            tokens,
            number: *number,
            known,
            found: Mentions::default(),
            depth: 0,
            open: Vec::new(),
            has_star: false,
        };
        let mut start = 0;
        while start < tokens.len() {
            start = survey.line(start);
        }
        survey.found.finish()
    })
}

impl<'t> Survey<'t> {
    fn kind(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::EndOfFile, Token::kind)
    }

    fn text(&self, index: usize) -> &'t str {
        self.tokens
            .get(index)
            .map_or("", |token| &self.text[token.range()])
    }

    /// The kind of the token that stands `back` before `index`.
    fn before(&self, index: usize, back: usize) -> Kind {
        self.kind(index.wrapping_sub(back))
    }

    /// Reads the logical line that begins at `start`, and gives where the next one does.
    fn line(&mut self, start: usize) -> usize {
        match self.kind(start) {
            Kind::Indent => self.depth += 1,
            Kind::Dedent => self.depth = self.depth.saturating_sub(1),
            Kind::Comment | Kind::NonLogicalNewline | Kind::Async => {}
            _ => return self.statement(start),
        }
        start + 1
    }

    fn statement(&mut self, start: usize) -> usize {
        while self
            .open
            .last()
            .is_some_and(|last| last.depth >= self.depth)
        {
            self.open.pop();
        }
        let is_header = matches!(self.kind(start), Kind::Def | Kind::Class);
        if is_header {
            let (name, owner) = (self.text(start + 1), self.open.last());
            let of_class = owner.filter(|_| name == "__init__").map(|it| it.called);
            self.open.push(Definition {
                depth: self.depth,
                is_class: self.kind(start) == Kind::Class,
                called: of_class.unwrap_or_else(|| name_hash(name)),
            });
        }
        let is_import = matches!(self.kind(start), Kind::From | Kind::Import);
        let (mut index, mut has_clue) = (start, false);
        while !matches!(self.kind(index), Kind::Newline | Kind::EndOfFile) {
            has_clue |= match self.kind(index) {
                Kind::Name => {
                    self.name(index, is_import) && !is_import && (is_header || !self.is_idle(index))
                }
                Kind::Star if is_import => {
                    self.has_star = true;
                    false
                }
                Kind::String if index == start => self.docstring(index),
                Kind::String => self.key(index) || self.label(index),
                Kind::Comment => self.comment(index),
                _ => false,
            };
            index += 1;
        }
        if has_clue {
            self.found.clues.push(self.tokens[start].start());
            self.note_defined(start);
        }
        index + 1
    }

    /// Notes the names through which the clue in a statement reaches other code.
    fn note_defined(&mut self, start: usize) {
        let owner = self.open.last().copied();
        let is_bound = |index| matches!(self.kind(index), Kind::Equal | Kind::Colon);
        let (own, of_owner) = match self.kind(start) {
            Kind::Def | Kind::Class | Kind::String | Kind::Return => (None, true),
            Kind::Name if self.text(start) == "self" && is_bound(start + 3) => {
                (Some(start + 2), false)
            }
            Kind::Name if is_bound(start + 1) && owner.is_none_or(|it| it.is_class) => {
                (Some(start), true)
            }
            _ => (None, false),
        };
        let own = own.map(|index| name_hash(self.text(index)));
        let called = owner.filter(|_| of_owner).map(|owner| owner.called);
        self.found.gives.extend(own.into_iter().chain(called));
    }

    fn name(&mut self, index: usize, is_import: bool) -> bool {
        let is_foreign = is_import || self.has_star || self.before(index, 1) == Kind::Dot;
        let name = self.text(index);
        let hash = name_hash(name);
        let known = self.known.entry(hash).or_insert_with(|| Known {
            is_clue: is_telling(name),
            seen_in: 0,
        });
        if is_foreign && std::mem::replace(&mut known.seen_in, self.number) != self.number {
            self.found.uses.push(hash);
        }
        known.is_clue
    }

    /// `u.km`, and a keyword that is given a literal, as in `days=1`.
    fn is_idle(&self, index: usize) -> bool {
        self.before(index, 1) == Kind::Dot
            && WORDS.lists("registries", self.text(index.wrapping_sub(2)))
            || matches!(
                self.before(index, 1),
                Kind::Lpar | Kind::Comma | Kind::NonLogicalNewline
            ) && self.kind(index + 1) == Kind::Equal
                && matches!(
                    self.kind(index + 2),
                    Kind::Int | Kind::Float | Kind::True | Kind::False
                )
                && matches!(self.kind(index + 3), Kind::Comma | Kind::Rpar)
    }

    fn docstring(&mut self, index: usize) -> bool {
        let literal = self.text(index);
        if self.open.is_empty() || !prose::has_unit_word(literal) {
            return false;
        }
        let docstring = Docstring::new(literal, self.tokens[index].start());
        let mut has_any = false;
        for names in docstring.with_a_unit() {
            has_any = true;
            if self.open.last().is_some_and(|owner| owner.is_class) {
                self.found.gives.extend(prose::words(names).map(name_hash));
            }
        }
        has_any
    }

    fn key(&self, index: usize) -> bool {
        let is_key = match self.before(index, 1) {
            Kind::Lsqb => true,
            Kind::Lpar => WORDS.lists("getters", self.text(index.wrapping_sub(2))),
            Kind::Comma if self.kind(index + 1) == Kind::Rsqb => {
                self.before(index, 2) != Kind::String
            }
            Kind::Comma if self.text(index.wrapping_sub(4)) == "getattr" => true,
            _ => self.kind(index + 1) == Kind::Colon,
        };
        let key = self.text(index).trim_matches(['"', '\'']);
        is_key && key.len() <= LONGEST_KEY && WORDS.is_in(key) && prose::of_key(key).is_some()
    }

    fn label(&mut self, index: usize) -> bool {
        let keyword = self.text(index.wrapping_sub(2));
        let is_label = self.before(index, 1) == Kind::Equal && WORDS.lists("descriptions", keyword);
        let mut parts = (index..)
            .take_while(|&part| matches!(self.kind(part), Kind::String | Kind::NonLogicalNewline));
        let is_clue = is_label && parts.any(|part| prose::has_unit_word(self.text(part)));
        // Any function may read an option.
        self.found.is_everywhere |= is_clue && keyword == "help";
        is_clue
    }

    fn comment(&self, index: usize) -> bool {
        let comment = self.text(index).trim_start_matches(['#', ':', ' ']);
        let comment = comment.split('#').next().unwrap_or_default();
        self.before(index, 1) != Kind::NonLogicalNewline
            && prose::has_unit_word(comment)
            && prose::of_comment(comment.trim_end()).is_some()
    }
}

fn is_telling(name: &str) -> bool {
    WORDS.lists("converters", name)
        || WORDS.is_in(name)
            && (names::of_value(name, &|_| false).is_some()
                || !names::is_symbol(name)
                    && [true, false]
                        .into_iter()
                        .any(|takes| names::of_function(name, takes).is_some())
                || names::from_and_to(name)
                    .or_else(|| names::per(name))
                    .is_some())
}
