//! Lowers the statements of `grammar!` in four passes: the heads of all rules, the declarations,
//! the rules and included files, and `recover`. So statements may come in any order.

use lcfrs_grammar::base::{Interner, List, Map, Sort};
use lcfrs_grammar::{Diagnostics, NonterminalId, Origin, Rule, counted};
use lcfrs_tables::RuleId;
use proc_macro2::{Span, TokenStream};

use super::ast::{self, Item, Items, Kind, Name};
use super::lowering::Lowering;
use crate::common::definition::{Action, Definition};
use crate::common::header::InputKind;
use crate::common::terminal::{WrittenTerminal, with_guard};
use crate::common::tokens::spell;
use crate::files::{self, File, Format};

/// The start symbols that included files name.
type Initial = Vec<(NonterminalId, Origin)>;

impl<'a> Lowering<'a> {
    pub(super) fn run(
        items: &'a Items,
        into: &'a mut Definition,
        diagnostics: &'a mut Diagnostics,
    ) {
        let mut lowering = Lowering {
            grammar: &mut into.grammar,
            semantics: &mut into.semantics,
            input: &into.header.input,
            diagnostics,
            origin: Span::call_site().into(),
            heads: Map::default(),
            has_files: false,
            types: Map::default(),
            type_spellings: Interner::default(),
            warned_untyped: Vec::new(),
            terminals: Default::default(),
            helpers: Map::default(),
            schemas: Map::default(),
            instances: Map::default(),
            pending: Vec::new(),
            is_endless: false,
        };
        lowering.passes(items, into.header.name.span());
        for &(start, _) in &lowering.grammar.starts {
            let name = lowering.grammar.nonterminals[start].name.clone();
            lowering.semantics.starts.push((name, lowering.type_of(start)));
        }
    }

    fn passes(&mut self, items: &'a Items, grammar_name: Span) {
        for (item, origin) in items {
            match item {
                Item::Rule(rule) => self.note_head(rule, origin),
                Item::Broken(Some(head)) => _ = self.heads.get_or_default(head.text.clone()),
                Item::Broken(None) | Item::Include(..) => self.has_files = true,
                _ => {}
            }
        }
        for (item, origin) in items {
            self.origin = origin.clone();
            self.declare(item);
        }
        let (mut is_complete, mut initial) = (true, Vec::new());
        for (item, origin) in items {
            self.origin = origin.clone();
            match item {
                Item::Rule(rule) if !self.schemas.contains_key(&rule.head.text) => {
                    let head = self.nonterminal(&rule.head);
                    self.rule(head, rule);
                }
                Item::Include(format, files) => match self.include(*format, files) {
                    Some(mut named) => initial.append(&mut named),
                    None => is_complete = false,
                },
                Item::Broken(Some(name)) if !self.schemas.contains_key(&name.text) => {
                    let head = self.nonterminal(name);
                    self.grammar.define(head, origin);
                    self.grammar.nonterminals[head].broken = true;
                }
                Item::Broken(_) => is_complete = false,
                _ => {}
            }
        }
        self.instantiate();
        for (item, origin) in items {
            if let Item::Recover(name, value) = item {
                self.origin = origin.clone();
                self.recovery(name, value);
            }
        }
        if is_complete {
            self.check_schemas(items);
            if !self.grammar.nonterminals.iter().any(|nonterminal| nonterminal.broken) {
                std::mem::take(&mut self.terminals).report_unused(self.diagnostics);
            }
            if self.grammar.starts.is_empty() {
                self.default_start(initial, grammar_name);
            }
        } else {
            // Rules are missing, so errors about undefined or unproductive symbols could be false.
            for nonterminal in &mut self.grammar.nonterminals {
                (nonterminal.defined, nonterminal.broken) = (true, true);
            }
        }
    }

