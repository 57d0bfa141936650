//! Chooses the best reading of each phrase that has several.
//!
//! The best one costs least, or else has the earlier rule where the trees first differ in preorder.
//! That is the order of the forests. A tree that was complete before the split is not known here.
//! Mostly it does not matter: both readings hold it, or the rules differ before it.

use alloc::vec::Vec;
use core::cmp::Ordering;

use lcfrs_tables::automaton::{Action, FIRST, LAST, NOTHING, Production};
use lcfrs_tables::{Cost, NONE, Weights};

use super::super::index::Index;
use super::graph::{Glr, Halt, TIED};
use super::link::LinkId;

/// What to do about an ambiguous phrase.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ties {
    /// Take any reading.
    Ignore,
    /// Take the best reading.
    Break,
    /// Take the best reading, and miss no ambiguity.
    Detect,
    /// At one ambiguous phrase, take another reading than the best.
    Deviate,
}

#[derive(Default)]
pub(super) struct Judge {
    /// The cost of each link, once its reading has been chosen.
    costs: Vec<Option<Cost>>,
    pending: Vec<LinkId>,
    /// The children of two phrases, each after its number in the rule.
    children: [Vec<(u16, LinkId)>; 2],
    /// The pairs of phrases that are still to be compared, in reverse order.
    pairs: Vec<[LinkId; 2]>,
    /// For pairs that took long to compare, 1 if the first is better and 0 if the second is.
    known: Index,
}

fn key([a, b]: [LinkId; 2]) -> u64 {
    u64::from(a.0) << 32 | u64::from(b.0)
}

impl<'a> Glr<'a, '_> {
    /// The reading of the component before this one, if there is one and it is known.
    pub(super) fn earlier_reading(&self, reading: u32) -> Option<u32> {
        let (_, production, links) = self.reading(reading);
        let marker = links.last().filter(|_| production.column == NOTHING)?;
        self.header(self.get(LinkId(*marker)).entry.partial).map(|[_, reading]| reading)
    }

    /// Lists the children of a phrase in the order of its rule, given its last component's reading.
    /// Returns that production, and the partial of any components from before the split.
    fn phrase(
        &self,
        last: u32,
        children: &mut Vec<(u16, LinkId)>,
    ) -> (&'a Production, Option<u32>) {
        children.clear();
        let mut reading = last;
        loop {
            let (_, production, links) = self.reading(reading);
            for child in self.automaton.children(production).iter().filter(|it| it.completes) {
                let link = LinkId(links[links.len() - 1 - usize::from(child.place)]);
                let before = children.partition_point(|&(number, _)| number < child.number);
                children.insert(before, (child.number, link));
            }
            let Some(earlier) = self.earlier_reading(reading) else {
                let marker = links.last().filter(|_| production.column == NOTHING);
                let (_, production, _) = self.reading(last);
                return (production, marker.map(|&it| self.get(LinkId(it)).entry.partial));
            };
            reading = earlier;
        }
    }

    fn is_old(&self, link: LinkId) -> bool {
        self.get(link).action == Action::Reject
    }

    /// The reading after this one among those of a link whose tie has not been broken.
    fn next_reading(&self, link: LinkId, reading: u32) -> Option<u32> {
        let next = match reading & TIED {
            0 => self.get(link).rival,
            _ => self.graph.tied[(reading & !TIED) as usize - 1],
        };
        (next != NONE).then_some(next)
    }

    /// Moves a reading out of this column's list of ties, and returns its lasting offset.
    fn keep_reading(&mut self, reading: u32) -> u32 {
        if reading == NONE || reading & TIED == 0 {
            return reading;
        }
        let (_, _, links) = self.reading(reading);
        let (len, offset) = (1 + links.len(), self.graph.readings.len());
        self.graph
            .readings
            .extend_from_slice(&self.graph.tied[(reading & !TIED) as usize..][..len]);
        offset as u32
    }
}

impl Judge {
    pub(super) fn clear(&mut self) {
        self.costs.clear();
        self.known.clear();
    }

