//! Seeded random grammars, with empty and permuted components, cycles, ties and crossing rules.

use fastrand::Rng;

pub const STRATEGIES: [&str; 3] = ["predictive", "bottom_up", "matrix"];
pub const ALPHABET: [char; 3] = ['a', 'b', 'é'];

#[derive(Clone, Debug)]
pub struct Grammar {
    /// Nonterminal 0 is the start symbol.
    pub fan_outs: Vec<usize>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: usize,
    /// In the order in which they first occur in the head.
    pub children: Vec<usize>,
    pub components: Vec<Vec<Symbol>>,
    /// The weight's exponents of 2, 3 and 5, so that ties are exact.
    pub weight: [i32; 3],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symbol {
    Terminal(char),
    Variable(usize, usize),
}

pub fn weight([two, three, five]: [i32; 3]) -> f64 {
    2f64.powi(two) * 3f64.powi(three) * 5f64.powi(five)
}

impl Grammar {
    /// With `heavy`, some grammars have weights above 1, and so perhaps a cycle that gains.
    pub fn new(seed: u64, heavy: bool) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let widest = rng.usize(1..=3);
        let fan_outs: Vec<_> = (0..rng.usize(1..=4))
            .map(|at| if at == 0 { 1 } else { rng.usize(1..=widest) })
            .collect();
        let weights = [
            [0, 0, 0],
            [-1, 0, 0],
            [-2, 0, 0],
            [-1, 1, -1],
            [0, 0, -1],
            [-2, 1, -2],
            [-6, 0, -6],
            [1, 0, 0],
            [-1, 1, 0],
        ];
        let weights = &weights[..[1, 3, 7, 7, if heavy { 9 } else { 7 }][rng.usize(..5)]];
        let (empties, ordered) = (rng.bool(), rng.bool());
        let mut grammar = Self { fan_outs, rules: Vec::new() };
        for head in 0..grammar.fan_outs.len() {
            for number in 0..rng.usize(2..=4) {
                // The first rule ends the recursion.
                let lowest = if number == 0 { head + 1 } else { 0 };
                let rank = if lowest == grammar.fan_outs.len() {
                    0
                } else {
                    [0, 1, 1, 2, 2, 2, 3, 4][rng.usize(..8)]
                };
                let children =
                    (0..rank).map(|_| rng.usize(lowest..grammar.fan_outs.len())).collect();
                let mut rule = grammar.rule(rng, head, children, empties, ordered);
                rule.weight = weights[rng.usize(..weights.len())];
                grammar.rules.push(rule);
            }
        }
        rng.shuffle(&mut grammar.rules);
        grammar
    }

    fn rule(
        &self,
        rng: &mut Rng,
        head: usize,
        children: Vec<usize>,
        empties: bool,
        ordered: bool,
    ) -> Rule {
        let letter = |rng: &mut Rng| Symbol::Terminal(ALPHABET[[0, 0, 0, 1, 1, 2][rng.usize(..6)]]);
        let mut row: Vec<_> = (0..children.len())
            .flat_map(|child| vec![Some(child); self.fan_outs[children[child]]])
            .collect();
        row.extend(vec![None; self.fan_outs[head] - 1]);
        rng.shuffle(&mut row);
        let mut unused: Vec<Vec<_>> =
            children.iter().map(|&child| (0..self.fan_outs[child]).rev().collect()).collect();
        unused.iter_mut().filter(|_| !ordered).for_each(|components| rng.shuffle(components));
        let (mut seen, mut components) = (Vec::new(), vec![Vec::new()]);
        for child in row {
            let Some(child) = child else {
                components.push(Vec::new());
                continue;
            };
            seen.extend((!seen.contains(&child)).then_some(child));
            let number = seen.iter().position(|&known| known == child).unwrap();
            components
                .last_mut()
                .unwrap()
                .push(Symbol::Variable(number, unused[child].pop().unwrap()));
        }
        for component in &mut components {
            while rng.usize(..4) == 0 || (component.is_empty() && (!empties || rng.bool())) {
                component.insert(rng.usize(..=component.len()), letter(rng));
            }
        }
        Rule {
            head,
            children: seen.into_iter().map(|child| children[child]).collect(),
            components,
            weight: [0; 3],
        }
    }

    /// With many copies of each nonterminal's rules, each with a rare letter added.
    pub fn with_lexicon(mut self, seed: u64) -> Self {
        let (rng, plain) = (&mut Rng::with_seed(seed), self.rules.clone());
        for head in 0..self.fan_outs.len() {
            let own: Vec<_> = plain.iter().filter(|rule| rule.head == head).collect();
            for letter in ('а'..='ѯ').filter(|_| head == 0 || (seed >> head) & 1 == 1) {
                let mut rule = own[rng.usize(..own.len())].clone();
                let component = rng.choice(&mut rule.components).unwrap();
                component.insert(rng.usize(..=component.len()), Symbol::Terminal(letter));
                self.rules.push(rule);
            }
        }
        rng.shuffle(&mut self.rules);
        self
    }

    /// The letters of its rules, in order.
    pub fn letters(&self) -> std::collections::BTreeSet<char> {
        let symbols = self.rules.iter().flat_map(|rule| rule.components.iter().flatten());
        symbols
            .filter_map(|it| if let Symbol::Terminal(letter) = *it { Some(letter) } else { None })
            .collect()
    }

