//! Reads and validates a table of settings.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};
use unitcheck_analysis::{Rule, Severity, TextSize};

use super::{Level, Patterns, Settings, SettingsError, parse_rule};
use crate::suggest::suggest;
use crate::{Columns, Environment, LineIndex, absolute};

const KEYS: &[&str] = &[
    "exclude",
    "src",
    "python",
    "error-on-warning",
    "strict",
    "rules",
    "per-file-ignores",
];
const LEVELS: &[&str] = &["error", "warning", "info", "ignore"];

type Value<'t> = Spanned<DeValue<'t>>;
type Parsed<T> = Result<T, (Range<usize>, String)>;

/// `None` for a `pyproject.toml` without our table. Any other file may hold the keys at its top.
pub(super) fn parse(
    path: &Path,
    text: &Arc<str>,
    use_python: bool,
) -> Result<Option<Settings>, SettingsError> {
    let is_pyproject = path.ends_with("pyproject.toml");
    if is_pyproject && !text.contains("unitcheck") {
        return Ok(None);
    }
    let read = || {
        let top = DeTable::parse(text).map_err(|error| {
            (
                error.span().unwrap_or_default(),
                format!("invalid TOML: {}", error.message()),
            )
        })?;
        let table = match top
            .get_ref()
            .get("tool")
            .and_then(|tool| tool.get_ref().get("unitcheck"))
        {
            Some(ours) => table(ours, "tool.unitcheck")?,
            None if is_pyproject => return Ok(None),
            None => top.get_ref(),
        };
        settings(table, path.parent().unwrap_or(path), use_python).map(Some)
    };
    read().map_err(|(span, message): (Range<usize>, String)| {
        let position = LineIndex::new(text.clone())
            .position(TextSize::new(span.start as u32), Columns::Characters);
        SettingsError {
            path: path.to_owned(),
            line: position.line + 1,
            column: position.column + 1,
            message,
        }
    })
}

fn settings(keys: &DeTable, root: &Path, use_python: bool) -> Parsed<Settings> {
    let mut settings = Settings::default();
    for (key, value) in keys {
        match &**key.get_ref() {
            "exclude" => settings
                .exclude
                .push(patterns(root, &strings(value, "exclude")?)?),
            "src" => {
                let folders = strings(value, "src")?.into_iter();
                settings.src = folders
                    .map(|name| folder(root, &name))
                    .collect::<Parsed<_>>()?;
            }
            "python" => {
                let path = value
                    .get_ref()
                    .as_str()
                    .ok_or_else(|| mistyped(value, "python", "a path"))?;
                if use_python {
                    let environment = Environment::locate(Path::new(path), root);
                    settings.python =
                        Some(environment.map_err(|error| (value.span(), error.to_string()))?);
                }
            }
            key @ "error-on-warning" => settings.error_on_warning = flag(value, key)?,
            key @ "strict" => settings.strict = flag(value, key)?,
            "rules" => {
                for (name, value) in table(value, "rules")? {
                    settings
                        .levels
                        .insert(rule(name)?, level(value, name.get_ref())?);
                }
            }
            "per-file-ignores" => {
                for (pattern, value) in table(value, "per-file-ignores")? {
                    let rules = strings(value, pattern.get_ref())?
                        .iter()
                        .map(rule)
                        .collect::<Parsed<_>>()?;
                    // As in ruff, a leading `!` means every other file.
                    let text: &str = pattern.get_ref();
                    let lines = if text.starts_with('!') {
                        vec!["*", text]
                    } else {
                        vec![text]
                    };
                    let lines: Vec<_> = lines
                        .into_iter()
                        .map(|line| Spanned::new(pattern.span(), line))
                        .collect();
                    settings
                        .per_file_ignores
                        .push((patterns(root, &lines)?, rules));
                }
            }
            name => {
                let help = match Rule::from_name(name) {
                    Some(_) => "a rule's level belongs in `[tool.unitcheck.rules]`".to_owned(),
                    None => suggest(name, KEYS),
                };
                return Err((key.span(), format!("unknown setting `{name}`; {help}")));
            }
        }
    }
    Ok(settings)
}

fn mistyped(value: &Value, key: &str, wanted: &str) -> (Range<usize>, String) {
    (
        value.span(),
        format!(
            "`{key}` must be {wanted}, not a TOML {}",
            value.get_ref().type_str()
        ),
    )
}

fn flag(value: &Value, key: &str) -> Parsed<bool> {
    value
        .get_ref()
        .as_bool()
        .ok_or_else(|| mistyped(value, key, "`true` or `false`"))
}

fn table<'v, 't>(value: &'v Value<'t>, key: &str) -> Parsed<&'v DeTable<'t>> {
    value
        .get_ref()
        .as_table()
        .ok_or_else(|| mistyped(value, key, "a table"))
}

fn strings<'v>(value: &'v Value, key: &str) -> Parsed<Vec<Spanned<&'v str>>> {
    let items = value
        .get_ref()
        .as_array()
        .ok_or_else(|| mistyped(value, key, "a list of strings"))?;
    let string = |item: &'v Value| match item.get_ref().as_str() {
        Some(text) => Ok(Spanned::new(item.span(), text)),
        None => Err(mistyped(item, key, "a list of strings")),
    };
    items.iter().map(string).collect()
}

fn patterns(root: &Path, lines: &[Spanned<&str>]) -> Parsed<Patterns> {
    let texts: Vec<&str> = lines.iter().map(|line| *line.get_ref()).collect();
    Patterns::new(root, &texts).map_err(|(index, message)| (lines[index].span(), message))
}

fn folder(root: &Path, name: &Spanned<&str>) -> Parsed<PathBuf> {
    let path = Some(absolute(&root.join(name.get_ref()))).filter(|path| path.exists());
    path.ok_or_else(|| {
        (
            name.span(),
            format!("the `src` folder `{}` does not exist", name.get_ref()),
        )
    })
}

fn rule(name: &Spanned<impl AsRef<str>>) -> Parsed<Rule> {
    parse_rule(name.get_ref().as_ref()).map_err(|message| (name.span(), message))
}

fn level(value: &Value, rule: &str) -> Parsed<Level> {
    match value.get_ref().as_str() {
        Some("error") => Ok(Some(Severity::Error)),
        Some("warning") => Ok(Some(Severity::Warning)),
        Some("info") => Ok(Some(Severity::Info)),
        Some("ignore") => Ok(None),
        Some(other) => Err((
            value.span(),
            format!("unknown level `{other}`; {}", suggest(other, LEVELS)),
        )),
        None => Err(mistyped(
            value,
            rule,
            r#""error", "warning", "info" or "ignore""#,
        )),
    }
}
