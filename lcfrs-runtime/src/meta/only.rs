//! Finds the only derivation of an input, or else the error that shows two of them.

use lcfrs_chart::forest::{Placed, Record};
use lcfrs_chart::input::{Input, Tokens};
use lcfrs_chart::job::Goal;

use super::ambiguity;
use super::call::Call;
use super::grammar::{Scan, with_leaves};
use super::route::{Kept, derive};
use crate::engines::automaton::{Halt, Notes};
use crate::error::{Abort, Error};
use crate::output::tree::Tree;

/// Up to this size, the chart explains an ambiguity. It shows the two best derivations.
const CHART_EXPLAINS: usize = 1024;

impl<G: Scan<I::Tokens>, I: ?Sized + Input> Call<'_, '_, G, I> {
    pub(crate) fn only(&mut self) -> Result<Kept, Abort> {
        self.memory.record.score = 0.0;
        let (is_long, mut found) = (self.is_long(), None);
        if !I::IS_SCORED {
            found = self.accept_by_automaton(true, |driver, tape| {
                driver.detect_ambiguity(false);
                Ok(derive(driver, tape, is_long)?.map(|kept| (kept, driver.ambiguity.is_some())))
            })?;
        }
        match found {
            Some((Kept::Nothing, false)) => return Ok(Kept::Nothing),
            Some((Kept::Record, false)) => {
                return Ok(self.record_queue().map(|()| Kept::Record)?);
            }
            Some(_) if self.source().tokens.size() > CHART_EXPLAINS => {
                self.explain_by_automaton()?
            }
            _ => {}
        }
        let root = self.forest(Goal::Top(2))?;
        let mut records = self.best_records(root, 2)?;
        if let [first, second] = &records[..] {
            let placed = [first, second].map(|record| Placed::new(self.grammar.plan(), record));
            Err(ambiguity::of_derivations::<G, _>(placed, self.source()))?;
        }
        self.memory.record = records.swap_remove(0);
        Ok(Kept::Record)
    }

    /// Fails with the error for an ambiguous input, unless the automaton gives up. It parses twice,
    /// and the second time takes another reading of one phrase.
    fn explain_by_automaton(&mut self) -> Result<(), Abort> {
        let (plan, source) = (self.grammar.plan(), self.source());
        let error = self.with_automaton(true, |driver, tape| {
            let (has_brackets, budget) = (driver.brackets_suffice(tape), driver.glr_budget);
            let mut tree = |deviates| -> Result<Tree, Halt> {
                driver.detect_ambiguity(deviates);
                driver.glr_budget = budget;
                driver.parse(tape, if has_brackets { Notes::Phrases } else { Notes::Rules })?;
                let queue = core::mem::take(driver.memory.queue());
                driver.meter.check(2 * Tree::bytes_for(queue.rules.len(), tape.bytes.len()))?;
                if has_brackets {
                    return Ok(with_leaves::<G, _, _>(plan, source, |leaves| {
                        Tree::of_brackets(plan, queue, &[], leaves)
                    }));
                }
                let mut record = Record::of_rules(queue.rules);
                record.place(plan, driver.meter)?;
                let placed = Placed::new(plan, &record);
                Ok(with_leaves::<G, _, _>(plan, source, |leaves| {
                    Tree::of_rules(&placed, placed.root(), leaves)
                }))
            };
            let [best, other] = [tree(false)?, tree(true)?];
            let span = source.span(driver.ambiguity.clone().unwrap_or(0..0));
            Ok(ambiguity::of_trees([&best, &other], span, source.text()))
        })?;
        error.map_or(Ok(()), |error: Error| Err(error.into()))
    }
}
