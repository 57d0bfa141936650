//! JSON lines. A tree is flat, so that no reader has to recurse: `words`, and `nodes` with the
//! root first, each with its `label`, its `parent` and its own `tokens`.

use lcfrs_runtime::Child;
use serde_json::{Value, json};

use super::outline::Outline;
use super::{Read, tokens};
use crate::Tree;

pub(super) fn write(tree: &Tree, number: usize, notes: &[(&str, Value)]) -> String {
    let (runs, mut parents) = (tree.runs(), vec![None; tree.nodes().len()]);
    let nodes = tree.nodes().map(|node| {
        node.children()
            .filter_map(Child::node)
            .for_each(|child| parents[child.index()] = Some(node.index()));
        let own: Vec<_> =
            node.children().filter_map(Child::token).map(|token| token.index()).collect();
        let mut object =
            json!({ "label": node.label(), "parent": parents[node.index()], "tokens": own });
        if runs[node.index()].is_empty() {
            object["at"] = super::position(tree, node).into();
        }
        object
    });
    let words: Vec<_> = tokens(tree).into_iter().map(|(word, _)| word).collect();
    let mut object = json!({ "sentence": number, "words": words, "nodes": nodes.collect::<Vec<_>>(), "tree": tree.to_string() });
    notes.iter().for_each(|(key, value)| object[key] = value.clone());
    format!("{object}\n")
}

pub(super) fn read<'a>(lines: &mut impl Iterator<Item = (usize, &'a str)>) -> Option<Read> {
    let (line, text) = lines.find(|(_, text)| !text.trim().is_empty())?;
    let object =
        serde_json::from_str(text).map_err(|error| format!("this line is not JSON: {error}"));
    let shape = "expected `words`, and `nodes` that each have a `label`, a `parent` and `tokens`, and that form a tree over the words; no word or label is empty";
    Some((line, object.and_then(|object| tree(&object).ok_or(shape.into()))))
}

fn text(value: &Value) -> Option<&str> {
    value.as_str().filter(|text| !text.is_empty())
}

fn tree(object: &Value) -> Option<Tree> {
    let (words, nodes) = (
        object.get("words")?.as_array()?,
        object.get("nodes")?.as_array().filter(|nodes| !nodes.is_empty())?,
    );
    let number = |value: &Value| usize::try_from(value.as_u64()?).ok();
    let (mut outline, mut parents) = (Outline::default(), vec![None; words.len()]);
    for (at, node) in nodes.iter().enumerate() {
        let parent = if at == 0 {
            0
        } else {
            number(node.get("parent")?).filter(|&parent| parent < nodes.len())?
        };
        outline.nodes.push((
            text(node.get("label")?)?.into(),
            parent,
            node.get("at").and_then(number).unwrap_or(0),
        ));
        for token in node.get("tokens")?.as_array()? {
            parents.get_mut(number(token)?)?.replace(at).is_none().then_some(())?;
        }
    }
    outline.tokens = words
        .iter()
        .zip(parents)
        .map(|(word, parent)| Some((text(word)?.into(), parent?)))
        .collect::<Option<_>>()?;
    outline.build().ok()
}