    /// Notes that a name heads a rule, and adds a rule with parameters to its schema.
    fn note_head(&mut self, rule: &'a ast::Rule, origin: &'a Origin) {
        let (name, count) = (&rule.head.text, rule.parameters.len());
        let earlier = self.schemas.get(name).map_or(0, |schema| schema.parameters);
        if earlier != count && self.heads.contains_key(name) {
            let cause = format!("`{name}` has {} here", counted(count, "parameter"));
            let message =
                format!("{cause}, but {earlier} in its first rule; give all its rules as many");
            return self.diagnostics.error(origin.token(rule.head.span), message);
        }
        *self.heads.get_or_default(name.clone()) |= rule.action.is_some();
        self.grammar.has_actions |= rule.action.is_some();
        if count > 0 {
            let schema = self.schemas.get_or_default(name.clone());
            schema.parameters = count;
            schema.rules.push((rule, origin));
        }
    }

    /// Reports a repeated declaration. `what` states what the first one has declared.
    pub(super) fn report_twice(&mut self, span: Span, what: String) {
        self.error(span, format!("{what} already; remove one of the two"));
    }

    fn declare(&mut self, item: &'a Item) {
        match item {
            Item::Start(names) => {
                for name in names {
                    self.declare_start(name);
                }
            }
            Item::Type(name, parameters, tokens) => self.declare_type(name, parameters, tokens),
            Item::State(name, tokens) => {
                let earlier = self.semantics.state.replace((name.clone(), tokens.clone()));
                if earlier.is_some() {
                    self.report_twice(name.span(), "the grammar has a state".into());
                }
            }
            Item::Alias(literal, meant) => {
                if let Kind::Terminal(WrittenTerminal::Literal { text, .. }) = &literal.kind
                    && let WrittenTerminal::Pattern { pattern, guard } = meant
                {
                    self.semantics.aliases.push((with_guard(pattern, guard), text.unquoted()));
                }
                self.terminals.alias_names.get_or_insert_with(meant.spell(), |_| literal.spell());
                if self.terminals.aliases.insert(literal.spell(), meant.clone()).is_some() {
                    self.report_twice(literal.span, format!("`{}` has a pattern", literal.spell()));
                }
            }
            Item::Quiet(symbols) => {
                for symbol in symbols {
                    if let Kind::Name(name) = &symbol.kind {
                        let (_, quiet) = self.presentation(&name.into());
                        *quiet = true;
                    } else {
                        let settings = self.terminals.settings.get_or_default(symbol.spell());
                        settings.quiet = Some(self.origin.token(symbol.span));
                    }
                }
            }
            Item::Leaf(names) => {
                for name in names {
                    if let Some(schema) = self.schemas.get_mut(&name.text) {
                        schema.is_leaf = true;
                    } else {
                        let number = self.grammar.named(&name.text, &self.origin.token(name.span));
                        self.grammar.nonterminals[number].is_leaf = true;
                    }
                }
            }
            Item::Display(symbol, text) => {
                let (spelling, span) = (symbol.spell(), symbol.span);
                let had_one = if let Kind::Name(name) = &symbol.kind {
                    let (display, _) = self.presentation(&name.into());
                    display.replace(text.clone()).is_some()
                } else {
                    let settings = self.terminals.settings.get_or_default(spelling.clone());
                    settings.display.replace((text.clone(), self.origin.token(span))).is_some()
                };
                if had_one {
                    self.report_twice(span, format!("`{spelling}` has a display name"));
                } else if text.is_empty() {
                    self.error(span, "a display name cannot be empty".into());
                }
            }
            _ => {}
        }
    }

    fn declare_start(&mut self, name: &Name) {
        let (start, Name { text, span }) = (self.nonterminal(name), name);
        if self.schemas.contains_key(text) {
            let advice =
                format!("start from a rule that gives it arguments, such as `Whole({text}<X>);`");
            self.error(*span, format!("`{text}` has parameters; {advice}"));
            let nonterminal = &mut self.grammar.nonterminals[start];
            (nonterminal.defined, nonterminal.broken) = (true, true);
        }
        if self.grammar.starts.iter().any(|(known, _)| *known == start) {
            return self.report_twice(*span, format!("`{text}` is a start symbol"));
        }
        self.grammar.starts.push((start, self.origin.token(*span)));
    }

