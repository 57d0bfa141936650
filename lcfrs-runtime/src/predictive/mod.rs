//! The `predictive` engine: left to right and top-down, after Angelov (2009).
//!
//! A *call* parses one component of a category from one position, for all items that wait on
//! it. Where a component other than the last ends, the rules that got that far form a fresh
//! category, a *partial*, and the next component is parsed from those rules alone.
//!
//! An item names its call and its children's nodes, so it is made once if each waiter meets each
//! result once. Nothing is hashed: calls and results are numbered in order, and a number above
//! the column's first shows that one already exists here.

mod direct;
pub(crate) mod tables;
mod wanted;

use alloc::vec::Vec;

use tables::{AT_END, CALL, FINISH, Mask, Op, RESUME, SCAN, SUSPEND, Tables};

use crate::engine::{Goal, Job, Outcome};
use crate::forest::{Best, Edge, Packed};
use crate::limits::{Stop, footprint};
use crate::plan::{Id, NONE};

/// The engine's reusable memory.
#[derive(Default)]
pub struct Chart {
    calls: Vec<Call>,
    waiters: Vec<Listed>,
    partials: Vec<Partial>,
    suspended: Vec<Listed>,
    /// For each symbol, the number of its latest call plus one.
    latest: Vec<u32>,
    agenda: Vec<Item>,
    /// The items that have passed this column's token.
    next: Vec<Item>,
    /// How many categories are complete. They are the forest's nodes, if one is kept.
    nodes: u32,
    best: Best,
    stacks: direct::Stacks,
}

#[derive(Clone, Copy)]
struct Item {
    op: u32,
    call: u32,
    /// For each child begun, its partial or node.
    children: [u32; 2],
}

#[derive(Clone, Copy)]
struct Listed {
    item: Item,
    next: u32,
}

struct Call {
    /// The first waiter; the others are in `waiters`.
    waiter: Listed,
    /// The number of its latest partial or node, plus one.
    result: u32,
}

struct Partial {
    /// The first rule that got this far; the others are in `suspended`.
    rule: Listed,
    /// The number of its latest call plus one.
    latest: u32,
}

/// One position of the input.
#[derive(Clone, Copy, Default)]
struct Column<'a> {
    /// The classes of this token and of the next.
    token: Mask,
    ahead: Mask,
    /// `None` after an open end, where every terminal matches.
    terminals: Option<&'a [u32]>,
    calls: u32,
    partials: u32,
    nodes: u32,
    scanned: bool,
}

/// The tables, borrowed once.
#[derive(Clone, Copy)]
struct Code<'a, I> {
    ops: &'a [Op<I>],
    masks: &'a [Mask],
    symbols: &'a [tables::Symbol<I>],
    entries: &'a [I],
    shared_classes: bool,
}

impl<I: Id> Code<'_, I> {
    #[inline(always)]
    fn allows(&self, op: u32, token: Mask) -> bool {
        self.masks[self.ops[op as usize].look.get()] & token != 0
    }
}

/// `best` prunes the forest whenever it has this many edges to spare.
const SURPLUS: usize = 1 << 12;

impl Chart {
    /// Parses the job's input. `GAPS` may be false if every nonterminal has one component, and
    /// `SHARED` if no terminals share a class.
    #[inline]
    pub fn run<I: Id, const GAPS: bool, const SHARED: bool>(
        &mut self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
    ) -> Result<Outcome, Stop> {
        let start = tables.starts[job.start].get();
        let through = match job.goal {
            _ if tables.direct.moves.is_empty() => false,
            Goal::Recognize => self.stacks.run::<I, false>(&tables.direct, start, job)?,
            Goal::Best => self.stacks.run::<I, true>(&tables.direct, start, job)?,
            _ => false,
        };
        if through {
            return Ok(Outcome { root: Some(NONE), ..Outcome::default() });
        }
        self.columns::<I, GAPS, SHARED>(tables, job, false).map(|(outcome, _)| outcome)
    }

