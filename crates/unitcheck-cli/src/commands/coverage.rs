//! `unitcheck coverage`: how much of the arithmetic a silent check vouches for.

use std::io::{self, Write};

use serde_json::{Value, json};
use unitcheck_analysis::{Options, Rule};
use unitcheck_project::{Checked, Place};

use crate::args::{CoverageArgs, CoverageFormat, Format};
use crate::context::Context;
use crate::outcome::{CommandResult, Status};
use crate::output::{json as json_output, place_text};
use crate::session::{Session, status_of};
use crate::terminal::{Palette, Stream, Terminal, counted, printable};

const SUGGESTIONS_SHOWN: usize = 3;

struct Row {
    name: String,
    share: Share,
    /// A name to declare, where it is, and the operations that lack its unit.
    suggestions: Vec<(String, Place, u32)>,
}

#[derive(Clone, Copy)]
struct Share {
    known: u64,
    /// Further operations whose units are only implied.
    implied: u64,
    operations: u64,
}

impl Share {
    fn percent(self) -> Option<f64> {
        (self.operations > 0).then(|| 100.0 * self.known as f64 / self.operations as f64)
    }

    /// Rounded down, so that 100% means all.
    fn text(self) -> String {
        self.percent()
            .map_or("-".into(), |percent| format!("{}%", percent.floor()))
    }
}

pub(super) fn coverage(args: &CoverageArgs, context: Context, terminal: Terminal) -> CommandResult {
    let session = Session::new(
        context,
        terminal,
        &args.paths,
        &args.project,
        &args.files,
        &Default::default(),
    )?;
    let (files, found) = session.find(&args.paths)?;
    let mut checks = session.check(
        &files,
        Options {
            details: true,
            ..Options::default()
        },
    );
    let parsed = checks.files.iter().filter(|checked| checked.parses);
    let rows: Vec<Row> = parsed.map(|checked| row(&session, checked)).collect();
    let total = Share {
        known: rows.iter().map(|row| row.share.known).sum(),
        implied: rows.iter().map(|row| row.share.implied).sum(),
        operations: rows.iter().map(|row| row.share.operations).sum(),
    };
    terminal.print(Stream::Out, |out, palette| match args.output_format {
        CoverageFormat::Full => write_table(&rows, total, SUGGESTIONS_SHOWN, out, palette),
        CoverageFormat::Concise => write_table(&rows, total, 0, out, palette),
        CoverageFormat::Json => {
            json_output::write_value(&json_output::Streamed(rows.iter().map(row_json)), out)
        }
    })?;

    // A file that does not parse is in no figure, and must not go missing without a word.
    for checked in &mut checks.files {
        checked
            .findings
            .retain(|(finding, _)| finding.rule == Rule::SyntaxError);
    }
    session.report_findings(&checks, Format::Concise, Stream::Err)?;
    let mut status = found
        .max(session.report_failures(&checks.failures))
        .max(status_of(&checks, false));
    if let (Some(wanted), Some(percent)) = (args.fail_under, total.percent())
        && percent < wanted
    {
        terminal.error(&format!("the total of {} is below {wanted}%", total.text()));
        status = status.max(Status::Errors);
    }
    Ok(status)
}

fn row(session: &Session, checked: &Checked) -> Row {
    let coverage = &checked.coverage;
    let mut sources = session.sources();
    let suggestions = coverage.suggestions.iter().map(|suggestion| {
        let place = sources.checked(checked).place(suggestion.range.start());
        (suggestion.name.clone(), place, suggestion.operations)
    });
    Row {
        name: session.name(&session.workspace().path(checked.file)),
        share: Share {
            known: coverage.known.into(),
            implied: coverage.implied.into(),
            operations: coverage.operations.into(),
        },
        suggestions: suggestions.collect(),
    }
}

fn row_json(row: &Row) -> Value {
    let suggestions = row.suggestions.iter().map(|(name, place, operations)| {
        let object = json!({"name": name, "line": place.line, "column": place.column, "operations": operations});
        json_output::with_cell(object, place.cell)
    });
    json!({
        "path": row.name,
        "operations": row.share.operations,
        "known": row.share.known,
        "implied": row.share.implied,
        "suggestions": suggestions.collect::<Value>(),
    })
}

fn write_table(
    rows: &[Row],
    total: Share,
    suggestions: usize,
    out: &mut dyn Write,
    palette: Palette,
) -> io::Result<()> {
    let line = |share: Share, name: &str| {
        format!(
            "{:>5}  {:>6}  {:>10}  {name}",
            share.text(),
            share.known,
            share.operations
        )
    };
    writeln!(out, "{}", palette.bold("Share   Known  Operations  File"))?;
    for row in rows {
        writeln!(out, "{}", line(row.share, &printable(&row.name)))?;
        for (name, place, operations) in row.suggestions.iter().take(suggestions) {
            let gain = counted(*operations as usize, "operation");
            let place = place_text(&row.name, *place);
            writeln!(
                out,
                "{:29}declare `{}` for {gain} ({place})",
                "",
                printable(name)
            )?;
        }
    }
    writeln!(out, "{}", palette.bold(&line(total, "Total")))?;
    if total.implied > 0 {
        let operations = counted(total.implied as usize, "more operation");
        writeln!(
            out,
            "Names, docstrings and comments imply the units of {operations}; `unitcheck annotate` declares them."
        )?;
    }
    Ok(())
}
