//! Cuts one rule into a production for each component, and tracks where on the stack the values are
//! that later symbols need. What is still needed at the end of a component goes into its partial.

use lcfrs_grammar::{Grammar, NonterminalId, Rule, Symbol};
use lcfrs_tables::automaton::Operand;

use super::symbols::{ComponentId, Dot, LrSymbol, Production, Span};
use crate::base::{Sort, defaults, index_of, list, terminals_in, variables_in};

/// A child and one of its components.
type Variable = (usize, usize);

/// A value that a partial holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Field {
    /// A position that the rule's action reads.
    Mark(usize),
    /// The partial of an unfinished child.
    Child(usize),
    /// The start (0) or the end (1) of a variable that is still to be copied or quoted.
    Original(Variable, u8),
}

/// A nonterminal as one use needs it. Each instance gets productions of its own.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Instance {
    pub(super) nonterminal: NonterminalId,
    /// Its components in the order of the input.
    pub(super) order: Vec<usize>,
    /// Where the input that it quotes is found when it begins.
    pub(super) quote: Option<Span>,
}

pub(super) struct Cutter<'g> {
    grammar: &'g Grammar,
    rule: &'g Rule,
    quote: Option<Span>,
    /// The fewest tokens in a phrase of each nonterminal.
    least_tokens: &'g [usize],
    /// As in [`Dot`], at the place that cutting has reached.
    rest: usize,
    /// Each child's components in the order of the input, and its first one once it has begun.
    orders: Vec<Vec<usize>>,
    firsts: Vec<Option<ComponentId>>,
    /// The variable of each copy and quote that is still to come.
    wanted: Vec<Variable>,
    /// The values that are still needed, and where each is found now.
    pub(super) fields: Vec<(Field, Operand)>,
}

/// Returns where a value is found after `by` more entries have been pushed.
fn deeper(operand: Operand, by: u16) -> Operand {
    match operand {
        Operand::Here => by.checked_sub(1).map_or(operand, Operand::Start),
        Operand::Start(depth) => Operand::Start(depth + by),
        Operand::Partial(depth) => Operand::Partial(depth + by),
        Operand::Field(depth, field) => Operand::Field(depth + by, field),
    }
}

/// Returns the fewest tokens in a phrase of a rule, given those of each nonterminal.
pub(super) fn least_tokens_of(rule: &Rule, least_tokens: &[usize]) -> usize {
    let mut tokens = terminals_in(&rule.components).len();
    for &child in &rule.children {
        tokens += least_tokens[child];
    }
    tokens
}

impl<'g> Cutter<'g> {
    pub(super) fn new(
        grammar: &'g Grammar,
        rule: &'g Rule,
        head: &Instance,
        least_tokens: &'g [usize],
    ) -> Self {
        let mut orders: Vec<Vec<usize>> = defaults(rule.children.len());
        let mut wanted = list![(quote.child, quote.component); for quote in &rule.quotes];
        for &at in &head.order {
            for (child, component) in variables_in(&rule.components[at]) {
                if orders[child].contains(&component) {
                    wanted.push((child, component));
                } else {
                    orders[child].push(component);
                }
            }
        }
        let firsts = defaults(orders.len());
        let (quote, rest) = (head.quote, least_tokens_of(rule, least_tokens));
        Self {
            grammar,
            rule,
            quote,
            least_tokens,
            rest,
            orders,
            firsts,
            wanted,
            fields: Vec::new(),
        }
    }