    /// Also returns the first call of the last column.
    fn columns<I: Id, const GAPS: bool, const SHARED: bool>(
        &mut self,
        tables: &Tables<I>,
        job: &mut Job<'_>,
        open_end: bool,
    ) -> Result<(Outcome, u32), Stop> {
        let code = Code {
            ops: &tables.ops,
            masks: &tables.masks,
            symbols: &tables.symbols,
            entries: &tables.entries,
            shared_classes: SHARED && tables.shared_classes,
        };
        let (lattice, classes, len) = (job.lattice, &*tables.classes, job.lattice.len());
        let earliest_end = if let Goal::Prefix(least) = job.goal { least } else { len };
        let look = |position: usize| match position {
            _ if position < len => {
                let terminals = lattice.at(position);
                let may_end = if position >= earliest_end { AT_END } else { 0 };
                (
                    terminals
                        .iter()
                        .fold(may_end, |mask, &t| mask | 1 << (classes[t as usize] & 127)),
                    Some(terminals),
                )
            }
            _ if open_end => (Mask::MAX, None),
            _ => (AT_END, Some(&[][..])),
        };
        let keeps = !matches!(job.goal, Goal::Recognize | Goal::Prefix(_));
        self.reset(code.symbols.len(), job);

        let mut outcome = Outcome::default();
        let mut upcoming = look(0);
        let mut position = 0;
        loop {
            let (token, terminals) = core::mem::replace(&mut upcoming, look(position + 1));
            let mut column = Column {
                token,
                ahead: upcoming.0,
                terminals,
                calls: self.calls.len() as u32,
                partials: self.partials.len() as u32,
                nodes: self.nodes,
                scanned: false,
            };
            if position == 0 {
                let nobody = Item { op: NONE, call: NONE, children: [NONE; 2] };
                self.predict(code, &column, tables.starts[job.start].get(), nobody);
            }
            while let Some(item) = self.agenda.pop() {
                let work = self.step::<I, GAPS>(
                    code,
                    &mut column,
                    item,
                    keeps.then_some(&mut *job.forest),
                );
                job.meter.spend(work, || self.bytes() + job.forest.bytes())?;
            }
            let accepted = self.calls[0].result > column.nodes;
            if accepted {
                outcome.longest = Some(position);
            }
            if job.goal == Goal::Best
                && job.forest.surplus() > if position == len { 0 } else { SURPLUS }
            {
                self.best.prune(job.plan, job.forest, job.ranking, &mut job.meter)?;
            }
            if position == len || !column.scanned {
                outcome.root = (accepted && position == len).then(|| self.calls[0].result - 1);
                outcome.reached = Some(position);
                job.meter.check(self.bytes() + job.forest.bytes())?;
                return Ok((outcome, column.calls));
            }
            core::mem::swap(&mut self.agenda, &mut self.next);
            position += 1;
        }
    }

    fn reset(&mut self, symbols: usize, job: &mut Job<'_>) {
        self.calls.clear();
        self.waiters.clear();
        self.partials.clear();
        self.suspended.clear();
        self.latest.clear();
        self.latest.resize(symbols, 0);
        self.agenda.clear();
        self.next.clear();
        self.nodes = 0;
        self.best.clear();
        job.forest.clear();
        job.ranking.reset();
    }

    /// Carries out an item's operation, which the lookahead allows, and returns the work done.
    #[inline(always)]
    fn step<I: Id, const GAPS: bool>(
        &mut self,
        code: Code<'_, I>,
        column: &mut Column<'_>,
        item: Item,
        forest: Option<&mut Packed>,
    ) -> u64 {
        let op = code.ops[item.op as usize];
        match op.kind {
            SCAN => {
                let terminal = op.arg.get() as u32;
                if !code.shared_classes
                    || column.terminals.is_none_or(|all| all.contains(&terminal))
                {
                    column.scanned = true;
                    if code.allows(item.op + 1, column.ahead) {
                        self.next.push(Item { op: item.op + 1, ..item });
                    }
                }
                1
            }
            CALL => match self.latest[op.arg.get()] {
                latest if latest > column.calls => self.wait(code, column, latest - 1, item),
                _ => self.predict(code, column, op.arg.get(), item),
            },
            FINISH => {
                let edge = Edge { step: op.arg.get() as u32, children: item.children };
                let call = &mut self.calls[item.call as usize];
                if call.result > column.nodes {
                    if let Some(forest) = forest {
                        forest.add_edge(call.result - 1, edge);
                    }
                    return 1;
                }
                if let Some(forest) = forest {
                    forest.add_node(edge);
                }
                self.nodes += 1;
                call.result = self.nodes;
                self.notify(code, column, item.call, self.nodes - 1)
            }
            RESUME if GAPS => {
                self.resume(code, column, item.children[usize::from(op.child & 1)], item)
            }
            SUSPEND if GAPS => self.suspend(code, column, item),
            _ => 1,
        }
    }

    #[inline(always)]
    fn open(&mut self, waiter: Item) -> u32 {
        self.calls.push(Call { waiter: Listed { item: waiter, next: NONE }, result: 0 });
        self.calls.len() as u32 - 1
    }

    #[inline(always)]
    fn offer<I: Id>(&mut self, code: Code<'_, I>, column: &Column<'_>, item: Item) {
        if code.allows(item.op, column.token) {
            self.agenda.push(item);
        }
    }

