//! The state of lowering a `grammar!`. The neighbouring files add the methods for each construct.

use lcfrs_grammar::base::{Interner, Map};
use lcfrs_grammar::{Diagnostics, Grammar, NonterminalId, Origin};
use proc_macro2::{Span, TokenStream};

use super::ast::{Element, Name, Rule};
use super::terminals::Terminals;
use crate::common::definition::Semantics;
use crate::common::header::InputKind;
use crate::common::tokens::spell;

pub(super) struct Lowering<'a> {
    pub(super) grammar: &'a mut Grammar,
    pub(super) semantics: &'a mut Semantics,
    pub(super) input: &'a InputKind,
    pub(super) diagnostics: &'a mut Diagnostics,
    /// The statement that is being lowered.
    pub(super) origin: Origin,
    /// The names that head a written rule, and whether any rule of that name has an action.
    pub(super) heads: Map<String, bool>,
    /// Whether a grammar file or a broken statement may define names that are not in `heads`.
    pub(super) has_files: bool,
    /// The type of each nonterminal that has one, as an index into `semantics.types`.
    pub(super) types: Map<NonterminalId, usize>,
    pub(super) type_spellings: Interner<String>,
    /// The nonterminals whose missing type has been warned of.
    pub(super) warned_untyped: Vec<NonterminalId>,
    pub(super) terminals: Terminals,
    /// The helper nonterminals, by their spelling, whether they have a value, and whether they
    /// quote a variable.
    pub(super) helpers: Map<(String, bool, bool), NonterminalId>,
    pub(super) schemas: Map<String, Schema<'a>>,
    /// The instances of schemas, by their spelling. `None` for one that exceeded a limit.
    pub(super) instances: Map<String, Option<NonterminalId>>,
    /// The instances whose rules are still to be lowered, with their schema and arguments.
    pub(super) pending: Vec<(NonterminalId, String, Vec<Element>)>,
    /// Whether an instance has exceeded a limit. No more are expanded after that.
    pub(super) is_endless: bool,
}

/// The rules and declarations of a name with parameters, like `List<X, Sep>`.
#[derive(Clone, Default)]
pub(super) struct Schema<'a> {
    pub(super) parameters: usize,
    pub(super) rules: Vec<(&'a Rule, &'a Origin)>,
    /// The parameters and the type of the schema's `type` statement.
    pub(super) value: Option<(&'a [Name], &'a TokenStream)>,
    pub(super) display: Option<String>,
    pub(super) quiet: bool,
    pub(super) is_leaf: bool,

    pub(super) is_used: bool,
}

impl Lowering<'_> {
    /// Reports an error in the current statement.
    pub(super) fn error(&mut self, span: Span, message: String) {
        self.diagnostics.error(self.origin.token(span), message);
    }

    pub(super) fn nonterminal(&mut self, name: &Name) -> NonterminalId {
        self.grammar.named(&name.text, &self.origin.token(name.span))
    }

    pub(super) fn type_of(&self, nonterminal: NonterminalId) -> Option<usize> {
        self.types.get(&nonterminal).copied()
    }

    /// Types with equal spelling get one index, and so share a stack of values.
    pub(super) fn set_type(&mut self, nonterminal: NonterminalId, tokens: TokenStream) {
        let (number, is_new) = self.type_spellings.insert(spell(&tokens));
        if is_new {
            self.semantics.types.push(tokens);
        }
        self.types.insert(nonterminal, number);
    }
}
