//! A forest of the `matrix` engine, which is built only for the calls that need its edges.

use super::grammar::{Grammar, weighted};
use crate::base::limits::{Meter, Stop};
use crate::base::simd::Instructions;
use crate::engines::job::{Goal, Job};
use crate::engines::matrix::{Query, Sums};
use crate::forest::{Packed, TieBreaker};
use crate::inference::select::{Rooted, rescore};
use crate::input::{Prices, Scanned};

/// A sentence, with all that it takes to parse it again.
pub(crate) struct Unbuilt {
    pub(super) scanned: Scanned,
    pub(super) prices: Option<Prices>,
    pub(super) start: usize,
    pub(super) instructions: Instructions,
}

impl Unbuilt {
    fn job<G: Grammar, T>(
        &self,
        grammar: &G,
        meter: &mut Meter<'_>,
        task: impl FnOnce(&mut Job<'_>) -> Result<T, Stop>,
    ) -> Result<(T, Packed), Stop> {
        let mut forest = Packed::default();
        let mut job = Job {
            grammar: weighted(grammar),
            scanned: &self.scanned,
            prices: self.prices.as_ref().map(|it| (it, grammar.listing())),
            same: &|_, _| false,
            start: self.start,
            goal: Goal::Forest,
            meter: meter.aside(),
            forest: &mut forest,
            ties: &mut TieBreaker::default(),
            instructions: self.instructions,
        };
        let result = task(&mut job);
        meter.work = job.meter.work;
        Ok((result?, forest))
    }

    pub(super) fn build<G: Grammar>(
        &self,
        grammar: &G,
        meter: &mut Meter<'_>,
    ) -> Result<Rooted, Stop> {
        let (outcome, forest) =
            self.job(grammar, meter, |job| grammar.run(&mut G::Chart::default(), job))?;
        let root = outcome.root.expect("the input is a sentence");
        let Some(prices) = &self.prices else { return Ok((forest, root)) };
        let scored = meter.holding(forest.bytes(), |meter| {
            rescore(weighted(grammar), (prices, grammar.listing()), (&forest, root), meter)
        })?;
        Ok(scored.expect("it has a derivation that is not forbidden, and no cycle"))
    }

    /// `None` if the chart has no room for numbers. The forest may still fit, if few phrases lead to a sentence.
    pub(super) fn sums(
        &self,
        grammar: &impl Grammar,
        has_outside: bool,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Sums>, Stop> {
        let mut sums = None;
        match self.job(grammar, meter, |job| grammar.sum(Query::sums(has_outside, &mut sums), job))
        {
            Ok(_) | Err(Stop::Memory) => Ok(sums),
            Err(stop) => Err(stop),
        }
    }

    /// One derivation, whose root is node 0.
    pub(super) fn sample(
        &self,
        grammar: &impl Grammar,
        (sums, seed): (&Sums, u64),
        meter: &mut Meter<'_>,
    ) -> Result<Packed, Stop> {
        let mut drawn = Packed::default();
        self.job(grammar, meter, |job| grammar.sum(Query::sample(sums, seed, &mut drawn), job))?;
        Ok(drawn)
    }
}
