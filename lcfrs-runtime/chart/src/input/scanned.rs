//! The input as the charts see it: for each token, the terminals that it matches.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_tables::predicates::{Label, Predicate, Predicates};
use lcfrs_tables::{FactorId, NONE, Plan, TerminalId, Words};

use super::edited::EditedToken::{self, Copy, Invented, Real};
use super::regexes::Regexes;
use crate::base::limits::{Meter, Stop, footprint};

/// The terminals that match each token. Patterns may overlap, so a token may have several.
#[derive(Clone, Default)]
pub struct Scanned {
    /// For each token: its only terminal, `NONE`, or [`SEVERAL`] plus an offset into `lists`.
    tokens: Vec<TerminalId>,
    /// Lists of terminals, each after its length.
    lists: Vec<TerminalId>,
    regexes: Regexes,
    /// Whether more input may follow.
    is_open: bool,
}

const SEVERAL: u32 = 1 << 31;

/// The limits are checked after each batch of this many tokens.
const BATCH: usize = 1 << 10;

/// Collects the terminals of one token.
pub struct TokenMatches<'a> {
    token: TerminalId,
    lists: &'a mut Vec<TerminalId>,
}

impl TokenMatches<'_> {
    /// Notes that the token matches this terminal, if there is one.
    #[inline(always)]
    pub fn add(&mut self, terminal: Option<TerminalId>) {
        match terminal {
            Some(terminal) if self.token == TerminalId::NONE => self.token = terminal,
            Some(terminal) => self.token = append(self.lists, self.token, terminal),
            None => {}
        }
    }

    /// Adds the result of looking up a literal, and the caseless literals that then match too.
    #[inline(always)]
    pub fn add_literal(&mut self, words: &Words, found: Option<TerminalId>) {
        if words.caseless.is_none() {
            return self.add(found);
        }
        self.add_all(words.with_caseless(found));
    }

    #[inline(always)]
    fn add_all(&mut self, terminals: impl IntoIterator<Item = TerminalId>) {
        for terminal in terminals {
            self.add(Some(terminal));
        }
    }
}

/// Adds a further terminal to the token being scanned, and returns the token's new entry.
fn append(lists: &mut Vec<TerminalId>, mut token: TerminalId, terminal: TerminalId) -> TerminalId {
    if token.0 < SEVERAL {
        lists.extend([TerminalId(1), token]);
        token = TerminalId(SEVERAL | (lists.len() - 2) as u32);
    }
    lists[(token.0 - SEVERAL) as usize].0 += 1;
    lists.push(terminal);
    token
}

/// Fills a [`Scanned`] with a grammar's classification of the tokens.
pub struct Scanner<'a> {
    pub scanned: &'a mut Scanned,
    pub meter: Meter<'a>,
}

impl Scanner<'_> {
    /// Finds the terminals of each token.
    #[inline]
    pub fn fill<T>(
        mut self,
        mut input: impl Iterator<Item = T>,
        classify: impl Fn(T, &mut TokenMatches<'_>),
    ) -> Result<(), Stop> {
        let Scanned { tokens, lists, .. } = self.scanned;
        tokens.clear();
        lists.clear();
        tokens.reserve_exact(input.size_hint().1.unwrap_or(0));
        loop {
            let before = tokens.len();
            tokens.extend(input.by_ref().take(BATCH).map(|token| {
                let mut matches = TokenMatches { token: TerminalId::NONE, lists };
                classify(token, &mut matches);
                matches.token
            }));
            if lists.len() >= SEVERAL as usize - 1 {
                return Err(Stop::Memory);
            } else if tokens.len() - before < BATCH {
                return Ok(());
            }
            self.meter.check(size_of_val(&tokens[..]) as u64 + 2 * footprint(lists))?;
        }
    }
}

impl Scanned {
    #[inline]
    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    #[inline]
    pub fn at(&self, position: usize) -> &[TerminalId] {
        match &self.tokens[position] {
            only @ TerminalId(..SEVERAL) => core::slice::from_ref(only),
            &TerminalId::NONE => &[],
            token => {
                let list = &self.lists[(token.0 - SEVERAL) as usize..];
                &list[1..=list[0].index()]
            }
        }
    }

    /// Replaces the input by tokens with these terminals. Call `look_ahead` afterwards.
    #[inline]
    pub fn set_terminals(
        &mut self,
        tokens: impl Iterator<Item: IntoIterator<Item = TerminalId>>,
        meter: &Meter<'_>,
    ) -> Result<(), Stop> {
        let scanner = Scanner { scanned: self, meter: meter.fork() };
        scanner.fill(tokens, |terminals, matches| matches.add_all(terminals))
    }

    /// Replaces the input by an edited version of `original`. Call `look_ahead` afterwards.
    #[inline]
    pub fn edit(
        &mut self,
        original: &Self,
        tokens: &[EditedToken],
        predicates: &Predicates,
        meter: Meter<'_>,
    ) -> Result<(), Stop> {
        Scanner { scanned: self, meter }.fill(tokens.iter(), |&token, matches| match token {
            Real(at) | Copy(at) => matches.add_all(original.at(at as usize).iter().copied()),
            Invented(new) if new.invention == NONE => matches.add(Some(new.terminal)),
            Invented(new) => {
                let terminals = predicates.inventions.matches.get(new.invention as usize);
                matches.add_all(terminals.iter().map(|&terminal| TerminalId(terminal)));
            }
        })
    }

