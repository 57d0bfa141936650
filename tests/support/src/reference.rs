//! A naive parser that shares nothing with the real one. It works top-down on the rules as
//! written, and tries every way to cut a phrase up among a rule's symbols.

use std::cmp::Ordering;
use std::collections::HashMap;

use crate::random::{Grammar, Rule, Symbol, weight};

type Spans = Vec<(usize, usize)>;

/// Every phrase that might be part of the input, with its rules and their children.
pub struct Chart<'g> {
    grammar: &'g Grammar,
    phrases: Vec<(usize, Spans)>,
    /// Only the edges whose children can be derived. Phrase 0 is the whole input.
    edges: Vec<Vec<(usize, Vec<usize>)>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Derivation {
    pub weight: [i32; 3],
    /// How many of its rules lie on a cycle that consumes nothing.
    cyclic: usize,
    /// Rule and phrase of each node.
    preorder: Vec<(usize, usize)>,
}

impl<'g> Chart<'g> {
    /// With `open`, the last position loops on every letter, so that `input` need only be a prefix.
    pub fn new(grammar: &'g Grammar, input: &[char], open: bool) -> Self {
        Self::within(grammar, input, open, usize::MAX).unwrap()
    }

    /// `None` if that takes more than this many cuts.
    pub fn within(
        grammar: &'g Grammar,
        input: &[char],
        open: bool,
        mut budget: usize,
    ) -> Option<Self> {
        let mut phrases = vec![(0, vec![(0, input.len())])];
        let mut numbers = HashMap::from([(phrases[0].clone(), 0)]);
        let mut edges = Vec::new();
        while let Some((head, spans)) = phrases.get(edges.len()).cloned() {
            let mut own = Vec::new();
            for (number, rule) in
                grammar.rules.iter().enumerate().filter(|(_, rule)| rule.head == head)
            {
                for cut in cuts(grammar, rule, &spans, input, open, &mut budget)? {
                    let children = rule.children.iter().copied().zip(cut).map(|child| {
                        *numbers.entry(child.clone()).or_insert_with(|| {
                            phrases.push(child);
                            phrases.len() - 1
                        })
                    });
                    own.push((number, children.collect::<Vec<_>>()));
                }
            }
            edges.push(own);
        }
        let mut derivable = vec![false; edges.len()];
        while (0..edges.len()).rev().fold(false, |changed, at| {
            let now = edges[at]
                .iter()
                .any(|(_, children)| children.iter().all(|&child| derivable[child]));
            changed | (std::mem::replace(&mut derivable[at], now) != now)
        }) {}
        edges.iter_mut().for_each(|own| {
            own.retain(|(_, children)| children.iter().all(|&child| derivable[child]))
        });
        Some(Self { grammar, phrases, edges })
    }

    pub fn accepts(&self) -> bool {
        !self.edges[0].is_empty()
    }

    /// The phrases that are part of a derivation, parents mostly first.
    fn used(&self) -> Vec<usize> {
        let (mut used, mut seen) = (vec![0], vec![false; self.edges.len()]);
        seen[0] = true;
        for at in 0.. {
            let Some(&phrase) = used.get(at) else { break };
            for &child in self.edges[phrase].iter().flat_map(|(_, children)| children) {
                used.extend((!std::mem::replace(&mut seen[child], true)).then_some(child));
            }
        }
        used
    }

    /// `None` if there are infinitely many.
    pub fn count(&self) -> Option<u128> {
        fn count(
            chart: &Chart,
            phrase: usize,
            known: &mut HashMap<usize, Option<u128>>,
        ) -> Option<u128> {
            if let Some(&count) = known.get(&phrase) {
                return count;
            }
            known.insert(phrase, None);
            let ways = |(_, children): &(_, Vec<_>)| {
                children.iter().map(|&it| count(chart, it, known)).product::<Option<u128>>()
            };
            let total = chart.edges[phrase].iter().map(ways).sum();
            known.insert(phrase, total);
            total
        }
        count(self, 0, &mut HashMap::new())
    }

