//! Stores the kernel items of each state, and the flags that GLR and syntax errors read.

use lcfrs_grammar::{Grammar, Nonterminal, NonterminalId};
use lcfrs_tables::TerminalId;
use lcfrs_tables::automaton::items::{CONTINUES, GOES_ON, Item, QUIET, ROOT};
use lcfrs_tables::automaton::{Action, Automaton, NOTHING, Operand};
use lcfrs_tables::automaton::{NEAR_QUIET, ONLY_REDUCES, PINNED, PRUNED};

use super::analysis::Analysis;
use super::letters::Letters;
use super::states::State;
use super::symbols::{ComponentId, Dot, LrSymbol, Production};
use crate::base::{Interner, Map, fixpoint, index_or_push, list, raise};
use crate::plan::names::NameNumbers;

struct Builder<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    names: NameNumbers<'a>,
    terminals: Vec<TerminalId>,
    items: Interner<Vec<u8>>,
    /// Where each list of partials is in the table of operands.
    operands: Map<Vec<Operand>, usize>,
}

/// Numbers that do not fit the tables saturate.
fn narrow(number: usize) -> u16 {
    number.min(u16::MAX.into()) as u16
}

/// `moves` has each state's actions other than shifts.
pub(super) fn add(
    tables: &mut Automaton,
    grammar: &Grammar,
    analysis: &Analysis,
    moves: &[Vec<Action>],
) -> Result<(), String> {
    let (names, terminals) = (NameNumbers::new(grammar), grammar.terminal_numbers());
    let (items, operands) = (Interner::default(), Map::default());
    let mut builder = Builder { grammar, analysis, names, terminals, items, operands };
    let mut offsets = Map::default();
    for (state, moves) in analysis.states.all.iter().zip(moves) {
        let mut lists = builder.kernel(state, tables.operands.to_mut());
        lists.insert(0, narrow(lists.len()).to_le_bytes());
        lists.push(narrow(moves.len()).to_le_bytes());
        lists.append(&mut list![action.encode(); for action in moves]);
        let offset = *offsets.get_or_insert_with(lists.as_flattened().to_vec(), |_| {
            tables.items.lists.to_mut().extend_from_slice(&lists);
            tables.items.lists.len() - lists.len()
        });
        tables.items.offsets.to_mut().push((offset as u32).to_le_bytes());
    }
    if builder.items.values.len().max(builder.names.len()).max(tables.operands.len()) > 0xffff {
        return Err("its rules are too long".into());
    }
    tables.items.all = builder.items.values.concat().as_chunks().0.to_vec().into();
    builder.add_flags(tables);
    Ok(())
}