    fn declare_type(&mut self, name: &Name, parameters: &'a [Name], tokens: &'a TokenStream) {
        let twice = format!("`{}` has a type", name.text);
        let schema = self.schemas.get_mut(&name.text);
        if schema.as_ref().map_or(0, |schema| schema.parameters) != parameters.len() {
            let given = counted(parameters.len(), "parameter");
            let cause = format!("no rule of `{}` has {given}", name.text);
            return self.error(name.span, cause + "; give the type those of the rules");
        }
        match schema {
            Some(schema) if schema.value.is_some() => self.report_twice(name.span, twice),
            Some(schema) => schema.value = Some((parameters, tokens)),
            None => match self.nonterminal(name) {
                typed if self.types.contains_key(&typed) => self.report_twice(name.span, twice),
                _ if spell(tokens) == "()" => {}
                nonterminal => self.set_type(nonterminal, tokens.clone()),
            },
        }
    }

    /// The `display` and `quiet` fields of the schema or the nonterminal with this name.
    fn presentation(&mut self, name: &Name) -> (&mut Option<String>, &mut bool) {
        if let Some(schema) = self.schemas.get_mut(&name.text) {
            return (&mut schema.display, &mut schema.quiet);
        }
        let number = self.grammar.named(&name.text, &self.origin.token(name.span));
        let nonterminal = &mut self.grammar.nonterminals[number];
        (&mut nonterminal.display, &mut nonterminal.quiet)
    }

    /// Adds the rules of a grammar file. Returns `None` if it cannot be read completely.
    fn include(&mut self, format: Format, files: &[File]) -> Option<Initial> {
        if matches!(self.input, InputKind::Tokens(_)) {
            let message = "the terminals of this file are words, so the grammar must be `for str` or `for char`";
            self.diagnostics.error(self.origin.clone(), message);
            return None;
        }
        let first = self.grammar.rules.len();
        let initial = files::include(format, files, self.grammar, self.diagnostics)?;
        for number in first..self.grammar.rules.len() {
            let Rule { head, children, origin, .. } = &self.grammar.rules[number];
            if self.types.contains_key(head) {
                let name = &self.grammar.nonterminals[*head].name;
                let cause = format!("`{name}` has a type, but a rule from this file has no action");
                self.diagnostics.error(origin.clone(), format!("{cause}; remove `type {name}`"));
            } else if children.iter().any(|child| self.types.contains_key(child)) {
                // An empty action drops the children's values.
                let children = children.iter().map(|&child| (None, self.type_of(child))).list();
                self.semantics.actions.push(Action::empty(RuleId::new(number), children));
                self.grammar.rules[number].reads = Some(Vec::new());
            }
        }
        Some(initial)
    }

    /// Without a `start` statement, the grammar starts from any symbol that its files name.
    fn default_start(&mut self, mut initial: Initial, grammar_name: Span) {
        initial.order_by_key(|(start, _)| *start);
        initial.dedup_by_key(|(start, _)| *start);
        match &initial[..] {
            [] => {
                let usual = ["ROOT", "S"].iter().find_map(|name| self.grammar.find(name));
                let likely = self.grammar.nonterminals.get(usual.map_or(0, NonterminalId::index));
                let name = likely.map_or("S", |nonterminal| &nonterminal.name);
                let message =
                    format!("the grammar has no start symbol; add one, such as `start {name};`");
                self.diagnostics.error(grammar_name, message);
            }
            [_] => self.grammar.starts = initial,
            [(_, origin), ..] => {
                let any = self.grammar.helper("initial".into(), 1, origin);
                self.grammar.starts.push((any, origin.clone()));
                for (start, origin) in &initial {
                    if self.grammar.check_fan_out(*start, 1, origin, self.diagnostics) {
                        self.grammar.rules.push(Rule::alias(any, *start, origin.clone()));
                    }
                }
            }
        }
    }
}
