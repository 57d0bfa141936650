//! Lowers one rule: resolves its variables and nonterminals, and notes what its action may see.

use lcfrs_grammar::base::Sort;
use lcfrs_grammar::{NonterminalId, Origin, Rule, Symbol};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::ast::{self, Element, Kind, Name};
use super::declare::Lowering;
use crate::common::definition::{Action, Binding, hygienic};
use crate::common::terminal::Written;
use crate::common::tokens::{is_punct, leaves, mentions};

/// A rule in the making. Children are numbered as they first occur in the head.
struct RuleBuilder<'a> {
    written: &'a ast::Rule,
    origin: &'a Origin,
    /// For each child of the body: its nonterminal, its number, and which variables are used.
    body: Vec<(NonterminalId, Option<usize>, Vec<bool>)>,
    children: Vec<(NonterminalId, Option<Ident>)>,
    variables: Vec<Vec<String>>,
    symbols: Vec<Symbol>,
    /// The marks before the current component.
    marks: usize,
    bindings: Vec<Binding>,
    sound: bool,
}

impl RuleBuilder<'_> {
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
        nonterminal: NonterminalId,
        label: Option<Ident>,
        variables: &[Ident],
    ) -> usize {
        self.children.push((nonterminal, label));
        self.variables.push(variables.iter().map(Ident::to_string).collect());
        self.children.len() - 1
    }
}

