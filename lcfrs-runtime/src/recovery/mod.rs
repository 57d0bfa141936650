//! Repairs an input until it is a sentence, and makes a value or a tree of it.
//!
//! `by_automaton.rs` or else `by_chart.rs` finds the repair, as [`Pieces`]. `edits.rs` turns it
//! into errors, and `salvage.rs` queues the actions that can still run.

mod by_automaton;
mod by_chart;
mod edited;
mod edits;
mod insertions;
mod pieces;
mod salvage;
mod signatures;
mod stepper;

use alloc::{format, vec::Vec};

use lcfrs_chart::forest::Placed;
use lcfrs_chart::input::{EditedToken, Input, Tokens};

use lcfrs_tables::automaton::has_bit;

use edited::EditedTape;
use pieces::Pieces;
use salvage::Salvage;

use crate::engines::automaton::{Driver, Halt, Notes, Tape, Trail};
use crate::error::{Abort, Error};
use crate::meta::engine::Engine;
use crate::meta::grammar::{Scan, with_leaves};
use crate::meta::{Call, Memory};
use crate::output::tree::Tree;

/// A phrase with an edit in it mostly lies within this many bytes of that edit.
const NEAR_EDITS: usize = 1 << 16;

/// A parse of an input or of its repair.
struct Parsed {
    /// What the queue holds. With [`Notes::Rules`] the derivation is in the record instead.
    notes: Notes,
    errors: Vec<Error>,
    repair: Repair,
}

enum Repair {
    Needless,
    /// Its positions count tokens if the derivation is in the record, and are indices otherwise.
    Found(Pieces),
    /// Its actions are in the queue, ready to run.
    Salvaged,
    /// It has no value, or there is no sentence at all.
    Useless,
}

/// Returns the input's syntax errors, and whether the queue has the actions for a value. With
/// `needs_record`, the value is built from the whole derivation, so only a sentence has one.
pub(crate) fn recover_value<G: Scan<I::Tokens>, I: ?Sized + Input>(
    call: &mut Call<'_, '_, G, I>,
    needs_record: bool,
) -> Result<(Vec<Error>, bool), Abort> {
    let Parsed { notes, errors, repair } =
        parse(call, "recover", if needs_record { Notes::Rules } else { Notes::Actions })?;
    let has_value = match repair {
        Repair::Needless if notes == Notes::Rules => {
            call.queue_record();
            true
        }
        Repair::Needless | Repair::Salvaged => true,
        Repair::Found(pieces) if !needs_record => {
            let (offsets, salvage) =
                (call.source().locator().offsets, Salvage::new(call.grammar.plan(), &pieces));
            let Memory { automaton, record, .. } = &mut *call.memory;
            let has_value = salvage.of_record(record, automaton.queue());
            for mark in automaton.queue().marks.iter_mut().filter(|_| has_value) {
                *mark = offsets.index(*mark as usize) as u32;
            }
            has_value
        }
        Repair::Found(_) | Repair::Useless => false,
    };
    Ok((errors, has_value))
}

pub(crate) fn recover_tree<G: Scan<I::Tokens>, I: ?Sized + Input>(
    call: &mut Call<'_, '_, G, I>,
) -> Result<(Vec<Error>, Tree), Abort> {
    let Parsed { notes, errors, repair } = parse(call, "recover_tree", Notes::Phrases)?;
    let (plan, source) = (call.grammar.plan(), call.source());
    let changes =
        if let Repair::Found(pieces) = &repair { edits::changes(plan, pieces) } else { Vec::new() };
    let (queue, record) = (core::mem::take(call.memory.automaton.queue()), &call.memory.record);
    let nodes = if notes == Notes::Phrases { queue.rules.len() } else { record.rules.len() };
    call.meter.work += nodes as u64;
    call.meter.check(Tree::bytes_for(nodes, source.tokens.size()))?;
    let tree = with_leaves::<G, _, _>(plan, source, |leaves| match (repair, notes) {
        (Repair::Useless, _) => Tree::of_error(plan, source.tokens.size(), leaves),
        (_, Notes::Phrases) => Tree::of_brackets(plan, queue, &changes, leaves),
        _ => Tree::of_derivation(&Placed::new(plan, record), &changes, leaves),
    });
    Ok((errors, tree))
}

