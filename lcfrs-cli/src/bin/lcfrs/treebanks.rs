//! The commands that read treebanks.

use std::path::{Path, PathBuf};

use clap::Args;
use lcfrs_cli::{Encoding, Error, Extractor, Matches, Score, Stats, Treebank};
use serde_json::json;

use crate::sink::{Destination, Rendered, print, report};

#[derive(Args)]
pub struct Extract {
    /// Discbracket, Penn brackets, Negra export, CoNLL-U or JSON lines; `-` is standard input.
    treebank: PathBuf,
    /// Write PREFIX.rules and PREFIX.lex.
    #[arg(short, long, value_name = "PREFIX", default_value = "grammar")]
    output: PathBuf,
    /// How many siblings a symbol from binarization remembers.
    #[arg(short = 'H', long, value_name = "N", default_value_t = 1)]
    horizontal: usize,
    /// How many labels a symbol has: its own and those of its ancestors.
    #[arg(short = 'v', long, value_name = "N", default_value = "1")]
    vertical: std::num::NonZero<usize>,
    /// Words seen at most this often also count for the classes of unknown words.
    #[arg(long, value_name = "N", default_value_t = 1)]
    rare: usize,
}

impl Extract {
    pub fn run(&self, encoding: Encoding) -> Result<(), Error> {
        let mut extractor = Extractor::default()
            .horizontal(self.horizontal)
            .vertical(self.vertical.get())
            .rare(self.rare);
        let treebank = Treebank::open(&self.treebank, encoding)?;
        let count = treebank
            .sentences()
            .try_fold(0, |count, sentence| extractor.add(&sentence?).map(|()| count + 1))?;
        let [rules, lexicon] = [".rules", ".lex"].map(|ending| {
            PathBuf::from([self.output.as_os_str(), ending.as_ref()].join("".as_ref()))
        });
        extractor.save(&rules, &lexicon)?;
        report(format_args!(
            "wrote {} and {}; trees: {count}; start symbol: ROOT\n",
            rules.display(),
            lexicon.display()
        ));
        Ok(())
    }
}

#[derive(Args)]
pub struct Convert {
    /// Discbracket, Penn brackets, Negra export, CoNLL-U or JSON lines; `-` is standard input.
    treebank: PathBuf,
    #[command(flatten)]
    destination: Destination,
    /// Write only the words, as input for `parse`.
    #[arg(long, conflicts_with = "format")]
    words: bool,
    /// Write only `word/TAG` tokens, as input for `parse --tagged`.
    #[arg(long, conflicts_with_all = ["format", "words"])]
    tagged: bool,
    /// Leave out the sentences with more tokens than this.
    #[arg(long, value_name = "N")]
    longest: Option<usize>,
}

impl Convert {
    pub fn run(&self, encoding: Encoding) -> Result<(), Error> {
        let (treebank, mut skipped) = (Treebank::open(&self.treebank, encoding)?, 0);
        let is_plain = self.words || self.tagged;
        let mut sink =
            if is_plain { self.destination.open_plain()? } else { self.destination.open()? };
        for (sentence, number) in treebank.sentences().zip(1..) {
            let sentence = sentence?;
            let tokens = sentence.tokens();
            if self.longest.is_some_and(|longest| tokens.len() > longest) {
                skipped += 1;
            } else if is_plain {
                let tokens = tokens.into_iter().map(|(word, tag)| {
                    // A word with a space in it must stay one token.
                    let word = word.replace([' ', '\t', '\n'], "\u{a0}");
                    let untagged = || sentence.error(format!("the word {word:?} has no tag"));
                    if self.tagged {
                        tag.map(|tag| format!("{word}/{tag}")).ok_or_else(untagged)
                    } else {
                        Ok(word)
                    }
                });
                sink.push(Rendered(
                    tokens.collect::<Result<Vec<_>, _>>()?.join(" ") + "\n",
                    (0, 0),
                ))?;
            } else {
                sink.push(
                    self.destination
                        .format()
                        .render(sentence.tree(), number, &[])
                        .map_err(|cause| sentence.error(cause))?,
                )?;
            }
        }
        if skipped > 0 {
            report(format_args!("left out {skipped} longer sentences\n"));
        }
        sink.finish()
    }
}

pub fn stats(path: &Path, json: bool, encoding: Encoding) -> Result<(), Error> {
    let mut stats = Stats::default();
    Treebank::open(path, encoding)?
        .sentences()
        .try_for_each(|sentence| sentence.map(|it| stats.add(it.tree())))?;
    if json {
        return print(&format!(
            "{}\n",
            json!({ "sentences": stats.sentences, "gap_degree": stats.gap_degree, "ill_nested": stats.ill_nested })
        ));
    }
    let row = |name: &str, count: usize| {
        format!(
            "{name:<14}{count:>8}  {:>5.1}%\n",
            100.0 * count as f64 / stats.sentences.max(1) as f64
        )
    };
    let degrees: String = stats
        .gap_degree
        .iter()
        .enumerate()
        .map(|(degree, &count)| row(&format!("gap degree {degree}"), count))
        .collect();
    print(&format!(
        "{:<14}{:>8}\n{degrees}{}",
        "sentences",
        stats.sentences,
        row("ill-nested", stats.ill_nested)
    ))
}

pub fn eval(paths: [&Path; 2], json: bool, encoding: Encoding) -> Result<(), Error> {
    let (gold, parsed, mut score) = (
        Treebank::open(paths[0], encoding)?,
        Treebank::open(paths[1], encoding)?,
        Score::default(),
    );
    let (mut gold, mut parsed) = (gold.sentences(), parsed.sentences());
    loop {
        match (gold.next().transpose()?, parsed.next().transpose()?) {
            (Some(gold), Some(parsed)) => score.add(&gold, &parsed)?,
            (Some(extra), None) | (None, Some(extra)) => {
                return Err(
                    extra.error("the other file has ended; both must have the same sentences")
                );
            }
            (None, None) => break,
        }
    }
    if score.sentences == 0 {
        return Err(Error::new(format!("{}: there are no trees to score", paths[0].display())));
    } else if score.misaligned > 0 {
        report(format_args!(
            "warning: {} of {} sentences have mostly other words in the two files; are they in the same order?\n",
            score.misaligned, score.sentences
        ));
    }
    let three = |prefix: &str, it: Matches| {
        [("precision", it.precision()), ("recall", it.recall()), ("f1", it.f1())]
            .map(|(name, value)| (format!("{prefix}{name}"), value))
    };
    let mut rows = if score.heads.gold > 0 {
        vec![("uas".into(), score.heads.recall()), ("las".into(), score.labelled_heads.recall())]
    } else {
        [three("", score.brackets), three("discontinuous_", score.discontinuous)].concat()
    };
    rows.push(("exact_match".into(), 100.0 * score.exact as f64 / score.sentences as f64));
    if json {
        let mut object = json!({ "sentences": score.sentences });
        rows.into_iter().for_each(|(name, value)| object[name] = value.into());
        return print(&format!("{object}\n"));
    }
    let name = |name: &str| {
        if name.len() == 3 {
            name.to_uppercase()
        } else {
            name.replace('_', " ").replace("f1", "F1")
        }
    };
    let rows: String =
        rows.iter().map(|(key, value)| format!("{:<24}{value:>7.2}\n", name(key))).collect();
    print(&format!("{:<24}{:>7}\n{rows}", "sentences", score.sentences))
}