    /// Fills in the production of a component. `instantiate` returns an instance's first component.
    pub(super) fn cut(
        &mut self,
        component: usize,
        production: &mut Production,
        instantiate: &mut dyn FnMut(Instance) -> ComponentId,
    ) {
        let components = &self.rule.components;
        let first_mark = components[..component].concat().len() + component;
        // The values that the previous component has left are now fields of the marker's partial.
        for (at, (_, operand)) in self.fields.iter_mut().enumerate() {
            *operand = Operand::Field(0, at as u16 + 1);
        }
        let mut dots = list![self.dot(0); for _marker in &production.symbols];
        for (at, symbol) in components[component].iter().enumerate() {
            self.mark(first_mark + at);
            let (mut new_fields, mut terminal_name) = (Vec::new(), 0);
            let symbol = match *symbol {
                Symbol::Terminal { terminal, name } => {
                    (self.rest, terminal_name) = (self.rest - 1, name);
                    LrSymbol::Terminal(terminal)
                }
                Symbol::Variable { child, component } => {
                    if self.firsts[child].is_none() {
                        let instance = self.instance(child, production.symbols.len() as u16);
                        self.firsts[child] = Some(instantiate(instance));
                        self.rest -= self.least_tokens[self.rule.children[child]];
                    }
                    self.variable((child, component), production, &mut new_fields)
                }
            };
            production.symbols.push(symbol);
            for (_, operand) in &mut self.fields {
                *operand = deeper(*operand, 1);
            }
            self.fields.append(&mut new_fields);
            dots.push(self.dot(terminal_name));
        }
        production.dots.push(dots);

        self.mark(first_mark + components[component].len());
        self.fields.order_by_key(|&(field, _)| field);
        production.operands = list![operand; for &(_, operand) in &self.fields];
    }

    fn dot(&self, name: usize) -> Dot {
        let unfinished = list![operand; for &(field, operand) in &self.fields, if matches!(field, Field::Child(_))];
        Dot { name, rest: self.rest, unfinished, fields: self.fields.len() }
    }

    fn mark(&mut self, mark: usize) {
        if self.rule.reads.as_ref().is_some_and(|reads| reads.contains(&mark)) {
            self.fields.push((Field::Mark(mark), Operand::Here));
        }
    }

    fn find(&self, wanted: Field) -> Option<usize> {
        self.fields.iter().position(|&(field, _)| field == wanted)
    }

    /// Returns where an earlier variable lies, for one copy or quote. The last use drops it.
    fn original(&mut self, variable: Variable) -> Span {
        self.wanted.remove(index_of(&self.wanted, &variable).expect("each use is listed"));
        let mut end = |end| {
            let at = self.find(Field::Original(variable, end)).expect("the original comes first");
            let is_last_use = !self.wanted.contains(&variable);
            let (_, operand) = if is_last_use { self.fields.remove(at) } else { self.fields[at] };
            operand
        };
        [end(0), end(1)]
    }

    /// Returns the instance of a child that begins after `depth` symbols of the production.
    fn instance(&mut self, child: usize, depth: u16) -> Instance {
        let nonterminal = self.rule.children[child];
        let inherited = self.quote.filter(|_| self.grammar.nonterminals[nonterminal].quotes);
        let quote = match self.rule.quotes.iter().find(|quote| quote.by == child) {
            Some(quote) => Some(self.original((quote.child, quote.component))),
            None => inherited.map(|[start, end]| [deeper(start, depth), deeper(end, depth)]),
        };
        Instance { nonterminal, order: self.orders[child].clone(), quote }
    }

    /// Returns the symbol for a variable, and lists the values that it leaves for later symbols.
    fn variable(
        &mut self,
        variable @ (child, component): Variable,
        production: &mut Production,
        new_fields: &mut Vec<(Field, Operand)>,
    ) -> LrSymbol {
        let turn = index_of(&self.orders[child], &component).expect("each component is in order");
        let id = ComponentId::new(self.firsts[child].expect("the child has begun").index() + turn);
        if self.find(Field::Original(variable, 0)).is_some() {
            return LrSymbol::Repeat(id, self.original(variable));
        }
        production.children.push((child, id));
        if turn + 1 < self.orders[child].len() {
            new_fields.push((Field::Child(child), Operand::Partial(0)));
        }
        if self.wanted.contains(&variable) {
            new_fields.push((Field::Original(variable, 0), Operand::Start(0)));
            new_fields.push((Field::Original(variable, 1), Operand::Here));
            let place = production.symbols.len();
            production.read_starts.extend_from_slice(&[place, place + 1]);
        }
        let Some(at) = self.find(Field::Child(child)) else { return LrSymbol::Begin(id) };
        let (_, partial) = self.fields.remove(at);
        LrSymbol::Resume(id, partial)
    }
}
