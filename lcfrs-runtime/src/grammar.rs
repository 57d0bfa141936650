//! The traits that generated code implements.
#![allow(missing_docs)]

use alloc::string::String;

use crate::actions::Walk;
use crate::engine::{Job, Outcome, Wanted};
use crate::error::Error;
use crate::lattice::Lattice;
use crate::limits::Stop;
use crate::plan::Plan;

/// A plan and the engine that runs it.
pub trait Grammar: Sized {
    type Chart: Default + Send;
    type Fallibility: Fallibility;

    /// `Clone`, under a name that leaves users free to derive it.
    fn duplicate(&self) -> Self;

    fn plan(&self) -> &Plan;

    fn run(&self, chart: &mut Self::Chart, job: &mut Job<'_>) -> Result<Outcome, Stop>;

    /// What may follow the job's input, if the engine can tell.
    fn wanted(&self, _chart: &mut Self::Chart, _job: &mut Job<'_>) -> Result<Option<Wanted>, Stop> {
        Ok(None)
    }
}

/// A grammar whose terminals match the tokens of `I`.
pub trait Scan<I: ?Sized>: Grammar {
    /// Whether [`Scan::show`] gives a token's own text, which messages put in quotes.
    const VERBATIM: bool;

    fn scan(&self, input: &I, lattice: &mut Lattice);

    /// The first token of `input`, if it can be printed.
    fn show(input: &I) -> Option<String>;
}

/// A grammar whose start symbol number `START` has values `V`, given a state `S`.
///
/// `V` and `S` are parameters and not associated types so that they may be private to the
/// user's module. A grammar has one implementation for each start symbol, which infers them.
pub trait Actions<'i, I: ?Sized, V, S, const START: usize>: Scan<I> {
    fn evaluate(walk: Walk<'_, 'i, I>, state: &mut S) -> Result<V, Error>;
}

/// Whether a derivation's value comes in a `Result`.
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
