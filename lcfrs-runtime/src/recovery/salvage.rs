//! Queues the actions of a repaired input, leaving out any that would see inserted tokens.
//!
//! An action is *spoilt* if it reads an inserted token, or a slice with an edit in it. The nearest
//! enclosing phrase with a `recover` statement then takes that statement's value, and no action
//! inside the phrase runs. The same goes for such a phrase that was inserted whole.
//!
//! If `1 + ;` is repaired by inserting a number, the number's action is spoilt. With `recover Exp
//! => Exp::Error`, the sum is still built, with `Exp::Error` as its second operand.

use alloc::{vec, vec::Vec};
use core::cell::Cell;
use core::ops::Range;

use lcfrs_chart::forest::{Queue, Record};
use lcfrs_tables::{END, NONE, Plan, RuleId};

use super::pieces::Pieces;
use crate::engines::automaton::BRACKET;

/// Maps the marks of an edited input back to the original.
pub(super) struct Salvage<'a> {
    plan: &'a Plan,
    pieces: &'a Pieces,
    /// The start and the end of the latest run that was asked for, and its start in the original.
    latest: Cell<[u32; 3]>,
    /// Where each rule's entries in [`Plan::payloads`] begin, and lastly where they end.
    payloads: Vec<u32>,
}

impl<'a> Salvage<'a> {
    #[inline]
    pub(super) fn new(plan: &'a Plan, pieces: &'a Pieces) -> Self {
        let mut payloads = vec![0; plan.rules.len() + 1];
        for &[rule, ..] in plan.payloads.iter() {
            payloads[rule as usize + 1] += 1;
        }
        for at in 1..payloads.len() {
            payloads[at] += payloads[at - 1];
        }
        Self { plan, pieces, latest: Cell::new([0; 3]), payloads }
    }

    /// The part of the original between two marks, unless there is an edit in it.
    #[inline(always)]
    fn unedited(&self, from: u32, to: u32) -> Option<Range<u32>> {
        let [mut start, mut end, mut original] = self.latest.get();
        if from < start || from >= end {
            let number = self.pieces.find(from);
            let piece = self.pieces.list[number];
            let len = if piece.first.is_real() { self.pieces.len_of(number) } else { 0 };
            [start, end, original] = [piece.start, piece.start + len, piece.original];
            self.latest.set([start, end, original]);
        }
        (to <= end).then(|| from - start + original..to - start + original)
    }

    /// Whether a phrase has tokens, all of which were inserted.
    #[inline]
    fn is_invented(&self, from: u32, to: u32) -> bool {
        from < to
            && self.unedited(from, from + 1).is_none()
            && self.pieces.next_kept(from) == self.pieces.next_kept(to)
    }

    /// Maps the marks of one action to the original. Returns false if the action is spoilt. `reads`
    /// says which marks of the rule they are, and `ends` is a buffer.
    #[inline]
    fn map_marks(
        &self,
        rule: RuleId,
        reads: &[u32],
        marks: &mut [u32],
        ends: &mut Vec<(usize, u32)>,
    ) -> bool {
        // Nearly every action lies between two edits.
        let extend = |(low, high): (u32, u32), &mark| (low.min(mark), high.max(mark));
        let (low, high) = marks.iter().fold((u32::MAX, 0), extend);
        if let Some(tokens) = self.unedited(low, high + 1) {
            for mark in marks {
                *mark = *mark - low + tokens.start;
            }
            return true;
        }
        ends.clear();
        let (first, end) = (self.payloads[rule], self.payloads[rule.index() + 1]);
        let index_of = |mark| reads.iter().position(|&read| read == mark);
        for &[_, from, to] in &self.plan.payloads[first as usize..end as usize] {
            // The mark after a single token need not be read.
            let [Some(first), last] = [from, to].map(index_of) else { continue };
            let end = last.map_or(marks[first] + 1, |last| marks[last]);
            let Some(tokens) = self.unedited(marks[first], end) else { return false };
            ends.push((first, tokens.start));
            ends.extend(last.map(|last| (last, tokens.end)));
        }
        for mark in marks.iter_mut() {
            *mark = self.pieces.next_kept(*mark);
        }
        // A slice ends before any deletion that follows it. If another slice begins at the same
        // mark, the two need different positions, and the action is spoilt.
        for &(at, token) in ends.iter() {
            marks[at] = token;
        }
        ends.iter().all(|&(at, token)| marks[at] == token)
    }

