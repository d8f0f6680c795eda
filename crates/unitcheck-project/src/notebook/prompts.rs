//! Masks the prompts of a pasted session, which IPython strips before it runs a cell.

/// Stands for each byte that IPython strips. Python counts indentation from the last form feed, so
/// lines line up whatever the length of their prompts, and every offset stays.
pub(crate) const STRIPPED: char = '\x0c';

const BLANKS: [char; 2] = [' ', '\t'];

pub(super) fn mask(cell: &str) -> String {
    if !cell.contains(">>>") && !cell.contains("In [") && !cell.contains("...:") {
        return cell.to_owned();
    }
    let typed: Vec<&str> = cell.split_inclusive('\n').collect();
    // What is left of each line.
    let mut lines = typed.clone();
    let first = lines.iter().take_while(|line| is_blank(line)).count();
    let code = &mut lines[first..];
    dedent(code);
    let has_python_prompts = strip_python_prompts(code);
    if !strip_ipython_prompts(code) && !has_python_prompts {
        return cell.to_owned();
    }
    let mut masked = String::with_capacity(cell.len());
    for (typed, rest) in typed.iter().zip(lines) {
        masked.extend(std::iter::repeat_n(STRIPPED, typed.len() - rest.len()));
        masked.push_str(rest);
    }
    masked
}

fn is_blank(line: &str) -> bool {
    line.trim().is_empty()
}

/// Takes off the indentation that all lines share.
fn dedent(lines: &mut [&str]) {
    let margins = (lines.iter().filter(|line| !is_blank(line)))
        .map(|line| &line[..line.len() - line.trim_start_matches(BLANKS).len()]);
    let shared = margins.reduce(|one, other| {
        let alike = one.bytes().zip(other.bytes()).take_while(|(a, b)| a == b);
        &one[..alike.count()]
    });
    for line in lines {
        *line = line.strip_prefix(shared.unwrap_or("")).unwrap_or(line);
    }
}

fn after_prompt<'l>(line: &'l str, prompt: &str) -> Option<&'l str> {
    let rest = line.trim_start_matches(BLANKS).strip_prefix(prompt)?;
    Some(rest.strip_prefix(BLANKS).unwrap_or(rest))
}

fn after_python_prompt(line: &str) -> Option<&str> {
    after_prompt(line, ">>>").or_else(|| after_prompt(line, "..."))
}

/// `...` is a prompt only in a cell that has a `>>>`. Gives whether it has.
fn strip_python_prompts(lines: &mut [&str]) -> bool {
    let in_string = in_unprompted_string(lines);
    let mut code: Vec<&mut &str> = (lines.iter_mut().zip(in_string))
        .filter_map(|(line, in_string)| (!in_string).then_some(line))
        .collect();
    if !code.iter().any(|line| after_prompt(line, ">>>").is_some()) {
        return false;
    }
    for line in &mut code {
        **line = after_python_prompt(line).unwrap_or(line);
    }
    dedent(lines);
    true
}

/// For each line, whether it starts inside a triple-quoted string that opened on a line without a
/// prompt. A `>>>` there is a doctest's, and stays.
fn in_unprompted_string<'l>(lines: &[&'l str]) -> Vec<bool> {
    let mut open: Option<(&[u8], bool)> = None;
    let read = |line: &&'l str| {
        let starts_inside = open.is_some_and(|(_, prompted)| !prompted);
        let mut rest = line.as_bytes();
        while let [byte, ..] = rest {
            let mut step = if *byte == b'\\' { 2 } else { 1 };
            if let Some(quote @ (b"'''" | b"\"\"\"")) = rest.get(..3) {
                step = quote.len();
                open = match open {
                    None => Some((quote, after_python_prompt(line).is_some())),
                    Some(_) => open.filter(|(opening, _)| *opening != quote),
                };
            }
            rest = rest.get(step..).unwrap_or_default();
        }
        starts_inside
    };
    lines.iter().map(read).collect()
}

/// They count only if one of the first two lines has one. Gives whether that is so.
fn strip_ipython_prompts(lines: &mut [&str]) -> bool {
    let found = (lines.iter().take(2)).any(|line| after_ipython_prompt(line).is_some());
    if found {
        for line in lines {
            *line = after_ipython_prompt(line).unwrap_or(line);
        }
    }
    found
}

/// `In [1]: `, perhaps after the mode of vi, or `   ...: `.
fn after_ipython_prompt(line: &str) -> Option<&str> {
    if let Some(dots) = line.trim_start_matches(BLANKS).strip_prefix("...") {
        let rest = dots.trim_start_matches('.').strip_prefix(':')?;
        return Some(rest.strip_prefix(' ').unwrap_or(rest));
    }
    let mut openings = ["In [", " In [", "[nav] In [", "[ins] In ["].into_iter();
    let number = openings.find_map(|opening| line.strip_prefix(opening))?;
    let rest = number.trim_start_matches(|c: char| c.is_ascii_digit());
    rest.strip_prefix("]: ")
        .filter(|_| rest.len() < number.len())
}

#[cfg(test)]
mod tests {
    use super::{STRIPPED, mask};

    #[test]
    fn prompts_are_masked_and_offsets_stay() {
        for (cell, python) in [
            (">>> if x:\n...     y\n...\nz", "if x:\n    y\n\nz"),
            ("\n  >>>x\n    >>>\ty", "\nx\ny"),
            (">>> s = '''\n... é'''\n>>> y", "s = '''\né'''\ny"),
            (
                "In [9]: if x:\n   ...:     y\nIn [10]: z",
                "if x:\n    y\nz",
            ),
            ("[ins] In [1]: x\n  .....:y", "x\ny"),
        ] {
            let masked = mask(cell);
            assert_eq!(masked.len(), cell.len(), "{cell}");
            assert_eq!(masked.replace(STRIPPED, ""), python);
        }
    }

    #[test]
    fn python_is_left_alone() {
        for cell in [
            "def f():\n    '''\n    >>> f()\n    '''\n    ...",
            "  x = 1  # >>>\n  ...",
            "In [1]:int = 2",
            "x\ny\nIn [1]: z",
        ] {
            assert_eq!(mask(cell), cell);
        }
    }
}
