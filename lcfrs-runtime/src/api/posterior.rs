//! The probabilities that a forest's weights give.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::fmt;
use core::ops::Range;

use lcfrs_tables::{NONE, TerminalId};

use super::derivation::Derivation;
use super::error::Error;
use super::forest::Forest;
use super::grammar::{Grammar, weighted};
use super::scored::invalid;
use crate::base::limits::{Meter, Stop};
use crate::forest::{Edge, KBest, NodeId, log_sums};
use crate::inference::correct::most_gainful;
use crate::inference::expect::Summed;
use crate::inference::layout::Layout;
use crate::inference::random::Random;
use crate::inference::select::Rooted;
use crate::input::Tokens;

/// The distribution over a forest's derivations in which each is as likely as its share of their
/// weights: the result of [`Forest::posterior`].
pub struct Posterior<'f, 'i, G, I: ?Sized, const START: usize = 0> {
    forest: &'f Forest<'i, G, I, START>,
    layout: Layout,
    logs: Vec<f64>,
    rules: Vec<f64>,
    /// By endpoints, followed by the label.
    phrases: BTreeMap<Vec<u32>, f64>,
    tokens: BTreeMap<(usize, TerminalId), f64>,
}

/// A label over some spans, with its probability.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Phrase<'a> {
    /// As in trees.
    pub label: &'a str,
    /// One for each component, from left to right.
    pub spans: Vec<Range<usize>>,
    /// How often a derivation is expected to have it. Only a phrase that can lie below itself passes 1.
    pub probability: f64,
}

/// A terminal that a token may match, with its probability.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate<'a> {
    /// The token's number, from 0.
    pub token: usize,
    /// A literal's text, or a pattern as written.
    pub terminal: &'a str,
    /// Those of one token add up to 1.
    pub probability: f64,
}

impl<'i, G: Grammar, I: ?Sized, const START: usize> Forest<'i, G, I, START> {
    /// The probabilities of phrases, candidates and rules.
    ///
    /// # Errors
    /// If the weights of the derivations have no finite sum, or a limit is hit.
    pub fn posterior(&self) -> Result<Posterior<'_, 'i, G, I, START>, Error> {
        let (grammar, listing, forest) =
            (weighted(&self.grammar), self.grammar.listing(), &self.packed);
        let found = self.metered(forest.bytes(), |meter| {
            let Some(logs) = log_sums(grammar, forest, self.root, meter)? else { return Ok(None) };
            let layout = Layout::new(listing, forest, self.root, meter)?;
            meter.check(layout.bytes() + 96 * layout.order.len() as u64)?;
            let (mut rules, mut tokens) = (vec![0.0; listing.rule_count()], BTreeMap::new());
            let mut labelled: Vec<(NodeId, u32, f64)> = Vec::new();
            let each = |node, edge: Edge, count: f64| {
                if let Some(sum) = rules.get_mut(grammar.plan.completes(edge.factor).index()) {
                    *sum += count;
                }
                match (grammar.plan.label(edge.factor), labelled.last_mut()) {
                    (NONE, _) => {}
                    (label, Some(last)) if (last.0, last.1) == (node, label) => last.2 += count,
                    (label, _) => labelled.push((node, label, count)),
                }
                layout.tokens(listing, node, edge, |at, own| {
                    *tokens.entry((at, own)).or_default() += count
                });
            };
            if !(Summed { grammar, forest, logs: &logs }).expect(&layout, self.root, each, meter)? {
                return Ok(None);
            }
            let mut phrases = BTreeMap::new();
            for (node, label, count) in labelled {
                meter.spend(8, || 0)?;
                *phrases.entry([layout.endpoints(node), &[label]].concat()).or_default() += count;
            }
            Ok(Some(Posterior { forest: self, layout, logs, rules, phrases, tokens }))
        })?;
        found.ok_or_else(|| {
            invalid("the derivations have no probabilities, as the weights round a cycle that consumes nothing add up to 1 or more; lower them".into())
        })
    }
}

