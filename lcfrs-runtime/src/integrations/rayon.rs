//! Feature `rayon`: many inputs at once.

extern crate std;

use alloc::vec::Vec;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::api::actions::Actions;
use crate::api::error::Error;
use crate::api::grammar::Grammar;
use crate::api::parser::Parser;
use crate::input::Input;

impl<G: Grammar + Send + Sync, const START: usize> Parser<G, START> {
    /// Parses the inputs on rayon's threads, and returns the results in their order. The limits
    /// hold for each input.
    pub fn parse_all<'i, I, V, S>(&self, inputs: &'i [I]) -> Vec<Result<V, Error>>
    where
        I: Input + Sync,
        G: Actions<'i, I::Tokens, V, S, START>,
        V: Send,
        S: Default,
    {
        self.map_all(inputs, |parser, input| parser.parse(input))
    }

    /// Like [`parse_all`](Self::parse_all), for any call. Each thread has a parser with the
    /// settings of this one.
    pub fn map_all<'i, I: Sync, T: Send>(
        &self,
        inputs: &'i [I],
        call: impl Fn(&mut Self, &'i I) -> T + Sync,
    ) -> Vec<T> {
        let Self { grammar, budget, instructions, .. } = self;
        let fresh = || {
            let mut parser = Self::new(grammar.duplicate());
            (parser.budget, parser.instructions) = (budget.duplicate(), *instructions);
            parser
        };
        map_reusing(inputs, fresh, call)
    }
}

/// Maps the inputs in order on rayon's threads. Each thread has a parser, which `fresh` makes.
fn map_reusing<'i, P: Send, I: Sync, T: Send>(
    inputs: &'i [I],
    fresh: impl Fn() -> P + Sync,
    call: impl Fn(&mut P, &'i I) -> T + Sync,
) -> Vec<T> {
    let pool = Mutex::new(Vec::new());
    let idle = || pool.lock().unwrap_or_else(PoisonError::into_inner);
    // Inputs are handed out one by one, since a few of them may take most of the time.
    let results = inputs.par_iter().with_max_len(1).map(|input| {
        let reused = idle().pop();
        let mut parser = reused.unwrap_or_else(&fresh);
        let result = call(&mut parser, input);
        idle().push(parser);
        result
    });
    results.collect()
}
