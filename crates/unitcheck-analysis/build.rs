//! Lists the signature files in `libraries/`, so that adding a library needs no code.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

const FOLDERS: [&str; 2] = ["libraries", "libraries/contracts"];

/// Begins a line that lists other modules with the same members.
const MIRRORS: &str = "# Also:";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=libraries");
    // The Rust expression for the text of each module.
    let mut texts = BTreeMap::new();
    let mut add = |module: &str, text: String| match texts.insert(module.to_owned(), text) {
        Some(_) => Err(io::Error::other(format!(
            "two signature files describe `{module}`"
        ))),
        None => Ok(()),
    };
    for folder in FOLDERS {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            let Some(module) = name.strip_suffix(".pyi") else {
                continue;
            };
            let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{folder}/{name}\")");
            add(module, format!("include_str!({path})"))?;
            let text = fs::read_to_string(entry.path())?;
            let mirrors = text.lines().filter_map(|line| line.strip_prefix(MIRRORS));
            for mirror in mirrors.flat_map(str::split_whitespace) {
                add(mirror, format!("\"from {module} import *\""))?;
            }
        }
    }

    let mut list = String::from("&[\n");
    for (module, text) in texts {
        let _ = writeln!(list, "({module:?}, {text}),");
    }
    list.push(']');
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("libraries.rs"), list)
}
