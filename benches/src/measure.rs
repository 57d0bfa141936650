//! Timing, fitting and printing.

use std::hint::black_box;
use std::time::Instant;

pub fn seconds<T>(task: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let result = black_box(task());
    let seconds = start.elapsed().as_secs_f64();
    drop(result);
    seconds
}

/// The least that each task reports. The tasks take turns, so that noise hits them alike.
pub fn least<const N: usize>(rounds: usize, mut tasks: [&mut dyn FnMut() -> f64; N]) -> [f64; N] {
    let mut least = [f64::INFINITY; N];
    for _ in 0..rounds {
        tasks.iter_mut().zip(&mut least).for_each(|(task, least)| *least = least.min(task()));
    }
    least
}

/// The k of the best fit y = c·xᵏ.
pub fn growth(points: impl IntoIterator<Item = (usize, f64)>) -> f64 {
    let logs: Vec<_> = points.into_iter().map(|(x, y)| ((x as f64).ln(), y.ln())).collect();
    let mean = logs.iter().map(|(x, _)| x).sum::<f64>() / logs.len() as f64;
    logs.iter().map(|(x, y)| (x - mean) * y).sum::<f64>()
        / logs.iter().map(|(x, _)| (x - mean).powi(2)).sum::<f64>()
}

pub fn time(seconds: f64) -> String {
    match seconds {
        ..1e-3 => format!("{:.1} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

pub fn size(bytes: f64) -> String {
    if bytes < 1048576.0 {
        format!("{:.0} KiB", bytes / 1024.0)
    } else {
        format!("{:.1} MiB", bytes / 1048576.0)
    }
}

/// Prints the head of a table whose columns are separated by ` | `.
pub fn table(columns: &str) {
    println!("| {columns} |\n{}|", "|---".repeat(columns.split('|').count()));
}

/// A folder for this run's files.
pub fn scratch(name: &str) -> std::path::PathBuf {
    let folder = std::env::temp_dir().join(format!("lcfrs-benches-{name}"));
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// Defines a grammar, and a function that compiles the same text without code generation.
macro_rules! both {
    ($interpreted:ident, $($grammar:tt)*) => {
        lcfrs::grammar! { $($grammar)* }

        pub fn $interpreted() -> lcfrs::Program {
            lcfrs_support::program(stringify!($($grammar)*))
        }
    };
}
pub(crate) use both;