    /// Breaks the ties of the latest column, children before their parents. A link that had a tie
    /// keeps a reading that has lost as its rival.
    pub(super) fn break_ties(
        &mut self,
        glr: &mut Glr<'_, '_>,
        weights: &Weights,
    ) -> Result<(), Halt> {
        self.costs.resize(glr.graph.links.len(), None);
        self.pending.clone_from(&glr.graph.contested);
        while let Some(&link) = self.pending.last() {
            let waiting = self.pending.len();
            let (mut best, mut rival) = (None::<(Cost, u32)>, NONE);
            let mut next = self.cost(glr, link).is_none().then(|| glr.get(link).reading);
            while let Some(reading) = next {
                glr.spend(1)?;
                next = glr.next_reading(link, reading);
                let cost = self.cost_of_reading(glr, weights, reading);
                if self.pending.len() > waiting {
                    continue;
                }
                let order = match best {
                    None => Ordering::Less,
                    Some((least, held)) if cost == least => self.compare(glr, [reading, held])?,
                    Some((least, _)) => cost.cmp(&least),
                };
                let loser = if order.is_lt() {
                    best.replace((cost, reading))
                } else {
                    Some((cost, reading))
                };
                rival = loser.map_or(NONE, |(_, reading)| reading);
            }
            if self.pending.len() > waiting {
                continue;
            }
            self.pending.pop();
            if let Some((cost, reading)) = best {
                let (reading, rival) = (glr.keep_reading(reading), glr.keep_reading(rival));
                (glr.link_mut(link).reading, glr.link_mut(link).rival) = (reading, rival);
                self.costs[link.index() - glr.base.len()] = Some(cost);
            }
        }
        Ok(())
    }

    /// What was reduced before the split lies in every reading, so it counts as free.
    fn cost(&self, glr: &Glr<'_, '_>, link: LinkId) -> Option<Cost> {
        if glr.is_old(link) { Some(0) } else { self.costs[link.index() - glr.base.len()] }
    }

    /// Children whose cost is not known yet become pending, and the result is then too low.
    fn cost_of_reading(&mut self, glr: &Glr<'_, '_>, weights: &Weights, reading: u32) -> Cost {
        let (production, _) = glr.phrase(reading, &mut self.children[0]);
        let mut sum = weights.cost(production.rule());
        for &(_, child) in &self.children[0] {
            match self.cost(glr, child) {
                Some(cost) => sum = sum.saturating_add(cost),
                None => self.pending.push(child),
            }
        }
        sum
    }

    /// Orders two readings by their rules in preorder.
    fn compare(&mut self, glr: &mut Glr<'_, '_>, mut readings: [u32; 2]) -> Result<Ordering, Halt> {
        self.pairs.clear();
        // The outermost pair that is being compared, with the number of pairs after it.
        let (mut outermost, before) = (None, glr.meter.work);
        let order = loop {
            glr.spend(1)?;
            let [first, second] = &mut self.children;
            let (one, one_partial) = glr.phrase(readings[0], first);
            let (other, other_partial) = glr.phrase(readings[1], second);
            if one.rule != other.rule {
                break one.rule.cmp(&other.rule);
            } else if one_partial != other_partial {
                return Err(Halt::NeedsTree(glr.base.len().saturating_sub(1) / 2 + 1));
            }
            for (&(_, a), &(_, b)) in first.iter().zip(&*second).rev() {
                if a != b {
                    self.pairs.push([a, b]);
                }
            }
            let Some(pair @ [a, b]) = self.pairs.pop() else { return Ok(Ordering::Equal) };
            if outermost.is_none_or(|(_, after)| self.pairs.len() < after) {
                outermost = Some((pair, self.pairs.len()));
            }
            match (glr.is_old(a), glr.is_old(b), self.known.get(key(pair))) {
                (_, _, Some(is_first)) => {
                    break if is_first == 1 { Ordering::Less } else { Ordering::Greater };
                }
                (false, false, _) => readings = [glr.get(a).reading, glr.get(b).reading],
                (_, true, _) => break self.compare_grown(glr, a, b)?,
                (true, false, _) => break self.compare_grown(glr, b, a)?.reverse(),
            }
        };
        if let Some((pair, _)) = outermost.filter(|_| glr.meter.work > before + 2) {
            self.known.get_or_insert(key(pair), order.is_lt().into());
        }
        Ok(order)
    }

    /// Orders a phrase and an `old` one with an unknown tree, if the phrase has grown from it by
    /// first children. Their preorders then differ along that edge. So if all rules there are the
    /// first of their nonterminals, the phrase wins whatever the old one holds. If all are last, it
    /// loses.
    fn compare_grown(
        &mut self,
        glr: &mut Glr<'_, '_>,
        mut phrase: LinkId,
        old: LinkId,
    ) -> Result<Ordering, Halt> {
        let mut flags = FIRST | LAST;
        while phrase != old && !glr.is_old(phrase) {
            glr.spend(1)?;
            let (production, partial) = glr.phrase(glr.get(phrase).reading, &mut self.children[0]);
            let (None, Some(&(_, child))) = (partial, self.children[0].first()) else { break };
            (phrase, flags) = (child, flags & production.flags);
        }
        match flags {
            FIRST if phrase == old => Ok(Ordering::Less),
            LAST if phrase == old => Ok(Ordering::Greater),
            _ => Err(Halt::NeedsTree(old.index())),
        }
    }
}
