//! Divides tokens into disjoint *atoms*, so that overlapping terminals become sets of letters.
//!
//! The terminals `'0'`, `['0'..='9']` and `[c if c.is_alphabetic()]` have the atoms `0`, `1` to
//! `9`, the ASCII letters, the other letters, and the rest. A pattern that only Rust can evaluate,
//! like `[c if is_mine(c)]`, is a *test*. The automaton's *letters* are the atoms and the tests.

use lcfrs_grammar::{CharSet, Grammar, Input, Meaning, Pattern, Terminal, Variant};
use lcfrs_tables::automaton::{Atom, Automaton, BY_KIND, END_ATOM, NO_ATOM, OTHER_ATOM};
use lcfrs_tables::kinds::{SAMPLES, kind_of};
use lcfrs_tables::{TerminalId, case};

use super::classes::Classes;
use super::letters::Letters;
use crate::base::{Interner, Map, list, sort_and_dedup};

/// The rest of a set of [`Letters`] is kept for the soft letters of [`super::first`].
const MAX_LETTERS: usize = 240;

/// The atom of the first class of tokens.
pub(crate) const FIRST_CLASS: usize = OTHER_ATOM as usize + 1;

#[derive(Default)]
pub(crate) struct Alphabet {
    pub(crate) atoms: usize,
    pub(crate) of_terminal: Vec<Letters>,
    pub(crate) tests: Vec<TerminalId>,
    /// For each test, the atoms that may pass it.
    pub(crate) may_pass: Vec<Letters>,
    /// For text and bytes, as in [`Automaton`], except that the ranges begin with character 0.
    ranges: Vec<[u32; 2]>,
    kinds: Vec<Atom>,
    methods: u8,
    /// For text and bytes, a character of each atom if one is known.
    pub(crate) samples: Vec<Option<char>>,
    /// For tokens of the user's type, the atoms from [`FIRST_CLASS`] on.
    pub(crate) classes: Classes,
    /// For words, the atom of each literal.
    words: Vec<Atom>,
}

fn check_size(letters: usize) -> Result<(), String> {
    let error = || format!("the grammar tells more than {MAX_LETTERS} kinds of tokens apart");
    if letters > MAX_LETTERS { Err(error()) } else { Ok(()) }
}

impl Alphabet {
    /// Unless `with_patterns`, patterns match nothing.
    pub(crate) fn new(grammar: &Grammar, with_patterns: bool) -> Result<Self, String> {
        // Terminals may share letters, but with over four to a letter the work is not attempted.
        check_size(grammar.terminals.len().div_ceil(4))?;
        let of_terminal = vec![Letters::NONE; grammar.terminals.len()];
        let mut alphabet = Self { atoms: FIRST_CLASS, of_terminal, ..Self::default() };
        if matches!(grammar.input, Input::Characters | Input::Bytes) {
            alphabet.divide_characters(grammar, with_patterns)?;
        } else {
            alphabet.divide_words(grammar)?;
            if with_patterns {
                alphabet.divide_tokens(grammar)?;
            }
        }
        // Errors still expect a pattern that matches nothing, so it gets an atom without tokens.
        for (number, terminal) in grammar.terminals.iter().enumerate() {
            if !with_patterns && terminal.pattern().is_some() {
                alphabet.of_terminal[number] = alphabet.new_atom()?;
            }
        }
        check_size(alphabet.letters())?;

        for (test, &terminal) in alphabet.tests.iter().enumerate() {
            alphabet.of_terminal[terminal].add(Letters::of(alphabet.atoms + test));
        }
        Ok(alphabet)
    }

    pub(crate) fn letters(&self) -> usize {
        self.atoms + self.tests.len()
    }

    /// Returns every atom but the end of the input.
    pub(super) fn any_token(&self) -> Letters {
        Letters::below(self.atoms) - Letters::of(END_ATOM.into())
    }

    /// Returns the atoms of the tokens that a letter stands for.
    pub(crate) fn atoms_of(&self, letter: usize) -> Letters {
        if letter < self.atoms { Letters::of(letter) } else { self.may_pass[letter - self.atoms] }
    }

    /// Returns the letters that a token of this atom may be: tests that it may pass, then the atom.
    pub(super) fn letters_of(&self, atom: usize) -> Vec<usize> {
        let may_pass = |test: usize| self.may_pass[test].has(atom);
        let mut letters =
            list![self.atoms + test; for test in 0..self.tests.len(), if may_pass(test)];
        letters.push(atom);
        letters
    }

    fn new_atom(&mut self) -> Result<Letters, String> {
        self.atoms += 1;
        check_size(self.atoms).map(|()| Letters::of(self.atoms - 1))
    }

