//! Random tree-local multi-component TAGs, and a reference that really substitutes and adjoins.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use fastrand::Rng;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Word(char),
    Empty,
    Foot(char),
    Site(char, Vec<usize>),
    /// A label, links, whether adjunction is obligatory, and children.
    Inner(char, Vec<usize>, bool, Vec<Node>),
}

pub struct Grammar {
    /// Whether each is a set, and its trees. Each has a word, so a sentence has few derivations.
    groups: Vec<(bool, Vec<Node>)>,
    multiple: bool,
    /// Trees whose root's children go among those of any node with its label.
    sisters: Vec<Node>,
    /// Whether a group's first word is written as an anchor, for both letters.
    families: bool,
}

/// Links from this number on are written without brackets.
const ANONYMOUS: usize = 100;

impl Node {
    /// With `foot`, an auxiliary tree.
    pub fn random(rng: &mut Rng, label: char, foot: bool, size: usize, links: usize) -> Self {
        let mut tree = Self::Inner(label, Vec::new(), false, Vec::new());
        for _ in 0..size {
            let leaf = match rng.usize(..8) {
                0 => Self::Empty,
                1 => Self::Word(['a', 'b'][rng.usize(..2)]),
                2..=3 => Self::Site(['S', 'A'][rng.usize(..2)], Vec::new()),
                _ => Self::Inner(['S', 'A'][rng.usize(..2)], Vec::new(), false, Vec::new()),
            };
            tree.insert(rng, leaf);
        }
        if foot {
            tree.insert(rng, Self::Foot(label));
        }
        tree.link(rng, links, &mut { ANONYMOUS });
        tree
    }

    fn insert(&mut self, rng: &mut Rng, leaf: Self) {
        let Self::Inner(.., children) = self else { unreachable!() };
        let at = rng.usize(..=children.len());
        match children
            .iter_mut()
            .filter(|child| matches!(child, Self::Inner(..)))
            .nth(at / 2)
            .filter(|_| rng.usize(..4) > 0)
        {
            Some(child) => child.insert(rng, leaf),
            None => children.insert(at, leaf),
        }
    }

    fn link(&mut self, rng: &mut Rng, named: usize, next: &mut usize) {
        *next += 1;
        let choice = rng.usize(..8);
        let chosen = match choice {
            0..=3 if named > 0 => vec![rng.usize(..named)],
            4 if named > 1 => vec![0, 1],
            _ => vec![*next],
        };
        match self {
            Self::Site(_, links) => *links = chosen,
            Self::Inner(_, links, obligatory, children) => {
                (*links, *obligatory) =
                    if choice >= 6 { (Vec::new(), false) } else { (chosen, rng.usize(..12) == 0) };
                children.iter_mut().for_each(|child| child.link(rng, named, next));
            }
            _ => {}
        }
    }

    /// The same links on a tree that needs no others.
    pub fn optional(&self) -> Self {
        match self {
            Self::Site(label, links) => Self::Inner(*label, links.clone(), false, Vec::new()),
            Self::Inner(label, links, _, children) => Self::Inner(
                *label,
                links.clone(),
                false,
                children.iter().map(Self::optional).collect(),
            ),
            leaf => leaf.clone(),
        }
    }

    pub fn text(&self) -> String {
        let brackets = |names: Vec<String>| {
            if names.is_empty() { String::new() } else { format!("[{}]", names.join(", ")) }
        };
        let named = |links: &[usize]| {
            links
                .iter()
                .filter(|&&link| link < ANONYMOUS)
                .map(|link| format!("l{link}"))
                .collect::<Vec<_>>()
        };
        match self {
            Self::Word(word) => format!("{word:?}"),
            Self::Empty => "()".into(),
            Self::Foot(label) => format!("{label}*"),
            Self::Site(label, links) => format!("{label}!{}", brackets(named(links))),
            Self::Inner(label, links, obligatory, children) => {
                let flags = [(links.is_empty(), "na"), (*obligatory, "oa")]
                    .into_iter()
                    .filter(|flag| flag.0)
                    .map(|flag| flag.1.into());
                let children: Vec<_> = children.iter().map(Self::text).collect();
                format!(
                    "{label}{}({})",
                    brackets(flags.chain(named(links)).collect()),
                    children.join(" ")
                )
            }
        }
    }

    fn preorder(&self) -> Vec<&Self> {
        let below = if let Self::Inner(.., children) = self { &children[..] } else { &[] };
        [self].into_iter().chain(below.iter().flat_map(Self::preorder)).collect()
    }

    fn links(&self) -> &[usize] {
        if let Self::Site(_, links) | Self::Inner(_, links, ..) = self { links } else { &[] }
    }

