//! Runs the chart one column at a time, from any earlier column.
//!
//! A column only adds calls and partials, and recognizes older ones by their lower numbers. So the
//! items that have scanned a token, a *kernel*, can be continued any number of times, each time
//! with another next token. These continuations share one chart, which a checkpoint can cut back.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_tables::base::Map;
use lcfrs_tables::predicates::Predicates;
use lcfrs_tables::predictive::{AT_END, CALL, COPY, FINISH, Mask, RESUME, Rest, Tables};
use lcfrs_tables::{Narrow, TerminalId};

use super::super::chart::Chart;
use super::super::column::{Code, class_mask};
use super::super::copies::Cursor;
use super::super::items::{CallId, Item};
use crate::base::limits::{Stop, footprint};
use crate::input::{EditedToken, Invented, Scanned};
use crate::job::{Expected, Job};
use crate::repair::{self, Next, Stepper};

pub(super) type Branch = repair::Branch<Vec<Item>>;
type Insertion = repair::Insertion<Vec<Item>>;

/// What a column reads.
#[derive(Clone, Copy)]
enum Column {
    Token(Next),
    End,
    Anything,
}

/// The lengths of the chart's calls, waiters, partials, suspended items and marks, in that order.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint([usize; 5]);

pub(super) struct ChartStepper<'a, 'job, I: Narrow, const GAPS: bool> {
    chart: &'a mut Chart,
    tables: &'a Tables<I>,
    pub(super) job: &'a mut Job<'job>,
    /// The beginning of the edited input, which all branches share.
    pub(super) committed: Vec<EditedToken>,
    /// For each call, a hash of the chain of first waiters above it.
    hashes: Vec<u32>,
    /// A stretch of edited tokens, scanned as a separate input so that predicates see the edits.
    draft: Vec<EditedToken>,
    scanned_draft: Scanned,
}

#[inline(always)]
fn mix(hash: u32, word: u32) -> u32 {
    (hash.rotate_left(13) ^ word).wrapping_mul(0x9e37_79b9)
}

impl<'a, 'job, I: Narrow, const GAPS: bool> ChartStepper<'a, 'job, I, GAPS> {
    pub(super) fn new(chart: &'a mut Chart, tables: &'a Tables<I>, job: &'a mut Job<'job>) -> Self {
        let (committed, hashes, draft, scanned_draft) = Default::default();
        Self { chart, tables, job, committed, hashes, draft, scanned_draft }
    }

    /// Empties the chart, and returns the branch that has read nothing.
    pub(super) fn restart(&mut self) -> Branch {
        self.chart.reset(self.tables.symbols.len(), self.job);
        self.committed.clear();
        self.hashes.clear();
        let call = self.chart.open(Item::ROOT);
        let start = self.tables.symbols[self.tables.starts[self.job.start].get()];
        let entries = self.tables.entries[start.from.get()..start.to.get()].iter();
        Branch { kernel: entries.map(|&op| Item::new(op, call)).collect(), ..Branch::default() }
    }

    /// The token at an index of the edited input.
    fn token_at(committed: &[EditedToken], branch: &Branch, index: usize) -> EditedToken {
        *committed.get(index).unwrap_or_else(|| &branch.tokens[index - committed.len()])
    }

    fn tokens_read(&self, branch: &Branch) -> usize {
        self.committed.len() + branch.tokens.len()
    }

    fn is_copy(&self, item: Item) -> bool {
        self.tables.ops[item.op].kind == COPY
    }

    fn classes(&self, terminals: &[TerminalId]) -> Mask {
        Mask::from(GAPS && self.job.grammar.plan.copies)
            | class_mask(&self.tables.classes, terminals)
    }

