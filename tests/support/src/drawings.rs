//! Random dependency lexicons, and a reference that tries every drawing against the constraints.

use std::sync::OnceLock;

use fastrand::Rng;

pub struct Lexicon {
    entries: Vec<Entry>,
    gap_degree: usize,
    ill_nested: bool,
}

const ANY: usize = usize::MAX;

struct Entry {
    word: char,
    label: char,
    /// Labels, each with ` `, `?` or `*`.
    valencies: Vec<(char, char)>,
    constraints: Vec<Constraint>,
}

/// `h` is the head and `g` the gaps; anything else is a label. Then a part, or all of it.
type Operand = (char, Option<usize>);

enum Constraint {
    Precedes(Operand, Operand, bool),
    /// `h` stands for `self`.
    Gaps(char, usize),
}

/// Each token's head and label.
pub type Drawing = (Vec<Option<usize>>, String);

/// The maximal runs of a set of tokens, each a set of bits.
fn parts(mut tokens: u32) -> Vec<u32> {
    std::iter::from_fn(|| {
        let run = tokens & !(tokens + (tokens & tokens.wrapping_neg()));
        tokens ^= run;
        Some(run).filter(|&run| run != 0)
    })
    .collect()
}

fn cover(tokens: u32) -> u32 {
    (2 << tokens.ilog2()) - (1 << tokens.trailing_zeros())
}

impl Lexicon {
    /// One that rules can express.
    pub fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (gap_degree, ill_nested) = ([0, 1, 1, 1, 2][rng.usize(..5)], rng.usize(..3) == 0);
        Self::random(rng, seed, (gap_degree, ill_nested), ill_nested)
    }

    /// One that may have any gap degree, and any dependents that cross.
    pub fn unbounded(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let class = ([1, 2, ANY, ANY][rng.usize(..4)], rng.usize(..3) > 0);
        Self::random(rng, seed, class, false)
    }

    fn random(
        rng: &mut Rng,
        seed: u64,
        (gap_degree, ill_nested): (usize, bool),
        continuous_stars: bool,
    ) -> Self {
        let label = |rng: &mut Rng| ['A', 'B'][rng.usize(..2)];
        let entries = (0..rng.usize(4..=5)).map(|number| {
            let count = if number < 2 { 0 } else { rng.usize(1..=3) };
            let valencies: Vec<_> =
                (0..count).map(|_| (label(rng), [' ', ' ', '?', '*'][rng.usize(..4)])).collect();
            let operand = |rng: &mut Rng| match rng.usize(..count + 2) {
                0 => ('h', None),
                1 => ('g', rng.bool().then(|| rng.usize(..2))),
                at => (valencies[at - 2].0, (rng.usize(..3) == 0).then(|| rng.usize(..2))),
            };
            let constraint = |_| match (operand(rng), operand(rng)) {
                (first, second) if first.0 != second.0 => {
                    Constraint::Precedes(first, second, rng.bool())
                }
                ((name, _), _) => Constraint::Gaps(
                    if name == 'g' { 'h' } else { name },
                    usize::from(gap_degree > 0 && rng.usize(..3) == 0),
                ),
            };
            let mut constraints: Vec<_> =
                (0..count.min((seed as usize + number) % 4)).map(constraint).collect();
            constraints.extend(
                valencies
                    .iter()
                    .filter(|it| continuous_stars && it.1 == '*')
                    .map(|it| Constraint::Gaps(it.0, 0)),
            );
            Entry {
                word: ['a', 'b'][rng.usize(..2)],
                label: ['A', 'B', 'A', 'B', label(rng)][number],
                valencies,
                constraints,
            }
        });
        Self { entries: entries.collect(), gap_degree, ill_nested }
    }

    pub fn text(&self, strategy: &str) -> String {
        let operand = |&(name, part): &Operand| {
            let name = match name {
                'h' => "head".into(),
                'g' => "gap".into(),
                label => label.to_string(),
            };
            part.map_or(name.clone(), |part| format!("{name}.{part}"))
        };
        let constraint = |constraint: &Constraint| match constraint {
            Constraint::Precedes(first, second, next) => format!(
                "{} {} {},",
                operand(first),
                if *next { "<<" } else { "<" },
                operand(second)
            ),
            Constraint::Gaps('h', count) => format!("gaps(self) = {count},"),
            Constraint::Gaps(label, count) => format!("gaps({label}) = {count},"),
        };
        let entries = self.entries.iter().zip(2..).map(|(entry, number)| {
            let valencies: String =
                entry.valencies.iter().map(|(label, mark)| format!("{label}{mark},")).collect();
            format!(
                "#[weight(1 / {number})] {:?}: {} {{ {valencies} }} where {};\n",
                entry.word,
                entry.label,
                entry.constraints.iter().map(constraint).collect::<String>()
            )
        });
        let options = format!(
            "strategy = {strategy}, max_gap_degree = {}{}",
            if self.gap_degree == ANY { "any".into() } else { self.gap_degree.to_string() },
            if self.ill_nested { ", allow_ill_nested" } else { "" }
        );
        format!(
            "#[lcfrs({options})] grammar G for char {{ start A;\n{}}}",
            entries.collect::<String>()
        )
    }

    /// Each drawing of the sentence once for each choice of entries, with its gap degree and
    /// whether it is well-nested.
    pub fn drawings(&self, sentence: &str) -> Vec<(Drawing, usize, bool)> {
        let (words, len, mut found) =
            (sentence.chars().collect::<Vec<_>>(), sentence.len(), Vec::new());
        for &Shape { ref heads, ref yields, gap_degree, well_nested } in shapes(len) {
            if gap_degree > self.gap_degree || !(well_nested || self.ill_nested) {
                continue;
            }
            for labels in (0..1 << len)
                .map(|bits| (0..len).map(|at| ['A', 'B'][bits >> at & 1]).collect::<Vec<_>>())
            {
                let ways = (0..len).try_fold(1, |ways, token| {
                    let dependents: Vec<_> = (0..len)
                        .filter(|&at| heads[at] == Some(token))
                        .map(|at| (labels[at], yields[at]))
                        .collect();
                    let own = self
                        .entries
                        .iter()
                        .filter(|it| (it.word, it.label) == (words[token], labels[token]));
                    let fitting =
                        own.filter(|entry| entry.holds(token, yields[token], &dependents)).count();
                    (fitting > 0 && (heads[token].is_some() || labels[token] == 'A'))
                        .then_some(ways * fitting)
                });
                found.extend(
                    (0..ways.unwrap_or(0)).map(|_| {
                        ((heads.clone(), labels.iter().collect()), gap_degree, well_nested)
                    }),
                );
            }
        }
        found.sort();
        found
    }
}

