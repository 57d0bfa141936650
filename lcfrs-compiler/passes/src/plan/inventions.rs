//! Lists the tokens that error recovery may insert for each terminal, as far as the grammar's
//! predicates can tell those tokens apart.
//!
//! In `S(&"bc" ['a'..='z']*)`, inserting just any letter is no repair. It has to be a `b`, and then
//! a `c`. So `['a'..='z']` gets three *inventions*: `b`, `c`, and one of the other letters.

use lcfrs_grammar::{Grammar, Input, Terminal};
use lcfrs_tables::automaton::Automaton;
use lcfrs_tables::lexicon::Lists;
use lcfrs_tables::predicates::{Inventions, Label, Predicates};
use lcfrs_tables::{NONE, Strings};

use super::automaton::alphabet::{Alphabet, legibility};
use super::automaton::letters::Letters;
use crate::base::{Interner, Sort, defaults, list, min_by_key};

pub(super) fn find(grammar: &Grammar, predicates: &Predicates) -> Inventions {
    if predicates.is_empty() {
        return Inventions::default();
    }
    let Ok(alphabet) = Alphabet::new(grammar, true) else { return Inventions::default() };
    let (numbers, letters_of) = (grammar.terminal_numbers(), &alphabet.of_terminal);
    let is_tested = |label| predicates.arcs.iter().any(|arc| arc.label == label);
    let tested = list![at; for at in 0..numbers.len(), if is_tested(Label::Token(numbers[at].0))];
    let sample = |letter: usize| alphabet.samples.get(letter).copied().flatten();
    let mut of_terminal: Vec<Vec<u32>> = defaults(numbers.len());
    let (mut matches, mut texts) = (Vec::new(), Strings::default());
    for terminal in 0..numbers.len() {
        let mut letters = letters_of[terminal].to_vec();
        letters.order_by_key(|&letter| (u8::MAX - legibility(sample(letter)), sample(letter)));
        // Of the letters that match the same tested terminals, the most legible stands for all.
        let (mut kinds, mut examples) = (Interner::default(), Vec::new());
        for letter in letters {
            let others =
                list![it; for &it in &tested, if it != terminal && letters_of[it].has(letter)];
            if kinds.number(others) == examples.len() {
                examples.push(letter);
            }
        }
        if kinds.values.iter().all(Vec::is_empty) {
            continue;
        }
        for (kind, others) in kinds.values.iter().enumerate() {
            of_terminal[numbers[terminal]].push(matches.len() as u32);
            matches.push(list![numbers[it].0; for it in [&[terminal], &others[..]].concat()]);
            // Where there is a choice, the repair has to say which token it means.
            let text = match (grammar.input, sample(examples[kind])) {
                _ if examples.len() == 1 => None,
                (Input::Bytes, Some(byte)) if !byte.is_ascii() => None,
                (Input::Characters | Input::Bytes, character) => character.map(String::from),
                _ => min_by_key(others, &|other| letters_of[other].len())
                    .and_then(|narrowest| token_text(&grammar.terminals[narrowest])),
            };
            texts.push(&text.unwrap_or_default());
        }
    }
    Inventions { of_terminal: Lists::new(&of_terminal), matches: Lists::new(&matches), texts }
}

/// Gives the automaton a token for each terminal and for each invention.
pub(super) fn add_samples(
    tables: &mut Automaton,
    grammar: &Grammar,
    alphabet: &Alphabet,
    predicates: &Predicates,
) {
    let (of_terminal, mut uses) =
        (alphabet.by_terminal_number(grammar), vec![0; alphabet.letters()]);
    for &letters in &of_terminal {
        for letter in letters {
            uses[letter] += 1;
        }
    }
    let sample = |atom: usize| alphabet.samples.get(atom).copied().flatten();
    // The best token is one that few other terminals match, and then one that is easy to read.
    let mut add = |letters: Letters| {
        let rank =
            |letter: usize| (uses[letter], u8::MAX - legibility(sample(letter)), sample(letter));
        let best = |letters: Letters| {
            let is_known =
                |it: usize| !grammar.reads_text() || it >= alphabet.atoms || sample(it).is_some();
            min_by_key(&letters.select(&is_known).to_vec(), &rank)
        };
        let letter = best(letters);
        let unit = match letter.and_then(|letter| best(alphabet.atoms_of(letter))) {
            Some(atom) if grammar.reads_text() => sample(atom).map_or(NONE, u32::from),
            atom => atom.map_or(NONE, |atom| atom as u32),
        };
        tables.invented.to_mut().push([unit, letter.unwrap_or(0) as u32]);
    };
    for &letters in &of_terminal {
        add(letters);
    }
    let inventions = &predicates.inventions;
    for invention in 0..inventions.texts.ends.len() {
        let matches = inventions.matches.get(invention);
        let mut letters = of_terminal[matches[0] as usize];
        for arc in &*predicates.arcs {
            let Label::Token(tested) = arc.label else { continue };
            let others = of_terminal[tested as usize];
            letters = if matches.contains(&tested) { letters & others } else { letters - others };
        }
        add(letters);
    }
    if !predicates.is_empty() {
        tables.terminals = list![letters.to_bytes(); for letters in &of_terminal].into();
    }
}

/// Returns the text of a literal, or of a pattern whose alias is a string without escapes.
fn token_text(terminal: &Terminal) -> Option<String> {
    let Some(pattern) = terminal.pattern() else { return terminal.literal().map(String::from) };
    let text = pattern.text.strip_prefix('"')?.strip_suffix('"')?;
    (!text.contains('\\')).then(|| text.into())
}
