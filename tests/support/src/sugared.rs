//! Seeded random grammars as people write them: with repetitions, separators, optional spaces,
//! operators and overlapping patterns. They are nearly deterministic, so sentences can be long.

use std::hash::{DefaultHasher, Hash, Hasher};

use fastrand::Rng;

pub const LETTERS: [char; 7] = ['a', 'b', 'c', 'd', ',', ' ', 'é'];
const SPACE: u8 = 1 << 5;

/// The letters as tokens.
#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub enum Token {
    A,
    B,
    Number(u8),
    Comma,
    Space,
    Wide,
}

const TOKENS: [Token; 7] = [
    Token::A,
    Token::B,
    Token::Number(0),
    Token::Number(1),
    Token::Comma,
    Token::Space,
    Token::Wide,
];

pub fn token(letter: char) -> Token {
    TOKENS[LETTERS.iter().position(|&it| it == letter).unwrap()]
}

/// What an action gives: a hash of its rule and of all that it is handed.
pub fn digest(seen: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    seen.hash(&mut hasher);
    hasher.finish()
}

/// How terminals are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spelling {
    /// Characters without patterns or actions, as a `Program` takes them.
    Literals,
    Characters,
    Words,
    Tokens,
}

enum Item {
    /// A set of letters, as bits.
    Letters(u8),
    Call(usize),
    Variable(usize),
    /// With `?`, `*`, `+`, `**` or `++`, and for the last two a separator.
    Repeat(Box<Item>, &'static str, Option<Box<Item>>),
    Group(Vec<Item>),
}

#[derive(Default)]
struct Rule {
    attribute: String,
    components: Vec<Vec<Item>>,
    /// Whether it has the last nonterminal as a child, which has fan-out 2.
    has_pair: bool,
}

/// Nonterminal 0 is the start symbol, the last but one is optional space, and the last has
/// fan-out 2. The first rule of each calls only later ones.
pub struct Sugared {
    seed: u64,
    spelling: Spelling,
    rules: Vec<Vec<Rule>>,
}

struct Maker {
    rng: Rng,
    has_patterns: bool,
    /// The nonterminal of optional space.
    space: usize,
}

impl Maker {
    fn letters(&mut self) -> Item {
        let second =
            if self.has_patterns && self.rng.u8(..4) == 0 { 1 << self.rng.u8(..7) } else { 0 };
        Item::Letters(1 << [0, 1, 2, 3, 4, 6, 0, 1, 2, 3, 5][self.rng.usize(..11)] | second)
    }

    fn solid(&mut self, lowest: usize) -> Item {
        match self.rng.u8(..6) {
            0 | 1 if lowest < self.space => Item::Call(self.rng.usize(lowest..self.space)),
            2 => Item::Group(vec![self.letters(), self.item(lowest)]),
            3 => Item::Group(vec![Item::Call(self.space), self.letters()]),
            _ => self.letters(),
        }
    }

    fn item(&mut self, lowest: usize) -> Item {
        match self.rng.usize(..14) {
            kind @ 0..5 => {
                let separator = (kind > 2).then(|| self.solid(self.space).into());
                Item::Repeat(
                    self.solid(lowest).into(),
                    ["?", "*", "+", "**", "++"][kind],
                    separator,
                )
            }
            5 | 6 => Item::Call(self.space),
            7..10 if lowest < self.space => Item::Call(self.rng.usize(lowest..self.space)),
            _ => self.letters(),
        }
    }

    /// Some items, and a letter that mostly comes first.
    fn items(&mut self, lowest: usize) -> Vec<Item> {
        let mut items: Vec<_> = (0..self.rng.usize(..3)).map(|_| self.item(lowest)).collect();
        let at = if self.rng.bool() { 0 } else { self.rng.usize(..=items.len()) };
        items.insert(at, self.letters());
        items
    }

    fn rule(&mut self, fan_out: usize, lowest: usize, has_pair: bool) -> Rule {
        let mut components: Vec<_> = (0..fan_out).map(|_| self.items(lowest)).collect();
        for variable in (0..2).filter(|_| has_pair) {
            let own = &mut components[variable % fan_out];
            own.insert(self.rng.usize(..=own.len()), Item::Variable(variable));
        }
        let attribute = if self.rng.u8(..8) == 0 { "#[weight(0.5)]" } else { "" }.into();
        Rule { attribute, components, has_pair }
    }

