//! Reads discbracket and Penn brackets. A tree is discbracket if its first leaf is `index=word`.

use lcfrs_runtime::__private::unescape;
use logos::{Lexer, Logos};

use super::outline::Outline;
use super::{Read, quoted};
use crate::Tree;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\r\f]+")]
enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("\n")]
    Newline,
    #[regex(r"[^ \t\r\f\n()]+")]
    Atom,
}

pub(super) struct Reader<'a> {
    lexer: Lexer<'a, Token>,
    line: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { lexer: Token::lexer(text), line: 1 }
    }

    fn token(&mut self) -> Option<Token> {
        loop {
            match self.lexer.next()?.unwrap_or(Token::Atom) {
                Token::Newline => self.line += 1,
                token => return Some(token),
            }
        }
    }

    pub(super) fn next(&mut self) -> Option<Read> {
        let (first, line) = (self.token()?, self.line);
        Some((
            line,
            match first {
                Token::Open => self.tree(),
                Token::Close => {
                    Err("this `)` closes nothing; the tree before it has one too many".into())
                }
                _ => Err(format!("expected `(`, found {}", quoted(self.lexer.slice()))),
            },
        ))
    }

    fn tree(&mut self) -> Result<Tree, String> {
        let (mut outline, mut leaves) = (Outline::default(), Vec::new());
        let (mut open, mut unlabelled) = (vec![outline.node("ROOT", 0)], true);
        // For each node, how many leaves came before it.
        let mut before = vec![0];
        while let Some(&parent) = open.last() {
            let token = self
                .token()
                .ok_or("this tree is never closed: a `)` is missing, or the file is truncated")?;
            match (token, std::mem::replace(&mut unlabelled, token == Token::Open)) {
                (Token::Atom, true) => outline.nodes[parent].0 = unescape(self.lexer.slice()),
                (Token::Atom, false) => leaves.push((self.lexer.slice(), parent)),
                (Token::Open, was_unlabelled) if !was_unlabelled || parent == 0 => {
                    open.push(outline.node("", parent));
                    before.push(leaves.len());
                }
                (Token::Close, false) => drop(open.pop()),
                _ => return Err(format!("a bracket on line {} has no label", self.line)),
            }
        }
        // After a tab, the rest of the line is a comment, or the words of leaves that are numbers.
        let rest = self
            .lexer
            .remainder()
            .strip_prefix('\t')
            .filter(|rest| !rest.starts_with('('))
            .and_then(|rest| rest.split('\n').next());
        self.lexer.bump(rest.map_or(0, |rest| rest.len() + 1));
        let sentence: Vec<_> = rest.unwrap_or("").split(' ').collect();
        let indexed = |leaf: &'a str| match (leaf.split_once('='), leaf.parse::<usize>()) {
            (Some((index, word)), _) => Some((index.parse::<usize>().ok()?, word)),
            (None, Ok(index)) if rest.is_some() && sentence.len() == leaves.len() => {
                Some((index, *sentence.get(index)?))
            }
            _ => None,
        };

        let is_indexed = leaves.first().is_some_and(|(leaf, _)| indexed(leaf).is_some());
        let (mut tokens, mut indices) = (vec![None; leaves.len()], Vec::new());
        for (at, &(leaf, parent)) in leaves.iter().enumerate() {
            let (index, word) = if is_indexed { indexed(leaf) } else { Some((at, leaf)) }
                .filter(|(_, word)| !word.is_empty())
                .ok_or_else(|| format!("the leaf {} is not `index=word`", quoted(leaf)))?;
            let slot = tokens.get_mut(index).ok_or_else(|| {
                format!(
                    "the index {index} is too high for a tree of {} leaves, numbered from 0",
                    leaves.len()
                )
            })?;
            if slot.replace((unescape(word), parent)).is_some() {
                return Err(format!(
                    "two leaves have the index {index}; or is a `)` missing, so that two trees run together?"
                ));
            }
            indices.push(index);
        }
        outline.tokens = tokens.into_iter().flatten().collect();
        // A node without leaves stands between its siblings.
        let mut latest = vec![None; before.len()];
        for node in 1..before.len() {
            let parent = outline.nodes[node].1;
            let sibling = latest[parent]
                .replace(node)
                .map(|sibling: usize| before[sibling])
                .filter(|&first| first < before[node]);
            let token = (before[node] > 0 && leaves[before[node] - 1].1 == parent)
                .then(|| before[node] - 1);
            outline.nodes[node].2 =
                token.or(sibling).map_or(outline.nodes[node - 1].2, |first| indices[first] + 1);
        }
        outline.build().map_err(|_| unreachable!("brackets nest"))
    }
}
