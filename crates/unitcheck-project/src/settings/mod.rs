//! `[tool.unitcheck]` in `pyproject.toml`, and the flags that override it.

mod parse;
mod patterns;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use unitcheck_analysis::{Rule, Severity};

use crate::Environment;
use crate::files::{Files, PathCache};
use crate::suggest::suggest;

pub use self::patterns::Patterns;

/// How a rule is reported; `None` for not at all.
pub type Level = Option<Severity>;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}:{line}:{column}: {message}", path.display())]
pub struct SettingsError {
    pub path: PathBuf,
    /// From one, as is the column.
    pub line: usize,
    pub column: usize,
    pub message: String,
}

/// The rule of that name, or a message with the nearest one.
pub fn parse_rule(name: &str) -> Result<Rule, String> {
    Rule::from_name(name).ok_or_else(|| {
        let names: Vec<_> = Rule::ALL.iter().map(|rule| rule.name()).collect();
        format!("unknown rule `{name}`; {}", suggest(name, &names))
    })
}

#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// The one file of settings for every path.
    pub config: Option<PathBuf>,
    /// Read no file of settings.
    pub isolated: bool,
    pub exclude: Option<Patterns>,
    pub extend_exclude: Option<Patterns>,
    pub src: Option<Vec<PathBuf>>,
    pub python: Option<Environment>,
    pub levels: Vec<(Rule, Level)>,
    pub strict: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    exclude: Vec<Patterns>,
    pub(crate) src: Vec<PathBuf>,
    pub(crate) python: Option<Environment>,
    levels: BTreeMap<Rule, Level>,
    per_file_ignores: Vec<(Patterns, Vec<Rule>)>,
    pub error_on_warning: bool,
    strict: bool,
}

impl Settings {
    /// `path` is absolute.
    pub fn level(&self, rule: Rule, path: &Path) -> Level {
        let mut ignores = self.per_file_ignores.iter();
        if ignores.any(|(patterns, rules)| rules.contains(&rule) && patterns.matches(path, false)) {
            return None;
        }
        let is_on = rule != Rule::UnverifiedUnit || self.strict;
        self.levels
            .get(&rule)
            .copied()
            .unwrap_or(is_on.then(|| rule.severity()))
    }

    /// Whether the places where a unit is lost are wanted for this file.
    pub fn is_strict(&self, path: &Path) -> bool {
        self.level(Rule::UnverifiedUnit, path).is_some()
    }

    /// Whether an absolute path, or a folder above it, is excluded.
    pub fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        self.exclude
            .iter()
            .any(|patterns| patterns.matches(path, is_folder))
    }

    fn overridden(mut self, overrides: &Overrides) -> Arc<Self> {
        if let Some(patterns) = &overrides.exclude {
            self.exclude = vec![patterns.clone()];
        }
        self.exclude.extend(overrides.extend_exclude.clone());
        self.src = overrides.src.clone().unwrap_or(self.src);
        self.python = overrides.python.clone().or(self.python);
        if overrides.strict {
            self.strict = true;
            // A flag wins over the settings.
            self.levels
                .retain(|&rule, level| rule != Rule::UnverifiedUnit || level.is_some());
        }
        self.levels.extend(overrides.levels.iter().copied());
        Arc::new(self)
    }
}

pub(crate) struct SettingsFinder {
    overrides: Overrides,
    by_folder: PathCache<Result<Arc<Settings>, SettingsError>>,
}

impl SettingsFinder {
    pub(crate) fn new(overrides: Overrides) -> Self {
        Self {
            overrides,
            by_folder: PathCache::default(),
        }
    }

    pub(crate) fn defaults(&self) -> Arc<Settings> {
        Settings::default().overridden(&self.overrides)
    }

    /// From the nearest `pyproject.toml` that has our table.
    pub(crate) fn for_folder(
        &self,
        files: &Files,
        folder: &Path,
    ) -> Result<Arc<Settings>, SettingsError> {
        if let Some(config) = &self.overrides.config {
            let load = || Ok(self.load(files, config)?.unwrap_or_else(|| self.defaults()));
            return self.by_folder.get_or(config, load);
        }
        self.by_folder.get_or(folder, || {
            let file = folder.join("pyproject.toml");
            if !self.overrides.isolated
                && files.exists(&file)
                && let Some(settings) = self.load(files, &file)?
            {
                return Ok(settings);
            }
            folder.parent().map_or_else(
                || Ok(self.defaults()),
                |parent| self.for_folder(files, parent),
            )
        })
    }

    fn load(&self, files: &Files, path: &Path) -> Result<Option<Arc<Settings>>, SettingsError> {
        let text = files
            .read(path)
            .and_then(|bytes| crate::text::Encoding::decode(&bytes, false));
        let (text, _) = text.map_err(|error| SettingsError {
            path: path.to_owned(),
            line: error.line,
            column: 1,
            message: error.message,
        })?;
        let settings = parse::parse(path, &text, self.overrides.python.is_none())?;
        Ok(settings.map(|settings| settings.overridden(&self.overrides)))
    }

    pub(crate) fn forget(&self) {
        self.by_folder.write().clear();
    }
}