    /// The least and the greatest that the sum of all derivations may be.
    ///
    /// It sums derivations of ever greater depth. If that has not settled, it compares the growth
    /// over the last two doublings of the depth: a sum that converges grows by at most about half
    /// as much each time, and one that diverges by at least as much.
    pub fn inside(&self, deepest: u32) -> [f64; 2] {
        let mut at_doublings = Vec::new();
        let weights: Vec<_> = self.grammar.rules.iter().map(|rule| weight(rule.weight)).collect();
        let (used, mut sums) = (self.used(), vec![0.0; self.edges.len()]);
        for depth in 1..=deepest {
            let mut settled = true;
            for &phrase in used.iter().rev() {
                let term = |(rule, children): &(usize, Vec<usize>)| {
                    children.iter().map(|&child| sums[child]).product::<f64>() * weights[*rule]
                };
                let sum: f64 = self.edges[phrase].iter().map(term).sum();
                if sum > 1e100 {
                    return [f64::INFINITY; 2];
                }
                settled &= sum <= sums[phrase] * (1.0 + 1e-13) && sum > 0.0;
                sums[phrase] = sum;
            }
            if settled {
                return [sums[0]; 2];
            }
            at_doublings.extend(depth.is_power_of_two().then_some(sums[0]));
        }
        let [.., first, second, last] = at_doublings[..] else { unreachable!() };
        let ratio = (last - second) / (second - first);
        if ratio > 0.95 {
            [f64::INFINITY; 2]
        } else {
            [last, last + 1.5 * (last - second) * ratio / (1.0 - ratio)]
        }
    }

    /// The `k` best: by weight, then by fewer rules on cycles, then by the rules in preorder.
    pub fn best(&self, k: usize) -> Vec<Derivation> {
        let order = |a: &Derivation, b: &Derivation| {
            let by_weight = if a.weight == b.weight {
                Ordering::Equal
            } else {
                weight(b.weight).total_cmp(&weight(a.weight))
            };
            by_weight.then(a.cyclic.cmp(&b.cyclic)).then_with(|| a.rules().cmp(b.rules()))
        };
        let (used, cyclic) = (self.used(), cyclic_rules(self.grammar));
        let mut lists: Vec<Vec<Derivation>> = vec![Vec::new(); self.edges.len()];
        while used.iter().rev().fold(false, |changed, &phrase| {
            let mut all = Vec::new();
            for (rule, children) in &self.edges[phrase] {
                let (weight, cyclic) = (self.grammar.rules[*rule].weight, cyclic[*rule].into());
                let mut partial =
                    vec![Derivation { weight, cyclic, preorder: vec![(*rule, phrase)] }];
                for &child in children {
                    partial = partial
                        .iter()
                        .flat_map(|left| lists[child].iter().map(|right| left.then(right)))
                        .collect();
                    partial.sort_by(order);
                    partial.truncate(k);
                }
                all.extend(partial);
            }
            all.sort_by(order);
            all.truncate(k);
            changed | (std::mem::replace(&mut lists[phrase], all) != lists[phrase])
        }) {}
        lists.swap_remove(0)
    }

    /// Each node's label and spans, counted in letters, sorted.
    pub fn nodes(&self, derivation: &Derivation) -> Vec<(String, Spans)> {
        let phrases = derivation.preorder.iter().map(|&(_, phrase)| &self.phrases[phrase]);
        let mut nodes: Vec<_> =
            phrases.map(|(head, spans)| (format!("N{head}"), spans.clone())).collect();
        nodes.sort();
        nodes
    }

    /// What the actions of [`Grammar::text`] give.
    pub fn value(&self, derivation: &Derivation) -> String {
        fn node(
            grammar: &Grammar,
            rules: &mut dyn Iterator<Item = usize>,
        ) -> (String, Vec<Vec<char>>) {
            let number = rules.next().unwrap();
            let (values, strings): (Vec<_>, Vec<_>) =
                grammar.rules[number].children.iter().map(|_| node(grammar, rules)).unzip();
            let child = |(value, strings): (_, &Vec<Vec<char>>)| {
                format!(
                    " {}:{value}",
                    strings.iter().map(String::from_iter).collect::<Vec<_>>().join(",")
                )
            };
            let children: String = values.iter().zip(&strings).map(child).collect();
            (format!("({number}{children})"), grammar.rules[number].apply(&strings))
        }
        node(self.grammar, &mut derivation.rules()).0
    }
}

