//! Trees, beside tree-sitter's full parse of the same text.

use lcfrs::{Evaluates, Parser};
use tree_sitter::Language;

use super::cliffs::spoilt;
use super::json_text::{Org, Trailing};
use super::{megabytes, samples};
use crate::measure::{least, seconds, table, time};

/// The texts are valid, and wrong in the middle.
fn rows<'i, G: Evaluates<'i, str, V>, V>(
    name: &str,
    parser: fn() -> Parser<G>,
    language: &Language,
    [valid, _, wrong]: &'i [String; 3],
) {
    let mut peer = tree_sitter::Parser::new();
    peer.set_language(language).unwrap();
    for (text, kind) in [(valid, "valid"), (wrong, "one mistake")] {
        let [theirs, ours, parse, best] = least(
            5,
            [
                &mut || seconds(|| peer.parse(text, None).unwrap()),
                &mut || seconds(|| parser().recover_tree(text).unwrap()),
                &mut || seconds(|| parser().parse(valid).unwrap()),
                &mut || seconds(|| parser().best(valid).unwrap().tree()),
            ],
        );
        let best = if text == valid { format!("{:.1}", best / parse) } else { String::new() };
        println!(
            "| {name}, {}, {kind} | {} | {} | {:.2} | {best} |",
            megabytes(text),
            time(theirs),
            time(ours),
            ours / theirs
        );
    }
}

pub fn run() {
    table(
        "input | tree-sitter | `recover_tree` | times tree-sitter | `best().tree()`, times `parse`",
    );
    let json = tree_sitter_json::LANGUAGE.into();
    for (name, text) in samples::json() {
        let texts = spoilt(text, "\":", "\"");
        rows(&format!("JSON, {name}"), Org::parser, &json, &texts);
        if name == "indented" {
            rows("the same without `leaf`", Trailing::parser, &json, &texts);
        }
    }
    #[cfg(shared_data)]
    if let Some(source) = super::c::source() {
        rows(
            "C",
            super::c::C::parser,
            &tree_sitter_c::LANGUAGE.into(),
            &spoilt(source, " return 0;", " return 0"),
        );
    }
}
