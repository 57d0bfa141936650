//! `lcfrs parse`.

use std::io::IsTerminal;
use std::num::NonZero;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::Args;
use lcfrs_cli::__private::{read, unparsed};
use lcfrs_cli::{Encoding, Error};
use lcfrs_runtime::__private::{Scan, untag};
use lcfrs_runtime::{ErrorKind, Input, Limits, Parser, Program, Strategy};
use serde_json::json;

use crate::grammar::GrammarFile;
use crate::sink::{Destination, Form, Rendered, report};

/// Results are written after this many sentences.
const BATCH: usize = 4096;

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    source: GrammarFile,
    /// One sentence on each line, its words separated by spaces; blank lines are skipped.
    #[arg(default_value = "-")]
    sentences: PathBuf,
    #[command(flatten)]
    destination: Destination,
    /// Write the K best derivations of each sentence, with their ranks and weights.
    #[arg(short, long, value_name = "K")]
    k_best: Option<NonZero<usize>>,
    /// Write the number of derivations of each sentence, and no trees.
    #[arg(long, conflicts_with = "k_best")]
    count: bool,
    /// Report every syntax error of a sentence with its repair, and write the tree of the repaired sentence.
    #[arg(long, conflicts_with = "count")]
    recover: bool,
    /// Write each tree's log weight beside it. JSON always has it.
    #[arg(long)]
    weights: bool,
    /// Tokens are `word/TAG` or just tags, and only the tags of a disco-dop lexicon count.
    #[arg(long)]
    tagged: bool,
    /// Do not let an unknown word count as its class, even if the grammar has classes.
    #[arg(long)]
    no_classes: bool,
    /// How many sentences to parse at once [default: one for each core].
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<NonZero<usize>>,
    /// Steps of work for each sentence.
    #[arg(long, value_name = "STEPS", default_value_t = Limits::default().work)]
    work_limit: u64,
    /// Bytes of memory for each sentence.
    #[arg(long, value_name = "BYTES", default_value_t = Limits::default().memory)]
    memory_limit: usize,
}

/// What to write for a sentence, and why it failed if it did.
type Outcome = (Vec<Rendered>, Vec<String>);