impl Lowering<'_> {
    pub(super) fn rule(&mut self, head: NonterminalId, written: &ast::Rule, origin: &Origin) {
        let at_head = origin.token(written.head.span);
        self.grammar.define(head, &at_head);
        let sound = self.grammar.use_at(head, written.components.len(), &at_head, self.diagnostics);
        let (body, children, variables, symbols, bindings) = Default::default();
        let mut builder = RuleBuilder {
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
        self.body(&mut builder);
        let mut components = Vec::new();
        for elements in &written.components {
            elements.iter().for_each(|element| self.element(&mut builder, element));
            builder.marks = builder.mark() + 1;
            components.push(std::mem::take(&mut builder.symbols));
        }
        for (at, child) in written.body.iter().enumerate() {
            for (component, variable) in child.variables.iter().enumerate() {
                if !builder.body[at].2[component] {
                    let message = format!(
                        "the variable `{variable}` is unused; every variable of the body must occur exactly once in the head, so put it in `{}(…)`",
                        written.head.text
                    );
                    self.fail(&mut builder, variable.span(), message);
                }
            }
        }
        if !builder.sound {
            self.grammar.nonterminals[head].broken = true;
            return;
        }
        let children = builder.children.iter().map(|(child, _)| *child).collect();
        let rule = Rule::new(head, children, components, origin.at(written.head.span, written.end));
        let variables = std::mem::take(&mut builder.variables);
        let reads = self.action(&rule, builder);
        self.grammar.rules.push(Rule {
            weight: written.weight,
            precedence: written.precedence,
            variables,
            reads,
            ..rule
        });
    }

    fn fail(&mut self, builder: &mut RuleBuilder, span: Span, message: String) {
        self.diagnostics.error(builder.origin.token(span), message);
        builder.sound = false;
    }

    fn body(&mut self, builder: &mut RuleBuilder) {
        for (at, child) in builder.written.body.iter().enumerate() {
            let nonterminal = self.nonterminal(&child.name, builder.origin);
            let origin = builder.origin.token(child.name.span);
            builder.sound &=
                self.grammar.use_at(nonterminal, child.variables.len(), &origin, self.diagnostics);
            let mut used = Vec::new();
            for (component, variable) in child.variables.iter().enumerate() {
                used.push(builder.bound(variable) != Some((at, component)));
                if used[component] {
                    self.fail(builder, variable.span(), format!("the variable `{variable}` is repeated in the body; give each component a name of its own"));
                }
            }
            builder.body.push((nonterminal, None, used));
        }
    }

    fn element(&mut self, builder: &mut RuleBuilder, element: &Element) {
        let (from, label) = (builder.mark(), element.label.clone());
        match &element.kind {
            Kind::Name(name) => match builder.bound(name) {
                Some((at, component)) => {
                    self.variable(builder, name, at, component);
                    let names = [name.clone()].into_iter().chain(label);
                    builder.bindings.extend(names.map(|name| Binding::Slice(name, from, from + 1)));
                }
                None => self.in_place(builder, name, label),
            },
            Kind::Terminal(written) => {
                self.terminal(builder, written, element.span);
                let is_run = self.grammar.characters && matches!(written, Written::Word(_));
                let to = builder.mark();
                builder.bindings.extend(label.map(|label| {
                    if is_run {
                        Binding::Slice(label, from, to)
                    } else {
                        Binding::Token(label, from)
                    }
                }));
            }
            Kind::Group(elements) if label.is_none() => {
                elements.iter().for_each(|element| self.element(builder, element))
            }
            Kind::Slice(elements) | Kind::Span(elements) => {
                elements.iter().for_each(|element| self.element(builder, element));
                let binding = if matches!(element.kind, Kind::Slice(_)) {
                    Binding::Slice
                } else {
                    Binding::Span
                };
                let to = builder.mark();
                builder.bindings.extend(label.map(|label| binding(label, from, to)));
            }
            Kind::Group(_) | Kind::Optional(_) | Kind::Repeat { .. } | Kind::Helper(_) => {
                let inside: Vec<_> = element
                    .names()
                    .into_iter()
                    .filter_map(|name| Some((name, builder.bound(name)?)))
                    .collect();
                for &(name, (at, component)) in &inside {
                    builder.body[at].2[component] = true;
                    let message = format!(
                        "the variable `{name}` must occur exactly once, so it cannot be inside `{}`; write the recursion as rules",
                        element.spell()
                    );
                    self.fail(builder, name.span(), message);
                }
                if inside.is_empty() {
                    let helper = self.helper(element, label.is_some(), builder.origin);
                    let child = builder.add_child(helper, label, &[]);
                    builder.symbols.push(Symbol::Variable { child, component: 0 });
                }
            }
        }
    }

    fn variable(&mut self, builder: &mut RuleBuilder, name: &Ident, at: usize, component: usize) {
        if std::mem::replace(&mut builder.body[at].2[component], true) {
            let message = format!(
                "the variable `{name}` is repeated in the head, where it must occur exactly once; to match a copy, derive both halves as two components of one nonterminal"
            );
            self.fail(builder, name.span(), message);
        }
        let written = &builder.written.body[at];
        let child = builder.body[at].1.unwrap_or_else(|| {
            builder.add_child(builder.body[at].0, written.label.clone(), &written.variables)
        });
        builder.body[at].1 = Some(child);
        builder.symbols.push(Symbol::Variable { child, component });
    }

    fn in_place(&mut self, builder: &mut RuleBuilder, ident: &Ident, label: Option<Ident>) {
        let name = Name::from(ident);
        if name.text.starts_with(char::is_lowercase)
            && !self.heads.contains_key(&name.text)
            && !self.has_files
        {
            let message = format!(
                "the variable `{ident}` is unbound, and no rule defines a nonterminal of that name; bind it in the body, as in `<- Child({ident})`"
            );
            return self.fail(builder, name.span, message);
        }
        let nonterminal = self.nonterminal(&name, builder.origin);
        let fan_out = self.grammar.nonterminals[nonterminal].fan_out;
        if fan_out > 1 {
            let message = format!(
                "`{ident}` has fan-out {fan_out}, but only a nonterminal of fan-out 1 can stand in a component; put it in the body, with a variable for each component"
            );
            return self.fail(builder, name.span, message);
        }
        self.grammar.nonterminals[nonterminal].fan_out = 1;
        let child = builder.add_child(nonterminal, label, &[]);
        builder.symbols.push(Symbol::Variable { child, component: 0 });
    }

    fn terminal(&mut self, builder: &mut RuleBuilder, written: &Written, span: Span) {
        let name = self.displays.get_mut(&written.spell()).map(|(name, _, used)| {
            *used = true;
            name.clone()
        });
        if let Written::Pattern(pattern, _) = written {
            builder.bindings.push(Binding::Pattern(pattern.clone(), builder.mark()));
        }
        match written.lower(self.grammar, self.input, name) {
            Ok(symbols) => builder.symbols.extend(symbols),
            Err(message) => self.fail(builder, span, message),
        }
    }

    /// Returns the marks that the action reads, if there is an action.
    fn action(&mut self, rule: &Rule, mut builder: RuleBuilder) -> Option<Vec<usize>> {
        let result = self.types.get(&rule.head).copied();
        let mut children: Vec<_> = builder
            .children
            .into_iter()
            .map(|(child, label)| (label, self.types.get(&child).copied()))
            .collect();
        let (expression, fallible) = match &builder.written.action {
            Some(action) => (action.expression.clone(), action.fallible),
            None if result.is_some() => {
                let mut same = children.iter_mut().filter(|(_, value)| *value == result);
                let (Some((label, _)), None) = (same.next(), same.next()) else {
                    let message = format!(
                        "`{}` has a type, so this rule needs an action; add `=> value`",
                        builder.written.head.text
                    );
                    self.diagnostics
                        .error(builder.origin.token(builder.written.head.span), message);
                    return None;
                };
                let label = label.insert(hygienic("only"));
                (quote!(#label), false)
            }
            None if children.iter().any(|(_, value)| value.is_some()) => {
                (TokenStream::new(), false)
            }
            None => return None,
        };
        builder.bindings.retain(|binding| is_used(binding, &expression));
        // A value that is only passed on can stay where it is.
        let mut valued = children.iter().filter(|(_, value)| value.is_some());
        if let (Some((Some(name), value)), None) = (valued.next(), valued.next())
            && (*value == result && !fallible && builder.bindings.is_empty())
            && *name == expression.to_string()
            && children.iter().filter(|(own, _)| own.as_ref() == Some(name)).count() == 1
        {
            return None;
        }
        let mut reads: Vec<_> = builder.bindings.iter().flat_map(Binding::marks).collect();
        // An action that fails is reported with the span of its phrase.
        let mut first = 0;
        for symbols in rule.components.iter().filter(|_| fallible) {
            reads.extend([first, first + symbols.len()]);
            first += symbols.len() + 1;
        }
        reads.order();
        reads.dedup();
        let rule = lcfrs_tables::RuleId::new(self.grammar.rules.len());
        self.semantics.actions.push(Action {
            rule,
            children,
            bindings: builder.bindings,
            result,
            expression,
            fallible,
            in_place: builder.written.action.as_ref().is_some_and(|action| action.in_place),
        });
        Some(reads)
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
