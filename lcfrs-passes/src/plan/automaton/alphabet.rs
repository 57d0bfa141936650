//! Divides tokens into atoms, so that overlapping terminals become sets of disjoint letters.
//!
//! The terminals `'0'`, `['0'..='9']` and `[c if c.is_alphabetic()]` have the atoms `0`, `1` to
//! `9`, the ASCII letters, the other letters, and the rest. A guard like `is_mine(c)` is a test.

use lcfrs_grammar::base::{Interner, List, Sort};
use lcfrs_grammar::{CharSet, Grammar, Input, Meaning, Terminal, Variant};
use lcfrs_tables::TerminalId;
use lcfrs_tables::automaton::{Atom, Automaton, BY_KIND, NO_ATOM, OTHER_ATOM};
use lcfrs_tables::kinds::{SAMPLES, kind_of};

use super::letters::Letters;

/// The rest of a set of letters is for [`super::first`].
const MAX_LETTERS: usize = 240;

#[derive(Default)]
pub(crate) struct Alphabet {
    pub(crate) atoms: usize,
    /// The letters of each terminal.
    pub(crate) of_terminal: Vec<Letters>,
    pub(crate) tests: Vec<TerminalId>,
    /// For each test, the atoms that may pass it.
    pub(crate) may_pass: Vec<Letters>,
    /// For text and bytes: as in [`Automaton`], but from the first character on.
    ranges: Vec<[u32; 2]>,
    kinds: Vec<Atom>,
    methods: u8,
    /// For text and bytes, a character of each atom if one is known.
    pub(crate) samples: Vec<Option<char>>,
    pub(crate) variants: Vec<Vec<Variant>>,
}

fn too_many() -> String {
    format!("the grammar tells more than {MAX_LETTERS} kinds of tokens apart")
}

