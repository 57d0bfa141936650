//! One sentence of `lcfrs parse`: the flags that apply, its tokens, and how its result is written.

use std::borrow::Cow;
use std::num::NonZero;

use clap::Args;
use lcfrs_cli::{Error, ErrorKind, Tree};
use lcfrs_tables::untag;
use lcfrs_treebanks::error::abridged;
use lcfrs_treebanks::treebank::{Block, Caption, unparsed};
use serde_json::json;

use crate::output_format::{OutputFormat, Rendered};
use crate::sink::{Destination, MAX_MESSAGE_CHARS};
use crate::spelling::{known_spelling, token_to_word};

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
    /// Report every syntax error of a sentence with its repair, and write the tree of the repaired
    /// sentence.
    #[arg(long, conflicts_with = "count")]
    pub recover: bool,
    /// Report where the parser had to follow several readings at once, and the steps that took.
    #[arg(long)]
    pub hard_spans: bool,
    /// Write each tree's log weight beside it. JSON always has it.
    #[arg(long)]
    pub weights: bool,
    /// Tokens are `word/TAG` or just tags, or CoNLL-U has tags, and only the tags of a disco-dop
    /// lexicon count.
    #[arg(long)]
    pub tagged: bool,
    /// Each line is JSON with each token's candidates and their natural-log scores, as in
    /// `[{"N": -0.1, "V": -2.3}, {"V": 0}]`. Candidates are terminals, or with `--tagged` or a
    /// model, tags or `word/TAG`.
    #[arg(long, conflicts_with = "recover")]
    pub scored: bool,
    /// Do not let an unknown word count as its class, even if the grammar has classes.
    #[arg(long)]
    pub no_classes: bool,
}

pub struct Request<'a> {
    pub options: &'a Options,
    pub format: OutputFormat,
    /// Whether the tokens are characters, as for a grammar `for char`.
    pub is_characters: bool,
    /// The bytes that the sentence may take outside the chart.
    pub allowance: usize,
    pub number: usize,
    pub text: &'a str,
    /// The rows of `text`, if it is CoNLL-U.
    pub block: Option<Block<'a>>,
}

pub struct Token<'a> {
    /// The text that a tree shows.
    pub text: Cow<'a, str>,
    /// False if the token is only a tag.
    pub is_word: bool,
    /// The tag, spelled as the parser knows it.
    pub tag: Option<Cow<'a, str>>,
}

/// What to write for a sentence. The sentence has failed if it has errors.
pub struct Outcome {
    pub output: Vec<Rendered>,
    pub errors: Vec<String>,
    pub notes: Vec<String>,
}

impl Outcome {
    pub fn new(output: Vec<Rendered>, errors: Vec<String>) -> Self {
        Self { output, errors, notes: Vec::new() }
    }
}

/// Returns the message of an error. If a limit was exceeded, it names the flag that raises it.
pub fn with_limit_hint(error: Error) -> String {
    match error.kind() {
        ErrorKind::WorkLimit => format!("{error}; `--work-limit` raises it"),
        ErrorKind::MemoryLimit => format!("{error}; `--memory-limit` raises it"),
        _ => error.to_string(),
    }
}

pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t']).filter(|word| !word.is_empty())
}

impl<'a> Token<'a> {
    pub fn word(text: impl Into<Cow<'a, str>>) -> Self {
        Self { text: text.into(), is_word: true, tag: None }
    }

    /// Reads `word/TAG` or a bare tag.
    pub fn tagged(token: &'a str, is_tag: impl Fn(&str) -> bool) -> Self {
        let (word, tag) = untag(token, |tag| is_tag(&known_spelling(tag, &is_tag)));
        let is_word = word.len() < token.len();
        Self { text: token_to_word(word), is_word, tag: Some(known_spelling(tag, is_tag)) }
    }
}

