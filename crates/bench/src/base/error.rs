//! What can go wrong, and the exit status that goes with it.

use std::fmt::Display;
use std::io::Write;
use std::ops::Range;
use std::process::ExitCode;

use miette::{
    Diagnostic, GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError,
    MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};

use crate::base::console::{printable, stderr_has_colour};

pub type Result<T> = std::result::Result<T, Error>;

/// Longer lines would fill the screen, so they are not quoted.
const MAX_QUOTED_BYTES: usize = 400;

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    help: Option<String>,
    quote: Option<Box<Quote>>,
    status: u8,
}

/// One line of a file, with a part of it marked.
#[derive(Debug)]
struct Quote {
    line: String,
    lines_before: usize,
    marked: Range<usize>,
}

impl SourceCode for Quote {
    fn read_span(
        &self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> std::result::Result<Box<dyn SpanContents<'_> + '_>, MietteError> {
        let whole = (0..self.line.len()).into();
        Ok(Box::new(MietteSpanContents::new(self.line.as_bytes(), whole, self.lines_before, 0, 1)))
    }
}

impl Error {
    /// The user gave something that cannot be used.
    pub fn input(message: impl Display) -> Self {
        Self { status: 2, ..Self::failed(message) }
    }

    /// The input was fine and the work failed.
    pub fn failed(message: impl Display) -> Self {
        Self { message: printable(&message.to_string()), help: None, quote: None, status: 1 }
    }

    /// Adds what to do about it.
    pub fn with_help(mut self, help: impl Display) -> Self {
        self.help = Some(printable(&help.to_string()));
        self
    }

    /// Adds what to do about it, unless the error already says.
    pub fn or_help(self, help: impl Display) -> Self {
        match self.help {
            Some(_) => self,
            None => self.with_help(help),
        }
    }

    /// Puts what the error is about in front of its message.
    pub fn within(mut self, context: impl Display) -> Self {
        self.message = printable(&format!("{context}: {}", self.message));
        self
    }

    /// Shows the line of a file on which `span` starts, with the span marked.
    pub fn quoting(mut self, text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start.min(text.trim_end().len()));
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line = text[line_start..].lines().next().unwrap_or_default();
        let line_end = line_start + line.len();
        let plain = !line.contains(|c: char| c.is_control() && c != '\t');
        if plain && (1..=MAX_QUOTED_BYTES).contains(&line.len()) {
            let end = text.floor_char_boundary(span.end.clamp(start, line_end));
            self.quote = Some(Box::new(Quote {
                line: format!("{line}\n"),
                lines_before: text[..start].matches('\n').count(),
                marked: start - line_start..end - line_start,
            }));
        }
        self
    }

    pub fn report(self) -> ExitCode {
        let _ = writeln!(std::io::stderr(), "{}", self.render());
        ExitCode::from(self.status)
    }

    /// The message, the quoted line and the help, as the user sees them.
    pub fn render(&self) -> String {
        let mut theme =
            if stderr_has_colour() { GraphicalTheme::unicode() } else { GraphicalTheme::none() };
        theme.characters.error = "error:".into();
        let mut text = String::new();
        let _ = GraphicalReportHandler::new_themed(theme)
            .with_wrap_lines(false)
            .render_report(&mut text, self);
        text.trim().into()
    }
}

impl Diagnostic for Error {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.quote.as_deref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = LabeledSpan::underline(self.quote.as_ref()?.marked.clone());
        Some(Box::new(std::iter::once(label)))
    }
}
