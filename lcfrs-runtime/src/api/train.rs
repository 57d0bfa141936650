//! Estimates weights from sentences and from trees, by expectation maximization.

use alloc::{format, vec, vec::Vec};

use lcfrs_tables::RuleId;

use super::error::Error;
use super::forest::Forest;
use super::grammar::{Grammar, Scan};
use super::rule_weights::RuleWeights;
use crate::base::math::{exp, ln_1p};
use crate::input::{Input, Tokens};
use crate::output::tree::Tree;

/// The least probability that a rule gets. A far smaller one would spoil the scale of `bottom_up`'s bound.
const FLOOR: f64 = 1e-9;

impl<G: Grammar, const START: usize> RuleWeights<G, START> {
    /// Gives each rule its share of the counts of its nonterminal's rules, and at least 10⁻⁹. A
    /// nonterminal without any counts keeps its weights.
    ///
    /// # Errors
    /// If there is not one count for each rule, or one is not a finite number of at least 0.
    pub fn set_counts(&mut self, counts: &[f64]) -> Result<(), Error> {
        self.check(
            counts,
            "count",
            |it| it.is_finite() && it >= 0.0,
            "a finite number of at least 0",
        )?;
        let (heads, mut logs) = (self.heads(), self.logs().to_vec());
        let most = self.by_head(counts, 0.0, f64::max);
        let shares: Vec<_> =
            counts.iter().zip(&heads).map(|(count, &head)| count / most[head]).collect();
        let totals = self.by_head(&shares, 0.0, |a, b| a + b);
        for (rule, &head) in heads.iter().enumerate().filter(|it| most[*it.1] > 0.0) {
            logs[rule] = 0.0 - ln_1p((totals[head] / shares[rule]).clamp(1.0, 1.0 / FLOOR) - 1.0);
        }
        self.set_logs(&logs)
    }

    /// One round of training on sentences. It first scales each nonterminal's weights to add up to 1, and
    /// returns the log likelihood of the sentences under those. No round lowers it.
    ///
    /// # Errors
    /// The first error of a sentence, with its number. Nothing changes then.
    pub fn train<'i, I: ?Sized + Input + 'i>(
        &mut self,
        sentences: impl IntoIterator<Item = &'i I>,
    ) -> Result<f64, Error>
    where
        G: Scan<I::Tokens>,
    {
        let old = self.normalized()?;
        let mut parser = old.parser();
        self.maximize(&old, sentences.into_iter().map(|input| parser.forest(input)))
    }

    /// The same with each sentence's tree. If every tree has one derivation, one round is enough.
    ///
    /// # Errors
    /// The first error of a sentence, with its number. Nothing changes then.
    pub fn train_on_trees<'i, I: ?Sized + Input + 'i>(
        &mut self,
        trees: impl IntoIterator<Item = (&'i I, &'i Tree)>,
    ) -> Result<f64, Error>
    where
        G: Scan<I::Tokens>,
    {
        let old = self.normalized()?;
        let mut parser = old.parser();
        self.maximize(&old, trees.into_iter().map(|(input, tree)| parser.forest_of(input, tree)))
    }

    fn maximize<'i, 'w, I: ?Sized + Tokens + 'i>(
        &mut self,
        old: &Self,
        forests: impl Iterator<Item = Result<Forest<'i, &'w Self, I, START>, Error>>,
    ) -> Result<f64, Error>
    where
        G: 'w,
    {
        let (mut counts, mut likelihood) = (vec![0.0; self.logs().len()], 0.0);
        for (forest, number) in forests.zip(1..) {
            let add = |forest: Forest<'_, _, I, START>| {
                let posterior = forest.posterior()?;
                counts
                    .iter_mut()
                    .zip(posterior.rule_counts())
                    .for_each(|(sum, count)| *sum += count);
                Ok(posterior.log_inside())
            };
            likelihood +=
                forest.and_then(add).map_err(|it| it.prefixed(&format!("sentence {number}: ")))?;
        }
        let mut new = old.clone();
        new.set_counts(&counts)?;
        *self = new;
        Ok(likelihood)
    }

    fn normalized(&self) -> Result<Self, Error> {
        let (mut own, highest) = (self.clone(), self.by_head(self.logs(), f64::MIN, f64::max));
        let weight = |(log, head): (&f64, usize)| exp(log - highest[head]);
        own.set_counts(&self.logs().iter().zip(self.heads()).map(weight).collect::<Vec<_>>())?;
        Ok(own)
    }

    fn heads(&self) -> Vec<usize> {
        RuleId::all(self.logs().len()).map(|rule| self.grammar.listing().rule(rule).head).collect()
    }

    /// Folds the numbers of each nonterminal's rules.
    fn by_head(&self, numbers: &[f64], first: f64, fold: fn(f64, f64) -> f64) -> Vec<f64> {
        let mut all = vec![first; self.grammar.listing().nonterminals.ends.len()];
        self.heads()
            .into_iter()
            .zip(numbers)
            .for_each(|(head, &own)| all[head] = fold(all[head], own));
        all
    }
}
