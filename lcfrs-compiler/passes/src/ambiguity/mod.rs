//! Warns of ambiguous inputs, and describes the choices at which the parser has to try two ways.
//!
//! Two searches propose short sentences: `pairs` starts from the automaton's choices, and `phrases`
//! enumerates short phrases. The chart then parses each proposal, so every report is true.

mod confirm;
mod distances;
mod pairs;
mod phrases;
mod readings;
mod search;
mod shortest;
mod tokens;

use lcfrs_grammar::{Diagnostics, Grammar, abridged};
use lcfrs_tables::RuleId;

use crate::base::{Interner, Sort, indices, list, min_by_key};

use crate::plan::automaton::alphabet::Alphabet;
use crate::plan::automaton::analysis::Move;
use crate::plan::automaton::choices::{Cause, Choice};
use crate::plan::automaton::{Built, MAX_RULES};
use confirm::Confirmer;
pub(crate) use confirm::Inputs;
use pairs::PairSearch;
use readings::{Ambiguity, subject};
use search::Search;
use shortest::Shortest;
use tokens::Tokens;

/// The maximum number of ambiguities or conflicts that are reported. The first ones often cause the
/// rest.
const MAX_REPORTS: usize = 8;
/// The maximum number of choices that the account lists.
const MAX_LISTED: usize = 20;

/// Whether ambiguity is to be warned of.
pub(crate) fn matters(grammar: &Grammar) -> bool {
    grammar.has_actions && !grammar.options.allow_ambiguous && grammar.rules.len() <= MAX_RULES
}

/// Returns the descriptions of the choices, for the account.
pub(crate) fn run(inputs: &Inputs<'_>, diagnostics: &mut Diagnostics) -> Vec<String> {
    let Inputs { written, grammar, factored, automaton, .. } = *inputs;
    let groups = automaton.map_or(Vec::new(), |built| choices_by_rules(grammar, built));
    if groups.is_empty() && (automaton.is_some() || !matters(grammar)) {
        return Vec::new();
    }
    let analysis = automaton.map(|built| &built.analysis);
    let tokens = &match analysis {
        Some(analysis) => Tokens::new(grammar, Some(&analysis.alphabet)),
        None => Tokens::new(grammar, Alphabet::new(grammar, true).as_ref().ok()),
    };
    let cost = |rule: RuleId| written.rules.get(rule.index()).map_or(0, |rule| rule.weight.cost);
    let costs = &list![cost(grammar.written(rule)); for rule in RuleId::all(grammar.rules.len())];
    let shortest = &Shortest::new(grammar);
    let confirmer = Confirmer::new(inputs, tokens, costs);
    let mut search = Search { written, costs, tokens, shortest, analysis, confirmer, spent: 0 };

    let must_be_deterministic = grammar.options.deterministic.is_some();
    let (mut listed, mut reporter) = (Vec::new(), Reporter { written, diagnostics, rules: vec![] });
    if let Some(analysis) = analysis {
        let mut pairs = PairSearch::new(analysis, shortest, tokens, costs);
        for (at, &(rules, ref choices)) in groups.iter().enumerate() {
            if listed.len() <= MAX_LISTED && choices.iter().any(|it| it.cause != Cause::Greedy) {
                listed.push(match listed.len() {
                    MAX_LISTED => "and more".into(),
                    _ => describe(&search, &pairs, choices, rules),
                });
            }
            if !(must_be_deterministic || matters(grammar)) || !reporter.is_new(rules) {
                continue;
            }
            let found = search.at_choices(&mut pairs, choices, groups.len() - at - 1);
            if must_be_deterministic {
                reporter.refuse(rules, &describe(&search, &pairs, choices, rules), found);
            } else if let Some(found) = &found {
                reporter.warn(found);
            }
        }
    }
    if reporter.rules.is_empty() && matters(grammar) {
        for found in &search.among_phrases(grammar, &factored.binary) {
            reporter.warn(found);
        }
    }
    listed
}

/// Groups the choices by the written rules of their two moves.
fn choices_by_rules(grammar: &Grammar, automaton: &Built) -> Vec<([RuleId; 2], Vec<Choice>)> {
    let rule_of = |step| match automaton.analysis.rule_of(step) {
        RuleId::NONE => RuleId::NONE,
        rule => grammar.written(rule),
    };
    let (mut keys, mut groups) = (Interner::default(), Vec::new());
    for &choice in &automaton.choices {
        let rules = [rule_of(choice.moves[0]), rule_of(choice.moves[1])];
        let at = keys.number((rules[0].index(), rules[1].index()));
        groups.resize_with(keys.values.len(), || (rules, Vec::new()));
        let (_, group) = &mut groups[at];
        group.push(choice);
    }
    // Conflicts of a rule with itself come first. They have the shortest examples, and fixing one
    // often resolves the others.
    groups.order_by_key(|&([first, second], _)| (first != second, first.index(), second.index()));
    groups
}

