//! Random sentences.

use alloc::{format, string::String, vec::Vec};

use lcfrs_tables::TerminalId;

use super::error::{Error, ErrorKind};
use super::grammar::{Grammar, weighted};
use super::parser::Parser;
use super::scored::invalid;
use crate::base::limits::{Meter, Stop};
use crate::engines::job::{Goal, Job};
use crate::forest::{Packed, TieBreaker};
use crate::inference::generate::Generator;
use crate::inference::random::Random;
use crate::input::{Scanned, Scanner};

/// How many sentences are drawn for one that lookaheads, precedence and copying let pass.
const TRIES: usize = 10_000;

impl<G: Grammar, const START: usize> Parser<G, START> {
    /// The tokens of a random sentence with at most `longest` of them. One seed always gives the same.
    ///
    /// Each rule is drawn by its weight among those of its nonterminal that still fit. A rule with a
    /// pattern is never drawn.
    ///
    /// # Errors
    /// If no sentence of literals is found that is so short, or a limit is hit.
    pub fn generate(&mut self, seed: u64, longest: usize) -> Result<Vec<String>, Error> {
        let (listing, words) = (self.grammar.listing(), &self.grammar.plan().words.strings);
        if listing.has_places {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "`generate` needs rules, and the entries of a grammar with the strategy `sets` are not compiled into any",
            ));
        }
        let (start, mut meter) = (listing.starts[START] as usize, self.budget.meter(0, 0));
        let stopped = |stop| Error::stopped(stop, self.budget.limits);
        let generator =
            Generator::new(listing, self.grammar.weights(), words.ends.len(), &mut meter)
                .map_err(stopped)?;
        match generator.fewest(start) {
            u64::MAX => return Err(invalid(
                "every sentence needs a pattern, a byte or a token of your own type, and only words and characters can be generated"
                    .into(),
            )),
            fewest if fewest > longest as u64 => {
                return Err(invalid(format!(
                    "no sentence has at most {longest} tokens; it takes at least {fewest}"
                )));
            }
            _ => {}
        }
        let random = &mut Random(seed);
        let fewest = generator.fewest(start) as usize;
        for tries in 0..TRIES {
            // A long sentence has many places at which to fail, so failures halve the room for a while.
            let longest = fewest + ((longest - fewest) >> (tries / 16 % 16));
            let Some(tokens) =
                generator.draw(start, longest, random, &mut meter).map_err(stopped)?
            else {
                continue;
            };
            if !listing.is_restricted || self.accepts(&tokens, &mut meter).map_err(stopped)? {
                self.work = meter.work;
                return Ok(tokens.into_iter().map(|it| words.get(it.index()).into()).collect());
            }
        }
        Err(invalid(format!(
            "of {TRIES} random derivations, none kept to the lookaheads and precedences within {longest} tokens"
        )))
    }

    fn accepts(&self, tokens: &[TerminalId], meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let (mut scanned, grammar) = (Scanned::default(), weighted(&self.grammar));
        Scanner { scanned: &mut scanned, meter: meter.aside() }
            .fill(tokens.iter(), |&own, out| out.add(Some(own)))?;
        scanned.look_ahead(&grammar.plan.predicates, false, meter)?;
        let mut job = Job {
            grammar,
            scanned: &scanned,
            prices: None,
            same: &|a, b| tokens[a] == tokens[b],
            start: START,
            goal: Goal::Recognize,
            meter: meter.aside(),
            forest: &mut Packed::default(),
            ties: &mut TieBreaker::default(),
            instructions: self.instructions,
        };
        let outcome = self.grammar.run(&mut G::Chart::default(), &mut job)?;
        meter.work = job.meter.work;
        Ok(outcome.root.is_some())
    }
}
