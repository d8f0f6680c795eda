//! A pass over a module's tokens, to tell where implied units could disagree. A large run walks only there.

mod bodies;
mod ends;
mod leads;

use std::cell::RefCell;

use ruff_python_ast::token::{Token, TokenKind as Kind};
use ruff_text_size::Ranged;
use rustc_hash::{FxHashMap, FxHashSet};

use super::docstrings::Docstring;
use super::words::WORDS;
use super::{comments, names, printed, prose};
use crate::syntax::{Ends, Mentions, NameHash, Part, name_hash, narrowed, wide_hash};

use bodies::Bodies;
pub use bodies::idle_bodies;
use ends::Contract;
pub use leads::Leads;

/// No key with a unit is longer.
const LONGEST_KEY: usize = 80;
/// In tokens, of what chooses the rows of a frame.
const LONGEST_ROW: usize = 24;
/// How many names a thread remembers.
const MOST_REMEMBERED: usize = 200_000;
/// A function of so few statements may only pass its argument on to a library.
const THIN: u32 = 3;

/// What a thread has read of names, so that it reads each once.
#[derive(Default)]
struct Memory {
    names: FxHashMap<u64, Seen>,
    /// By a name's words, and as a contract's name. The first is for those that say nothing.
    meanings: Vec<(Ends, &'static [Contract])>,
    /// Counts the parts of all modules.
    part: u32,
}

#[derive(Clone, Copy)]
struct Seen {
    meaning: u32,
    in_part: u32,
    as_foreign_in_part: u32,
}

thread_local! {
    static MEMORY: RefCell<Memory> = RefCell::default();
}

/// A class or function whose body the pass is in.
#[derive(Clone, Copy)]
struct Definition {
    depth: u32,
    is_class: bool,
    is_property: bool,
    /// The name by which others call it, which for `__init__` is that of its class.
    called: NameHash,
    statements: u32,
    /// What its signature and docstring speak of.
    stated: Ends,
    /// What its results may have, and what it would pass on if it were thin.
    given: u128,
    taken: Ends,
}

struct Survey<'t> {
    text: &'t str,
    tokens: &'t [Token],
    memory: &'t mut Memory,
    first_part: u32,
    found: Mentions,
    depth: u32,
    open: Vec<Definition>,
    /// The names in its imports so far.
    imported: FxHashSet<NameHash>,
    bodies: Bodies,
}