    /// Characters share an atom if every terminal gives the same answer for them.
    fn divide_characters(&mut self, grammar: &Grammar, with_patterns: bool) -> Result<(), String> {
        let sets = list![char_set(terminal, with_patterns); for terminal in &grammar.terminals];
        let is_text = grammar.reads_text();
        // Each byte or ASCII character is a range, and a range begins after the surrogates.
        let mut bounds = list![code; for code in 0..if is_text { 129 } else { 256 }];
        if is_text {
            bounds.push(0xe000);
            for set in &sets {
                set.bounds(&mut bounds);
                self.methods |= set.methods();
            }
            sort_and_dedup(&mut bounds);
        }
        let firsts = list![first; for first in bounds.iter().filter_map(|&it| char::from_u32(it))];
        // An atom's signature is each terminal's answer, and then whether its characters take one
        // byte, which generated code wants to know. The first two are `END_ATOM` and `OTHER_ATOM`.
        let mut signatures = Interner::default();
        signatures.number(Vec::new());
        signatures.number(list![Some(at == sets.len()); for at in 0..sets.len() + 1]);
        let mut may_pass = vec![Letters::NONE; sets.len()];
        self.samples = list![None; for _ in 0..self.atoms];
        for (at, &first) in firsts.iter().enumerate() {
            let is_one_byte = first.is_ascii() || !is_text;
            let methods = if is_one_byte { 0 } else { self.methods };
            let (mut row, mut atoms) = ([OTHER_ATOM; SAMPLES.len()], Letters::NONE);
            for &(kind, sample) in &kinds(first, firsts.get(at + 1).copied(), methods) {
                let like = sample.unwrap_or(SAMPLES[kind]);
                let mut signature = list![set.contains(first, like); for set in &sets];
                signature.push(Some(is_one_byte));
                let (atom, is_new) = signatures.insert(signature);
                if is_new {
                    let letter = self.new_atom()?;
                    self.samples.push(None);
                    for (terminal, undecided) in may_pass.iter_mut().enumerate() {
                        match signatures.values[atom][terminal] {
                            Some(true) => self.of_terminal[terminal].add(letter),
                            Some(false) => continue,
                            None => undecided.add(letter),
                        };
                    }
                }
                if legibility(sample) > legibility(self.samples[atom]) {
                    self.samples[atom] = sample;
                }
                row[kind] = atom as Atom;
                atoms.add(Letters::of(atom));
            }
            if let (1, Some(only)) = (atoms.len(), atoms.first()) {
                self.ranges.push([first.into(), only as u32]);
            } else {
                self.ranges.push([first.into(), BY_KIND + self.kinds.len() as u32]);
                self.kinds.extend_from_slice(&row);
            }
        }
        for terminal in (0..sets.len()).filter(|&terminal| !may_pass[terminal].is_empty()) {
            self.tests.push(TerminalId::new(terminal));
            self.may_pass.push(may_pass[terminal]);
        }
        Ok(())
    }

    /// Each exact word is an atom. The remaining words that a caseless word matches are one more.
    fn divide_words(&mut self, grammar: &Grammar) -> Result<(), String> {
        let folded = |word: &str| list![case::fold(character); for character in word.chars()];
        // For each folded form, the atom of those remaining words, and all atoms of the form.
        let mut by_form = Map::default();
        for (number, terminal) in grammar.terminals.iter().enumerate() {
            let Some(word) = terminal.literal() else { continue };
            let (remaining, all) =
                by_form.get_or_insert_with(folded(word), |_| (None, Letters::NONE));
            let atom = match (terminal, *remaining) {
                (Terminal::Caseless(_), Some(known)) => known,
                (Terminal::Caseless(_), None) => *remaining.insert(self.new_atom()?),
                _ => self.new_atom()?,
            };
            all.add(atom);
            self.of_terminal[number] = atom;
            self.words.push(atom.first().expect("an atom is a letter") as Atom);
        }
        for (number, terminal) in grammar.terminals.iter().enumerate() {
            if let Terminal::Caseless(word) = terminal {
                (_, self.of_terminal[number]) = by_form[&folded(word)];
            }
        }
        Ok(())
    }

    /// Each class of variants is an atom. A pattern with a guard or a range, or one that overlaps a
    /// class only in part, is a test on the atoms of a wider pattern.
    fn divide_tokens(&mut self, grammar: &Grammar) -> Result<(), String> {
        // Terminals with the variants that they match, or `None` for every token.
        let (mut exact, mut inexact, mut guarded) = (Vec::new(), Vec::new(), Vec::new());
        for (number, terminal) in grammar.terminals.iter().enumerate() {
            match terminal.pattern().map(|pattern| &pattern.meaning) {
                None => {}
                Some(Meaning::Anything) => exact.push((number, None)),
                Some(Meaning::Variants(all)) if self.classes.try_add(all) => {
                    exact.push((number, Some(all.clone())));
                }
                Some(Meaning::Variants(all)) => inexact.push((number, Some(all.clone()))),
                Some(Meaning::Within(all)) => guarded.push((number, Some(all.clone()))),
                Some(_) => guarded.push((number, None)),
            }
            check_size(self.classes.0.len())?;
        }
        inexact.append(&mut guarded);
        for (_, variants) in &mut inexact {
            let Some(narrow) = variants.take().filter(|all| !all.is_empty()) else { continue };
            if self.classes.0.len() + narrow.len() + grammar.terminals.len() < MAX_LETTERS {
                let mut widen = |wider: fn(&Variant) -> Variant| {
                    let wide = list![wider(variant); for variant in &narrow];
                    self.classes.try_add(&wide).then_some(wide)
                };
                *variants = widen(Variant::without_names).or_else(|| widen(Variant::outermost));
            }
        }
        self.classes.arrange();
        self.atoms += self.classes.0.len();
        check_size(self.atoms)?;
        for (terminal, variants) in &exact {
            self.of_terminal[*terminal] = self.atoms_within(variants);
        }
        self.tests = list![TerminalId::new(*terminal); for (terminal, _) in &inexact];
        self.may_pass = list![self.atoms_within(variants); for (_, variants) in &inexact];
        Ok(())
    }

