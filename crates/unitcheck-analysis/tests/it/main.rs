//! The analysis through its public interface, on modules held in memory.

mod fixes;
mod layers;
mod messages;
mod order;
mod screening;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use unitcheck_analysis::{FileId, Host, Options, Program, Report, Source, SourceKind};

/// Top-level modules, by name and text, and how often one was read. One named `installed` is.
struct Modules(Vec<(String, String)>, AtomicUsize);

impl Host for Modules {
    fn source(&self, file: FileId) -> Result<Source, String> {
        self.1.fetch_add(1, Ordering::Relaxed);
        let text = self.0[file.0 as usize].1.as_str().into();
        Ok(Source {
            text,
            kind: SourceKind::Python,
        })
    }

    fn top_level(&self, _: FileId, name: &str) -> Option<FileId> {
        let index = self.0.iter().position(|(known, _)| known == name)?;
        Some(FileId(index as u32))
    }

    fn submodule(&self, _: FileId, _: &str) -> Option<FileId> {
        None
    }

    fn package(&self, _: FileId, _: u32) -> Option<FileId> {
        None
    }

    fn stub(&self, _: FileId) -> Option<FileId> {
        None
    }

    fn installed_package(&self, file: FileId) -> Option<Arc<str>> {
        let name = self.0[file.0 as usize].0.as_str();
        (name == "installed").then(|| name.into())
    }
}

fn program(modules: &[(&str, &str)]) -> Program {
    let owned = modules
        .iter()
        .map(|&(name, text)| (name.into(), text.into()));
    Program::new(Arc::new(Modules(owned.collect(), 0.into())))
}

fn check(text: &str) -> Report {
    program(&[("main", text)]).check(
        FileId(0),
        Options {
            rewrite: true,
            ..Options::default()
        },
    )
}
