//! Lowers the statements of `grammar!` in order, and resolves its declarations.

use lcfrs_grammar::base::{Interner, Map, Sort};
use lcfrs_grammar::{Diagnostics, Grammar, NonterminalId, Origin, Rule};
use proc_macro2::TokenStream;

use super::ast::{Item, Items, Kind, Name};
use crate::common::definition::{self, Definition};
use crate::common::header::InputKind;

pub(super) struct Lowering<'a> {
    pub(super) grammar: &'a mut Grammar,
    pub(super) semantics: &'a mut definition::Semantics,
    pub(super) input: &'a InputKind,
    pub(super) diagnostics: &'a mut Diagnostics,
    /// The type of each nonterminal that has one.
    pub(super) types: Map<NonterminalId, usize>,
    type_spellings: Interner<String>,
    /// Display names, by the spelling of their terminal, and whether that has occurred.
    pub(super) displays: Map<String, (String, Origin, bool)>,
    /// The nonterminals of repetitions, by their spelling and whether they have a value.
    pub(super) helpers: Map<(String, bool), NonterminalId>,
    /// The names that head a rule, or may do so in a file.
    pub(super) heads: Map<String, ()>,
    pub(super) has_files: bool,
}

impl Lowering<'_> {
    pub(super) fn run(items: &Items, definition: &mut Definition, diagnostics: &mut Diagnostics) {
        let Definition { header, grammar, semantics, .. } = definition;
        let heads = items.iter().filter_map(|(item, _)| match item {
            Item::Rule(super::ast::Rule { head, .. }) | Item::Broken(Some(head)) => {
                Some(head.text.clone())
            }
            _ => None,
        });
        let mut lowering = Lowering {
            grammar,
            semantics,
            input: &header.input,
            diagnostics,
            types: Map::default(),
            type_spellings: Interner::default(),
            displays: Map::default(),
            helpers: Map::default(),
            heads: heads.map(|head| (head, ())).collect(),
            has_files: items
                .iter()
                .any(|(item, _)| matches!(item, Item::Include(..) | Item::Broken(None))),
        };
        items.iter().for_each(|(item, origin)| lowering.declare(item, origin));

        let (mut whole, mut initial) = (true, Vec::new());
        for (item, origin) in items {
            match item {
                Item::Rule(rule) => {
                    let head = lowering.nonterminal(&rule.head, origin);
                    lowering.rule(head, rule, origin);
                }
                Item::Include(format, files) => match lowering.include(*format, files, origin) {
                    Some(named) => initial.extend(named),
                    None => whole = false,
                },
                Item::Broken(Some(name)) => {
                    let head = lowering.nonterminal(name, origin);
                    lowering.grammar.define(head, origin);
                    lowering.grammar.nonterminals[head].broken = true;
                }
                Item::Broken(None) => whole = false,
                _ => {}
            }
        }
        if whole {
            lowering.finish(initial, &header.name);
        } else {
            // Rules are missing, so whatever seems undefined or unproductive may not be.
            lowering
                .grammar
                .nonterminals
                .iter_mut()
                .for_each(|it| (it.defined, it.broken) = (true, true));
        }
        let starts = lowering.grammar.starts.iter().map(|&(start, _)| start);
        lowering.semantics.starts = starts
            .map(|it| {
                (lowering.grammar.nonterminals[it].name.clone(), lowering.types.get(&it).copied())
            })
            .collect();
    }

    pub(super) fn nonterminal(&mut self, name: &Name, within: &Origin) -> NonterminalId {
        self.grammar.named(&name.text, &within.token(name.span))
    }

    pub(super) fn set_type(&mut self, nonterminal: NonterminalId, tokens: TokenStream) {
        let (number, new) = self.type_spellings.insert(crate::common::tokens::spell(&tokens));
        if new {
            self.semantics.types.push(tokens);
        }
        self.types.insert(nonterminal, number);
    }

    fn declare(&mut self, item: &Item, origin: &Origin) {
        let again = |lowering: &mut Self, span, what: String| {
            lowering
                .diagnostics
                .error(origin.token(span), format!("{what} already; remove one of the two"));
        };
        match item {
            Item::Start(names) => names.iter().for_each(|name| {
                let start = self.nonterminal(name, origin);
                if self.grammar.starts.iter().any(|(known, _)| *known == start) {
                    again(self, name.span, format!("`{}` is a start symbol", name.text));
                } else {
                    self.grammar.starts.push((start, origin.token(name.span)));
                }
            }),
            Item::Type(name, tokens) => match self.nonterminal(name, origin) {
                known if self.types.contains_key(&known) => {
                    again(self, name.span, format!("`{}` has a type", name.text))
                }
                _ if crate::common::tokens::spell(tokens) == "()" => {}
                nonterminal => self.set_type(nonterminal, tokens.clone()),
            },
            Item::State(name, tokens) => {
                let earlier = self.semantics.state.replace((name.clone(), tokens.clone()));
                if earlier.is_some() {
                    again(self, name.span(), "the grammar has a state".into());
                }
            }
            Item::Display(symbol, text) => {
                let had = if let Kind::Name(name) = &symbol.kind {
                    let nonterminal = self.nonterminal(&name.into(), origin);
                    self.grammar.nonterminals[nonterminal].display.replace(text.clone()).is_some()
                } else {
                    self.displays
                        .insert(symbol.spell(), (text.clone(), origin.token(symbol.span), false))
                        .is_some()
                };
                if had {
                    again(self, symbol.span, format!("`{}` has a display name", symbol.spell()));
                } else if text.is_empty() {
                    self.diagnostics
                        .error(origin.token(symbol.span), "a display name cannot be empty");
                }
            }
            _ => {}
        }
    }

    fn include(
        &mut self,
        format: crate::files::Format,
        files: &[crate::files::File],
        origin: &Origin,
    ) -> Option<Vec<(NonterminalId, Origin)>> {
        if matches!(self.input, InputKind::Tokens(_)) {
            self.diagnostics.error(origin.clone(), "the terminals of this file are words, so the grammar must be `for str` or `for char`");
            return None;
        }
        let first = self.grammar.rules.len();
        let initial = crate::files::include(format, files, self.grammar, self.diagnostics)?;
        for (number, rule) in
            self.grammar.rules.iter_mut().enumerate().skip(first).filter(|_| !self.types.is_empty())
        {
            let children: Vec<_> =
                rule.children.iter().map(|child| (None, self.types.get(child).copied())).collect();
            if self.types.contains_key(&rule.head) {
                let name = &self.grammar.nonterminals[rule.head].name;
                self.diagnostics.error(rule.origin.clone(), format!("`{name}` has a type, but a rule from this file has no action; remove `type {name}`"));
            } else if children.iter().any(|(_, value)| value.is_some()) {
                rule.reads = Some(Vec::new());
                let (bindings, expression) = Default::default();
                self.semantics.actions.push(definition::Action {
                    rule: lcfrs_tables::RuleId::new(number),
                    children,
                    bindings,
                    result: None,
                    expression,
                    fallible: false,
                    in_place: false,
                });
            }
        }
        Some(initial)
    }

    /// Settles the start symbol, and reports display names of nothing.
    fn finish(&mut self, mut initial: Vec<(NonterminalId, Origin)>, name: &proc_macro2::Ident) {
        let mut unused: Vec<_> = self.displays.iter().filter(|(_, (.., used))| !used).collect();
        unused.order_by_key(|(spelling, _)| *spelling);
        for (spelling, (_, origin, _)) in
            unused.into_iter().filter(|_| !self.grammar.nonterminals.iter().any(|it| it.broken))
        {
            self.diagnostics.error(
                origin.clone(),
                format!("no rule has the terminal `{spelling}`; spell it as the rules do"),
            );
        }
        initial.order_by_key(|(start, _)| *start);
        initial.dedup_by_key(|(start, _)| *start);
        match &initial[..] {
            _ if !self.grammar.starts.is_empty() => {}
            [] => {
                let likely =
                    ["ROOT", "S"].into_iter().find(|name| self.grammar.find(name).is_some());
                let first = self.grammar.nonterminals.first().map(|first| &*first.name);
                let message = format!(
                    "the grammar has no start symbol; add one, such as `start {};`",
                    likely.or(first).unwrap_or("S")
                );
                self.diagnostics.error(name.span(), message);
            }
            [_] => self.grammar.starts = initial,
            [(_, origin), ..] => {
                let any = self.grammar.helper("initial".into(), 1, origin);
                self.grammar.starts.push((any, origin.clone()));
                for (start, origin) in initial {
                    if self.grammar.use_at(start, 1, &origin, self.diagnostics) {
                        self.grammar.rules.push(Rule::alias(any, start, origin));
                    }
                }
            }
        }
    }
}
