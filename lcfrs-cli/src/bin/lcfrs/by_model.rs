//! How `lcfrs parse` treats a sentence under a trained model.

use lcfrs_cli::__private::Given;
use lcfrs_cli::ModelParser;
use lcfrs_runtime::__private::untag;

use crate::options::{Options, Outcome, in_own_terms};
use crate::scored;

pub fn sentence(
    options: &Options,
    parser: &mut ModelParser<'_>,
    text: &str,
    number: usize,
) -> Outcome {
    let rows = match options.scored.then(|| scored::read(text)).transpose() {
        Ok(rows) => rows,
        Err(cause) => return options.failed(&["_"], number, cause),
    };
    let has_two_words = |own: &Vec<(String, f64)>| {
        let mut words = own.iter().filter_map(|it| word(&it.0));
        words.next().is_some_and(|first| words.any(|it| it != first))
    };
    if let Some(at) = rows.iter().flatten().position(has_two_words) {
        return options.failed(
            &["_"],
            number,
            format!(
                "word {}: a model chooses among tags, but these candidates have different words",
                at + 1
            ),
        );
    }
    let given: Vec<_> = match &rows {
        Some(rows) => rows
            .iter()
            .map(|own| tagged(own.iter().map(|it| (&it.0[..], it.1)).collect()))
            .collect(),
        None if options.tagged => {
            crate::options::words(text).map(|it| tagged(vec![(it, 0.0)])).collect()
        }
        None => crate::options::words(text)
            .map(|text| Given { text, is_word: true, tags: Vec::new() })
            .collect(),
    };
    let trees = parser
        .trees(&given, options.k_best.map(Into::into))
        .map_err(|it| in_own_terms(&it.to_string()));
    match trees.and_then(|trees| options.render(trees.into_iter(), number, &[])) {
        Ok(rendered) => (rendered, Vec::new()),
        Err(cause) => {
            options.failed(&given.iter().map(|it| it.text).collect::<Vec<_>>(), number, cause)
        }
    }
}

/// The word of `word/TAG`.
fn word(candidate: &str) -> Option<&str> {
    Some(untag(candidate).0).filter(|it| *it != candidate)
}

/// Each candidate is `word/TAG` or a tag, and there is at least one.
fn tagged(candidates: Vec<(&str, f64)>) -> Given<'_> {
    let word = candidates.iter().find_map(|it| word(it.0));
    let tags = candidates.iter().map(|&(own, score)| (untag(own).1, score)).collect();
    Given { text: word.unwrap_or(candidates[0].0), is_word: word.is_some(), tags }
}
