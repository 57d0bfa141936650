//! The example `fold`.

use std::process::Command;

use lcfrs_fold::structure::{self, Pair};
use lcfrs_support::allocator::measure;

use crate::measure::{seconds, size, table, time};

/// Prints the structure of each sequence among its arguments.
const HOTKNOTS: &str = "
import os, sys
from hotknots import hotknots
folder = os.path.dirname(hotknots.__file__)
hotknots.initialize('DP', *(os.path.join(folder, name) for name in ('parameters_DP09.txt', 'multirnafold.conf', 'pkenergy.conf')))
for sequence in sys.argv[1:]:
    print(hotknots.fold(sequence, 'DP')[0])
";

fn own(sequence: &str) -> Vec<Pair> {
    structure::fold(sequence).unwrap().into_iter().map(|it| it.0).collect()
}

fn peer(sequences: &[&str]) -> Option<Vec<Vec<Pair>>> {
    let output = Command::new("python3").args(["-c", HOTKNOTS]).args(sequences).output().ok()?;
    let lines = String::from_utf8(output.stdout).ok().filter(|_| output.status.success())?;
    lines.lines().map(structure::read).collect()
}

pub fn run() {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    table("RNAs | F1 | time | HotKnots: F1 | time");
    for name in ["test-knots", "test-plain"] {
        let records = lcfrs_fold::fasta::read(&lcfrs_support::data(&format!("rna/{name}.dbn")));
        let sequences = Vec::from_iter(records.iter().map(|it| &it.sequence[..]));
        let cells = |fold: &dyn Fn() -> Option<Vec<Vec<Pair>>>| {
            let mut found = None;
            let seconds = seconds(|| found = fold());
            found.map_or("not installed | ".into(), |found| {
                let each = found
                    .iter()
                    .zip(&records)
                    .map(|(own, it)| structure::f1(own, &structure::read(&it.structure).unwrap()));
                format!("{:.3} | {}", each.sum::<f64>() / records.len() as f64, time(seconds))
            })
        };
        let ours =
            cells(&|| Some(one_thread.install(|| sequences.iter().map(|it| own(it)).collect())));
        println!("| {name}, {} | {ours} | {} |", records.len(), cells(&|| peer(&sequences)));
    }
    println!();
    table("random bases | time | peak memory");
    let rng = &mut fastrand::Rng::with_seed(1);
    for len in [70, 100, 150, lcfrs_fold::LONGEST] {
        let sequence: String = (0..len).map(|_| ['A', 'C', 'G', 'U'][rng.usize(..4)]).collect();
        let (seconds, usage) = one_thread.install(|| measure(|| seconds(|| own(&sequence))));
        println!("| {len} | {} | {} |", time(seconds), size(usage.peak as f64));
    }
}
