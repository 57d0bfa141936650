//! Which nonterminals take part in a sentence.

use super::model::Grammar;
use super::rule::NonterminalId;
use crate::base::{fixpoint, postorder, raise};

/// Which nonterminals derive something.
pub fn productive(grammar: &Grammar, assumed: impl Fn(NonterminalId) -> bool) -> Vec<bool> {
    let mut productive: Vec<_> =
        NonterminalId::all(grammar.nonterminals.len()).map(assumed).collect();
    fixpoint(&grammar.rules, |rule| {
        rule.children.iter().all(|&child| productive[child]) && raise(&mut productive[rule.head])
    });
    productive
}

/// Which nonterminals the start symbols reach.
pub fn reachable(grammar: &Grammar) -> Vec<bool> {
    let mut uses = vec![Vec::new(); grammar.nonterminals.len()];
    grammar
        .rules
        .iter()
        .for_each(|rule| uses[rule.head].extend(rule.children.iter().map(|it| it.index())));
    let mut reached = vec![false; uses.len()];
    postorder(&uses, grammar.starts.iter().map(|(start, _)| start.index()))
        .into_iter()
        .for_each(|at| reached[at] = true);
    reached
}
