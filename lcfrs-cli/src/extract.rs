//! Reads a weighted grammar off trees, in disco-dop's format.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;
use std::path::Path;

use lcfrs_runtime::__private::{fuse, word_classes};
use lcfrs_runtime::{Child, Node};

use crate::Error;
use crate::files::Output;
use crate::treebank::{Sentence, is_preterminal};

/// Counts the rules and words of trees. The grammar's start symbol is `ROOT`.
///
/// A node with more than two children is binarized from right to left: it is its last child and
/// a new symbol for the others.
#[derive(Clone, Debug)]
pub struct Extractor {
    horizontal: usize,
    vertical: usize,
    rare: usize,
    /// A line of the rules file without its weight.
    rules: BTreeMap<String, usize>,
    /// For each word, its tags.
    words: BTreeMap<String, BTreeMap<String, usize>>,
}

impl Default for Extractor {
    fn default() -> Self {
        Self { horizontal: 1, vertical: 1, rare: 1, rules: BTreeMap::new(), words: BTreeMap::new() }
    }
}

/// A symbol over some tokens, and its label without any marks.
#[derive(Clone)]
struct Phrase {
    symbol: String,
    label: String,
    runs: Vec<Range<usize>>,
}

impl Phrase {
    fn new(symbol: &str, label: &str, runs: Vec<Range<usize>>) -> Self {
        let symbol =
            if runs.len() > 1 { format!("{symbol}_{}", runs.len()) } else { symbol.into() };
        Self { symbol, label: label.into(), runs }
    }
}

impl Extractor {
    /// How many siblings a symbol from binarization remembers. The default is 1.
    #[must_use]
    pub fn horizontal(self, siblings: usize) -> Self {
        Self { horizontal: siblings, ..self }
    }

    /// How many labels a symbol has: its own and those of its ancestors. The default is 1.
    #[must_use]
    pub fn vertical(self, labels: usize) -> Self {
        Self { vertical: labels.max(1), ..self }
    }

    /// Words seen at most this often also count for the classes of unknown words. The default is
    /// 1, and 0 gives no classes.
    #[must_use]
    pub fn rare(self, count: usize) -> Self {
        Self { rare: count, ..self }
    }

    /// Counts one more tree.
    ///
    /// # Errors
    /// If the format cannot hold the tree: a node has no tokens, or a label or word has
    /// characters that mean something there. Nothing is counted then.
    pub fn add(&mut self, sentence: &Sentence) -> Result<(), Error> {
        let (tree, runs) = (sentence.tree(), sentence.tree().runs());
        let mut parents = vec![None; runs.len()];
        for node in tree.nodes() {
            check(node, &runs[node.index()]).map_err(|cause| sentence.error(cause))?;
            node.children()
                .filter_map(Child::node)
                .for_each(|child| parents[child.index()] = Some(node));
        }
        let mut phrases: Vec<Option<Phrase>> = vec![None; runs.len()];
        for (node, runs) in tree.nodes().zip(runs).rev() {
            let ancestors =
                std::iter::successors(parents[node.index()], |parent| parents[parent.index()]);
            let ancestors: Vec<_> = ancestors
                .take(if is_preterminal(node) { 0 } else { self.vertical - 1 })
                .map(Node::label)
                .collect();
            let name = if ancestors.is_empty() {
                node.label().into()
            } else {
                format!("{}^<{}>", node.label(), ancestors.join(","))
            };
            let children = node.children().filter_map(|child| match child {
                Child::Node(child) => phrases[child.index()].take(),
                Child::Token(token) => {
                    // A token beside other children gets a tag that trees do not show.
                    let tag = if is_preterminal(node) {
                        name.clone()
                    } else {
                        format!("{}|<>word", node.label())
                    };
                    *self
                        .words
                        .entry(token.text().into())
                        .or_default()
                        .entry(tag.clone())
                        .or_default() += 1;
                    (!is_preterminal(node)).then(|| {
                        Phrase::new(
                            &tag,
                            "word",
                            std::iter::once(token.index()..token.index() + 1).collect(),
                        )
                    })
                }
            });
            let (children, phrase): (Vec<_>, _) =
                (children.collect(), Phrase::new(&name, node.label(), runs));
            self.binarize(&name, &phrase, &children);
            phrases[node.index()] = Some(phrase);
        }
        if let Some(top) = phrases[0].take().filter(|top| top.symbol != "ROOT") {
            self.count(&Phrase::new("ROOT", "", top.runs.clone()), &[&top]);
        }
        Ok(())
    }

