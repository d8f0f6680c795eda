//! The tokens of strings, bytes and f-strings.

use memchr::memchr2;
use ruff_python_ast::token::{Token, TokenKind as K};

use super::lexer::Lexer;
use super::{DEEPEST, require};

#[derive(Clone, Copy)]
struct Form {
    quote: u8,
    /// One or three.
    quotes: usize,
    is_raw: bool,
    is_bytes: bool,
}

impl Lexer<'_> {
    /// Reads the string whose prefix begins at `start`, and whose quote is next.
    pub fn string(&mut self, start: usize) -> Option<()> {
        let (is_raw, letter) = match self.bytes[start..self.at] {
            [] | [b'u' | b'U'] => (false, None),
            [b'r' | b'R'] => (true, None),
            [letter] => (false, Some(letter.to_ascii_lowercase())),
            [b'r' | b'R', letter] | [letter, b'r' | b'R'] => {
                (true, Some(letter.to_ascii_lowercase()))
            }
            _ => return None,
        };
        let quote = self.peek(0);
        let is_triple = self.peek(1) == quote && self.peek(2) == quote;
        let form = Form {
            quote,
            quotes: if is_triple { 3 } else { 1 },
            is_raw,
            is_bytes: letter == Some(b'b'),
        };
        require(form.is_bytes == self.had_bytes || !self.follows_string())?;
        self.at += form.quotes;
        match letter {
            None | Some(b'b') => self.plain(start, form)?,
            Some(b'f') => self.formatted(start, form)?,
            Some(_) => return None,
        }
        self.had_bytes = form.is_bytes;
        Some(())
    }

    fn follows_string(&self) -> bool {
        let mut earlier = self.tokens.iter().rev().map(Token::kind);
        let last = earlier.find(|kind| !kind.is_trivia());
        matches!(last, Some(K::String | K::FStringEnd))
    }

    fn is_at_end(&self, form: Form) -> bool {
        (0..form.quotes).all(|ahead| self.peek(ahead) == form.quote)
    }

    fn plain(&mut self, start: usize, form: Form) -> Option<()> {
        while !self.is_at_end(form) {
            match self.peek(0) {
                b'\\' => self.escape(form)?,
                _ if form.quotes == 3 => {
                    self.at += 1 + memchr2(form.quote, b'\\', self.bytes.get(self.at + 1..)?)?;
                }
                _ => {
                    let stops = [form.quote, b'\\', b'\n', b'\r'];
                    let mut rest = self.bytes[self.at..].iter();
                    self.at += rest.position(|byte| stops.contains(byte))?;
                    require(!matches!(self.peek(0), b'\n' | b'\r'))?;
                }
            }
        }
        self.at += form.quotes;
        self.push(K::String, start);
        require(!form.is_bytes || self.bytes[start..self.at].is_ascii())
    }

    /// Skips a backslash and what it escapes.
    fn escape(&mut self, form: Form) -> Option<()> {
        let length = match self.peek(1) {
            0 => return None,
            b'\r' => self.line_end(1)? - 1,
            _ if form.is_raw => 0,
            b'x' => self.hexadecimal(2)?,
            _ if form.is_bytes => 0,
            b'u' => self.hexadecimal(4)?,
            b'U' => self.hexadecimal(8)?,
            b'N' => self.character_name()?,
            _ => 0,
        };
        self.at += 2 + length;
        Some(())
    }

    /// Gives `count`, if so many digits follow the escape here and stand for a character.
    fn hexadecimal(&self, count: usize) -> Option<usize> {
        let digit = |index| char::from(self.peek(2 + index)).to_digit(16);
        let code = (0..count).try_fold(0, |code, index| Some(code << 4 | digit(index)?))?;
        (code <= u32::from(char::MAX)).then_some(count)
    }

    /// The length of the `{DEGREE SIGN}` that follows the escape here.
    fn character_name(&self) -> Option<usize> {
        let rest = self.bytes[self.at + 2..].strip_prefix(b"{")?;
        let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b" -".contains(byte);
        let (name, after) = rest.split_at(rest.iter().position(|byte| !is_in_name(byte))?);
        unicode_names2::character(str::from_utf8(name).ok()?)?;
        after.starts_with(b"}").then_some(name.len() + 2)
    }

    fn formatted(&mut self, start: usize, form: Form) -> Option<()> {
        self.push(K::FStringStart, start);
        self.text_and_fields(form, false)?;
        self.take(K::FStringEnd, form.quotes);
        Some(())
    }

    /// Reads to the closing quote, or in the format of a field to its closing brace.
    fn text_and_fields(&mut self, form: Form, is_format: bool) -> Option<()> {
        loop {
            self.literal_text(form, is_format)?;
            match self.peek(0) {
                b'{' => self.field(form)?,
                next => return require(is_format == (next == b'}')),
            }
        }
    }

    fn literal_text(&mut self, form: Form, is_format: bool) -> Option<()> {
        let start = self.at;
        while !self.is_at_end(form) {
            match (self.peek(0), self.peek(1)) {
                (0, _) => return None,
                (b'\n' | b'\r', _) if form.quotes == 1 || is_format => return None,
                (b'\\', _) if is_format => return None,
                (b'\\', b'{' | b'}') => self.at += 1,
                (b'\\', _) => self.escape(form)?,
                (b'{', b'{') | (b'}', b'}') if !is_format => self.at += 2,
                (b'{' | b'}', _) => break,
                _ => self.at += 1,
            }
        }
        if self.at > start {
            self.push(K::FStringMiddle, start);
        }
        Some(())
    }

    fn field(&mut self, form: Form) -> Option<()> {
        self.strings += 1;
        require(self.strings < DEEPEST)?;
        self.take(K::Lbrace, 1);
        self.code()?;
        if self.peek(0) == b':' {
            self.take(K::Colon, 1);
            self.text_and_fields(form, true)?;
        }
        self.take(K::Rbrace, 1);
        self.strings -= 1;
        Some(())
    }
}
