//! Treebank files.

mod brackets;
mod conllu;
mod export;
mod json;
mod outline;

use std::path::Path;
use std::sync::Arc;

pub(crate) use conllu::arcs;
use lcfrs_runtime::__private::TreeBuilder;
use lcfrs_runtime::{Child, Node};

use crate::files::{Encoding, read};
use crate::{Error, Tree};

/// A way to write trees down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Discbracket. Penn brackets are read as well.
    Brackets,
    /// Negra export, version 3 or 4.
    Export,
    /// CoNLL-U. In a tree, each token has a node with its relation above a node with its tag.
    Conllu,
    /// One JSON object on each line.
    Json,
}

impl Format {
    /// The text of a tree, as sentence `number` of a file.
    ///
    /// # Errors
    /// For CoNLL-U, if the tree is not a dependency tree.
    pub fn write(self, tree: &Tree, number: usize) -> Result<String, Error> {
        write_with(self, tree, number, &[]).map_err(Error::new)
    }
}

/// Like [`Format::write`], with some values where the format has room for them.
pub fn write_with(
    format: Format,
    tree: &Tree,
    number: usize,
    notes: &[(&str, serde_json::Value)],
) -> Result<String, String> {
    let notes_as = |before: &str, between: &str, after: &str| -> String {
        notes.iter().map(|(key, value)| format!("{before}{key}{between}{value}{after}")).collect()
    };
    Ok(match format {
        Format::Brackets => format!("{tree}{}\n", notes_as("\t", "=", "")),
        Format::Export => notes_as("%% ", " = ", "\n") + &export::write(tree, number),
        Format::Conllu => {
            format!("# sent_id = {number}\n{}{}", notes_as("# ", " = ", "\n"), conllu::write(tree)?)
        }
        Format::Json => json::write(tree, number, notes),
    })
}

/// The flat tree that keeps the place of a sentence without a parse.
pub fn unparsed(words: &[&str]) -> Tree {
    let mut builder = TreeBuilder::default();
    builder.node("NOPARSE", "", 0, 0);
    (0..words.len()).for_each(|token| builder.token(token, 0));
    builder.over(words)
}

/// The text of a treebank, whose format is told from its first line.
#[derive(Clone, Debug)]
pub struct Treebank {
    name: Arc<str>,
    text: String,
}

/// A tree, and where it was read.
#[derive(Clone, Debug)]
pub struct Sentence {
    tree: Tree,
    format: Format,
    file: Arc<str>,
    line: usize,
    number: usize,
}

/// A line, and the tree that begins there or what is wrong there.
type Read = (usize, Result<Tree, String>);

impl Treebank {
    /// A treebank from text. Errors call it `name`.
    pub fn new(name: &str, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    /// Reads a file, or standard input for `-`.
    ///
    /// # Errors
    /// If it cannot be read or decoded.
    pub fn open(path: impl AsRef<Path>, encoding: Encoding) -> Result<Self, Error> {
        read(path.as_ref(), encoding).map(|(name, text)| Self::new(&name, text))
    }

    /// The format that it is read as.
    pub fn format(&self) -> Format {
        let first = self.text.trim_start();
        match first.chars().next() {
            Some('(') => Format::Brackets,
            Some('{') => Format::Json,
            _ if ["%%", "#BOS", "#BOT", "#FORMAT"].iter().any(|start| first.starts_with(start)) => {
                Format::Export
            }
            _ => Format::Conllu,
        }
    }

    /// The sentences in order. They end after the first malformed one.
    pub fn sentences(&self) -> impl Iterator<Item = Result<Sentence, Error>> {
        let (format, mut failed) = (self.format(), false);
        let mut lines = (1..).zip(self.text.lines());
        let mut brackets = brackets::Reader::new(&self.text);
        let next = move || match format {
            Format::Brackets => brackets.next(),
            Format::Export => export::read(&mut lines),
            Format::Conllu => conllu::read(&mut lines),
            Format::Json => json::read(&mut lines),
        };
        std::iter::from_fn(next).zip(1..).map_while(move |((line, tree), number)| {
            let sentence = tree.map(|tree| Sentence {
                tree,
                format,
                file: Arc::clone(&self.name),
                line,
                number,
            });
            (!std::mem::replace(&mut failed, sentence.is_err()))
                .then(|| sentence.map_err(|cause| Error::at(&self.name, line, number, cause)))
        })
    }
}

impl Sentence {
    /// Its tree.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// Its words in order, each with its tag if it has one.
    pub fn tokens(&self) -> Vec<(&str, Option<&str>)> {
        tokens(&self.tree)
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn place(&self) -> String {
        format!("{}:{}", self.file, self.line)
    }

    #[doc(hidden)]
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::at(&self.file, self.line, self.number, cause)
    }
}

/// Whether the node is a tag: it has one token and nothing else.
pub(crate) fn is_preterminal(node: Node) -> bool {
    node.children().len() == 1 && node.children().all(|child| child.token().is_some())
}

pub(crate) fn tokens(tree: &Tree) -> Vec<(&str, Option<&str>)> {
    let own = tree.nodes().flat_map(|node| {
        let tag = is_preterminal(node).then(|| node.label());
        node.children()
            .filter_map(Child::token)
            .map(move |token| (token.index(), (token.text(), tag)))
    });
    let mut all: Vec<_> = own.collect();
    all.sort_unstable_by_key(|(index, _)| *index);
    all.into_iter().map(|(_, token)| token).collect()
}

/// Text for a message.
fn quoted(text: &str) -> String {
    format!("{:?}", text.chars().take(40).collect::<String>())
}

/// How many tokens stand before a node that has none.
fn position(tree: &Tree, node: Node) -> usize {
    let tokens = tree.nodes().flat_map(Node::children).filter_map(Child::token);
    tokens.filter(|token| token.span().start < node.spans()[0].start).count()
}
