//! Standard output and standard error: colour, closed pipes, and text that must stay text.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use anstream::AutoStream;
use anstyle::{AnsiColor, Style};
use clap::ColorChoice;
use unitcheck_analysis::Severity;
use unitcheck_project::cause;

use crate::outcome::CommandResult;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stream {
    Out,
    Err,
}

#[derive(Clone, Copy)]
pub(crate) struct Terminal {
    color: ColorChoice,
}

/// Gives the styles of one stream, which are all plain where it has no colour.
#[derive(Clone, Copy)]
pub(crate) struct Palette {
    pub coloured: bool,
}

impl Palette {
    fn paint(self, style: Style, text: &str) -> String {
        let style = if self.coloured { style } else { Style::new() };
        format!("{style}{text}{style:#}")
    }

    pub fn bold(self, text: &str) -> String {
        self.paint(Style::new().bold(), text)
    }

    pub fn severity(self, severity: Severity, text: &str) -> String {
        let colour = match severity {
            Severity::Error => AnsiColor::BrightRed,
            Severity::Warning => AnsiColor::Yellow,
            Severity::Info => AnsiColor::BrightBlue,
        };
        self.paint(colour.on_default().bold(), text)
    }
}

impl Terminal {
    pub fn new(color: ColorChoice) -> Self {
        Self { color }
    }

    pub fn palette(self, stream: Stream) -> Palette {
        let detected = || match stream {
            Stream::Out => AutoStream::choice(&io::stdout()),
            Stream::Err => AutoStream::choice(&io::stderr()),
        };
        let coloured = match self.color {
            ColorChoice::Auto => detected() != anstream::ColorChoice::Never,
            choice => choice == ColorChoice::Always,
        };
        Palette { coloured }
    }

    /// A reader that has gone away, as `head` does, is no failure.
    pub fn print(
        self,
        stream: Stream,
        write: impl FnOnce(&mut dyn Write, Palette) -> io::Result<()>,
    ) -> CommandResult<()> {
        let palette = self.palette(stream);
        // On Windows, `AutoStream` switches the console's colours on.
        let sink: Box<dyn Write> = match (stream, palette.coloured) {
            (Stream::Out, true) => Box::new(AutoStream::always(io::stdout().lock())),
            (Stream::Err, true) => Box::new(AutoStream::always(io::stderr().lock())),
            (Stream::Out, false) => Box::new(io::stdout().lock()),
            (Stream::Err, false) => Box::new(io::stderr().lock()),
        };
        let mut sink = BufWriter::new(sink);
        match write(&mut sink, palette).and_then(|()| sink.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(format!("cannot write the output: {}", cause(&error)))
            }
            _ => Ok(()),
        }
    }

    /// Source code or a patch, byte for byte.
    pub fn print_bytes(self, bytes: &[u8]) -> CommandResult<()> {
        Self::new(ColorChoice::Never).print(Stream::Out, |out, _| out.write_all(bytes))
    }

    pub fn error(self, message: &str) {
        self.tell(Some(Severity::Error), message);
    }

    pub fn warning(self, message: &str) {
        self.tell(Some(Severity::Warning), message);
    }

    pub fn note(self, message: &str) {
        self.tell(None, message);
    }

    fn tell(self, severity: Option<Severity>, message: &str) {
        // If standard error fails, there is nowhere left to say so.
        let _ = self.print(Stream::Err, |out, palette| {
            if let Some(severity) = severity {
                write!(out, "{}: ", palette.severity(severity, severity.name()))?;
            }
            writeln!(out, "{}", printable(message))
        });
    }
}

/// Spells out what a terminal would obey: control characters, and overrides of text direction.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let is_command =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_command) {
        return text.into();
    }
    let mut shown = String::new();
    for character in text.chars() {
        if is_command(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown.into()
}

/// "1 file", "2 files".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