    /// Maps the marks of all actions in the queue, and replaces each spoilt phrase that has a
    /// bracket. Returns false if some action is still spoilt, and the queue is then unusable.
    #[inline]
    pub(super) fn run(&self, queue: &mut Queue) -> bool {
        let (mut rest, mut ends, plan) = (&mut queue.marks[..], Vec::new(), self.plan);
        // The numbers of the spoilt entries, and the ranges of entries that `recover` actions
        // replace.
        let (mut spoilt, mut replaced, mut has_brackets) =
            (Vec::new(), Vec::<Range<usize>>::new(), false);
        for (number, &entry) in queue.rules.iter().enumerate() {
            if entry.0 & BRACKET != 0 {
                let Some(&mut [first, start, end]) = rest.split_off_mut(..3) else { return false };
                let (first, before) = (first as usize, spoilt.len());
                while spoilt.pop_if(|inside| *inside >= first).is_some() {}
                if spoilt.len() < before || first != NONE as usize && self.is_invented(start, end) {
                    while replaced.pop_if(|inside| inside.start >= first).is_some() {}
                    replaced.push(first..number);
                }
                has_brackets = true;
                continue;
            }
            for rule in self.rules(entry) {
                let reads = plan.reads(rule).unwrap_or_default();
                let marks = rest.split_off_mut(..reads.len()).unwrap_or_default();
                if !reads.is_empty() && !self.map_marks(rule, reads, marks, &mut ends) {
                    spoilt.push(number);
                }
            }
        }
        if has_brackets {
            self.remove_brackets(queue, &replaced);
        }
        spoilt.is_empty()
    }

    /// The rules that an entry of the queue stands for.
    #[inline(always)]
    fn rules(&self, entry: RuleId) -> impl Iterator<Item = RuleId> {
        let sequence = entry.index().checked_sub(self.plan.rules.len());
        let rules = sequence.map_or([entry.0, NONE, NONE], |at| self.plan.sequences[at]);
        rules.into_iter().take_while(|&rule| rule != NONE).map(RuleId)
    }

    /// Each range of `replaced` ends at the bracket of its phrase.
    #[inline]
    fn remove_brackets(&self, queue: &mut Queue, mut replaced: &[Range<usize>]) {
        let (mut rules, mut marks, mut read) = (0, 0, 0);
        for number in 0..queue.rules.len() {
            let (entry, phrase) =
                (queue.rules[number], replaced.first().filter(|phrase| phrase.start <= number));
            let marks_of = |rule| self.plan.reads(rule).map_or(0, <[_]>::len);
            let count =
                if entry.0 & BRACKET != 0 { 3 } else { self.rules(entry).map(marks_of).sum() };
            if phrase.is_some_and(|phrase| phrase.end == number) {
                queue.rules[rules] = self
                    .recovery(RuleId(entry.0 & !BRACKET))
                    .expect("only such phrases have brackets");
                (rules, replaced) = (rules + 1, &replaced[1..]);
            } else if phrase.is_none() && entry.0 & BRACKET == 0 {
                queue.rules[rules] = entry;
                queue.marks.copy_within(read..read + count, marks);
                (rules, marks) = (rules + 1, marks + count);
            }
            read += count;
        }
        queue.rules.truncate(rules);
        queue.marks.truncate(marks);
    }

    /// The action of the `recover` statement for a rule's head.
    #[inline]
    fn recovery(&self, rule: RuleId) -> Option<RuleId> {
        let at = self.plan.recoveries.binary_search_by_key(&rule.0, |&[rule, _]| rule).ok()?;
        let [_, recovery] = self.plan.recoveries[at];
        Some(RuleId(recovery))
    }

    /// Like [`run`](Self::run), after filling the queue from a derivation.
    #[inline]
    pub(super) fn of_record(&self, record: &Record, queue: &mut Queue) -> bool {
        queue.clear();
        // For each phrase that has no parent yet, the number of entries before it.
        let (plan, mut firsts, mut rest) = (self.plan, Vec::new(), &record.marks[..]);
        for &rule in &record.rules {
            let (form, spelling) = (plan.form(rule), plan.spelling(plan.form(rule)));
            let marks = rest.split_off(..spelling.len()).unwrap_or_default();
            let first = firsts
                .drain(firsts.len() - form.rank as usize..)
                .next()
                .unwrap_or(queue.rules.len() as u32);
            firsts.push(first);
            if let Some(reads) = plan.reads(rule) {
                queue.rules.push(rule);
                queue.marks.extend(reads.iter().map(|&mark| marks[mark as usize]));
            }
            if self.recovery(rule).is_some() {
                // A phrase with gaps is invented if all its parts are. So one that is not stands
                // for all.
                let parts = (1..marks.len())
                    .filter(|&at| spelling[at - 1] != END)
                    .map(|at| [marks[at - 1], marks[at]]);
                let telling = parts
                    .filter(|[from, to]| from < to)
                    .min_by_key(|&[from, to]| self.is_invented(from, to));
                let [start, end] = telling.unwrap_or_default();
                queue.rules.push(RuleId(rule.0 | BRACKET));
                queue.marks.extend([first, start, end]);
            }
        }
        self.run(queue)
    }
}
