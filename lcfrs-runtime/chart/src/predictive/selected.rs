//! Runs the chart on a copy of the tables that has only the factors that the input can use.

use alloc::vec::Vec;

use lcfrs_tables::Narrow;
use lcfrs_tables::predictive::{CALL, FINISH, Symbol, Tables};

use super::chart::Chart;
use super::column::Code;
use crate::base::limits::Stop;
use crate::job::{Goal, Job, Outcome};
use crate::selection::Selection;

impl Chart {
    /// Like [`run`](Self::run), for a grammar with a lexicon.
    #[inline]
    pub fn run_selected<I: Narrow, const GAPS: bool, const SHARED: bool>(
        &mut self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
    ) -> Result<Outcome, Stop> {
        // A prefix may go on with words that the input lacks, so that goal needs all factors.
        let is_open = matches!(job.goal, Goal::Prefix(_));
        let Some(selection) = (if is_open { None } else { Selection::new(job)? }) else {
            return self.run::<I, GAPS, SHARED>(tables, job);
        };
        let (mut ops, mut entries) = (Vec::new(), Vec::new());
        for (_, factor) in &selection.factors {
            entries.push(I::of(ops.len()));
            for &(mut op) in &tables.ops[factor.place as usize..] {
                if op.kind == CALL {
                    op.arg = I::of(factor.children[usize::from(op.child)] as usize);
                }
                ops.push(op);
                if op.kind == FINISH {
                    break;
                }
            }
        }
        let symbol = |from, to| Symbol { from: I::of(from), sorted: I::of(to), to: I::of(to) };
        let firsts = selection.firsts();
        let symbols: Vec<_> = firsts.windows(2).map(|pair| symbol(pair[0], pair[1])).collect();
        let whole = Code::new(tables, SHARED);
        let code = Code { ops: &ops, symbols: &symbols, entries: &entries, ..whole };
        let bytes = 2 * size_of_val(&ops[..]) as u64;
        let (outcome, _) = job.narrowed((job.grammar.search, bytes), |job| {
            self.columns::<I, GAPS, SHARED>((code, &tables.classes, 0), job, None)
        })?;
        Ok(Outcome { reached: None, needs_locate: true, ..outcome })
    }
}
