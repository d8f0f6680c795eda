//! Everything between the file system and the analysis: finding and decoding files, notebooks,
//! module resolution, settings and parallel runs.

mod annotate;
mod bad_cells;
mod checker;
mod discover;
mod document;
mod files;
mod fix;
mod imports;
mod memory;
mod notebook;
mod read_error;
mod settings;
mod suggest;
mod text;
mod workspace;

pub use annotate::{Annotated, Left, Written};
pub use checker::{Checked, Checker, Checks, Failure, Progress, STACK_SIZE};
pub use discover::{DiscoverError, Discovery, is_tool_folder};
pub use document::{Document, Place, source_kind};
pub use files::{absolute, cause};
pub use fix::{Change, Fixes};
pub use imports::{Environment, EnvironmentError, ProjectOptions};
pub use read_error::ReadError;
pub use settings::{Level, Overrides, Patterns, Settings, SettingsError, parse_rule};
pub use suggest::nearest;
pub use text::{Columns, LineIndex, Position};
pub use workspace::Workspace;
