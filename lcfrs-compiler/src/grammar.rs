//! The one grammar type, to which every front end lowers.
//!
//! Names are resolved, each nonterminal has one fan-out, and each rule uses every component of
//! its children exactly once.
#![allow(missing_docs)]

use std::collections::HashMap;
use std::fmt::Write;

use lcfrs_runtime::Strategy;
use proc_macro2::TokenStream;

use crate::diagnostic::{Diagnostics, Origin, abridged, counted};
use crate::graph::Interner;
use crate::weight::Weight;

#[derive(Clone, Default)]
pub struct Grammar {
    pub(crate) options: Options,
    /// Whether the tokens are characters, so that a word is a run of terminals.
    pub(crate) characters: bool,
    pub(crate) nonterminals: Vec<Nonterminal>,
    pub terminals: Vec<Terminal>,
    /// What messages call each occurrence of a terminal, and the names in scripts.
    pub(crate) names: Interner<String>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) starts: Vec<(usize, Origin)>,
    /// `None` if it was written as rules.
    pub(crate) source: Option<Source>,
    by_name: HashMap<String, usize>,
    by_spelling: HashMap<(bool, String), usize>,
}

#[derive(Clone, Default)]
pub(crate) struct Options {
    pub(crate) allow_ill_nested: bool,
    pub(crate) multiple_adjunction: bool,
    pub(crate) max_gap_degree: usize,
    /// Where these two were asked for.
    pub(crate) unknown_words: Option<proc_macro2::Span>,
    pub(crate) tagged: Option<proc_macro2::Span>,
    /// Whether included files are Latin-1.
    pub(crate) latin1: bool,
    pub(crate) max_exponent: Option<usize>,
    pub(crate) strategy: Option<Strategy>,
    /// Whether a weighted file is included.
    pub(crate) weighted: bool,
}

/// How messages and the account speak of a grammar that was not written as rules.
#[derive(Clone)]
pub(crate) struct Source {
    /// "tree" or "entry", and the plural.
    pub(crate) nouns: [&'static str; 2],
    pub(crate) class: String,
    /// The most links of a tree, or valencies of an entry.
    pub(crate) rank: usize,
    /// The most links after link factorization.
    pub(crate) reduced_rank: Option<usize>,
    pub(crate) items: Vec<Item>,
}

/// A tree, vector, set or entry.
#[derive(Clone)]
pub(crate) struct Item {
    /// Like "the tree `likes`".
    pub(crate) name: String,
    pub(crate) text: String,
    pub(crate) origin: Origin,
    /// Its nonterminals. For each of its members, one of them must be productive.
    pub(crate) roots: Vec<Vec<usize>>,
}

#[derive(Clone)]
pub(crate) struct Nonterminal {
    pub(crate) name: String,
    /// What trees call it. `None` if they show its children in its place.
    pub(crate) label: Option<String>,
    /// What syntax errors call it.
    pub(crate) display: Option<String>,
    pub(crate) kind: Kind,
    /// 0 until it is first used.
    pub(crate) fan_out: usize,
    /// Where it is first defined, or else first used.
    pub(crate) origin: Origin,
    pub(crate) defined: bool,
    /// One of its rules had an error and is missing, so nothing more is said of it.
    pub(crate) broken: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Written,
    /// From a treebank grammar, which is expected to have cycles and unused symbols.
    Treebank,
    /// Made by a front end.
    Helper,
}

#[derive(Clone)]
pub enum Terminal {
    Word(String),
    /// A pattern with its guard, if it has one.
    Pattern(TokenStream),
}

#[derive(Clone)]
pub(crate) struct Rule {
    pub(crate) head: usize,
    pub(crate) children: Vec<usize>,
    pub(crate) components: Vec<Vec<Symbol>>,
    pub(crate) weight: Weight,
    pub(crate) origin: Origin,
    /// For each child, the names of its variables; none if it stands in place. Empty if the
    /// source names no variables.
    pub(crate) variables: Vec<Vec<String>>,
    pub(crate) precedence: Option<Precedence>,
    /// The rule only passes its one child up, and is no node of a derivation.
    pub(crate) transparent: bool,
    /// The rule that derivations have in its place.
    pub(crate) copy_of: Option<usize>,
    /// Whether its action looks at the input.
    pub(crate) reads_input: bool,
    /// The tree or entry that it was made from, if the grammar has a `source`.
    pub(crate) item: usize,
    pub(crate) script: Option<Box<Script>>,
}

/// What a rule of a tree grammar adds to the derived tree and to the derivation tree.
#[derive(Clone)]
pub(crate) struct Script {
    pub(crate) cues: Vec<Cue>,
    /// For each child, the name of the link at which it is attached.
    pub(crate) sites: Vec<Option<usize>>,
}

/// A rule's head, with brackets in it.
#[derive(Clone, Copy)]
pub(crate) enum Cue {
    Symbol(Symbol),
    Gap,
    /// The name of the node's label.
    Open(usize),
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Terminal { terminal: usize, name: usize },
    Variable { child: usize, component: usize },
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Precedence {
    pub(crate) level: u32,
    /// Whether the first and the last operand may be of the same level.
    pub(crate) binds: [bool; 2],
}

impl Rule {
    pub(crate) fn new(
        head: usize,
        children: Vec<usize>,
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
            reads_input: false,
            item: 0,
            script: None,
        }
    }

