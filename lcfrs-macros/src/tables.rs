//! Prints a program's tables as Rust expressions.
//!
//! The expressions are built as text and lexed once, which is many times faster than making each
//! token separately. Rows hold only numbers, and strings are escaped by `Debug`.

use std::fmt::{Debug, Display};

use lcfrs_tables::automaton::{Automaton, items::Items};
use lcfrs_tables::lexicon::{Lexicon, Lists};
use lcfrs_tables::listing::{Listing, Rows};
use lcfrs_tables::predicates::{Inventions, Predicates};
use lcfrs_tables::{Names, Plan, Strings, Weights, Words, bottom_up, matrix, predictive, sets};

/// Prints a struct expression. Each group names a function, and then the fields that it prints:
/// `record!(Lists, lists; table: firsts items)` gives `Lists { firsts: …, items: … }`.
macro_rules! record {
    ($name:ident, $value:expr $(; $print:ident: $($field:ident)+)+) => {{
        let fields = [$($(format!("{}: {}", stringify!($field), $print(&$value.$field)),)+)+];
        format!("{} {{ {} }}", stringify!($name), fields.join(", "))
    }};
}

/// Lexes printed Rust. Inside a macro rustc does so directly, because `proc_macro2` would first run
/// its unoptimized lexer over the text as well.
pub(crate) fn lex(text: &str) -> proc_macro2::TokenStream {
    let tokens = if proc_macro::is_available() {
        text.parse::<proc_macro::TokenStream>().ok().map(Into::into)
    } else {
        text.parse().ok()
    };
    tokens.expect("this is printed as Rust")
}

fn scalar(value: &dyn Display) -> String {
    value.to_string()
}

fn table<T: Debug>(rows: &[T]) -> String {
    format!("Cow::Borrowed(&{rows:?})")
}

/// Prints a table as a byte string, which rustc reads many times faster than a list of numbers.
fn bytes(bytes: &[u8]) -> String {
    format!("Cow::Borrowed(b\"{}\")", bytes.escape_ascii())
}

/// Prints a table of byte arrays as a byte string.
fn chunks<const N: usize>(chunks: &[[u8; N]]) -> String {
    format!("Cow::Borrowed(b\"{}\".as_chunks().0)", chunks.as_flattened().escape_ascii())
}

fn strings(strings: &Strings) -> String {
    let text = |text: &str| format!("Cow::Borrowed({text:?})");
    record!(Strings, strings; table: ends; text: text)
}

fn words(words: &Words) -> String {
    let finder = words.caseless.map_or("None", |_| "Some(Words::find_caseless)");
    let finder = |_| format!("::core::option::Option::{finder}");
    let variant = |signatures| format!("__lcfrs::tables::Signatures::{signatures:?}");
    record!(Words, words; table: slots caseless_slots next_caseless ascii; finder: caseless;
        strings: strings; scalar: classes tagged; variant: signatures)
}

fn lists(lists: &Lists) -> String {
    record!(Lists, lists; table: firsts items)
}

fn lexicon(lexicon: &Lexicon) -> String {
    record!(Lexicon, lexicon; table: factors starts; lists: by_head by_key classes; scalar: most)
}

fn inventions(inventions: &Inventions) -> String {
    record!(Inventions, inventions; lists: of_terminal matches; strings: texts)
}

fn predicates(predicates: &Predicates) -> String {
    record!(Predicates, predicates; table: all regexes nodes arcs; strings: names;
        inventions: inventions; scalar: look_far)
}

pub(crate) fn plan(plan: &Plan) -> String {
    let names = |names: &Names| record!(Names, names; strings: written plain);
    record!(Plan, plan; names: names;
        table: leaves sequences recoveries payloads rules forms symbols reads factors orders templates
            template_items sites;
        strings: labels; scalar: copies has_positions; lexicon: lexicon; predicates: predicates;
        words: words)
}

pub(crate) fn weights(weights: &Weights) -> String {
    let search = |costs: &bottom_up::SearchCosts| {
        record!(SearchCosts, costs; table: productions start_offsets shares totals;
            scalar: surcharge monotone unit max_rule_cost)
    };
    record!(Weights, weights; table: log_bits costs; search: search)
}

pub(crate) fn listing(listing: &Listing) -> String {
    let rows = |rows: &Rows| record!(Rows, rows; bytes: bytes; chunks: ends);
    record!(Listing, listing; table: starts; strings: nonterminals patterns; rows: rules factors;
        scalar: is_restricted has_positions)
}

pub(crate) fn automaton(automaton: &Automaton) -> String {
    let function = |kind_of: &Option<_>| kind_of.as_ref().map_or("None", |_| "Some(kind_of)");
    let items = |items: &Items| record!(Items, items; chunks: offsets lists all);
    record!(Automaton, automaton;
        table: ranges states productions operands children resumes conflicts checks match_tests
            repeats invented;
        bytes: kinds flags bytes words may_pass;
        chunks: matches regexes actions gotos alternatives lookahead terminals runs run_sets recoverable;
        scalar: methods copies reads_text atoms tests untested_atoms has_gaps has_choices is_greedy
            is_continuous interleaves;
        function: kind_of; items: items)
}

/// The narrowest index type that holds all these numbers.
fn index_type(numbers: impl IntoIterator<Item = usize>) -> &'static str {
    match numbers.into_iter().max().unwrap_or(0) {
        ..=0xff => "u8",
        0x100..=0xffff => "u16",
        _ => "u32",
    }
}

/// Returns the index type and the printed tables, as do [`bottom_up()`] and [`matrix()`].
pub(crate) fn predictive(tables: &predictive::Tables<u32>) -> (&'static str, String) {
    let predictive::Tables { ops, classes, symbols, .. } = tables;
    let text = record!(Tables, tables; table: ops symbols entries starts masks classes quiet rests;
        scalar: shared_classes);
    let names = ops.iter().map(|op| op.name as usize);
    (index_type(names.chain([ops.len(), classes.len(), symbols.len()])), text)
}

pub(crate) fn bottom_up(tables: &bottom_up::Tables<u32>) -> (&'static str, String) {
    let bottom_up::Tables { symbols, filings, partners, productions, .. } = tables;
    let debug = |value: &dyn Debug| format!("{value:?}");
    let relaxation = |relaxation: &bottom_up::Relaxation| {
        record!(Relaxation, relaxation;
            table: concatenates singles splits members symbols binary unary unary_heads loops pairs
                wide_lefts wide_rights is_loop nullable;
            debug: narrow; scalar: any_nullable)
    };
    let text = record!(Tables, tables;
        table: symbols filings joins partners productions seeds terminals starts shapes spellings;
        scalar: least_gap; relaxation: relaxation);
    (index_type([symbols.len(), filings.len(), partners.len(), productions.len()]), text)
}

pub(crate) fn matrix(tables: &matrix::Tables<u32>) -> (&'static str, String) {
    let terminals = tables.readings.iter().map(|reading| reading.children[0] as usize);
    let lengths = [tables.bounds.len(), tables.readings.len(), tables.spellings.len()];
    let text =
        record!(Tables, tables; table: symbols bounds readings grids order stages spellings starts);
    (index_type(terminals.chain(lengths)), text)
}

pub(crate) fn sets(tables: &sets::Tables) -> String {
    record!(Tables, tables; table: frame_of frames valencies orders starts; lists: words;
        scalar: types most_parts allow_ill_nested)
}
