//! Grammars with large lexicons.

use std::io::Write;
use std::process::{Command, Stdio};

use lcfrs_support::lexicons::{CLAUSE, lexicalised_tag};
use lcfrs_support::random::STRATEGIES;
use lcfrs_support::{program, words};

use crate::measure::{least, seconds, table, time};

/// Makes this program compile its standard input, and print how many seconds that took.
pub const COMPILE: &str = "--compile";

pub fn compile_input() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    print!("{}", seconds(|| program(&text)));
}

/// As the macro and the command compile: once, on a heap that nothing has used yet.
fn compile_afresh(text: &str) -> f64 {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let mut child =
        command.arg(COMPILE).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap().parse().unwrap()
}

fn ratio([a, b]: [f64; 2]) -> String {
    format!("{} | {} | {:.1}", time(a), time(b), b / a)
}

fn tag(strategy: &str, verbs: usize) -> String {
    format!("#[lcfrs(strategy = {strategy})] grammar G for str {{ {} }}", lexicalised_tag(verbs))
}

pub fn trees() {
    parsing();
    println!();
    table(
        "compiling | in a new process: 200 verbs | 2,000 | ratio | again and again in one: 200 verbs | 2,000 | ratio",
    );
    for strategy in STRATEGIES {
        let [some, many] = [200, 2000].map(|verbs| tag(strategy, verbs));
        let cells = |compile: fn(&str) -> f64| {
            // Ten times over, so that the machine's slow spells weigh alike on both.
            let mut mean = || (0..10).map(|_| compile(&some)).sum::<f64>() / 10.0;
            ratio(least(5, [&mut mean, &mut || compile(&many)]))
        };
        println!(
            "| {strategy} | {} | {} |",
            cells(compile_afresh),
            cells(|it| seconds(|| program(it)))
        );
    }
}

fn parsing() {
    table("`best` | steps, 1 verb | 2,000 verbs | ratio | time, 1 verb | 2,000 verbs | ratio");
    for strategy in STRATEGIES {
        let [one, many] = [1, 2000].map(|verbs| tag(strategy, verbs));
        let (programs, clause) = ([program(&one), program(&many)], words(CLAUSE));
        let [mut one, mut many] = programs.each_ref().map(|it| it.parser());
        let times = least(
            200,
            [&mut || seconds(|| one.best(&clause).unwrap()), &mut || {
                seconds(|| many.best(&clause).unwrap())
            }],
        );
        let steps = format!(
            "{} | {} | {:.1}",
            one.work(),
            many.work(),
            many.work() as f64 / one.work() as f64
        );
        println!("| {strategy} | {steps} | {} |", ratio(times));
    }
}

/// The reach is the length up to which every sentence stays within 2²⁶ steps, a 64th of the default. Tags
/// take long, so they are tried on every tenth sentence, and only as far as they reach.
#[cfg(shared_data)]
pub fn valencies() {
    table(
        "tokens | gap degree | engine | compiling | up to 20 tokens: parsed | at a limit | time a sentence | reach",
    );
    let treebank = lcfrs_support::data("ud/nl_alpino-ud-dev.conllu");
    for (name, column) in [("words", 1), ("tags", 3)] {
        let (mut sentences, entries) = lcfrs_support::lexicons::valencies(&treebank, column);
        sentences.sort_by_key(Vec::len);
        let sentences =
            Vec::from_iter(sentences.iter().step_by(if name == "tags" { 10 } else { 1 }));
        for degree in ["0", "1", "any"] {
            let text =
                format!("#[lcfrs(max_gap_degree = {degree})] grammar G for str {{ {entries} }}");
            let ([build], program) =
                (least(3, [&mut || seconds(|| program(&text))]), program(&text));
            let (mut parser, mut total) = (program.parser().work_limit(1 << 26), 0.0);
            let (mut short, mut parsed, mut stopped, mut reach) = (0, 0, 0, None);
            for sentence in &sentences {
                let (mut kind, is_short) = (None, sentence.len() <= 20);
                let own = seconds(|| kind = parser.best(sentence).err().map(|it| it.kind()));
                let is_stopped = kind.is_some_and(|it| it != lcfrs::ErrorKind::Syntax);
                reach = reach.or(is_stopped.then(|| sentence.len() - 1));
                if is_short {
                    (short, total) = (short + 1, total + own);
                    (parsed, stopped) =
                        (parsed + usize::from(kind.is_none()), stopped + usize::from(is_stopped));
                }
                if reach.is_some() && (name == "tags" || !is_short) {
                    break;
                }
            }
            let reach = reach
                .map_or(format!("all, {}", sentences.last().unwrap().len()), |it| it.to_string());
            println!(
                "| {name} | {degree} | {} | {} | {parsed} of {short} | {stopped} | {} | {reach} |",
                program.info().strategy,
                time(build),
                time(total / f64::from(short))
            );
        }
    }
}
