//! Finds the module that an import names, without reading any.

use ruff_python_ast::name::Name;

use crate::declare::Target;
use crate::ids::{FileId, LIBRARIES, ModuleId};
use crate::program::Modules;
use crate::syntax::ImportPath;

/// Packages whose names the analysis knows by heart, under one name for those that mirror another.
fn known_by_name(package: &str) -> Option<&'static str> {
    Some(match package {
        "typing" | "typing_extensions" => "typing",
        "unitcheck" | "impunity" => "unitcheck",
        "attr" | "attrs" => "attrs",
        "annotated_types" => "annotated_types",
        "astropy" => "astropy",
        "collections" => "collections",
        "copy" => "copy",
        "dataclasses" => "dataclasses",
        "decimal" => "decimal",
        "functools" => "functools",
        "isqx" => "isqx",
        "metpy" => "metpy",
        "pint" => "pint",
        "pydantic" => "pydantic",
        _ => return None,
    })
}

/// Whether a module of the package has a signature file.
fn holds_libraries(package: &str) -> bool {
    // A dot sorts before every character of a name, so such a module comes next.
    let next = LIBRARIES.partition_point(|&(library, _)| library <= package);
    LIBRARIES
        .get(next)
        .and_then(|(library, _)| library.strip_prefix(package))
        .is_some_and(|rest| rest.starts_with('.'))
}

pub(super) fn top_level(modules: &Modules, importer: ModuleId, name: &str) -> Target {
    if let Some(known) = known_by_name(name) {
        return Target::External(Name::new_static(known));
    }
    let host = &modules.host;
    let library = ModuleId::library(name)
        .map(Target::Module)
        .or_else(|| holds_libraries(name).then(|| Target::External(name.into())));
    let found = importer.file().and_then(|file| host.top_level(file, name));
    match (found, library) {
        // A bare folder of that name does not hide the real package.
        (Some(file), Some(library))
            if modules.installed_package(file).is_some() || modules.is_empty(file) =>
        {
            library
        }
        (Some(file), _) => Target::Module(file.into()),
        (None, library) => library.unwrap_or_else(|| Target::External(name.into())),
    }
}

pub(super) fn submodule(modules: &Modules, package: &Target, name: &str) -> Target {
    match package {
        Target::Module(module) => match (module.file(), module.library_name()) {
            (Some(file), _) => {
                let found = modules.submodule(file, name);
                found.map_or(Target::Unresolved, |found| Target::Module(found.into()))
            }
            (_, library) => external(library.unwrap_or_default(), name),
        },
        Target::External(path) => external(path, name),
        _ => Target::Unresolved,
    }
}

/// The module part of an import. `passed` sees each file on the way.
pub(super) fn module_at(
    modules: &Modules,
    importer: ModuleId,
    path: &ImportPath,
    passed: &mut dyn FnMut(FileId),
) -> Target {
    let mut parts = path.module.split('.').filter(|part| !part.is_empty());
    let mut target = if path.level == 0 {
        top_level(modules, importer, parts.next().unwrap_or_default())
    } else {
        let package = importer
            .file()
            .and_then(|file| modules.host.package(file, path.level));
        package.map_or(Target::Unresolved, |package| Target::Module(package.into()))
    };
    loop {
        if let Target::Module(module) = target {
            module.file().into_iter().for_each(&mut *passed);
        }
        let Some(part) = parts.next() else {
            return target;
        };
        target = submodule(modules, &target, part);
    }
}

/// Each file that Python would run for `imports`.
pub fn files_of<'i>(
    modules: &Modules,
    importer: FileId,
    imports: impl IntoIterator<Item = &'i ImportPath>,
) -> Vec<FileId> {
    let (mut files, mut last) = (Vec::new(), None::<(&ImportPath, Target)>);
    for path in imports {
        // The names of one `from` statement share their module.
        let same = last
            .take()
            .filter(|(last, _)| (last.level, &last.module) == (path.level, &path.module));
        let source = same.map_or_else(
            || module_at(modules, importer.into(), path, &mut |file| files.push(file)),
            |(_, source)| source,
        );
        if let (Target::Module(package), Some(name)) = (&source, &path.member) {
            files.extend(
                package
                    .file()
                    .and_then(|package| modules.submodule(package, name)),
            );
        }
        last = Some((path, source));
    }
    files
}

pub(super) fn external(owner: &str, name: &str) -> Target {
    let path = [owner, ".", name].concat();
    match ModuleId::library(&path) {
        Some(library) => Target::Module(library),
        None if path == "collections.abc" => Target::External(Name::new_static("typing")),
        // A path this long names nothing that we know, and must not grow with the input.
        None if path.len() > 200 => Target::Unresolved,
        None => Target::External(path.into()),
    }
}
