//! Lowers one rule: resolves its variables and nonterminals, and notes what its action may see.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::ast::{self, Element, Kind, Name};
use super::declare::Lowering;
use crate::definition::{Action, Binding, hygienic};
use crate::diagnostic::Origin;
use crate::grammar::{Rule, Symbol};
use crate::terminal::Written;
use crate::tokens::{is_punct, leaves, mentions};

/// A rule in the making. Children are numbered as they first occur in the head.
struct Draft<'a> {
    written: &'a ast::Rule,
    origin: &'a Origin,
    /// For each child of the body: its nonterminal, its number, and which variables are used.
    body: Vec<(usize, Option<usize>, Vec<bool>)>,
    children: Vec<(usize, Option<Ident>)>,
    variables: Vec<Vec<String>>,
    symbols: Vec<Symbol>,
    /// The marks before the current component.
    marks: usize,
    bindings: Vec<Binding>,
    sound: bool,
}

impl Draft<'_> {
    fn mark(&self) -> usize {
        self.marks + self.symbols.len()
    }

    fn bound(&self, name: &Ident) -> Option<(usize, usize)> {
        let mut body = self.written.body.iter().enumerate();
        body.find_map(|(at, child)| {
            Some((at, child.variables.iter().position(|variable| variable == name)?))
        })
    }

    fn add_child(
        &mut self,
        nonterminal: usize,
        label: Option<Ident>,
        variables: &[Ident],
    ) -> usize {
        self.children.push((nonterminal, label));
        self.variables.push(variables.iter().map(Ident::to_string).collect());
        self.children.len() - 1
    }
}

