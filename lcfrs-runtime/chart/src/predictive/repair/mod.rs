//! Repairs a whole input with the chart, for grammars and inputs that the automaton cannot.

mod retreat;
mod stepper;

use alloc::vec::Vec;

use lcfrs_tables::Narrow;
use lcfrs_tables::predictive::Tables;

use stepper::ChartStepper;

use super::chart::Chart;
use crate::base::limits::Stop;
use crate::input::EditedToken;
use crate::job::Job;
use crate::repair::{Fault, History, Mended, Mender, Stepper};

/// How much of the input to keep.
#[derive(Clone, Copy)]
pub enum Scope {
    All,
    /// Keep at most this many tokens, or as many fewer as it takes, and add an ending.
    Retreat(usize),
}

/// The edited input. It may still be no sentence if a predicate looks far across an edit.
pub struct Repaired {
    pub tokens: Vec<EditedToken>,
    pub faults: Vec<Fault>,
}

impl Chart {
    pub fn repair<I: Narrow, const GAPS: bool>(
        &mut self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
        scope: Scope,
    ) -> Result<Repaired, Stop> {
        let held = job.meter.held;
        let mut stepper = ChartStepper::<I, GAPS>::new(self, tables, job);
        if let Scope::Retreat(len) = scope {
            let tokens = stepper.retreat(EditedToken::real(0..len).collect())?;
            return Ok(Repaired { tokens, faults: Vec::new() });
        }
        let (mut history, mut mender) = (History::new(stepper.restart()), Mender::default());
        let mut mended = Mended::OneError;
        while mended == Mended::OneError {
            mended = mender.mend(&mut stepper, &mut history)?;
            stepper.job.meter.held = held + mender.bytes;
        }
        let mut tokens = core::mem::take(stepper.committed());
        tokens.append(&mut history.branch.tokens);
        if let (Mended::DeadEnd(read), Some(fault)) = (mended, mender.faults.last_mut()) {
            let prefix = tokens[..read].to_vec();
            tokens = stepper.retreat(prefix.clone())?;
            fault.skips |= !tokens.starts_with(&prefix);
        }
        Ok(Repaired { tokens, faults: mender.faults })
    }
}
