//! Rules with parameters. Each use with other arguments makes a nonterminal of its own, an
//! *instance*: `List<Exp, ','>` has the rules of `List<X, Sep>`, with `Exp` for `X` and `','` for `Sep`.

use lcfrs_grammar::base::List;
use lcfrs_grammar::{NonterminalId, Origin, abridged, counted, did_you_mean};
use proc_macro2::{Group, TokenStream, TokenTree};

use super::ast::{Element, Kind, Name, Rule, spell_instance};
use super::lowering::Lowering;
use super::symbols::MAX_NESTING;
use crate::common::tokens::is_punct;

const MAX_INSTANCES: usize = 5000;
/// Of the name of one instance, in bytes.
const MAX_NAME: usize = 4000;

fn depth(element: &mut Element) -> usize {
    1 + element.parts().into_iter().map(depth).max().unwrap_or(0)
}

impl Lowering<'_> {
    /// The nonterminal of a name and its arguments. `None` after an error.
    pub(super) fn instance(
        &mut self,
        name: &Name,
        arguments: &[Element],
        within: &Origin,
    ) -> Option<NonterminalId> {
        let Some(template) = self.templates.get_mut(&name.text) else {
            if arguments.is_empty() {
                return Some(self.nonterminal(name, within));
            }
            let advice = did_you_mean(&name.text, &mut self.templates.iter().map(|it| &**it.0));
            let advice = advice.unwrap_or_else(|| {
                format!("; define it as in `{}<X>(X);`, or leave the arguments out", name.text)
            });
            return self.refuse(
                name,
                within,
                format!("no rule of `{}` has parameters{advice}", name.text),
            );
        };
        template.is_used = true;
        let (template, spelled) = (template.clone(), spell_instance(name, arguments));
        let wanted = template.rules[0].0.parameters.len();
        if wanted != arguments.len() {
            return self.refuse(
                name,
                within,
                format!(
                    "`{}` takes {} in `<…>`, and has {} here",
                    name.text,
                    counted(wanted, "argument"),
                    arguments.len()
                ),
            );
        } else if let Some(&known) = self.instances.get(&spelled) {
            return known;
        }
        let nesting = arguments.to_vec().iter_mut().map(depth).max().unwrap_or(0);
        if nesting > MAX_NESTING
            || spelled.len() > MAX_NAME
            || self.instances.iter().len() >= MAX_INSTANCES
        {
            self.instances.insert(spelled.clone(), None);
            let message = format!(
                "`{}` expands without end, or to more than {MAX_INSTANCES} nonterminals: it comes to need `{}`; where a rule uses itself, pass its parameters on unchanged",
                name.text,
                abridged(&spelled),
            );
            return if std::mem::replace(&mut self.is_endless, true) {
                None
            } else {
                self.refuse(name, within, message)
            };
        }
        let head = self.grammar.named(&spelled, &within.token(name.span));
        self.instances.insert(spelled, Some(head));
        let own = &mut self.grammar.nonterminals[head];
        (own.label, own.display, own.quiet) =
            (Some(name.text.clone()), template.display, template.quiet);
        (own.defined, own.fan_out) = (true, template.rules[0].0.components.len());
        if let Some((parameters, tokens)) = template.value {
            let types: Vec<_> = arguments.iter().map(|it| self.value_type(it, within)).list();
            self.set_type(head, with_types(tokens, parameters, &types));
        }
        self.pending.push((head, name.text.clone(), arguments.to_vec()));
        Some(head)
    }

    fn refuse(&mut self, name: &Name, within: &Origin, message: String) -> Option<NonterminalId> {
        self.diagnostics.error(within.token(name.span), message);
        None
    }

    /// Lowers the rules of all instances, and of those that they need in turn.
    pub(super) fn instantiate(&mut self) {
        while let Some((head, name, arguments)) = self.pending.pop() {
            self.grammar.nonterminals[head].broken |= self.is_endless;
            for (rule, origin) in self.templates[&name].rules.clone() {
                match self.substitute(rule, &arguments, origin) {
                    Some(rule) if !self.is_endless => self.rule(head, &rule, origin),
                    _ => self.grammar.nonterminals[head].broken = true,
                }
            }
        }
    }

    fn substitute(
        &mut self,
        template: &Rule,
        arguments: &[Element],
        origin: &Origin,
    ) -> Option<Rule> {
        let argument = |name: &Name| {
            arguments.get(template.parameters.iter().position(|it| it.text == name.text)?)
        };
        let mut replace = |element: &mut Element| {
            let Kind::Name(name) = &element.kind else { return true };
            let Some(argument) = argument(&name.into()) else { return true };
            element.kind = sealed(argument.clone()).kind;
            false
        };
        let mut rule = template.clone();
        rule.components.iter_mut().flatten().for_each(|it| it.walk(&mut replace));
        for child in &mut rule.body {
            child.arguments.iter_mut().for_each(|it| it.walk(&mut replace));
            match argument(&child.name).map(|it| (sealed(it.clone()).kind, it)) {
                None => {}
                Some((Kind::Instance(name, own), _)) => (child.name, child.arguments) = (name, own),
                Some((_, other)) => {
                    let message = format!(
                        "`{}` is a child here, so its argument must be a nonterminal, and `{}` is none; give that a rule",
                        child.name.text,
                        abridged(&other.spell())
                    );
                    self.refuse(&child.name, origin, message)?;
                }
            }
        }
        Some(rule)
    }
}

/// An argument whose names and labels cannot meet those of the rule that it goes into.
fn sealed(mut argument: Element) -> Element {
    argument.walk(&mut |element| {
        if let Kind::Name(name) = &element.kind {
            element.kind = Kind::Instance(name.into(), Vec::new());
        }
        true
    });
    let mut has_label = false;
    argument.walk(&mut |element| {
        has_label |= element.label.is_some();
        true
    });
    if has_label && matches!(argument.kind, Kind::Group(_) | Kind::Slice(_) | Kind::Span(_)) {
        return Element::new(Kind::Choice(vec![vec![argument.clone()]]), argument.span);
    }
    argument
}

/// A type, with another in the place of each parameter.
fn with_types(tokens: &TokenStream, parameters: &[Name], types: &[TokenStream]) -> TokenStream {
    let (mut result, mut is_qualified) = (TokenStream::new(), false);
    for token in tokens.clone() {
        let parameter = parameters
            .iter()
            .zip(types)
            .find(|(name, _)| matches!(&token, TokenTree::Ident(own) if *own == name.text));
        match (&token, parameter) {
            (_, Some((_, own))) if !is_qualified => result.extend(own.clone()),
            (TokenTree::Group(group), _) => {
                let mut own =
                    Group::new(group.delimiter(), with_types(&group.stream(), parameters, types));
                own.set_span(group.span());
                result.extend([TokenTree::from(own)]);
            }
            _ => result.extend([token.clone()]),
        }
        is_qualified = is_punct(&token, ':') || is_punct(&token, '\'');
    }
    result
}