impl Lowering<'_> {
    pub(super) fn rule(&mut self, head: usize, written: &ast::Rule, origin: &Origin) {
        let at_head = origin.token(written.head.span);
        self.grammar.define(head, &at_head);
        let sound = self.grammar.use_at(head, written.components.len(), &at_head, self.diagnostics);
        let (body, children, variables, symbols, bindings) = Default::default();
        let mut draft = Draft {
            written,
            origin,
            body,
            children,
            variables,
            symbols,
            marks: 0,
            bindings,
            sound,
        };
        self.body(&mut draft);
        let mut components = Vec::new();
        for elements in &written.components {
            elements.iter().for_each(|element| self.element(&mut draft, element));
            draft.marks = draft.mark() + 1;
            components.push(std::mem::take(&mut draft.symbols));
        }
        for (at, child) in written.body.iter().enumerate() {
            for (component, variable) in child.variables.iter().enumerate() {
                if !draft.body[at].2[component] {
                    let message = format!(
                        "the variable `{variable}` is unused; every variable of the body must occur exactly once in the head, so put it in `{}(…)`",
                        written.head.text
                    );
                    self.fail(&mut draft, variable.span(), message);
                }
            }
        }
        if !draft.sound {
            self.grammar.nonterminals[head].broken = true;
            return;
        }
        let children = draft.children.iter().map(|(child, _)| *child).collect();
        let rule = Rule::new(head, children, components, origin.at(written.head.span, written.end));
        let variables = std::mem::take(&mut draft.variables);
        let reads_input = self.action(head, draft);
        self.grammar.rules.push(Rule {
            weight: written.weight,
            precedence: written.precedence,
            variables,
            reads_input,
            ..rule
        });
    }

    fn fail(&mut self, draft: &mut Draft, span: Span, message: String) {
        self.diagnostics.error(draft.origin.token(span), message);
        draft.sound = false;
    }

    fn body(&mut self, draft: &mut Draft) {
        for (at, child) in draft.written.body.iter().enumerate() {
            let nonterminal = self.nonterminal(&child.name, draft.origin);
            let origin = draft.origin.token(child.name.span);
            draft.sound &=
                self.grammar.use_at(nonterminal, child.variables.len(), &origin, self.diagnostics);
            let mut used = Vec::new();
            for (component, variable) in child.variables.iter().enumerate() {
                used.push(draft.bound(variable) != Some((at, component)));
                if used[component] {
                    self.fail(draft, variable.span(), format!("the variable `{variable}` is repeated in the body; give each component a name of its own"));
                }
            }
            draft.body.push((nonterminal, None, used));
        }
    }

    fn element(&mut self, draft: &mut Draft, element: &Element) {
        let (from, label) = (draft.mark(), element.label.clone());
        match &element.kind {
            Kind::Name(name) => match draft.bound(name) {
                Some((at, component)) => {
                    self.variable(draft, name, at, component);
                    let names = [name.clone()].into_iter().chain(label);
                    draft.bindings.extend(names.map(|name| Binding::Slice(name, from, from + 1)));
                }
                None => self.in_place(draft, name, label),
            },
            Kind::Terminal(written) => {
                self.terminal(draft, written, element.span);
                let is_run = self.grammar.characters && matches!(written, Written::Word(_));
                let to = draft.mark();
                draft.bindings.extend(label.map(|label| {
                    if is_run {
                        Binding::Slice(label, from, to)
                    } else {
                        Binding::Token(label, from)
                    }
                }));
            }
            Kind::Group(elements) if label.is_none() => {
                elements.iter().for_each(|element| self.element(draft, element))
            }
            Kind::Slice(elements) | Kind::Span(elements) => {
                elements.iter().for_each(|element| self.element(draft, element));
                let binding = if matches!(element.kind, Kind::Slice(_)) {
                    Binding::Slice
                } else {
                    Binding::Span
                };
                let to = draft.mark();
                draft.bindings.extend(label.map(|label| binding(label, from, to)));
            }
            Kind::Group(_) | Kind::Optional(_) | Kind::Repeat { .. } | Kind::Helper(_) => {
                let inside: Vec<_> = element
                    .names()
                    .into_iter()
                    .filter_map(|name| Some((name, draft.bound(name)?)))
                    .collect();
                for &(name, (at, component)) in &inside {
                    draft.body[at].2[component] = true;
                    let message = format!(
                        "the variable `{name}` must occur exactly once, so it cannot be inside `{}`; write the recursion as rules",
                        element.spell()
                    );
                    self.fail(draft, name.span(), message);
                }
                if inside.is_empty() {
                    let helper = self.helper(element, label.is_some(), draft.origin);
                    let child = draft.add_child(helper, label, &[]);
                    draft.symbols.push(Symbol::Variable { child, component: 0 });
                }
            }
        }
    }

    fn variable(&mut self, draft: &mut Draft, name: &Ident, at: usize, component: usize) {
        if std::mem::replace(&mut draft.body[at].2[component], true) {
            let message = format!(
                "the variable `{name}` is repeated in the head, where it must occur exactly once; to match a copy, derive both halves as two components of one nonterminal"
            );
            self.fail(draft, name.span(), message);
        }
        let written = &draft.written.body[at];
        let child = draft.body[at].1.unwrap_or_else(|| {
            draft.add_child(draft.body[at].0, written.label.clone(), &written.variables)
        });
        draft.body[at].1 = Some(child);
        draft.symbols.push(Symbol::Variable { child, component });
    }

    fn in_place(&mut self, draft: &mut Draft, ident: &Ident, label: Option<Ident>) {
        let name = Name::from(ident);
        if name.text.starts_with(char::is_lowercase)
            && !self.heads.contains(&name.text)
            && !self.has_files
        {
            let message = format!(
                "the variable `{ident}` is unbound, and no rule defines a nonterminal of that name; bind it in the body, as in `<- Child({ident})`"
            );
            return self.fail(draft, name.span, message);
        }
        let nonterminal = self.nonterminal(&name, draft.origin);
        let fan_out = self.grammar.nonterminals[nonterminal].fan_out;
        if fan_out > 1 {
            let message = format!(
                "`{ident}` has fan-out {fan_out}, but only a nonterminal of fan-out 1 can stand in a component; put it in the body, with a variable for each component"
            );
            return self.fail(draft, name.span, message);
        }
        self.grammar.nonterminals[nonterminal].fan_out = 1;
        let child = draft.add_child(nonterminal, label, &[]);
        draft.symbols.push(Symbol::Variable { child, component: 0 });
    }

    fn terminal(&mut self, draft: &mut Draft, written: &Written, span: Span) {
        let name = self.displays.get_mut(&written.spell()).map(|(name, _, used)| {
            *used = true;
            name.clone()
        });
        if let Written::Pattern(pattern, _) = written {
            draft.bindings.push(Binding::Pattern(pattern.clone(), draft.mark()));
        }
        match written.lower(self.grammar, self.input, name) {
            Ok(symbols) => draft.symbols.extend(symbols),
            Err(message) => self.fail(draft, span, message),
        }
    }

    /// Tells whether the action looks at the input. One that fails is reported with its span.
    fn action(&mut self, head: usize, mut draft: Draft) -> bool {
        let result = self.types.get(&head).copied();
        let mut children: Vec<_> = draft
            .children
            .into_iter()
            .map(|(child, label)| (label, self.types.get(&child).copied()))
            .collect();
        let (expression, fallible) = match &draft.written.action {
            Some(action) => (action.expression.clone(), action.fallible),
            None if result.is_some() => {
                let mut same = children.iter_mut().filter(|(_, value)| *value == result);
                let (Some((label, _)), None) = (same.next(), same.next()) else {
                    let message = format!(
                        "`{}` has a type, so this rule needs an action; add `=> value`",
                        draft.written.head.text
                    );
                    self.diagnostics.error(draft.origin.token(draft.written.head.span), message);
                    return false;
                };
                let label = label.insert(hygienic("only"));
                (quote!(#label), false)
            }
            None if children.iter().any(|(_, value)| value.is_some()) => {
                (TokenStream::new(), false)
            }
            None => return false,
        };
        draft.bindings.retain(|binding| is_used(binding, &expression));
        let (rule, reads_input) =
            (self.grammar.rules.len(), fallible || !draft.bindings.is_empty());
        self.semantics.actions.push(Action {
            rule,
            children,
            bindings: draft.bindings,
            result,
            expression,
            fallible,
        });
        reads_input
    }
}

/// Only what an action mentions is bound, so that no variable is reported as unused.
fn is_used(binding: &Binding, action: &TokenStream) -> bool {
    let is_mentioned = |name: &Ident| name != "_" && mentions(action, &name.to_string());
    match binding {
        Binding::Slice(name, ..) | Binding::Span(name, ..) | Binding::Token(name, _) => {
            is_mentioned(name)
        }
        Binding::Pattern(pattern, _) => {
            let tokens: Vec<_> = leaves(pattern).collect();
            let is_colon = |at: usize| tokens.get(at).is_some_and(|token| is_punct(token, ':'));
            let in_path = |at: usize| {
                [at + 1, at.wrapping_sub(2)].into_iter().any(|at| is_colon(at) && is_colon(at + 1))
            };
            tokens.iter().enumerate().any(|(at, token)| matches!(token, TokenTree::Ident(name) if !in_path(at) && is_mentioned(name)))
        }
    }
}
