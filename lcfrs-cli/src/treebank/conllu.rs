//! CoNLL-U, over the basic tree: multiword tokens and empty nodes are not words of it.
//!
//! As in Kuhlmann and Satta (2009), a word is a phrase labelled with its relation. Its children
//! are its tag and its dependents.

use lcfrs_runtime::__private::ConlluLine;
use lcfrs_runtime::{Child, Drawing, Node};

use super::outline::Outline;
use super::{Read, is_preterminal, quoted, tokens};
use crate::Tree;

pub(super) fn read<'a>(lines: &mut impl Iterator<Item = (usize, &'a str)>) -> Option<Read> {
    // Each word's line, form, tag, head and relation.
    let (mut words, mut comment) = (Vec::new(), None);
    for (line, text) in lines.by_ref() {
        let fields: Vec<_> = text.trim_matches([' ', '\t']).split('\t').map(str::trim).collect();
        let fail = |cause: String| Some((line, Err(cause)));
        match fields[..] {
            [""] if words.is_empty() => {}
            [""] => break,
            [first, ..] if first.starts_with('#') => {
                comment = comment.or(first.starts_with("# sent_id").then_some(line))
            }
            [id, _, _, _, _, _, _, _, _, _]
                if id.split(['-', '.']).filter(|part| part.parse::<usize>().is_ok()).count()
                    == 2 => {}
            [_, _, _, _, _, _, _, _, _, _]
                if [1, 3, 4, 7].iter().any(|&at| fields[at].is_empty()) =>
            {
                return fail(
                    "a form, tag or relation is empty; CoNLL-U writes `_` for nothing".into(),
                );
            }
            [id, form, _, universal, own, _, head, relation, _, _] => {
                match (id.parse::<usize>(), head.parse::<usize>()) {
                    (Ok(id), Ok(head)) if id == words.len() + 1 => words.push((
                        line,
                        form,
                        if universal == "_" { own } else { universal },
                        head,
                        relation,
                    )),
                    (_, Ok(_)) => {
                        return fail(format!(
                            "expected word {}, found {}; a blank line must end each sentence, and only that",
                            words.len() + 1,
                            quoted(id)
                        ));
                    }
                    _ => return fail(format!("the head {} is not a number", quoted(head))),
                }
            }
            _ => {
                return fail(format!(
                    "a CoNLL-U line has 10 tab-separated fields, and this has {}; nor does the file begin as brackets, export or JSON",
                    fields.len()
                ));
            }
        }
    }
    let Some(&(first, ..)) = words.first() else {
        return comment
            .map(|line| (line, Err("this sentence has no words; is the file truncated?".into())));
    };
    let mut outline = Outline::default();
    outline.node("ROOT", 0);
    for &(line, .., head, relation) in &words {
        if head > words.len() {
            return Some((
                line,
                Err(format!(
                    "the head {head} is past the last word, {}; is the file truncated?",
                    words.len()
                )),
            ));
        }
        outline.node(relation, head);
    }
    for (&(_, form, tag, ..), word) in words.iter().zip(1..) {
        let tag = outline.node(tag, word);
        outline.tokens.push((form.into(), tag));
    }
    Some(match outline.build() {
        Ok(tree) => (first, Ok(tree)),
        Err(node) => {
            (words[node - 1].0, Err("the heads from this word on go round in a circle".into()))
        }
    })
}

/// Each token's head, from 1 or else 0, and its relation.
pub(crate) fn arcs(tree: &Tree) -> Result<Vec<(usize, String)>, String> {
    arcs_given(tree, tree.drawing().as_ref())
}

fn arcs_given(tree: &Tree, drawing: Option<&Drawing>) -> Result<Vec<(usize, String)>, String> {
    let len = tokens(tree).len();
    if len == 0 {
        return Err("this is not a dependency tree: it has no words".into());
    }
    if tree.root().label() == "NOPARSE" {
        return Ok(vec![(0, "_".into()); len]);
    }
    if let Some(drawing) = drawing {
        let arc = |(head, label): (&Option<usize>, &String)| {
            head.map_or((0, "root".into()), |head| (head + 1, label.clone()))
        };
        return Ok(drawing.heads().iter().zip(drawing.labels()).map(arc).collect());
    }
    let anchor = |node: Node| {
        let mut tags = node.children().filter(|child| child.node().is_none_or(is_preterminal));
        let tag = tags.next().filter(|_| tags.next().is_none()).and_then(Child::node);
        let token = tag.and_then(|tag| tag.children().next()?.token()).map(|token| token.index());
        token.ok_or_else(|| format!("this is not a dependency tree: the node {} does not have exactly one tag as a child", quoted(node.label())))
    };
    let mut arcs = vec![(0, String::new()); len];
    for node in tree.nodes().filter(|&node| !is_preterminal(node)) {
        let is_above_roots = node.index() == 0
            && node.children().all(|child| child.node().is_some_and(|it| !is_preterminal(it)));
        let head = if is_above_roots { 0 } else { anchor(node)? + 1 };
        if head > 0 {
            arcs[head - 1].1 = node.label().into();
        }
        for child in node.children().filter_map(Child::node).filter(|&child| !is_preterminal(child))
        {
            arcs[anchor(child)?].0 = head;
        }
    }
    Ok(arcs)
}

pub(super) fn write(tree: &Tree) -> Result<String, String> {
    let drawing = tree.drawing();
    let arcs = arcs_given(tree, drawing.as_ref())?;
    let lines = tokens(tree).into_iter().zip(&arcs).zip(1..).map(
        |(((word, tag), (head, relation)), id)| {
            let tag = tag.filter(|_| drawing.is_none()).unwrap_or("");
            ConlluLine { id, word, tag, head: *head, relation }.to_string()
        },
    );
    Ok(lines.collect::<String>() + "\n")
}
