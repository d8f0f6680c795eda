//! The entries of a docstring in NumPy, Google or Sphinx style, or in none.

mod types;

use ruff_source_file::UniversalNewlines;
use ruff_text_size::{TextRange, TextSize};

use super::words::{Reading, WORDS};
use super::{names, prose};

const GIVES: [&str; 2] = ["Return", "Get "];
const SAYS_UNIT: [&str; 5] = [
    " is in ",
    " are in ",
    " is given in ",
    " must be in ",
    " should be in ",
];

#[derive(Debug, Default)]
pub struct Docstring<'t> {
    /// Parameters and attributes.
    named: Vec<Entry<'t>>,
    results: Vec<Entry<'t>>,
    /// The text before the first section.
    summary: &'t str,
    text: &'t str,
    start: TextSize,
}

#[derive(Clone, Copy, Debug)]
struct Entry<'t> {
    /// One name, or several with commas between them.
    names: &'t str,
    kind: &'t str,
    text: &'t str,
    offset: usize,
}

#[derive(Clone, Copy)]
struct Line<'t> {
    offset: usize,
    indent: usize,
    /// Without the white space around it.
    text: &'t str,
}

impl<'t> Line<'t> {
    fn new(line: ruff_source_file::Line<'t>) -> Self {
        let whole = line.as_full_str().trim_ascii_end();
        let text = whole.trim_ascii_start();
        Self {
            offset: line.start().to_usize(),
            indent: whole.len() - text.len(),
            text,
        }
    }

    fn start(self) -> usize {
        self.offset + self.indent
    }

    fn end(self) -> usize {
        self.start() + self.text.len()
    }

    /// `:param x:` or `@param x:`
    fn is_field(self) -> bool {
        matches!(self.text.as_bytes(), [b':' | b'@', ..])
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Summary,
    Named { is_numpy: bool },
    Results { is_numpy: bool },
    Other,
}

/// A unit, and the first line of the text that states it.
pub type Stated = (Reading, TextRange);

impl<'t> Docstring<'t> {
    /// `literal` is the string as it stands in the source, at `start`.
    pub fn new(literal: &'t str, start: TextSize) -> Self {
        let opening = literal.len()
            - literal
                .trim_start_matches(['r', 'R', 'u', 'U'])
                .trim_start_matches(['"', '\''])
                .len();
        let text = literal[opening..].trim_end_matches(['"', '\'']);
        let mut docstring = Self {
            summary: text,
            text,
            start: start + TextSize::new(opening as u32),
            ..Self::default()
        };
        let lines = Vec::from_iter(text.universal_newlines().map(Line::new));
        let (mut section, mut index) = (Section::Summary, 0);
        while let Some(&line) = lines.get(index) {
            index += 1;
            let is_underlined = (lines.get(index))
                .is_some_and(|next| next.text.starts_with("---") || next.text.starts_with("==="));
            if let Some(next) = heading(line.text, is_underlined) {
                docstring.summary = &docstring.summary[..line.offset.min(docstring.summary.len())];
                (section, index) = (next, index + usize::from(is_underlined));
                continue;
            }
            if line.text.is_empty() {
                continue;
            }
            // The first line of all is not indented, whatever its depth.
            let is_inside = |next: &&Line| {
                line.offset > 0 && (next.text.is_empty() || next.indent > line.indent)
            };
            let is_run_on = |next: &&Line| !next.text.is_empty() && !next.is_field();
            let later = lines[index..].iter();
            let more = match section {
                _ if line.is_field() => later
                    .take_while(|next| is_run_on(next) && !ends_field(line, **next))
                    .count(),
                Section::Results { is_numpy: false } => later.take_while(is_run_on).count(),
                _ => later.take_while(is_inside).count(),
            };
            let whole = text[line.start()..lines[index + more - 1].end()].trim_ascii_end();
            let is_passed_over = section == Section::Other && !line.is_field();
            if is_passed_over || docstring.add(section, whole, line.start()) {
                index += more;
            }
        }
        docstring
    }

    /// The one at `range` of a module's text. An empty range gives one that says nothing.
    pub fn at(text: &'t str, range: TextRange) -> Self {
        Self::new(&text[range], range.start())
    }

