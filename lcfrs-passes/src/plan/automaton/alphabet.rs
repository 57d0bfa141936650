//! Divides tokens into atoms, so that overlapping terminals become sets of disjoint letters.
//!
//! The terminals `'0'`, `['0'..='9']` and `[c if c.is_alphabetic()]` have the atoms `0`, `1` to
//! `9`, the ASCII letters, and what lies beyond ASCII. On that last atom the guard is a test.

use lcfrs_grammar::base::{Interner, Sort};
use lcfrs_grammar::{CharSet, Grammar, Meaning, Terminal, Variant};
use lcfrs_tables::TerminalId;
use lcfrs_tables::automaton::{Atom, Automaton, NO_ATOM, OTHER_ATOM};

use super::letters::Letters;

/// The rest of a set of letters is for [`super::first`].
const MAX_LETTERS: usize = 240;

#[derive(Default)]
pub(super) struct Alphabet {
    pub(super) atoms: usize,
    /// The letters of each terminal.
    pub(super) of_terminal: Vec<Letters>,
    pub(super) tests: Vec<TerminalId>,
    /// For each test, the atoms that may pass it.
    may_pass: Vec<Letters>,
    /// For text, the first character and the atom of each range.
    ranges: Vec<[u32; 2]>,
    pub(super) variants: Vec<Vec<Variant>>,
}

fn too_many() -> String {
    format!("the grammar tells more than {MAX_LETTERS} kinds of tokens apart")
}

impl Alphabet {
    /// Without `patterns`, those match nothing.
    pub(super) fn new(grammar: &Grammar, patterns: bool) -> Result<Self, String> {
        if grammar.terminals.len() > 4 * MAX_LETTERS {
            return Err(too_many());
        }
        let of_terminal = vec![Letters::default(); grammar.terminals.len()];
        let mut alphabet =
            Self { atoms: usize::from(OTHER_ATOM) + 1, of_terminal, ..Self::default() };
        if grammar.characters {
            alphabet.divide_characters(grammar, patterns)?;
        } else {
            alphabet.divide_tokens(grammar, patterns)?;
        }
        if alphabet.letters() > MAX_LETTERS {
            return Err(too_many());
        }
        for (test, &terminal) in alphabet.tests.iter().enumerate() {
            alphabet.of_terminal[terminal].add(Letters::of(alphabet.atoms + test));
        }
        Ok(alphabet)
    }

    pub(super) fn letters(&self) -> usize {
        self.atoms + self.tests.len()
    }

    fn new_atom(&mut self) -> Result<Letters, String> {
        self.atoms += 1;
        if self.atoms > MAX_LETTERS { Err(too_many()) } else { Ok(Letters::of(self.atoms - 1)) }
    }

    fn divide_characters(&mut self, grammar: &Grammar, patterns: bool) -> Result<(), String> {
        let set = |terminal: &Terminal| match terminal {
            Terminal::Word(word) => {
                CharSet::Any(word.chars().map(|it| CharSet::Range(it, it)).collect())
            }
            _ if !patterns => CharSet::Any(Vec::new()),
            Terminal::Pattern { meaning: Meaning::Characters(set), .. } => set.clone(),
            Terminal::Pattern { .. } => CharSet::Unknown,
        };
        let sets: Vec<_> = grammar.terminals.iter().map(set).collect();
        let mut bounds: Vec<_> = (0..=128).chain([0xe000]).collect();
        sets.iter().for_each(|set| set.bounds(&mut bounds));
        bounds.order();
        bounds.dedup();

        // An atom is all ASCII or not at all, so that code knows how many bytes it has.
        let mut signatures = Interner::default();
        signatures.number(Vec::new());
        signatures
            .number([Some(true)].into_iter().chain(sets.iter().map(|_| Some(false))).collect());
        let mut may_pass = vec![Letters::default(); sets.len()];
        for character in bounds.into_iter().filter_map(char::from_u32) {
            let answers = sets.iter().map(|set| set.contains(character));
            let (atom, new) = signatures
                .insert([Some(character.is_ascii())].into_iter().chain(answers).collect());
            self.ranges.push([character.into(), atom as u32]);
            if new {
                let own = self.new_atom()?;
                for (terminal, answer) in signatures.values[atom][1..].iter().enumerate() {
                    match answer {
                        Some(true) => self.of_terminal[terminal].add(own),
                        Some(false) => false,
                        None => may_pass[terminal].add(own),
                    };
                }
            }
        }
        for (terminal, atoms) in may_pass.into_iter().enumerate().filter(|it| !it.1.is_empty()) {
            self.tests.push(TerminalId::new(terminal));
            self.may_pass.push(atoms);
        }
        Ok(())
    }