    /// A transparent rule between two nonterminals of fan-out 1.
    pub(crate) fn alias(head: usize, child: usize, origin: Origin) -> Self {
        let components = vec![vec![Symbol::Variable { child: 0, component: 0 }]];
        Self { transparent: true, ..Self::new(head, vec![child], components, origin) }
    }

    pub(crate) fn has_terminals(&self) -> bool {
        self.components.iter().flatten().any(|symbol| matches!(symbol, Symbol::Terminal { .. }))
    }
}

/// Each variable's child and component, left to right.
pub(crate) fn variables(components: &[Vec<Symbol>]) -> impl Iterator<Item = (usize, usize)> + '_ {
    components.iter().flatten().filter_map(|symbol| match *symbol {
        Symbol::Variable { child, component } => Some((child, component)),
        Symbol::Terminal { .. } => None,
    })
}

/// A name for a variable that has none: `a1`, `a2`, `b1`, …
pub(crate) fn variable_name(child: usize, component: usize) -> String {
    match u8::try_from(child) {
        Ok(child @ ..26) => format!("{}{}", char::from(b'a' + child), component + 1),
        _ => format!("x{}_{}", child + 1, component + 1),
    }
}

impl Grammar {
    pub(crate) fn new(options: Options, characters: bool) -> Self {
        Self { options, characters, ..Self::default() }
    }

