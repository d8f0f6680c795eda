//! From text to tokens.

use memchr::{memchr, memchr2};
use ruff_python_ast::token::{Token, TokenFlags, TokenKind as K};
use ruff_text_size::{TextRange, TextSize};

use super::require;

pub struct Lexer<'t> {
    pub bytes: &'t [u8],
    pub at: usize,
    pub tokens: Vec<Token>,
    /// How many f-strings are open.
    pub strings: u32,
    /// Whether the last string was of bytes.
    pub had_bytes: bool,
    brackets: u32,
    /// The width of each open block.
    blocks: Vec<usize>,
    /// The byte that all lines are indented with, once one is.
    indent: Option<u8>,
}

/// `text` is short enough for its offsets to fit a range.
pub fn tokens(text: &str) -> Option<Vec<Token>> {
    // A zero stands for the end of the text.
    require(memchr(0, text.as_bytes()).is_none())?;
    let mut lexer = Lexer {
        bytes: text.as_bytes(),
        at: 0,
        tokens: Vec::with_capacity(text.len() / 3),
        strings: 0,
        had_bytes: false,
        brackets: 0,
        blocks: Vec::new(),
        indent: None,
    };
    while lexer.begin_line()? {
        lexer.code()?;
    }
    for _ in 0..lexer.blocks.len() {
        lexer.push(K::Dedent, lexer.at);
    }
    Some(lexer.tokens)
}

static IS_IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

