//! Takes all actions of all stacks on one token.
//!
//! Links are handled in the order in which they are made. Each path is reduced exactly once, when
//! its newest link is handled. That link is the top of the path, unless it is a twin of a node that
//! already has empty links above it. Their reductions are then run again (Nozohoor-Farshi 1991).

use alloc::vec::Vec;

use lcfrs_tables::NONE;
use lcfrs_tables::automaton::{Action, NOTHING};

use super::super::index::pair;
use super::super::step::Entry;
use super::super::tape::{Lookup, Tape, Token};
use super::graph::{Glr, Halt, PARTIAL_HEADER, TIED};
use super::link::{Head, Link, LinkId};

/// Which actions a column takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    /// Those for its token.
    Token(Lookup),
    /// All but shifts, as any token may come. Checks that fail on the real input come last.
    AnyToken,
}

/// A column's view of the input.
pub(crate) struct View<'a> {
    pub(crate) tape: &'a Tape<'a>,
    pub(crate) token: Token<'a>,

    pub(crate) mode: Mode,
}

impl<'a> View<'a> {
    /// The view of the token at a position. `passed` is a buffer.
    #[inline]
    pub(crate) fn new(
        tape: &'a Tape<'a>,
        position: usize,
        passed: &'a mut Vec<usize>,
        mode: Mode,
    ) -> Self {
        Self { tape, token: tape.token(position, passed), mode }
    }

    #[inline(always)]
    fn here(&self) -> u32 {
        self.token.position as u32
    }
}

impl Glr<'_, '_> {
    /// Adds a column. Afterwards `next` and `accepted` say what has become of the stacks.
    pub(crate) fn column(&mut self, heads: &[Head], view: &View<'_>) -> Result<(), Halt> {
        let graph = &mut *self.graph;
        (graph.first_link, graph.first_partial) = (graph.links.len(), graph.partials.len());
        (graph.accepted, graph.first_released) = (None, NONE);
        graph.index.clear();
        graph.tied.clear();
        graph.contested.clear();
        graph.empty.clear();
        graph.resumed.clear();
        graph.failed.clear();
        graph.next.clear();
        for &head in heads {
            self.go_on(head, view);
        }
        let mut id = self.first();
        loop {
            while id < self.end() {
                self.handle(id, view)?;
                id.0 += 1;
            }
            if self.graph.failed.is_empty() || self.graph.first_released != NONE {
                return Ok(());
            }
            self.graph.first_released = id.0;
            for at in 0..self.graph.failed.len() {
                let (node, check) = self.graph.failed[at];
                self.reduce(self.automaton.checks[usize::from(check)].production, [node; 2], view)?;
            }
        }
    }

    /// Adds the link of a head, or matches one more token of its copy.
    #[inline]
    fn go_on(&mut self, head: Head, view: &View<'_>) {
        let ([from, to], at) = (head.source, view.token.position);
        if !head.is_copying() {
            self.add(Link::new(head.entry, head.below, head.action));
        } else if view.mode == Mode::AnyToken {
            self.graph.next.push(head);
        } else if let Some(width) = view.tape.copies_token([from, to], at) {
            self.graph.next.push(Head { source: [from + width, to], ..head });
        }
    }

    fn handle(&mut self, id: LinkId, view: &View<'_>) -> Result<(), Halt> {
        self.act([id; 2], view)?;
        if !self.get(id).is_node {
            for at in 0..self.graph.empty.partition_point(|&above| above < id) {
                self.act([self.graph.empty[at], id], view)?;
            }
        }
        Ok(())
    }

    /// Takes the actions of the link `top`, as far as they concern the link `newest`.
    #[inline]
    fn act(&mut self, links @ [top, _]: [LinkId; 2], view: &View<'_>) -> Result<(), Halt> {
        let state = self.get(top).entry.state;
        if let Mode::Token(lookup) = view.mode
            && let Some(action) = view.tape.plain_action((state, lookup), view.token)
        {
            self.take(action, links, view)?;
            return self.spend(1);
        }
        let (mut actions, mut work) = (core::mem::take(&mut self.graph.actions), 1);
        let read = |operand| self.read_below(operand, top, view.here());
        if let Mode::Token(lookup) = view.mode {
            view.tape.list_actions((state, lookup), view.token, &read, &mut actions, &mut work);
        } else {
            actions.clear();
            actions.extend(self.automaton.items.moves(state));
        }
        for &action in &actions {
            self.take(action, links, view)?;
        }
        self.graph.actions = actions;
        self.spend(work)
    }

    #[inline(always)]
    fn take(
        &mut self,
        action: Action,
        [top, newest]: [LinkId; 2],
        view: &View<'_>,
    ) -> Result<(), Halt> {
        // What pops no link is done once for the whole node.
        let is_first = top == newest && self.get(top).is_node;
        match action {
            Action::Reject => Ok(()),
            Action::Reduce(number)
                if is_first || self.automaton.productions[usize::from(number)].len > 0 =>
            {
                self.reduce(number, [top, newest], view)
            }
            _ if is_first => self.act_on_node(action, top, view),
            _ => Ok(()),
        }
    }