    /// Runs one column, which leaves the next kernel in `chart.next`. Returns whether it accepts.
    #[inline(never)]
    fn column(&mut self, branch: &Branch, next: Column) -> Result<bool, Stop> {
        let (plan, input, same_real) = (self.job.grammar.plan, self.job.scanned, self.job.same);
        let (scanned, position, terminals) = match next {
            Column::Token(Next::Real(at)) => (input, at, Some(input.at(at))),
            Column::Token(Next::Draft(at)) => {
                (&self.scanned_draft, at, Some(self.scanned_draft.at(at)))
            }
            Column::End => (input, input.len(), Some(&[][..])),
            Column::Anything => (input, branch.at, None),
        };
        let token = match next {
            Column::End => AT_END,
            _ => terminals.map_or(Mask::MAX, |terminals| self.classes(terminals)),
        };
        let same = &|mark: usize, position: usize| {
            let later = match next {
                Column::Token(Next::Draft(_)) => self.draft[position],
                _ => EditedToken::Real(position as u32),
            };
            let earlier = Self::token_at(&self.committed, branch, mark);
            input.are_same([earlier, later], plan.words.strings.ends.len(), same_real)
        };
        let (mark, is_open) = (self.tokens_read(branch), terminals.is_none());
        let predicates = &plan.predicates.all;
        let cursor = Cursor { mark, position, is_open, scanned, same, predicates };

        let (chart, code) = (&mut *self.chart, Code::new(self.tables, true));
        if chart.nodes == u32::MAX {
            return Err(Stop::Memory);
        }
        let mut column = chart.new_column(token, Mask::MAX, terminals);
        chart.next.clear();
        for &item in &branch.kernel {
            chart.offer(code, &column, item);
        }
        chart.failed.begin(GAPS && is_open);
        while let Some(item) = chart.agenda.pop().or_else(|| {
            chart.release_failed(code, &column);
            chart.agenda.pop()
        }) {
            let work = match GAPS && code.ops[item.op].kind > FINISH {
                true => chart.step_predicate_or_copy(code, &mut column, item, &cursor),
                false => chart.step::<I, GAPS>(code, &mut column, item, None),
            };
            let bytes = || chart.bytes() + footprint(&self.committed) + footprint(&self.hashes);
            self.job.meter.spend(work, bytes)?;
        }
        self.job.meter.work += 1;
        Ok(chart.calls[0].result > column.nodes)
    }

    /// The tokens that may be inserted for an operation that scans a terminal.
    fn inventions(&self, op: usize) -> impl Iterator<Item = EditedToken> {
        let op = self.tables.ops[op];
        let (terminal, name) = (TerminalId::new(op.arg.get()), op.name.get() as u32);
        let token = move |&invention| EditedToken::Invented(Invented { terminal, name, invention });
        self.job.grammar.plan.predicates.inventions.of(terminal).iter().map(token)
    }

    fn hash(&self, item: Item) -> u32 {
        let mut hash = mix(self.hashes[item.call], item.op.0);
        let Rest { is_open, .. } = Rest::decode(self.tables.rests[item.op]);
        for child in (0..2).filter(|&child| GAPS && is_open[child]) {
            hash = mix(hash, item.children[child]);
        }
        if GAPS && self.is_copy(item) {
            hash = mix(hash, self.chart.copies.copied(item) as u32);
        }
        hash
    }
}

impl<I: Narrow, const GAPS: bool> Stepper for ChartStepper<'_, '_, I, GAPS> {
    type Kernel = Vec<Item>;
    type Checkpoint = Checkpoint;

    fn input_len(&self) -> usize {
        self.job.scanned.len()
    }

    fn predicates(&self) -> &Predicates {
        &self.job.grammar.plan.predicates
    }

    fn work(&self) -> u64 {
        self.job.meter.work
    }

    fn charge(&mut self, work: u64) {
        self.job.meter.work += work;
    }

    fn committed(&mut self) -> &mut Vec<EditedToken> {
        &mut self.committed
    }

    fn is_doubled(&self, at: usize) -> bool {
        self.job.scanned.at(at) == self.job.scanned.at(at - 1)
    }

    fn allows(&self, kernel: &Vec<Item>, at: usize) -> bool {
        let token =
            if at < self.input_len() { self.classes(self.job.scanned.at(at)) } else { AT_END };
        let code = Code::new(self.tables, true);
        kernel.iter().any(|item| code.allows(item.op, token))
    }

    fn is_copying(&self, kernel: &Vec<Item>) -> bool {
        kernel.iter().any(|&item| self.is_copy(item))
    }

    fn scan(&mut self, branch: &mut Branch, next: Next) -> Result<Option<EditedToken>, Stop> {
        self.column(branch, Column::Token(next))?;
        if self.chart.next.is_empty() {
            return Ok(None);
        }
        core::mem::swap(&mut branch.kernel, &mut self.chart.next);
        Ok(Some(match next {
            Next::Real(at) => EditedToken::Real(at as u32),
            Next::Draft(at) => self.draft[at],
        }))
    }

