//! Precedence against bison, on random tables of operators. It needs `bison` and `cc`.

use std::fmt::Write;
use std::process::Command;

use fastrand::Rng;
use lcfrs_support::program;

const SIDES: [&str; 3] = ["left", "right", "nonassoc"];

/// Rules of `E`, each as its letters and `E`s, with a level.
struct Table {
    rules: Vec<(String, usize)>,
    sides: Vec<usize>,
}

impl Table {
    fn new(rng: &mut Rng) -> Self {
        let sides: Vec<_> = (0..6).map(|_| [0, 0, 0, 1, 1, 2][rng.usize(..6)]).collect();
        let mut rules = Vec::new();
        for letter in ('a'..).take(rng.usize(1..6)) {
            let forms =
                [&["E?E"][..], &["E?E"], &["?E"], &["E?"], &["E?E", "?E"], &["E?E:E"], &["E?E]"]]
                    [rng.usize(..7)];
            rules.extend(
                forms.iter().map(|it| (it.replace('?', &letter.to_string()), rng.usize(..6))),
            );
        }
        // With juxtaposition, bison also weighs the prefix reading of an infix operator, and what it
        // then does depends on the order of the rules.
        let is_shared =
            |own: &(String, usize)| rules.iter().any(|it| it.0 == format!("E{}", own.0));
        match rng.u8(..3) {
            0 if !rules.iter().any(is_shared) => rules.push(("EE".into(), rng.usize(..6))),
            1 => {
                let level = rng.usize(..5);
                rules.extend([("iE".into(), level), ("iEoE".into(), rng.usize(level + 1..6))]);
            }
            _ => {}
        }
        Self { rules, sides }
    }

    /// In `i b i x a o x`, a loose `a` makes bison end the inner `i`, and a looser `b` shields the outer
    /// one, which gets the `o`. Without the first `i`, bison would lose the sentence. So the inner `i`
    /// must be able to take the `o` too, and both readings stay.
    fn shields_an_if(&self) -> bool {
        let level_of = |symbols| self.rules.iter().find(|it| it.0 == symbols).map(|it| it.1);
        let loosest_prefix =
            self.rules.iter().filter(|it| !it.0.starts_with(['E', 'i'])).map(|it| it.1).min();
        let (Some(prefix), Some(own)) = (loosest_prefix, level_of("iE")) else { return false };
        self.rules.iter().any(|it| it.0.starts_with('E') && (prefix..=own).contains(&it.1))
    }

    fn own(&self) -> String {
        let rules = self.rules.iter().map(|(symbols, level)| {
            format!("#[{}({level})] E({});", SIDES[self.sides[*level]], spaced(symbols))
        });
        format!(
            "grammar G for char {{ start E; {} E('(' E ')'); E('x'); }}",
            rules.collect::<String>()
        )
    }

    /// A program that prints the tree of each line, or `error`.
    fn yacc(&self) -> String {
        let mut tokens = vec![String::new(); self.sides.len()];
        for (symbols, level) in &self.rules {
            // The token on which the rule is chosen after an operand.
            tokens[*level] += &match symbols.as_bytes() {
                b"EE" => {
                    let prefixes =
                        self.rules.iter().filter(|it| !it.0.starts_with('E')).map(|it| &it.0[..1]);
                    spaced(&prefixes.chain(["x("]).collect::<String>())
                }
                b"iEoE" => spaced("o"),
                [b'E', ..] => spaced(&symbols[1..2]),
                _ => String::new(),
            };
        }
        let mut text = String::from(PRELUDE);
        for (level, own) in tokens.iter().enumerate() {
            writeln!(text, "%{} L{level} {own}", SIDES[self.sides[level]]).unwrap();
        }
        text += "%%\nS: E { puts($1); };\n";
        let atoms = ["(E)", "x"].map(|it| (it, String::new()));
        for (symbols, level) in
            self.rules.iter().map(|it| (&*it.0, format!("%prec L{}", it.1))).chain(atoms)
        {
            let values: String = (1..=symbols.len()).map(|at| format!(", ${at}")).collect();
            let action = format!("asprintf(&$$, \"(E{})\"{values});", " %s".repeat(symbols.len()));
            writeln!(text, "E: {} {level} {{ {action} }};", spaced(symbols)).unwrap();
        }
        text
    }

    fn sentence(&self, rng: &mut Rng, size: &mut usize) -> String {
        let Some(rest) = size.checked_sub(1).filter(|_| rng.u8(..4) > 0) else { return "x".into() };
        *size = rest;
        let symbols =
            if rng.u8(..10) == 0 { "(E)" } else { &self.rules[rng.usize(..self.rules.len())].0 };
        symbols
            .chars()
            .map(|it| if it == 'E' { self.sentence(rng, size) } else { it.into() })
            .collect()
    }
}

fn spaced(symbols: &str) -> String {
    symbols.chars().map(|it| if it == 'E' { "E ".into() } else { format!("{it:?} ") }).collect()
}

const PRELUDE: &str = r##"%{
#define _GNU_SOURCE
#include <stdio.h>
#define YYSTYPE char *
extern char *yylval;
static char *line;
static int at;
int yyparse(void);
static void yyerror(const char *message) {}
static int yylex(void) {
    char own[2] = {line[at], 0};
    asprintf(&yylval, "%d=%s", at++, *own == '(' ? "#LRB#" : *own == ')' ? "#RRB#" : own);
    return *own;
}
int main(int count, char **lines) {
    for (int k = 1; k < count; k++) {
        line = lines[k], at = 0;
        if (yyparse()) puts("error");
        puts("");
    }
}
%}
"##;

#[test]
#[ignore = "needs bison and cc"]
fn precedence_decides_what_it_does_in_bison_and_loses_no_sentence() {
    let (folder, rng) = (env!("CARGO_TARGET_TMPDIR"), &mut Rng::with_seed(1));
    let run = |program: &str, arguments: &[&str]| {
        let output =
            Command::new(program).args(arguments).current_dir(folder).output().expect(program);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let (mut compared, mut kept) = (0, 0);
    for _ in 0..std::env::var("LCFRS_TABLES").map_or(150, |it| it.parse().unwrap()) {
        let table = Table::new(rng);
        std::fs::write(format!("{folder}/table.y"), table.yacc()).unwrap();
        run("bison", &["-o", "table.c", "table.y"]);
        run("cc", &["-w", "-o", "table", "table.c"]);
        let inputs: Vec<_> = (0..60).map(|at| table.sentence(rng, &mut (1 + at % 8))).collect();
        let trees =
            run(&format!("{folder}/table"), &Vec::from_iter(inputs.iter().map(String::as_str)));
        let (text, has_nonassoc) =
            (table.own(), table.rules.iter().any(|it| table.sides[it.1] == 2));
        let program = program(&text);
        for (input, tree) in inputs.iter().zip(trees.split("\n\n")) {
            let mut parser = program.parser();
            if tree.ends_with("error") {
                assert!(has_nonassoc || parser.recognize(input) == Ok(true), "{input} in {text}");
                kept += usize::from(!has_nonassoc);
            } else if table.shields_an_if() {
                let all = parser.k_best(input, 100).unwrap();
                assert!(all.iter().any(|it| it.tree().to_string() == tree), "{input} in {text}");
            } else {
                assert_eq!(
                    parser.only(input).map(|it| it.tree().to_string()),
                    Ok(tree.into()),
                    "{input} in {text}"
                );
                compared += 1;
            }
        }
    }
    println!("{compared} trees agree, and {kept} sentences that bison loses are kept");
    assert!(compared > 1000 && kept > 0);
}
