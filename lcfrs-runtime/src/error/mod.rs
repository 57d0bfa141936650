//! The error type of every call: why it failed, and where.

mod repair;

use alloc::{boxed::Box, format, string::String, vec::Vec};
use core::fmt::{self, Write};
use core::ops::Range;

use lcfrs_chart::base::limits::{Limits, Stop};
use lcfrs_chart::input::{Locator, Tokens};
use lcfrs_tables::Strategy;
pub use repair::{Edit, Repair};

/// An error of the kind [`ErrorKind::Invalid`], with a message as for `format!`.
macro_rules! invalid {
    ($($message:tt)*) => {
        $crate::error::Error::invalid(alloc::format!($($message)*))
    };
}
pub(crate) use invalid;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is not a sentence of the grammar.
    Syntax,
    /// A `=>?` action failed.
    Action,
    /// The only derivation was asked for, and there are several.
    Ambiguous,
    /// The lexer failed.
    Lexer,
    /// The call exceeded [`Limits::work`].
    WorkLimit,
    /// The call exceeded [`Limits::memory`].
    MemoryLimit,
    /// The parse was cancelled.
    Cancelled,
    /// The grammar's strategy does not offer this call.
    Unsupported,
    /// Scores, weights or another argument cannot be used.
    Invalid,
}

/// A failed parse.
///
/// Positions are byte offsets if the input is text or comes from a lexer, and token numbers
/// from 0 otherwise.
///
/// ```
/// lcfrs::grammar! { grammar Lines for char { start S; S(("ab" '\n')*); } }
/// let error = Lines::parse("ab\nax").unwrap_err();
/// assert_eq!(error.to_string(), "line 2, column 2: expected \"ab\", found 'x'");
/// assert_eq!(error.message(), "expected \"ab\", found 'x'");
/// assert_eq!(error.kind(), lcfrs::ErrorKind::Syntax);
/// assert_eq!((error.position(), error.span()), (Some(4), Some(4..5)));
/// assert_eq!((error.line(), error.column()), (Some(2), Some(2)));
/// assert_eq!((error.expected(), error.found()), (&["'b'".to_string()][..], Some("x")));
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    position: Option<usize>,
    span: Option<Range<usize>>,
    line_column: Option<(usize, usize)>,
    expected: Vec<String>,
    found: Option<String>,
    repair: Option<Repair>,
    #[cfg(feature = "logos")]
    cause: Cause,
}

/// A lexer's error. All causes count as equal, since the messages already tell errors apart.
#[cfg(feature = "logos")]
#[derive(Clone, Default)]
struct Cause(Option<alloc::sync::Arc<dyn core::any::Any + Send + Sync>>);

#[cfg(feature = "logos")]
impl PartialEq for Cause {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[cfg(feature = "logos")]
impl Eq for Cause {}

/// Why a call ends early. A `Stop` becomes an `Error` only at the end of the call, where the limits
/// are known.
pub(crate) enum Abort {
    Stopped(Stop),
    Failed(Error),
}

impl From<Stop> for Abort {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<Error> for Abort {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Abort {
    pub(crate) fn into_error(self, limits: Limits, strategy: Strategy) -> Error {
        let (kind, name, amount, unit) = match self {
            Self::Failed(error) => return error,
            Self::Stopped(Stop::Cancelled) => {
                return Error::new(ErrorKind::Cancelled, "the parse was cancelled");
            }
            Self::Stopped(Stop::Work) => (ErrorKind::WorkLimit, "work", limits.work, "steps"),
            Self::Stopped(Stop::Memory) => {
                (ErrorKind::MemoryLimit, "memory", limits.memory as u64, "bytes")
            }
        };
        let advice = strategy.advice_at_a_limit();
        let passed = format!("the parse passed the {name} limit of {amount} {unit}");
        Error::new(kind, format!("{passed}; `Parser::{name}_limit` raises it{advice}"))
    }
}

pub(crate) const END_OF_INPUT: &str = "end of input";

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The first token at which the input stops being the beginning of a sentence, or the
    /// input's length if it ends early. Only the `predictive` strategy knows this. A failed
    /// action, an ambiguity and a lexer error give the start of their [`span`](Self::span).
    pub fn position(&self) -> Option<usize> {
        self.0.position
    }

    /// The input at fault: the unexpected or unknown token, the phrase whose action failed, or
    /// the ambiguous phrase.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    /// The line on which the [`span`](Self::span) starts, from 1, if the input is text.
    pub fn line(&self) -> Option<usize> {
        self.0.line_column.map(|(line, _)| line)
    }

    /// The column at which the [`span`](Self::span) starts, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.line_column.map(|(_, column)| column)
    }

    /// What could have stood at the [`position`](Self::position): terminals as they are written
    /// in the grammar, or display names, sorted, and last `end of input` if that could.
    pub fn expected(&self) -> &[String] {
        &self.0.expected
    }

    /// The unexpected token. `None` at the end of the input, and for tokens that have no text
    /// and neither `Display` nor `Debug`.
    pub fn found(&self) -> Option<&str> {
        self.0.found.as_deref()
    }

