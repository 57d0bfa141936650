//! Finds what may follow the input, by running one more column in which every terminal matches.

use alloc::{vec, vec::Vec};

use lcfrs_tables::predictive::{CALL, COPY, SCAN, Tables};
use lcfrs_tables::{Narrow, TerminalId};

use super::chart::Chart;
use super::column::{Code, class_mask};
use super::items::{Item, OpId};
use crate::base::limits::Stop;
use crate::job::{Expected, Job, Named};

/// With more continuations than this, as in a large lexicon, sorting by distance is not worthwhile.
const MAX_RANKED: usize = 1000;

/// A terminal or a named phrase that may come next, with the operation that expects it.
struct Candidate {
    named: Named,
    op: OpId,
}

impl Candidate {
    fn new(name: usize, op: OpId, distance: u32) -> Self {
        Self { named: Named { name: name as u32, distance }, op }
    }
}

impl Chart {
    /// What may follow the first `position` tokens. Nothing does if no sentence begins with them.
    pub fn expected<I: Narrow, const GAPS: bool, const SHARED: bool>(
        &mut self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
        position: usize,
    ) -> Result<Expected, Stop> {
        let grammar = (Code::new(tables, SHARED), &*tables.classes, tables.starts[job.start].get());
        let (outcome, first_call) =
            self.columns::<I, GAPS, SHARED>(grammar, job, Some(position))?;
        if outcome.reached != Some(position) {
            return Ok(Expected { first_error: outcome.reached, ..Expected::default() });
        }
        if self.next.len() > MAX_RANKED && tables.quiet.is_empty() {
            self.assume_zero_distances();
        }
        self.list(tables, job, position, first_call as usize, outcome.root.is_some())
    }

    /// Lists what the last column has scanned. `end` says whether that column accepted.
    pub(super) fn list<I: Narrow>(
        &mut self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
        position: usize,
        first_call: usize,
        end: bool,
    ) -> Result<Expected, Stop> {
        self.update_distances(tables, &mut job.meter)?;
        let (mut named, is_listed) = self.named_calls(tables, job, first_call)?;
        let mut expected = Expected { end, ..Expected::default() };
        let mut quiet = Vec::new();
        for &item in &self.next {
            if tables.ops[item.op].kind == COPY {
                expected.copies.push(self.copies.copied(item));
                continue;
            }
            let before = Item { op: OpId(item.op.0 - 1), ..item };
            let name = tables.ops[before.op].name.get();
            expected.terminals.push(name as u32);
            let entry = Candidate::new(name, before.op, self.distance(tables, before));
            if !self.is_reported(tables, before) {
                quiet.push(entry);
            } else if item.call.index().checked_sub(first_call).is_none_or(|at| is_listed[at]) {
                named.push(entry);
            }
        }
        if !self.failed.items.is_empty() {
            self.explain_failed(tables, job, position, [&mut named, &mut quiet], &mut expected);
        }
        expected.names = named.iter().map(|entry| entry.named).collect();
        job.meter.spend(2 * expected.names.len() as u64, || 0)?;
        Ok(expected)
    }

    /// Returns the outermost named phrases that the column has called, and for each of its calls
    /// whether to list the call's terminals, which is so if it lies outside all named phrases.
    fn named_calls<I: Narrow>(
        &self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
        first_call: usize,
    ) -> Result<(Vec<Candidate>, Vec<bool>), Stop> {
        let (calls, start) = (&self.calls[first_call..], tables.starts[job.start].get());
        let (mut named, mut is_listed) = (Vec::new(), vec![false; calls.len()]);
        let mut changed = true;
        while core::mem::take(&mut changed) {
            job.meter.spend(is_listed.len() as u64, || 0)?;
            for (index, call) in calls.iter().enumerate() {
                for item in call.waiter.items(&self.waiters) {
                    let caller = item.call.index().checked_sub(first_call);
                    let (name, distance) = match tables.ops.get(item.op.index()) {
                        // The root has no operation, but any call of the start symbol has its name.
                        None => {
                            let mut calls = tables.ops.iter().filter(|op| op.kind == CALL);
                            let call = calls.find(|op| op.arg.get() == start);
                            (call.map_or(0, |op| op.name.get()), 0)
                        }
                        _ if caller.is_some_and(|at| !is_listed[at]) => continue,
                        _ if !self.is_reported(tables, item) => continue,
                        Some(op) => (op.name.get(), self.distance(tables, item)),
                    };
                    if name == 0 {
                        changed |= !core::mem::replace(&mut is_listed[index], true);
                    } else {
                        named.push(Candidate::new(name, item.op, distance));
                    }
                }
            }
        }
        Ok((named, is_listed))
    }

    /// If the real token is among those expected, only a predicate has rejected it. The error then
    /// spans all the tokens that the predicate read, and expects nothing that they begin.
    fn explain_failed<I: Narrow>(
        &self,
        tables: &Tables<I>,
        job: &Job<'_>,
        position: usize,
        [named, quiet]: [&mut Vec<Candidate>; 2],
        expected: &mut Expected,
    ) {
        let (scanned, predicates) = (job.scanned, &job.grammar.plan.predicates);
        let terminals = if position < scanned.len() { scanned.at(position) } else { &[] };
        let scans_token = |op: OpId| {
            let op = tables.ops[op];
            op.kind == SCAN && terminals.contains(&TerminalId::new(op.arg.get()))
        };
        let has_scanned_token =
            |item: &Item| tables.ops[item.op].kind != COPY && scans_token(OpId(item.op.0 - 1));
        if !(self.next.iter().any(has_scanned_token) || expected.end && position == scanned.len()) {
            return;
        }
        let classes = class_mask(&tables.classes, terminals);
        let stays = |entry: &Candidate| match tables.ops.get(entry.op.index()) {
            Some(op) if op.kind == SCAN => !scans_token(entry.op),
            // A named phrase stays if the predicate lies inside it: `expected a name, found "if"`.
            Some(op) => {
                tables.masks[op.look.get()] & classes == 0
                    || self.failed.names_before.contains(&(entry.named.name as usize))
            }
            None => true,
        };
        named.retain(stays);
        for item in &self.failed.items {
            let number = tables.ops[item.op].arg.get();
            expected.add_failed(predicates, number, scanned.extent(predicates, number, position));
        }
        if named.is_empty() && expected.predicates.is_empty() {
            named.extend(quiet.drain(..).filter(stays));
        }
    }
}
