//! Recognition, and then reading back.

use alloc::vec::Vec;

use lcfrs_tables::Narrow;
use lcfrs_tables::matrix::Tables;

use super::closure::Closure;
use super::read::{self, Reader, Shapes};
use super::{space, sweep, tiles};
use crate::base::limits::Stop;
use crate::engines::job::{Goal, Job, Outcome};
use crate::forest::NodeId;

/// The engine's reusable memory.
#[derive(Default)]
pub struct Chart {
    space: space::Space,
    agenda: sweep::Agenda,
    scratch: Vec<tiles::Scratch>,
    reader: read::Memory,
}

impl Chart {
    /// Parses the job's input.
    pub fn run<I: Narrow, S: Shapes>(
        &mut self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
    ) -> Result<Outcome, Stop> {
        let (Self { space, agenda, scratch, reader }, scanned) = (self, job.scanned);
        if job.is_hopeless() {
            return Ok(Outcome::default());
        }
        space.reset(tables, scanned.len(), &mut job.meter)?;
        Closure {
            tables,
            scanned,
            space,
            agenda,
            scratch,
            meter: &mut job.meter,
            instructions: job.instructions,
        }
        .run()?;

        let start = tables.starts[job.start].get();
        let (is_exact, held) = (job.grammar.plan.predicates.is_empty(), job.meter.held);
        let least = if matches!(job.goal, Goal::Prefix(_)) { 0 } else { scanned.len() };
        for len in (least..=scanned.len())
            .rev()
            .filter(|&len| space.holds(tables, start, &[0, len as u32]))
        {
            // The matrices ignore predicates, so with those only a derivation proves a sentence.
            let is_known = is_exact && matches!(job.goal, Goal::Recognize | Goal::Prefix(_));
            job.meter.held = held;
            if is_known || (Reader { tables, space, memory: reader, job }).run::<S>(start, len)? {
                let root = (len == scanned.len()).then_some(NodeId(0));
                return Ok(Outcome { root, reached: None, longest: Some(len) });
            }
        }
        Ok(Outcome::default())
    }
}