    fn has_foot(&self) -> bool {
        self.preorder().iter().any(|node| matches!(node, Self::Foot(_)))
    }

    fn words(&self) -> String {
        self.preorder()
            .iter()
            .filter_map(|node| if let Self::Word(word) = node { Some(word) } else { None })
            .collect()
    }

    /// The label of a tree or of a location, and whether it is or takes an auxiliary tree.
    fn kind(&self, as_tree: bool) -> (char, bool) {
        match *self {
            Self::Inner(label, ..) => (label, !as_tree || self.has_foot()),
            Self::Site(label, _) => (label, false),
            _ => unreachable!(),
        }
    }

    /// The tree with `new` in place of each node that `is_old`.
    fn replace(&self, is_old: &dyn Fn(&Self) -> bool, new: &Self) -> Self {
        match self {
            _ if is_old(self) => new.clone(),
            Self::Inner(label, links, obligatory, children) => Self::Inner(
                *label,
                links.clone(),
                *obligatory,
                children.iter().map(|child| child.replace(is_old, new)).collect(),
            ),
            leaf => leaf.clone(),
        }
    }

    fn discbracket(&self, next: &mut usize) -> String {
        match self {
            Self::Word(word) => format!(" {}={word}", std::mem::replace(next, *next + 1)),
            Self::Inner(label, .., children) => format!(
                " ({label}{})",
                children.iter().map(|it| it.discbracket(next)).collect::<String>()
            ),
            _ => String::new(),
        }
    }

    /// The least rank over every order of cutting out isolated fragments: subtrees, and those
    /// with a gap that some link passes across. Those hold the foot only `with_foot`.
    pub fn least_rank(&self, with_foot: bool, known: &mut HashMap<Self, usize>) -> usize {
        if let Some(&rank) = known.get(self) {
            return rank;
        }
        let links = |nodes: &[&Self]| {
            nodes.iter().flat_map(|node| node.links().to_vec()).collect::<BTreeSet<_>>()
        };
        let without = |all: &Self, part: Option<&Self>| {
            let part = part.map_or(Vec::new(), Self::preorder);
            links(
                &all.preorder()
                    .into_iter()
                    .filter(|node| !part.iter().any(|it| std::ptr::eq(*it, *node)))
                    .collect::<Vec<_>>(),
            )
        };
        let all = without(self, None);
        let (fresh, mut least) = (vec![all.last().map_or(0, |last| last + 1)], all.len());
        for top in self.preorder() {
            for gap in top.preorder().into_iter().skip(1).map(Some).chain([None]) {
                let (above, inside, below) = (
                    without(self, Some(top)),
                    without(top, gap),
                    gap.map_or(BTreeSet::new(), |it| without(it, None)),
                );
                let allowed = gap.is_none_or(|gap| {
                    !above.is_disjoint(&below) && (with_foot || gap.has_foot() == top.has_foot())
                });
                if allowed
                    && inside.len() > 1
                    && inside.is_disjoint(&above)
                    && inside.is_disjoint(&below)
                {
                    let rest = gap.cloned().unwrap_or(if top.has_foot() {
                        Self::Foot('X')
                    } else {
                        Self::Empty
                    });
                    let host = self.replace(
                        &|node| std::ptr::eq(node, top),
                        &Self::Inner('X', fresh.clone(), true, vec![rest]),
                    );
                    least = least.min(inside.len().max(host.least_rank(with_foot, known)));
                }
            }
        }
        known.insert(self.clone(), least);
        least
    }
}

/// The trees chosen for each node and link.
type Choice = HashMap<(*const Node, usize), Node>;

impl Grammar {
    pub fn new(seed: u64) -> Self {
        Self::with_sizes(seed, 1..=4)
    }

    /// With sister trees, and each group as a family of two words.
    pub fn lexicalised(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let mut sister = |label| {
            let mut tree = Node::random(rng, label, false, (seed % 3) as usize, 0);
            tree.insert(rng, Node::Word(['a', 'b'][(seed % 2) as usize]));
            let Node::Inner(.., children) = tree else { unreachable!() };
            Node::Inner(label, Vec::new(), false, children)
        };
        Self { sisters: vec![sister('S'), sister('A')], families: true, ..Self::new(seed) }
    }

