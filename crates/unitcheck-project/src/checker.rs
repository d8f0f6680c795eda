//! Checks many files in parallel, and applies their settings to what is found.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::available_parallelism;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use unitcheck_analysis::{Coverage, Edit, FileId, Finding, Options, Program, Rule, Severity};

use crate::{Workspace, bad_cells};

/// The stack of every thread that runs the analysis. Little of it is ever touched, but the larger
/// it is, the more files can be parsed without first measuring how deep they nest.
pub const STACK_SIZE: usize = 64 << 20;

/// From here on it pays to parse all files first and pass over those that no unit can reach.
const MANY_FILES: usize = 50;

/// Something that could not be done to a file, as opposed to a finding in it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Failure {
    pub path: PathBuf,
    /// Follows the path, as in "`a.py` is read-only".
    pub message: String,
}

impl Failure {
    pub fn new(path: &Path, message: impl Into<String>) -> Self {
        Self {
            path: path.to_owned(),
            message: message.into(),
        }
    }
}

/// The part of a file's report that a run keeps.
#[derive(Clone, Debug)]
pub struct Checked {
    pub file: FileId,
    /// Empty where there is nothing to show.
    pub text: Arc<str>,
    /// At their levels, without those that the settings turn off.
    pub findings: Vec<(Finding, Severity)>,
    pub fixes: Vec<Edit>,
    pub parses: bool,
    /// Whether its settings make a warning fail the run.
    pub error_on_warning: bool,
    pub coverage: Coverage,
    pub rewritten: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Checks {
    /// In the order in which the files were given.
    pub files: Vec<Checked>,
    pub failures: Vec<Failure>,
}

#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Progress {
    pub(crate) fn plan(&self, steps: usize) {
        self.total.fetch_add(steps, Ordering::Relaxed);
    }

    /// The steps that are done, and all that are planned.
    pub fn get(&self) -> (usize, usize) {
        (
            self.done.load(Ordering::Relaxed),
            self.total.load(Ordering::Relaxed),
        )
    }
}

/// Use it on a thread with [`STACK_SIZE`]: a single file is checked on the caller's.
pub struct Checker {
    pub workspace: Arc<Workspace>,
    pub progress: Progress,
    threads: Option<NonZeroUsize>,
    pool: OnceLock<Option<ThreadPool>>,
}

impl Checker {
    pub fn new(workspace: Workspace, threads: Option<NonZeroUsize>) -> Self {
        Self {
            workspace: Arc::new(workspace),
            progress: Progress::default(),
            threads,
            pool: OnceLock::new(),
        }
    }

    /// For a process that ends soon: what the analysis built is not freed.
    pub fn check(&self, files: &[FileId], options: Options) -> Checks {
        let program = Program::new(self.workspace.clone());
        let checks = self.check_in(&program, files, options);
        std::mem::forget(program);
        checks
    }

    pub(crate) fn check_in(&self, program: &Program, files: &[FileId], options: Options) -> Checks {
        let screen = files.len() > MANY_FILES && !options.details && !options.rewrite;
        self.progress.plan(files.len());
        if screen && files.iter().any(|&file| self.warns_of_implied_units(file)) {
            program.seek_clues();
        }
        let check = |file| self.check_one(program, file, Options { screen, ..options });
        // Whether units reach a file that declares none is known once all files have been read.
        let early = self.each(files, |file| {
            (!screen || program.prepare(file)).then(|| check(file))
        });
        let is_late = |(&file, result): (&FileId, &Option<_>)| result.is_none().then_some(file);
        let late: Vec<FileId> = files.iter().zip(&early).filter_map(is_late).collect();
        self.progress.plan(late.len());
        let mut late = self
            .each(&late, |file| Some(check(file)))
            .into_iter()
            .flatten();
        let mut checks = Checks::default();
        for result in early
            .into_iter()
            .filter_map(|result| result.or_else(|| late.next()))
        {
            match result {
                Ok(checked) => checks.files.push(checked),
                Err(failure) => checks.failures.push(failure),
            }
        }
        // Any other has a finding that says so.
        let refused = self.workspace.take_refused().into_iter();
        for (file, cause) in refused.filter(|(file, _)| !files.contains(file)) {
            let message = format!("is imported, but was not read: {cause}");
            let failure = Failure::new(&self.workspace.path(file), message);
            checks.failures.push(failure);
        }
        checks
    }

