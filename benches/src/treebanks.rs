//! `stats` and `extract` on a treebank, and on one ten times as large.

use lcfrs_cli::{Encoding, Extractor, Stats, Treebank};
use lcfrs_support::allocator::measure;

use crate::measure::{least, scratch, seconds, size, table, time};

fn stats(treebank: &Treebank) {
    let mut stats = Stats::default();
    treebank.sentences().for_each(|sentence| stats.add(sentence.unwrap().tree()));
    assert!(stats.sentences > 0);
}

fn extract(treebank: &Treebank) {
    let mut extractor = Extractor::default().horizontal(2).vertical(2);
    treebank.sentences().for_each(|sentence| extractor.add(&sentence.unwrap()).unwrap());
    assert!(extractor.rules().len() + extractor.lexicon().len() > 0);
}

pub fn run() {
    // Each copy has words and labels of its own, so the grammar grows tenfold as well.
    let (text, folder) = (lcfrs_support::data("alpino/treebank.discbracket"), scratch("treebanks"));
    let paths = [1, 10].map(|copies| {
        let copy =
            |number| text.replace('=', &format!("={number}")).replace('(', &format!("({number}"));
        let path = folder.join(copies.to_string());
        std::fs::write(&path, (0..copies).map(copy).collect::<String>()).unwrap();
        path
    });
    table("command | time on Alpino | growth at ten times the size | memory | growth");
    for (name, command) in [("stats", stats as fn(&Treebank)), ("extract", extract)] {
        let run = |path| command(&Treebank::open(path, Encoding::Utf8).unwrap());
        let times =
            least(3, [&mut || seconds(|| run(&paths[0])), &mut || seconds(|| run(&paths[1]))]);
        let peaks = paths.each_ref().map(|path| measure(|| run(path)).1.peak as f64);
        let ratio = |[small, large]: [f64; 2]| large / small;
        println!(
            "| {name} | {} | {:.1} | {} | {:.1} |",
            time(times[0]),
            ratio(times),
            size(peaks[0]),
            ratio(peaks)
        );
    }
}
