use ruff_text_size::TextRange;
use unitcheck_units::ParseError;

use crate::report::{Finding, Rule};

pub fn finding(text: &str, error: &ParseError, range: TextRange) -> Finding {
    let cause = error.to_string();
    let is_whole =
        error.unknown.as_deref() == Some(text.trim()) || text.len() > 80 || cause.contains(text);
    let message = if is_whole {
        cause
    } else {
        format!("{cause} in `{text}`")
    };
    let nearest: Vec<String> = error
        .suggestions()
        .iter()
        .map(|name| format!("`{name}`"))
        .collect();
    let help = match (nearest.split_last(), &error.unknown) {
        (Some((only, [])), _) => format!("did you mean {only}?"),
        (Some((last, rest)), _) => format!("did you mean {} or {last}?", rest.join(", ")),
        (None, Some(name)) => format!("a unit of your own needs `define(\"{name}\", ...)`"),
        (None, None) => "write a unit like `m/s^2` or `J/(kg*K)`".into(),
    };
    Finding::new(Rule::UnknownUnit, message, range).with_help(help)
}

pub fn bad_definition(cause: &str, range: TextRange) -> Finding {
    Finding::new(Rule::UnknownUnit, cause.into(), range)
        .with_help("define each name once, as in `define(\"smoot\", \"1.7018 m\")` or `define(\"USD\", \"[currency]\")`")
}