    /// The number that a rule has in derivations.
    pub(crate) fn written(&self, rule: usize) -> usize {
        self.rules[rule].copy_of.unwrap_or(rule)
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The nonterminal of this name, which is made if it is new.
    pub(crate) fn named(&mut self, name: &str, origin: &Origin) -> usize {
        self.find(name).unwrap_or_else(|| {
            let number = self.helper(name.into(), 0, origin);
            let nonterminal = &mut self.nonterminals[number];
            (nonterminal.label, nonterminal.kind, nonterminal.defined) =
                (Some(name.into()), Kind::Written, false);
            self.by_name.insert(name.into(), number);
            number
        })
    }

    /// A new nonterminal that trees do not show.
    pub(crate) fn helper(&mut self, name: String, fan_out: usize, origin: &Origin) -> usize {
        let (kind, origin) = (Kind::Helper, origin.clone());
        self.nonterminals.push(Nonterminal {
            name,
            label: None,
            display: None,
            kind,
            fan_out,
            origin,
            defined: true,
            broken: false,
        });
        self.nonterminals.len() - 1
    }

    /// Notes that the nonterminal heads a rule.
    pub(crate) fn define(&mut self, number: usize, origin: &Origin) {
        let nonterminal = &mut self.nonterminals[number];
        if crate::graph::raise(&mut nonterminal.defined) {
            nonterminal.origin = origin.clone();
        }
    }

    /// Notes a use with this many components, and tells whether earlier uses agree.
    pub(crate) fn use_at(
        &mut self,
        number: usize,
        fan_out: usize,
        origin: &Origin,
        diagnostics: &mut Diagnostics,
    ) -> bool {
        let Nonterminal { name, fan_out: known, .. } = &mut self.nonterminals[number];
        if *known == 0 {
            *known = fan_out;
        } else if *known != fan_out {
            let message = format!(
                "`{name}` has fan-out {fan_out} here, but fan-out {known} where it first appears; give it {} everywhere",
                counted(*known, "component"),
            );
            diagnostics.error(origin.clone(), message);
        }
        *known == fan_out
    }

    /// The terminals that match a word, which messages call `name`.
    pub(crate) fn word(&mut self, word: &str, name: String) -> Vec<Symbol> {
        if !self.characters {
            return vec![self.terminal(word.into(), Terminal::Word(word.into()), name)];
        }
        let mut whole = Some(name);
        let each = |character: char| {
            let name = whole.take().unwrap_or_else(|| format!("{character:?}"));
            self.terminal(character.into(), Terminal::Word(character.into()), name)
        };
        word.chars().map(each).collect()
    }

    /// Terminals of one kind and spelling are one terminal.
    pub(crate) fn terminal(
        &mut self,
        spelling: String,
        terminal: Terminal,
        name: String,
    ) -> Symbol {
        let key = (matches!(terminal, Terminal::Word(_)), spelling);
        let terminal = *self.by_spelling.entry(key).or_insert_with(|| {
            self.terminals.push(terminal);
            self.terminals.len() - 1
        });
        Symbol::Terminal { terminal, name: self.names.number(name) }
    }

    /// For each terminal, its number at run time: words come first.
    pub fn terminal_numbers(&self) -> Vec<usize> {
        let is_word = |terminal: &&Terminal| matches!(terminal, Terminal::Word(_));
        let mut next = [self.terminals.iter().filter(is_word).count(), 0];
        let number = |terminal| {
            let next = &mut next[usize::from(is_word(&terminal))];
            std::mem::replace(next, *next + 1)
        };
        self.terminals.iter().map(number).collect()
    }

    pub(crate) fn variable(&self, rule: &Rule, child: usize, component: usize) -> String {
        match rule.variables.get(child).map(|names| names.get(component)) {
            Some(Some(name)) => name.clone(),
            Some(None) => self.nonterminals[rule.children[child]].name.clone(),
            None => variable_name(child, component),
        }
    }

    /// What a message calls a rule: its text, or the tree or entry that it was made from.
    pub(crate) fn subject(&self, rule: &Rule) -> String {
        self.source.as_ref().map_or_else(
            || format!("`{}`", self.show(rule)),
            |source| source.items[rule.item].name.clone(),
        )
    }

    /// What the grammar was written as, in the singular and the plural.
    pub(crate) fn nouns(&self) -> [&'static str; 2] {
        self.source.as_ref().map_or(["rule", "rules"], |source| source.nouns)
    }

    /// A rule in the notation of `grammar!`.
    pub(crate) fn show(&self, rule: &Rule) -> String {
        let in_body =
            |child: &usize| rule.variables.get(*child).is_none_or(|names| !names.is_empty());
        let body = (0..rule.children.len()).filter(in_body).map(|child| {
            let nonterminal = &self.nonterminals[rule.children[child]];
            (child, nonterminal.name.clone(), nonterminal.fan_out)
        });
        let variable = |child, component| self.variable(rule, child, component);
        abridged(&self.spell(&self.nonterminals[rule.head].name, &rule.components, body, variable))
    }

    /// `Head(…) <- …`, given the number, name and fan-out of each child of the body.
    pub(crate) fn spell(
        &self,
        head: &str,
        components: &[Vec<Symbol>],
        body: impl Iterator<Item = (usize, String, usize)>,
        variable: impl Fn(usize, usize) -> String,
    ) -> String {
        let component = |symbols: &Vec<Symbol>| {
            let symbols = symbols.iter().map(|symbol| match *symbol {
                Symbol::Variable { child, component } => variable(child, component),
                Symbol::Terminal { terminal, .. } => match &self.terminals[terminal] {
                    Terminal::Word(word) if self.characters => {
                        format!("{:?}", word.chars().next().unwrap_or_default())
                    }
                    Terminal::Word(word) => format!("{word:?}"),
                    Terminal::Pattern(pattern) => format!("[{}]", crate::tokens::spell(pattern)),
                },
            });
            Some(symbols.collect::<Vec<_>>().join(" "))
                .filter(|text| !text.is_empty())
                .unwrap_or("()".into())
        };
        let mut text =
            format!("{head}({})", components.iter().map(component).collect::<Vec<_>>().join(", "));
        for (place, (child, name, fan_out)) in body.enumerate() {
            let names: Vec<_> = (0..fan_out).map(|component| variable(child, component)).collect();
            let _ = write!(
                text,
                "{} {name}({})",
                if place == 0 { " <-" } else { "," },
                names.join(", ")
            );
        }
        text
    }
}
