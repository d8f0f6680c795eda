//! The output formats.

pub(crate) mod annotations;
mod concise;
mod diagnostic;
pub(crate) mod diff;
mod excerpt;
mod full;
mod github;
pub(crate) mod json;
mod repository;
mod sarif;
pub(crate) mod summary;

use std::io::{self, Write};
use std::path::Path;

pub(crate) use self::concise::place_text;
pub(crate) use self::diagnostic::{Diagnostic, Sources, shown_path};
use self::repository::Repository;
use crate::args::Format;
use crate::terminal::Palette;

/// `here` is the current folder.
pub(crate) fn write(
    format: Format,
    diagnostics: &[Diagnostic],
    here: &Path,
    out: &mut dyn Write,
    palette: Palette,
) -> io::Result<()> {
    match format {
        Format::Full => full::write(diagnostics, out, palette),
        Format::Concise => concise::write(diagnostics, out, palette),
        Format::Json => json::write(diagnostics, out),
        Format::Github => github::write(diagnostics, &Repository::find(here, diagnostics), out),
        Format::Sarif => sarif::write(diagnostics, &Repository::find(here, diagnostics), out),
    }
}
