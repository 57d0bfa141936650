//! Which nonterminals take part in a sentence.

use crate::grammar::Grammar;
use crate::graph::{fixpoint, postorder, raise};

/// Which nonterminals derive something.
pub(crate) fn productive(grammar: &Grammar, assumed: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut productive: Vec<_> = (0..grammar.nonterminals.len()).map(assumed).collect();
    fixpoint(&grammar.rules, |rule| {
        rule.children.iter().all(|&child| productive[child]) && raise(&mut productive[rule.head])
    });
    productive
}

/// Which nonterminals the start symbols reach.
pub(crate) fn reachable(grammar: &Grammar) -> Vec<bool> {
    let mut uses = vec![Vec::new(); grammar.nonterminals.len()];
    grammar.rules.iter().for_each(|rule| uses[rule.head].extend(&rule.children));
    let mut reached = vec![false; uses.len()];
    postorder(&uses, grammar.starts.iter().map(|(start, _)| *start))
        .into_iter()
        .for_each(|at| reached[at] = true);
    reached
}