impl Builder<'_> {
    fn nonterminal(&self, component: ComponentId) -> (NonterminalId, &Nonterminal) {
        let written = self.analysis.productions.components[component].written;
        let (number, _) = written.expect("the component stands in a rule");
        (number, &self.grammar.nonterminals[number])
    }

    /// Returns the numbers of a state's kernel items.
    fn kernel(&mut self, state: &State, operands: &mut Vec<Operand>) -> Vec<[u8; 2]> {
        let (mut numbers, productions) = (Vec::new(), &self.analysis.productions);
        for item in &state.kernel {
            let Some(passed) = (item.dot as usize).checked_sub(1) else { continue };
            let production = &productions.all[item.production];
            let mut items =
                list![self.item(production, passed, it, operands); for it in &production.dots];
            if let [LrSymbol::Begin(start)] = production.symbols[..]
                && items.is_empty()
            {
                items.push(self.root(start));
            }
            for item in &items {
                let number = self.items.number(item.encode().to_vec());
                index_or_push(&mut numbers, narrow(number).to_le_bytes());
            }
        }
        numbers
    }

    /// Errors use the display name of a start symbol only if some rule uses that symbol too.
    fn root(&self, start: ComponentId) -> Item {
        let productions = &self.analysis.productions;
        let mut is_used =
            productions.components.iter().any(|it| it.aliases.contains(&start.index()));
        for production in &productions.all[productions.starts..] {
            is_used |= production.symbols.contains(&LrSymbol::Begin(start));
        }
        let (start, _) = self.nonterminal(start);
        let name = if is_used { narrow(self.names.of_nonterminal[start]) } else { 0 };
        Item { name, flags: ROOT, ..Item::default() }
    }

    /// Returns the item whose dot has just passed the symbol with this index.
    fn item(
        &mut self,
        production: &Production,
        passed: usize,
        dots: &[Dot],
        operands: &mut Vec<Operand>,
    ) -> Item {
        let (productions, dot) = (&self.analysis.productions, &dots[passed]);
        let continues = |at: usize| {
            matches!(production.symbols.get(at), Some(LrSymbol::Terminal(_)))
                && self.grammar.names.values[dots[at].name].continues
        };
        let end = *self.operands.get_or_insert_with(dot.unfinished.clone(), |unfinished| {
            operands.extend_from_slice(unfinished);
            operands.len()
        });
        let (mut name, mut least, mut terminal, mut flags) = (0, 0, 0, 0);
        let is_quiet = match production.symbols[passed] {
            LrSymbol::Terminal(written) => {
                let (number, is_quiet) = self.names.of_terminal[dot.name];
                (name, least, terminal) = (number, 1, self.terminals[written].index());
                flags = if continues(passed) { CONTINUES } else { 0 }
                    | if continues(passed + 1) { GOES_ON } else { 0 };
                is_quiet
            }
            symbol @ (LrSymbol::Begin(component) | LrSymbol::Resume(component, _)) => {
                let (child, details) = self.nonterminal(component);
                if symbol == LrSymbol::Begin(component) {
                    (name, least) =
                        (self.names.of_nonterminal[child], productions.least_tokens[child]);
                }
                details.quiet
            }
            LrSymbol::Marker => {
                least = 1 + dot.fields;
                false
            }
            LrSymbol::Repeat(..) => false,
        };
        Item {
            dot: narrow(passed + 1),
            column: productions.components[production.head].column.unwrap_or(NOTHING),
            rest: narrow(dot.rest),
            unfinished: [narrow(end - dot.unfinished.len()), narrow(end)],
            name: narrow(name),
            least: narrow(least),
            terminal: narrow(terminal),
            flags: flags | if is_quiet { QUIET } else { 0 },
        }
    }

    fn add_flags(&self, tables: &mut Automaton) {
        let Analysis { productions, states, .. } = self.analysis;
        let mut is_near_quiet = list![it.quiet; for it in &self.grammar.nonterminals];
        fixpoint(self.grammar.rules.len(), &mut |number| {
            let (rule, mut changed) = (&self.grammar.rules[number], false);
            for &child in &rule.children {
                changed |= is_near_quiet[rule.head] && raise(&mut is_near_quiet[child]);
            }
            changed
        });
        let mut has_conflict = Vec::new();
        for state in &states.all {
            let (mut taken, mut contested) = (Letters::NONE, Letters::NONE);
            let all = self.analysis.moves(state, false);
            for &(letters, _) in &all {
                contested.add(taken & letters);
                taken.add(letters);
            }
            has_conflict.push(!contested.is_empty());
            tables.is_greedy |= all != self.analysis.moves(state, true);
        }
        for (number, state) in states.all.iter().enumerate() {
            // Lookahead automata take the greedy actions too, so any conflict may have lost one.
            let is_pruned = tables.is_greedy
                && (has_conflict[number]
                    || matches!(state.reached_by, Some(LrSymbol::Begin(it)) if productions.components[it].is_repetition));
            let (mut flags, mut is_quiet) = (if is_pruned { PRUNED } else { 0 }, false);
            for item in tables.items.kernel(number as u16) {
                is_quiet |= item.flags & QUIET != 0;
            }
            for item in &state.kernel {
                let production = &productions.all[item.production];
                let head = productions.components[production.head].written;
                if is_quiet || head.is_some_and(|(head, _)| is_near_quiet[head]) {
                    flags |= NEAR_QUIET;
                }
                if self.is_pinned(production, item.dot as usize) {
                    flags |= PINNED;
                }
                let completes =
                    item.dot as usize == production.symbols.len() && production.next.is_none();
                if completes && head.is_some() && state.kernel.len() == 1 && !is_quiet {
                    flags |= ONLY_REDUCES;
                }
            }
            tables.flags.to_mut().push(flags);
        }
    }

    /// Whether a symbol after the dot reads the stack entry before the dot, or one below that.
    fn is_pinned(&self, production: &Production, dot: usize) -> bool {
        let components = &self.analysis.productions.components;
        for (at, symbol) in production.symbols.iter().enumerate().skip(dot) {
            let deepest = match *symbol {
                LrSymbol::Resume(_, operand) | LrSymbol::Repeat(_, [operand, _]) => operand,
                LrSymbol::Begin(child) => {
                    components[child].quote.map_or(Operand::Here, |[start, _]| start)
                }
                _ => continue,
            };
            if let Operand::Start(depth) | Operand::Partial(depth) | Operand::Field(depth, _) =
                deepest
                && usize::from(depth) >= at - dot
            {
                return true;
            }
        }
        components[production.head].quote.is_some()
    }
}
