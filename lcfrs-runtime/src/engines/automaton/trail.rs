//! What the lookaheads of one parse have read so far.
//!
//! A lookahead may read far, and do so again from each token: `!('a'* 'b')` on `aaa…` would take
//! quadratic time. So once far reads add up to twice the input, their answers are remembered. A
//! finite automaton that comes to a known state at a known position stops there (Reps 1998). A long
//! quote is matched by the Z algorithm (Gusfield 1997), which compares each token about once.

use alloc::{boxed::Box, vec::Vec};
use core::cell::{Cell, RefCell};
use core::ops::{ControlFlow, Range};

use super::index::{Index, pair};

/// Reads of up to this many bytes are never remembered. Longer ones are, at this interval.
pub(super) const NEAR: usize = 32;

pub(crate) struct Trail {
    /// The last position on which some lookahead has depended.
    pub(crate) horizon: Cell<usize>,
    /// How many more bytes far reads may cover before their answers are remembered.
    allowance: Cell<usize>,
    memo: RefCell<Option<Box<Memo>>>,
}

#[derive(Default)]
struct Memo {
    /// For a state of an automaton and a position, an index into `answers`.
    visited: Index,
    /// The answer of a run, and the last position that it has read.
    answers: Vec<(u16, u32)>,
    /// The latest long quote.
    quote: Range<usize>,
    /// For each offset into the quote, how much of the quote occurs again there.
    overlaps: Vec<u32>,
    /// The match of a prefix of the quote that reaches furthest.
    matched: Range<usize>,
}

/// Reads the token at a position, in a row of an automaton. Gives the next row and position, or
/// else the answer.
pub(super) type Step = ControlFlow<u16, (u16, usize)>;

impl Trail {
    /// The trail for an input of this length.
    #[inline]
    pub(crate) fn new(len: usize) -> Self {
        let allowance = Cell::new(len.saturating_mul(2));
        Self { horizon: Cell::new(0), allowance, memo: RefCell::new(None) }
    }

    #[inline(always)]
    pub(super) fn reach(&self, position: usize) {
        self.horizon.set(self.horizon.get().max(position));
    }

    /// Charges a far read of `len` bytes. Returns false if the allowance has run out.
    #[inline]
    pub(super) fn allows(&self, len: usize) -> bool {
        self.allowance.set(self.allowance.get().saturating_sub(len));
        self.allowance.get() > 0
    }

    /// Runs a finite automaton from a row and a position, and adds the bytes that it reads to
    /// `read`. Automata with different tables must have different `kind`s.
    #[inline(always)]
    pub(super) fn run(
        &self,
        kind: u8,
        (mut row, first): (u16, usize),
        read: &mut usize,
        step: impl Fn(u16, usize) -> Step,
    ) -> u16 {
        let (mut at, until) = (first, first.saturating_add(self.allowance.get().max(NEAR)));
        let answer = loop {
            match step(row, at) {
                Step::Break(answer) => break answer,
                Step::Continue(next) => (row, at) = next,
            }
            if at > until {
                break self.run_remembering(kind, (row, at), read, &step);
            }
        };
        if at - first > NEAR {
            self.allows(at - first);
        }
        *read += at + 1 - first;
        self.reach(at);
        answer
    }

    #[cold]
    fn run_remembering(
        &self,
        kind: u8,
        (mut row, first): (u16, usize),
        read: &mut usize,
        step: &dyn Fn(u16, usize) -> Step,
    ) -> u16 {
        let mut memo = self.memo.borrow_mut();
        let Memo { visited, answers, .. } = &mut **memo.get_or_insert_default();
        let mut at = first;
        let (answer, last) = loop {
            let before = at;
            match step(row, at) {
                Step::Break(answer) => break (answer, at as u32),
                Step::Continue(next) => (row, at) = next,
            }
            if at / NEAR != before / NEAR {
                let key = u64::from(kind) << 48 | pair(row, at as u32);
                let run = visited.get_or_insert(key, answers.len() as u32);
                if let Some(&known) = answers.get(run as usize) {
                    break known;
                }
            }
        };
        answers.push((answer, last));
        *read += at - first;
        self.reach(last as usize);
        answer
    }

    /// How many bytes of a quote occur again at a position, before the position `end`. `same`
    /// compares the bytes at two positions.
    #[cold]
    pub(super) fn common_prefix(
        &self,
        quote: Range<usize>,
        [position, end]: [usize; 2],
        read: &mut usize,
        same: &dyn Fn(usize, usize) -> bool,
    ) -> usize {
        let mut memo = self.memo.borrow_mut();
        let memo = memo.get_or_insert_default();
        if memo.quote != quote {
            (memo.quote, memo.matched) = (quote.clone(), 0..0);
            memo.overlaps.clear();
            memo.overlaps.push(quote.len() as u32);
            for at in quote.start + 1..quote.end {
                let len = memo.extend([at, quote.end], read, same);
                memo.overlaps.push(len as u32);
            }
            memo.matched = 0..0;
        }
        memo.extend([position, end], read, same)
    }

    pub(super) fn bytes(&self) -> u64 {
        let bytes = |memo: &Memo| {
            memo.visited.bytes() + 16 * (memo.answers.len() + memo.overlaps.len()) as u64
        };
        self.memo.borrow().as_deref().map_or(0, bytes)
    }
}

impl Memo {
    /// One step of the Z algorithm: inside the furthest match, the input is known from the quote.
    fn extend(
        &mut self,
        [at, end]: [usize; 2],
        read: &mut usize,
        same: &dyn Fn(usize, usize) -> bool,
    ) -> usize {
        let mut len = 0;
        if self.matched.contains(&at) {
            len = self.overlaps[at - self.matched.start] as usize;
            if at + len < self.matched.end {
                return len;
            }
            len = self.matched.end - at;
        }
        while len < self.quote.len() && at + len < end && same(self.quote.start + len, at + len) {
            (len, *read) = (len + 1, *read + 1);
        }
        self.matched = at..at + len;
        len
    }
}

#[test]
fn the_common_prefix_is_that_of_a_plain_comparison() {
    let text: Vec<u32> = (0..300u32).map(|at| at.count_ones() % 2 * (at % 7 / 5)).collect();
    let trail = Trail::new(0);
    for quote in [0..40, 3..90] {
        for at in (0..text.len()).chain([200, 100]) {
            let pairs = text[quote.clone()].iter().zip(&text[at..]);
            let common = trail
                .common_prefix(quote.clone(), [at, text.len()], &mut 0, &|a, b| text[a] == text[b]);
            assert_eq!(common, pairs.take_while(|(a, b)| a == b).count());
        }
    }
}