impl<'a> Request<'a> {
    /// Reads the tokens. `is_known` is asked about tags if they `are_tagged`, and else about words.
    pub fn tokens(&self, are_tagged: bool, is_known: impl Fn(&str) -> bool) -> Vec<Token<'a>> {
        let of_row = |(word, tag): (&'a str, Option<&'a str>)| Token {
            tag: tag.filter(|_| are_tagged).map(|tag| known_spelling(tag, &is_known)),
            ..Token::word(word)
        };
        let of_line = |token: &'a str| match token_to_word(token) {
            _ if are_tagged => Token::tagged(token, &is_known),
            Cow::Owned(word) if !is_known(token) => Token::word(word),
            _ => Token::word(token),
        };
        match &self.block {
            Some(block) => block.tokens().map(of_row).collect(),
            None => words(self.text).map(of_line).collect(),
        }
    }

    /// Renders a tree. If it `fits` the input's words, CoNLL-U keeps the input's rows.
    fn write(&self, tree: &Tree, caption: &Caption, fits: bool) -> Result<Rendered, String> {
        let is_conllu = self.format == OutputFormat::Conllu;
        let rendered = match &self.block {
            Some(block) if is_conllu && fits => block.with_parse(tree, caption).map(Into::into),
            _ => self.format.render(tree, caption),
        };
        rendered.map_err(|cause| cause + if is_conllu { "; choose another `--format`" } else { "" })
    }

    /// Makes the caption of the tree of this rank. With k-best output, each sentence has k ids, one
    /// for each rank.
    fn caption(&self, rank: usize) -> Caption {
        let k = self.options.k_best.map_or(1, usize::from) as u128;
        Caption { id: (self.number as u128 - 1) * k + rank as u128, ..Caption::new(self.number) }
    }

    /// Renders trees with their log weights, best first. With `errors`, the sentence was repaired.
    pub fn render(
        &self,
        trees: impl Iterator<Item = (Tree, f64)>,
        errors: &[String],
    ) -> Result<Vec<Rendered>, String> {
        let is_ranked = self.options.k_best.is_some();
        let rendered = trees.zip(1..).map(|((tree, log_weight), rank)| {
            let mut caption = self.caption(rank);
            if is_ranked && matches!(self.format, OutputFormat::Export | OutputFormat::Tiger) {
                caption.notes.push(("sentence", json!(self.number)));
            }
            if is_ranked {
                caption.notes.push(("rank", json!(rank)));
            }
            if is_ranked || self.options.weights || self.format == OutputFormat::Json {
                caption.notes.push(("log_weight", json!(log_weight)));
            }
            if !errors.is_empty() && !self.format.is_brackets() {
                caption.notes.push(("errors", json!(errors)));
            }
            self.write(&tree, &caption, errors.is_empty())
        });
        rendered.collect()
    }

    /// Renders a count, or why there is none. In JSON a count is a string, since it may be too
    /// large for a number, or be `infinite`.
    pub fn render_count(&self, count: Result<&str, &str>) -> Rendered {
        let text = match count {
            _ if self.format != OutputFormat::Json => count.unwrap_or("error").into(),
            Ok(count) => json!({ "sentence": self.number, "count": count }).to_string(),
            Err(cause) => json!({ "sentence": self.number, "error": cause }).to_string(),
        };
        (text + "\n").into()
    }

    /// Makes the placeholder for a sentence without a parse: a flat tree over its tokens.
    pub fn failed(&self, tokens: &[Token<'_>], cause: &str) -> Outcome {
        let cause = abridged(cause, MAX_MESSAGE_CHARS);
        if self.options.count {
            return Outcome::new(vec![self.render_count(Err(&cause))], vec![cause]);
        }
        let mut caption = self.caption(1);
        if !self.format.is_brackets() {
            caption.notes.push(("error", json!(cause)));
        }
        let tree = unparsed(tokens.iter().map(|token| (&token.text[..], token.tag.as_deref())));
        let blank = |_| self.write(&unparsed([("_", None)]), &caption, false);
        let rendered = self.write(&tree, &caption, true).or_else(blank);
        Outcome::new(Vec::from_iter(rendered), vec![cause])
    }

    /// Makes the placeholder for a sentence whose words could not be read.
    pub fn unreadable(&self, cause: &str) -> Outcome {
        self.failed(&[Token::word("_")], cause)
    }

    /// Copies CoNLL-U input unparsed, followed by `end`. Any other output format drops it.
    pub fn copied(&self, end: &str, errors: Vec<String>) -> Outcome {
        let copy = || vec![format!("{}{end}", self.text.trim_end()).into()];
        let output = if self.format == OutputFormat::Conllu { copy() } else { Vec::new() };
        Outcome::new(output, errors)
    }
}