impl Alphabet {
    /// Without `patterns`, those match nothing.
    pub(crate) fn new(grammar: &Grammar, patterns: bool) -> Result<Self, String> {
        if grammar.terminals.len() > 4 * MAX_LETTERS {
            return Err(too_many());
        }
        let of_terminal = vec![Letters::default(); grammar.terminals.len()];
        let mut alphabet =
            Self { atoms: usize::from(OTHER_ATOM) + 1, of_terminal, ..Self::default() };
        if matches!(grammar.input, Input::Characters | Input::Bytes) {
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

    pub(crate) fn letters(&self) -> usize {
        self.atoms + self.tests.len()
    }

    fn new_atom(&mut self) -> Result<Letters, String> {
        self.atoms += 1;
        if self.atoms > MAX_LETTERS { Err(too_many()) } else { Ok(Letters::of(self.atoms - 1)) }
    }

    fn divide_characters(&mut self, grammar: &Grammar, patterns: bool) -> Result<(), String> {
        let set = |terminal: &Terminal| match terminal {
            Terminal::Word(word) => {
                CharSet::Any(word.chars().map(|it| CharSet::Range(it, it)).list())
            }
            _ if !patterns => CharSet::Any(Vec::new()),
            Terminal::Pattern { meaning: Meaning::Characters(set), .. } => set.clone(),
            Terminal::Pattern { .. } => CharSet::Unknown,
        };
        let sets: Vec<_> = grammar.terminals.iter().map(set).list();
        let is_text = grammar.reads_text();
        let mut bounds: Vec<_> =
            if is_text { (0..=128).chain([0xe000]).list() } else { (0..256).list() };
        sets.iter().filter(|_| is_text).for_each(|set| set.bounds(&mut bounds));
        bounds.order();
        bounds.dedup();
        let firsts: Vec<_> = bounds.into_iter().filter_map(char::from_u32).list();
        self.methods = sets.iter().filter(|_| is_text).fold(0, |all, set| all | set.methods());
        // An atom is all ASCII or not at all, so that code knows how many bytes it has.
        let mut signatures = Interner::default();
        signatures.number(Vec::new());
        signatures.number([Some(true)].into_iter().chain(sets.iter().map(|_| Some(false))).list());
        let mut may_pass = vec![Letters::default(); sets.len()];
        self.samples = vec![None; self.atoms];
        for (at, &first) in firsts.iter().enumerate() {
            let (is_narrow, mut row) = (first.is_ascii() || !is_text, [OTHER_ATOM; SAMPLES.len()]);
            let methods = if is_narrow { 0 } else { self.methods };
            let kinds = kinds(first, firsts.get(at + 1).copied(), methods);
            for &(kind, sample) in &kinds {
                let answers =
                    sets.iter().map(|set| set.contains(first, sample.unwrap_or(SAMPLES[kind])));
                let (atom, new) =
                    signatures.insert([Some(is_narrow)].into_iter().chain(answers).list());
                if new {
                    let own = self.new_atom()?;
                    self.samples.push(None);
                    for (terminal, answer) in signatures.values[atom][1..].iter().enumerate() {
                        match answer {
                            Some(true) => self.of_terminal[terminal].add(own),
                            Some(false) => false,
                            None => may_pass[terminal].add(own),
                        };
                    }
                }
                if legibility(sample) > legibility(self.samples[atom]) {
                    self.samples[atom] = sample;
                }
                row[kind] = atom as Atom;
            }
            let only = row[kinds[0].0];
            if kinds.iter().all(|it| row[it.0] == only) {
                self.ranges.push([first.into(), only.into()]);
            } else {
                self.ranges.push([first.into(), BY_KIND + self.kinds.len() as u32]);
                self.kinds.extend(row);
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
        let mut universal = Vec::new();
        let mut turns: Vec<_> = TerminalId::all(grammar.terminals.len()).list();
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
                Terminal::Pattern { meaning: Meaning::Anything, .. } => universal.push(terminal),
                Terminal::Pattern { .. } => self.tests.push(terminal),
            }
        }
        let tokens = Letters::below(self.atoms).without(Letters::of(0));
        self.may_pass = vec![tokens; self.tests.len()];
        universal.into_iter().for_each(|terminal| self.of_terminal[terminal] = tokens);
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
    pub(crate) fn tables(&self, grammar: &Grammar) -> Automaton {
        let (ascii, wide) = self.ranges.split_at(self.ranges.len().min(if grammar.reads_text() {
            128
        } else {
            256
        }));
        let mut ranges = wide.to_vec();
        ranges.dedup_by_key(|[_, atom]| *atom);
        let bytes = ascii
            .iter()
            .map(|&[_, atom]| atom as Atom)
            .chain(ascii.iter().map(|_| NO_ATOM))
            .take(256);
        // At run time the words come first, in their own order.
        let words = grammar.terminals.iter().zip(&self.of_terminal);
        let words =
            words.filter(|(it, _)| matches!(it, Terminal::Word(_)) && !grammar.reads_text());
        let mut invented =
            vec![NO_ATOM; if grammar.reads_text() { 0 } else { self.of_terminal.len() }];
        for (number, letters) in
            grammar.terminal_numbers().into_iter().zip(&self.of_terminal).take(invented.len())
        {
            invented[number] =
                { *letters }.next().filter(|&it| it < self.atoms).map_or(NO_ATOM, |it| it as Atom);
        }
        let mut may_pass = vec![0; self.tests.len() * self.atoms];
        for (test, atoms) in self.may_pass.iter().enumerate() {
            atoms.for_each(|atom| may_pass[test * self.atoms + atom] = 1);
        }
        Automaton {
            reads_text: grammar.reads_text(),
            atoms: self.atoms as u16,
            bytes: bytes.list(),
            ranges: ranges.into(),
            kinds: self.kinds.clone().into(),
            methods: self.methods,
            kind_of: (!self.kinds.is_empty()).then_some(kind_of),
            words: words.flat_map(|(_, atoms)| *atoms).map(|atom| atom as Atom).list(),
            may_pass: may_pass.into(),
            invented: invented.into(),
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

/// The kinds that may occur among the characters from `first` up to `end`, each with one if that is known.
fn kinds(first: char, end: Option<char>, methods: u8) -> Vec<(usize, Option<char>)> {
    const MAX_TRIED: usize = 512;
    if methods == 0 {
        return vec![(0, Some(first))];
    }
    let is_within =
        |character: &char| first <= *character && end.is_none_or(|end| *character < end);
    let (mut found, mut all) = ([None; SAMPLES.len()], (first..=char::MAX).take_while(is_within));
    for character in SAMPLES.into_iter().filter(is_within).chain(all.by_ref().take(MAX_TRIED)) {
        found[kind_of(character, methods)].get_or_insert(character);
    }
    let has_more = all.next().is_some();
    found
        .into_iter()
        .enumerate()
        .filter(|&(kind, own)| own.is_some() || has_more && kind_of(SAMPLES[kind], methods) == kind)
        .list()
}

/// How well a character serves as an example.
fn legibility(character: Option<char>) -> u8 {
    match character {
        Some('a'..='z' | '1'..='9') => 4,
        Some(own) if own.is_alphanumeric() || own == ' ' => 3,
        Some(own) if !own.is_control() => 2,
        _ => character.is_some().into(),
    }
}