struct Reporter<'a> {
    written: &'a Grammar,
    diagnostics: &'a mut Diagnostics,
    /// The two rules of each report so far.
    rules: Vec<RuleId>,
}

impl Reporter<'_> {
    /// Whether there is room for another report, and one of the rules has not been in any.
    fn is_new(&self, rules: [RuleId; 2]) -> bool {
        self.rules.len() < 2 * MAX_REPORTS && !rules.iter().all(|rule| self.rules.contains(rule))
    }

    fn warn(&mut self, found: &Ambiguity) {
        let Ambiguity { rules: [winner, loser], input, readings, fix } = found;
        if !self.is_new(found.rules) {
            return;
        }
        self.rules.extend_from_slice(&found.rules);
        let weigh = ", give the rule that should lose a `#[weight(0.5)]`";
        let weigh = if winner == loser { "" } else { weigh };
        let accept = "or accept it with `#[lcfrs(allow_ambiguous)]`";
        let message = format!("{input} is ambiguous: {readings}; {fix}{weigh}, {accept}");
        self.diagnostics.warn(self.written.rules[*winner].origin.clone(), message);
        if winner != loser {
            let message = format!("this is part of the losing reading of {input}");
            self.diagnostics.warn(self.written.rules[*loser].origin.clone(), message);
        }
    }

    /// Reports a choice in a grammar that asks to be deterministic.
    fn refuse(&mut self, pair: [RuleId; 2], choice: &str, found: Option<Ambiguity>) {
        let Grammar { rules, terminals, starts, .. } = self.written;
        let advice = "tell the two apart by a lookahead or a precedence, or remove `deterministic`";
        let advice = found.map_or(advice.into(), |Ambiguity { input, readings, fix, .. }| {
            format!("{input} is even ambiguous: {readings}; {fix}")
        });
        let mut message = format!("the grammar is not deterministic: {choice}; {advice}");
        // The conflict may come from a constant that was taken for a binding.
        if let Some(name) = terminals.iter().find_map(|it| it.pattern()?.doubtful_name()) {
            message += &format!("; `[{name}]` is read as a binding that matches any token, ");
            message += "so if it is a constant or variant, write its path";
        }
        let (rule, (_, start)) = (pair.iter().find_map(|it| rules.get(it.index())), &starts[0]);
        self.diagnostics.error(rule.map_or(start, |rule| &rule.origin).clone(), message);
        self.rules.extend_from_slice(&pair);
    }
}

/// Describes the choice of a group that is nearest to the start of the input.
fn describe(search: &Search, pairs: &PairSearch, choices: &[Choice], rules: [RuleId; 2]) -> String {
    let Search { written, tokens, .. } = search;
    let depth = |at: usize| pairs.distances.depths[usize::from(choices[at].state)];
    let key = |at: usize| (choices[at].cause == Cause::Greedy, depth(at));
    let nearest = min_by_key(&indices(choices.len()), &key).expect("a group has a choice");
    let Choice { state, moves, letters, cause } = choices[nearest];
    let place = match search.letters(&pairs.distances.prefix(state)) {
        Some(prefix) if prefix.is_empty() => "at the start".into(),
        Some(prefix) => format!("after `{}`", abridged(&tokens.spell(&prefix))),
        None => "somewhere".into(),
    };
    let next = match tokens.pick(letters) {
        Some(letter) => format!("`{}` next", tokens.all[letter].text),
        None => "no more input".into(),
    };
    let action = |side: usize| {
        let verb = match moves[side] {
            _ if rules[side] == RuleId::NONE => return "accept the input".into(),
            Move::Reduce(_) if written.rules[rules[side]].predicate.is_some() => "pass",
            Move::Reduce(_) => "end",
            _ => "go on with",
        };
        format!("{verb} {}", subject(written, rules[side]))
    };
    let cause = match cause {
        Cause::Overlap(test) => {
            let pattern = written.terminal_text(&written.terminals[test]);
            format!("as the compiler cannot tell whether `{pattern}` matches that token too")
        }
        _ => "and the tokens further on need not tell which".into(),
    };
    format!("{place}, with {next}, the parser may {} or {}, {cause}", action(0), action(1))
}