    fn operator(&mut self, head: usize, level: usize) -> Rule {
        let mut items = vec![Item::Call(head), self.letters(), Item::Call(head)];
        match self.rng.u8(..6) {
            0 => drop(items.remove(0)),
            1 => drop(items.pop()),
            2 => items.insert(1, Item::Call(self.space)),
            _ => {}
        }
        let attribute = format!("#[{}({level})]", if self.rng.bool() { "left" } else { "right" });
        Rule { attribute, components: vec![items], has_pair: false }
    }
}

impl Sugared {
    pub fn new(seed: u64, spelling: Spelling) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (space, has_gaps) = (rng.usize(2..=4), rng.u8(..3) == 0);
        let mut maker = Maker { rng, has_patterns: spelling != Spelling::Literals, space };
        let plain = |item| vec![Rule { components: vec![vec![item]], ..Rule::default() }];
        let separator = Some(maker.solid(space).into());
        let mut rules = vec![plain(Item::Repeat(Item::Call(1).into(), "++", separator))];
        for head in 1..space {
            let mut own = vec![maker.rule(1, head + 1, false)];
            for _ in 0..maker.rng.usize(..3) {
                let has_pair = has_gaps && maker.rng.bool();
                own.push(maker.rule(1, 1, has_pair));
            }
            own.extend(
                (1..maker.rng.usize(..10).saturating_sub(5))
                    .map(|level| maker.operator(head, level)),
            );
            rules.push(own);
        }
        rules.push(plain(Item::Repeat(Item::Letters(SPACE).into(), "*", None)));
        rules.push(vec![maker.rule(2, space, false), maker.rule(2, space - 1, true)]);
        Self { seed, spelling, rules }
    }

    /// The grammar as macro input. Some nonterminals have actions, whose values are digests.
    pub fn text(&self) -> String {
        let rng = &mut Rng::with_seed(self.seed);
        let input = ["char", "char", "str", "Token"][self.spelling as usize];
        let mut text = format!("#[lcfrs(allow_ill_nested)] grammar G for {input} {{\nstart N0;\n");
        for (head, rules) in self.rules.iter().enumerate() {
            let has_value = self.spelling != Spelling::Literals && (head == 0 || rng.u8(..3) > 0);
            text += &if has_value { format!("type N{head} = u64;\n") } else { String::new() };
            let mut numbered: Vec<_> = rules.iter().enumerate().collect();
            rng.shuffle(&mut numbered);
            for (number, rule) in numbered {
                let mut seen =
                    format!("{head}, {number}, {}", if rule.has_pair { "pair, " } else { "" });
                let mut component = |items: &Vec<Item>| {
                    let written = items.iter().map(|item| {
                        let (own, name) = (self.spell(item, rng), format!("v{}", seen.len()));
                        if !has_value || matches!(item, Item::Variable(..)) || rng.u8(..4) == 0 {
                            return own;
                        }
                        seen += &format!("{name}, ");
                        let is_span = rule.attribute.is_empty() && rng.u8(..3) == 0;
                        if is_span { format!("{name}:@({own})") } else { format!("{name}:{own}") }
                    });
                    written.collect::<Vec<_>>().join(" ")
                };
                let components: Vec<_> = rule.components.iter().map(&mut component).collect();
                text += &format!("{} N{head}({})", rule.attribute, components.join(", "));
                if rule.has_pair {
                    text += &format!(" <- pair: N{}(x0, x1)", self.rules.len() - 1);
                }
                text += &if has_value { format!(" => digest(({seen}));\n") } else { ";\n".into() };
            }
        }
        text + "}"
    }

    fn spell(&self, item: &Item, rng: &mut Rng) -> String {
        match item {
            Item::Letters(set) => self.terminal(*set, rng),
            Item::Call(nonterminal) => format!("N{nonterminal}"),
            Item::Variable(component) => format!("x{component}"),
            Item::Repeat(item, operator, separator) => {
                let separator =
                    separator.as_ref().map(|it| self.spell(it, rng)).unwrap_or_default();
                format!("{} {operator} {separator}", self.spell(item, rng))
            }
            Item::Group(items) => {
                format!("({} {})", self.spell(&items[0], rng), self.spell(&items[1], rng))
            }
        }
    }

