//! What `lcfrs parse` is to do with each sentence, and how it writes what came of it.

use std::num::NonZero;

use clap::Args;
use lcfrs_cli::__private::unparsed;
use lcfrs_cli::Tree;
use serde_json::json;

use crate::sink::{Destination, Form, Rendered};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    pub destination: Destination,
    /// Write the K best derivations of each sentence, with their ranks and weights.
    #[arg(short, long, value_name = "K")]
    pub k_best: Option<NonZero<usize>>,
    /// Write the number of derivations of each sentence, and no trees.
    #[arg(long, conflicts_with = "k_best")]
    pub count: bool,
    /// Report every syntax error of a sentence with its repair, and write the tree of the repaired sentence.
    #[arg(long, conflicts_with = "count")]
    pub recover: bool,
    /// Write each tree's log weight beside it. JSON always has it.
    #[arg(long)]
    pub weights: bool,
    /// Tokens are `word/TAG` or just tags, and only the tags of a disco-dop lexicon count.
    #[arg(long)]
    pub tagged: bool,
    /// Each line is JSON with each token's candidates and their natural-log scores, as in
    /// `[{"N": -0.1, "V": -2.3}, {"V": 0}]`. Candidates are terminals, or with `--tagged` or a model, tags or `word/TAG`.
    #[arg(long, conflicts_with = "recover")]
    pub scored: bool,
    /// Do not let an unknown word count as its class, even if the grammar has classes.
    #[arg(long)]
    pub no_classes: bool,
}

/// What to write for a sentence, and why it failed if it did.
pub type Outcome = (Vec<Rendered>, Vec<String>);

pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t']).filter(|it| !it.is_empty())
}

/// A message with the command's flags in place of the library's calls.
pub fn in_own_terms(message: &str) -> String {
    message
        .replace("`Parser::work_limit`", "`--work-limit`")
        .replace("`Parser::memory_limit`", "`--memory-limit`")
}

impl Options {
    /// Trees with their log weights, best first.
    pub fn render(
        &self,
        trees: impl Iterator<Item = (Tree, f64)>,
        number: usize,
        errors: &[String],
    ) -> Result<Vec<Rendered>, String> {
        let format = self.destination.format();
        let rendered = trees.zip(1..).map(|((tree, log_weight), rank)| {
            let mut notes = Vec::from_iter(self.k_best.map(|_| ("rank", json!(rank))));
            if self.weights || self.k_best.is_some() || format == Form::Json {
                notes.push(("log_weight", json!(log_weight)));
            }
            if !errors.is_empty() && format != Form::Discbracket {
                notes.push(("errors", json!(errors)));
            }
            format.render(&tree, number, &notes)
        });
        rendered.collect()
    }

    /// What keeps the place of a sentence without a parse.
    pub fn failed(&self, words: &[&str], number: usize, cause: String) -> Outcome {
        let place = if self.count {
            Ok(self.counted(number, "error", Some(&cause)))
        } else {
            let notes = Vec::from_iter(
                (self.destination.format() != Form::Discbracket).then(|| ("error", json!(cause))),
            );
            self.destination.format().render(&unparsed(words), number, &notes)
        };
        (place.into_iter().collect(), vec![cause])
    }

    /// In JSON a count is a string, since it may be too large for a number, or be `infinite`.
    pub fn counted(&self, number: usize, count: &str, error: Option<&str>) -> Rendered {
        let object = error.map_or_else(
            || json!({ "sentence": number, "count": count }),
            |it| json!({ "sentence": number, "error": it }),
        );
        Rendered(
            if self.destination.format() == Form::Json {
                format!("{object}\n")
            } else {
                format!("{count}\n")
            },
            (0, 0),
        )
    }
}
