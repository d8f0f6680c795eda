//! What the commands that check files share: the workspace that the flags ask for, and reporting.

use std::path::{Path, PathBuf};
use std::{env, io};

use unitcheck_analysis::{FileId, Options, Severity};
use unitcheck_project::{
    Checker, Checks, DiscoverError, Discovery, Environment, Failure, Overrides, Patterns,
    ProjectOptions, SettingsError, Workspace, absolute, cause, nearest,
};

use crate::args::{FileArgs, Format, LevelArgs, ProjectArgs};
use crate::context::Context;
use crate::outcome::{CommandResult, Status};
use crate::output::{self, Sources, shown_path};
use crate::progress::with_bar;
use crate::terminal::{Stream, Terminal};

const COMMANDS: &[&str] = &[
    "check", "annotate", "rewrite", "run", "rule", "convert", "coverage", "server",
];

pub(crate) struct Session {
    pub checker: Checker,
    pub terminal: Terminal,
    pub discovery: Discovery,
    /// The current folder.
    pub here: PathBuf,
}

impl Session {
    pub fn new(
        context: Context,
        terminal: Terminal,
        paths: &[PathBuf],
        project: &ProjectArgs,
        files: &FileArgs,
        levels: &LevelArgs,
    ) -> CommandResult<Self> {
        let here = env::current_dir()
            .map_err(|error| format!("cannot use the current folder: {}", cause(&error)))?;
        let mut options = ProjectOptions::from_process(context.interpreter_paths);
        options
            .folders
            .extend(paths.iter().filter(|path| path.is_dir()).cloned());
        options.overrides = overrides(&here, project, files, levels)?;
        Ok(Self {
            checker: Checker::new(Workspace::for_project(options), project.threads),
            terminal,
            discovery: Discovery {
                respect_gitignore: !files.no_respect_gitignore,
                force_exclude: files.force_exclude,
            },
            here,
        })
    }

    pub fn workspace(&self) -> &Workspace {
        &self.checker.workspace
    }

    pub fn name(&self, path: &Path) -> String {
        shown_path(path, &self.here)
    }

    pub fn sources(&self) -> Sources<'_> {
        Sources::new(self.workspace(), &self.here)
    }

    /// The files under `paths`, or under the current folder if there are none.
    pub fn find(&self, paths: &[PathBuf]) -> CommandResult<(Vec<FileId>, Status)> {
        let current = [PathBuf::from(".")];
        let paths = if paths.is_empty() { &current } else { paths };
        let (files, failures) = self
            .discovery
            .find(&self.checker.workspace, paths)
            .map_err(|error| match error {
                DiscoverError::Settings(error) => self.settings_message(error),
                DiscoverError::Path(ref path, ref reason) => {
                    match nearest(&path.to_string_lossy(), COMMANDS) {
                        Some(command)
                            if reason.kind() == io::ErrorKind::NotFound
                                && path.extension().is_none()
                                && path.iter().count() == 1 =>
                        {
                            format!("{error}; did you mean `unitcheck {command}`?")
                        }
                        _ => error.to_string(),
                    }
                }
            })?;
        // pre-commit may well pass nothing but excluded files.
        if files.is_empty()
            && !(self.discovery.force_exclude && paths.iter().all(|path| path.is_file()))
        {
            self.terminal
                .warning("No Python files found under the given paths");
        }
        Ok((files, self.report_failures(&failures)))
    }

    /// One file whose settings are sound.
    pub fn file(&self, path: &Path) -> CommandResult<FileId> {
        self.workspace()
            .settings(&absolute(path))
            .map_err(|error| self.settings_message(error))?;
        Ok(self.workspace().file(path))
    }

    pub fn check(&self, files: &[FileId], options: Options) -> Checks {
        with_bar(&self.checker.progress, || {
            self.checker.check(files, options)
        })
    }

    pub fn report_findings(
        &self,
        checks: &Checks,
        format: Format,
        stream: Stream,
    ) -> CommandResult<()> {
        let diagnostics = self.sources().diagnostics(checks);
        self.terminal.print(stream, |out, palette| {
            output::write(format, &diagnostics, &self.here, out, palette)
        })
    }

    pub fn report_failures(&self, failures: &[Failure]) -> Status {
        for failure in failures {
            self.terminal.error(&format!(
                "`{}` {}",
                self.name(&failure.path),
                failure.message
            ));
        }
        if failures.is_empty() {
            Status::Clean
        } else {
            Status::Failed
        }
    }

    fn settings_message(&self, error: SettingsError) -> String {
        SettingsError {
            path: self.name(&error.path).into(),
            ..error
        }
        .to_string()
    }
}

/// What the findings alone make of the exit status.
pub(crate) fn status_of(checks: &Checks, error_on_warning: bool) -> Status {
    let fails = checks.files.iter().any(|checked| {
        let least = if error_on_warning || checked.error_on_warning {
            Severity::Warning
        } else {
            Severity::Error
        };
        checked
            .findings
            .iter()
            .any(|(_, severity)| *severity >= least)
    });
    if fails { Status::Errors } else { Status::Clean }
}

fn overrides(
    here: &Path,
    project: &ProjectArgs,
    files: &FileArgs,
    levels: &LevelArgs,
) -> CommandResult<Overrides> {
    let patterns = |flag: &str, patterns: &[String]| {
        let built = (!patterns.is_empty()).then(|| Patterns::new(here, patterns));
        built
            .transpose()
            .map_err(|(_, message)| format!("{flag}: {message}"))
    };
    let existing = |flag: &str, path: &PathBuf| match path.metadata() {
        Ok(_) => Ok(absolute(path)),
        Err(error) => Err(format!(
            "{flag}: cannot use `{}`: {}",
            path.display(),
            cause(&error)
        )),
    };
    let src: Vec<_> = project
        .src
        .iter()
        .map(|path| existing("--src", path))
        .collect::<Result<_, _>>()?;
    let python = project
        .python
        .as_ref()
        .map(|python| Environment::locate(python, here));
    // The strictest level that a rule is given comes last, and so wins.
    let by_level = [
        (&levels.ignore, None),
        (&levels.warn, Some(Severity::Warning)),
        (&levels.error, Some(Severity::Error)),
    ];
    Ok(Overrides {
        config: project
            .config
            .as_ref()
            .map(|path| existing("--config", path))
            .transpose()?,
        isolated: project.isolated,
        exclude: patterns("--exclude", &files.exclude)?,
        extend_exclude: patterns("--extend-exclude", &files.extend_exclude)?,
        src: (!src.is_empty()).then_some(src),
        python: python
            .transpose()
            .map_err(|error| format!("--python: {error}"))?,
        strict: levels.strict,
        levels: by_level
            .into_iter()
            .flat_map(|(rules, level)| rules.iter().map(move |&rule| (rule, level)))
            .collect(),
    })
}
