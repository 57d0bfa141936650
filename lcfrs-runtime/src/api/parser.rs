//! A parser's settings and memory, and the bounds for code that is generic over parsers.

use alloc::{vec, vec::Vec};
use core::fmt;
use core::ops::Range;

use lcfrs_chart::base::limits::Limits;
use lcfrs_chart::base::simd::Instructions;
use lcfrs_chart::input::{Input, Tokens};

use crate::engines::automaton::HardSpan;
use crate::error::{Abort, Error};
use crate::meta::actions::Actions;
use crate::meta::engine::Engine;
use crate::meta::grammar::{Grammar, Scan};
use crate::meta::{Call, Memory, Settings};

/// A parser for the grammar `G` and its start symbol number `START`. It keeps its memory from
/// one call to the next.
///
/// ```
/// lcfrs::grammar! { grammar Pairs for char { start S; S(S S); S('a'); } }
/// let mut parser = Pairs::parser().work_limit(100_000).memory_limit(1 << 20);
/// assert_eq!(parser.limits().work, 100_000);
/// assert!(parser.parse("aaa").is_ok() && parser.work() < 1000);
/// assert_eq!(parser.parse(&"a".repeat(500)).unwrap_err().kind(), lcfrs::ErrorKind::WorkLimit);
/// ```
pub struct Parser<G: Grammar, const START: usize = 0> {
    pub(crate) grammar: G,
    pub(crate) settings: Settings,
    pub(crate) work: u64,
    pub(crate) memory: Memory<G::Chart>,
}

/// The grammars that read the input `I`. With this bound, a [`Parser`] has every call that runs no
/// actions. The trait is sealed.
///
/// ```
/// fn count<G: lcfrs::Parses<str>>(mut parser: lcfrs::Parser<G>, text: &str) -> lcfrs::Count {
///     parser.forest(text).unwrap().count()
/// }
/// lcfrs::grammar! { grammar Pairs for char { start S; S(S S); S('a'); } }
/// assert_eq!(count(Pairs::parser(), "aaaa"), 5);
/// ```
pub trait Parses<I: ?Sized + Input>: Scan<I::Tokens> {}

impl<G: Scan<I::Tokens>, I: ?Sized + Input> Parses<I> for G {}

/// The grammars whose actions make a `V` of the input `&'i I`, given a state `S`. With this bound,
/// a [`Parser`] has every call. The trait is sealed.
///
/// ```
/// use lcfrs::{Evaluates, Parser};
/// fn all<'i, G: Evaluates<'i, str, V>, V>(mut parser: Parser<G>, text: &'i str) -> Vec<V> {
///     text.lines().filter_map(|line| parser.parse(line).ok()).collect()
/// }
/// lcfrs::grammar! { grammar Run for char { start S; type S = usize; S(run:'a'*) => run.len(); } }
/// assert_eq!(all(Run::parser(), "aa\nb\na"), [2, 1]);
/// ```
pub trait Evaluates<'i, I: ?Sized + Input, V, S = (), const START: usize = 0>:
    Parses<I> + Actions<'i, I::Tokens, V, S, START>
{
}

impl<'i, G, I: ?Sized + Input, V, S, const START: usize> Evaluates<'i, I, V, S, START> for G where
    G: Actions<'i, I::Tokens, V, S, START>
{
}

impl<G: Grammar, const START: usize> Parser<G, START> {
    #[doc(hidden)]
    pub fn new(grammar: G) -> Self {
        Self::with_settings(grammar, Settings::default())
    }

    pub(crate) fn with_settings(grammar: G, settings: Settings) -> Self {
        Self { grammar, settings, work: 0, memory: Memory::default() }
    }

    /// Sets [`Limits::work`].
    #[must_use]
    pub fn work_limit(mut self, steps: u64) -> Self {
        self.settings.budget.limits.work = steps;
        self
    }

