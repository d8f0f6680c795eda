//! Paths from the root of the repository, as GitHub reads them whatever the current folder.

use std::env;
use std::path::{Path, PathBuf};

use super::Diagnostic;

pub(super) struct Repository {
    pub root: PathBuf,
    /// The root with links resolved, as they are in the current folder.
    real_root: PathBuf,
}

impl Repository {
    /// The checkout of GitHub Actions if the run is about it, or else the Git repository around
    /// `here`, or else `here`.
    pub fn find(here: &Path, diagnostics: &[Diagnostic]) -> Self {
        let checkout = env::var_os("GITHUB_WORKSPACE").map(PathBuf::from);
        let checkout = checkout.filter(|root| root.is_absolute()).map(Self::at);
        let is_meant = |checkout: &Self| {
            let reported = diagnostics.iter().map(|it| &*it.source.path);
            let mut paths = [here].into_iter().chain(reported);
            paths.any(|path| checkout.relative(path).is_some())
        };
        checkout.filter(is_meant).unwrap_or_else(|| {
            let root = here.ancestors().find(|folder| folder.join(".git").exists());
            Self::at(root.unwrap_or(here).to_owned())
        })
    }

    fn at(root: PathBuf) -> Self {
        let real_root = root.canonicalize().unwrap_or_else(|_| root.clone());
        Self { root, real_root }
    }

    /// `None` outside the repository.
    pub fn relative<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        let mut roots = [&self.root, &self.real_root].into_iter();
        roots.find_map(|root| path.strip_prefix(root).ok())
    }
}
