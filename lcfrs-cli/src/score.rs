//! Compares parses with gold trees.

use std::collections::HashMap;
use std::ops::Range;

use crate::treebank::{Format, Sentence, arcs, is_preterminal, tokens};
use crate::{Error, Tree};

/// How many things each side has, and how many are on both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Matches {
    /// In the gold trees.
    pub gold: usize,
    /// In the parses.
    pub parsed: usize,
    /// In both.
    pub correct: usize,
}

impl Matches {
    /// The percentage of the parses' that are correct.
    pub fn precision(self) -> f64 {
        percentage(self.correct, self.parsed)
    }

    /// The percentage of the gold trees' that were found.
    pub fn recall(self) -> f64 {
        percentage(self.correct, self.gold)
    }

    /// The harmonic mean of precision and recall.
    pub fn f1(self) -> f64 {
        percentage(2 * self.correct, self.gold + self.parsed)
    }

    fn add(&mut self, gold: usize, parsed: usize) {
        *self = Self {
            gold: self.gold + gold,
            parsed: self.parsed + parsed,
            correct: self.correct + gold.min(parsed),
        };
    }
}

fn percentage(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

/// Scores over some sentences. Gold trees in CoNLL-U are scored by attachment, and others by
/// brackets. A bracket is a label with a set of tokens; tags, punctuation, and a root labelled
/// `ROOT`, `TOP`, `VROOT` or `NOPARSE` do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// How many were compared.
    pub sentences: usize,
    /// How many have no mistake.
    pub exact: usize,
    /// How many have mostly other tokens than the gold sentence's words or tags.
    pub misaligned: usize,
    /// All brackets.
    pub brackets: Matches,
    /// The brackets with a gap.
    pub discontinuous: Matches,
    /// Each token's head.
    pub heads: Matches,
    /// Each token's head together with its label.
    pub labelled_heads: Matches,
}

impl Score {
    /// Scores one more sentence.
    ///
    /// # Errors
    /// If the two differ in length, or only the gold one is a dependency tree.
    pub fn add(&mut self, gold: &Sentence, parsed: &Sentence) -> Result<(), Error> {
        let (words, own) = (tokens(gold.tree()), tokens(parsed.tree()));
        let len = own.len();
        if words.len() != len {
            return Err(parsed.error(format!(
                "it has {len} tokens, but the gold sentence at {} has {}",
                gold.place(),
                words.len()
            )));
        }
        let alike =
            words.iter().zip(&own).filter(|(gold, own)| gold.0 == own.0 || gold.1 == Some(own.0));
        self.misaligned += usize::from(2 * alike.count() < len);
        let mut exact = true;
        if gold.format() == Format::Conllu {
            let [gold, parsed] =
                [gold, parsed].map(|it| arcs(it.tree()).map_err(|cause| it.error(cause)));
            for (gold, parsed) in gold?.into_iter().zip(parsed?) {
                for (matches, correct) in [
                    (&mut self.heads, gold.0 == parsed.0),
                    (&mut self.labelled_heads, gold == parsed),
                ] {
                    *matches = Matches {
                        gold: matches.gold + 1,
                        parsed: matches.parsed + 1,
                        correct: matches.correct + usize::from(correct),
                    };
                    exact &= correct;
                }
            }
        } else {
            // How many tokens that count stand before each token.
            let mut before = vec![0];
            words.iter().for_each(|(word, tag)| {
                before.push(before[before.len() - 1] + usize::from(!is_punctuation(word, *tag)))
            });
            let mut counts = HashMap::<_, [usize; 2]>::new();
            for (side, sentence) in [gold, parsed].into_iter().enumerate() {
                brackets(sentence.tree(), &before)
                    .for_each(|bracket| counts.entry(bracket).or_default()[side] += 1);
            }
            for ((_, runs), [gold, parsed]) in counts {
                self.brackets.add(gold, parsed);
                if runs.len() > 1 {
                    self.discontinuous.add(gold, parsed);
                }
                exact &= gold == parsed;
            }
        }
        self.sentences += 1;
        self.exact += usize::from(exact);
        Ok(())
    }
}

/// By the tags of Alpino, Negra, Universal Dependencies and the Penn Treebank, or without a tag
/// by the characters.
fn is_punctuation(word: &str, tag: Option<&str>) -> bool {
    const TAGS: [&str; 13] =
        ["let", "punct", "$,", "$.", "$(", "$[", ",", ".", ":", "``", "''", "-LRB-", "-RRB-"];
    tag.map_or(!word.contains(char::is_alphanumeric), |tag| {
        TAGS.iter().any(|known| known.eq_ignore_ascii_case(tag))
    })
}

fn brackets<'t>(
    tree: &'t Tree,
    before: &[usize],
) -> impl Iterator<Item = (&'t str, Vec<Range<usize>>)> {
    tree.nodes().zip(tree.runs()).filter_map(move |(node, runs)| {
        let is_root =
            node.index() == 0 && ["ROOT", "TOP", "VROOT", "NOPARSE"].contains(&node.label());
        let mut runs: Vec<_> = runs
            .into_iter()
            .map(|run| before[run.start]..before[run.end])
            .filter(|run| !run.is_empty())
            .collect();
        lcfrs_runtime::__private::fuse(&mut runs);
        (!is_root && !is_preterminal(node) && !runs.is_empty()).then(|| (node.label(), runs))
    })
}