    fn binarize(&mut self, name: &str, whole: &Phrase, children: &[Phrase]) {
        let Some((first, rest)) = children.split_first() else { return };
        let mut left = first.clone();
        for (at, right) in rest.iter().enumerate().take(rest.len().saturating_sub(1)) {
            let mut runs = [&left.runs[..], &right.runs].concat();
            fuse(&mut runs);
            let latest: Vec<_> = children[(at + 2).saturating_sub(self.horizontal)..at + 2]
                .iter()
                .map(|child| &*child.label)
                .collect();
            let both = Phrase::new(&format!("{name}|<{}>", latest.join(",")), "", runs);
            self.count(&both, &[&left, right]);
            left = both;
        }
        self.count(whole, &[&left].into_iter().chain(rest.last()).collect::<Vec<_>>());
    }

    fn count(&mut self, head: &Phrase, children: &[&Phrase]) {
        let line =
            children.iter().fold(head.symbol.clone(), |line, child| line + "\t" + &child.symbol);
        let spelling = spell_yield(children.iter().map(|child| &child.runs[..]));
        *self.rules.entry(line + "\t" + &spelling).or_default() += 1;
    }

    /// The text of the rules file.
    pub fn rules(&self) -> String {
        self.rules.iter().map(|(line, count)| format!("{line}\t{count}\n")).collect()
    }

    /// The text of the lexicon file.
    pub fn lexicon(&self) -> String {
        /// A class is kept if this many rare words have it.
        const ENOUGH: usize = 5;
        let rare =
            || self.words.iter().filter(|(_, tags)| tags.values().sum::<usize>() <= self.rare);
        let classes = |word: &str| word_classes(word).map(|pieces| pieces.concat());
        let mut members = BTreeMap::<_, usize>::new();
        rare()
            .flat_map(|(word, _)| classes(word))
            .for_each(|class| *members.entry(class).or_default() += 1);

        // In tenths. A rare word counts in full for the class that it would get, and a tenth for
        // the wider ones, which other words will need.
        let mut tenths = BTreeMap::<String, BTreeMap<&str, usize>>::new();
        let own = self.words.iter().map(|(word, tags)| (word.clone(), tags, 10));
        let classed = rare().flat_map(|(word, tags)| {
            let kept = classes(word)
                .into_iter()
                .filter(|class| class == "<unk>" || members[class] >= ENOUGH);
            kept.zip([10, 1, 1]).map(move |(class, share)| (class, tags, share))
        });
        for (word, tags, share) in own.chain(classed) {
            let sums = tenths.entry(word).or_default();
            tags.iter().for_each(|(tag, count)| *sums.entry(tag).or_default() += count * share);
        }
        tenths.into_iter().fold(String::new(), |mut text, (word, tags)| {
            text += &word;
            tags.into_iter()
                .for_each(|(tag, count)| _ = write!(text, "\t{tag} {}", count as f64 / 10.0));
            text + "\n"
        })
    }

    /// Writes the two files. If that fails, neither is left half written.
    ///
    /// # Errors
    /// If no tree was added, or a file cannot be written.
    pub fn save(&self, rules: impl AsRef<Path>, lexicon: impl AsRef<Path>) -> Result<(), Error> {
        if self.rules.is_empty() {
            return Err(Error::new("there are no trees with rules to read a grammar from"));
        }
        let (mut first, mut second) =
            (Output::create(rules.as_ref())?, Output::create(lexicon.as_ref())?);
        first.write(&self.rules())?;
        second.write(&self.lexicon())?;
        first.finish().and_then(|()| second.finish())
    }
}

/// disco-dop's yield for one or two children, given the runs of each one's tokens.
pub(crate) fn spell_yield<'a>(children: impl Iterator<Item = &'a [Range<usize>]>) -> String {
    let mut parts: Vec<_> = children
        .zip(['0', '1'])
        .flat_map(|(runs, digit)| runs.iter().map(move |run| (run.start, run.end, digit)))
        .collect();
    parts.sort_unstable();
    let (mut spelling, mut end) = (String::new(), parts[0].0);
    for (from, to, digit) in parts {
        spelling.extend(
            (std::mem::replace(&mut end, to) < from).then_some(',').into_iter().chain([digit]),
        );
    }
    spelling
}

fn check(node: Node, runs: &[Range<usize>]) -> Result<(), String> {
    let label = node.label();
    let mut words = node.children().filter_map(Child::token).map(|token| token.text());
    if runs.is_empty() {
        Err(format!(
            "the node {label:?} has no tokens, and disco-dop's format has no empty rules; remove it"
        ))
    } else if label.is_empty()
        || label.contains(char::is_whitespace)
        || label.contains("|<")
        || label.contains("^<")
    {
        Err(format!(
            "the label {label:?} cannot be written: a label is not empty, and has no space, `|<` or `^<`"
        ))
    } else if let Some(word) = words
        .find(|word| word.is_empty() || word.trim() != *word || word.contains(['\t', '\n', '\r']))
    {
        Err(format!(
            "the word {word:?} cannot be written: a word has no tab or line break, and no space at its ends"
        ))
    } else {
        Ok(())
    }
}
