//! All benchmarks: `cargo run --release -p lcfrs-benches [NAME]…`. Each prints a Markdown table.

#[cfg(shared_data)]
mod alpino;
mod apps;
mod builds;
mod dense;
mod factoring;
#[cfg(shared_data)]
mod fold;
mod lexicons;
mod linear;
mod matrix;
mod measure;
#[cfg(shared_data)]
mod models;
mod recovery;
mod specialised;
mod steps;
#[cfg(shared_data)]
mod treebanks;
mod weighted;

use std::process::ExitCode;

// The C grammar's macro looks for its tree here.
#[cfg(shared_data)]
use apps::c::ast;

const ALL: &[(&str, fn())] = &[
    #[cfg(shared_data)]
    ("alpino", alpino::beside_the_baseline),
    #[cfg(shared_data)]
    ("threads", alpino::threads),
    #[cfg(shared_data)]
    ("treebanks", treebanks::run),
    #[cfg(shared_data)]
    ("scored", models::scored),
    #[cfg(shared_data)]
    ("model", models::trained),
    #[cfg(shared_data)]
    ("fold", fold::run),
    #[cfg(shared_data)]
    ("valencies", lexicons::valencies),
    ("lexicon", lexicons::trees),
    ("peg", apps::run),
    ("huge", apps::huge),
    ("others", apps::others::run),
    ("mistakes", apps::cliffs::mistakes),
    ("short", apps::cliffs::short_mistakes),
    ("choices", apps::cliffs::hard_choices),
    ("trees", apps::trees::run),
    ("recovery", recovery::run),
    ("abcd", linear::beside_a_loop),
    ("conflict", linear::late_conflict),
    ("scaling", linear::scaling),
    ("rank", factoring::rank_reduction),
    ("joins", factoring::joins),
    ("matrix", matrix::beside_peers),
    ("weighted", weighted::beside_loops),
    ("crossover", matrix::crossover),
    ("strassen", matrix::strassen),
    ("specialised", specialised::run),
    ("steps", steps::run),
    ("builds", builds::run),
    ("rebuild", builds::lua_rebuilds),
];

fn main() -> ExitCode {
    let chosen: Vec<_> = std::env::args().skip(1).collect();
    if chosen == [lexicons::COMPILE] {
        lexicons::compile_input();
        return ExitCode::SUCCESS;
    }
    let names: Vec<_> = ALL.iter().map(|(name, _)| *name).collect();
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        eprintln!("there is no benchmark `{unknown}`; there are: {}", names.join(", "));
        return ExitCode::FAILURE;
    }
    for (name, run) in
        ALL.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|it| it == name))
    {
        println!("\n## {name}\n");
        run();
    }
    ExitCode::SUCCESS
}
