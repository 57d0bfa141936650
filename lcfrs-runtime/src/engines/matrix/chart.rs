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
        let longest =
            (0..=scanned.len()).rev().find(|&len| space.holds(tables, start, &[0, len as u32]));
        let root = (longest == Some(scanned.len())).then_some(NodeId(0));
        if root.is_some() && !matches!(job.goal, Goal::Recognize | Goal::Prefix(_)) {
            Reader { tables, space, memory: reader, job }.run::<S>(start)?;
        }
        Ok(Outcome { root, reached: None, longest })
    }
}
