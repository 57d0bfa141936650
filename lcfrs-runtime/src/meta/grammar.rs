//! The traits that generated code implements.
#![allow(missing_docs)]

use alloc::{borrow::Cow, string::String};
use core::ops::Range;

use lcfrs_chart::base::limits::Stop;
use lcfrs_chart::forest::Weighted;
use lcfrs_chart::input::{InputRef, Scanner, Tokens};
use lcfrs_tables::listing::Listing;
use lcfrs_tables::{Plan, Weights};

use super::engine::Engine;
use crate::engines::automaton::Feed;
use crate::error::Error;
use crate::output::tree::Leaves;

/// The tables of a grammar. Each has a separate method, so that a program links only those it uses.
pub trait Grammar: Sized {
    type Chart: Default + Send;
    type Fallibility: Fallibility;

    /// `Clone`, under a name that leaves users free to derive it.
    fn duplicate(&self) -> Self;

    fn plan(&self) -> &Plan;

    fn weights(&self) -> &Weights;

    fn listing(&self) -> &Listing;

    fn engine(&self) -> impl Engine<Chart = Self::Chart>;
}

/// A grammar whose terminals match the tokens of `I`.
pub trait Scan<I: ?Sized>: Grammar {
    /// Whether [`Scan::show`] gives a token's exact text, which messages put in quotes.
    const VERBATIM: bool;
    /// Whether the automaton may give up on an input, which only GLR does.
    const MAY_NEED_CHART: bool = true;

    fn scan(&self, input: &I, scanner: Scanner<'_>) -> Result<(), Stop>;

    /// Feeds the input to the grammar's automaton. Returns false if none can read it.
    fn run_automaton(&self, _input: &I, _feed: Feed<'_, '_>) -> bool {
        false
    }

    /// Whether two pieces of input are equal. Only a grammar that copies is asked.
    fn same(_: &I, _: &I) -> bool {
        false
    }

    /// Whether the patterns treat this text as the compiler has concluded from their spelling.
    fn premises_hold(_text: &str) -> bool {
        true
    }

    /// The literal that a `token` statement gives the first token of `input`.
    fn alias(_input: &I) -> Option<&'static str> {
        None
    }

    /// The first token of `input`, if it can be printed.
    fn show(input: &I) -> Option<String>;
}

/// Makes the function that tells whether the tokens of a range occur again at a position.
#[inline]
pub fn same_tokens<G: Scan<[T]>, T>(input: &[T]) -> impl Fn(Range<usize>, usize) -> bool {
    move |source, at| G::same(&input[at..at + source.len()], &input[source])
}

#[inline]
pub fn same_words(a: &[impl AsRef<str>], b: &[impl AsRef<str>]) -> bool {
    a.iter().map(AsRef::as_ref).eq(b.iter().map(AsRef::as_ref))
}

pub(crate) fn weighted(grammar: &impl Grammar) -> Weighted<'_> {
    Weighted { plan: grammar.plan(), weights: grammar.weights(), search: &grammar.weights().search }
}

/// Calls `build` with the spans and texts of the input's tokens, which are the leaves of trees.
pub(crate) fn with_leaves<G: Scan<I>, I: ?Sized + Tokens, T>(
    plan: &Plan,
    input: InputRef<'_, I>,
    build: impl FnOnce(Leaves<'_>) -> T,
) -> T {
    let locator = input.locator();
    let write_token = |token: usize, out: &mut String| {
        let indices = locator.indices(token..token + 1);
        let text = input.text_of(indices.clone()).map(Cow::Borrowed);
        let text = text
            .or_else(|| G::show(input.tokens.part(indices)).map(Cow::Owned))
            .unwrap_or("_".into());
        *out += if plan.words.tagged { plan.words.untag(&text).0 } else { &text };
    };
    let write = |tokens: Range<usize>, out: &mut String| {
        if let Some(text) =
            input.text_of(locator.indices(tokens.clone())).filter(|_| !plan.words.tagged)
        {
            return out.push_str(text);
        }
        for token in tokens.clone() {
            *out += if token > tokens.start { " " } else { "" };
            write_token(token, out);
        }
    };
    let (characters, offsets) = (input.tokens.text(), &locator.offsets);
    build(Leaves { span: &|tokens| locator.span(tokens), write: &write, characters, offsets })
}

/// Decides whether `Derivation::value` returns a `Result`.
pub trait Fallibility {
    type Of<V>;

    fn wrap<V>(result: Result<V, Error>) -> Self::Of<V>;
}

/// The grammar has a `=>?` action.
pub struct Fallible;

/// The grammar has no `=>?` action.
pub struct Infallible;

impl Fallibility for Fallible {
    type Of<V> = Result<V, Error>;

    fn wrap<V>(result: Result<V, Error>) -> Result<V, Error> {
        result
    }
}

impl Fallibility for Infallible {
    type Of<V> = V;

    fn wrap<V>(result: Result<V, Error>) -> V {
        result.expect("only a `=>?` action can fail")
    }
}