    /// A panic stays inside its file.
    pub(crate) fn each<T: Send>(
        &self,
        files: &[FileId],
        work: impl Fn(FileId) -> Option<T> + Sync,
    ) -> Vec<Option<Result<T, Failure>>> {
        let guarded = |&file: &FileId| {
            let result = catch_unwind(AssertUnwindSafe(|| work(file)));
            self.progress.done.fetch_add(1, Ordering::Relaxed);
            result
                .map_err(|payload| {
                    let text = payload.downcast_ref::<String>().map(String::as_str);
                    let text = text
                        .or(payload.downcast_ref().copied())
                        .unwrap_or("no message");
                    let message = format!("was not checked, because of a bug in unitcheck: {text}");
                    Failure::new(&self.workspace.path(file), message)
                })
                .transpose()
        };
        match self.pool(files) {
            Some(pool) => pool.install(|| files.par_iter().with_max_len(4).map(guarded).collect()),
            None => files.iter().map(guarded).collect(),
        }
    }

    /// `None` where one thread is enough, or the system gives no more.
    fn pool(&self, files: &[FileId]) -> Option<&ThreadPool> {
        if files.len() < 2 {
            return None;
        }
        let build = || {
            let threads = Some(self.thread_count(files)).filter(|&threads| threads != 1)?;
            ThreadPoolBuilder::new()
                .num_threads(threads)
                .stack_size(STACK_SIZE)
                .build()
                .ok()
        };
        self.pool.get_or_init(build).as_ref()
    }

    /// Zero stands for one on each core.
    fn thread_count(&self, files: &[FileId]) -> usize {
        let sizes = files.iter().map(|&file| self.workspace.size(file));
        let wanted = || self.threads.or_else(|| available_parallelism().ok());
        let threads = match self.workspace.memory.most_threads(sizes) {
            Some(most) if wanted().is_none_or(|wanted| most < wanted.get()) => most.max(1),
            _ => self.threads.map_or(0, NonZeroUsize::get),
        };
        threads.min(files.len())
    }

    fn warns_of_implied_units(&self, file: FileId) -> bool {
        let path = self.workspace.path(file);
        let settings = self.workspace.settings(&path).unwrap_or_default();
        settings.level(Rule::ImpliedUnitMismatch, &path).is_some()
    }

    fn check_one(&self, program: &Program, file: FileId, options: Options) -> Checked {
        let path = self.workspace.path(file);
        let settings = self.workspace.settings(&path).unwrap_or_default();
        let options = Options {
            strict: settings.is_strict(&path),
            implied: !options.rewrite
                && (options.details || settings.level(Rule::ImpliedUnitMismatch, &path).is_some()),
            ..options
        };
        let report = program.check(file, options);
        let report =
            bad_cells::check_around(&self.workspace, file, &report, options).unwrap_or(report);
        let parses = report
            .findings
            .iter()
            .all(|finding| finding.rule != Rule::SyntaxError);
        let mut findings = Vec::new();
        let mut all_fixes_wanted = true;
        for finding in report.findings {
            match settings.level(finding.rule, &path) {
                Some(severity) => findings.push((finding, severity)),
                None => all_fixes_wanted &= finding.fix.is_empty(),
            }
        }
        let shown = !findings.is_empty()
            || !report.coverage.suggestions.is_empty()
            || report.rewritten.is_some();
        Checked {
            file,
            text: if shown { report.text } else { Arc::default() },
            fixes: if all_fixes_wanted {
                report.fixes
            } else {
                separate_fixes(&findings, options.unsafe_fixes)
            },
            findings,
            parses,
            error_on_warning: settings.error_on_warning,
            coverage: report.coverage,
            rewritten: report.rewritten,
        }
    }
}

/// The fixes that do not touch an earlier one; a later round makes the rest.
fn separate_fixes(findings: &[(Finding, Severity)], with_unsafe: bool) -> Vec<Edit> {
    let mut edits: Vec<Edit> = Vec::new();
    for (finding, _) in findings {
        if let Some(first) = finding.fix.first()
            && finding.is_fixed(with_unsafe)
            && edits
                .last()
                .is_none_or(|last| last.range.end() < first.range.start())
        {
            edits.extend_from_slice(&finding.fix);
        }
    }
    edits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_stays_inside_its_file() {
        for threads in [1, 2] {
            let checker = Checker::new(Workspace::for_interpreter(&[]), NonZeroUsize::new(threads));
            let files = ["a.py", "b.py", "c.py"].map(|name| checker.workspace.file(name.as_ref()));
            let work = |file| {
                assert!(file != files[1], "out of bounds");
                Some(())
            };
            let results: Vec<_> = checker.each(&files, work).into_iter().flatten().collect();
            assert!(results[0].is_ok() && results[2].is_ok());
            let failure = results[1].as_ref().unwrap_err();
            assert!(failure.path.ends_with("b.py") && failure.message.ends_with("out of bounds"));
        }
    }
}
