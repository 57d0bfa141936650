//! A rule.

use lcfrs_tables::{RuleId, TerminalId, Weight};

use super::diagnostic::Origin;

lcfrs_tables::ids! {
    pub struct NonterminalId;
}

#[derive(Clone)]
pub struct Rule {
    pub head: NonterminalId,
    pub children: Vec<NonterminalId>,
    pub components: Vec<Vec<Symbol>>,
    pub weight: Weight,
    pub origin: Origin,
    /// For each child, the names of its variables; none if it stands in place. Empty if the
    /// file names no variables.
    pub variables: Vec<Vec<String>>,
    pub precedence: Option<Precedence>,
    /// The rule only passes its one child up, and is no node of a derivation.
    pub transparent: bool,
    /// The rule that derivations have in its place.
    pub copy_of: Option<RuleId>,
    /// The marks that its action reads, if it has an action. Marks count the symbols of the head
    /// and the ends of its components.
    pub reads: Option<Vec<usize>>,
    /// The tree or entry that it was made from, if the grammar has a `surface`.
    pub item: usize,
    pub template: Option<Box<Template>>,
}

/// What a rule of a tree grammar adds to the derived tree and to the derivation tree.
#[derive(Clone)]
pub struct Template {
    pub items: Vec<TemplateItem>,
    /// For each child, the name of the link at which it is attached.
    pub sites: Vec<Option<usize>>,
}

/// A rule's head, with brackets in it.
#[derive(Clone, Copy)]
pub enum TemplateItem {
    Symbol(Symbol),
    Gap,
    /// The name of the node's label.
    Open(usize),
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Terminal { terminal: TerminalId, name: usize },
    Variable { child: usize, component: usize },
}

#[derive(Clone, Copy, PartialEq)]
pub struct Precedence {
    pub level: u32,
    /// Whether the first and the last operand may be of the same level.
    pub binds: [bool; 2],
}

impl Rule {
    pub fn new(
        head: NonterminalId,
        children: Vec<NonterminalId>,
        components: Vec<Vec<Symbol>>,
        origin: Origin,
    ) -> Self {
        let (weight, variables) = Default::default();
        Self {
            head,
            children,
            components,
            weight,
            origin,
            variables,
            precedence: None,
            transparent: false,
            copy_of: None,
            reads: None,
            item: 0,
            template: None,
        }
    }

    /// A transparent rule between two nonterminals of fan-out 1.
    pub fn alias(head: NonterminalId, child: NonterminalId, origin: Origin) -> Self {
        let components = vec![vec![Symbol::Variable { child: 0, component: 0 }]];
        Self { transparent: true, ..Self::new(head, vec![child], components, origin) }
    }

    pub fn has_terminals(&self) -> bool {
        self.components.iter().flatten().any(|symbol| matches!(symbol, Symbol::Terminal { .. }))
    }
}

/// Each variable's child and component, left to right.
pub fn variables(components: &[Vec<Symbol>]) -> impl Iterator<Item = (usize, usize)> + '_ {
    components.iter().flatten().filter_map(|symbol| match *symbol {
        Symbol::Variable { child, component } => Some((child, component)),
        Symbol::Terminal { .. } => None,
    })
}
