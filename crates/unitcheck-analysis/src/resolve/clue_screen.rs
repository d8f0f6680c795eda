//! Where in a module a large run looks for implied units.

use super::Resolver;
use super::screen::directly_imported;
use crate::declare::implied::screen::{Leads, idle_bodies};
use crate::ids::FileId;
use crate::syntax::*;

/// None where the file's words have not been surveyed, so that all of it must be walked.
pub fn leads(resolver: &Resolver, file: FileId, is_declared: bool) -> Option<Leads> {
    let modules = resolver.modules;
    let own = modules.mentions(file)?;
    let imported = |file| {
        let mut files = directly_imported(resolver, file).to_vec();
        files.retain(|&file| modules.installed_package(file).is_none());
        files
    };
    let mut files = imported(file);
    // A package hands on what it imports.
    for index in 0..files.len() {
        if modules.mentions(files[index]).is_some()
            && modules.host.package(files[index], 1) == Some(files[index])
        {
            files.extend(imported(files[index]));
        }
    }
    files.sort_unstable_by_key(|file| file.0);
    files.dedup();
    let others = files
        .iter()
        .filter(|&&other| other != file)
        .filter_map(|&other| modules.mentions(other));
    Some(Leads::of(
        own,
        others.flat_map(|other| &other.gives),
        is_declared,
    ))
}

/// Spares parsing the functions of `file` that its leads cannot depend on, if nothing else can.
pub fn read_for_leads(resolver: &Resolver, file: FileId, leads: &Leads) {
    let own = resolver.modules.mentions(file);
    if let Some(own) = own.filter(|_| resolver.shared.reach.is_left_alone(file)) {
        resolver
            .modules
            .read_without(file, &idle_bodies(own, leads));
    }
}

pub fn lead_into(leads: &Leads, tree: &Tree, frame: ScopeId) -> bool {
    let scopes = std::iter::successors(Some(frame), |&scope| tree[scope].parent);
    let functions = scopes.filter_map(|scope| match tree[scope].kind {
        // The survey takes `name = lambda ...` for a statement like any other.
        ScopeKind::Function(function) if tree[function].lambda_body.is_none() => {
            Some(tree[function].range)
        }
        _ => None,
    });
    functions
        .last()
        .map_or(leads.is_outside_functions, |outermost| {
            let first = leads
                .functions
                .partition_point(|&place| place < outermost.start());
            leads
                .functions
                .get(first)
                .is_some_and(|&place| outermost.contains(place))
        })
}
