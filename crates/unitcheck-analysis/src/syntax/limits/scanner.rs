//! The pass that measures how deep source text nests.

use memchr::{memchr2, memchr3};
use rustc_hash::FxHashSet;

use super::{MAX_BRACKETS, MAX_CHAIN, MAX_INDENTATION, Refusal, worst_case};

pub(super) const LINK_KEYWORDS: [&[u8]; 10] = [
    b"and", b"async", b"await", b"if", b"in", b"is", b"lambda", b"not", b"or", b"yield",
];

#[derive(Default)]
pub(super) struct Depths {
    pub chain: usize,
    pub brackets: usize,
    pub blocks: usize,
    /// Stack for the lines that hold replacement fields. An error in a field can make the lexer
    /// take code for text and text for code, so any such line may leave all that it holds open.
    pub field_stack: usize,
    /// From here on the parser may see another structure than the scanner did.
    pub unreliable_from: Option<usize>,
    /// A syntax error at which the scanner stopped.
    pub fault: Option<(usize, &'static str)>,
}

#[derive(Clone, Copy)]
struct Quote {
    byte: u8,
    triple: bool,
    raw: bool,
    start: usize,
}

/// A logical line, a bracket or a replacement field.
#[derive(Default)]
struct Level {
    start: usize,
    closer: u8,
    /// The f-string that this is a field of, and whether the field lies in a format specifier.
    field: Option<(Quote, bool)>,
    /// The links of the current item, and the longest chain in any of its brackets.
    links: usize,
    inner: usize,
    /// The longest chain of the items before it.
    longest: usize,
    /// Commas do not end an item among a lambda's parameters or after `yield`.
    open_lambdas: usize,
    yields: bool,
}

enum Stop {
    Refused(Refusal),
    Fault(usize, &'static str),
}

type Step = Result<(), Stop>;

pub(super) struct Scanner<'t> {
    text: &'t [u8],
    at: usize,
    line_start: usize,
    line_has_field: bool,
    level: Level,
    outer: Vec<Level>,
    indents: Vec<usize>,
    /// Blocks nest no deeper than there are widths of indentation, however the parser recovers.
    widths: FxHashSet<usize>,
    depths: Depths,
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        Self {
            text,
            at: 0,
            line_start: 0,
            line_has_field: false,
            level: Level::default(),
            outer: Vec::new(),
            indents: Vec::new(),
            widths: FxHashSet::default(),
            depths: Depths::default(),
        }
    }

    pub fn run(mut self) -> Result<Depths, Refusal> {
        match self.code() {
            Ok(()) => self.end_line(),
            Err(Stop::Refused(refusal)) => return Err(refusal),
            Err(Stop::Fault(offset, fault)) => {
                self.depths.fault = Some((offset, fault));
                self.distrust();
            }
        }
        self.depths.blocks += self.widths.len();
        Ok(self.depths)
    }

    fn distrust(&mut self) {
        self.depths.unreliable_from.get_or_insert(self.line_start);
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.text.get(self.at) == Some(&byte);
        self.at += usize::from(found);
        found
    }

    fn code(&mut self) -> Step {
        self.indentation()?;
        while let Some(&byte) = self.text.get(self.at) {
            let start = self.at;
            self.at += 1;
            match byte {
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(start)?,
                b'0'..=b'9' => self.number(),
                b'\n' | b'\r' => self.line_end(start)?,
                b'(' => self.open(b')', None)?,
                b'[' => self.open(b']', None)?,
                b'{' => self.open(b'}', None)?,
                b')' | b']' | b'}' => self.close(byte)?,
                b',' | b';' if self.level.open_lambdas == 0 && !self.level.yields => {
                    self.end_item()
                }
                b'"' | b'\'' => self.string(b"")?,
                b'#' => self.comment(),
                b'\\' => self.line_break(),
                b':' => self.colon(start)?,
                b'*' | b'/' | b'<' | b'>' => {
                    self.eat(byte);
                    self.link(start)?;
                }
                b'+' | b'-' | b'%' | b'@' | b'&' | b'|' | b'^' | b'~' | b'.' => self.link(start)?,
                _ => {}
            }
        }
        if self.outer.is_empty() {
            return Ok(());
        }
        Err(Stop::Fault(
            self.level.start,
            "this bracket is never closed",
        ))
    }

    fn skip_while(&mut self, belongs: impl Fn(u8) -> bool) {
        while self.text.get(self.at).is_some_and(|&byte| belongs(byte)) {
            self.at += 1;
        }
    }

    fn word(&mut self, start: usize) -> Step {
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let word = &self.text[start..self.at];
        let non_ascii = |index: usize| self.text.get(index).is_some_and(|byte| !byte.is_ascii());
        let may_be_longer = non_ascii(start.wrapping_sub(1)) || non_ascii(self.at);
        if word.len() <= 2 && (self.eat(b'"') || self.eat(b'\'')) {
            if may_be_longer {
                self.distrust();
            }
            self.link_if_keyword(word, start)?;
            return self.string(word);
        }
        match word {
            b"lambda" if may_be_longer => self.distrust(),
            b"lambda" => self.level.open_lambdas += 1,
            b"yield" => self.level.yields = true,
            _ => {}
        }
        self.link_if_keyword(word, start)
    }

