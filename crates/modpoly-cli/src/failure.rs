//! Messages and exit codes.

use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
};

use clap::error::ErrorKind;

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

pub(crate) enum Failure {
    /// The input was refused: status 2.
    Refused(String),
    /// Something failed at run time: status 1.
    Failed(String),
    /// All has been said that needs to be, and this is the status.
    Silent(u8),
}

impl Failure {
    pub(crate) fn refused(cause: impl Display) -> Self {
        Self::Refused(cause.to_string())
    }

    fn of_kind(kind: modpoly::ErrorKind, cause: impl Display) -> Self {
        if kind.is_refusal() { Self::refused(cause) } else { Self::Failed(cause.to_string()) }
    }

    /// The message alone.
    pub(crate) fn into_message(self) -> String {
        match self {
            Self::Refused(message) | Self::Failed(message) => message,
            Self::Silent(_) => String::new(),
        }
    }

    /// Prints the message, and returns the status.
    pub(crate) fn say(self) -> u8 {
        let (message, status) = match self {
            Self::Refused(message) => (message, 2),
            Self::Failed(message) => (message, 1),
            Self::Silent(status) => return status,
        };
        // There is nowhere left to complain if standard error is closed.
        let _ = writeln!(io::stderr(), "error: {message}");
        status
    }

    /// Makes sure that the message begins with the name of the file.
    pub(crate) fn in_file(self, file: &Path) -> Self {
        let prefix = format!("{}: ", file.display());
        let named = |text: String| if text.starts_with(&prefix) { text } else { prefix + &text };
        match self {
            Self::Refused(message) => Self::Refused(named(message)),
            Self::Failed(message) => Self::Failed(named(message)),
            silent @ Self::Silent(_) => silent,
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        modpoly::Error::Io(error).into()
    }
}

impl From<modpoly::Error> for Failure {
    fn from(error: modpoly::Error) -> Self {
        match &error {
            modpoly::Error::Io(source) | modpoly::Error::File { source, .. }
                if source.kind() == io::ErrorKind::BrokenPipe =>
            {
                Self::Silent(0)
            }
            _ => Self::of_kind(error.kind(), error),
        }
    }
}

impl From<ec_count::Error> for Failure {
    fn from(error: ec_count::Error) -> Self {
        Self::of_kind(error.kind(), error)
    }
}

impl From<isogeny_graph::Error> for Failure {
    fn from(error: isogeny_graph::Error) -> Self {
        match error {
            isogeny_graph::Error::Modular(error) => error.into(),
            _ => Self::of_kind(error.kind(), error),
        }
    }
}

/// Turns a library's complaint about an argument into a refusal that names the argument.
pub(crate) fn about<E: Display>(argument: &str) -> impl Fn(E) -> Failure + '_ {
    move |error| Failure::Refused(format!("{argument}: {error}"))
}

/// Prints help or the version, or shortens a complaint about the command line to two lines.
pub(crate) fn of_usage(error: clap::Error) -> Outcome {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        error.print()?;
        return Err(Failure::Silent(error.exit_code() as u8));
    }
    let text = error.to_string();
    let mut paragraphs = text
        .trim_start_matches("error: ")
        .split("\n\n")
        .map(|paragraph| paragraph.split_whitespace().map(abridge).collect::<Vec<_>>().join(" "));
    let cause = paragraphs.next().unwrap_or_default();
    let tip = paragraphs.find(|paragraph| paragraph.starts_with("tip:"));
    Err(Failure::Refused(format!("{cause}\n{}", tip.as_deref().unwrap_or("See --help."))))
}

/// A pasted value can be pages long.
fn abridge(word: &str) -> String {
    word.char_indices().nth(60).map_or(word.to_owned(), |(end, _)| format!("{}…", &word[..end]))
}
