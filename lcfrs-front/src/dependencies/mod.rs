//! The front end of `dependency_grammar!`: valency linearisation grammars, after Grabowski's
//! thesis "Computational Aspects of Non-Projective Dependency Grammars".

mod automaton;
mod conflict;
mod linearise;
mod syntax;

use proc_macro2::TokenStream;

use crate::common::definition::Definition;
use crate::common::header::InputKind;
use crate::common::lowered::{self, TooLarge};
use crate::common::statement::Listing;
use automaton::Automaton;
use lcfrs_grammar::base::{List, Map};
use lcfrs_grammar::{Diagnostics, Grammar, NonterminalId, Origin, Rule, Surface, SurfaceItem};
use lcfrs_tables::Weight;
use syntax::{Entry, Frame};

/// For each type, its nonterminal for each number of parts that its phrases might have.
type Types = Map<String, Vec<(usize, NonterminalId)>>;

pub(crate) fn lower(body: TokenStream, definition: &mut Definition, diagnostics: &mut Diagnostics) {
    let Definition { header, grammar, semantics, .. } = definition;
    let Some(listing) = Listing::parse(body, &header.name, diagnostics, Entry::parse, Entry::words)
    else {
        return;
    };
    semantics.starts = listing.starts.iter().map(|start| (start.to_string(), None)).list();
    let types = types(&listing.items, grammar);
    for start in &listing.starts {
        let whole =
            types.get(&start.to_string()).and_then(|own| own.iter().find(|(parts, _)| *parts == 1));
        let origin = start.span().into();
        let nonterminal = whole.map_or_else(
            || grammar.helper(start.to_string(), 1, &origin),
            |&(_, nonterminal)| nonterminal,
        );
        grammar.starts.push((nonterminal, origin));
    }

    // Words with the same entry share a nonterminal, which stands for the head in its rules.
    let (mut frames, mut items) = (Map::default(), Vec::new());
    for (number, (entry, weight)) in listing.items.iter().enumerate() {
        let (name, origin) = (format!("the entry of {}", entry.words()), Origin::from(entry.span));
        let key = entry.frame.key();
        if !frames.contains_key(&key) {
            let head = grammar.helper(entry.frame.own.to_string(), 1, &origin);
            match rules(&entry.frame, head, number, &types, grammar) {
                Ok(done) => drop(frames.insert(key.clone(), (head, done))),
                Err((span, cause)) => {
                    diagnostics.error(span.unwrap_or(entry.span), format!("{name} {cause}"));
                    grammar.rules.clear();
                    continue;
                }
            }
        }
        let (head, done) = &frames[&key];
        words(entry, *weight, (*head, number), &header.input, grammar, diagnostics);
        items.push(SurfaceItem {
            name,
            text: format!("{}: {}", entry.words(), entry.frame.spell()),
            origin,
            roots: vec![done.clone()],
        });
    }

    let rank = listing.items.iter().map(|(entry, _)| entry.frame.written.len()).max().unwrap_or(0);
    let class =
        format!("dependency grammar of gap degree at most {}", grammar.options.max_gap_degree);
    let surface = Surface { nouns: ["entry", "entries"], class, rank, reduced_rank: None, items };
    let stuck = "one of its dependents can never be finished with the gaps that it must have; add an entry that fits and ends the recursion";
    lowered::finish(grammar, surface, stuck, diagnostics);
}

fn types(entries: &[(Entry, Weight)], grammar: &mut Grammar) -> Types {
    let mut types = Types::default();
    for (Entry { frame, span, .. }, _) in entries {
        let own = types.get_or_default(frame.own.to_string());
        let known: Vec<_> = own.iter().map(|(parts, _)| *parts).list();
        let most = if frame.written.is_empty() { 1 } else { grammar.options.max_gap_degree + 1 };
        for parts in (1..=most).filter(|parts| frame.allows(None, *parts) && !known.contains(parts))
        {
            let nonterminal = grammar.helper(frame.own.to_string(), parts, &(*span).into());
            grammar.nonterminals[nonterminal].label = Some(frame.own.to_string());
            own.push((parts, nonterminal));
        }
    }
    types
}

/// Adds the rules of a frame, and returns the nonterminals of its whole linearisations.
fn rules(
    frame: &Frame,
    head: NonterminalId,
    item: usize,
    types: &Types,
    grammar: &mut Grammar,
) -> Result<Vec<NonterminalId>, (Option<proc_macro2::Span>, String)> {
    if let Some(valency) = frame
        .written
        .iter()
        .map(|(label, _)| label)
        .find(|label| !types.contains_key(&label.to_string()))
    {
        return Err((
            Some(valency.span()),
            format!("takes a `{valency}`, which is undefined: no entry has that type; add one"),
        ));
    }
    let automaton =
        Automaton::new(frame.valencies.clone(), &frame.constraints, grammar.options.max_gap_degree);
    let dependents: Vec<Vec<_>> = (0..frame.valencies.len())
        .map(|at| {
            types[&frame.valencies[at].label]
                .iter()
                .copied()
                .filter(|(parts, _)| frame.allows(Some(at), *parts))
                .list()
        })
        .list();
    for (valency, _) in frame
        .valencies
        .iter()
        .zip(&dependents)
        .filter(|(it, kinds)| it.repeats && kinds.iter().any(|(parts, _)| *parts > 1))
    {
        if grammar.options.allow_ill_nested {
            let label = &valency.label;
            return Err((
                None,
                format!(
                    "could cross any number of `{label}`s with each other, which no parser can do in polynomial time; add `gaps({label}) = 0`"
                ),
            ));
        }
    }
    let linearised = linearise::run(
        &automaton,
        head,
        item,
        &dependents,
        &types[&frame.own.to_string()],
        grammar,
    );
    if !linearised.as_ref().is_ok_and(|wholes| !wholes.is_empty())
        && let Some(conflict) = conflict::find(frame, &grammar.options)
    {
        return Err((
            conflict.first().map(|it| it.span),
            conflict::describe(&conflict, &grammar.options),
        ));
    }
    linearised.map_err(|TooLarge| {
        let advice = "order more of its valencies with `<`, make more of them continuous with `gaps(X) = 0`, or lower `max_gap_degree`";
        (None, format!("{}; {advice}", TooLarge::limit(grammar)))
    })
}

fn words(
    entry: &Entry,
    weight: Weight,
    (head, item): (NonterminalId, usize),
    input: &InputKind,
    grammar: &mut Grammar,
    diagnostics: &mut Diagnostics,
) {
    for (word, span) in &entry.heads {
        match word.lower(grammar, input, None) {
            Ok(symbols) if symbols.len() == 1 => grammar.rules.push(Rule { weight, item, ..Rule::new(head, Vec::new(), vec![symbols], (*span).into()) }),
            Ok(_) => diagnostics.error(*span, "an entry is for one token, and here tokens are characters; make the grammar `for str`"),
            Err(message) => diagnostics.error(*span, message),
        }
    }
}
