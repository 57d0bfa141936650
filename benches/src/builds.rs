//! What a user pays: build times and binary size, for one grammar of 30 rules in each tool.

use std::fs::{create_dir_all, metadata, write};
use std::path::Path;
use std::process::Command;

use crate::measure::{least, scratch, seconds, size, table, time};

/// 14 levels of operators with two rules each, a bracket and an atom.
const OPERATORS: &str = "+-*/%^&|<>=!?:";

/// A crate's dependencies and files, given the letter of its atom.
type Project = fn(char) -> (String, Vec<(&'static str, String)>);

fn levels(level: impl Fn(usize, usize, char) -> String) -> String {
    OPERATORS.chars().enumerate().map(|(at, operator)| level(at, at + 1, operator) + "\n").collect()
}

fn main_with(items: &str, call: &str) -> (&'static str, String) {
    (
        "src/main.rs",
        format!(
            "{items}\nfn main() {{ let text = std::env::args().nth(1).unwrap(); println!(\"{{:?}}\", {call}.ok()); }}"
        ),
    )
}

fn dependency() -> String {
    format!("[dependencies]\nlcfrs = {{ path = {:?} }}", concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

fn lcfrs(atom: char) -> (String, Vec<(&'static str, String)>) {
    let rules = levels(|n, m, op| {
        format!("type E{n} = u32; E{n}(a:E{n} '{op}' b:E{m}) => a + b; E{n}(a:E{m}) => a;")
    });
    let grammar = format!(
        "lcfrs::grammar! {{ grammar G for char {{ start E0; {rules} type E14 = u32; E14('(' a:E0 ')') => a; E14('{atom}') => 1; }} }}"
    );
    (dependency(), vec![main_with(&grammar, "G::parse(&text)")])
}

fn peg(atom: char) -> (String, Vec<(&'static str, String)>) {
    let rules = levels(|n, m, op| {
        format!(
            "#[cache_left_rec] pub rule e{n}() -> u32 = a:e{n}() \"{op}\" b:e{m}() {{ a + b }} / e{m}()"
        )
    });
    let rules = rules.replace("pub rule", "rule") + "pub rule all() -> u32 = e0()";
    let grammar = format!(
        "peg::parser! {{ grammar g() for str {{ {rules} rule e14() -> u32 = \"(\" a:e0() \")\" {{ a }} / \"{atom}\" {{ 1 }} }} }}"
    );
    ("[dependencies]\npeg = \"0.8\"".into(), vec![main_with(&grammar, "g::all(&text)")])
}

fn pest(atom: char) -> (String, Vec<(&'static str, String)>) {
    let rules = levels(|n, m, op| format!("e{n} = {{ e{m} ~ (\"{op}\" ~ e{m})* }}"))
        + &format!("e14 = {{ \"(\" ~ e0 ~ \")\" | \"{atom}\" }}");
    let items = format!(
        "use pest::Parser; #[derive(pest_derive::Parser)] #[grammar_inline = {rules:?}] struct G;"
    );
    (
        "[dependencies]\npest = \"2\"\npest_derive = \"2\"".into(),
        vec![main_with(&items, "G::parse(Rule::e0, &text).map(|it| it.flatten().count())")],
    )
}

fn lalrpop(atom: char) -> (String, Vec<(&'static str, String)>) {
    let rules =
        levels(|n, m, op| format!("E{n}: u32 = {{ <a:E{n}> \"{op}\" <b:E{m}> => a + b, E{m} }};"));
    let grammar =
        format!("grammar;\npub {rules}E14: u32 = {{ \"(\" <E0> \")\", \"{atom}\" => 1 }};");
    let dependencies = "[dependencies]\nlalrpop-util = { version = \"0.23\", features = [\"lexer\", \"unicode\"] }\n[build-dependencies]\nlalrpop = \"0.23\"";
    let main = main_with("lalrpop_util::lalrpop_mod!(g);", "g::E0Parser::new().parse(&text)");
    (
        dependencies.into(),
        vec![
            main,
            ("src/g.lalrpop", grammar),
            ("build.rs", "fn main() { lalrpop::process_src().unwrap(); }".into()),
        ],
    )
}

/// Lua in a crate of its own. An edit adds one more symbol to a rule.
fn lua(
    dependency: &str,
    parser: &str,
    call: &str,
    edits: usize,
) -> (String, Vec<(&'static str, String)>) {
    let parser = parser.replace("lcfrs_integrations::lua", "super");
    let place = if parser.contains("Stat(\"break\"") { "Stat(\"break\"" } else { "[T::Break]" };
    let edited = parser.replacen(place, &format!("{place}{}", " [T::Hash]".repeat(edits)), 1);
    let items = "mod ast; mod parser; mod token; use logos::Logos;";
    let call = format!("parser::{call}(&token::T::lexer(&text).flatten().collect::<Vec<_>>())");
    let files = vec![
        ("src/ast.rs", include_str!("../../examples/integrations/src/lua/ast.rs").into()),
        ("src/token.rs", include_str!("../../examples/integrations/src/lua/token.rs").into()),
        ("src/parser.rs", edited),
        main_with(items, &call),
    ];
    (format!("{dependency}\nlogos = \"0.16\""), files)
}

pub fn lua_rebuilds() {
    let root = scratch("lua");
    let own = |edits| {
        lua(
            &dependency(),
            include_str!("../../examples/integrations/src/lua/grammar.rs"),
            "Lua::parse",
            edits,
        )
    };
    let peg = |edits| {
        lua("[dependencies]\npeg = \"0.8\"", include_str!("apps/lua_peg.rs"), "lua::block", edits)
    };
    let (mut first, mut second) = (0.., 0..);
    let [own, peg] = least(
        6,
        [&mut || build(&root.join("lcfrs"), own(first.next().unwrap()), false), &mut || {
            build(&root.join("peg"), peg(second.next().unwrap()), false)
        }],
    );
    table("debug rebuild of Lua: peg | lcfrs | times peg");
    println!("| {} | {} | {:.2} |", time(peg), time(own), own / peg);
    std::fs::remove_dir_all(root).unwrap();
}

/// Writes the files that differ, and times a build.
fn build(
    folder: &Path,
    (dependencies, mut files): (String, Vec<(&str, String)>),
    release: bool,
) -> f64 {
    let package = "[package]\nname = \"user\"\nedition = \"2024\"\n[workspace]\n[profile.release]\nstrip = true";
    // As for a crate from a registry, though this one comes by a path.
    let profile = "[profile.dev.package.\"*\"]\nincremental = false";
    files.push(("Cargo.toml", format!("{package}\n{profile}\n{dependencies}\n")));
    create_dir_all(folder.join("src")).unwrap();
    for (name, text) in files.iter().filter(|(name, text)| {
        std::fs::read_to_string(folder.join(name)).ok().as_ref() != Some(text)
    }) {
        write(folder.join(name), text).unwrap();
    }
    let cargo = |arguments: &[&str]| {
        let output = Command::new("cargo")
            .args(arguments)
            .current_dir(folder)
            .env_remove("CARGO_TARGET_DIR")
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    cargo(&["fetch"]);
    seconds(|| {
        cargo(if release { &["build", "--offline", "--release"] } else { &["build", "--offline"] })
    })
}

pub fn run() {
    let root = scratch("builds");
    table(
        "tool | cold debug build | cold release build | debug rebuild | release rebuild | stripped binary",
    );
    for (name, project) in
        [("lcfrs", lcfrs as Project), ("peg", peg), ("pest", pest), ("lalrpop", lalrpop)]
    {
        let folder = root.join(name);
        let cold = [false, true].map(|release| time(build(&folder, project('a'), release)));
        let mut atoms = 'b'..;
        let again = [false, true].map(|release| {
            time(least(5, [&mut || build(&folder, project(atoms.next().unwrap()), release)])[0])
        });
        let binary = metadata(folder.join("target/release/user")).unwrap().len();
        println!(
            "| {name} | {} | {} | {} |",
            cold.join(" | "),
            again.join(" | "),
            size(binary as f64)
        );
    }
    if cfg!(shared_data) {
        let folder = root.join("alpino");
        let [rules, lexicon] =
            ["alpino/alpino.rules", "alpino/words.lex"].map(lcfrs_support::data_path);
        let grammar = format!(
            "lcfrs::grammar! {{ #[lcfrs(allow_ill_nested)] grammar G for str {{ start ROOT; include discodop({rules:?}, {lexicon:?}); }} }}"
        );
        let cold =
            build(&folder, (dependency(), vec![("src/main.rs", "fn main() {}".into())]), true);
        let own = build(
            &folder,
            (
                dependency(),
                vec![main_with(
                    &grammar,
                    "G::best(&text.split(' ').collect::<Vec<_>>()).map(|it| it.tree())",
                )],
            ),
            true,
        );
        println!();
        table(
            "release build of `lcfrs` and its dependencies | then of a program with Alpino compiled in",
        );
        println!("| {} | {} |", time(cold), time(own));
    }
    std::fs::remove_dir_all(root).unwrap();
}
