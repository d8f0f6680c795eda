//! A place among the tokens that are no comments or blank lines.

use ruff_python_ast::token::{Token, TokenKind as K};
use ruff_text_size::Ranged;

use super::{Piece, PieceKind, require};

pub struct Cursor<'t> {
    text: &'t str,
    tokens: &'t [Token],
    pub place: Place,
    /// The index of the last string that was passed.
    pub last_string: Option<usize>,
    pub expressions: u32,
    pub blocks: u32,
    pub is_in_function: bool,
    /// The keywords of the calls that are open.
    pub keywords: Vec<&'t str>,
    pub pieces: Vec<Piece>,
    /// The names that have turned out to be keywords.
    pub soft_keywords: Vec<(usize, K)>,
}

#[derive(Clone, Copy)]
pub struct Place {
    pub index: usize,
    pub kind: K,
    /// The index of the token before it.
    previous: usize,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, tokens: &'t [Token]) -> Self {
        let (index, kind) = first_from(tokens, 0);
        Self {
            text,
            tokens,
            place: Place {
                index,
                kind,
                previous: 0,
            },
            last_string: None,
            expressions: 0,
            blocks: 0,
            is_in_function: false,
            keywords: Vec::new(),
            pieces: Vec::new(),
            soft_keywords: Vec::new(),
        }
    }

    #[inline]
    pub fn kind(&self) -> K {
        self.place.kind
    }

    #[inline]
    pub fn next_kind(&self) -> K {
        first_from(self.tokens, self.place.index + 1).1
    }

    pub fn text(&self) -> &'t str {
        let token = self.tokens.get(self.place.index);
        token.map_or("", |token| &self.text[token.range()])
    }

    /// Whether no white space stands before this token.
    pub fn touches_previous(&self) -> bool {
        let start = self.tokens.get(self.place.index).map(Ranged::start);
        start == Some(self.tokens[self.place.previous].end())
    }

    #[inline]
    pub fn advance(&mut self) {
        let previous = self.place.index;
        let (index, kind) = first_from(self.tokens, previous + 1);
        self.place = Place {
            index,
            kind,
            previous,
        };
    }

    #[inline]
    pub fn eat(&mut self, kind: K) -> bool {
        let is_there = self.kind() == kind;
        if is_there {
            self.advance();
        }
        is_there
    }

    #[inline]
    pub fn expect(&mut self, kind: K) -> Option<()> {
        require(self.eat(kind))
    }

    /// Reads `item` if the token `lead` is next.
    #[inline]
    pub fn after<T>(&mut self, lead: K, item: impl FnOnce(&mut Self) -> Option<T>) -> Option<()> {
        require(!self.eat(lead) || item(self).is_some())
    }

    /// Reads one `item` or more, with `separator` between them.
    #[inline]
    pub fn separated<T>(
        &mut self,
        separator: K,
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<()> {
        loop {
            item(self)?;
            if !self.eat(separator) {
                return Some(());
            }
        }
    }

    /// Reads `closer`, and before it any number of `item` with commas between them or after each.
    #[inline]
    pub fn until<T>(
        &mut self,
        closer: K,
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<()> {
        while self.kind() != closer {
            item(self)?;
            if !self.eat(K::Comma) {
                break;
            }
        }
        self.expect(closer)
    }

    pub fn has_string_since(&self, first: usize) -> bool {
        self.last_string >= Some(first)
    }

    /// Notes the piece from the token `first` to the last that was passed.
    pub fn note(&mut self, kind: PieceKind, first: usize) {
        let last = self.place.previous;
        self.pieces.push(Piece { kind, first, last });
    }
}

#[inline]
fn first_from(tokens: &[Token], mut index: usize) -> (usize, K) {
    loop {
        match tokens.get(index).map_or(K::EndOfFile, Token::kind) {
            K::Comment | K::NonLogicalNewline => index += 1,
            kind => return (index, kind),
        }
    }
}