/// Parses for the `wanted` notes, or else for a record. `name` is that of the call.
fn parse<G: Scan<I::Tokens>, I: ?Sized + Input>(
    call: &mut Call<'_, '_, G, I>,
    name: &str,
    wanted: Notes,
) -> Result<Parsed, Abort> {
    call.refuse_scores(name)?;
    let (engine, plan, source) = (call.grammar.engine(), call.grammar.plan(), call.source());
    let Some(prefixes) = engine.prefixes() else {
        let strategy = engine.strategy();
        Err(Error::unsupported(format!(
            "`{name}` needs `#[lcfrs(strategy = predictive)]` on the grammar, which has `{strategy}`"
        )))?
    };

    let parsed = call.with_automaton(true, |driver, tape| {
        let notes = if wanted == Notes::Phrases && !driver.brackets_suffice(tape) {
            Notes::Rules
        } else {
            wanted
        };
        if driver.parse(tape, notes)? {
            return Ok(Parsed { notes, errors: Vec::new(), repair: Repair::Needless });
        }
        let locator = source.locator();
        let offsets = &locator.offsets;
        let (edited, faults) = by_automaton::repair(driver, tape, (plan, offsets))?;
        let mut pieces = edited.pieces.clone();
        pieces.close(edited.count, tape.bytes.len());
        let in_tokens = pieces.in_tokens(offsets);
        let errors = edits::errors::<G, _>(plan, &locator, Some(&in_tokens), faults);
        let (notes, repair) = match notes {
            Notes::Phrases => (notes, Repair::Found(pieces.clone())),
            Notes::Actions => salvage(driver, tape, &edited, &pieces)?
                .map_or((Notes::Rules, Repair::Found(in_tokens)), |it| (notes, it)),
            _ => (notes, Repair::Found(in_tokens)),
        };
        for hard in &mut driver.memory.hard_spans.list {
            let [start, end] =
                [hard.span.start, hard.span.end].map(|at| pieces.next_kept(at as u32) as usize);
            hard.span = start..end;
        }
        Ok(Parsed { notes, errors, repair })
    })?;
    if let Some(parsed) = parsed {
        if parsed.notes == Notes::Rules {
            call.record_queue()?;
        }
        return Ok(parsed);
    }
    call.scan()?;
    if by_chart::record_best(call, None)? {
        return Ok(Parsed { notes: Notes::Rules, errors: Vec::new(), repair: Repair::Needless });
    }
    let (pieces, faults) = by_chart::repair(call, &prefixes)?;
    let errors = edits::errors::<G, _>(plan, &source.locator(), pieces.as_ref(), faults);
    Ok(Parsed {
        notes: Notes::Rules,
        errors,
        repair: pieces.map_or(Repair::Useless, Repair::Found),
    })
}

/// Makes the actions of an edited tape fit the original. Most repairs spoil none. Otherwise the
/// tape is parsed again, for the phrases that have a `recover` statement. `None` if that needs a
/// record, whose rules are then in the queue.
#[inline]
fn salvage(
    driver: &mut Driver<'_, '_>,
    original: &Tape<'_>,
    edited: &EditedTape<'_>,
    pieces: &Pieces,
) -> Result<Option<Repair>, Halt> {
    let (salvage, recoverable) =
        (Salvage::new(edited.plan, pieces), original.automaton.recoverable.first());
    let may_invent_phrase = |token| match token {
        EditedToken::Invented(invented) => {
            recoverable.is_some_and(|letters| has_bit(letters, edited.sample(invented)[1] as u8))
        }
        _ => recoverable.is_some() && !token.is_real(),
    };
    if !pieces.list.iter().any(|piece| may_invent_phrase(piece.first))
        && salvage.run(driver.memory.queue())
    {
        return Ok(Some(Repair::Salvaged));
    } else if recoverable.is_none() {
        return Ok(Some(Repair::Useless));
    }
    let (trail, budget) = (&Trail::new(edited.len()), driver.glr_budget);
    edited.with_tape(trail, |tape| {
        driver.limit_glr(tape, budget / 2);
        if !driver.brackets_suffice(tape) {
            return driver.parse(tape, Notes::Rules).map(|_| None);
        }
        // The tables are slower than code, so they first run only near the edits.
        let edits = pieces.edited_range();
        let near = edits.start.saturating_sub(NEAR_EDITS)..edits.end + NEAR_EDITS;
        let covered = driver.parse_window(tape, near)?;
        let mut has_value = covered.start <= edits.start
            && edits.end < covered.end
            && salvage.run(driver.memory.queue());
        if !has_value && covered != (0..usize::MAX) {
            driver.limit_glr(tape, budget / 2);
            has_value =
                driver.parse(tape, Notes::Recoverable)? && salvage.run(driver.memory.queue());
        }
        Ok(Some(if has_value { Repair::Salvaged } else { Repair::Useless }))
    })
}
