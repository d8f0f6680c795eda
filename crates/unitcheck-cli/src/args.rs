//! The commands and their flags. The comments here are the text of `--help`.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use unitcheck_analysis::Rule;
use unitcheck_project::parse_rule;

const AFTER_HELP: &str = "\
Declare a unit where you would declare a type:

  def pace(d: Annotated[float, \"km\"], t: Annotated[float, \"h\"]): ...

Examples:
  unitcheck src/                     report the unit faults of a project
  unitcheck --diff                   show the conversions that are missing
  unitcheck --fix                    write them into the files
  unitcheck rule wrong-conversion    explain a rule
  unitcheck convert \"250 kts\" km/h   convert one value

A line that ends in `# unitcheck: ignore` or `# unitcheck: ignore[RULE, ...]` is not reported.
Settings are read from [tool.unitcheck] in the nearest pyproject.toml.

Exit status: 0 without errors, 1 with errors, 2 if it could not run.";

/// Checks the units of measure in Python code, without running it.
#[derive(Parser)]
#[command(name = "unitcheck", version, args_conflicts_with_subcommands = true, after_help = AFTER_HELP)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub check: CheckArgs,
    /// When to use colour; `auto` honours NO_COLOR
    #[arg(
        long,
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        help_heading = "Output"
    )]
    pub color: ColorChoice,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Report unit faults (the default)
    Check(CheckArgs),
    /// Write the units that names, docstrings and comments imply as annotations
    Annotate(AnnotateArgs),
    /// Write code that has its conversions spelled out and runs without unitcheck
    Rewrite(RewriteArgs),
    /// Check a .sipy file, then run it
    Run(RunArgs),
    /// Explain a rule, or list them all
    Rule {
        /// The rule, such as missing-conversion
        #[arg(value_parser = parse_rule)]
        name: Option<Rule>,
    },
    /// Convert one value, as in: unitcheck convert "250 kts" km/h
    #[command(override_usage = "unitcheck convert <QUANTITY> <UNIT>")]
    Convert {
        /// A number and its unit; the quotes around them may be left out
        #[arg(allow_hyphen_values = true)]
        quantity: String,
        /// The unit to convert it to
        #[arg(value_name = "UNIT", required = true)]
        rest: Vec<String>,
    },
    /// Show how much arithmetic has known units, and what to declare next
    Coverage(CoverageArgs),
    /// Start the language server on standard input and output
    Server {
        /// Some editors pass this; there is no other transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
}

#[derive(Args)]
pub(crate) struct CheckArgs {
    /// Files and folders to check, or `-` for standard input [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Write the missing conversions into the files, where they are certain
    #[arg(long)]
    pub fix: bool,
    /// Write an ignore comment for each finding into the files
    #[arg(long, conflicts_with_all = ["fix", "unsafe_fixes"])]
    pub add_ignores: bool,
    /// Print what --fix or --add-ignores would change as a patch, and write nothing
    #[arg(long, conflicts_with = "fix")]
    pub diff: bool,
    /// Have --fix and --diff also write the conversions that rest on an assumption
    #[arg(long)]
    pub unsafe_fixes: bool,
    /// The file that standard input stands for
    #[arg(long, value_name = "PATH")]
    pub stdin_filename: Option<PathBuf>,
    /// How to print the findings
    #[arg(
        long,
        value_name = "FORMAT",
        default_value = "full",
        help_heading = "Output"
    )]
    pub output_format: Format,
    /// Print the findings and no summary
    #[arg(short, long, help_heading = "Output")]
    pub quiet: bool,
    /// Exit with 1 for a warning too
    #[arg(long, help_heading = "Output")]
    pub error_on_warning: bool,
    /// Exit with 0 whatever is found
    #[arg(long, conflicts_with = "error_on_warning", help_heading = "Output")]
    pub exit_zero: bool,
    #[command(flatten)]
    pub levels: LevelArgs,
    #[command(flatten)]
    pub files: FileArgs,
    #[command(flatten)]
    pub project: ProjectArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Full,
    Concise,
    Json,
    Github,
    Sarif,
}

#[derive(Args)]
pub(crate) struct AnnotateArgs {
    /// Files and folders to annotate [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Print the changes as a patch, and write nothing
    #[arg(long)]
    pub diff: bool,
    /// Also declare the units that lead to new findings
    #[arg(long)]
    pub allow_findings: bool,
    /// List each value that is left as it is, with the reason
    #[arg(long)]
    pub show_left: bool,
    #[command(flatten)]
    pub files: FileArgs,
    #[command(flatten)]
    pub project: ProjectArgs,
}

#[derive(Args)]
pub(crate) struct RewriteArgs {
    /// A file or a folder
    pub path: PathBuf,
    /// The folder to write into; without it, a file goes to standard output
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub project: ProjectArgs,
}

#[derive(Args)]
pub(crate) struct RunArgs {
    /// The .sipy file, then the arguments to give it
    #[arg(value_names = ["FILE", "ARG"], num_args = 1.., required = true, trailing_var_arg = true)]
    pub words: Vec<OsString>,
}

#[derive(Args)]
pub(crate) struct CoverageArgs {
    /// Files and folders to measure [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Exit with 1 if the total is below this percentage
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent)]
    pub fail_under: Option<f64>,
    /// How to print the figures
    #[arg(
        long,
        value_name = "FORMAT",
        default_value = "full",
        help_heading = "Output"
    )]
    pub output_format: CoverageFormat,
    #[command(flatten)]
    pub files: FileArgs,
    #[command(flatten)]
    pub project: ProjectArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum CoverageFormat {
    Full,
    Concise,
    Json,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Rules")]
pub(crate) struct LevelArgs {
    /// Also report each place where a result could depend on the unit that a value is in
    #[arg(long)]
    pub strict: bool,
    /// Report these rules as errors
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = parse_rule)]
    pub error: Vec<Rule>,
    /// Report these rules as warnings
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = parse_rule)]
    pub warn: Vec<Rule>,
    /// Do not report these rules
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = parse_rule)]
    pub ignore: Vec<Rule>,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Files")]
pub(crate) struct FileArgs {
    /// Skip what matches these patterns, in place of the `exclude` setting
    #[arg(long, value_name = "PATTERN", value_delimiter = ',')]
    pub exclude: Vec<String>,
    /// Skip what matches these patterns too
    #[arg(long, value_name = "PATTERN", value_delimiter = ',')]
    pub extend_exclude: Vec<String>,
    /// Skip excluded paths even when they are named
    #[arg(long)]
    pub force_exclude: bool,
    /// Check the files that Git ignores too
    #[arg(long)]
    pub no_respect_gitignore: bool,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Project")]
pub(crate) struct ProjectArgs {
    /// The interpreter or environment that has the project's dependencies
    #[arg(long, value_name = "PATH")]
    pub python: Option<PathBuf>,
    /// A folder to look for imports in, in place of the `src` setting
    #[arg(long, value_name = "DIR")]
    pub src: Vec<PathBuf>,
    /// Read the settings from this TOML file
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Read no settings
    #[arg(long, conflicts_with = "config")]
    pub isolated: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

fn parse_percent(text: &str) -> Result<f64, &'static str> {
    let percent = text.trim_end_matches('%').parse().ok();
    percent
        .filter(|percent| (0.0..=100.0).contains(percent))
        .ok_or("expected a number from 0 to 100")
}