    /// False if `whole` is no entry.
    fn add(&mut self, section: Section, whole: &'t str, offset: usize) -> bool {
        let (first, rest) = whole.split_once(['\n', '\r']).unwrap_or((whole, ""));
        let entry = |names, kind, text| Entry {
            names,
            kind,
            text,
            offset,
        };
        if let Some((head, text)) = whole
            .strip_prefix([':', '@'])
            .and_then(|field| field.split_once(':'))
        {
            let (tag, head) = head.split_once(' ').unwrap_or((head, ""));
            let (kind, name) = head.rsplit_once(' ').unwrap_or(("", head));
            match tag {
                "param" | "parameter" | "arg" | "key" | "keyword" | "ivar" | "var" | "cvar" => {
                    self.named.push(entry(name, kind, text))
                }
                "type" => self.named.push(entry(name, text, "")),
                "return" | "returns" => self.results.push(entry("", "", text)),
                "rtype" => self
                    .results
                    .iter_mut()
                    .for_each(|result| result.kind = text),
                _ => {}
            }
            return true;
        }
        let head = first
            .split_once(':')
            .or_else(|| first.split_once(" -- "))
            .or_else(|| first.split_once(" - "));
        let after = |head: &str| whole[head.len()..].trim_start_matches([':', ' ', '-']);
        match (section, head) {
            (Section::Other, _) => {}
            (Section::Results { is_numpy: true }, _) => self.results.push(entry(
                "",
                head.map_or(first, |(_, kind)| kind),
                if rest.is_empty() {
                    whole
                } else {
                    head.map_or(whole, |(name, _)| after(name))
                },
            )),
            (Section::Results { .. }, _) => {
                self.results
                    .push(entry("", head.map_or("", |(kind, _)| kind), whole))
            }
            (Section::Named { is_numpy: true }, Some((names, kind))) => {
                self.named.push(entry(names, kind, after(names)))
            }
            (Section::Named { is_numpy: true }, None) => self.named.push(entry(first, "", rest)),
            (_, Some((head, _))) => {
                let (names, kind) = head.split_once('(').unwrap_or((head, ""));
                let names = names.trim_start_matches(['-', '*', ' ']);
                if names.split(',').any(|name| name.trim().contains(' ')) {
                    return false;
                }
                self.named.push(entry(names, kind, after(head)));
            }
            (_, None) => return false,
        }
        true
    }

    fn entries_of(&self, name: &str) -> impl Iterator<Item = &Entry<'t>> + Clone {
        let is_it = move |one: &str| one.trim().trim_matches(['`', '*']) == name;
        self.named
            .iter()
            .filter(move |entry| entry.names.split(',').any(is_it))
    }

    /// What is said of a parameter or attribute.
    pub fn of(&self, name: &str) -> Option<Stated> {
        let entries = self.entries_of(name);
        if entries.clone().any(has_other_type) {
            return None;
        }
        // An entry for several names may speak of another of them.
        let is_own = |entry: &&Entry| {
            !entry.names.contains(',') || names::of_value(name, &|_| false).is_none()
        };
        entries
            .filter(is_own)
            .find_map(|entry| self.stated(entry))
            .or_else(|| self.in_summary(name))
            .filter(|&(reading, _)| !names::hints_against(name, reading))
    }

    /// Each unit that it may state, with the names of its entry if it has any.
    pub fn units(&self, is_property: bool) -> impl Iterator<Item = (&'t str, Reading)> {
        let entries = self.named.iter().chain(&self.results);
        let first_line = self.line_on_result(is_property).into_iter();
        let summary = Some(self.summary).filter(|summary| prose::has_unit_word(summary));
        let sentences = summary.into_iter().flat_map(|summary| {
            let starts = SAYS_UNIT
                .iter()
                .flat_map(move |verb| memchr::memmem::find_iter(summary.as_bytes(), verb));
            starts.map(move |start| first_sentence(&summary[start..]))
        });
        let texts = entries.map(|entry| (entry.names, entry.text));
        let texts = texts.chain(first_line.chain(sentences).map(|text| ("", text)));
        let texts = texts.filter(|(_, text)| prose::has_unit_word(text));
        texts.filter_map(|(names, text)| Some((names, prose::stated(text)?)))
    }