    /// The edits with which [`Parser::recover`](crate::Parser::recover) got past a syntax error.
    pub fn repair(&self) -> Option<&Repair> {
        self.0.repair.as_ref()
    }

    /// What the error displays, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            position: None,
            span: None,
            line_column: None,
            expected: Vec::new(),
            found: None,
            repair: None,
            #[cfg(feature = "logos")]
            cause: Cause::default(),
        }))
    }

    #[inline]
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    #[inline]
    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(crate) fn expecting(mut self, expected: Vec<String>, found: Option<String>) -> Self {
        (self.0.expected, self.0.found) = (expected, found);
        self
    }

    /// Adds the repair to the message. `place` says where it begins, if that is not at the error.
    #[inline]
    pub(crate) fn repaired_by(mut self, repair: Repair, place: &str) -> Self {
        if !repair.edits.is_empty() {
            self.0.message = format!("{}; {place}{repair}", self.0.message);
        }
        self.0.repair = Some(repair);
        self
    }

    #[inline]
    pub(crate) fn prefixed(mut self, prefix: &str) -> Self {
        self.0.message.insert_str(0, prefix);
        self
    }

    pub(crate) fn without_position(mut self) -> Self {
        self.0.position = None;
        self
    }

    /// Places the error at a range of tokens.
    pub(crate) fn at<I: ?Sized + Tokens>(
        self,
        locator: &Locator<'_, I>,
        tokens: Range<usize>,
    ) -> Self {
        self.spanning(locator.span(tokens), locator.source.text())
    }

    pub(crate) fn spanning(self, span: Range<usize>, text: Option<&str>) -> Self {
        self.spanning_in(span, text, &mut Lines::default())
    }

    /// Places the error at a span. Errors in ascending order can share `lines`.
    pub(crate) fn spanning_in(
        mut self,
        span: Range<usize>,
        text: Option<&str>,
        lines: &mut Lines,
    ) -> Self {
        self.0.line_column = text.and_then(|text| lines.find(text, span.start));
        self.0.position = Some(span.start);
        self.0.span = Some(span);
        self
    }
}

#[cfg(feature = "logos")]
impl Error {
    /// The error that the lexer gave, if the kind is [`ErrorKind::Lexer`] and `E` is its type.
    pub fn lexer_error<E: 'static>(&self) -> Option<&E> {
        self.0.cause.0.as_deref()?.downcast_ref()
    }

    pub(crate) fn caused_by(
        mut self,
        cause: impl core::any::Any + Send + Sync,
        found: Option<&str>,
    ) -> Self {
        self.0.cause = Cause(Some(alloc::sync::Arc::new(cause)));
        self.0.found = found.map(String::from);
        self
    }
}

/// Finds the lines and columns of ascending positions in one pass.
#[derive(Default)]
pub(crate) struct Lines {
    position: usize,
    /// The line and the column of `position`, both from 0.
    line: usize,
    column: usize,
}

impl Lines {
    fn find(&mut self, text: &str, position: usize) -> Option<(usize, usize)> {
        let (passed, bytes) = (text.get(self.position..position)?, text.as_bytes());
        // A return ends a line only if no line feed follows it.
        let is_break = |byte: u8, next: u8| (byte == b'\n') | ((byte == b'\r') & (next != b'\n'));
        let ends_line = |at: &usize| is_break(bytes[*at], bytes.get(at + 1).copied().unwrap_or(0));
        match (self.position..position).rfind(ends_line) {
            None => self.column += passed.chars().count(),
            Some(last) => {
                // Counting each block in a byte lets the loop use vector instructions.
                let blocks = bytes[self.position..last]
                    .chunks(128)
                    .zip(bytes[self.position + 1..].chunks(128));
                for (block, next) in blocks {
                    let breaks =
                        block.iter().zip(next).map(|(&byte, &next)| u8::from(is_break(byte, next)));
                    self.line += usize::from(breaks.sum::<u8>());
                }
                (self.line, self.column) =
                    (self.line + 1, text[last + 1..position].chars().count());
            }
        }
        self.position = position;
        Some((self.line + 1, self.column + 1))
    }
}

/// The first `max_chars` characters of what `value` displays, and `…` if there are more.
pub(crate) fn abridged(value: impl fmt::Display, max_chars: usize) -> String {
    struct Bounded {
        text: String,
        room: usize,
    }

    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for character in text.chars() {
                self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
                self.text.push(character);
            }
            Ok(())
        }
    }

    let mut bounded = Bounded { text: String::new(), room: max_chars };
    if write!(bounded, "{value}").is_err() { bounded.text + "…" } else { bounded.text }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0.line_column, &self.0.span) {
            (Some((line, column)), _) => write!(f, "line {line}, column {column}: ")?,
            (None, Some(span)) => write!(f, "position {}: ", span.start)?,
            (None, None) => {}
        }
        f.write_str(&self.0.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?}: {self})", self.0.kind)
    }
}

impl core::error::Error for Error {}