    fn terminal(&self, set: u8, rng: &mut Rng) -> String {
        let letter = |at: usize| match self.spelling {
            Spelling::Words => format!("\"{}\"", LETTERS[at]),
            Spelling::Tokens => format!("Token::{:?}", TOKENS[at]),
            _ => format!("{:?}", LETTERS[at]),
        };
        let letters: Vec<_> =
            (0..LETTERS.len()).filter(|at| set >> at & 1 == 1).map(letter).collect();
        match (self.spelling, rng.u8(..8)) {
            (Spelling::Literals, _) => letters.concat(),
            (_, 0) => format!("[t if matches!(t, {})]", letters.join(" | ")),
            (Spelling::Characters, 1) => format!("[t if t == {}]", letters.join(" || t == ")),
            (Spelling::Characters | Spelling::Words, _) if letters.len() == 1 => letters.concat(),
            (Spelling::Tokens, _) if set == 0b1100 => "[Token::Number(_)]".into(),
            _ => format!("[{}]", letters.join(" | ")),
        }
    }

    /// Sentences of several lengths, and each with one letter changed.
    pub fn inputs(&self, seed: u64) -> Vec<String> {
        let (rng, mut inputs) = (&mut Rng::with_seed(seed), Vec::new());
        for mut fuel in [2, 5, 10, 20, 40] {
            let mut sentence = self.derive(0, rng, &mut fuel).remove(0);
            inputs.push(String::from_iter(&sentence));
            let at = rng.usize(..sentence.len());
            sentence[at] = LETTERS[rng.usize(..LETTERS.len())];
            inputs.push(String::from_iter(sentence));
        }
        inputs
    }

    /// A sentence of about this many phrases.
    pub fn sentence(&self, seed: u64, mut phrases: usize) -> String {
        String::from_iter(self.derive(0, &mut Rng::with_seed(seed), &mut phrases).remove(0))
    }

    fn derive(&self, head: usize, rng: &mut Rng, fuel: &mut usize) -> Vec<Vec<char>> {
        *fuel = fuel.saturating_sub(1);
        let rule =
            &self.rules[head][if *fuel == 0 { 0 } else { rng.usize(..self.rules[head].len()) }];
        let pair =
            if rule.has_pair { self.derive(self.rules.len() - 1, rng, fuel) } else { Vec::new() };
        let mut component = |items: &Vec<Item>| {
            items.iter().flat_map(|it| self.expand(it, &pair, head == 0, rng, fuel)).collect()
        };
        rule.components.iter().map(&mut component).collect()
    }

    /// With `is_long`, a repetition goes on while there is fuel.
    fn expand(
        &self,
        item: &Item,
        pair: &[Vec<char>],
        is_long: bool,
        rng: &mut Rng,
        fuel: &mut usize,
    ) -> Vec<char> {
        match item {
            Item::Letters(set) => {
                let members: Vec<_> = (0..LETTERS.len()).filter(|at| set >> at & 1 == 1).collect();
                vec![LETTERS[members[rng.usize(..members.len())]]]
            }
            Item::Call(nonterminal) => self.derive(*nonterminal, rng, fuel).remove(0),
            Item::Variable(component) => pair[*component].clone(),
            Item::Group(items) => {
                items.iter().flat_map(|it| self.expand(it, pair, false, rng, fuel)).collect()
            }
            Item::Repeat(item, operator, separator) => {
                let (mut letters, mut count) = (Vec::new(), 0);
                let (least, most) =
                    (usize::from(operator.contains('+')), if *operator == "?" { 1 } else { 99 });
                while count < least || (count < most && *fuel > 0 && (is_long || rng.bool())) {
                    for own in separator.iter().filter(|_| count > 0).chain([item]) {
                        letters.extend(self.expand(own, pair, false, rng, fuel));
                    }
                    count += 1;
                }
                letters
            }
        }
    }
}