    fn atoms_within(&self, variants: &Option<Vec<Variant>>) -> Letters {
        let Some(variants) = variants else { return self.any_token() };
        let is_matched = |class| variants.iter().any(|it| self.classes.is_within(class, it));
        let classes = FIRST_CLASS..FIRST_CLASS + self.classes.0.len();
        self.any_token().select(&|atom| classes.contains(&atom) && is_matched(atom - FIRST_CLASS))
    }

    /// Returns an automaton that has only its letters so far.
    pub(crate) fn tables(&self, grammar: &Grammar) -> Automaton {
        let is_text = grammar.reads_text();
        let (narrow, wide) = self.ranges.split_at(if is_text { 128 } else { self.ranges.len() });
        let mut ranges = wide.to_vec();
        ranges.dedup_by_key(|[_, atom]| *atom);
        let mut bytes = list![atom as Atom; for &[_, atom] in narrow];

        if is_text {
            bytes.resize(256, NO_ATOM);
        }
        let (mut may_pass, mut tested) = (Vec::new(), Letters::NONE);
        for &atoms in &self.may_pass {
            may_pass.append(&mut list![u8::from(atoms.has(atom)); for atom in 0..self.atoms]);
            tested.add(atoms);
        }
        Automaton {
            reads_text: is_text,
            atoms: self.atoms as u16,
            bytes: bytes.into(),
            ranges: ranges.into(),
            kinds: self.kinds.clone().into(),
            methods: self.methods,
            kind_of: (!self.kinds.is_empty()).then_some(kind_of),
            words: self.words.clone().into(),
            may_pass: may_pass.into(),

            tests: self.tests.len() as u16,
            untested_atoms: tested.first().unwrap_or(self.atoms) as Atom,
            ..Automaton::default()
        }
    }

    /// Returns the letters of each terminal, by the number that it has at run time.
    pub(crate) fn by_terminal_number(&self, grammar: &Grammar) -> Vec<Letters> {
        let mut letters = self.of_terminal.clone();
        for (terminal, &number) in grammar.terminal_numbers().iter().enumerate() {
            letters[number] = self.of_terminal[terminal];
        }
        letters
    }
}

fn char_set(terminal: &Terminal, with_patterns: bool) -> CharSet {
    let characters = match terminal {
        Terminal::Word(word) => list![character; for character in word.chars()],
        Terminal::Caseless(word) => list![case::variants(it); for it in word.chars()].concat(),
        _ if !with_patterns => Vec::new(),
        Terminal::Pattern(Pattern { meaning: Meaning::Characters(set), .. }) => return set.clone(),
        Terminal::Pattern(_) => return CharSet::Unknown,
    };
    CharSet::Any(list![CharSet::Range(character, character); for &character in &characters])
}

/// Returns the [kinds](lcfrs_tables::kinds) that may occur among the characters from `first` up to
/// `end`, each with such a character if one was found. Only the start of a long range is searched.
fn kinds(first: char, end: Option<char>, methods: u8) -> Vec<(usize, Option<char>)> {
    const MAX_TRIED: usize = 512;
    if methods == 0 {
        return vec![(0, Some(first))];
    }
    let is_within = |character: char| first <= character && end.is_none_or(|end| character < end);
    let mut found = [None; SAMPLES.len()];
    for &sample in SAMPLES.iter().filter(|&&sample| is_within(sample)) {
        found[kind_of(sample, methods)].get_or_insert(sample);
    }
    let mut has_more = false;
    for (tried, character) in (first..=char::MAX).enumerate() {
        has_more = tried == MAX_TRIED && is_within(character);
        if has_more || !is_within(character) {
            break;
        }
        found[kind_of(character, methods)].get_or_insert(character);
    }
    let may_be_later = |kind: usize| has_more && kind_of(SAMPLES[kind], methods) == kind;
    list![(at, found[at]); for at in 0..SAMPLES.len(), if found[at].is_some() || may_be_later(at)]
}

/// Rates how well a character serves as an example in a message. Higher is better.
pub(crate) fn legibility(character: Option<char>) -> u8 {
    match character {
        Some('a'..='z' | '1'..='9') => 4,
        Some(other) if other.is_alphanumeric() || other == ' ' => 3,
        Some(other) if !other.is_control() => 2,
        _ => character.is_some().into(),
    }
}
