//! The `bottom_up` engine: a chart of items, each a symbol over ordered spans.
//!
//! Items are expanded in the order of a context-free estimate (A*), and nothing is kept whose
//! estimate lies more than a margin above the context-free optimum. If that finds too little,
//! the margin grows and the search starts again, so the answer is exact.

mod bound;
mod index;
mod items;
mod join;
pub(crate) mod shape;
pub(crate) mod tables;

use alloc::vec::Vec;

pub use bound::Shares;
use bound::{Bound, Cell};
use index::Index;
use items::Items;
use join::HEADER;
pub(crate) use join::Interpreted;
pub use join::{Joiner, Shapes};
use tables::Tables;

use crate::engine::{Goal, Job, Outcome};
use crate::forest::Ranked;
use crate::limits::Stop;
use crate::phrases::mix;
use crate::plan::{Cost, Id, NONE};

/// The engine's reusable memory.
#[derive(Default)]
pub struct Chart {
    bound: Bound,
    items: Items,
    index: Index,
    entry: Vec<u32>,
    head: Vec<u32>,
    cells: Vec<Cell>,
}

impl Chart {
    /// Parses the job's input.
    pub fn run<I: Id, S: Shapes>(
        &mut self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
    ) -> Result<Outcome, Stop> {
        let start = tables.starts[job.start].get() as u32;
        let mut possible = !job.is_hopeless() && self.bound.begin(tables, start, job)?;
        while possible {
            let before = job.meter.work;
            let root = self.search::<I, S>(tables, start, job)?;
            if self.bound.is_last() || root.map_or(Ok(false), |root| self.suffices(root, job))? {
                let sentence =
                    |&len: &usize| self.items.phrases.find(start, &[0, len as u32]).is_some();
                let longest = (0..=job.lattice.len()).rev().find(sentence);
                return Ok(Outcome { root, reached: None, longest });
            }
            possible = self.bound.widen(tables, start, job.meter.work - before, job)?;
        }
        Ok(Outcome::default())
    }

    /// Whether a search within the margin, which found `root`, found all that the job needs.
    fn suffices(&self, root: u32, job: &mut Job<'_>) -> Result<bool, Stop> {
        let Goal::Top(k) = job.goal else { return Ok(true) };
        let mut ranked = Ranked::new(job.forest, root);
        for _ in 0..k {
            if !ranked
                .next(job.plan, &mut job.meter)?
                .is_some_and(|(_, cost)| self.bound.covers(cost))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn search<I: Id, S: Shapes>(
        &mut self,
        tables: &Tables<I>,
        start: u32,
        job: &mut Job<'_>,
    ) -> Result<Option<u32>, Stop> {
        let Self { bound, items, index, entry, head, cells } = self;
        let (symbols, filings) = (&*tables.symbols, &*tables.filings);
        let (joins, partners, productions) =
            (&*tables.joins, &*tables.partners, &*tables.productions);
        let (goal, lattice) = (job.goal, job.lattice);
        let whole = [0, lattice.len() as u32];
        let widest = symbols.iter().map(|symbol| symbol.fan_out.get()).max().unwrap_or(1);
        head.resize(2 * widest, 0);
        cells.resize(widest, Cell::default());
        items.clear(tables.monotone && goal != Goal::Forest);
        index.clear();
        job.forest.clear();
        job.ranking.reset();

        macro_rules! joiner {
            ($cost:expr) => {
                Joiner {
                    tables,
                    productions,
                    partners,
                    job,
                    bound,
                    index,
                    items,
                    entry,
                    cost: $cost,
                    head,
                    cells,
                }
            };
        }
        let mut joiner = joiner!(0);
        let mut seed = |terminal: usize, from: usize, to: usize, cost: Cost| {
            joiner.head[..2].copy_from_slice(&[from as u32, to as u32]);
            let work = joiner.derive(1, tables.seeds(terminal), [NONE; 2], cost);
            joiner.spend(work)
        };
        for position in 0..=lattice.len() {
            seed(tables.seeds.len() - 2, position, position, 0)?;
            for &terminal in if position < lattice.len() { lattice.at(position) } else { &[] } {
                seed(terminal as usize, position, position + 1, -bound.rebate(position))?;
            }
        }

        let mut limit = Cost::MAX;
        while let Some((number, item)) = items.pop(limit) {
            let (symbol, next) = (symbols[item.symbol as usize], symbols[item.symbol as usize + 1]);
            let endpoints = items.phrases.endpoints(number, 2 * symbol.fan_out.get());
            if item.symbol == start && endpoints == whole {
                match goal {
                    Goal::Recognize => break,
                    Goal::Best => limit = item.cost,
                    _ => {}
                }
            }
            let own_cells = &mut cells[..symbol.fan_out.get()];
            bound.cells(endpoints, own_cells);
            entry.clear();
            entry.extend([number, bound.outlook(item.symbol, own_cells, item.cost)]);
            entry.extend(endpoints);
            if !item.filed {
                for filing in &filings[symbol.filings.get()..next.filings.get()] {
                    let endpoints = entry[HEADER..].iter().take(64).enumerate();
                    let touched = endpoints.filter(|(bit, _)| filing.endpoints >> bit & 1 != 0);
                    index.file(
                        touched.fold(0, |key, (_, &at)| mix(key, at)),
                        filing.index.get() as u32,
                        entry,
                    );
                }
            }
            let mut joiner = joiner!(item.cost);
            let own_joins = &joins[symbol.joins.get()..=next.joins.get()];
            for pair in own_joins.windows(2) {
                joiner.partners = &partners[pair[0].partners.get()..=pair[1].partners.get()];
                S::join(pair[0].shape.get(), pair[0].side, &mut joiner)?;
            }
            joiner.spend(4 + own_joins.len() as u64)?;
        }
        Ok(items.phrases.find(start, &whole))
    }
}

impl<I: Id> Tables<I> {
    fn seeds(&self, terminal: usize) -> &[tables::Production<I>] {
        &self.productions[self.seeds[terminal].get()..self.seeds[terminal + 1].get()]
    }
}
