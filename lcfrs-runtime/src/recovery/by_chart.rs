//! Repairs an input with the chart, where there is no automaton or that has given up.
//!
//! Each round has the chart edit the input, and then parses the result. A predicate that reads far
//! across an edit can undo a repair, and the next round then repairs the edited input in turn.

use alloc::vec::Vec;

use lcfrs_chart::base::limits::Stop;
use lcfrs_chart::input::{EditedToken, Input};
use lcfrs_chart::job::Goal;
use lcfrs_chart::predictive::repair::{Repaired, Scope};
use lcfrs_chart::repair::Fault;

use super::pieces::Pieces;
use crate::meta::engine::Prefixes;
use crate::meta::grammar::Scan;
use crate::meta::{Call, Edited};

/// After this many rounds, the input is cut short.
const MAX_ROUNDS: usize = 3;
/// It is also cut short once the edited input exceeds 2n plus this many tokens.
const MAX_GROWTH: usize = 200;

/// Records the best derivation of the scanned input. Returns whether there is one.
pub(super) fn record_best<G: Scan<I::Tokens>, I: ?Sized + Input>(
    call: &mut Call<'_, '_, G, I>,
    edited: Option<&Edited>,
) -> Result<bool, Stop> {
    let root = call.run_chart(Goal::Best, edited)?.root;
    root.map_or(Ok(false), |root| call.record_forest(root).map(|()| true))
}

/// Repairs the scanned input. If that gives a sentence, returns its pieces, and records its best
/// derivation.
pub(super) fn repair<G: Scan<I::Tokens>, I: ?Sized + Input>(
    call: &mut Call<'_, '_, G, I>,
    prefixes: &impl Prefixes<G::Chart>,
) -> Result<(Option<Pieces>, Vec<Fault>), Stop> {
    let (len, mut edited, mut faults) =
        (call.memory.scanned.len(), None::<Edited>, Vec::<Fault>::new());
    for round in 0..=MAX_ROUNDS {
        let tokens = edited.as_ref().map_or(&[][..], |edited| &edited.tokens);
        // With copies, each round that fails may multiply the length.
        let is_last = round == MAX_ROUNDS || tokens.len() > 2 * len + MAX_GROWTH;
        let scope = match faults.last_mut() {
            Some(fault) if is_last => {
                fault.skips = true;
                Scope::Retreat(
                    tokens.iter().rposition(|token| token.is_real()).map_or(0, |last| last + 1),
                )
            }
            _ => Scope::All,
        };
        let mut repaired = call.job(Goal::Recognize, edited.as_ref(), |chart, job| {
            prefixes.repair(chart, job, scope)
        })?;
        let original = match edited.take() {
            Some(Edited { tokens, original }) => {
                compose(&tokens, len, &mut repaired);
                original
            }
            None => core::mem::take(&mut call.memory.scanned),
        };
        // A fault inside an earlier repair is not the user's mistake.
        let repaired_until = faults.last().map(|fault| fault.end);
        faults.extend(
            repaired
                .faults
                .into_iter()
                .filter(|fault| repaired_until.is_none_or(|end| fault.token > end)),
        );
        let errors: u64 = faults.iter().map(|fault| fault.expected.bytes()).sum();
        call.meter.held = errors + original.bytes() + size_of_val(&repaired.tokens[..]) as u64;

        let predicates = &call.grammar.plan().predicates;
        call.memory.scanned.edit(&original, &repaired.tokens, predicates, call.meter.fork())?;
        call.look_ahead(false)?;
        let latest = edited.insert(Edited { tokens: repaired.tokens, original });
        if record_best(call, Some(latest))? {
            return Ok((Some(Pieces::of_tokens(&latest.tokens, len)), faults));
        } else if is_last {
            break;
        }
    }
    Ok((None, faults))
}

/// Renumbers the repair of an `earlier` edited input to refer to the original, of `len` tokens.
#[inline]
fn compose(earlier: &[EditedToken], len: usize, Repaired { tokens, faults, .. }: &mut Repaired) {
    for token in tokens {
        *token = match (*token, token.token().map(|at| earlier[at])) {
            (EditedToken::Copy(_), Some(EditedToken::Real(token))) => EditedToken::Copy(token),
            (inserted, first) => first.unwrap_or(inserted),
        };
    }
    let next_real = |from: usize| {
        let real = earlier[from..].iter().find(|token| matches!(token, EditedToken::Real(_)));
        real.and_then(|token| token.token()).unwrap_or(len)
    };
    for fault in faults {
        (fault.token, fault.end) = (next_real(fault.token), next_real(fault.end));
        fault.expected.copies =
            fault.expected.copies.iter().filter_map(|&at| earlier[at].token()).collect();
    }
}
