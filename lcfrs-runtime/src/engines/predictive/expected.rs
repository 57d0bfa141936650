//! What may follow the input: one more column, in which every terminal matches.

use alloc::{string::String, vec, vec::Vec};

use lcfrs_tables::Narrow;
use lcfrs_tables::predictive::{CALL, Tables};

use super::chart::Chart;
use super::items::Item;
use crate::base::limits::Stop;
use crate::engines::job::{Expected, Job};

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

        // A call of this column is open if an item outside any named phrase waits on it.
        let mut open = vec![false; self.calls.len() - first_call as usize];
        let outside = |open: &[bool], item: Item| {
            item.call
                .0
                .checked_sub(first_call)
                .and_then(|call| open.get(call as usize))
                .is_none_or(|&open| open)
        };
        let mut names = Vec::new();
        let mut changed = true;
        while core::mem::take(&mut changed) {
            job.meter.spend(open.len() as u64, || 0)?;
            for (index, call) in self.calls[first_call as usize..].iter().enumerate() {
                let waiters = core::iter::successors(Some(&call.waiter), |w| {
                    self.waiters.get(w.next as usize)
                });
                for item in waiters.map(|waiter| waiter.item) {
                    match name(item.op.0) {
                        _ if !outside(&open, item) => {}
                        0 => changed |= !core::mem::replace(&mut open[index], true),
                        name => names.push(name),
                    }
                }
            }
        }
        names.extend(
            self.next.iter().filter(|item| outside(&open, **item)).map(|item| name(item.op.0 - 1)),
        );

        let spell = |mut names: Vec<usize>| {
            names.sort_unstable();
            names.dedup();
            let mut names: Vec<String> =
                names.into_iter().map(|name| tables.names.get(name).into()).collect();
            names.sort_unstable();
            names
        };
        Ok(Expected {
            terminals: spell(self.next.iter().map(|item| name(item.op.0 - 1)).collect()),
            names: spell(names),
            end: outcome.root.is_some(),
        })
    }
}