    fn link_if_keyword(&mut self, word: &[u8], start: usize) -> Step {
        if word.len() <= 6
            && matches!(word[0], b'a' | b'i' | b'l' | b'n' | b'o' | b'y')
            && LINK_KEYWORDS.contains(&word)
        {
            self.link(start)?;
        }
        Ok(())
    }

    fn number(&mut self) {
        let is_hexadecimal = self.eat(b'x') || self.eat(b'X');
        self.skip_while(|byte| byte.is_ascii_hexdigit() || b"_jJoO".contains(&byte));
        if !is_hexadecimal && self.text.get(self.at + 1).is_some_and(u8::is_ascii_digit) {
            self.eat(b'.');
        }
        // Where the number ends in `1if` or `1f"` is left to the lexer.
        let glued = |byte: &u8| byte.is_ascii_alphabetic() || b"'\"".contains(byte);
        if self.text.get(self.at).is_some_and(glued) {
            self.distrust();
        }
    }

    fn comment(&mut self) {
        if self.fields().next().is_some() {
            self.distrust();
        }
        let rest = &self.text[self.at..];
        self.at += memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
    }

    /// Passes over a line end that follows a backslash.
    fn line_break(&mut self) {
        self.eat(b'\r');
        self.eat(b'\n');
    }

    fn line_end(&mut self, offset: usize) -> Step {
        if self.outer.is_empty() {
            self.expect_no_open_lambda(offset)?;
            self.end_line();
        } else if self.fields().any(|quote| !quote.triple) {
            self.distrust();
        }
        self.indentation()
    }

    fn end_line(&mut self) {
        if std::mem::take(&mut self.line_has_field) {
            let line = worst_case(&self.text[self.line_start..self.at]);
            self.depths.field_stack = self.depths.field_stack.saturating_add(line);
        }
        self.level = Level::default();
        self.line_start = self.at;
    }

    fn indentation(&mut self) -> Step {
        let start = self.at;
        self.skip_while(|byte| byte == b' ' || byte == b'\t');
        let mut width = self.at - start;
        match self.text.get(self.at) {
            None | Some(b'\n' | b'\r' | b'#') => return Ok(()),
            // These shift the indentation, so the line may open a block of any width.
            Some(b'\x0c' | b'\\') => {
                self.depths.blocks += 1;
                width = 0;
            }
            Some(_) => {}
        }
        if self.indents.last() == Some(&width) {
            return Ok(());
        }
        self.widths.insert(width);
        if self.outer.is_empty() {
            self.indents
                .truncate(self.indents.partition_point(|&outer| outer < width));
            self.indents.push(width);
            if self.indents.len() > MAX_INDENTATION + 1 {
                return refuse(
                    start,
                    format!("blocks nest more than {MAX_INDENTATION} deep"),
                );
            }
        }
        Ok(())
    }

    fn colon(&mut self, offset: usize) -> Step {
        if let Some((quote, _)) = self.level.field {
            self.expect_no_open_lambda(offset)?;
            return self.literal_text(quote, true);
        }
        if !self.eat(b'=') && self.level.open_lambdas > 0 {
            self.level.open_lambdas -= 1;
            return Ok(());
        }
        self.link(offset)
    }

    fn link(&mut self, offset: usize) -> Step {
        self.level.links += 1;
        let chain = self.level.links + self.level.inner;
        self.depths.chain = self.depths.chain.max(chain);
        if chain > MAX_CHAIN {
            let message = format!("an expression chains more than {MAX_CHAIN} operations");
            return refuse(offset, message);
        }
        Ok(())
    }

    fn end_item(&mut self) {
        let level = &mut self.level;
        level.longest = level.longest.max(level.links + level.inner);
        (level.links, level.inner) = (0, 0);
    }

    fn expect_no_open_lambda(&self, offset: usize) -> Step {
        match self.level.open_lambdas {
            0 => Ok(()),
            _ => Err(Stop::Fault(offset, "a lambda lacks its colon")),
        }
    }

    fn open(&mut self, closer: u8, field: Option<(Quote, bool)>) -> Step {
        let start = self.at - 1;
        self.line_has_field |= field.is_some();
        let inner = Level {
            start,
            closer,
            field,
            ..Level::default()
        };
        self.outer.push(std::mem::replace(&mut self.level, inner));
        self.depths.brackets = self.depths.brackets.max(self.outer.len());
        if self.outer.len() > MAX_BRACKETS {
            return refuse(
                start,
                format!("brackets nest more than {MAX_BRACKETS} deep"),
            );
        }
        Ok(())
    }

    fn close(&mut self, closer: u8) -> Step {
        match self.leave(closer)? {
            Some((quote, in_specifier)) => self.literal_text(quote, in_specifier),
            None => Ok(()),
        }
    }

