//! Input with a model's scores.

use alloc::{collections::BTreeMap, format, string::String, vec, vec::Vec};
use core::ops::Range;

use lcfrs_tables::{Cost, Plan, TerminalId, cost_of};

use super::error::{Error, ErrorKind, abridged};
use crate::input::{Input, InputRef, Locator, Prices, Scores, Tokens};

/// Greater scores could pass the range of a cost.
const MAX_SCORE: f64 = 1e6;

/// An input together with natural-log scores for its tokens and phrases. A derivation's log weight adds
/// the scores of all that it uses.
///
/// Every call of a [`Parser`](crate::Parser) takes it but `recover` and `completions`, and reports any
/// score that is not a number within ±10⁶ or that does not fit the input and the grammar.
#[derive(Clone, Debug)]
pub struct Scored<'i, I: ?Sized> {
    input: &'i I,
    scores: Scores,
}

impl<'i, I: ?Sized + Input> Scored<'i, I> {
    /// The input, without any scores yet.
    pub fn new(input: &'i I) -> Self {
        Self { input, scores: Scores::default() }
    }

    /// Gives each token, in order, its candidates: literal terminals with their scores. A token then
    /// matches those and nothing else. A candidate that the grammar does not know is passed over.
    pub fn candidates<R, T>(&mut self, tokens: impl IntoIterator<Item = R>) -> &mut Self
    where
        R: IntoIterator<Item = (T, f64)>,
        T: Into<String>,
    {
        let row =
            |own: R| own.into_iter().map(|(terminal, score)| (terminal.into(), score)).collect();
        self.scores.candidates = Some(tokens.into_iter().map(row).collect());
        self
    }

    /// Adds a score to the phrase that has this label in trees, and this span as its only component.
    pub fn score(&mut self, label: &str, span: Range<usize>, score: f64) -> &mut Self {
        self.score_gapped(label, &[span], score)
    }

    /// The same for a phrase of several components. Under `bottom_up`, a score above 0 for one of those
    /// turns pruning off.
    pub fn score_gapped(&mut self, label: &str, spans: &[Range<usize>], score: f64) -> &mut Self {
        self.scores.phrases.push((label.into(), spans.into(), Some(score)));
        self
    }

    /// Keeps every derivation from having this phrase.
    pub fn forbid(&mut self, label: &str, span: Range<usize>) -> &mut Self {
        self.forbid_gapped(label, &[span])
    }

    /// The same for a phrase of several components.
    pub fn forbid_gapped(&mut self, label: &str, spans: &[Range<usize>]) -> &mut Self {
        self.scores.phrases.push((label.into(), spans.into(), None));
        self
    }
}

impl<I: ?Sized + Input> Input for Scored<'_, I> {
    type Tokens = I::Tokens;

    const IS_SCORED: bool = true;

    fn source(&self) -> InputRef<'_, I::Tokens> {
        self.input.source()
    }

    fn scores(&self) -> Option<&Scores> {
        Some(&self.scores)
    }
}

#[inline]
pub(super) fn invalid(message: String) -> Error {
    Error::new(ErrorKind::Invalid, message)
}

#[inline]
fn cost(score: f64, of: impl Fn() -> String) -> Result<Cost, Error> {
    if score.abs() <= MAX_SCORE {
        return Ok(cost_of(score));
    }
    Err(invalid(format!(
        "the score of {} is {score:?}, but a score is a number within ±{MAX_SCORE}; leave out or forbid what is impossible",
        of()
    )))
}

/// Checks the scores for an input of `len` tokens.
pub(super) fn prices<I: ?Sized + Tokens>(
    scores: &Scores,
    plan: &Plan,
    locator: &Locator<'_, I>,
    len: usize,
) -> Result<Prices, Error> {
    let mut prices = Prices::default();
    if let Some(rows) = &scores.candidates {
        if plan.copies {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "a grammar that copies compares tokens, so they cannot have candidates",
            ));
        } else if rows.len() != len {
            return Err(invalid(format!(
                "there are candidates for {} tokens, but the input has {len}",
                rows.len()
            )));
        }
        for (token, row) in rows.iter().enumerate() {
            prices.tokens.push(
                candidates(row, plan)
                    .map_err(|it| it.at(locator, token..token + 1).without_position())?,
            );
        }
    }
    let (labels, mut sums) = (label_numbers(plan, !scores.phrases.is_empty()), BTreeMap::new());
    for (label, spans, score) in &scores.phrases {
        let name = || format!("`{}` over {spans:?}", abridged(label, 60));
        let Some(&label) = labels.get(&label[..]) else {
            return Err(invalid(format!(
                "{} has a score, but the grammar has no phrases with that label",
                name()
            )));
        };
        let Some(endpoints) = endpoints(spans, locator, len) else {
            return Err(invalid(format!(
                "{} has a score, but that is no place in the input: spans run from token to token, and in order",
                name()
            )));
        };
        let sum = sums.entry((label, endpoints)).or_insert(Some(0.0));
        score.map(|it| cost(it, name)).transpose()?;
        *sum = sum.zip(*score).map(|(sum, score)| sum + score);
        sum.map(|it| cost(it, name)).transpose()?;
    }
    prices.phrases = vec![Vec::new(); labels.len()];
    for ((label, endpoints), sum) in sums {
        prices.phrases[label as usize].push((endpoints, sum.map_or(Prices::FORBIDDEN, cost_of)));
    }
    Ok(prices)
}

/// Empty unless they are needed.
#[inline]
pub(super) fn label_numbers(plan: &Plan, are_needed: bool) -> BTreeMap<&str, u32> {
    let count = if are_needed { plan.labels.ends.len() } else { 0 };
    (0..count).map(|label| (plan.labels.get(label), label as u32)).collect()
}

/// Of several candidates for one terminal, the best counts.
#[inline]
fn candidates(row: &[(String, f64)], plan: &Plan) -> Result<Vec<(TerminalId, Cost)>, Error> {
    let mut known = BTreeMap::new();
    for (name, score) in row {
        let cost = cost(*score, || format!("the candidate {:?}", abridged(name, 60)))?;
        if let Some(terminal) = plan.words.find(name) {
            known.entry(terminal).and_modify(|it| *it = cost.min(*it)).or_insert(cost);
        }
    }
    match row {
        _ if !known.is_empty() => Ok(known.into_iter().collect()),
        [] => Err(invalid("this token has no candidates".into())),
        [(first, _), ..] => Err(Error::new(
            ErrorKind::Syntax,
            format!(
                "no rule of the grammar knows {:?} or any other candidate of this token",
                abridged(first, 60)
            ),
        )),
    }
}

/// The tokens at which spans begin and end.
fn endpoints<I: ?Sized + Tokens>(
    spans: &[Range<usize>],
    locator: &Locator<'_, I>,
    len: usize,
) -> Option<Vec<u32>> {
    let tokens_before = |position: usize| {
        let (mut low, mut high) = (0, len);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if locator.span(middle..middle + 1).start < position {
                (middle + 1, high)
            } else {
                (low, middle)
            };
        }
        low
    };
    let mut endpoints = Vec::new();
    for span in spans {
        let tokens = tokens_before(span.start)..tokens_before(span.end);
        (tokens.start <= tokens.end && locator.span(tokens.clone()) == *span).then_some(())?;
        endpoints.extend([tokens.start as u32, tokens.end as u32]);
    }
    Some(endpoints).filter(|it| !it.is_empty() && it.is_sorted())
}