pub fn survey(text: &str, tokens: &[Token]) -> Mentions {
    MEMORY.with_borrow_mut(|memory| {
        if memory.meanings.is_empty() || memory.names.len() > MOST_REMEMBERED {
            *memory = Memory::default();
            memory.meanings.push(Default::default());
        }
        let mut survey = Survey {
            text,
            tokens,
            first_part: memory.part + 1,
            memory,
            found: Mentions::default(),
            depth: 0,
            open: Vec::new(),
            imported: FxHashSet::default(),
            bodies: Bodies::default(),
        };
        survey.begin_part(None);
        let mut start = 0;
        while start < tokens.len() {
            start = survey.line(start);
        }
        survey.close_from(0);
        let mut found = survey.found;
        found.foreign.extend(survey.imported);
        found.foreign.sort_unstable();
        found.foreign.shrink_to_fit();
        found.names.shrink_to_fit();
        found.parts.shrink_to_fit();
        let is_wide = |token: &Token| token.kind() == Kind::Name && !text[token.range()].is_ascii();
        found.has_wide_names = !text.is_ascii() && tokens.iter().any(is_wide);
        found.has_leads = !Leads::with(&found, Vec::new(), false).is_empty();
        found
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

    fn is_in_function(&self) -> bool {
        self.open.iter().any(|one| !one.is_class)
    }

    /// `header` is the first token of a function.
    fn begin_part(&mut self, header: Option<usize>) {
        let start = self.found.names.len() as u32;
        self.found
            .parts
            .pop_if(|last| last.names.is_empty() && last.ends.all == 0);
        self.found.parts.push(Part {
            function: header.map(|index| self.tokens[index].start()),
            ends: Ends::default(),
            names: start..start,
            body: None,
        });
        self.memory.part += 1;
    }

    /// Leaves the definitions that stand at `depth` or deeper.
    fn close_from(&mut self, depth: u32) {
        while let Some(last) = self.open.pop_if(|last| last.depth >= depth) {
            let is_thin = !last.is_class && last.statements <= THIN;
            let ends = if is_thin {
                last.stated | last.taken
            } else {
                last.stated
            };
            let (given, all) = (last.given, ends.all | last.given);
            let worded = ends.worded.max(last.taken.worded.min(u8::from(given != 0)));
            self.give(
                last.called,
                Ends {
                    given,
                    all,
                    worded,
                    ..ends
                },
            );
            if !last.is_class && !self.is_in_function() {
                self.bodies = Bodies::default();
                self.begin_part(None);
            }
        }
    }

    /// What a definition does inside is no reason to walk those who use it.
    fn give(&mut self, name: NameHash, ends: Ends) {
        if ends.all != 0 {
            let (worded, is_scaled) = (ends.worded.min(1), false);
            self.found.gives.push((
                name,
                Ends {
                    worded,
                    is_scaled,
                    ..ends
                },
            ));
        }
    }

    /// Reads the logical line that begins at `start`, and gives where the next one does.
    fn line(&mut self, start: usize) -> usize {
        match self.kind(start) {
            Kind::Indent => {
                self.bodies.indent(self.depth, start);
                self.depth += 1;
            }
            Kind::Dedent => {
                self.depth = self.depth.saturating_sub(1);
                let body = self.bodies.dedent(self.depth, &self.tokens[..start]);
                if let Some(part) = self.found.parts.last_mut().filter(|_| body.is_some()) {
                    part.body = body;
                }
            }
            Kind::Comment | Kind::NonLogicalNewline | Kind::Async => {}
            Kind::From | Kind::Import => return self.import(start),
            _ => return self.statement(start),
        }
        start + 1
    }

    fn import(&mut self, start: usize) -> usize {
        let mut index = start;
        while !matches!(
            self.kind(index),
            Kind::Newline | Kind::Semi | Kind::EndOfFile
        ) {
            let (text, tokens) = (self.text, self.tokens);
            let hash = |index: usize| {
                tokens
                    .get(index)
                    .map_or(0, |token| name_hash(&text[token.range()]))
            };
            match self.kind(index) {
                Kind::Name => drop(self.imported.insert(hash(index))),
                Kind::As => {
                    let (name, other) = (hash(index - 1), hash(index + 1));
                    self.found.renamed.push((name, other));
                    let contracts = ends::contracts_named(self.text(index - 1));
                    let by_words = ends::by_words(self.text(index - 1));
                    self.give(
                        other,
                        by_words | ends::by_contract(contracts, &self.imported),
                    );
                }
                kind => self.found.has_star |= kind == Kind::Star,
            }
            index += 1;
        }
        index + 1
    }

    fn open_definition(&mut self, header: usize) {
        let (name, is_class) = (self.text(header + 1), self.kind(header) == Kind::Class);
        if !is_class && !self.is_in_function() {
            self.begin_part(Some(header));
            self.bodies.enter(name, self.depth);
        }
        let class = self.open.last().filter(|_| name == "__init__");
        self.open.push(Definition {
            depth: self.depth,
            is_class,
            is_property: self.text(header.wrapping_sub(2)).ends_with("property"),
            called: class.map_or_else(|| name_hash(name), |class| class.called),
            statements: 0,
            stated: Ends::default(),
            given: 0,
            taken: Ends::default(),
        });
    }

    fn statement(&mut self, start: usize) -> usize {
        self.close_from(self.depth);
        let is_header = matches!(self.kind(start), Kind::Def | Kind::Class);
        if is_header {
            self.open_definition(start);
        }
        let (mut index, mut ends, mut is_product) = (start, Ends::default(), false);
        let (mut arrow, mut brackets) = (None, 0);
        loop {
            let more = match self.kind(index) {
                Kind::Newline | Kind::EndOfFile => break,
                Kind::Lpar | Kind::Lsqb | Kind::Rpar | Kind::Rsqb if is_header => {
                    let opens = matches!(self.kind(index), Kind::Lpar | Kind::Lsqb);
                    brackets += if opens { 1 } else { -1 };
                    None
                }
                Kind::Colon if is_header && brackets == 0 && self.has_body_on_line(index) => break,
                Kind::Name => match self.name(index) {
                    0 => None,
                    meaning => self.name_in_place(index, meaning, is_header),
                },
                Kind::Rarrow if is_header => {
                    // A type after it may name the result's unit.
                    arrow = Some(std::mem::take(&mut ends));
                    None
                }
                Kind::String if index == start => self.docstring(index),
                Kind::String if is_header => self.quoted_type(index).or_else(|| self.label(index)),
                Kind::String => (self.key(index))
                    .or_else(|| self.label(index))
                    .or_else(|| self.printed(start, index)),
                Kind::FStringMiddle if self.before(index, 1) == Kind::Rbrace => {
                    printed::leading(self.text(index)).map(|(unit, _)| ends::of_goal(unit))
                }
                Kind::Comment => self.comment(index),
                Kind::Star
                | Kind::Slash
                | Kind::DoubleSlash
                | Kind::StarEqual
                | Kind::SlashEqual
                | Kind::DoubleSlashEqual
                | Kind::RightShift
                | Kind::LeftShift => {
                    is_product |= !is_header;
                    None
                }
                _ => None,
            };
            if let Some(more) = more {
                ends |= more;
            }
            index += 1;
        }
        if let Some((parameters, owner)) = arrow.zip(self.open.last_mut()) {
            owner.given |= ends.given;
            ends |= parameters;
        }
        if self.kind(start) == Kind::Name {
            ends |= self.around(start, index).unwrap_or_default();
        }
        ends.is_scaled = is_product && ends.worded > 0;
        self.note(start, ends);
        if self.kind(index) != Kind::Colon {
            return index + 1;
        }
        self.depth += 1;
        let next = self.statement(index + 1);
        self.depth -= 1;
        next
    }

    /// What stands above or below the statement from `start` to the line end at `end`.
    fn around(&self, start: usize, end: usize) -> Option<Ends> {
        let is_indented = self.before(start, 1) == Kind::Indent;
        let has_comment = self.before(start, 2 + usize::from(is_indented)) == Kind::Comment
            || self.before(start, 1) == Kind::Dedent;
        let above =
            || has_comment.then(|| comments::above(self.text, self.tokens[start].start()))?;
        let has_string = self.kind(end + 1) == Kind::String;
        let below = has_string.then(|| comments::below(self.text, self.tokens[end].start()));
        Some(ends::of_reading(below.flatten().or_else(above)?.0))
    }

    fn has_body_on_line(&self, colon: usize) -> bool {
        !matches!(
            self.kind(colon + 1),
            Kind::Newline | Kind::Comment | Kind::Def | Kind::Class
        )
    }

    /// `x: "Meters"`
    fn quoted_type(&self, index: usize) -> Option<Ends> {
        let name = self.text(index).trim_matches(['"', '\'']);
        (name.len() > 3 && name.starts_with(char::is_uppercase)).then(|| ends::by_words(name))
    }

    /// Notes the units of a statement, and the names through which they reach other code.
    fn note(&mut self, start: usize, ends: Ends) {
        let is_bound = |index| matches!(self.kind(index), Kind::Equal | Kind::Colon);
        let (kind, is_local) = (
            self.kind(start),
            self.open.last().is_some_and(|it| !it.is_class),
        );
        let is_attribute = kind == Kind::Name && is_bound(start + 3) && self.text(start) == "self";
        let is_field = kind == Kind::Name && !is_local && is_bound(start + 1);
        let is_on_self = self.text(start) == "self" && self.kind(start + 3) != Kind::Lpar;
        if is_on_self || kind == Kind::Global {
            self.bodies.has_effect();
        }
        let is_outer = matches!(kind, Kind::Def | Kind::Class | Kind::String);
        if let Some(part) = self.found.parts.last_mut() {
            part.names.end = self.found.names.len() as u32;
            part.ends |= ends;
        }
        if let Some(owner) = self.open.last_mut() {
            owner.statements += u32::from(!is_outer);
            owner.taken |= ends;
            if is_outer || is_field {
                owner.stated |= ends;
            } else if kind == Kind::Return {
                owner.given |= if ends.given == 0 && owner.statements <= THIN {
                    owner.taken.given
                } else {
                    ends.given
                };
            }
        }
        if ends.all != 0 && (is_attribute || is_field) {
            let name = self.text(if is_attribute { start + 2 } else { start });
            self.give(name_hash(name), ends);
        } else if is_attribute
            && self.kind(start + 5) == Kind::Newline
            && let Some(method) = self.open.last()
        {
            // `self.tilt = tilt` has what the docstring says.
            self.give(name_hash(self.text(start + 2)), method.stated);
        }
    }

    /// Notes a name, and gives the index of its meaning.
    #[inline]
    fn name(&mut self, index: usize) -> u32 {
        let (name, before) = (self.text(index), self.before(index, 1));
        let Memory {
            names,
            meanings,
            part,
        } = &mut *self.memory;
        let wide = wide_hash(name);
        let seen = names.entry(wide).or_insert_with(|| {
            let meaning = (ends::by_words(name), ends::contracts_named(name));
            let is_telling = meaning.0 != Ends::default() || !meaning.1.is_empty();
            meanings.extend(is_telling.then_some(meaning));
            Seen {
                meaning: if is_telling {
                    meanings.len() as u32 - 1
                } else {
                    0
                },
                in_part: 0,
                as_foreign_in_part: 0,
            }
        });
        if std::mem::replace(&mut seen.in_part, *part) != *part {
            self.found.names.push(narrowed(wide));
        }
        if (before == Kind::Dot || self.found.has_star) && seen.as_foreign_in_part < self.first_part
        {
            seen.as_foreign_in_part = *part;
            self.found.foreign.push(narrowed(wide));
        }
        seen.meaning
    }

    #[inline(never)]
    fn name_in_place(&self, index: usize, meaning: u32, is_header: bool) -> Option<Ends> {
        let (by_words, contracts) = self.memory.meanings[meaning as usize];
        let (name, before) = (self.text(index), self.before(index, 1));
        let after = self.kind(index + 1);
        let is_keyword = after == Kind::Equal
            && !is_header
            && matches!(before, Kind::Lpar | Kind::Comma | Kind::NonLogicalNewline);
        let is_literal = || {
            matches!(
                self.kind(index + 2),
                Kind::Int | Kind::Float | Kind::True | Kind::False
            ) && matches!(self.kind(index + 3), Kind::Comma | Kind::Rpar)
        };
        match before {
            Kind::Dot
                if by_words.all != 0
                    && WORDS.lists("registries", self.text(index.wrapping_sub(2))) =>
            {
                None
            }
            _ if is_keyword && is_literal() => None,
            _ if is_keyword && by_words.given.count_ones() < 2 => Some(Ends {
                given: 0,
                ..by_words
            }),
            Kind::Def => Some(by_words),
            _ if !is_header
                && !is_keyword
                && before != Kind::Dot
                && after != Kind::Lpar
                && names::is_loose_abbreviation(name) =>
            {
                None
            }
            _ if before == Kind::Dot || after == Kind::Lpar || name == "pi" => {
                Some(by_words | ends::by_contract(contracts, &self.imported))
            }
            _ => Some(by_words),
        }
    }

    fn docstring(&mut self, index: usize) -> Option<Ends> {
        let (literal, owner) = (self.text(index), *self.open.last()?);
        if !prose::has_unit_word(literal) {
            return None;
        }
        let mut all = Ends::default();
        for (names, reading) in
            Docstring::new(literal, self.tokens[index].start()).units(owner.is_property)
        {
            let ends = ends::of_reading(reading);
            all |= ends;
            if let Some(owner) = self.open.last_mut().filter(|_| names.is_empty()) {
                owner.given |= ends.given;
            }
            for name in prose::words(names).filter(|_| owner.is_class) {
                self.give(name_hash(name), ends);
            }
        }
        Some(all)
    }

    fn key(&self, index: usize) -> Option<Ends> {
        let after = self.kind(index + 1);
        let is_read = match self.before(index, 1) {
            Kind::Lsqb => after == Kind::Rsqb,
            Kind::Lpar => {
                self.before(index, 2) == Kind::Name && WORDS.lists("getters", self.text(index - 2))
            }
            // `frame.loc[row, "key"]`, but not `Annotated[float, "km"]`.
            Kind::Comma if after == Kind::Rsqb => {
                let earlier = (index.saturating_sub(LONGEST_ROW)..index).rev();
                let mut owners = earlier.filter(|&one| self.kind(one + 1) == Kind::Lsqb);
                owners.any(|owner| matches!(self.text(owner), "loc" | "at"))
            }
            Kind::Rarrow => return None,
            Kind::Comma => WORDS.lists("second_getters", self.text(index.wrapping_sub(4))),
            _ => false,
        };
        if !is_read && after != Kind::Colon {
            return None;
        }
        let key = self.text(index).trim_matches(['"', '\'']);
        let reading = (key.len() <= LONGEST_KEY && WORDS.is_in(key))
            .then(|| prose::of_key(key, &|_| false))??;
        let ends = ends::of_reading(reading);
        Some(Ends {
            given: if is_read { ends.given } else { 0 },
            ..ends
        })
    }

    fn label(&mut self, index: usize) -> Option<Ends> {
        let is_keyword = self.before(index, 1) == Kind::Equal;
        let keyword = is_keyword.then(|| self.text(index.wrapping_sub(2)))?;
        if keyword == "unit" {
            return ends::of_option(self.text(index).trim_matches(['"', '\'']));
        }
        if !WORDS.lists("descriptions", keyword) {
            return None;
        }
        let is_part =
            |&part: &usize| matches!(self.kind(part), Kind::String | Kind::NonLogicalNewline);
        let parts = (index..).take_while(is_part).map(|part| self.text(part));
        let words = parts.collect::<String>().replace(['"', '\''], " ");
        let ends =
            ends::of_reading(prose::has_unit_word(&words).then(|| prose::stated(words.trim()))??);
        if keyword == "help" {
            self.found.options |= ends;
        }
        Some(ends)
    }

    /// The units that a string gives to values, in the statement that begins at `start`.
    fn printed(&self, start: usize, index: usize) -> Option<Ends> {
        let literal = self.text(index);
        let is_sequel = match self.before(index, 1) {
            Kind::Plus => self.before(index, 2) == Kind::Rpar,
            Kind::Comma | Kind::NonLogicalNewline => self.text(start) == "print",
            _ => false,
        };
        let sequel = is_sequel.then(|| printed::in_sequel(literal)).flatten();
        let units = printed::in_template(literal).chain(sequel);
        units.map(ends::of_goal).reduce(|all, one| all | one)
    }

    fn comment(&self, index: usize) -> Option<Ends> {
        let comment = self.text(index).trim_start_matches(['#', ':', ' ']);
        let comment = comment.split('#').next().unwrap_or_default().trim_end();
        let is_trailing = self.before(index, 1) != Kind::NonLogicalNewline;
        (is_trailing && prose::has_unit_word(comment))
            .then(|| prose::of_comment(comment))?
            .map(ends::of_reading)
    }
}