impl Entry {
    fn holds(&self, token: usize, own: u32, dependents: &[(char, u32)]) -> bool {
        let phrases = |name| match name {
            'h' => vec![1 << token],
            'g' => vec![cover(own) & !own],
            label => dependents.iter().filter(|it| it.0 == label).map(|it| it.1).collect(),
        };
        let tokens = |&(name, part): &Operand| -> u32 {
            phrases(name)
                .into_iter()
                .map(|all| part.map_or(all, |part| parts(all).get(part).copied().unwrap_or(0)))
                .sum()
        };
        let saturated = ['A', 'B'].into_iter().all(|label| {
            let [must, may, many] = [' ', '?', '*']
                .map(|mark| self.valencies.iter().filter(|it| **it == (label, mark)).count());
            (must..=must + may + 99 * many).contains(&phrases(label).len())
        });
        saturated
            && self.constraints.iter().all(|constraint| match constraint {
                Constraint::Gaps('h', count) => parts(own).len() == count + 1,
                Constraint::Gaps(label, count) => {
                    phrases(*label).into_iter().all(|all| parts(all).len() == count + 1)
                }
                Constraint::Precedes(first, second, next) => {
                    match (tokens(first), tokens(second)) {
                        (0, _) | (_, 0) => true,
                        (first, second) => {
                            first.ilog2() < second.trailing_zeros()
                                && (!next || first.ilog2() + 1 == second.trailing_zeros())
                        }
                    }
                }
            })
    }
}

/// A tree over some tokens, and the tokens below each.
struct Shape {
    heads: Vec<Option<usize>>,
    yields: Vec<u32>,
    gap_degree: usize,
    well_nested: bool,
}

/// Every tree over this many tokens.
fn shapes(len: usize) -> &'static [Shape] {
    static ALL: [OnceLock<Vec<Shape>>; 8] = [const { OnceLock::new() }; 8];
    ALL[len].get_or_init(|| {
        let mut all = Vec::new();
        for code in 0..len.pow(len as u32) {
            let heads: Vec<_> = (0..len)
                .map(|at| Some(code / len.pow(at as u32) % len).filter(|&head| head != at))
                .collect();
            let path = |token| std::iter::successors(Some(token), |&at| heads[at]).take(len + 1);
            if heads.iter().filter(|head| head.is_none()).count() != 1
                || (0..len).any(|token| path(token).count() > len)
            {
                continue;
            }
            let yields: Vec<u32> = (0..len)
                .map(|top| {
                    (0..len).filter(|&it| path(it).any(|at| at == top)).map(|it| 1 << it).sum()
                })
                .collect();
            let gap_degree = yields.iter().map(|&tokens| parts(tokens).len() - 1).max().unwrap();
            let well_nested = !yields.iter().any(|&a| {
                yields.iter().any(|&b| a & b == 0 && cover(a) & b != 0 && cover(b) & a != 0)
            });
            all.push(Shape { heads, yields, gap_degree, well_nested });
        }
        all
    })
}
