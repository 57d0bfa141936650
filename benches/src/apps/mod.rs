//! Grammars as people write them, beside rust-peg: from the same input to the same value.

#[cfg(shared_data)]
pub mod c;
pub mod cliffs;
mod columns;
mod json_text;
pub mod json_tokens;
pub mod lua;
mod lua_peg;
mod lua_weighted;
pub mod others;
mod samples;
mod script;
mod sql;
mod tags;
mod toml;
pub mod trees;

use lcfrs_support::allocator::measure;

use crate::measure::{least, seconds, size, table, time};

/// Prints one row. Each call starts from a new parser.
fn row<T: PartialEq>(grammar: &str, input: &str, peg: &dyn Fn() -> T, own: &dyn Fn() -> T) {
    let [(theirs, their_usage), (ours, our_usage)] = [peg, own].map(measure);
    assert!(theirs == ours, "{grammar} gives another value on {input}");
    drop((theirs, ours));
    let rounds = (0.5 / seconds(own)).clamp(3.0, 100.0) as usize;
    let [peg, own] = least(rounds, [&mut || seconds(peg), &mut || seconds(own)]);
    let [theirs, ours] = [their_usage, our_usage].map(|it| size(it.peak as f64));
    println!(
        "| {grammar} | {input} | {} | {} | {:.2} | {theirs} | {ours} |",
        time(peg),
        time(own),
        own / peg
    );
}

fn megabytes(text: &str) -> String {
    format!("{:.1} MB", text.len() as f64 / 1e6)
}

pub fn run() {
    table("grammar | input | peg | lcfrs | times peg | peg's memory | lcfrs's");
    lua::rows();
    for (name, text) in samples::json() {
        use json_text::{Org, Rfc, Trailing, peer};
        let (input, peg) = (format!("{name}, {}", megabytes(&text)), || peer::json(&text).unwrap());
        row("JSON, `Org`", &input, &peg, &|| Org::parse(&text).unwrap());
        row("JSON, `Trailing`", &input, &peg, &|| Trailing::parse(&text).unwrap());
        row("JSON, `Rfc`", &input, &peg, &|| Rfc::parse(&text).unwrap());
    }
    let text = samples::records(1_000_000);
    row(
        "JSON, `Org`, by `only`",
        &megabytes(&text),
        &|| json_text::peer::json(&text).unwrap(),
        &|| json_text::Org::only(&text).unwrap().value().unwrap(),
    );
    json_tokens::rows();

    let text = tags::sample(1_000_000);
    row("matching tags", &megabytes(&text), &|| tags::peer::doc(&text).unwrap(), &|| {
        tags::Tags::parse(&text).unwrap()
    });
    row(
        "matching tags, by a copy",
        &megabytes(&text),
        &|| tags::peer::doc(&text).unwrap(),
        &|| tags::Copying::parse(&text).unwrap(),
    );
    let text = sql::sample(2_000_000);
    let tokens = sql::lex(&text);
    row("SQL, from tokens", &megabytes(&text), &|| sql::peer::script(&tokens).unwrap(), &|| {
        sql::Sql::parse(&tokens).unwrap()
    });
    let text = toml::sample(2_000_000);
    row("TOML", &megabytes(&text), &|| toml::peer::document(&text).unwrap(), &|| {
        toml::Toml::parse(&text).unwrap()
    });
    for (keywords, input) in [(false, "without `if` and `while`"), (true, "with them")] {
        let text = script::sample(1_000_000, keywords);
        row(
            "C-like, ambiguous",
            &format!("{}, {input}", megabytes(&text)),
            &|| script::peer::program(&text).unwrap(),
            &|| script::Script::parse(&text).unwrap(),
        );
    }
    let text = columns::sample(2_000_000);
    row(
        "three lists in step",
        &megabytes(&text),
        &|| columns::peer::script(&text).unwrap(),
        &|| columns::Columns::parse(&text).unwrap(),
    );
}

/// One input of 140 MB, under the default limits.
pub fn huge() {
    let text = samples::records(140_000_000);
    table("grammar | input | peg | lcfrs | times peg | peg's memory | lcfrs's");
    row("JSON, `Org`", &megabytes(&text), &|| json_text::peer::json(&text).unwrap(), &|| {
        json_text::Org::parse(&text).unwrap()
    });
    let broken = text + "?";
    row(
        "JSON, `Org`, with a wrong last character",
        &megabytes(&broken),
        &|| json_text::peer::json(&broken).unwrap_err().location.offset,
        &|| json_text::Org::parse(&broken).unwrap_err().position().unwrap(),
    );
}
