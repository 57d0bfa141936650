//! Negra export format. Only words, tags, labels and parents are kept.

use std::collections::HashMap;
use std::fmt::Write;

use lcfrs_runtime::__private::{Escaped, unescape};
use lcfrs_runtime::Child;

use super::outline::Outline;
use super::{Read, is_preterminal, quoted};
use crate::Tree;

/// The format has no label for the root, so a comment on the `#BOS` line gives any but `ROOT`.
const ROOT_NOTE: &str = "%% root=";

pub(super) fn read<'a>(lines: &mut impl Iterator<Item = (usize, &'a str)>) -> Option<Read> {
    let mut table = None;
    loop {
        let Some((line, text)) = lines.next() else {
            return table.map(|line| {
                (line, Err("this `#BOT` has no `#EOT`; is the file truncated?".into()))
            });
        };
        match text.split_whitespace().next() {
            Some("#EOT") => table = None,
            Some("#BOT") => table = Some(line),
            Some(first) if table.is_some() || first == "#FORMAT" || first.starts_with("%%") => {}
            None => {}
            Some("#BOS") => {
                let root = text.split_once(ROOT_NOTE).map_or("ROOT", |(_, label)| label.trim());
                return Some(
                    sentence(lines, line, root)
                        .map_or_else(|(line, cause)| (line, Err(cause)), |tree| (line, Ok(tree))),
                );
            }
            Some(other) => {
                return Some((line, Err(format!("expected `#BOS`, found {}", quoted(other)))));
            }
        }
    }
}

fn sentence<'a>(
    lines: &mut impl Iterator<Item = (usize, &'a str)>,
    first: usize,
    root: &'a str,
) -> Result<Tree, (usize, String)> {
    let mut outline = Outline::default();
    outline.node(unescape(root), 0);
    // Nodes by their numbers in the file; each node's line and parent; and the same for bare tokens.
    let (mut numbers, mut parents, mut bare) = (HashMap::from([(0, 0)]), Vec::new(), Vec::new());
    loop {
        let unclosed = || (first, "this `#BOS` has no `#EOS`; is the file truncated?".to_owned());
        let (line, text) = lines.next().ok_or_else(unclosed)?;
        let fields: Vec<_> = text
            .split([' ', '\t'])
            .filter(|field| !field.is_empty())
            .take_while(|field| !field.starts_with("%%"))
            .collect();
        // Version 4 has a lemma; secondary edges come in pairs.
        let (word, tag, morph, parent) = match fields[..] {
            [] => continue,
            ["#EOS", ..] => break,
            ["#BOS", ..] => return Err(unclosed()),
            [word, _, tag, morph, _, parent, ..] if fields.len() % 2 == 0 => {
                (word, tag, morph, parent)
            }
            [word, tag, morph, _, parent, ..] => (word, tag, morph, parent),
            _ => {
                return Err((
                    line,
                    format!(
                        "expected `word [lemma] tag morph edge parent`, found {} fields",
                        fields.len()
                    ),
                ));
            }
        };
        let parent: usize = parent
            .parse()
            .map_err(|_| (line, format!("the parent {} is not a number", quoted(parent))))?;
        let number = word
            .strip_prefix('#')
            .and_then(|number| number.parse::<usize>().ok())
            .filter(|&number| number >= 500);
        if number.is_none() && tag == "--" {
            bare.push((outline.tokens.len(), line, parent));
            outline.tokens.push((unescape(word), 0));
            continue;
        }
        let node = outline.node(unescape(tag), 0);
        parents.push((node, line, parent));
        match number {
            Some(number) if numbers.insert(number, node).is_some() => {
                return Err((line, format!("there is a node #{number} already")));
            }
            Some(_) => {
                outline.nodes[node].2 =
                    morph.strip_prefix("at=").and_then(|at| at.parse().ok()).unwrap_or(0)
            }
            None => outline.tokens.push((unescape(word), node)),
        }
    }
    let find = |line: usize, parent: usize| {
        numbers
            .get(&parent)
            .copied()
            .ok_or((line, format!("the parent #{parent} is not a node of this sentence")))
    };
    for &(node, line, parent) in &parents {
        outline.nodes[node].1 = find(line, parent)?;
    }
    for (token, line, parent) in bare {
        outline.tokens[token].1 = find(line, parent)?;
    }
    outline.build().map_err(|node| {
        (parents[node - 1].1, "the parents from here on go round in a circle".into())
    })
}

/// A field, which must not look like a node, a comment or an absent tag.
fn field(text: &str) -> String {
    let parentheses_kept = |piece: &str| {
        let plain = piece.trim_end_matches(['(', ')']);
        format!("{}{}", Escaped(plain), &piece[plain.len()..])
    };
    match text.split_inclusive(['(', ')']).map(parentheses_kept).collect::<String>() {
        text if text == "--" => "#x2D#-".into(),
        text if text.starts_with("%%")
            || (text.starts_with('#') && text.len() > 3 && !text.starts_with("#x")) =>
        {
            format!("#x{:X}#{}", text.as_bytes()[0], &text[1..])
        }
        text => text,
    }
}

pub(super) fn write(tree: &Tree, number: usize) -> String {
    // Children get lower numbers than their parents, as the format asks, and siblings keep their order.
    let (mut numbers, mut inner) = (vec![0; tree.nodes().len()], Vec::new());
    let children = tree.nodes().rev().flat_map(|parent| parent.children().filter_map(Child::node));
    for node in children.filter(|&node| !is_preterminal(node)) {
        numbers[node.index()] = 500 + inner.len();
        inner.push(String::new());
    }
    let (runs, mut words) = (tree.runs(), Vec::new());
    for (parent, child) in tree
        .nodes()
        .filter(|&it| it.index() == 0 || !is_preterminal(it))
        .flat_map(|it| it.children().map(move |child| (it, child)))
    {
        let parent = numbers[parent.index()];
        let mut word = |token: lcfrs_runtime::Token, tag: &str| {
            let word = if token.text() == "--" { "--".into() } else { field(token.text()) };
            words.push((token.index(), format!("{word}\t--\t{tag}\t--\t--\t{parent}\n")));
        };
        match child {
            Child::Token(token) => word(token, "--"),
            Child::Node(node) if is_preterminal(node) => node
                .children()
                .filter_map(Child::token)
                .for_each(|token| word(token, &field(node.label()))),
            Child::Node(node) => {
                let (own, label) = (numbers[node.index()], field(node.label()));
                let morph = if runs[node.index()].is_empty() {
                    format!("at={}", super::position(tree, node))
                } else {
                    "--".into()
                };
                let _ = writeln!(inner[own - 500], "#{own}\t--\t{label}\t{morph}\t--\t{parent}");
            }
        }
    }
    words.sort();
    let root = Some(tree.root().label())
        .filter(|label| *label != "ROOT")
        .map_or(String::new(), |label| format!(" {ROOT_NOTE}{}", field(label)));
    format!(
        "#BOS {number}{root}\n{}#EOS {number}\n",
        words.into_iter().map(|(_, line)| line).chain(inner).collect::<String>()
    )
}
