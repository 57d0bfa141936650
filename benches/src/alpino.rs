//! A treebank grammar of Dutch, beside the shared baseline.

use std::fs::File;
use std::process::Command;

use lcfrs::__private::Scan;
use lcfrs::Parser;
use lcfrs_support::allocator::measure;
use lcfrs_support::{data, data_path, words};

use crate::measure::{least, scratch, seconds, size, table, time};

lcfrs::grammar! {
    #[lcfrs(allow_ill_nested)]
    pub grammar Words for str {
        start ROOT;
        include discodop("../../shared/data/alpino/alpino.rules", "../../shared/data/alpino/words.lex");
    }
}

lcfrs::grammar! {
    #[lcfrs(allow_ill_nested)]
    grammar Tags for str {
        start ROOT;
        include discodop("../../shared/data/alpino/alpino.rules", "../../shared/data/alpino/tags.lex");
    }
}

/// Each sentence's length, score and time.
type Results = Vec<(usize, f64, f64)>;

pub fn parse<G: for<'a> Scan<[&'a str]>>(mut parser: Parser<G>, text: &str) -> Results {
    let each = |words: Vec<&str>| {
        let mut score = 0.0;
        let seconds = seconds(|| score = parser.best(&words).unwrap().log_weight());
        (words.len(), score, seconds)
    };
    text.lines().map(words).map(each).collect()
}

pub fn total(results: &Results) -> f64 {
    results.iter().map(|result| result.2).sum()
}

pub fn beside_the_baseline() {
    let baseline = scratch("alpino").join("best");
    let mut rustc = Command::new("rustc");
    rustc
        .args([
            "-O",
            "-C",
            "target-cpu=native",
            "--edition",
            "2021",
            &data_path("../baseline/best.rs"),
            "-o",
        ])
        .arg(&baseline);
    assert!(rustc.status().unwrap().success());

    table("input | sentences | baseline | lcfrs | ratio | peak memory");
    for (name, own) in [
        ("words", &(|text: &str| parse(Words::parser(), text)) as &dyn Fn(&str) -> Results),
        ("tags", &|text| parse(Tags::parser(), text)),
    ] {
        let files = [
            data_path("alpino/alpino.rules"),
            data_path(&format!("alpino/{name}.lex")),
            "ROOT".into(),
        ];
        let theirs = |text: &str| -> Results {
            let input = baseline.with_file_name("input");
            std::fs::write(&input, text).unwrap();
            let output =
                Command::new(&baseline).args(&files).stdin(File::open(input).unwrap()).output();
            let row = |line: &str| {
                line.split('\t').map(|field| field.parse().unwrap()).collect::<Vec<f64>>()
            };
            String::from_utf8(output.unwrap().stdout)
                .unwrap()
                .lines()
                .map(row)
                .map(|row| (row[1] as usize, row[2], row[3]))
                .collect()
        };
        for (longest, rounds) in [(40, 1), (25, 4)] {
            let all = data(&format!("alpino/dev.{name}"));
            let text: String =
                all.split_inclusive('\n').filter(|line| words(line).len() <= longest).collect();
            // Each sentence's least time, on each side.
            let (mut times, mut peak) = (vec![[f64::INFINITY; 2]; text.lines().count()], 0);
            for _ in 0..rounds {
                let (theirs, (ours, usage)) = (theirs(&text), measure(|| own(&text)));
                assert!(theirs.len() == times.len());
                for (times, (a, b)) in times.iter_mut().zip(theirs.iter().zip(ours)) {
                    assert!((a.1 - b.1).abs() < 1e-6);
                    *times = [times[0].min(a.2), times[1].min(b.2)];
                }
                peak = usage.peak;
            }
            let [theirs, ours] = [0, 1].map(|side| times.iter().map(|it| it[side]).sum::<f64>());
            println!(
                "| dev.{name} | {} of up to {longest} tokens | {} | {} | {:.1} | {} |",
                times.len(),
                time(theirs),
                time(ours),
                theirs / ours,
                size(peak as f64)
            );
        }
    }
}

/// The sentences of at most 40 tokens among the first 1,000 trees.
pub fn tail() {
    let (treebank, lexicon) = (data("alpino/treebank.discbracket"), data("alpino/words.lex"));
    let known: std::collections::HashSet<_> =
        lexicon.lines().filter_map(|line| line.split('\t').next()).collect();
    let (mut sentences, mut tags) = (String::new(), String::new());
    for tree in treebank.lines().take(1000) {
        let parts: Vec<_> = tree.split([' ', '(', ')']).filter(|part| !part.is_empty()).collect();
        let leaves = parts.windows(2).filter_map(|pair| {
            let (index, word) = pair[1].split_once('=')?;
            Some((
                index.parse::<usize>().ok()?,
                pair[0],
                word.replace("#LRB#", "(").replace("#RRB#", ")"),
            ))
        });
        let mut leaves: Vec<_> = leaves.collect();
        leaves.sort();
        if leaves.len() <= 40 {
            sentences.extend(
                leaves
                    .iter()
                    .flat_map(|(.., word)| [known.get(&**word).unwrap_or(&"<unk>"), " "])
                    .chain(["\n"]),
            );
            tags.extend(leaves.iter().flat_map(|(_, tag, _)| [tag, " "]).chain(["\n"]));
        }
    }
    table("input | sentences | all | slowest | peak memory");
    for (name, (results, usage)) in [
        ("words", measure(|| parse(Words::parser(), &sentences))),
        ("tags", measure(|| parse(Tags::parser(), &tags))),
    ] {
        let slowest = results.iter().map(|result| result.2).fold(0.0, f64::max);
        println!(
            "| {name} | {} | {} | {} | {} |",
            results.len(),
            time(total(&results)),
            time(slowest),
            size(usage.peak as f64)
        );
    }
}

pub fn threads() {
    let text = data("alpino/dev.words");
    let sentences: Vec<_> = text.lines().map(words).collect();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| seconds(|| Words::parser().parse_all(&sentences)))
    };
    let [one, two] = least(3, [&mut || on(1), &mut || on(2)]);
    table("batch | one thread | two threads | ratio");
    println!("| dev.words | {} | {} | {:.2} |", time(one), time(two), one / two);
}