    /// Sets [`Limits::memory`].
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.settings.budget.limits.memory = bytes;
        self
    }

    /// Makes each call ask `cancelled` at its start and every few thousand steps, and fail once
    /// it answers `true`. It may read a flag or a clock.
    ///
    /// ```
    /// lcfrs::grammar! { grammar G for char { start S; S('a'); } }
    /// let deadline = std::time::Instant::now();
    /// let mut parser = G::parser().cancel_when(move || std::time::Instant::now() >= deadline);
    /// assert_eq!(parser.parse("a").unwrap_err().kind(), lcfrs::ErrorKind::Cancelled);
    /// ```
    #[must_use]
    pub fn cancel_when(mut self, cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.settings.budget.cancel_when(cancelled);
        self
    }

    /// Keeps this parser from using vector instructions, so that tests reach the portable code.
    #[doc(hidden)]
    #[must_use]
    pub fn portable(mut self, portable: bool) -> Self {
        self.settings.instructions =
            if portable { Instructions::Portable } else { Instructions::Best };
        self
    }

    /// Makes short inputs take the ways of long ones, so that tests reach those.
    #[doc(hidden)]
    #[must_use]
    pub fn always_split(mut self) -> Self {
        self.settings.always_split = true;
        self
    }

    /// The limits in force.
    pub fn limits(&self) -> Limits {
        self.settings.budget.limits
    }

    /// Whether the automaton left the last input that it saw undecided. For tests.
    #[doc(hidden)]
    pub fn needed_the_chart(&self) -> bool {
        !self.memory.is_settled
    }

    /// The steps of work that the last call spent.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Where the last call had to follow several readings at once: the 32 costliest places, in the
    /// order of the input. They show where a lookahead or a precedence would make a grammar faster.
    /// If a chart has parsed the input, the one place is all of it.
    ///
    /// ```
    /// lcfrs::grammar! {
    ///     #[lcfrs(allow_ambiguous)]
    ///     grammar G for char { start S; S((E ';')*); E(E '-' E); E('1'); }
    /// }
    /// let mut parser = G::parser();
    /// assert!(parser.parse("1;1-1;1-1-1;1;").is_ok());
    /// let spans = parser.hard_spans();
    /// assert_eq!((spans.len(), spans[0].span()), (1, 9..12));
    /// assert!(spans[0].work() < parser.work());
    /// ```
    pub fn hard_spans(&self) -> Vec<HardSpan> {
        match self.memory.charted.clone() {
            Some(span) => vec![HardSpan { span, work: self.work }],
            None => self.memory.automaton.hard_spans.list.clone(),
        }
    }

    /// Runs a task in the context of a new call.
    #[inline]
    pub(crate) fn call<'i, I: ?Sized + Input, T>(
        &mut self,
        input: &'i I,
        task: impl FnOnce(&mut Call<'_, 'i, G, I>) -> Result<T, Abort>,
    ) -> Result<T, Error> {
        let Self { grammar, settings, work, memory } = self;
        let meter = settings.budget.meter();
        memory.automaton.hard_spans.clear();
        memory.charted = None;
        let mut call = Call { grammar, start: START, input, scores: None, meter, settings, memory };
        let result = task(&mut call);
        *work = call.meter.work;
        for hard in &mut memory.automaton.hard_spans.list {
            // A repair that has met a limit leaves the spans of its edited input.
            let (source, Range { start, end }) = (input.source(), hard.span());
            hard.span = source.span(start.min(source.tokens.size())..end.min(source.tokens.size()));
        }
        result.map_err(|abort| self.error(abort))
    }

    /// Turns the reason why a call ended into an error that names the limit, if one was hit.
    #[inline]
    pub(crate) fn error(&self, abort: Abort) -> Error {
        abort.into_error(self.limits(), self.grammar.engine().strategy())
    }
}

impl<G: Grammar, const START: usize> fmt::Debug for Parser<G, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("limits", &self.limits()).finish_non_exhaustive()
    }
}
