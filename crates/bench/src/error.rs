//! What can go wrong, and the exit status that goes with it.

use std::fmt::Display;
use std::process::ExitCode;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    help: Option<String>,
    status: u8,
}

impl Error {
    /// The user gave something that cannot be used.
    pub fn input(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            help: None,
            status: 2,
        }
    }

    /// The input was fine and the work failed.
    pub fn failed(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            help: None,
            status: 1,
        }
    }

    /// Adds what to do about it.
    pub fn with_help(mut self, help: impl Display) -> Self {
        self.help = Some(help.to_string());
        self
    }

    pub fn report(self) -> ExitCode {
        eprintln!("error: {}", self.message);
        if let Some(help) = self.help {
            eprintln!("help: {help}");
        }
        ExitCode::from(self.status)
    }
}