impl Derivation {
    pub fn rules(&self) -> impl Iterator<Item = usize> {
        self.preorder.iter().map(|&(rule, _)| rule)
    }

    fn then(&self, other: &Self) -> Self {
        Self {
            weight: [0, 1, 2].map(|at| self.weight[at] + other.weight[at]),
            cyclic: self.cyclic + other.cyclic,
            preorder: [&self.preorder[..], &other.preorder[..]].concat(),
        }
    }
}

/// Every choice of spans for the rule's children.
fn cuts(
    grammar: &Grammar,
    rule: &Rule,
    spans: &Spans,
    input: &[char],
    open: bool,
    budget: &mut usize,
) -> Option<Vec<Vec<Spans>>> {
    // A cut has `widest` places for each child.
    let widest = *grammar.fan_outs.iter().max()?;
    let mut cuts = vec![vec![(0, 0); widest * rule.children.len()]];
    for (symbols, &(from, to)) in rule.components.iter().zip(spans) {
        let mut states: Vec<_> = cuts.into_iter().map(|cut| (from, cut)).collect();
        for (place, symbol) in symbols.iter().enumerate() {
            let mut next = Vec::new();
            for (at, cut) in states {
                match *symbol {
                    Symbol::Terminal(letter) if at < to && input[at] == letter => {
                        next.push((at + 1, cut))
                    }
                    Symbol::Terminal(_) => {
                        next.extend((open && at == input.len()).then_some((at, cut)))
                    }
                    Symbol::Variable(child, component) => {
                        for end in if place + 1 == symbols.len() { to } else { at }..=to {
                            *budget = budget.checked_sub(1)?;
                            next.push((end, cut.clone()));
                            next.last_mut().unwrap().1[widest * child + component] = (at, end);
                        }
                    }
                }
            }
            states = next;
        }
        cuts = states.into_iter().filter(|(at, _)| *at == to).map(|(_, cut)| cut).collect();
    }
    let spans = |(own, &child): (&[_], &usize)| own[..grammar.fan_outs[child]].to_vec();
    Some(
        cuts.iter()
            .map(|cut| cut.chunks(widest).zip(&rule.children).map(spans).collect())
            .collect(),
    )
}

fn cyclic_rules(grammar: &Grammar) -> Vec<bool> {
    let count = grammar.fan_outs.len();
    let silent = |rule: &Rule| {
        rule.components.iter().flatten().all(|symbol| matches!(symbol, Symbol::Variable(..)))
    };
    let mut nullable = vec![false; count];
    for rule in (0..count).flat_map(|_| &grammar.rules) {
        nullable[rule.head] |= silent(rule) && rule.children.iter().all(|&child| nullable[child]);
    }
    let alone = |rule: &Rule| -> Vec<usize> {
        let others_vanish = |at: &usize| {
            rule.children.iter().enumerate().all(|(other, &it)| other == *at || nullable[it])
        };
        (0..rule.children.len())
            .filter(|at| silent(rule) && others_vanish(at))
            .map(|at| rule.children[at])
            .collect()
    };
    let mut leads: Vec<Vec<_>> =
        (0..count).map(|from| (0..count).map(|to| from == to).collect()).collect();
    for rule in (0..count).flat_map(|_| &grammar.rules) {
        for (child, to) in
            alone(rule).into_iter().flat_map(|child| (0..count).map(move |to| (child, to)))
        {
            leads[rule.head][to] |= leads[child][to];
        }
    }
    grammar
        .rules
        .iter()
        .map(|rule| alone(rule).into_iter().any(|child| leads[child][rule.head]))
        .collect()
}