    /// The grammar as macro input. With `actions`, a value spells out its derivation: each rule's
    /// number, its variables' text, and its children.
    pub fn text(&self, strategy: &str, actions: bool) -> String {
        let mut text = format!(
            "#[lcfrs(allow_ill_nested, strategy = {strategy})] grammar G for char {{\nstart N0;\n"
        );
        for nonterminal in (0..self.fan_outs.len()).filter(|_| actions) {
            text += &format!("type N{nonterminal} = String;\n");
        }
        for (number, rule) in self.rules.iter().enumerate() {
            let symbol = |symbol: &Symbol| match *symbol {
                Symbol::Terminal(letter) => format!("{letter:?}"),
                Symbol::Variable(child, component) => format!("x{child}_{component}"),
            };
            let component = |symbols: &Vec<_>| {
                if symbols.is_empty() { "()".into() } else { join(symbols.iter().map(symbol), " ") }
            };
            let variables = |child: usize| {
                (0..self.fan_outs[rule.children[child]]).map(move |at| format!("x{child}_{at}"))
            };
            let children = 0..rule.children.len();
            let body = children
                .clone()
                .rev()
                .map(|at| format!("c{at}: N{}({})", rule.children[at], join(variables(at), ", ")));
            let (above, below) =
                (rule.weight.map(|power| power.max(0)), rule.weight.map(|power| -power.min(0)));
            text += &format!(
                "#[weight({} / {})] N{}({})",
                weight(above),
                weight(below),
                rule.head,
                join(rule.components.iter().map(component), ", ")
            );
            text += &if children.is_empty() {
                String::new()
            } else {
                format!(" <- {}", join(body, ", "))
            };
            if actions {
                let parts = children.map(|at| {
                    format!(" {}:{{c{at}}}", join(variables(at).map(|it| format!("{{{it}}}")), ","))
                });
                text += &format!(" => format!(\"({number}{})\")", join(parts, ""));
            }
            text += ";\n";
        }
        text + "}"
    }

    /// Short sentences, the same with one letter changed, and random strings.
    pub fn inputs(&self, seed: u64) -> Vec<String> {
        let rng = &mut Rng::with_seed(seed);
        let derived = (0..12)
            .filter_map(|_| self.derive(rng, 0, &mut 14))
            .map(|mut strings| strings.remove(0));
        let mut inputs: Vec<Vec<char>> = derived.filter(|sentence| sentence.len() <= 6).collect();
        inputs.sort_by_key(|input| std::cmp::Reverse(input.len()));
        inputs.dedup();
        inputs.truncate(3);
        for mut input in inputs.clone().into_iter().take(2).filter(|input| !input.is_empty()) {
            let at = rng.usize(..input.len());
            input[at] = ALPHABET[rng.usize(..3)];
            inputs.push(input);
        }
        inputs.push((0..rng.usize(..5)).map(|_| ALPHABET[rng.usize(..2)]).collect());
        inputs.into_iter().map(String::from_iter).collect()
    }

    /// A sentence whose length is in the range, if one turns up, and the same with one letter changed.
    pub fn long_inputs(&self, seed: u64, lengths: std::ops::RangeInclusive<usize>) -> Vec<String> {
        let rng = &mut Rng::with_seed(seed);
        let mut phrases: Vec<Vec<Vec<Vec<char>>>> = vec![Vec::new(); self.fan_outs.len()];
        // Phrases are built from earlier ones, with a liking for the longest.
        for _ in 0..40 * lengths.end() {
            let rule = &self.rules[rng.usize(..self.rules.len())];
            let pick = |&child: &usize| {
                let known = &phrases[child];
                if rng.bool() { known.last() } else { rng.choice(known) }.cloned()
            };
            let Some(children) = rule.children.iter().map(pick).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let mut phrase = rule.apply(&children);
            let len = phrase.iter().map(Vec::len).sum();
            if rule.head == 0 && lengths.contains(&len) {
                let sentence = String::from_iter(&phrase[0]);
                phrase[0][rng.usize(..len)] = ALPHABET[rng.usize(..3)];
                return vec![sentence, String::from_iter(&phrase[0])];
            }
            let known = &mut phrases[rule.head];
            if len <= *lengths.end() {
                let at = known.partition_point(|it| it.iter().map(Vec::len).sum::<usize>() <= len);
                known.insert(at, phrase);
            }
        }
        Vec::new()
    }

    fn derive(&self, rng: &mut Rng, head: usize, fuel: &mut usize) -> Option<Vec<Vec<char>>> {
        *fuel = fuel.checked_sub(1)?;
        let rule =
            rng.choice(self.rules.iter().filter(|rule| rule.head == head).collect::<Vec<_>>())?;
        let children = rule
            .children
            .iter()
            .map(|&child| self.derive(rng, child, fuel))
            .collect::<Option<Vec<_>>>()?;
        Some(rule.apply(&children))
    }
}

impl Rule {
    /// The head's strings, given the children's.
    pub fn apply(&self, children: &[Vec<Vec<char>>]) -> Vec<Vec<char>> {
        let string = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(letter) => vec![letter],
            Symbol::Variable(child, component) => children[child][component].clone(),
        };
        self.components.iter().map(|symbols| symbols.iter().flat_map(string).collect()).collect()
    }
}

fn join(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}
