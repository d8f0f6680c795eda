//! Masks IPython's additions to Python, so that a cell parses and every offset stays.

use super::prompts::STRIPPED;

/// Cell magics whose body is Python that sees the notebook's names.
const PYTHON_CELL_MAGICS: &[&str] = &["capture", "debug", "ipytest", "prun", "time", "timeit"];

/// Line magics that people run without the `%`.
const AUTOMAGICS: &[&str] = &[
    "autoreload",
    "cat",
    "cd",
    "conda",
    "cp",
    "env",
    "history",
    "less",
    "ll",
    "load",
    "load_ext",
    "ls",
    "matplotlib",
    "mkdir",
    "more",
    "mv",
    "pip",
    "pwd",
    "pylab",
    "reload_ext",
    "reset",
    "rm",
    "rmdir",
    "run",
    "store",
    "time",
    "timeit",
    "uv",
    "who",
    "whos",
];

const PYTHON_OPERATORS: &[&str] = &["and", "if", "in", "is", "not", "or"];

/// A magic or shell line becomes `_`; one that assigns gives its targets a value without a unit.
pub(super) fn mask(cell: &str) -> String {
    if let Some(magic) = cell.trim_start().strip_prefix("%%")
        && !PYTHON_CELL_MAGICS.contains(&first_word(magic))
    {
        return blanked(cell).collect();
    }
    let alone = !cell.trim().contains('\n');
    let mut masked = String::with_capacity(cell.len());
    let mut scanner = Scanner::default();
    let mut in_magic = false;
    for line in cell.split_inclusive('\n') {
        let code = line.trim_start_matches([' ', '\t', STRIPPED]);
        let stand_in = if in_magic {
            Some(String::new())
        } else if scanner.at_statement() {
            stand_in(code.trim_end(), alone)
                .map(|text| format!("{}{text}", &line[..line.len() - code.len()]))
        } else {
            None
        };
        if let Some(text) = stand_in {
            masked.push_str(&text);
            masked.extend(blanked(line).skip(text.len()));
            in_magic = line.trim_end().ends_with('\\');
        } else {
            masked.push_str(line);
            scanner.read(line);
        }
    }
    masked
}

pub(super) fn is_indented(cell: &str) -> bool {
    let is_code = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    cell.lines()
        .find(is_code)
        .is_some_and(|line| line.trim_start_matches(STRIPPED).starts_with([' ', '\t']))
}

/// One space for each byte but the line ends.
pub(crate) fn blanked(text: &str) -> impl Iterator<Item = char> {
    text.bytes().map(|byte| {
        if matches!(byte, b'\n' | b'\r') {
            byte.into()
        } else {
            ' '
        }
    })
}

fn first_word(text: &str) -> &str {
    &text[..text
        .find(|c: char| !c.is_alphanumeric() && c != '_')
        .unwrap_or(text.len())]
}

/// The Python, never longer, that stands for a statement; `None` if it is Python already.
fn stand_in(statement: &str, alone: bool) -> Option<String> {
    if let Some((targets, _)) = statement.strip_prefix("%time ").and_then(assignment) {
        return Some(format!("{}=...", targets.trim()));
    }
    if let Some((targets, value)) = assignment(statement)
        && value.trim_start().starts_with(['%', '!'])
    {
        let unknown = if value.len() >= "...".len() {
            "..."
        } else {
            "_"
        };
        return Some(format!("{targets}={unknown}"));
    }
    let asks_help = statement.ends_with('?') && !statement.contains(['#', '"', '\'']);
    let escaped = statement.starts_with(['%', '!', '?', '/', ',', ';']);
    (escaped || asks_help || is_automagic(statement, alone)).then(|| "_".to_owned())
}

fn assignment(statement: &str) -> Option<(&str, &str)> {
    let (targets, value) = statement.split_once('=')?;
    let is_target = |target: &str| {
        let target = target.trim().trim_matches(['(', ')', '[', ']', '*']);
        target
            .split('.')
            .all(|name| !name.is_empty() && first_word(name) == name)
    };
    (targets.split(',').all(is_target) && !value.starts_with('=')).then_some((targets, value))
}

/// `pip install x` is never Python. `ls -l` could be, and is a magic only when alone in its cell.
fn is_automagic(statement: &str, alone: bool) -> bool {
    let Some((name, rest)) = statement.split_once(' ') else {
        return false;
    };
    let rest = rest.trim_start();
    let word = first_word(rest);
    let path_or_flag = rest.starts_with(['-', '/', '*']) && !rest[1..].starts_with([' ', '=', '*']);
    AUTOMAGICS.contains(&name)
        && (!word.is_empty() && !PYTHON_OPERATORS.contains(&word)
            || rest.starts_with(['.', '~', '"', '\'', '$'])
            || alone && path_or_flag)
}

/// Follows brackets and strings, to tell a `%` that starts a statement from one that continues it.
#[derive(Default)]
struct Scanner {
    depth: usize,
    quote: Option<&'static [u8]>,
    continued: bool,
}

impl Scanner {
    fn at_statement(&self) -> bool {
        self.depth == 0 && self.quote.is_none() && !self.continued
    }

    fn read(&mut self, line: &str) {
        const QUOTES: [&[u8]; 4] = [b"'''", b"\"\"\"", b"'", b"\""];
        let mut rest = line.trim_end_matches(['\n', '\r']).as_bytes();
        self.continued = false;
        while let [byte, after @ ..] = rest {
            let mut step = 1;
            match (self.quote, byte) {
                (_, b'\\') => (self.continued, step) = (after.is_empty(), 2),
                (Some(quote), _) if rest.starts_with(quote) => {
                    (self.quote, step) = (None, quote.len())
                }
                (None, b'#') => break,
                (None, b'(' | b'[' | b'{') => self.depth += 1,
                (None, b')' | b']' | b'}') => self.depth = self.depth.saturating_sub(1),
                (None, b'\'' | b'"') => {
                    self.quote = QUOTES.into_iter().find(|quote| rest.starts_with(quote));
                    step = self.quote.map_or(1, <[u8]>::len);
                }
                _ => {}
            }
            rest = rest.get(step..).unwrap_or_default();
        }
        if !self.continued {
            self.quote = self.quote.filter(|quote| quote.len() == 3);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::mask;

    #[test]
    fn magics_are_masked_and_offsets_stay() {
        for (cell, python) in [
            ("%matplotlib inline\nx = 1", "_\nx = 1"),
            ("if x:\n    !echo \"é (\nx = 1", "if x:\n    _\nx = 1"),
            ("!pip install \\\n  numpy\nx = 1", "_\n\nx = 1"),
            ("a, b = !ls", "a, b =..."),
            ("%time h = climb(t=2)", "h=..."),
            ("%time climb(t=2)", "_"),
            ("np.sum??", "_"),
            ("pip install numpy", "_"),
            ("cd ..", "_"),
            ("ls -l", "_"),
            ("%%bash\necho é\n", "\n"),
            ("%%time\nx = 1", "_\nx = 1"),
        ] {
            let masked = mask(cell);
            assert_eq!(masked.len(), cell.len(), "{cell}");
            let lines: Vec<_> = masked.lines().map(str::trim_end).collect();
            assert_eq!(lines.join("\n"), python);
        }
    }

    #[test]
    fn python_is_left_alone() {
        for cell in [
            "x = (a\n     % b\n     != c)",
            "x = a \\\n  / b",
            "s = '''\n%d it's\n!\n'''",
            "x = 1  # why?",
            "time = 3\ntime -start\nrun if a else b",
            "time - start",
        ] {
            assert_eq!(mask(cell), cell);
        }
    }
}
