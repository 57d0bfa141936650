//! `lcfrs parse`.

use std::io::IsTerminal;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::Args;
use lcfrs_cli::__private::read;
use lcfrs_cli::{Encoding, Error, Model};
use lcfrs_runtime::__private::map_reusing;
use lcfrs_runtime::{Limits, Strategy};

use crate::by_grammar::ByGrammar;
use crate::by_model;
use crate::grammar::GrammarFile;
use crate::options::{Options, Outcome};
use crate::sink::{Form, report};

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
    options: Options,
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

impl Parse {
    pub fn run(&self, encoding: Encoding) -> Result<bool, Error> {
        let options = &self.options;
        if let Some(model) = self.source.model()? {
            return self.by_model(&model, encoding);
        }
        if options.count && !matches!(options.destination.format(), Form::Discbracket | Form::Json)
        {
            return Err(Error::new("`--count` writes plain numbers, or JSON with `--format json`"));
        }
        let Some(mut compiled) =
            self.source.load(encoding, if options.tagged { &["tagged"] } else { &[] })?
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
        if options.recover && strategy != Strategy::Predictive {
            return Err(Error::new(format!(
                "`--recover` needs `--strategy predictive`, and this grammar has `{strategy}`"
            )));
        }
        compiled.program.plan.words.classes =
            !options.no_classes && !options.tagged && !options.scored;
        let own =
            ByGrammar { options, program: &compiled.program, characters: compiled.characters };
        let new =
            || own.program.parser().work_limit(self.work_limit).memory_limit(self.memory_limit);
        self.each_sentence(encoding, new, |parser, text, number| own.sentence(parser, text, number))
    }

    fn by_model(&self, model: &Model, encoding: Encoding) -> Result<bool, Error> {
        let options = &self.options;
        if options.count || options.recover || options.no_classes {
            return Err(Error::new(
                "`--count`, `--recover` and `--no-classes` are for grammars, and this is a model",
            ));
        }
        let new = || model.parser().limits(self.work_limit, self.memory_limit);
        self.each_sentence(encoding, new, |parser, text, number| {
            by_model::sentence(options, parser, text, number)
        })
    }

    /// Each thread has a parser of its own.
    fn each_sentence<P: Send>(
        &self,
        encoding: Encoding,
        new_parser: impl Fn() -> P + Sync,
        parse: impl Fn(&mut P, &str, usize) -> Outcome + Sync,
    ) -> Result<bool, Error> {
        let (name, text) = read(&self.sentences, encoding)?;
        let lines = text.lines().zip(1..).filter(|(text, _)| !text.trim().is_empty());
        let sentences: Vec<_> =
            lines.zip(1..).map(|((text, line), number)| (text, line, number)).collect();

        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, NonZero::get))
            .build();
        let pool =
            pool.map_err(|error| Error::new(format!("cannot start the threads: {error}")))?;
        let (mut sink, done, mut failures) =
            (self.options.destination.open()?, AtomicUsize::new(0), 0);
        let (shows_progress, step) =
            (std::io::stderr().is_terminal(), sentences.len().div_ceil(1000));
        for batch in sentences.chunks(BATCH) {
            let each = |parser: &mut P, &(text, _, number): &(&str, usize, usize)| {
                let outcome = parse(parser, text, number);
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                if shows_progress && done % step == 0 {
                    report(format_args!("\r{done} of {} sentences", sentences.len()));
                }
                outcome
            };
            let outcomes = pool.install(|| map_reusing(batch, &new_parser, each));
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
}
