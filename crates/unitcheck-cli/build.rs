//! Lists the pages in `docs/rules`, so that a new rule needs no code here.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

const FOLDER: &str = "../../docs/rules";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={FOLDER}");
    let mut rules = Vec::new();
    for entry in fs::read_dir(FOLDER)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        rules.extend(name.strip_suffix(".md").map(str::to_owned));
    }
    rules.sort();

    let mut list = String::from("&[\n");
    for rule in rules {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{FOLDER}/{rule}.md\")");
        let _ = writeln!(list, "({rule:?}, include_str!({path})),");
    }
    list.push(']');
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("pages.rs"), list)
}
