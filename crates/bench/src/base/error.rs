//! What can go wrong, and what to do about it.

use std::any::Any;
use std::fmt::Display;
use std::ops::Range;

use miette::{
    Diagnostic, GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError,
    MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};

use crate::base::console::printable;

/// A value, or an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Longer lines would fill the screen, so they are not quoted.
const MAX_QUOTED_BYTES: usize = 400;

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A scenario, an option or a file that they name cannot be used.
    Input,
    /// The monitor cancelled the work.
    Cancelled,
    /// Results could not be written, or saved trials could not be read back.
    Io,
    /// The input was fine, and the work failed for another reason.
    Failed,
}

/// Why something could not be done. It displays as its message alone; see also [`Error::render`].
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    help: Option<String>,
    quote: Option<Box<Quote>>,
    kind: ErrorKind,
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
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { message: printable(&message.to_string()), help: None, quote: None, kind }
    }

    /// The user gave something that cannot be used.
    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// The input was fine and the work failed.
    pub(crate) fn failed(message: impl Display) -> Self {
        Self::new(ErrorKind::Failed, message)
    }

    pub(crate) fn panicked(panic: &(dyn Any + Send)) -> Self {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref().copied()).unwrap_or("a panic");
        Self::failed(format!("a bug in lrcsim stopped the work: {text}"))
    }

    /// Adds what to do about it.
    pub(crate) fn with_help(mut self, help: impl Display) -> Self {
        self.help = Some(printable(&help.to_string()));
        self
    }

    /// Adds what to do about it, unless the error already says.
    pub(crate) fn or_help(self, help: impl Display) -> Self {
        match self.help {
            Some(_) => self,
            None => self.with_help(help),
        }
    }

    pub(crate) fn without_help(self) -> Self {
        Self { help: None, ..self }
    }

    /// Puts what the error is about in front of its message.
    pub(crate) fn within(mut self, context: impl Display) -> Self {
        self.message = printable(&format!("{context}: {}", self.message));
        self
    }

    /// Shows the line of a file on which `span` starts, with the span marked.
    pub(crate) fn quoting(mut self, text: &str, span: Range<usize>) -> Self {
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

    /// Tells bad input from cancelled or failed work.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What to do about it, if that is known.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The message, the line at fault and the help, as the command prints them.
    pub fn render(&self) -> String {
        self.render_in(GraphicalTheme::none())
    }

    pub(crate) fn render_in(&self, mut theme: GraphicalTheme) -> String {
        theme.characters.error = "error:".into();
        let mut text = String::new();
        let _ = GraphicalReportHandler::new_themed(theme)
            .with_wrap_lines(false)
            .render_report(&mut text, self);
        text.trim().into()
    }
}

#[doc(hidden)]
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
