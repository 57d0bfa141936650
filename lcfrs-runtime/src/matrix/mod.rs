//! The `matrix` engine: recognition by Boolean matrix multiplication, after Cohen and Gildea
//! (2016). It fills the whole chart, 64 to 256 items at a time, and then reads derivations back.

mod closure;
mod read;
mod space;
mod sweep;
pub(crate) mod tables;
mod tiles;

use alloc::vec::Vec;

use closure::Closure;
pub use read::{Reader, Shapes};
use tables::Tables;

use crate::engine::{Goal, Job, Outcome};
use crate::limits::Stop;
use crate::plan::Id;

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
    pub fn run<I: Id, S: Shapes>(
        &mut self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
    ) -> Result<Outcome, Stop> {
        let (Self { space, agenda, scratch, reader }, lattice) = (self, job.lattice);
        if job.is_hopeless() {
            return Ok(Outcome::default());
        }
        space.reset(tables, lattice.len(), &mut job.meter)?;
        Closure { tables, lattice, space, agenda, scratch, meter: &mut job.meter }.run()?;

        let start = tables.starts[job.start].get();
        let longest =
            (0..=lattice.len()).rev().find(|&len| space.holds(tables, start, &[0, len as u32]));
        let root = (longest == Some(lattice.len())).then_some(0);
        if root.is_some() && !matches!(job.goal, Goal::Recognize | Goal::Prefix(_)) {
            Reader { tables, space, memory: reader, job }.run::<S>(start)?;
        }
        Ok(Outcome { root, reached: None, longest })
    }
}