    fn write_draft(
        &mut self,
        tokens: &[EditedToken],
        real: Range<usize>,
        is_open: bool,
    ) -> Result<(), Stop> {
        let (predicates, meter) = (&self.job.grammar.plan.predicates, &mut self.job.meter);
        self.draft.clear();
        self.draft.extend(tokens.iter().copied().chain(EditedToken::real(real)));
        self.scanned_draft.edit(self.job.scanned, &self.draft, predicates, meter.fork())?;
        self.scanned_draft.look_ahead(predicates, is_open, meter)
    }

    fn accepts(&mut self, branch: &Branch) -> Result<bool, Stop> {
        self.column(branch, Column::End)
    }

    fn expected(&mut self, branch: &Branch) -> Result<Expected, Stop> {
        let first_call = if self.tokens_read(branch) == 0 { 0 } else { self.chart.calls.len() };
        let end = self.column(branch, Column::Anything)?;
        let mut expected = self.chart.list(self.tables, self.job, branch.at, first_call, end)?;
        let in_input = |&mark: &usize| Self::token_at(&self.committed, branch, mark).token();
        expected.copies = expected.copies.iter().filter_map(in_input).collect();
        Ok(expected)
    }

    fn insertions(&mut self, branch: &Branch, by_distance: bool) -> Result<Vec<Insertion>, Stop> {
        // Any word of a lexicon repairs as well as another, unless a predicate tells them apart.
        self.chart.samples_words = self.predicates().is_empty();
        let column = self.column(branch, Column::Anything);
        self.chart.samples_words = false;
        column?;
        if by_distance {
            self.chart.update_distances(self.tables, &mut self.job.meter)?;
        }
        let (mut all, mut numbers) = (Vec::<Insertion>::new(), Map::default());
        for &item in &self.chart.next {
            let distance =
                if by_distance { self.chart.distance(self.tables, item).into() } else { 0 };
            let mut add = |token| {
                let number = *numbers.get_or_insert_with(token, |_| all.len());
                if number == all.len() {
                    all.push(Insertion { token, kernel: Vec::new(), distance });
                }
                all[number].distance = distance.min(all[number].distance);
                all[number].kernel.push(item);
            };
            if self.is_copy(item) {
                add(Self::token_at(&self.committed, branch, self.chart.copies.copied(item))
                    .inserted());
            } else {
                self.inventions(item.op.index() - 1).for_each(add);
            }
            self.job.meter.work += 1;
        }
        if by_distance {
            all.sort_by_key(|new| (new.distance, !self.is_copying(&new.kernel), new.kernel[0].op));
        }
        Ok(all)
    }

    fn rest_of_literal(&self, insertion: &Insertion) -> Vec<EditedToken> {
        let next = insertion.kernel[0].op.index();
        let continues = |op: usize| Rest::decode(self.tables.rests[op]).continues;
        let ops = (next..).take_while(|&op| continues(op) && !continues(next - 1));
        ops.filter_map(|op| self.inventions(op).next()).collect()
    }

    fn signature(&mut self, kernel: &Vec<Item>) -> u32 {
        for call in self.hashes.len()..self.chart.calls.len() {
            let waiter = self.chart.calls[call].waiter.item;
            self.hashes.push(if call == 0 { 0 } else { self.hash(waiter) });
        }
        kernel.iter().fold(0, |sum: u32, &item| sum.wrapping_add(mix(self.hash(item), 0)))
    }

    fn checkpoint(&self) -> Checkpoint {
        let Chart { calls, waiters, partials, suspended, copies, .. } = &*self.chart;
        Checkpoint([calls.len(), waiters.len(), partials.len(), suspended.len(), copies.len()])
    }

    fn roll_back(&mut self, checkpoint: Checkpoint) {
        let Checkpoint([calls, waiters, partials, suspended, marks]) = checkpoint;
        let chart = &mut *self.chart;
        // The numbers of the removed partials and calls will be reused, so nothing may keep them.
        for partial in chart.partials.iter().skip(partials) {
            chart.calls[partial.factor.item.call].result = 0;
        }
        for waiter in chart.calls.drain(calls..).map(|call| call.waiter.item) {
            let op = self.tables.ops[waiter.op];
            match op.kind {
                RESUME => chart.partials[waiter.children[op.child as usize] as usize].latest = 0,
                CALL => chart.latest[op.arg.get()] = 0,
                _ => {}
            }
        }
        chart.waiters.truncate(waiters);
        chart.partials.truncate(partials);
        chart.suspended.truncate(suspended);
        chart.copies.truncate(marks, CallId::new(calls));
        chart.contexts.truncate(calls);
        chart.needs.truncate(partials);
        self.hashes.truncate(calls);
    }
}
