//! How a parser gets a forest that is scored, pruned, or held to one tree.

use alloc::{boxed::Box, format, vec, vec::Vec};

use lcfrs_tables::{Strategy, cost_of};

use super::error::{Error, ErrorKind};
use super::forest::{Body, Forest};
use super::grammar::{Grammar, Scan, weighted};
use super::parser::Parser;
use super::scored::{invalid, no_such_label, phrase_labels, prices};
use super::unbuilt::Unbuilt;
use crate::base::limits::{Meter, Stop};
use crate::engines::job::{Goal, Job};
use crate::forest::{KBest, NodeId, Packed};
use crate::inference::layout::Layout;
use crate::inference::matching::{Wanted, restrict};
use crate::inference::select::{Loss, prune, rescore};
use crate::input::{Input, InputRef, Prices, Scanner, Tokens};
use crate::output::tree::{Child, Tree};

impl<G: Grammar, const START: usize> Parser<G, START> {
    /// The forest of those derivations whose log weight is at most `margin` below the best, and of others
    /// that can be made from their parts. `bottom_up` and `matrix` never build the rest.
    ///
    /// # Errors
    /// If the input is not a sentence, the margin is not a number of at least 0, or a limit is hit.
    pub fn forest_within<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
        margin: f64,
    ) -> Result<Forest<'i, G, I::Tokens, START>, Error>
    where
        G: Scan<I::Tokens>,
    {
        if margin.is_nan() || margin < 0.0 {
            return Err(invalid(format!("a margin is a number of at least 0, and not {margin:?}")));
        }
        let margin = -cost_of(margin.min(1e8));
        let root = self.root(input, Goal::Within(margin))?;
        let (packed, root) = self.with_forest(|grammar, forest, meter| {
            prune(weighted(grammar), grammar.listing(), (forest, root), margin, meter)
        })?;
        self.forest = packed;
        Ok(self.take_forest(input.source(), root))
    }

    /// The forest of those derivations that have this tree: the same labels over the same tokens.
    ///
    /// # Errors
    /// If there is none, or a limit is hit.
    pub fn forest_of<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
        tree: &Tree,
    ) -> Result<Forest<'i, G, I::Tokens, START>, Error>
    where
        G: Scan<I::Tokens>,
    {
        let (source, given) = (input.source(), self.read_scores(input)?);
        let (labels, mut wanted) = (phrase_labels(self.grammar.plan(), true), Wanted::new());
        let (runs, mut sizes) = (tree.runs(), vec![1; tree.nodes().len()]);
        let len = runs[0].last().map_or(0, |it| it.end);
        if len != self.scanned.len() {
            return Err(invalid(format!(
                "the tree has {len} tokens, but the input has {}",
                self.scanned.len()
            )));
        }
        for (node, runs) in tree.nodes().zip(runs).rev() {
            sizes[node.index()] +=
                node.children().filter_map(Child::node).map(|it| sizes[it.index()]).sum::<usize>();
            let Some(&(label, _)) = labels.get(node.label()) else {
                let message = format!(
                    "the tree has a node {:?}, but {}",
                    node.label(),
                    no_such_label(self.grammar.plan())
                );
                return Err(Error::new(ErrorKind::Syntax, message));
            };
            let endpoints = runs.iter().flat_map(|it| [it.start as u32, it.end as u32]).collect();
            wanted.insert((label, endpoints, sizes[node.index()]));
        }
        let mut allowed = Prices {
            phrases: vec![Vec::new(); self.grammar.plan().labels.ends.len()],
            is_closed: true,
            ..Prices::default()
        };
        wanted
            .iter()
            .for_each(|(label, own, _)| allowed.phrases[*label as usize].push((own.clone(), 0)));

        let missing = || Error::new(ErrorKind::Syntax, "no derivation of the input has this tree");
        let root = self.priced_root(source, &allowed, Goal::Forest).map_err(|error| {
            if error.kind() == ErrorKind::Syntax && error.span().is_none() {
                missing()
            } else {
                error
            }
        })?;
        let restricted = self.with_forest(|grammar, forest, meter| {
            let layout = Layout::new(grammar.listing(), forest, root, meter)?;
            restrict(grammar.plan(), (forest, root), &layout, (&wanted, sizes[0]), meter)
        })?;
        let root;
        (self.forest, root) = restricted.ok_or_else(missing)?;
        let root = self.rescore(root, &given)?;
        Ok(self.take_forest(source, root))
    }

    /// Begins a call, and leaves a forest with at least what the goal needs.
    pub(super) fn root<I: ?Sized + Input>(&mut self, input: &I, goal: Goal) -> Result<NodeId, Error>
    where
        G: Scan<I::Tokens>,
    {
        if I::IS_SCORED {
            let prices = self.read_scores(input)?;
            return self.priced_root(input.source(), &prices, goal);
        }
        self.work = 0;
        self.scan(input.source().tokens)?;
        self.accept(input.source(), goal)
    }

    /// Leaves the best derivation of scored input in the record.
    pub(super) fn find_best_scored<I: ?Sized + Input>(&mut self, input: &I) -> Result<(), Error>
    where
        G: Scan<I::Tokens>,
    {
        let root = self.root(input, Goal::Best)?;
        let record = self.with_forest(|grammar, forest, meter| {
            KBest::new(forest, root).next_record(weighted(grammar), meter)
        })?;
        self.record = record.expect("a root has a derivation");
        Ok(())
    }

    /// Begins a call: scans the input, with its candidates if it has any.
    fn read_scores<I: ?Sized + Input>(&mut self, input: &I) -> Result<Prices, Error>
    where
        G: Scan<I::Tokens>,
    {
        self.work = 0;
        self.scan(input.source().tokens)?;
        let Some(scores) = input.scores() else { return Ok(Prices::default()) };
        let prices = prices(
            scores,
            (self.grammar.plan(), self.grammar.listing()),
            &input.source().locator(),
            self.scanned.len(),
        )?;
        if scores.candidates.is_some() {
            Scanner { scanned: &mut self.scanned, meter: self.budget.meter(0, 0) }
                .fill(prices.tokens.iter(), |own, out| {
                    own.iter().for_each(|it| out.add(Some(it.0)))
                })
                .map_err(|stop| Error::stopped(stop, self.budget.limits))?;
            self.look_ahead(false)?;
        }
        Ok(prices)
    }

    /// Begins a call, and only makes sure that the input is a sentence.
    pub(super) fn unbuilt_forest<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
    ) -> Result<Forest<'i, G, I::Tokens, START>, Error>
    where
        G: Scan<I::Tokens>,
    {
        let (source, prices) = (input.source(), self.read_scores(input)?);
        self.priced_run(source, &prices, Goal::Recognize)?;
        let (scanned, prices) = (self.scanned.clone(), I::IS_SCORED.then_some(prices));
        let unbuilt = Unbuilt { scanned, prices, start: START, instructions: self.instructions };
        let (grammar, budget) = (self.grammar.duplicate(), self.budget.duplicate());
        Ok(Forest { grammar, source, body: Body::Unbuilt(Box::new(unbuilt)), budget })
    }

    /// Only two engines look at prices as they parse. Whatever forest comes of an engine is scored afterwards.
    fn priced_root<I: ?Sized + Tokens>(
        &mut self,
        source: InputRef<'_, I>,
        prices: &Prices,
        goal: Goal,
    ) -> Result<NodeId, Error>
    where
        G: Scan<I>,
    {
        let goal = if matches!(self.grammar.strategy(), Strategy::BottomUp | Strategy::Matrix) {
            goal
        } else {
            Goal::Forest
        };
        let root = self.priced_run(source, prices, goal)?;
        self.rescore(root, prices)
    }

    fn priced_run<I: ?Sized + Tokens>(
        &mut self,
        source: InputRef<'_, I>,
        prices: &Prices,
        goal: Goal,
    ) -> Result<NodeId, Error>
    where
        G: Scan<I>,
    {
        let outcome = self.job(source, goal, |grammar, chart, job| {
            let (prices, meter) = (Some((prices, grammar.listing())), job.meter.aside());
            let mut own = Job { prices, meter, forest: job.forest, ties: job.ties, ..*job };
            let outcome = grammar.run(chart, &mut own);
            job.meter.work = own.meter.work;
            outcome
        })?;

        match outcome.root {
            Some(root) => Ok(root),
            None if prices.forbid()
                && outcome.reached.is_none()
                && !outcome.is_vague
                && self.scanned.first_unknown().is_none() =>
            {
                Err(lost(Loss::Forbidden))
            }
            None => Err(self.rejection(source, outcome)),
        }
    }

    fn rescore(&mut self, root: NodeId, prices: &Prices) -> Result<NodeId, Error> {
        let scored = self.with_forest(|grammar, forest, meter| {
            rescore(weighted(grammar), (prices, grammar.listing()), (forest, root), meter)
        })?;
        let root;
        (self.forest, root) = scored.map_err(lost)?;
        Ok(root)
    }

    fn with_forest<T>(
        &mut self,
        task: impl FnOnce(&G, &Packed, &mut Meter<'_>) -> Result<T, Stop>,
    ) -> Result<T, Error> {
        let mut meter = self.budget.meter(self.work, self.forest.bytes());
        let result = task(&self.grammar, &self.forest, &mut meter);
        self.work = meter.work;
        result.map_err(|stop| Error::stopped(stop, self.budget.limits))
    }

    pub(super) fn take_forest<'i, I: ?Sized>(
        &mut self,
        source: InputRef<'i, I>,
        root: NodeId,
    ) -> Forest<'i, G, I, START> {
        let (grammar, packed) = (self.grammar.duplicate(), core::mem::take(&mut self.forest));
        Forest {
            grammar,
            source,
            body: Body::Packed(packed, root),
            budget: self.budget.duplicate(),
        }
    }
}

#[inline]
fn lost(loss: Loss) -> Error {
    match loss {
        Loss::Forbidden => Error::new(ErrorKind::Syntax, "the input has no derivation without a forbidden phrase"),
        Loss::Gains => invalid(
            "with these scores a cycle of rules that consumes nothing gains weight, so no derivation is best; lower the scores of its phrases".into(),
        ),
    }
}

/// The error of a call that takes no scores.
#[inline]
pub(super) fn unscored(call: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("`{call}` takes no `Scored` input"))
}
