//! What may follow the input: one more column, in which every terminal matches.

use alloc::{vec, vec::Vec};

use lcfrs_tables::Narrow;
use lcfrs_tables::predictive::{CALL, COPY, Tables};

use super::chart::Chart;
use super::column::Code;
use super::items::{Item, OpId};
use super::outlook::{Lists, items};
use crate::base::limits::{Meter, Stop};
use crate::job::{Expected, Job};

/// With more ways to go on, as in a large lexicon, it is not worth finding those that end a sentence soonest.
const MOST_RANKED: usize = 1000;

impl Chart {
    /// Brings the outlook up to date.
    pub(super) fn look_up<I: Narrow>(
        &mut self,
        tables: &Tables<I>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let bytes = self.bytes();
        let Self { calls, waiters, partials, suspended, .. } = self;
        let lists = Lists { calls, waiters, partials, suspended, bytes };
        self.outlook.update(tables, &lists, meter)
    }

    /// Lists nothing if no sentence begins with the job's input.
    pub fn expected<I: Narrow, const GAPS: bool, const SHARED: bool>(
        &mut self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
    ) -> Result<Expected, Stop> {
        let own = (Code::new(tables, SHARED), &*tables.classes, tables.starts[job.start].get());
        let (outcome, first_call) = self.columns::<I, GAPS, SHARED>(own, job, true)?;
        if outcome.reached != Some(job.scanned.len()) {
            return Ok(Expected { stray: outcome.reached, ..Expected::default() });
        }
        if self.next.len() > MOST_RANKED && tables.quiet.is_empty() {
            self.outlook.level(self.calls.len(), self.partials.len());
        }
        self.list(tables, (job.start, first_call), outcome.root.is_some(), &mut job.meter)
    }

    /// What the last column has scanned. `first_call` is its first, and `end` whether it accepted.
    pub(super) fn list<I: Narrow>(
        &mut self,
        tables: &Tables<I>,
        (start, first_call): (usize, u32),
        end: bool,
        meter: &mut Meter<'_>,
    ) -> Result<Expected, Stop> {
        self.look_up(tables, meter)?;
        let (outlook, mut named) = (&self.outlook, Vec::new());
        // A call of this column is open if an item outside any named phrase waits on it.
        let mut open = vec![false; self.calls.len() - first_call as usize];
        let is_open = |open: &[bool], item: Item| {
            item.call.0.checked_sub(first_call).is_none_or(|at| open[at as usize])
        };
        let mut changed = true;
        while core::mem::take(&mut changed) {
            meter.spend(open.len() as u64, || 0)?;
            for (index, call) in self.calls[first_call as usize..].iter().enumerate() {
                for item in items(&call.waiter, &self.waiters) {
                    let (name, distance) = match tables.ops.get(item.op.index()) {
                        Some(op) if is_open(&open, item) && outlook.is_loud(tables, item) => {
                            (op.name.get(), outlook.distance(tables, item))
                        }
                        Some(_) => continue,
                        // What waits on the start symbol has no op. Any call of that symbol has its name.
                        None => {
                            let call = tables.ops.iter().find(|op| {
                                op.kind == CALL && op.arg.get() == tables.starts[start].get()
                            });
                            (call.map_or(0, |op| op.name.get()), 0)
                        }
                    };
                    named.extend((name != 0).then_some((name, distance)));
                    changed |= name == 0 && !core::mem::replace(&mut open[index], true);
                }
            }
        }
        let mut expected = Expected { end, ..Expected::default() };
        let mut distances = vec![None; tables.names.ends.len()];
        for &item in &self.next {
            if tables.ops[item.op].kind == COPY {
                expected.copies.push(self.copies.copied(item));
                continue;
            }
            let before = Item { op: OpId(item.op.0 - 1), ..item };
            let name = tables.ops[before.op].name.get();
            if distances[name].replace(u32::MAX).is_none() {
                expected.terminals.push(tables.names.get(name).into());
            }
            named.extend(
                (is_open(&open, item) && outlook.is_loud(tables, before))
                    .then(|| (name, outlook.distance(tables, before))),
            );
        }
        distances.fill(None);
        named.iter().for_each(|&(name, own)| {
            distances[name] = Some(distances[name].map_or(own, |known: u32| known.min(own)))
        });
        let least =
            named.iter().map(|it| it.1).min().filter(|_| !end && expected.copies.is_empty());
        for (name, distance) in distances.into_iter().enumerate().filter(|it| it.1.is_some()) {
            expected.names.push(tables.names.get(name).into());
            expected.plain.push((distance != least, tables.plain_name(name).into()));
        }
        meter.spend(2 * expected.names.len() as u64, || 0)?;
        Ok(expected)
    }
}
