//! Top-level imports as the checker finds them: in the project, then in its environment.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::Environment;
use super::editable::SiteAdditions;
use super::layout::{init_file, is_project_root};
use super::search::{Module, Search, is_site_packages};
use crate::files::{Files, PathCache, Shared};
use crate::settings::SettingsFinder;
use crate::{Overrides, Settings, SettingsError, absolute};

#[derive(Clone, Debug, Default)]
pub struct ProjectOptions {
    /// The folders that the user works in: the current one, those given, an editor's workspace.
    pub folders: Vec<PathBuf>,
    /// The activated environment.
    pub virtual_env: Option<PathBuf>,
    pub python_path: Vec<PathBuf>,
    /// `sys.path` of the interpreter that we run in, without the script's folder.
    pub interpreter_paths: Vec<PathBuf>,
    pub overrides: Overrides,
}

impl ProjectOptions {
    /// With the current folder, and what the environment variables say.
    pub fn from_process(interpreter_paths: Vec<PathBuf>) -> Self {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
        let python_path = variable("PYTHONPATH").map(|paths| {
            env::split_paths(&paths)
                .map(|path| absolute(&path))
                .collect()
        });
        Self {
            folders: env::current_dir().into_iter().collect(),
            virtual_env: variable("VIRTUAL_ENV")
                .or_else(|| variable("CONDA_PREFIX"))
                .map(|path| absolute(path.as_ref())),
            python_path: python_path.unwrap_or_default(),
            interpreter_paths,
            overrides: Overrides::default(),
        }
    }
}

pub(crate) struct ProjectImports {
    options: ProjectOptions,
    settings: SettingsFinder,
    roots: PathCache<Arc<Roots>>,
    environments: PathCache<Arc<Environment>>,
    sites: PathCache<Arc<SiteAdditions>>,
}

/// Where the modules of one folder look for others.
struct Roots {
    own: Vec<PathBuf>,
    project: Option<PathBuf>,
    settings: Arc<Settings>,
    installed: OnceLock<Vec<PathBuf>>,
    /// What has been found from here, by name.
    found: Shared<FxHashMap<Box<str>, Option<Module>>>,
}

impl ProjectImports {
    pub(crate) fn new(mut options: ProjectOptions) -> Self {
        for path in options
            .folders
            .iter_mut()
            .chain(&mut options.interpreter_paths)
        {
            *path = absolute(path);
        }
        Self {
            settings: SettingsFinder::new(options.overrides.clone()),
            options,
            roots: PathCache::default(),
            environments: PathCache::default(),
            sites: PathCache::default(),
        }
    }

    pub(crate) fn settings(
        &self,
        files: &Files,
        folder: &Path,
    ) -> Result<Arc<Settings>, SettingsError> {
        self.settings.for_folder(files, folder)
    }

    pub(crate) fn top_level(&self, files: &Files, from: &Module, name: &str) -> Option<Module> {
        let search = Search::top_level(files, name);
        if !search.is_open() {
            return None;
        }
        let folder = from.folder();
        let roots = self
            .roots
            .get_or(folder, || Arc::new(self.find_roots(files, folder)));
        // A module looks for its own name in other places than its neighbours do.
        if is_own_name(from, name) {
            return self.search(search, from, &roots);
        }
        if let Some(found) = roots.found.read().get(name) {
            return found.clone();
        }
        let found = self.search(search, from, &roots);
        roots.found.write().insert(name.into(), found.clone());
        found
    }

    fn search(&self, mut search: Search, from: &Module, roots: &Roots) -> Option<Module> {
        let files = search.files;
        for root in &roots.own {
            search.look_in_root(root);
        }
        search.reach_stdlib();
        if search.is_open() {
            let installed = roots.installed.get_or_init(|| self.find_installed(roots));
            for root in installed {
                search.look_in(root);
                if search.is_open() && is_site_packages(root) {
                    let site = self
                        .sites
                        .get_or(root, || Arc::new(SiteAdditions::read(files, root)));
                    site.folders
                        .iter()
                        .for_each(|folder| search.look_in(folder));
                    site.look_in_finders(&mut search);
                }
            }
        }
        if search.is_open() && !roots.project.as_deref().is_some_and(is_site_packages) {
            self.look_above(&mut search, from, roots);
        }
        search.finish()
    }

    fn find_roots(&self, files: &Files, folder: &Path) -> Roots {
        let project = folder
            .ancestors()
            .find(|above| is_project_root(files, above));
        let mut own = Vec::new();
        // The script's folder, and the folder above each package that holds it.
        let mut in_package = true;
        for above in folder.ancestors() {
            let is_package = init_file(files, above).is_some();
            if in_package && !is_package {
                own.push(above.to_owned());
            }
            in_package = is_package;
            if Some(above) == project {
                break;
            }
        }
        // Faulty settings stop a run only if they govern a file that is checked.
        let settings = self
            .settings(files, folder)
            .unwrap_or_else(|_| self.settings.defaults());
        let layout = project
            .into_iter()
            .flat_map(|root| [root.join("src"), root.to_owned()]);
        let layout = layout.filter(|root| init_file(files, root).is_none());
        for root in settings.src.iter().cloned().chain(layout) {
            if !own.contains(&root) {
                own.push(root);
            }
        }
        Roots {
            own,
            project: project.map(Path::to_owned),
            settings,
            installed: OnceLock::new(),
            found: Shared::default(),
        }
    }

    fn find_installed(&self, roots: &Roots) -> Vec<PathBuf> {
        let mut folders = self.options.python_path.clone();
        if let Some(environment) = &roots.settings.python {
            folders.extend_from_slice(&environment.folders);
            return folders;
        }
        // Not only the first of these: under pre-commit, the activated one is the hook's own.
        let current = self.options.folders.first();
        let homes = roots
            .project
            .iter()
            .chain(current)
            .flat_map(|folder| folder.ancestors());
        let dot_venv = homes
            .map(|home| home.join(".venv"))
            .find(|prefix| prefix.is_dir());
        for prefix in self.options.virtual_env.iter().chain(&dot_venv) {
            let environment = self
                .environments
                .get_or(prefix, || Arc::new(Environment::at(prefix)));
            folders.extend_from_slice(&environment.folders);
        }
        folders.extend_from_slice(&self.options.interpreter_paths);
        folders
    }

    /// The last resort, for namespace packages and for scripts that are run from a folder above.
    fn look_above(&self, search: &mut Search, from: &Module, roots: &Roots) {
        let files = search.files;
        if !is_own_name(from, search.name) {
            search.look_in(from.folder());
        }
        let tops = || roots.project.iter().chain(&self.options.folders);
        let mut below = None;
        for above in from.folder().ancestors() {
            let holds_us = below.is_some_and(|below| below == search.name);
            if (holds_us || tops().any(|top| above.starts_with(top)))
                && init_file(files, above).is_none()
            {
                search.look_in(above);
                let src = above.join("src");
                if files.exists(&src) && init_file(files, &src).is_none() {
                    search.look_in(&src);
                }
            }
            if roots.project.as_deref() == Some(above)
                && !tops().any(|top| above != top && above.starts_with(top))
            {
                break;
            }
            below = above.file_name();
        }
    }

    pub(crate) fn forget(&self) {
        self.settings.forget();
        self.roots.write().clear();
        self.environments.write().clear();
        self.sites.write().clear();
    }
}

fn is_own_name(module: &Module, name: &str) -> bool {
    module.path().file_stem().is_some_and(|stem| stem == name)
}