    /// Its main trees have this many nodes below the root, besides a word and a foot.
    pub fn with_sizes(seed: u64, sizes: std::ops::RangeInclusive<usize>) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let plain = |label, word| {
            (false, vec![Node::Inner(label, Vec::new(), false, vec![Node::Word(word)])])
        };
        let mut groups = vec![plain('S', 'a'), plain('A', 'b')];
        let mut add = |rng: &mut Rng, kinds: Vec<(char, bool)>, size, links| {
            let mut trees: Vec<_> = kinds
                .into_iter()
                .map(|(label, foot)| Node::random(rng, label, foot, size, links))
                .collect();
            let word = Node::Word(['a', 'b'][rng.usize(..2)]);
            trees[0].insert(rng, word);
            let is_set = rng.bool();
            if is_set {
                rng.shuffle(&mut trees);
            }
            groups.push((is_set, trees.clone()));
            trees
        };
        for (label, foot) in [('S', false), (['S', 'A'][rng.usize(..2)], true), ('A', rng.bool())] {
            let size = rng.usize(sizes.clone());
            for locations in locations(&add(rng, vec![(label, foot)], size, 3)[0])
                .into_values()
                .filter(|it| it.len() > 1)
            {
                for size in 0..rng.usize(1..=2) {
                    add(rng, locations.iter().map(|node| node.kind(false)).collect(), size, 0);
                }
            }
        }
        Self { groups, multiple: rng.bool(), sisters: Vec::new(), families: false }
    }

    /// Whether cutting out a fragment that holds the foot lowers some tree's rank.
    pub fn gains_by_the_foot(&self) -> bool {
        let mut trees = self.groups.iter().flat_map(|it| &it.1).filter(|tree| tree.has_foot());
        trees.any(|it| {
            it.least_rank(true, &mut HashMap::new()) < it.least_rank(false, &mut HashMap::new())
        })
    }

    /// Each group, and if it is a family, the same with the other letter as its first word.
    fn members(&self) -> impl Iterator<Item = (bool, Vec<Node>)> {
        let others = self.groups.iter().filter(|_| self.families).map(|(is_set, trees)| {
            let mut nodes = trees.iter().flat_map(Node::preorder);
            let anchor = nodes.find(|it| matches!(it, Node::Word(_))).unwrap();
            let other = Node::Word(if *anchor == Node::Word('a') { 'b' } else { 'a' });
            let swap = |tree: &Node| tree.replace(&|it| std::ptr::eq(it, anchor), &other);
            (*is_set, trees.iter().map(swap).collect())
        });
        self.groups.iter().cloned().chain(others)
    }

    pub fn text(&self, strategy: &str) -> String {
        let groups = self.groups.iter().enumerate().map(|(number, (is_set, trees))| {
            let (mut trees, mut words) =
                (trees.iter().map(Node::text).collect::<Vec<_>>().join(", "), String::new());
            if let Some(at) = trees.find('\'').filter(|_| self.families) {
                trees.replace_range(at..at + 3, "<>");
                words = format!("'a' | 'b': t{number};");
            }
            if *is_set {
                format!("set t{number} = {{ {trees} }}; {words}\n")
            } else {
                format!("vector t{number} = [{trees}]; {words}\n")
            }
        });
        let sisters = self.sisters.iter().enumerate();
        let groups = groups.chain(sisters.map(|(number, tree)| {
            format!("tree s{number} = {};\n", tree.text().replacen("[na]", "*", 1))
        }));
        let multiple = if self.multiple { ", multiple_adjunction" } else { "" };
        format!(
            "#[lcfrs(strategy = {strategy}{multiple})] grammar G for char {{ start S;\n{}}}",
            groups.collect::<String>()
        )
    }

    /// Each sentence of at most `longest` words, with the derived tree of each derivation, sorted.
    pub fn sentences(&self, longest: usize) -> BTreeMap<String, Vec<String>> {
        let mut sentences = BTreeMap::<_, Vec<_>>::new();
        for (_, trees) in self
            .members()
            .filter(|(_, trees)| trees.len() == 1 && trees[0].kind(true) == ('S', false))
        {
            for (derived, _) in self.finish(&trees, longest) {
                sentences
                    .entry(derived[0].words())
                    .or_default()
                    .push(derived[0].discbracket(&mut 0).trim().to_owned());
            }
        }
        sentences.values_mut().for_each(|trees| trees.sort());
        sentences
    }

    /// Every way to finish the trees of a group within `words`, and the words that are left.
    fn finish(&self, trees: &[Node], words: usize) -> Vec<(Vec<Node>, usize)> {
        let own: usize = trees.iter().map(|tree| tree.words().len()).sum();
        let mut done = Vec::from_iter(words.checked_sub(own).map(|left| (Vec::new(), left)));
        for tree in trees {
            let mut next = Vec::new();
            for (before, left) in done {
                for (tree, left) in &self.with_sisters(tree, left) {
                    for (choice, left) in self.choices(tree, *left) {
                        let built = self.build(tree, &choice).into_iter();
                        next.extend(built.map(|built| ([&before[..], &[built]].concat(), left)));
                    }
                }
            }
            done = next;
        }
        done
    }

    /// Every way to put the children of finished sister trees into a tree, and the words that are left.
    fn with_sisters(&self, node: &Node, words: usize) -> Vec<(Node, usize)> {
        let Node::Inner(label, links, obligatory, children) = node else {
            return vec![(node.clone(), words)];
        };
        let (mut open, mut done) = (vec![(Vec::new(), 0usize, words)], Vec::new());
        while let Some((row, taken, left)) = open.pop() {
            let longer = |more: &[Node]| [&row[..], more].concat();
            // An empty leaf makes no new place.
            let is_place = !links.is_empty() && children[..taken].last() != Some(&Node::Empty);
            for sister in self.sisters.iter().filter(|it| is_place && it.kind(true).0 == *label) {
                for (trees, left) in self.finish(std::slice::from_ref(sister), left) {
                    let Node::Inner(.., own) = &trees[0] else { unreachable!() };
                    open.push((longer(own), taken, left));
                }
            }
            match children.get(taken) {
                Some(child) => open.extend(
                    self.with_sisters(child, left)
                        .into_iter()
                        .map(|(child, left)| (longer(&[child]), taken + 1, left)),
                ),
                None => done.push((Node::Inner(*label, links.clone(), *obligatory, row), left)),
            }
        }
        done
    }

    fn choices(&self, tree: &Node, words: usize) -> Vec<(Choice, usize)> {
        let (mut choices, members) = (vec![(Choice::new(), words)], Vec::from_iter(self.members()));
        for (link, nodes) in locations(tree) {
            for (choice, left) in choices.clone() {
                for (is_set, trees) in
                    members.iter().filter(|(_, trees)| trees.len() == nodes.len())
                {
                    let orders = permutations((0..trees.len()).collect())
                        .into_iter()
                        .filter(|order| *is_set || order.is_sorted());
                    for order in orders.filter(|order| {
                        nodes
                            .iter()
                            .zip(order)
                            .all(|(node, &at)| node.kind(false) == trees[at].kind(true))
                    }) {
                        for (finished, left) in self.finish(trees, left) {
                            let placed = nodes.iter().zip(&order).map(|(&node, &at)| {
                                ((node as *const Node, link), finished[at].clone())
                            });
                            choices
                                .push((choice.clone().into_iter().chain(placed).collect(), left));
                        }
                    }
                }
            }
        }
        choices
    }

    fn build(&self, node: &Node, choice: &Choice) -> Vec<Node> {
        let used: Vec<_> = node
            .links()
            .iter()
            .filter_map(|&link| choice.get(&(node as *const Node, link)).cloned())
            .collect();
        match node {
            Node::Site(..) => {
                if used.len() == 1 {
                    used
                } else {
                    Vec::new()
                }
            }
            Node::Inner(_, _, obligatory, _)
                if (*obligatory && used.is_empty()) || (used.len() > 1 && !self.multiple) =>
            {
                Vec::new()
            }
            Node::Inner(label, .., children) => {
                let rows = children.iter().fold(vec![Vec::new()], |rows: Vec<Vec<Node>>, child| {
                    self.build(child, choice)
                        .into_iter()
                        .flat_map(|built| {
                            rows.iter()
                                .map(move |row| [&row[..], std::slice::from_ref(&built)].concat())
                        })
                        .collect()
                });
                let adjoin = |below: Node, tree: &Node| {
                    tree.replace(&|node| matches!(node, Node::Foot(_)), &below)
                };
                let plain = rows.into_iter().map(|row| Node::Inner(*label, Vec::new(), false, row));
                plain
                    .flat_map(|below| {
                        permutations(used.clone())
                            .into_iter()
                            .map(move |order| order.iter().fold(below.clone(), adjoin))
                    })
                    .collect()
            }
            leaf => vec![leaf.clone()],
        }
    }
}

fn locations(tree: &Node) -> BTreeMap<usize, Vec<&Node>> {
    let mut locations = BTreeMap::<_, Vec<_>>::new();
    for node in tree.preorder() {
        node.links().iter().for_each(|&link| locations.entry(link).or_default().push(node));
    }
    locations
}

fn permutations<T: Clone>(items: Vec<T>) -> Vec<Vec<T>> {
    items.into_iter().fold(vec![Vec::new()], |orders, item| {
        let inserted =
            |order: &Vec<T>, at| [&order[..at], std::slice::from_ref(&item), &order[at..]].concat();
        orders
            .iter()
            .flat_map(|order| (0..=order.len()).map(move |at| inserted(order, at)))
            .collect()
    })
}
