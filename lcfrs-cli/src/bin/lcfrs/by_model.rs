//! Parses one sentence of `lcfrs parse` with a trained model.

use lcfrs_cli::{Model, ModelParser};
use lcfrs_treebanks::model::InputToken;

use crate::request::{Outcome, Request, Token, with_limit_hint};
use crate::scored;

pub fn sentence(model: &Model, parser: &mut ModelParser<'_>, request: &Request<'_>) -> Outcome {
    let options = request.options;
    let is_tag = |name: &str| model.find_tag(name).is_some();
    if !options.scored {
        let tokens = request.tokens(options.tagged, |name| options.tagged && is_tag(name));
        let tags = tokens.iter().map(|token| token.tag.iter().map(|tag| (&tag[..], 0.0)).collect());
        return parse(parser, request, &tokens, tags);
    }
    let rows = match scored::read(request.text) {
        Ok(rows) => rows,
        Err(cause) => return request.unreadable(&cause),
    };
    let (mut tokens, mut tags) = (Vec::new(), Vec::new());
    for (row, number) in rows.iter().zip(1..) {
        let candidates: Vec<_> = row.iter().map(|(name, _)| Token::tagged(name, is_tag)).collect();
        let mut words = candidates.iter().filter(|candidate| candidate.is_word);
        let first = words.next().unwrap_or(&candidates[0]);
        if words.any(|word| word.text != first.text) {
            let cause = "a model chooses among tags, but these candidates have different words";
            return request.unreadable(&format!("word {number}: {cause}"));
        }
        tokens.push(Token { text: first.text.clone(), is_word: first.is_word, tag: None });
        let names = candidates.into_iter().filter_map(|candidate| candidate.tag);
        tags.push(Vec::from_iter(names.zip(row.iter().map(|&(_, score)| score))));
    }
    let tags = tags.iter().map(|row| row.iter().map(|(tag, score)| (&tag[..], *score)).collect());
    parse(parser, request, &tokens, tags)
}

/// Parses the tokens with the model. `tags` has the candidate tags of each token, with their
/// scores.
fn parse<'a>(
    parser: &mut ModelParser<'_>,
    request: &Request<'_>,
    tokens: &'a [Token<'_>],
    tags: impl Iterator<Item = Vec<(&'a str, f64)>>,
) -> Outcome {
    let mut input = Vec::new();
    for (token, tags) in tokens.iter().zip(tags) {
        input.push(InputToken { text: &token.text, is_word: token.is_word, tags });
    }
    let trees = parser.trees(&input, request.options.k_best.map(usize::from));
    match trees.map_err(with_limit_hint).and_then(|trees| request.render(trees.into_iter(), &[])) {
        Ok(output) => Outcome::new(output, Vec::new()),
        Err(cause) => request.failed(tokens, &cause),
    }
}
