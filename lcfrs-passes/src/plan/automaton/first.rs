//! The letters with which each component may begin, and greedy repetition.
//!
//! In `' '* X? ' '*` without an X, a space may belong to either repetition. Ties go to the longer
//! first one, and moving an item there changes no weight. So no best derivation ends a repetition
//! right before the first item of an equal `*`, and the automaton need not try. To see this, a `*`
//! begins with a *soft* letter of its own, which stands for the first letters of its item
//! everywhere but at the end of such a repetition.

use lcfrs_grammar::base::{Interner, fixpoint, raise};

use super::alphabet::Alphabet;
use super::letters::Letters;
use super::productions::{ComponentId, Part, Productions};

pub(super) struct First {
    terminals: Vec<Letters>,
    components: Vec<Letters>,
    nullable: Vec<bool>,
    /// For each repetition, the soft letter of its item.
    pub(super) soft: Vec<Letters>,
    /// How many letters are not soft, and what each soft one stands for.
    hard: usize,
    meanings: Vec<Letters>,
}

impl First {
    pub(super) fn new(productions: &Productions, alphabet: &Alphabet) -> Self {
        let (count, hard) = (productions.components.len(), alphabet.letters());
        let (mut items, mut soft) = (Interner::default(), vec![Letters::default(); count]);
        let mut is_star = vec![false; count];
        // Under a permutation, what stands first in the input need not come first in a tie.
        for (at, own) in productions.components.iter().enumerate().filter(|_| !productions.permutes)
        {
            if own.is_repetition && hard + items.values.len() < Letters::CAPACITY {
                let [longer, least] =
                    [0, 1].map(|it| &productions.all[own.productions[it]].symbols);
                soft[at] = Letters::of(hard + items.number(&longer[1..]));
                is_star[at] = least.is_empty();
            }
        }
        let mut first = Self {
            terminals: alphabet.of_terminal.clone(),
            components: (0..count)
                .map(|at| if is_star[at] { soft[at] } else { Letters::default() })
                .collect(),
            nullable: is_star.clone(),
            soft,
            hard,
            meanings: vec![Letters::default(); items.values.len()],
        };
        // Soft letters get their meanings in the same fixed point, since a resumed part hardens them.
        fixpoint(&Vec::from_iter(ComponentId::all(count)), |&head| {
            let (own, mut changed) = (&productions.components[head], false);
            if let Some(letter) = first.soft[head].min() {
                let meaning = first.harden(first.of(items.values[letter - hard]).0);
                changed |= first.meanings[letter - hard].add(meaning);
            }
            let aliases = own.aliases.iter().map(|&it| vec![Part::Begin(it)]).collect::<Vec<_>>();
            let bodies =
                own.productions.iter().map(|&it| &productions.all[it].symbols).chain(&aliases);
            for body in bodies.filter(|_| !is_star[head]) {
                let (letters, nullable) = first.of(body);
                changed |= first.components[head].add(letters);
                changed |= nullable && raise(&mut first.nullable[head]);
            }
            changed
        });
        first
    }

    /// The first letters of some parts, and whether they may all be empty.
    pub(super) fn of(&self, parts: &[Part]) -> (Letters, bool) {
        let mut letters = Letters::default();
        for part in parts {
            let (own, nullable) = match *part {
                Part::Terminal(terminal) => (self.terminals[terminal], false),
                Part::Begin(component) => (self.components[component], self.nullable[component]),
                // Its phrase began earlier, and may come first in a tie.
                Part::Resume(component, _) => {
                    (self.harden(self.components[component]), self.nullable[component])
                }
                Part::Marker => continue,
            };
            letters.add(own);
            if !nullable {
                return (letters, false);
            }
        }
        (letters, true)
    }

    /// Puts its meaning in the place of each soft letter.
    pub(super) fn harden(&self, letters: Letters) -> Letters {
        let mut hardened = letters;
        for (at, &meaning) in self.meanings.iter().enumerate() {
            let rest = hardened.without(Letters::of(self.hard + at));
            if rest != hardened {
                hardened = rest.with(meaning);
            }
        }
        hardened
    }
}
