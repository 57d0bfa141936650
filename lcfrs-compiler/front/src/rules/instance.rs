//! Expands rules with parameters. The rules of one name form a *schema*, and each distinct list of
//! arguments makes a nonterminal, an *instance*: `List<Exp, ','>` has the rules of `List<X, Sep>`,
//! with `Exp` for `X` and `','` for `Sep`.

use lcfrs_grammar::base::{Interner, List, Map};
use lcfrs_grammar::{NonterminalId, abridged, counted, did_you_mean};
use proc_macro2::{TokenStream, TokenTree};

use super::ast::{Element, Item, Items, Kind, Name, Rule, spell_instance};
use super::lowering::Lowering;
use super::symbols::MAX_NESTING;
use crate::common::tokens::{grouped, is_punct, mentions, to_stream};

/// Limits that stop an endless expansion: on the instances, and on the bytes in the name of one.
const MAX_INSTANCES: usize = 5000;
const MAX_NAME: usize = 4000;

impl Lowering<'_> {
    /// The nonterminal of a name and its arguments, or `None` after an error. The rules of a new
    /// instance are left to [`Self::instantiate`].
    pub(super) fn instance(&mut self, name: &Name, arguments: &[Element]) -> Option<NonterminalId> {
        let Name { text, span } = name;
        let Some(schema) = self.schemas.get_mut(text) else {
            if arguments.is_empty() {
                return Some(self.nonterminal(name));
            }
            let define = format!("; define it as in `{text}<X>(X);`, or leave the arguments out");
            let advice = did_you_mean(text, &mut self.schemas.iter().map(|(name, _)| &**name));
            let advice = advice.unwrap_or(define);
            self.error(*span, format!("no rule of `{text}` has parameters{advice}"));
            return None;
        };
        schema.is_used = true;
        let (schema, spelled) = (schema.clone(), spell_instance(name, arguments));
        if schema.parameters != arguments.len() {
            let (wanted, given) = (counted(schema.parameters, "argument"), arguments.len());
            self.error(*span, format!("`{text}` takes {wanted} in `<…>`, and has {given} here"));
            return None;
        } else if let Some(&known) = self.instances.get(&spelled) {
            return known;
        }
        let is_too_deep = arguments.iter().any(|it| depth(&mut it.clone()) > MAX_NESTING);
        if is_too_deep || spelled.len() > MAX_NAME || self.instances.iter().len() >= MAX_INSTANCES {
            if !std::mem::replace(&mut self.is_endless, true) {
                let message = format!(
                    "`{text}` expands without end, or to more than {MAX_INSTANCES} nonterminals: it comes to need `{}`; where a rule uses itself, pass its parameters on unchanged",
                    abridged(&spelled),
                );
                self.error(*span, message);
            }
            self.instances.insert(spelled, None);
            return None;
        }
        let head = self.grammar.named(&spelled, &self.origin.token(*span));
        self.instances.insert(spelled, Some(head));
        let (first_rule, _) = schema.rules[0];
        let instance = &mut self.grammar.nonterminals[head];
        instance.label = Some(text.clone());
        (instance.display, instance.quiet) = (schema.display, schema.quiet);
        instance.is_leaf = schema.is_leaf;
        (instance.defined, instance.fan_out) = (true, first_rule.components.len());
        if let Some((parameters, tokens)) = schema.value {
            let types: Vec<_> = arguments.iter().map(|argument| self.value_type(argument)).list();
            self.set_type(head, with_types(tokens, parameters, &types));
        }
        self.pending.push((head, text.clone(), arguments.to_vec()));
        Some(head)
    }

    /// Lowers the rules of all instances, including the instances that those rules use.
    pub(super) fn instantiate(&mut self) {
        while let Some((head, name, arguments)) = self.pending.pop() {
            self.grammar.nonterminals[head].broken |= self.is_endless;
            for &(rule, origin) in &self.schemas[&name].rules.clone() {
                self.origin = origin.clone();
                match self.substitute(rule, &arguments) {
                    Some(rule) if !self.is_endless => self.rule(head, &rule),
                    _ => self.grammar.nonterminals[head].broken = true,
                }
            }
        }
    }

    /// A copy of a schema's rule with the arguments in place of the parameters.
    fn substitute(&mut self, written: &Rule, arguments: &[Element]) -> Option<Rule> {
        let argument = |name: &Name| arguments.get(position(&written.parameters, &name.text)?);
        let mut replace = |element: &mut Element| {
            let Kind::Name(name) = &element.kind else { return true };
            let Some(argument) = argument(&name.into()) else { return true };
            element.kind = hygienic_argument(argument);
            false
        };
        let mut rule = written.clone();
        for element in rule.components.iter_mut().flatten() {
            element.walk(&mut replace);
        }
        for child in &mut rule.body {
            for element in &mut child.arguments {
                element.walk(&mut replace);
            }
            let Some(argument) = argument(&child.name) else { continue };
            let Kind::Instance(name, given) = hygienic_argument(argument) else {
                let (parameter, argument) = (&child.name.text, abridged(&argument.spell()));
                let message = format!(
                    "`{parameter}` is a child here, so its argument must be a nonterminal, and `{argument}` is none; give that a rule"
                );
                self.error(child.name.span, message);
                return None;
            };
            (child.name, child.arguments) = (name, given);
        }
        Some(rule)
    }

    /// Warns of parameters that no rule uses, and of undefined arguments, which go unnoticed if
    /// their parameter is unused. Both happen when users try to express agreement by pattern
    /// matching, as in `NP<Sg>("he")`. Also warns of schemas without an instance.
    pub(super) fn check_schemas(&mut self, items: &Items) {
        // The first occurrence of each parameter of each head, and whether any rule uses it.
        let (mut parameters, mut arguments) = (Map::default(), Vec::new());
        for (item, origin) in items {
            let Item::Rule(rule) = item else { continue };
            if rule.parameters.is_empty() && self.schemas.is_empty() {
                continue;
            }
            let (names, given) = mentioned_names(rule);
            for (at, name) in rule.parameters.iter().enumerate() {
                let (.., is_used) =
                    parameters.get_or_insert_with((&rule.head.text, at), |_| (name, origin, false));
                *is_used |= position(&names, &name.text).is_some();
            }
            for name in given.iter().filter(|it| position(&rule.parameters, &it.text).is_none()) {
                arguments.push((name.text.clone(), origin.token(name.span)));
            }
        }
        for (&(head, at), &(Name { text, span }, origin, is_used)) in parameters.iter() {
            let value = self.schemas.get(head).and_then(|schema| schema.value);
            let is_in_type = value.is_some_and(|(names, value)| {
                names.get(at).is_some_and(|name| mentions(value, &name.text))
            });
            if !is_used && !is_in_type && !text.starts_with('_') {
                let message = format!(
                    "no rule of `{head}` uses the parameter `{text}`, so this rule applies whatever the argument is; a name in a head's `<…>` is compared with nothing. If it only keeps instances apart, call it `_{text}`"
                );
                self.diagnostics.warn(origin.token(*span), message);
            }
        }
        let mut reported = Interner::default();
        for (name, origin) in &arguments {
            let is_defined = self.heads.contains_key(name) || self.grammar.find(name).is_some();
            if !is_defined && let (_, true) = reported.insert(name.clone()) {
                let message =
                    format!("the argument `{name}` is undefined: no rule has it as its head");
                self.diagnostics.warn(origin.clone(), message);
            }
        }
        for (name, schema) in self.schemas.iter() {
            let is_used = schema.is_used || self.grammar.find(name).is_some();
            if !is_used && !self.diagnostics.has_errors() {
                let (rule, origin) = schema.rules[0];
                let message =
                    format!("`{name}` is never given arguments; use it in a rule, or remove it");
                self.diagnostics.warn(origin.token(rule.head.span), message);
            }
        }
    }
}