impl Lexer<'_> {
    #[inline]
    pub fn peek(&self, ahead: usize) -> u8 {
        self.bytes.get(self.at + ahead).copied().unwrap_or(0)
    }

    /// Adds the token from `start` to here.
    #[inline]
    pub fn push(&mut self, kind: K, start: usize) {
        let range = TextRange::new(TextSize::new(start as u32), TextSize::new(self.at as u32));
        self.tokens
            .push(Token::new(kind, range, TokenFlags::empty()));
    }

    /// Adds the next `length` bytes as a token.
    #[inline]
    pub fn take(&mut self, kind: K, length: usize) {
        self.at += length;
        self.push(kind, self.at - length);
    }

    #[inline]
    fn skip(&mut self, is_skipped: impl Fn(u8) -> bool) {
        let rest = self.bytes[self.at..].iter();
        self.at += rest.take_while(|&&byte| is_skipped(byte)).count();
    }

    /// Skips a run of one byte, eight at a time.
    #[inline]
    fn skip_run(&mut self, byte: u8) {
        while let Some(&chunk) = self.bytes[self.at..].first_chunk() {
            let others = u64::from_le_bytes(chunk) ^ u64::from_le_bytes([byte; 8]);
            self.at += others.trailing_zeros() as usize / 8;
            if others != 0 {
                return;
            }
        }
        self.skip(|next| next == byte);
    }

    /// The length of the line end that stands `ahead`.
    pub fn line_end(&self, ahead: usize) -> Option<usize> {
        match (self.peek(ahead), self.peek(ahead + 1)) {
            (b'\n', _) => Some(1),
            (b'\r', b'\n') => Some(2),
            _ => None,
        }
    }

    /// Goes to the first token of the next logical line. False if there is none.
    fn begin_line(&mut self) -> Option<bool> {
        loop {
            let (start, first) = (self.at, self.peek(0));
            if matches!(first, b' ' | b'\t') {
                self.skip_run(first);
            }
            let code = self.at;
            self.skip(|byte| matches!(byte, b' ' | b'\t'));
            if self.peek(0) == b'#' {
                self.comment();
            }
            match self.peek(0) {
                0 => return Some(false),
                b'\n' | b'\r' => self.take(K::NonLogicalNewline, self.line_end(0)?),
                next => {
                    require(self.at == code && next != b'\\')?;
                    require(code == start || *self.indent.get_or_insert(first) == first)?;
                    return self.indent_from(start).map(|()| true);
                }
            }
        }
    }

    fn indent_from(&mut self, start: usize) -> Option<()> {
        let width = self.at - start;
        if width > self.blocks.last().copied().unwrap_or(0) {
            self.blocks.push(width);
            self.push(K::Indent, start);
        }
        while self.blocks.pop_if(|open| *open > width).is_some() {
            self.push(K::Dedent, self.at);
        }
        require(width == self.blocks.last().copied().unwrap_or(0))
    }

    fn comment(&mut self) {
        let rest = &self.bytes[self.at..];
        let length = memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        self.take(K::Comment, length);
    }

    /// Reads to the end of a logical line, or of the expression in a field of an f-string.
    pub fn code(&mut self) -> Option<()> {
        let (outer, is_field) = (self.brackets, self.strings > 0);
        loop {
            self.at += usize::from(self.peek(0) == b' ');
            let is_atop_field = || is_field && self.brackets == outer;
            match self.peek(0) {
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(is_atop_field())?,
                b'0'..=b'9' => self.number()?,
                b'"' | b'\'' => self.string(self.at)?,
                b' ' => self.skip_run(b' '),
                b'\t' => self.at += 1,
                b',' => self.take(K::Comma, 1),
                b'.' => match (self.peek(1), self.peek(2)) {
                    (b'0'..=b'9', _) => self.number()?,
                    (b'.', b'.') => self.take(K::Ellipsis, 3),
                    _ => self.take(K::Dot, 1),
                },
                b'(' => self.open(K::Lpar),
                b'[' => self.open(K::Lsqb),
                b'{' => self.open(K::Lbrace),
                b'}' | b':' if is_atop_field() => return Some(()),
                b')' => self.close(K::Rpar, outer)?,
                b']' => self.close(K::Rsqb, outer)?,
                b'}' => self.close(K::Rbrace, outer)?,
                b'=' => self.one_of(K::Equal, K::EqEqual),
                b'#' | b'\\' | b'\n' | b'\r' | 0 if is_field => return None,
                b'#' => self.comment(),
                b'\\' => {
                    self.at += 1 + self.line_end(1)?;
                    require(self.peek(0) != 0)?;
                }
                b'\n' | b'\r' if self.brackets > 0 => {
                    self.take(K::NonLogicalNewline, self.line_end(0)?);
                    self.skip_run(b' ');
                }
                next @ (b'\n' | b'\r' | 0) => {
                    let length = if next == 0 { 0 } else { self.line_end(0)? };
                    self.take(K::Newline, length);
                    return require(self.brackets == 0);
                }
                first => self.operator(first)?,
            }
        }
    }

    fn open(&mut self, kind: K) {
        self.brackets += 1;
        self.take(kind, 1);
    }

    fn close(&mut self, kind: K, outer: u32) -> Option<()> {
        require(self.brackets > outer)?;
        self.brackets -= 1;
        self.take(kind, 1);
        Some(())
    }

    fn one_of(&mut self, alone: K, with_equal: K) {
        if self.peek(1) == b'=' {
            self.take(with_equal, 2);
        } else {
            self.take(alone, 1);
        }
    }

    fn operator(&mut self, first: u8) -> Option<()> {
        let (length, alone, with_equal) = match (first, self.peek(1)) {
            (b'-', b'>') => (2, K::Rarrow, None),
            (b'~', _) => (1, K::Tilde, None),
            (b';', _) => (1, K::Semi, None),
            (b'*', b'*') => (2, K::DoubleStar, Some(K::DoubleStarEqual)),
            (b'/', b'/') => (2, K::DoubleSlash, Some(K::DoubleSlashEqual)),
            (b'<', b'<') => (2, K::LeftShift, Some(K::LeftShiftEqual)),
            (b'>', b'>') => (2, K::RightShift, Some(K::RightShiftEqual)),
            (b':', _) => (1, K::Colon, Some(K::ColonEqual)),
            (b'+', _) => (1, K::Plus, Some(K::PlusEqual)),
            (b'-', _) => (1, K::Minus, Some(K::MinusEqual)),
            (b'*', _) => (1, K::Star, Some(K::StarEqual)),
            (b'/', _) => (1, K::Slash, Some(K::SlashEqual)),
            (b'%', _) => (1, K::Percent, Some(K::PercentEqual)),
            (b'@', _) => (1, K::At, Some(K::AtEqual)),
            (b'&', _) => (1, K::Amper, Some(K::AmperEqual)),
            (b'|', _) => (1, K::Vbar, Some(K::VbarEqual)),
            (b'^', _) => (1, K::CircumFlex, Some(K::CircumflexEqual)),
            (b'<', _) => (1, K::Less, Some(K::LessEqual)),
            (b'>', _) => (1, K::Greater, Some(K::GreaterEqual)),
            (b'!', _) => (1, K::Exclamation, Some(K::NotEqual)),
            _ => return None,
        };
        match with_equal.filter(|_| self.peek(length) == b'=') {
            Some(kind) => self.take(kind, length + 1),
            None => self.take(alone, length),
        }
        Some(())
    }

    #[inline]
    fn word(&mut self, is_atop_field: bool) -> Option<()> {
        let start = self.at;
        self.skip(|byte| IS_IN_NAME[usize::from(byte)]);
        if matches!(self.peek(0), b'"' | b'\'') {
            return self.string(start);
        }
        let kind = keyword(&self.bytes[start..self.at]);
        self.push(kind, start);
        // Its colon would begin the field's format.
        require(!is_atop_field || kind != K::Lambda)
    }

    fn number(&mut self) -> Option<()> {
        let start = self.at;
        let radix = match (self.peek(0), self.peek(1).to_ascii_lowercase()) {
            (b'0', b'x') => 16,
            (b'0', b'o') => 8,
            (b'0', b'b') => 2,
            _ => 10,
        };
        let kind = if radix == 10 {
            self.decimal()?
        } else {
            self.at += 2;
            self.digits(radix).then_some(K::Int)?
        };
        self.push(kind, start);
        require(!IS_IN_NAME[usize::from(self.peek(0))])
    }

    fn decimal(&mut self) -> Option<K> {
        let (start, mut kind) = (self.at, K::Int);
        self.digits(10);
        let is_padded = self.at > start + 1 && self.bytes[start] == b'0';
        if self.peek(0) == b'.' {
            (self.at, kind) = (self.at + 1, K::Float);
            self.digits(10);
        }
        if matches!(self.peek(0), b'e' | b'E') {
            self.at += 1 + usize::from(matches!(self.peek(1), b'+' | b'-'));
            kind = self.digits(10).then_some(K::Float)?;
        }
        if matches!(self.peek(0), b'j' | b'J') {
            (self.at, kind) = (self.at + 1, K::Complex);
        }
        let is_zero = || self.bytes[start..self.at].iter().all(|&byte| byte == b'0');
        (kind != K::Int || !is_padded || is_zero()).then_some(kind)
    }

    /// Skips digits with single underscores between them. False if there is none.
    fn digits(&mut self, radix: u32) -> bool {
        let (start, is_digit) = (self.at, |byte| char::from(byte).is_digit(radix));
        self.skip(is_digit);
        while self.at > start && self.peek(0) == b'_' && is_digit(self.peek(1)) {
            self.at += 1;
            self.skip(is_digit);
        }
        self.at > start
    }
}

/// Soft keywords are names until the grammar tells.
#[inline]
fn keyword(word: &[u8]) -> K {
    match word {
        b"False" => K::False,
        b"None" => K::None,
        b"True" => K::True,
        b"and" => K::And,
        b"as" => K::As,
        b"assert" => K::Assert,
        b"async" => K::Async,
        b"await" => K::Await,
        b"break" => K::Break,
        b"class" => K::Class,
        b"continue" => K::Continue,
        b"def" => K::Def,
        b"del" => K::Del,
        b"elif" => K::Elif,
        b"else" => K::Else,
        b"except" => K::Except,
        b"finally" => K::Finally,
        b"for" => K::For,
        b"from" => K::From,
        b"global" => K::Global,
        b"if" => K::If,
        b"import" => K::Import,
        b"in" => K::In,
        b"is" => K::Is,
        b"lambda" => K::Lambda,
        b"nonlocal" => K::Nonlocal,
        b"not" => K::Not,
        b"or" => K::Or,
        b"pass" => K::Pass,
        b"raise" => K::Raise,
        b"return" => K::Return,
        b"try" => K::Try,
        b"while" => K::While,
        b"with" => K::With,
        b"yield" => K::Yield,
        _ => K::Name,
    }
}
