//! Prints a program's tables as Rust expressions.
//!
//! They are built as text and lexed once, which is many times faster than making each token on
//! its own. Rows hold only numbers, and strings are escaped by `Debug`.

use std::fmt::Debug;

use lcfrs_runtime::__private::{Plan, Strings, Words, bottom_up, matrix, predictive};

/// `Type { field: value, … }`, where plain fields are tables.
macro_rules! record {
    ($name:literal, $value:expr, [$($table:ident)*] $(, $field:ident: $text:expr)* $(,)?) => {{
        let fields = [$((stringify!($table), table(&$value.$table)),)* $((stringify!($field), $text.to_string()),)*];
        format!("{} {{ {} }}", $name, fields.map(|(name, text)| format!("{name}: {text}")).join(", "))
    }};
}

fn table<T: Debug>(rows: &[T]) -> String {
    format!("Cow::Borrowed(&{rows:?})")
}

fn strings(strings: &Strings) -> String {
    record!("Strings", strings, [ends], text: format!("Cow::Borrowed({:?})", strings.text))
}

fn words(words: &Words) -> String {
    record!("Words", words, [slots ascii], strings: strings(&words.strings), classes: words.classes, tagged: words.tagged)
}

pub(crate) fn plan(plan: &Plan) -> String {
    record!("Plan", plan, [rules forms symbols steps orders scripts cues sites], labels: strings(&plan.labels), words: words(&plan.words))
}

/// The narrowest index type that holds all these numbers.
fn index_type(numbers: impl IntoIterator<Item = usize>) -> &'static str {
    match numbers.into_iter().max().unwrap_or(0) {
        ..=0xff => "u8",
        0x100..=0xffff => "u16",
        _ => "u32",
    }
}

/// The index type and the tables.
pub(crate) fn predictive(tables: &predictive::Tables<u32>) -> (&'static str, String) {
    let moves =
        tables.direct.moves.iter().flat_map(|it| [it.arg, it.rule].map(|number| number as usize));
    let index = index_type(moves.chain([
        tables.ops.len() + predictive::WAYS,
        tables.classes.len(),
        tables.names.ends.len(),
        tables.symbols.len(),
    ]));
    let text = record!(
        "Tables", tables, [ops symbols entries starts masks classes],
        shared_classes: tables.shared_classes,
        names: strings(&tables.names),
        direct: record!("Direct", tables.direct, [moves table], width: tables.direct.width),
    );
    (index, text)
}

pub(crate) fn bottom_up(tables: &bottom_up::Tables<u32>) -> (&'static str, String) {
    let index = index_type([
        tables.symbols.len(),
        tables.filings.len(),
        tables.partners.len(),
        tables.productions.len(),
    ]);
    let relaxed = &tables.relaxation;
    let text = record!(
        "Tables", tables, [symbols filings joins partners productions seeds starts shapes spellings],
        least_gap: tables.least_gap,
        monotone: tables.monotone,
        relaxation: record!(
            "Relaxation", relaxed, [shares splits members symbols binary unary unary_heads loops pairs empty],
            narrow: format!("{:?}", relaxed.narrow),
            unit: relaxed.unit,
            dearest: relaxed.dearest,
        ),
    );
    (index, text)
}

pub(crate) fn matrix(tables: &matrix::Tables<u32>) -> (&'static str, String) {
    let for_closing = [
        tables.matrices.len(),
        tables.products.len(),
        tables.targets.len(),
        tables.seeds.len(),
        tables.seeded.len(),
    ];
    let for_reading = [
        tables.symbols.len(),
        tables.variants.len(),
        tables.readings.len(),
        tables.spellings.len(),
    ];
    let text = record!(
        "Tables", tables, [matrices products moves targets checks seeds seeded symbols variants readings spellings starts],
        cyclic: tables.cyclic,
    );
    (index_type(for_closing.into_iter().chain(for_reading)), text)
}