impl Parse {
    pub fn run(&self, encoding: Encoding) -> Result<bool, Error> {
        if self.count && !matches!(self.destination.format(), Form::Discbracket | Form::Json) {
            return Err(Error::new("`--count` writes plain numbers, or JSON with `--format json`"));
        }
        let Some(mut compiled) =
            self.source.load(encoding, if self.tagged { &["tagged"] } else { &[] })?
        else {
            return Ok(false);
        };
        if !compiled.patterns.is_empty() {
            let patterns = compiled.patterns.join("`, `");
            return Err(Error::new(format!(
                "these terminals need Rust to run: `{patterns}`; write them as literals, or compile the grammar in"
            )));
        }
        let strategy = compiled.program.info().strategy;
        if self.recover && strategy != Strategy::Predictive {
            return Err(Error::new(format!(
                "`--recover` needs `--strategy predictive`, and this grammar has `{strategy}`"
            )));
        }
        compiled.program.plan.words.classes = !self.no_classes && !self.tagged;
        let (program, (name, text)) = (&compiled.program, read(&self.sentences, encoding)?);
        let lines = text.lines().zip(1..).filter(|(text, _)| !text.trim().is_empty());
        let sentences: Vec<_> =
            lines.zip(1..).map(|((text, line), number)| (text, line, number)).collect();

        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, NonZero::get))
            .build();
        let pool =
            pool.map_err(|error| Error::new(format!("cannot start the threads: {error}")))?;
        let parser = program.parser().work_limit(self.work_limit).memory_limit(self.memory_limit);
        let (mut sink, done, mut failures) = (self.destination.open()?, AtomicUsize::new(0), 0);
        let (shows_progress, step) =
            (std::io::stderr().is_terminal(), sentences.len().div_ceil(1000));
        for batch in sentences.chunks(BATCH) {
            let each = |parser: &mut Parser<&Program>,
                        &(text, _, number): &(&str, usize, usize)| {
                let outcome = self.sentence(parser, text, number, compiled.characters);
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                if shows_progress && done % step == 0 {
                    report(format_args!("\r{done} of {} sentences", sentences.len()));
                }
                outcome
            };
            let outcomes = pool.install(|| parser.map_all(batch, each));
            if shows_progress {
                report(format_args!("\r\x1b[K"));
            }
            for ((trees, causes), (_, line, number)) in outcomes.into_iter().zip(batch) {
                failures += usize::from(!causes.is_empty());
                for cause in causes {
                    report(format_args!("error: {name}:{line}: sentence {number}: {cause}\n"));
                }
                trees.into_iter().try_for_each(|tree| sink.push(tree))?;
            }
        }
        sink.finish()?;
        if failures > 0 {
            report(format_args!("{failures} of {} sentences failed\n", sentences.len()));
        }
        Ok(failures == 0)
    }

    fn sentence(
        &self,
        parser: &mut Parser<&Program>,
        text: &str,
        number: usize,
        characters: bool,
    ) -> Outcome {
        let words: Vec<_> = if characters {
            text.split_inclusive(|_| true).collect()
        } else {
            text.split([' ', '\t']).filter(|it| !it.is_empty()).collect()
        };
        let result = if characters {
            self.results(parser, text, number, &[])
        } else {
            self.results(parser, &words, number, &[])
        };
        let cause = match result {
            Ok(results) => return (results, Vec::new()),
            Err(cause) => cause,
        };
        if let Some(outcome) =
            self.recover.then(|| self.repaired(parser, text, &words, number, characters)).flatten()
        {
            return outcome;
        }
        let place = if self.count {
            Ok(self.counted(number, "error", Some(&cause)))
        } else {
            let words: Vec<_> =
                words.iter().map(|word| if self.tagged { untag(word).0 } else { word }).collect();
            let notes = Vec::from_iter(
                (self.destination.format() != Form::Discbracket).then(|| ("error", json!(cause))),
            );
            self.destination.format().render(&unparsed(&words), number, &notes)
        };
        (place.into_iter().collect(), vec![cause])
    }

    /// `None` if a sentence fails for another reason than its syntax.
    fn repaired(
        &self,
        parser: &mut Parser<&Program>,
        text: &str,
        words: &[&str],
        number: usize,
        characters: bool,
    ) -> Option<Outcome> {
        let recovered =
            if characters { parser.recover(text) } else { parser.recover(words) }.ok()?;
        let errors = Some(recovered.errors()).filter(|it| !it.is_empty())?;
        let (mut pieces, mut next) = (Vec::new(), 0);
        let kept = |range: Range<usize>| {
            if characters { vec![&text[range]] } else { words[range].to_vec() }
        };
        for edit in errors.iter().filter_map(lcfrs_runtime::Error::repair).flat_map(|it| it.edits())
        {
            pieces.extend(kept(next..edit.span().start).into_iter().chain(edit.text()));
            next = edit.span().end;
        }
        pieces.extend(kept(next..if characters { text.len() } else { words.len() }));
        let causes: Vec<_> = errors.iter().cloned().map(explain).collect();
        let trees = if characters {
            self.results(parser, &pieces.concat(), number, &causes)
        } else {
            self.results(parser, &pieces, number, &causes)
        };
        let placeholder = || {
            self.destination.format().render(&unparsed(words), number, &[]).into_iter().collect()
        };
        Some((trees.unwrap_or_else(|_| placeholder()), causes))
    }

    fn results<'p, I: ?Sized + Input>(
        &self,
        parser: &mut Parser<&'p Program>,
        input: &I,
        number: usize,
        errors: &[String],
    ) -> Result<Vec<Rendered>, String>
    where
        &'p Program: Scan<I::Tokens>,
    {
        if self.count {
            let count = match parser.forest(input) {
                Err(error) if error.kind() == ErrorKind::Syntax => "0".into(),
                forest => forest.and_then(|it| it.try_count()).map_err(explain)?.to_string(),
            };
            return Ok(vec![self.counted(number, &count, None)]);
        }
        let found = match self.k_best {
            Some(k) => parser.k_best(input, k.get()),
            None => parser.best(input).map(|best| vec![best]),
        };
        let format = self.destination.format();
        let rendered = found.map_err(explain)?.into_iter().zip(1..).map(|(derivation, rank)| {
            let mut notes = Vec::from_iter(self.k_best.map(|_| ("rank", json!(rank))));
            if self.weights || self.k_best.is_some() || format == Form::Json {
                notes.push(("log_weight", json!(derivation.log_weight())));
            }
            if !errors.is_empty() && format != Form::Discbracket {
                notes.push(("errors", json!(errors)));
            }
            format.render(&derivation.tree(), number, &notes)
        });
        rendered.collect()
    }

    /// In JSON a count is a string, since it may be too large for a number, or be `infinite`.
    fn counted(&self, number: usize, count: &str, error: Option<&str>) -> Rendered {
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

/// In the command's own terms.
fn explain(error: lcfrs_runtime::Error) -> String {
    let message = match error.kind() {
        ErrorKind::WorkLimit => error.message().replace("Parser::work_limit", "--work-limit"),
        ErrorKind::MemoryLimit => error.message().replace("Parser::memory_limit", "--memory-limit"),
        _ => error.message().into(),
    };
    match (error.column(), error.span()) {
        (Some(column), _) => format!("column {column}: {message}"),
        (None, Some(span)) => format!("word {}: {message}", span.start + 1),
        (None, None) => message,
    }
}