    /// A word is an atom. So is each variant, unless it may overlap another: then its pattern is a
    /// test. The most general variants get the first turn, as they tend to be the most frequent.
    fn divide_tokens(&mut self, grammar: &Grammar, patterns: bool) -> Result<(), String> {
        let mut turns: Vec<_> = TerminalId::all(grammar.terminals.len()).collect();
        turns.order_by_key(|&terminal| match &grammar.terminals[terminal] {
            Terminal::Pattern { meaning: Meaning::Variants(own), .. } => {
                !own[0].words.contains(&"_".into())
            }
            _ => true,
        });
        for terminal in turns {
            match &grammar.terminals[terminal] {
                Terminal::Word(_) => self.of_terminal[terminal] = self.new_atom()?,
                _ if !patterns => {}
                Terminal::Pattern { meaning: Meaning::Variants(own), .. } if self.can_add(own) => {
                    for variant in own {
                        let atom = self.add_variant(variant)?;
                        self.of_terminal[terminal].add(atom);
                    }
                }
                Terminal::Pattern { .. } => self.tests.push(terminal),
            }
        }
        let tokens = Letters::below(self.atoms).without(Letters::of(0));
        self.may_pass = vec![tokens; self.tests.len()];
        Ok(())
    }

    fn can_add(&self, own: &[Variant]) -> bool {
        let known = || self.variants.iter().map(|spellings| &spellings[0]).chain(own);
        own.iter().all(|new| known().all(|it| it.words == new.words || it.seems_apart(new)))
    }

    fn add_variant(&mut self, variant: &Variant) -> Result<Letters, String> {
        let Some(at) = self.variants.iter().position(|it| it[0].words == variant.words) else {
            self.variants.push(vec![variant.clone()]);
            return self.new_atom();
        };
        let spelling = variant.tokens.to_string();
        if self.variants[at].iter().all(|known| known.tokens.to_string() != spelling) {
            self.variants[at].push(variant.clone());
        }
        Ok(Letters::of(usize::from(OTHER_ATOM) + 1 + at))
    }

    /// An automaton that has only its letters so far.
    pub(super) fn tables(&self, grammar: &Grammar) -> Automaton {
        let (ascii, wide) = self.ranges.split_at(self.ranges.len().min(128));
        let mut ranges = wide.to_vec();
        ranges.dedup_by_key(|[_, atom]| *atom);
        let bytes =
            ascii.iter().map(|&[_, atom]| atom as Atom).chain(ascii.iter().map(|_| NO_ATOM));
        // At run time the words come first, in their own order.
        let words = grammar.terminals.iter().zip(&self.of_terminal);
        let words = words.filter(|(it, _)| matches!(it, Terminal::Word(_)) && !grammar.characters);
        let mut may_pass = vec![0; self.tests.len() * self.atoms];
        for (test, atoms) in self.may_pass.iter().enumerate() {
            atoms.for_each(|atom| may_pass[test * self.atoms + atom] = 1);
        }
        Automaton {
            reads_text: grammar.characters,
            atoms: self.atoms as u16,
            bytes: bytes.collect(),
            ranges: ranges.into(),
            words: words.flat_map(|(_, atoms)| *atoms).map(|atom| atom as Atom).collect(),
            may_pass: may_pass.into(),
            tests: self.tests.len() as u16,
            untested_atoms: self
                .may_pass
                .iter()
                .filter_map(|&atoms| atoms.min())
                .min()
                .unwrap_or(self.atoms) as Atom,
            ..Automaton::default()
        }
    }
}
