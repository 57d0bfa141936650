//! Afterwards, unless there are errors: every nonterminal is defined and productive, start
//! symbols have fan-out 1, rules are well-nested or allowed not to be, and every cycle that
//! consumes nothing has a positive cost.

mod cycles;

use lcfrs_grammar::base::components;
use lcfrs_grammar::{Diagnostics, Grammar, NonterminalId, Role, Rule, Terminal, variables};

use super::factor::Skeleton;

pub(crate) struct Checked {
    pub(crate) well_nested: bool,
    /// Whether some cycle consumes nothing.
    pub(crate) cyclic: bool,
}

pub(crate) fn run(grammar: &mut Grammar, diagnostics: &mut Diagnostics) -> Checked {
    starts(grammar, diagnostics);
    word_options(grammar, diagnostics);
    defined(grammar, diagnostics);
    let productive = productive(grammar, diagnostics);
    let well_nested =
        grammar.rules.iter().fold(true, |all, rule| well_nested(grammar, rule, diagnostics) & all);
    let cyclic = cycles::run(grammar, &productive, diagnostics);
    if !diagnostics.has_errors() {
        reachable(grammar, diagnostics);
    }
    Checked { well_nested, cyclic }
}

fn starts(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    for (start, origin) in &grammar.starts {
        let (name, fan_out) =
            (&grammar.nonterminals[*start].name, grammar.nonterminals[*start].fan_out);
        if fan_out > 1 {
            let names: Vec<_> = (1..=fan_out).map(|number| format!("x{number}")).collect();
            let message = format!(
                "the start symbol `{name}` has fan-out {fan_out}, but a sentence is one piece; start from a rule that joins the components, such as `Whole({}) <- {name}({});`",
                names.join(" "),
                names.join(", "),
            );
            diagnostics.error(origin.clone(), message);
        }
    }
}

fn word_options(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let is_class =
        |terminal: &Terminal| matches!(terminal, Terminal::Word(word) if word.starts_with("<unk"));
    if let Some(span) = grammar.options.tagged.filter(|_| grammar.characters) {
        diagnostics.error(span, "`tagged` needs a grammar `for str`, whose tokens are `word/TAG`");
    } else if let Some(span) = grammar
        .options
        .unknown_words
        .filter(|_| !diagnostics.has_errors() && !grammar.terminals.iter().any(is_class))
    {
        diagnostics.error(span, "`unknown_words` needs a rule for the word \"<unk>\" or a class like it, and there is none; add one, or remove the option");
    }
}

fn defined(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    for nonterminal in grammar.nonterminals.iter().filter(|nonterminal| !nonterminal.defined) {
        let name = &nonterminal.name;
        let message = format!(
            "`{name}` is undefined: no rule has it as its head; add a rule `{name}(…);` or correct the name"
        );
        diagnostics.error(nonterminal.origin.clone(), message);
    }
}

/// Reports only the nonterminals on a circle of unproductive ones. The others follow from those.
fn productive(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Vec<bool> {
    let is_assumed =
        |at: NonterminalId| grammar.nonterminals[at].broken || !grammar.nonterminals[at].defined;
    let productive = lcfrs_grammar::productive(grammar, is_assumed);
    let mut needs = vec![Vec::new(); productive.len()];
    for rule in grammar.rules.iter().filter(|rule| !productive[rule.head]) {
        needs[rule.head]
            .extend(rule.children.iter().filter(|&&child| !productive[child]).map(|it| it.index()));
    }
    let component = components(&needs);
    for (number, nonterminal) in grammar.nonterminals.iter().enumerate() {
        if nonterminal.role != Role::Helper
            && needs[number].iter().any(|&child| component[child] == component[number])
        {
            let name = &nonterminal.name;
            let message = format!(
                "`{name}` is unproductive: each of its rules needs a phrase that can never be finished, so it derives nothing; add a rule that ends the recursion"
            );
            diagnostics.error(nonterminal.origin.clone(), message);
        }
    }
    productive
}

fn well_nested(grammar: &Grammar, rule: &Rule, diagnostics: &mut Diagnostics) -> bool {
    let Some(crossing) = (rule.children.len() > 1).then(|| Skeleton::of(rule).crossing()).flatten()
    else {
        return true;
    };
    if !grammar.options.allow_ill_nested {
        let all: Vec<_> = variables(&rule.components).collect();
        let [a, b, c, d] = crossing.map(|at| grammar.variable(rule, all[at].0, all[at].1));
        let [one, other] =
            [0, 1].map(|at| &grammar.nonterminals[rule.children[all[crossing[at]].0]].name);
        let shown = if rule.variables.is_empty() {
            format!("`{}`", grammar.show(rule))
        } else {
            "this rule".into()
        };
        let message = format!(
            "{shown} is not well-nested: in `{a} … {b} … {c} … {d}`, the components `{a}` and `{c}` of `{one}` cross `{b}` and `{d}` of `{other}`; nest one child inside the other, or put `#[lcfrs(allow_ill_nested)]` on the grammar, which may make parsing slower"
        );
        diagnostics.error(rule.origin.clone(), message);
    }
    false
}

fn reachable(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let reached = lcfrs_grammar::reachable(grammar);
    for (nonterminal, _) in grammar
        .nonterminals
        .iter()
        .zip(reached)
        .filter(|(it, reached)| !reached && it.role == Role::Written)
    {
        let message = format!(
            "`{}` is unreachable from the start symbol; use it in a rule, or remove it",
            nonterminal.name
        );
        diagnostics.warn(nonterminal.origin.clone(), message);
    }
}