    #[inline(always)]
    fn predict<I: Id>(
        &mut self,
        code: Code<'_, I>,
        column: &Column<'_>,
        symbol: usize,
        waiter: Item,
    ) -> u64 {
        let call = self.open(waiter);
        self.latest[symbol] = call + 1;
        let rules = code.symbols[symbol];
        let begin = |entry: &I| Item { op: entry.get() as u32, call, children: [NONE; 2] };
        let tried = if column.terminals.is_some() { rules.sorted.get() } else { rules.to.get() };
        for entry in &code.entries[rules.from.get()..tried] {
            self.offer(code, column, begin(entry));
        }
        if tried < rules.to.get() {
            let sorted = &code.entries[tried..rules.to.get()];
            let first = |entry: &I| code.ops[entry.get()].arg.get() as u32;
            for &terminal in column.terminals.unwrap_or_default() {
                let rest = &sorted[sorted.partition_point(|entry| first(entry) < terminal)..];
                self.agenda
                    .extend(rest.iter().take_while(|entry| first(entry) == terminal).map(begin));
            }
        }
        1 + (tried - rules.from.get()) as u64 / 4
    }

    /// Joins a call of this column, which may already have found an empty component.
    #[inline(always)]
    fn wait<I: Id>(
        &mut self,
        code: Code<'_, I>,
        column: &Column<'_>,
        call: u32,
        item: Item,
    ) -> u64 {
        let call = &mut self.calls[call as usize];
        let next = core::mem::replace(&mut call.waiter.next, self.waiters.len() as u32);
        self.waiters.push(Listed { item, next });
        if let Some(result) = call.result.checked_sub(1) {
            self.advance(code, column, item, result);
        }
        1
    }

    #[inline(always)]
    fn advance<I: Id>(
        &mut self,
        code: Code<'_, I>,
        column: &Column<'_>,
        waiter: Item,
        result: u32,
    ) {
        if let Some(op) = code.ops.get(waiter.op as usize) {
            let [first, second] = waiter.children;
            let children = if op.child == 0 { [result, second] } else { [first, result] };
            self.offer(code, column, Item { op: waiter.op + 1, call: waiter.call, children });
        }
    }

    #[inline(always)]
    fn notify<I: Id>(
        &mut self,
        code: Code<'_, I>,
        column: &Column<'_>,
        call: u32,
        result: u32,
    ) -> u64 {
        let (mut waiter, mut work) = (self.calls[call as usize].waiter, 1);
        loop {
            self.advance(code, column, waiter.item, result);
            let Some(&next) = self.waiters.get(waiter.next as usize) else {
                return work;
            };
            waiter = next;
            work += 1;
        }
    }

    fn resume<I: Id>(
        &mut self,
        code: Code<'_, I>,
        column: &Column<'_>,
        partial: u32,
        waiter: Item,
    ) -> u64 {
        let Partial { mut rule, latest } = self.partials[partial as usize];
        if latest > column.calls {
            return self.wait(code, column, latest - 1, waiter);
        }
        let (call, mut work) = (self.open(waiter), 1);
        self.partials[partial as usize].latest = call + 1;
        loop {
            self.offer(code, column, Item { call, ..rule.item });
            let Some(&next) = self.suspended.get(rule.next as usize) else {
                return work;
            };
            rule = next;
            work += 1;
        }
    }

    fn suspend<I: Id>(&mut self, code: Code<'_, I>, column: &Column<'_>, item: Item) -> u64 {
        let rest = Item { op: item.op + 1, ..item };
        let call = &mut self.calls[item.call as usize];
        if call.result <= column.partials {
            self.partials.push(Partial { rule: Listed { item: rest, next: NONE }, latest: 0 });
            call.result = self.partials.len() as u32;
            return self.notify(code, column, item.call, self.partials.len() as u32 - 1);
        }
        let partial = &mut self.partials[call.result as usize - 1];
        let next = core::mem::replace(&mut partial.rule.next, self.suspended.len() as u32);
        self.suspended.push(Listed { item: rest, next });
        // Across an empty gap, the partial may have been resumed before this rule joined it.
        if let Some(call) = partial.latest.checked_sub(1) {
            self.offer(code, column, Item { call, ..rest });
        }
        1
    }

    fn bytes(&self) -> u64 {
        let lists = footprint(&self.waiters) + footprint(&self.suspended);
        let agendas = footprint(&self.agenda) + footprint(&self.next);
        footprint(&self.calls) + footprint(&self.partials) + lists + agendas + self.best.bytes()
    }
}
