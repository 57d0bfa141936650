//! The context-free productions that the automaton parses, and their symbols.

use lcfrs_tables::automaton::Operand;
use lcfrs_tables::{RuleId, TerminalId};

lcfrs_tables::ids! {
    /// One component of a nonterminal, for one order of its components.
    pub(crate) struct ComponentId;
    pub(crate) struct ProductionId;
    /// A set of rules that agree in all components so far.
    pub(crate) struct StageId;
}

/// Where on the stack the start and the end of some earlier input are found.
pub(crate) type Span = [Operand; 2];

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum LrSymbol {
    Terminal(TerminalId),
    /// The first component of a phrase.
    Begin(ComponentId),
    /// A later component, and where on the stack the phrase's partial is found.
    Resume(ComponentId, Operand),
    /// A copy of a component.
    Repeat(ComponentId, Span),
    /// The stack entry with which a later component's production begins. It holds the partial.
    Marker,
}

/// A place in one rule, just after a symbol.
pub(super) struct Dot {
    /// The symbol's index in `Grammar::names`, if it is a terminal.
    pub(super) name: usize,
    /// The fewest tokens that the rule still needs, not counting copies and unfinished children.
    pub(super) rest: usize,
    /// Where the partial of each unfinished child is found.
    pub(super) unfinished: Vec<Operand>,
    /// How many values are needed later, those partials included.
    pub(super) fields: usize,
}

pub(crate) struct Production {
    pub(crate) head: ComponentId,
    pub(crate) symbols: Vec<LrSymbol>,
    /// For a last component, the written rule that it completes.
    pub(crate) rule: RuleId,
    /// The first of the rules that have this production as a component.
    pub(crate) source: RuleId,
    /// For a predicate, its number and the input that it quotes.
    pub(crate) predicate: Option<usize>,
    pub(crate) quote: Option<Span>,
    /// The indices of the symbols whose start positions a copy or a quote reads.
    pub(crate) read_starts: Vec<usize>,
    pub(crate) has_action: bool,
    /// The stage in which the next component goes on.
    pub(crate) next: Option<StageId>,
    /// What the partial holds. For a last component, the marks that the action reads.
    pub(crate) operands: Vec<Operand>,
    /// Each component among the symbols, after the index of the rule's child that it belongs to.
    pub(crate) children: Vec<(usize, ComponentId)>,
    /// For each rule that has this production as a component, a `Dot` after each symbol.
    pub(super) dots: Vec<Vec<Dot>>,
}

impl Production {
    pub(crate) fn new(head: ComponentId, symbols: Vec<LrSymbol>, source: RuleId) -> Self {
        Self {
            head,
            symbols,
            rule: RuleId::NONE,
            source,
            predicate: None,
            quote: None,
            read_starts: Vec::new(),
            has_action: false,
            next: None,
            operands: Vec::new(),
            children: Vec::new(),
            dots: Vec::new(),
        }
    }
}
