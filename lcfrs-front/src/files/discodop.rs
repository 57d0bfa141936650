//! disco-dop's pair of files: binary rules, and a lexicon. Both are tab-separated, and their
//! weights are counts that are normalized for each left-hand side.

use super::content::{Content, Entry, Piece, positive};
use super::file::File;
use crate::common::weight;
use lcfrs_grammar::base::{List, Map, Sort};
use lcfrs_grammar::{Diagnostics, Origin, abridged, counted};
use lcfrs_tables::Weight;

/// With `tagged`, each tag has one word, its own name, which weighs as much as all its words.
pub(super) fn read(
    rules: &File,
    lexicon: &File,
    tagged: bool,
    diagnostics: &mut Diagnostics,
) -> Option<Content> {
    let mut counted: Vec<(Entry, f64)> = Vec::new();
    let sound = rules
        .each_line(diagnostics, |line, origin| rule(line, origin).map(|rule| counted.push(rule)))
        & lexicon.each_line(diagnostics, |line, origin| word(line, origin, &mut counted));
    if tagged {
        let (rules, mut words): (Vec<_>, Vec<_>) =
            counted.into_iter().partition(|(entry, _)| !entry.children.is_empty());
        words.order_by_key(|(entry, _)| entry.head.clone());
        words.dedup_by(|(entry, count), (first, sum)| {
            (entry.head == first.head).then(|| *sum += *count).is_some()
        });
        words
            .iter_mut()
            .for_each(|(entry, _)| entry.components = vec![vec![Piece::Word(entry.head.clone())]]);
        counted = rules.into_iter().chain(words).list();
    }
    let mut totals: Map<String, f64> = Map::default();
    for (entry, count) in &counted {
        *totals.get_or_default(entry.head.clone()) += count;
    }
    let mut known = Map::default();
    let mut weight =
        |count: f64| *known.get_or_insert_with(count.to_bits(), |_| weight::new(count));
    let mut entries = Vec::new();
    for (entry, count) in counted {
        let Some((count, total)) = weight(count).zip(weight(totals[&entry.head])) else {
            diagnostics.error(
                entry.origin,
                format!("the weights of `{}` add up to infinity; scale them down", entry.head),
            );
            return None;
        };
        // Rounding must not make a probability greater than 1.
        let weight = weight::ratio(count, total);
        entries.push(Entry { weight: Weight { cost: weight.cost.max(0), ..weight }, ..entry });
    }
    sound.then_some(Content { entries, initial: Vec::new(), weighted: true })
}

/// Of `1/2`, only the numerator counts.
fn count(text: &str) -> Result<f64, String> {
    match text.trim().split_once('/') {
        Some((above, below)) => positive(below).and(positive(above)),
        None => positive(text.trim()),
    }
}

fn rule(line: &str, origin: &Origin) -> Result<(Entry, f64), String> {
    let fields: Vec<_> = line.split('\t').map(str::trim).list();
    let (head, children, spelling, weight) = match fields[..] {
        [head, ref children @ .., spelling, weight]
            if matches!(children.len(), 1 | 2) && !fields.contains(&"") =>
        {
            (head, children, spelling, weight)
        }
        _ => {
            let found = counted(fields.iter().filter(|field| !field.is_empty()).count(), "field");
            return Err(format!(
                "a rule is `LHS RHS1 [RHS2] yield weight`, separated by single tabs, but this line has {found}; is it truncated?"
            ));
        }
    };
    let mut seen = vec![0; children.len()];
    let mut variable = |digit: char| {
        let child = digit.to_digit(2)? as usize;
        let next = seen.get_mut(child)?;
        Some(Piece::Variable(child, std::mem::replace(next, *next + 1)))
    };
    let component = |digits: &str| {
        digits.chars().map(&mut variable).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())
    };
    let components = spelling.split(',').map(component).collect::<Option<_>>().ok_or_else(|| {
        let digits = if children.len() == 1 { "`0`, for its one child," } else { "`0` and `1`" };
        format!("bad yield {:?}: this rule's yield is made of {digits} with commas for gaps; is a field missing?", abridged(spelling))
    })?;
    let children = children.iter().map(|&child| child.into()).list();
    Ok((
        Entry {
            head: head.into(),
            children,
            components,
            weight: Weight::default(),
            origin: origin.clone(),
        },
        count(weight)?,
    ))
}

fn word(line: &str, origin: &Origin, entries: &mut Vec<(Entry, f64)>) -> Result<(), String> {
    let shape = "a lexicon line is a word, then `TAG weight` pairs, separated by tabs";
    let (word, pairs) = line
        .split_once('\t')
        .ok_or_else(|| format!("{shape}, but this line has no tab; is it truncated?"))?;
    for pair in pairs.split('\t') {
        let (tag, weight) = pair.trim().rsplit_once(' ').ok_or_else(|| {
            format!("{shape}, but {:?} has no weight; is the line truncated?", abridged(pair))
        })?;
        let components = vec![vec![Piece::Word(word.into())]];
        let entry = Entry {
            head: tag.trim().into(),
            children: Vec::new(),
            components,
            weight: Weight::default(),
            origin: origin.clone(),
        };
        entries.push((entry, count(weight)?));
    }
    Ok(())
}

/// What trees show of a label: nothing if it comes from binarization, and otherwise the label
/// without its fan-out (`_2`) and its ancestors (`^<S>`).
pub(super) fn label(name: &str, fan_out: usize) -> Option<String> {
    let bare = name.strip_suffix(&format!("_{fan_out}")).filter(|_| fan_out > 1).unwrap_or(name);
    (!name.contains("|<")).then(|| bare.split("^<").next().unwrap_or(bare).into())
}