impl<'f, 'i, G: Grammar, I: ?Sized + Tokens, const START: usize> Posterior<'f, 'i, G, I, START> {
    /// What [`Forest::log_inside`] gives.
    pub fn log_inside(&self) -> f64 {
        self.logs[self.forest.root]
    }

    /// Every phrase of the forest, from left to right.
    pub fn phrases(&self) -> impl Iterator<Item = Phrase<'f>> {
        let (labels, locator) = (&self.forest.grammar.plan().labels, self.forest.source.locator());
        self.phrases.iter().map(move |(key, &probability)| Phrase {
            label: labels.get(key[key.len() - 1] as usize),
            spans: key
                .chunks_exact(2)
                .map(|it| locator.span(it[0] as usize..it[1] as usize))
                .collect(),
            probability,
        })
    }

    /// The terminals of each token in turn. A token that is a copy has none.
    pub fn candidates(&self) -> impl Iterator<Item = Candidate<'f>> {
        let grammar = &self.forest.grammar;
        self.tokens.iter().map(|(&(token, own), &probability)| Candidate {
            token,
            terminal: grammar.listing().terminal(own, &grammar.plan().words.strings),
            probability,
        })
    }

    /// How often a derivation is expected to use each rule, in the order of
    /// [`RuleWeights`](crate::RuleWeights). This is the gradient of `log_inside` in the log weights.
    pub fn rule_counts(&self) -> &[f64] {
        &self.rules
    }

    /// A derivation that is drawn by its probability. One seed always gives the same.
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn sample(&self, seed: u64) -> Result<Derivation<'i, G, I, START>, Error> {
        let Forest { grammar, packed, root, .. } = self.forest;
        let summed = Summed { grammar: weighted(grammar), forest: packed, logs: &self.logs };
        self.derivation(|meter| Ok((summed.sample(*root, &mut Random(seed), meter)?, NodeId(0))))
    }

    /// The derivation with the greatest sum, over its phrases, of their probability less `penalty`. With
    /// 0 it has the most expected correct phrases, and with 0.5 the fewest expected mistakes.
    ///
    /// It never goes round a cycle that consumes nothing, and on one it may miss the greatest sum.
    ///
    /// # Errors
    /// If the penalty is not from 0 to 1, or a limit is hit.
    pub fn most_correct(&self, penalty: f64) -> Result<Derivation<'i, G, I, START>, Error> {
        if !(0.0..=1.0).contains(&penalty) {
            return Err(invalid(alloc::format!(
                "a penalty is a number from 0 to 1, and not {penalty:?}"
            )));
        }
        let Forest { grammar, packed, root, .. } = self.forest;
        let last = core::cell::Cell::new((NodeId::NONE, NONE, 0.0));
        let gain = |node, edge: Edge| {
            let label = grammar.plan().label(edge.factor);
            if label != NONE && (node, label) != (last.get().0, last.get().1) {
                last.set((
                    node,
                    label,
                    self.phrases[&[self.layout.endpoints(node), &[label]].concat()],
                ));
            }
            if label == NONE { 0.0 } else { last.get().2 - penalty }
        };
        self.derivation(|meter| most_gainful((packed, *root), &self.layout, gain, meter))
    }

    fn derivation(
        &self,
        find: impl FnOnce(&mut Meter<'_>) -> Result<Rooted, Stop>,
    ) -> Result<Derivation<'i, G, I, START>, Error> {
        let Forest { grammar, source, packed, .. } = self.forest;
        let record = self.forest.metered(packed.bytes(), |meter| {
            let (only, root) = find(meter)?;
            KBest::new(&only, root).next_record(weighted(grammar), meter)
        })?;
        let record = record.expect("a root has a derivation");
        Ok(Derivation { grammar: grammar.duplicate(), source: *source, record })
    }
}

impl<G, I: ?Sized, const START: usize> fmt::Debug for Posterior<'_, '_, G, I, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Posterior").field("phrases", &self.phrases.len()).finish_non_exhaustive()
    }
}
