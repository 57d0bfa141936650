//! What may follow the input: one more column, in which every terminal matches.

use alloc::{vec, vec::Vec};

use lcfrs_tables::Narrow;
use lcfrs_tables::predictive::{CALL, COPY, Tables};

use super::chart::Chart;
use super::items::{CallId, Item};
use crate::base::limits::{Meter, Stop};
use crate::job::{Expected, Job};

impl Chart {
    /// Lists nothing if no sentence begins with the job's input.
    pub fn expected<I: Narrow, const GAPS: bool, const SHARED: bool>(
        &mut self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
    ) -> Result<Expected, Stop> {
        let (outcome, first_call) = self.columns::<I, GAPS, SHARED>(tables, job, true)?;
        if outcome.reached != Some(job.scanned.len()) {
            return Ok(Expected::default());
        }
        // What waits on the start symbol has no op. Any call of that symbol has its name.
        let start = tables.starts[job.start].get();
        let recursion = tables.ops.iter().find(|op| op.kind == CALL && op.arg.get() == start);
        let name =
            |op: u32| tables.ops.get(op as usize).or(recursion).map_or(0, |op| op.name.get());
        let is_quiet =
            |op: u32| tables.quiet.binary_search_by_key(&(op as usize), |it| it.get()).is_ok();

        // A call is loud if it lies outside quiet phrases, and open if it also lies outside the named
        // ones that begin here.
        let first_loud = if tables.quiet.is_empty() { self.calls.len() as u32 } else { 0 };
        let loud = self.reach(first_loud, &mut job.meter, &mut |item| !is_quiet(item.op.0))?;
        let is_loud = |item: Item, op| !is_quiet(op) && loud.has(item.call);
        let mut names = Vec::new();
        let open = self.reach(first_call, &mut job.meter, &mut |item| {
            let (name, is_loud) = (name(item.op.0), is_loud(item, item.op.0));
            names.extend((is_loud && name != 0).then_some(name));
            is_loud && name == 0
        })?;
        let (mut terminals, mut copies) = (Vec::new(), Vec::new());
        for &item in &self.next {
            if tables.ops[item.op].kind == COPY {
                copies.push(self.copies.copied(item));
                continue;
            }
            let op = item.op.0 - 1;
            terminals.push(name(op));
            names.extend((is_loud(item, op) && open.has(item.call)).then_some(name(op)));
        }

        let spell = |names: Vec<usize>| {
            let mut is_listed = vec![false; tables.names.ends.len()];
            let distinct =
                names.into_iter().filter(|&name| !core::mem::replace(&mut is_listed[name], true));
            distinct.map(|name| tables.names.get(name).into()).collect()
        };
        Ok(Expected {
            terminals: spell(terminals),
            names: spell(names),
            copies,
            end: outcome.root.is_some(),
        })
    }

    /// The calls before `first`, and all to which they lead through waiters that pass.
    fn reach(
        &self,
        first: u32,
        meter: &mut Meter<'_>,
        passes: &mut dyn FnMut(Item) -> bool,
    ) -> Result<Reached, Stop> {
        let mut reached = Reached { first, rest: vec![false; self.calls.len() - first as usize] };
        let mut changed = true;
        while core::mem::take(&mut changed) {
            meter.spend(reached.rest.len() as u64, || 0)?;
            for (index, call) in self.calls[first as usize..].iter().enumerate() {
                let waiters = core::iter::successors(Some(&call.waiter), |it| {
                    self.waiters.get(it.next as usize)
                });
                for item in waiters.map(|waiter| waiter.item) {
                    if reached.has(item.call) && passes(item) {
                        changed |= !core::mem::replace(&mut reached.rest[index], true);
                    }
                }
            }
        }
        Ok(reached)
    }
}

/// A set of calls that has all before `first`, and the one that the start symbol lacks.
struct Reached {
    first: u32,
    rest: Vec<bool>,
}

impl Reached {
    fn has(&self, call: CallId) -> bool {
        call.0
            .checked_sub(self.first)
            .and_then(|at| self.rest.get(at as usize))
            .is_none_or(|&it| it)
    }
}
