//! Imports between the layers of `docs/architecture.md` point only downwards.

use std::fs;
use std::path::{Path, PathBuf};

/// Lowest first. The folders of one row may import each other.
const LAYERS: &[&[&str]] = &[
    &["ids"],
    &["report"],
    &["syntax"],
    &["sipy"],
    &["value"],
    &["judge"],
    &["program"],
    &["messages"],
    &["declare"],
    &["resolve"],
    &["infer::state"],
    &["infer::meet"],
    &["infer::arithmetic"],
    &["infer::walk", "infer::calls", "infer::libraries"],
    &["infer"],
    &["emit"],
    &["check"],
];

/// What a layer must not know, although it lies below.
const KEPT_APART: &[(&str, &[&str])] = &[
    ("judge", &["report", "syntax", "sipy"]),
    ("program", &["value", "judge"]),
    ("declare", &["judge"]),
];

/// The row and the name of the layer that `path` lies in.
fn layer(path: &str) -> Option<(usize, &'static str)> {
    let rows = LAYERS.iter().enumerate();
    rows.flat_map(|(row, names)| names.iter().map(move |&name| (row, name)))
        .find(|(_, name)| {
            path.strip_prefix(name)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
        })
}

/// Takes one path or braced group of paths off `text`, and adds each to `prefix`.
fn read_paths(text: &mut &str, prefix: &[String], paths: &mut Vec<String>) {
    *text = text.trim_start();
    if let Some(rest) = text.strip_prefix('{') {
        *text = rest;
        loop {
            read_paths(text, prefix, paths);
            let end = text.find([',', '}']).expect("a group is closed");
            let is_last = text[end..].starts_with('}');
            *text = text[end + 1..].trim_start();
            if is_last {
                return;
            }
            if let Some(rest) = text.strip_prefix('}') {
                *text = rest;
                return;
            }
        }
    }
    let end = text
        .find(|c: char| !c.is_alphanumeric() && c != '_')
        .unwrap_or(text.len());
    let mut path = prefix.to_vec();
    match &text[..end] {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        "self" | "" => {}
        name => path.push(name.into()),
    }
    *text = &text[end..];
    match text.strip_prefix("::") {
        Some(rest) => {
            *text = rest;
            read_paths(text, &path, paths);
        }
        None => paths.push(path.join("::")),
    }
}

/// The paths that `module` must not name, in a `use` or anywhere else.
fn faults(module: &str, source: &str) -> Vec<String> {
    let (own_row, own) = layer(module).unwrap_or_else(|| panic!("`{module}` is in no layer"));
    let here: Vec<String> = module.split("::").map(Into::into).collect();
    // Inside a module of tests, `super` is the file itself.
    let (code, tests) = source.split_once("mod tests {").unwrap_or((source, ""));
    let mut paths = Vec::new();
    for (text, here) in [
        (code, here.clone()),
        (tests, [here, vec!["tests".into()]].concat()),
    ] {
        let mut rest = text;
        while let Some(start) = ["crate::", "super::"]
            .iter()
            .filter_map(|root| rest.find(root))
            .min()
        {
            rest = &rest[start..];
            read_paths(&mut rest, &here, &mut paths);
        }
    }
    paths.retain(|path| {
        layer(path).is_none_or(|(row, name)| {
            row > own_row
                || KEPT_APART
                    .iter()
                    .any(|(from, to)| *from == own && to.contains(&name))
        })
    });
    paths
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

#[test]
fn no_layer_imports_one_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut found = Vec::new();
    for file in files(&root)
        .into_iter()
        .filter(|file| *file != root.join("lib.rs"))
    {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let parts = relative.iter().map(|part| part.to_str().unwrap());
        let module = parts
            .filter(|&part| part != "mod")
            .collect::<Vec<_>>()
            .join("::");
        let paths = faults(&module, &fs::read_to_string(&file).unwrap());
        found.extend(paths.iter().map(|path| format!("{module} names {path}")));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn an_upward_path_is_found_however_it_is_written() {
    for (module, source, expected) in [
        (
            "value::join",
            "use crate::judge::Verdict;",
            "judge::Verdict",
        ),
        (
            "value::join",
            "use crate::{ids::In, judge::{self},};",
            "judge",
        ),
        (
            "value::join",
            "let x = crate::emit::write(1);",
            "emit::write",
        ),
        ("value::join", "use crate::Finding;", "Finding"),
        ("value", "use super::judge::judge;", "judge::judge"),
        (
            "infer::meet::joins",
            "use super::super::walk::*;",
            "infer::walk",
        ),
        (
            "infer::state",
            "use crate::infer::Outcome;",
            "infer::Outcome",
        ),
        (
            "judge::sums",
            "use crate::syntax::{Tree as T};",
            "syntax::Tree",
        ),
    ] {
        assert_eq!(faults(module, source), [expected], "{source}");
    }
    assert!(
        faults(
            "infer::calls",
            "use crate::infer::{meet::meet, walk::Walker};"
        )
        .is_empty()
    );
}
