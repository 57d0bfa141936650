//! Any text as a treebank. What is read must survive each writer, and go through all the tools.
#![no_main]

use lcfrs_cli::{Extractor, Format, Score, Stats, Treebank};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut extractor = Extractor::default().horizontal(2).vertical(2);
    for sentence in Treebank::new("fuzz", text).sentences().flatten() {
        let tree = sentence.tree();
        for format in [Format::Brackets, Format::Export, Format::Json, Format::Conllu] {
            let Ok(written) = format.write(tree, 1) else { continue };
            let again = Treebank::new("again", &written);
            let trees: Vec<_> =
                again.sentences().map(|it| it.map(|it| it.tree().clone())).collect();
            let is_same = matches!(&trees[..], [Ok(own)] if own.to_string() == tree.to_string());
            assert!(
                is_same || format == Format::Conllu && trees[0].is_ok(),
                "{tree}\n{written}\n{trees:?}"
            );
        }
        Stats::default().add(tree);
        let _ = (Score::default().add(&sentence, &sentence), extractor.add(&sentence));
        let _ = (tree.svg().to_string(), tree.text().to_string());
    }
    let _ = (extractor.rules(), extractor.lexicon());
});