    /// The first line up to its full stop, if it says what the function gives.
    fn line_on_result(&self, is_property: bool) -> Option<&'t str> {
        let line = self.summary.trim().split(['\n', '\r', '.']).next()?;
        (is_property || GIVES.iter().any(|verb| line.starts_with(verb))).then_some(line)
    }

    /// What is said of each result. A function that takes nothing may say it in its first line.
    pub fn results(&self, takes_something: bool, is_property: bool) -> Vec<Option<Stated>> {
        if self.results.is_empty()
            && !takes_something
            && let Some(line) = self.line_on_result(is_property)
        {
            let offset = self.summary.len() - self.summary.trim_start().len();
            return vec![self.stated(&Entry {
                names: "",
                kind: "",
                text: line,
                offset,
            })];
        }
        let is_several = |entry: &Entry| {
            prose::words(&entry.text.to_lowercase()).any(|word| {
                ["tuple", "dict", "dictionary", "dataframe", "pair", "and"].contains(&word)
            })
        };
        self.results
            .iter()
            .map(|entry| {
                self.stated(entry)
                    .filter(|_| !has_other_type(entry) && !is_several(entry))
            })
            .collect()
    }

    /// "`name` is in ms"
    fn in_summary(&self, name: &str) -> Option<Stated> {
        self.summary.match_indices(name).find_map(|(offset, _)| {
            let is_whole =
                !self.summary[..offset].ends_with(|c: char| c.is_alphanumeric() || c == '_');
            let rest = self.summary[offset + name.len()..].trim_start_matches(['`', '*']);
            let sentence = first_sentence(rest);
            let says = SAYS_UNIT.iter().any(|verb| sentence.starts_with(verb));
            (is_whole && says).then(|| {
                self.stated(&Entry {
                    names: name,
                    kind: "",
                    text: sentence,
                    offset,
                })
            })?
        })
    }

    fn stated(&self, entry: &Entry) -> Option<Stated> {
        let is_minimum = entry.text.contains("(min)") && self.text.contains("(max)");
        let reading = prose::stated(entry.text).filter(|_| !is_minimum)?;
        let line = self.text[entry.offset..]
            .split(['\n', '\r'])
            .next()
            .unwrap_or_default()
            .trim_end();
        Some((
            reading,
            TextRange::at(
                self.start + TextSize::new(entry.offset as u32),
                TextSize::of(line),
            ),
        ))
    }
}

/// Up to a full stop or a blank line.
fn first_sentence(text: &str) -> &str {
    let sentence = text.split(". ").next().unwrap_or_default();
    let mut later = sentence.universal_newlines().skip(1);
    let blank = later.find(|line| line.trim().is_empty());
    blank.map_or(sentence, |line| {
        sentence[..line.start().to_usize()].trim_end()
    })
}

fn has_other_type(entry: &Entry) -> bool {
    // In NumPy's style a short description may stand where the type would.
    let kind = entry.kind.to_lowercase();
    let is_type = !kind.contains(" in ");
    is_type && prose::words(&kind).any(|word| WORDS.lists("other_types", word))
}

/// A field's text may be wrapped without indenting it, so a line at its depth ends it only by
/// turning to something else, as `returns the height [m]` and `Reference: ...` do.
fn ends_field(field: Line, next: Line) -> bool {
    let first = next.text.split_whitespace().next().unwrap_or_default();
    let turns_away = || WORDS.lists("topics", &first.trim_end_matches(':').to_lowercase());
    next.indent < field.indent || next.indent == field.indent && turns_away()
}

fn heading(line: &str, is_numpy: bool) -> Option<Section> {
    let title = if is_numpy {
        line.trim_end_matches(':')
    } else {
        line.strip_suffix(':')?
    };
    Some(match title.to_lowercase().as_str() {
        "parameters" | "other parameters" | "params" | "args" | "arguments" | "keyword args"
        | "keyword arguments" | "attributes" | "inputs" | "input" => Section::Named { is_numpy },
        "returns" | "return" | "output" | "outputs" => Section::Results { is_numpy },
        "yields" | "raises" | "note" | "notes" | "example" | "examples" | "references"
        | "see also" | "usage" => Section::Other,
        _ if is_numpy && !title.is_empty() => Section::Other,
        _ => return None,
    })
}