fn position(names: &[Name], text: &str) -> Option<usize> {
    names.iter().position(|name| name.text == text)
}

fn depth(element: &mut Element) -> usize {
    1 + element.parts().into_iter().map(depth).max().unwrap_or(0)
}

/// Returns all the names in a rule's components and children, and the names that are arguments.
fn mentioned_names(rule: &Rule) -> (Vec<Name>, Vec<Name>) {
    let name_of = |element: &Element| match &element.kind {
        Kind::Name(name) => Some(name.into()),
        Kind::Instance(name, _) => Some(name.clone()),
        _ => None,
    };
    let mut elements = rule.components.concat();
    for child in &rule.body {
        let instance = Kind::Instance(child.name.clone(), child.arguments.clone());
        elements.push(Element::new(instance, child.name.span));
    }
    let (mut names, mut arguments) = (Vec::new(), Vec::new());
    Element::new(Kind::Group(elements), rule.end).inspect(&mut |element| {
        names.extend(name_of(element));
        if let Kind::Instance(_, given) = &element.kind {
            arguments.append(&mut given.iter().filter_map(name_of).list());
        }
    });
    (names, arguments)
}

/// Prepares an argument for substitution, so that the rule's variables do not capture its names and
/// its labels do not reach the rule's action. A choice gets a helper, which hides the labels.
fn hygienic_argument(argument: &Element) -> Kind {
    let (mut argument, mut has_label) = (argument.clone(), false);
    argument.walk(&mut |element| {
        if let Kind::Name(name) = &element.kind {
            element.kind = Kind::Instance(name.into(), Vec::new());
        }
        has_label |= element.label.is_some();
        true
    });
    let is_inlined = matches!(argument.kind, Kind::Group(_) | Kind::Slice(_) | Kind::Span(_));
    if has_label && is_inlined { Kind::Choice(vec![vec![argument]]) } else { argument.kind }
}

/// Substitutes `types` for `parameters` in a type. A name after `:` or `'` is not a parameter.
fn with_types(tokens: &TokenStream, parameters: &[Name], types: &[TokenStream]) -> TokenStream {
    let (mut result, mut is_qualified) = (Vec::new(), false);
    for token in tokens.clone() {
        if let TokenTree::Group(group) = &token {
            let inner = with_types(&group.stream(), parameters, types);
            result.push(grouped(group.delimiter(), inner, group.span()));
        } else if !is_qualified && let Some(at) = position(parameters, &token.to_string()) {
            result.extend(types[at].clone());
        } else {
            result.push(token.clone());
        }
        is_qualified = is_punct(&token, ':') || is_punct(&token, '\'');
    }
    to_stream(&result)
}