    /// Whether two tokens of an edited version of this input are equal. `same` compares original
    /// tokens by position. The first `words` terminals are literals.
    #[inline]
    pub fn are_same(
        &self,
        pair: [EditedToken; 2],
        words: usize,
        same: &dyn Fn(usize, usize) -> bool,
    ) -> bool {
        match pair {
            [Real(a) | Copy(a), Real(b) | Copy(b)] => same(a as usize, b as usize),
            [Invented(a), Invented(b)] => (a.terminal, a.invention) == (b.terminal, b.invention),
            [Invented(new), Real(at) | Copy(at)] | [Real(at) | Copy(at), Invented(new)] => {
                new.terminal.index() < words && self.at(at as usize).contains(&new.terminal)
            }
        }
    }

    /// Evaluates the predicates. With `is_open` more input may follow, and an undecided one holds.
    #[inline]
    pub fn look_ahead(
        &mut self,
        predicates: &Predicates,
        is_open: bool,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        if predicates.is_empty() {
            return Ok(());
        }
        let mut regexes = core::mem::take(&mut self.regexes);
        let result = meter.holding(self.bytes(), |meter| {
            regexes.evaluate(predicates, (self.len(), &|at| self.at(at)), is_open, meter)
        });
        (self.regexes, self.is_open) = (regexes, is_open);
        result
    }

    /// Whether a predicate holds. `quote` is the span that it quotes, and `same` compares tokens.
    #[inline]
    pub fn holds(
        &self,
        predicate: Predicate,
        mut position: usize,
        quote: Range<usize>,
        same: &mut dyn FnMut(usize, usize) -> bool,
    ) -> bool {
        let wanted = !predicate.negated;
        if predicate.before != NONE {
            if !self.regexes.is(true, predicate.before, position, true) {
                return !wanted;
            }
            position += predicate.skip as usize;
            let end = position + quote.len();
            if !(position..end.min(self.regexes.len)).zip(quote).all(|(a, b)| same(a, b)) {
                return !wanted;
            } else if end > self.regexes.len {
                return self.is_open || !wanted;
            }
            position = end;
        }
        self.regexes.is(wanted, predicate.regex, position, true)
    }

    /// The number of tokens from this position on that must be read to see that a predicate fails.
    #[inline]
    pub fn extent(&self, predicates: &Predicates, number: usize, position: usize) -> usize {
        predicates.extent(number, &|label, count| match label {
            Label::Empty => true,
            Label::Token(_) if position + count >= self.len() => false,
            Label::Token(terminal) => self.at(position + count).contains(&TerminalId(terminal)),
            Label::If(wanted, regex) => self.regexes.is(wanted, regex, position + count, true),
        })
    }

    /// Whether an empty factor applies at a position, given that it quotes nothing.
    #[inline]
    pub fn admits(&self, plan: &Plan, factor: FactorId, position: usize) -> bool {
        let Some(number) = plan.predicates.of_rule(plan.completes(factor)) else { return true };
        self.holds(plan.predicates.all[number], position, 0..0, &mut |_, _| false)
    }

    /// Whether no further input could change a predicate up to this position.
    pub fn is_settled(&self, predicates: &Predicates, last: usize) -> bool {
        // A quoted variable is no longer than the input before it.
        let reach = |&Predicate { before, skip, .. }: &Predicate| {
            if before == NONE { last } else { 2 * last + skip as usize }
        };
        let last = predicates.all.iter().map(reach).max().unwrap_or(0);
        let is_known = |regex, at| {
            self.regexes.is(true, regex, at, true) == self.regexes.is(true, regex, at, false)
        };
        let mut regexes = 0..predicates.regexes.len() as u32;
        last <= self.len() && regexes.all(|regex| (0..=last).all(|at| is_known(regex, at)))
    }

    /// Keeps the first `len` tokens. The predicates keep their values for the whole input.
    pub fn truncate(&mut self, len: usize) {
        self.tokens.truncate(len);
    }

    /// The position of the first token that matches no terminal.
    pub fn first_unknown(&self) -> Option<usize> {
        self.tokens.iter().position(|&token| token == TerminalId::NONE)
    }

    pub fn bytes(&self) -> u64 {
        size_of_val(&self.tokens[..]) as u64 + footprint(&self.lists) + self.regexes.bytes()
    }
}

#[test]
fn a_token_has_any_number_of_terminals() {
    let (mut scanned, budget) = (Scanned::default(), crate::base::limits::Budget::default());
    let scanner = Scanner { scanned: &mut scanned, meter: budget.meter() };
    let up_to = |count, matches: &mut TokenMatches<'_>| matches.add_all(TerminalId::all(count));
    scanner.fill([1, 3, 0, 2].into_iter(), up_to).unwrap();
    assert_eq!([0, 1, 2, 3].map(|at| scanned.at(at).len()), [1, 3, 0, 2]);
    assert_eq!((scanned.at(1)[2], scanned.first_unknown()), (TerminalId(2), Some(2)));
}
