//! Repairs an input with the automaton, so that each mistake costs only its own place.
//!
//! The driver parses up to an error and rewinds a few tokens. The search for a repair runs on a
//! graph above that stack, and leaves the stack as it is. The driver then goes on over an edited
//! tape. That tape gets the rest of the input in chunks, so that no repair has to move all of it.

use alloc::vec::Vec;

use lcfrs_chart::input::{EditedToken, Offsets};
use lcfrs_chart::repair::{BACK, Fault, History, Mended, Mender, Stepper};

use super::edited::EditedTape;
use super::stepper::{Branch, GraphStepper};
use crate::engines::automaton::{Driver, Halt, Tape, Trail};

/// The fewest tokens in a chunk, and how many times larger each is than the one before.
const MIN_CHUNK: usize = 256;
const GROWTH: usize = 8;
/// The work that GLR may take for each error, since it parses some tokens again.
const GLR_STEPS: u64 = 5000;
/// If this many repairs get no further, predicates that read across the edits have undone them.
const MAX_STALLS: usize = 3;

struct Repairer<'a, 'd, 'm, 't> {
    driver: &'a mut Driver<'d, 'm>,
    tape: EditedTape<'t>,
    mender: Mender,
    /// The driver's horizon, which must outlast each view of the tape.
    horizon: usize,
    /// The position on the tape from which it is the original again, and that token's number.
    edited_until: usize,
    resumed_at: usize,
}

/// Goes on with a parse that has just been rejected, until the driver accepts an edited tape. Fails
/// with [`Halt::OverBudget`] if only the chart can find an ending.
#[inline]
pub(super) fn repair<'t>(
    driver: &mut Driver<'_, '_>,
    original: &'t Tape<'t>,
    (plan, offsets): (&'t lcfrs_tables::Plan, &'t Offsets<'t>),
) -> Result<(EditedTape<'t>, Vec<Fault>), Halt> {
    let (held, mut tape) =
        (driver.meter.held + original.bytes.len() as u64, EditedTape::new(original, offsets, plan));
    step_back(driver, original)?;
    tape.push_real(0..offsets.token(driver.memory.progress.position));
    let (mender, horizon) = (Mender::default(), original.horizon());
    let mut repairer = Repairer { driver, tape, mender, horizon, edited_until: 0, resumed_at: 0 };
    let (mut furthest, mut stalls) = (0, 0);
    loop {
        let Repairer { driver, mender, tape, .. } = &mut repairer;
        driver.meter.held = held + mender.bytes + 2 * size_of_val(&tape.pieces.list[..]) as u64;
        driver.glr_budget = driver.glr_budget.saturating_add(GLR_STEPS);
        let mended = repairer.mend()?;
        let chunk = MIN_CHUNK + 4 * repairer.resumed_at.saturating_sub(furthest);
        stalls = if repairer.resumed_at > furthest { 0 } else { stalls + 1 };
        furthest = furthest.max(repairer.resumed_at);
        if repairer.parse_on(chunk)? {
            return Ok((repairer.tape, repairer.mender.faults));
        } else if mended != Mended::OneError || stalls > MAX_STALLS {
            return Err(Halt::OverBudget);
        }
    }
}

/// Rewinds a rejected parse to before all the tokens that a repair may edit.
#[inline]
fn step_back(driver: &mut Driver<'_, '_>, tape: &Tape<'_>) -> Result<(), Halt> {
    driver.rewind(tape, tape.before(driver.memory.progress.position, BACK))?;
    driver.set_origin(tape);
    Ok(())
}

impl Repairer<'_, '_, '_, '_> {
    /// Repairs the next error. Afterwards the tape ends with that repair.
    #[inline]
    fn mend(&mut self) -> Result<Mended, Halt> {
        let Self { driver, tape, mender, .. } = self;
        let (position, mut edited) = (driver.memory.progress.position, Vec::<EditedToken>::new());
        let at = tape.with_tape(&Trail::new(0), |view| {
            let mut at = position;
            while at < self.edited_until {
                edited.push(tape.token_at(at));
                at = view.after(at);
            }
            tape.offsets.token(tape.offsets.index(self.resumed_at) + at - self.edited_until)
        });
        tape.truncate(position);
        driver.with_graph(tape.original.automaton, true, |glr, workspace| {
            workspace.outlook.forget_partials(if mender.faults.is_empty() {
                0
            } else {
                glr.base_partials.len()
            });
            let mut branch = Branch { kernel: workspace.heads.clone(), ..Branch::default() };
            let mut stepper = GraphStepper::new(glr, workspace, tape);
            let (empty, count) = (stepper.checkpoint(), stepper.input_len());
            let mut search = || {
                stepper.write_draft(&edited, at..count.min(at + BACK), at + BACK < count)?;
                if !stepper.read_draft(&mut branch, edited.len(), None)? {
                    return Ok(None);
                }
                stepper.committed().append(&mut branch.tokens);
                let mut history = History::new(Branch { at, ..branch.clone() });
                mender.mend(&mut stepper, &mut history).map(|mended| Some((mended, history.branch)))
            };
            let (mended, branch) = match search() {
                Ok(Some(found)) => found,
                Err(stop) if !stepper.has_given_up => return Err(stop.into()),
                _ => return Err(Halt::OverBudget),
            };
            stepper.write(&branch);
            stepper.roll_back(empty);
            (self.edited_until, self.resumed_at) = (stepper.tape.len(), branch.at);
            Ok(mended)
        })
    }

    /// Parses the rest of the input. Returns true at its end, or steps back from the next error.
    #[inline]
    fn parse_on(&mut self, mut chunk: usize) -> Result<bool, Halt> {
        let mut next = self.resumed_at;
        loop {
            let end = self.tape.count.min(next + chunk);
            self.tape.push_real(next..end);
            let trail = Trail::new(self.tape.len());
            trail.horizon.set(self.horizon);
            let verdict = self.tape.with_tape(&trail, |tape| {
                let (is_accepted, len) = (self.driver.go_on(tape)?, tape.bytes.len());
                if end < self.tape.count
                    && self.driver.memory.progress.position.max(tape.horizon()) >= len
                {
                    return self.driver.rewind(tape, len).map(|()| None);
                } else if is_accepted {
                    self.driver.finish(tape)?;
                } else {
                    step_back(self.driver, tape)?;
                }
                Ok(Some(is_accepted))
            })?;
            (self.horizon, next, chunk) = (trail.horizon.get(), end, chunk * GROWTH);
            if let Some(is_accepted) = verdict {
                return Ok(is_accepted);
            }
        }
    }
}
