//! Numbers the names by which syntax errors list terminals and phrases.

use lcfrs_grammar::Grammar;
use lcfrs_tables::Names;

use crate::base::{Interner, list};

pub(super) struct NameNumbers<'g> {
    /// The written and the plain form of each name.
    all: Interner<(&'g str, &'g str)>,
    /// The number of each nonterminal's display name, or 0 if it has none.
    pub(super) of_nonterminal: Vec<usize>,
    /// For each of [`Grammar::names`], its number and whether its terminal is quiet.
    pub(super) of_terminal: Vec<(usize, bool)>,
}

impl<'g> NameNumbers<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let (mut all, mut of_nonterminal) = (Interner::default(), Vec::new());
        all.number(("", ""));
        for nonterminal in &grammar.nonterminals {
            let name = nonterminal.display.as_deref().unwrap_or("");
            of_nonterminal.push(all.number((name, name)));
        }
        let mut of_terminal =
            list![(all.number((&it.written, &it.plain)), false); for it in &grammar.names.values];
        for &name in &grammar.quiet {
            let (_, is_quiet) = &mut of_terminal[name];
            *is_quiet = true;
        }
        Self { all, of_nonterminal, of_terminal }
    }

    pub(super) fn len(&self) -> usize {
        self.all.values.len()
    }

    pub(super) fn table(&self) -> Names {
        let mut names = Names::default();
        for &(written, plain) in &self.all.values {
            names.written.push(written);
            names.plain.push(if written == plain { "" } else { plain });
        }
        names
    }
}
