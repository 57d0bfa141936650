//! What a mistake or a hard choice costs, beside a parse of the same input without it.

use lcfrs::{Evaluates, Input, Parser};
use lcfrs_integrations::lua::Lua;
use lcfrs_support::allocator::measure;

use super::json_text::{self, Org};
use super::{columns, lua, megabytes, samples, tags, toml};
use crate::measure::{least, seconds, size, table, time};

const SIZE: usize = 20_000_000;

/// The time and the memory of each task as multiples of the first one's, after those of the first.
pub(super) fn ratios<const N: usize>(tasks: [&dyn Fn() -> f64; N]) -> String {
    let peaks = tasks.map(|task| measure(task).1.peak as f64);
    let mut tasks = tasks.map(|task| move || task());
    let times = least(5, tasks.each_mut().map(|task| task as &mut dyn FnMut() -> f64));
    let ratios = (1..N).map(|at| format!(" | {:.2}, {}", times[at] / times[0], size(peaks[at])));
    format!("{}, {}{}", time(times[0]), size(peaks[0]), ratios.collect::<String>())
}

/// The inputs are valid, wrong at the very end, and wrong in the middle.
fn mistakes_row<'i, G: Evaluates<'i, I, V>, I: ?Sized + Input, V>(
    name: &str,
    parser: fn() -> Parser<G>,
    [valid, late, middle]: [&'i I; 3],
) {
    assert_eq!(parser().recover(middle).unwrap().errors().len(), 1, "{name}");
    let row = ratios([
        &|| seconds(|| parser().parse(valid).unwrap()),
        &|| seconds(|| parser().parse(late).err().unwrap()),
        &|| seconds(|| parser().completions(valid).unwrap()),
        &|| seconds(|| parser().recover(middle).unwrap()),
    ]);
    println!("| {name} | {row} |");
}

/// A text, the same with `@` at its end, and with `wrong` in place of the first `right` after its
/// middle.
pub(super) fn spoilt(text: String, right: &str, wrong: &str) -> [String; 3] {
    let middle = text.match_indices(right).find(|&(at, _)| at >= text.len() / 2).unwrap().0;
    let (late, middle) =
        (text.clone() + "@", text[..middle].to_owned() + &text[middle..].replacen(right, wrong, 1));
    [text, late, middle]
}

pub fn mistakes() {
    table("input | `parse` | an error at the end | `completions` | `recover`, one mistake");
    macro_rules! text_row {
        ($name:literal, $grammar:ty, $text:expr, $right:literal => $wrong:literal) => {
            let texts = spoilt($text, $right, $wrong);
            mistakes_row(
                &format!("{}, {}", $name, megabytes(&texts[0])),
                <$grammar>::parser,
                texts.each_ref(),
            );
        };
    }
    text_row!("JSON without a comma", Org, samples::records(SIZE), "[]," => "[]");
    text_row!("JSON without a value", Org, samples::records(SIZE), "[]," => ",");
    text_row!("matching tags", tags::Tags, tags::sample(SIZE), "</div>" => "</dv>");
    text_row!("matching tags, by a copy", tags::Copying, tags::sample(SIZE), "</div>" => "</dv>");
    text_row!("three lists in step", columns::Columns, columns::sample(SIZE), ";" => "");
    text_row!("TOML", toml::Toml, toml::sample(SIZE), " = " => " ");
    #[cfg(shared_data)]
    if let Some(source) = super::c::source() {
        text_row!("C", super::c::C, source, " return 0;" => " return 0");
    }
    let sources = lua::sources();
    if !sources.is_empty() {
        let [valid, _, middle] = spoilt(lua::joined(&sources, SIZE), ") then\n", ")\n");
        let name = format!("Lua from tokens, {}", megabytes(&valid));
        let texts = [valid.clone(), valid + " )", middle];
        mistakes_row(&name, Lua::parser, texts.each_ref().map(|text| lua::lex(text)).each_ref());
    }
}

/// Short invalid inputs, each with a new parser, up to the error with its expected set.
pub fn short_mistakes() {
    table("grammar | input | peg | lcfrs | times peg");
    fn row<A, B>(
        name: &str,
        input: &str,
        peg: impl Fn(&str) -> Option<A>,
        ours: impl Fn(&str) -> Option<B>,
    ) {
        const CALLS: usize = 1000;
        let many = |parse: &dyn Fn() -> bool| {
            seconds(|| assert!((0..CALLS).all(|_| parse()))) / CALLS as f64
        };
        let input = std::hint::black_box(input);
        let [peg, ours] = least(
            50,
            [&mut || many(&|| peg(input).is_some()), &mut || many(&|| ours(input).is_some())],
        );
        println!("| {name} | `{input}` | {} | {} | {:.2} |", time(peg), time(ours), ours / peg);
    }
    for input in
        ["[1,]", r#"{"id": 12, "tags": ["a", "b"], "ok": tru}"#, r#"{"id": 12 "name": "x"}"#]
    {
        row("JSON", input, |it| json_text::peer::json(it).err(), |it| Org::parse(it).err());
    }
    row(
        "matching tags",
        "<p>some <b>text</p>",
        |it| tags::peer::doc(it).err(),
        |it| tags::Tags::parse(it).err(),
    );
    row(
        "TOML",
        "a = [1, 2 3]",
        |it| toml::peer::document(it).err(),
        |it| toml::Toml::parse(it).err(),
    );
    let lua = "if x then y = f(1, ) end";
    let tokens = lua::lex(lua);
    row("Lua", lua, |_| super::lua_peg::lua::block(&tokens).err(), |_| Lua::parse(&tokens).err());
}

lcfrs::grammar! {
    /// `(a)*(a)` is a product, or a cast of a dereference.
    #[lcfrs(allow_ambiguous)]
    grammar Casts for char {
        start File;
        File((E ';')*);
        #[left(1)] E(E '+' E);
        #[left(2)] E(E '*' E);
        E(Cast);
        Cast(Unary); Cast("(a)" Cast);
        Unary(('*' | '+') Cast); Unary("s(a)"); Unary('s' Unary); Unary('a'); Unary('(' E ')');
    }
}

pub fn hard_choices() {
    table("input | `parse` | with one line of many readings");
    fn row<'i, G: Evaluates<'i, str, V>, V>(
        name: &str,
        parser: fn() -> Parser<G>,
        plain: &'i str,
        hard: &'i str,
    ) {
        let row = ratios([&|| seconds(|| parser().parse(plain).unwrap()), &|| {
            seconds(|| parser().parse(hard).unwrap())
        }]);
        println!("| {name}, {} | {row} |", megabytes(plain));
    }
    let plain = "a+a*a;".repeat(20_000);
    row("casts", Casts::parser, &plain, &(plain.clone() + "s(a)*(a)+(a)*(a);"));
    #[cfg(shared_data)]
    if let Some(source) = super::c::source() {
        let line = "int zz(int a,int b,int c,int d){ return sizeof(a) * (b) + (c) * (d); }";
        row("C", super::c::C::parser, &source, &(source.clone() + line));
    }
}