    fn act_on_node(&mut self, action: Action, node: LinkId, view: &View<'_>) -> Result<(), Halt> {
        let head = |state, source| {
            let entry = Entry { state, start: view.here(), ..Entry::default() };
            Head { entry, below: node, action, source }
        };
        let read = |operand| self.read_below(operand, node, view.here());
        match action {
            Action::Shift(state) => self.graph.next.push(head(state, [0; 2])),
            Action::Accept => self.graph.accepted = Some(node),
            Action::Repeat(number) => {
                let repeat = self.automaton.repeats[usize::from(number)];
                self.go_on(head(repeat.next, repeat.source.map(read)), view);
            }
            Action::Resume(number) => {
                let partial = read(self.automaton.resumes[usize::from(number)].partial);
                if partial as usize > self.base_partials.len() + self.graph.first_partial {
                    self.graph.resumed.push((partial, node, number));
                }
                let mut next = Some(partial);
                while let Some(alternative) = next {
                    self.resume(alternative, node, number, view);
                    next = self.next_alternative(alternative);
                }
            }
            Action::Check(number) => {
                let holds = || {
                    view.tape.verify((number, Lookup::Exact), view.token.position, &read, &mut 0)
                        != Action::Reject
                };
                if self.graph.first_released != NONE || holds() {
                    self.reduce(
                        self.automaton.checks[usize::from(number)].production,
                        [node; 2],
                        view,
                    )?;
                } else {
                    self.graph.failed.push((node, number));
                }
            }
            Action::Reject | Action::Reduce(_) | Action::Conflict(_) => {}
        }
        Ok(())
    }

    /// Pushes the marker for one alternative of a partial.
    fn resume(&mut self, partial: u32, node: LinkId, number: u16, view: &View<'_>) {
        let (state, back) =
            (self.field(partial, 0) as u16, self.automaton.resumes[usize::from(number)].back);
        let marker = Entry { state, back, start: view.here(), partial };
        self.add(Link::new(marker, node, Action::Resume(number)));
    }

    /// Reduces each path down from `top` whose newest link is `newest`.
    fn reduce(
        &mut self,
        number: u16,
        [top, newest]: [LinkId; 2],
        view: &View<'_>,
    ) -> Result<(), Halt> {
        let len = self.automaton.productions[usize::from(number)].len.into();
        // Most productions are so short that there is just one path.
        if len <= 1 {
            if top == newest {
                self.complete(
                    number,
                    &[top][..len],
                    if len == 0 { top } else { self.get(top).below },
                    view,
                );
            }
            return Ok(());
        }
        let mut paths = core::mem::take(&mut self.graph.paths);
        paths.begin(top);
        while let Some(below) = paths.next(|id| self.get(id), len, (1, newest)) {
            if top == newest || paths.links.contains(&newest) {
                self.complete(number, &paths.links, below, view);
            }
            self.spend(1)?;
        }
        self.graph.paths = paths;
        Ok(())
    }

    /// Adds the link that replaces a path, or gives that link another reading.
    fn complete(&mut self, number: u16, path: &[LinkId], mut below: LinkId, view: &View<'_>) {
        self.graph.lowest = self.graph.lowest.min(below.index());
        if below.index() < self.base.len() && view.here() < self.protected_until {
            return;
        }
        let production = &self.automaton.productions[usize::from(number)];
        let mut state = self.goto(production.column, path.last().copied().unwrap_or(below), below);
        let mut start = path.last().map_or(view.here(), |&first| self.get(first).entry.start);
        if !self.keeps_readings {
            let above = core::mem::replace(&mut below, LinkId::NONE);
            (below, state) = self.unwind(above, state);
            start = if below == above { start } else { self.base[below.index() + 1].start };
        }
        let link = LinkId(self.graph.index.get_or_insert(pair(state, below.0), self.end().0));
        let (is_new, is_last) = (link == self.end(), production.next == NOTHING);
        if !is_new && is_last {
            if self.keeps_ties {
                self.add_tie(link, number, path);
            }
            return;
        }
        let (reading, mut partial) = (self.graph.readings.len() as u32, 0);
        if self.keeps_readings {
            self.graph.readings.push(number.into());
            for link in path {
                self.graph.readings.push(link.0);
            }
        }
        if !is_last {
            self.graph.partials.extend([NONE, reading, production.next.into()]);
            partial = (self.base_partials.len() + self.graph.partials.len() - 1) as u32;
            for &operand in self.automaton.operands(production) {
                let field = self.read(operand, view.here(), |depth| path[depth]);
                self.graph.partials.push(field);
            }
        }
        if is_new {
            let entry = Entry { state, back: 0, start, partial };
            self.add(Link { reading, ..Link::new(entry, below, Action::Reduce(number)) });
        } else {
            self.add_alternative(self.get(link).entry.partial, partial, view);
        }
    }

    fn add_tie(&mut self, link: LinkId, number: u16, path: &[LinkId]) {
        let offset = (self.graph.tied.len() as u32 + 1) | TIED;
        let next = core::mem::replace(&mut self.link_mut(link).rival, offset);
        if next == NONE {
            self.graph.contested.push(link);
        }
        self.graph.tied.extend([next, number.into()]);
        self.graph.tied.extend(path.iter().map(|link| link.0));
    }

    fn add_alternative(&mut self, first: u32, new: u32, view: &View<'_>) {
        let [after_first, after_new] =
            [first, new].map(|it| it as usize - self.base_partials.len() - PARTIAL_HEADER);
        self.graph.partials[after_new] =
            core::mem::replace(&mut self.graph.partials[after_first], new);
        // Across an empty gap, the partial may have been resumed already.
        self.meter.work += self.graph.resumed.len() as u64 / 4;
        for at in 0..self.graph.resumed.len() {
            let (partial, node, number) = self.graph.resumed[at];
            if partial == first {
                self.resume(new, node, number, view);
            }
        }
    }
}