    /// Gives the `field` of the level that was left.
    fn leave(&mut self, closer: u8) -> Result<Option<(Quote, bool)>, Stop> {
        let offset = self.at - 1;
        self.expect_no_open_lambda(offset)?;
        let Some(outer) = self.outer.pop().filter(|_| closer == self.level.closer) else {
            return Err(Stop::Fault(
                offset,
                "this bracket matches none that is open",
            ));
        };
        self.end_item();
        let left = std::mem::replace(&mut self.level, outer);
        // The fields of an f-string lie side by side, while calls and subscripts form a chain.
        if left.field.is_some() {
            self.level.inner = self.level.inner.max(left.longest + 1);
            self.depths.chain = self.depths.chain.max(self.level.links + self.level.inner);
        } else {
            self.level.inner = self.level.inner.max(left.longest);
            self.link(offset)?;
        }
        Ok(left.field)
    }

    /// The f-strings that the current place lies in.
    fn fields(&self) -> impl Iterator<Item = Quote> {
        let levels = self.outer.iter().chain([&self.level]);
        levels.filter_map(|level| Some(level.field?.0))
    }

    /// Reads on from the first quotation mark.
    fn string(&mut self, prefix: &[u8]) -> Step {
        let start = self.at - 1;
        let byte = self.text[start];
        let triple = self.text[self.at..].starts_with(&[byte; 2]);
        self.at += if triple { 2 } else { 0 };
        let has = |letter: u8| prefix.iter().any(|b| b.eq_ignore_ascii_case(&letter));
        let quote = Quote {
            byte,
            triple,
            raw: has(b'r'),
            start,
        };
        let is_nested = self.fields().next().is_some();
        if (has(b'f') || has(b't')) && prefix.len() == 1 + usize::from(quote.raw) {
            if is_nested {
                self.distrust();
            }
            return self.literal_text(quote, false);
        }
        self.plain_string(quote)?;
        // After an error in a field, the lexer can take a string inside it for code.
        let harmless = |byte: &u8| !b"{\"'\\\n\r".contains(byte);
        if is_nested
            && (self.fields().any(|outer| outer.byte == byte)
                || !self.text[start + 1..self.at - 1].iter().all(harmless))
        {
            self.distrust();
        }
        Ok(())
    }

    fn plain_string(&mut self, quote: Quote) -> Step {
        loop {
            let rest = &self.text[self.at..];
            let found = if quote.triple {
                memchr2(quote.byte, b'\\', rest)
            } else {
                memchr3(quote.byte, b'\\', b'\n', rest)
                    .filter(|&index| rest[index] != b'\n' && !rest[..index].contains(&b'\r'))
            };
            let index = found.ok_or(unterminated(quote))?;
            self.at += index + 1;
            if rest[index] == b'\\' {
                self.escaped();
            } else if self.ends(quote) {
                return Ok(());
            }
        }
    }

    fn escaped(&mut self) {
        let is_crlf = self.text[self.at..].starts_with(b"\r\n");
        self.at = self.text.len().min(self.at + 1 + usize::from(is_crlf));
    }

    /// Whether the quotation mark just read closes the string.
    fn ends(&mut self, quote: Quote) -> bool {
        !quote.triple || (self.eat(quote.byte) && self.eat(quote.byte))
    }

    /// Reads an f-string up to its end or into its next field.
    fn literal_text(&mut self, quote: Quote, mut in_specifier: bool) -> Step {
        let mut in_character_name = false;
        loop {
            let byte = *self.text.get(self.at).ok_or(unterminated(quote))?;
            self.at += 1;
            match byte {
                b'\n' | b'\r' if !quote.triple => return Err(unterminated(quote)),
                b'\\' => match self.text[self.at..] {
                    [b'{' | b'}', ..] => {}
                    [b'N', b'{', ..] if !quote.raw => {
                        self.at += 2;
                        in_character_name = true;
                    }
                    _ => self.escaped(),
                },
                b'{' if !in_specifier && self.eat(b'{') => {}
                b'{' => return self.open(b'}', Some((quote, in_specifier))),
                b'}' if in_character_name => in_character_name = false,
                b'}' if in_specifier => in_specifier = self.leave(b'}')?.is_some_and(|it| it.1),
                b'}' if self.eat(b'}') => {}
                b'}' => return Err(Stop::Fault(self.at - 1, "a single `}` in an f-string")),
                _ if byte == quote.byte && self.ends(quote) => {
                    return if in_specifier {
                        Err(Stop::Fault(self.level.start, "this field is never closed"))
                    } else {
                        Ok(())
                    };
                }
                _ => {}
            }
        }
    }
}

fn refuse(offset: usize, message: String) -> Step {
    Err(Stop::Refused(Refusal::at(offset, message)))
}

fn unterminated(quote: Quote) -> Stop {
    Stop::Fault(quote.start, "this string is never closed")
}
