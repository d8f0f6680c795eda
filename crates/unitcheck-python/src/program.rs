//! One module of a running interpreter, for the decorator, IPython and `unitcheck run`.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;
use unitcheck_analysis::{FileId, Options, Report, Source, SourceKind, TextRange};
use unitcheck_project::{ProjectOptions, Workspace, source_kind};

type Finding = (u32, &'static str, &'static str, String, Option<String>);
type Edit = (u32, u32, String);
type Definition = (u32, u32, String, bool, bool);
type Label = (u32, u32, String);
type Diagnostic = (Finding, u32, Vec<Label>);

#[pyclass(frozen, module = "unitcheck._core")]
pub struct Program {
    program: unitcheck_analysis::Program,
    workspace: Arc<Workspace>,
    file: FileId,
}

#[pymethods]
impl Program {
    #[new]
    fn new(
        path: PathBuf,
        text: &str,
        is_cells: bool,
        search_path: Vec<PathBuf>,
        loaded: HashMap<String, PathBuf>,
    ) -> Self {
        let workspace = Arc::new(Workspace::for_interpreter(&search_path));
        for (name, path) in &loaded {
            workspace.loaded_file(path, name);
        }
        let kind = match source_kind(&path) {
            _ if is_cells => SourceKind::Notebook,
            Some(SourceKind::Sipy) => SourceKind::Sipy,
            _ => SourceKind::Python,
        };
        let (file, text) = (workspace.file(&path), text.into());
        workspace.set_source(file, Source { text, kind });
        let program = unitcheck_analysis::Program::new(workspace.clone());
        Self {
            program,
            workspace,
            file,
        }
    }

    #[pyo3(signature = (force = None))]
    fn check(
        &self,
        force: Option<(u32, bool)>,
    ) -> PyResult<(Vec<Finding>, Vec<Edit>, Vec<Definition>)> {
        let report = self.report(Options {
            force: force.map(|(start, converted)| (start.into(), converted)),
            is_decorating: true,
            ..Options::default()
        })?;
        let findings = findings(&report);
        let edits = report.conversions.into_iter();
        let edits = edits.map(|it| (it.range.start().into(), it.range.end().into(), it.text));
        let definitions = report.definitions.into_iter().map(|it| {
            let (start, end) = (it.range.start().into(), it.range.end().into());
            (start, end, it.name, it.is_class, it.converted)
        });
        Ok((findings, edits.collect(), definitions.collect()))
    }

    /// What the command would report under the project's settings, and the fault of those if any.
    fn diagnose(&self) -> PyResult<(Vec<Diagnostic>, Option<String>)> {
        let path = self.workspace.path(self.file);
        let settings = Workspace::for_project(ProjectOptions::default()).settings(&path);
        let complaint = settings.as_ref().err().map(ToString::to_string);
        let settings = settings.unwrap_or_default();
        let report = self.report(Options {
            implied: true,
            strict: settings.is_strict(&path),
            ..Options::default()
        })?;
        let label = |range: TextRange, text| (range.start().into(), range.end().into(), text);
        let diagnostics = report.findings.into_iter().filter_map(|it| {
            let (rule, severity) = (it.rule.name(), settings.level(it.rule, &path)?.name());
            let own = it.labels.into_iter().filter(|it| it.file == self.file);
            let labels = own.map(|it| label(it.range, it.text)).collect();
            let finding = (it.range.start().into(), rule, severity, it.message, it.help);
            Some((finding, it.range.end().into(), labels))
        });
        Ok((diagnostics.collect(), complaint))
    }

    fn rewrite(&self) -> PyResult<(Vec<Finding>, Option<String>)> {
        let report = self.report(Options {
            rewrite: true,
            ..Options::default()
        })?;
        Ok((findings(&report), report.rewritten))
    }
}

impl Program {
    /// Stays attached to the interpreter, so that no other thread can fork while this one holds a
    /// lock of the engine: a fork needs the GIL, or without one waits for every attached thread.
    fn report(&self, options: Options) -> PyResult<Report> {
        // PyO3 would raise a `BaseException`, which ends most programs.
        let report = catch_unwind(AssertUnwindSafe(|| self.program.check(self.file, options)))
            .map_err(|panic| {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or(panic.downcast_ref::<&str>().copied());
                PyRuntimeError::new_err(text.unwrap_or("the analysis panicked").to_owned())
            })?;
        // Without the units of a module, the conversions would be wrong.
        match self.workspace.take_refused().first() {
            Some((file, cause)) => {
                let path = self.workspace.path(*file);
                let message = format!("`{}` was not read: {cause}", path.display());
                Err(PyMemoryError::new_err(message))
            }
            None => Ok(report),
        }
    }
}

fn findings(report: &Report) -> Vec<Finding> {
    let findings = report.findings.iter().map(|it| {
        let (rule, severity) = (it.rule.name(), it.rule.severity().name());
        let (message, help) = (it.message.clone(), it.help.clone());
        (it.range.start().into(), rule, severity, message, help)
    });
    findings.collect()
}
