//! `lcfrs parse` loads a grammar or a model, and parses a stream of sentences on several threads.

use std::io::IsTerminal;
use std::num::NonZero;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use lcfrs_cli::{Encoding, Error, Format, Model};
use lcfrs_runtime::{Limits, Strategy};
use lcfrs_treebanks::bail;
use lcfrs_treebanks::files::{Line, Lines};
use lcfrs_treebanks::treebank::Block;

use crate::by_grammar::ByGrammar;
use crate::grammar::{GrammarFile, GrammarOrModel, GrammarText};
use crate::memory::{self, FREE_BYTES, TOO_LONG};

use crate::output_format::OutputFormat;
use crate::progress::ParseProgress;
use crate::request::{Options, Outcome, Request};
use crate::sentences::Sentences;
use crate::sink::{exit_with, refuse_shared_stdin, report};
use crate::{by_model, pipeline};

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    grammar: GrammarFile,
    /// One sentence on each line, its words separated by spaces; blank lines are skipped. Or
    /// CoNLL-U, whose heads are filled in.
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
    pub fn run(&self, encoding: Encoding) -> Result<ExitCode, Error> {
        refuse_shared_stdin(self.grammar.paths().chain([&self.sentences]))?;
        self.options.destination.refuse_overwrite(&[&self.grammar.grammar, &self.sentences])?;
        match self.grammar.open(encoding)? {
            GrammarOrModel::Model(model) => self.by_model(&model, encoding),
            GrammarOrModel::Grammar(text) => self.by_grammar(&text, encoding),
        }
    }

    fn by_grammar(&self, text: &GrammarText<'_>, encoding: Encoding) -> Result<ExitCode, Error> {
        let options = &self.options;
        let can_count = |format: OutputFormat| format.is_brackets() || format == OutputFormat::Json;
        if options.count && !options.destination.format(None).is_none_or(can_count) {
            bail!("`--count` writes plain numbers, or JSON with `--format json`");
        }
        let compiled = text.compile(if options.tagged { &["tagged"] } else { &[] })?;
        let Some(mut compiled) = compiled else { return Ok(ExitCode::FAILURE) };
        options.destination.refuse_overwrite(&compiled.files)?;
        if !compiled.patterns.is_empty() {
            let advice = "write them as literals, or compile the grammar in";
            let patterns = compiled.patterns.join("`, `");
            bail!("these terminals need Rust to run: `{patterns}`; {advice}");
        }
        let strategy = compiled.program.info().strategy;
        if options.recover && strategy != Strategy::Predictive {
            bail!("`--recover` needs `--strategy predictive`, and this grammar has `{strategy}`");
        }
        compiled.program.plan.words.classes =
            !(options.no_classes || options.tagged || options.scored);
        let program = &compiled.program;
        let new_parser = |memory| program.parser().work_limit(self.work_limit).memory_limit(memory);
        self.parse_all(encoding, compiled.characters, new_parser, |parser, request| {
            let mut by_grammar = ByGrammar { program, parser, request };
            let outcome = by_grammar.sentence();
            Outcome { notes: by_grammar.hard_spans(), ..outcome }
        })
    }

    fn by_model(&self, model: &Model, encoding: Encoding) -> Result<ExitCode, Error> {
        if self.options.count
            || self.options.recover
            || self.options.no_classes
            || self.options.hard_spans
        {
            let flags = "`--count`, `--recover`, `--hard-spans` and `--no-classes`";
            bail!("{flags} are for grammars, and this is a model");
        }
        let new_parser = |memory| model.parser().limits(self.work_limit, memory);
        self.parse_all(encoding, false, new_parser, |parser, request| {
            by_model::sentence(model, parser, request)
        })
    }

    /// Chooses the output format. CoNLL-U input is by default written as CoNLL-U.
    fn output_format(&self, sentences: &Sentences) -> Result<OutputFormat, Error> {
        let input = (sentences.is_conllu && !self.options.count).then_some(Format::Conllu);
        let format = self.options.destination.format(input).or(input.and_then(OutputFormat::of));
        let format = format.unwrap_or(OutputFormat::Discbracket);
        if format == OutputFormat::Alpino {
            bail!("Alpino XML is only read and copied; choose `--format tiger` or another");
        } else if input.is_some() && format.tree_format().is_some_and(|it| it != Format::Conllu) {
            let name = sentences.name();
            report!("warning: {format} drops the ids, comments and other fields of {name}");
        }
        Ok(format)
    }

    /// Parses and writes all sentences. `new_parser` makes a thread's parser, for a memory limit.
    fn parse_all<P>(
        &self,
        encoding: Encoding,
        is_characters: bool,
        new_parser: impl Fn(usize) -> P + Sync,
        parse: impl Fn(&mut P, &Request<'_>) -> Outcome + Sync,
    ) -> Result<ExitCode, Error> {
        let (options, allowance) = (&self.options, memory::allowance(self.memory_limit));
        let lines = Lines::open(&self.sentences, encoding, allowance / 8)?;
        let mut sentences =
            Sentences::new(lines, &self.sentences, !is_characters && !options.scored)?;
        let (name, is_conllu) = (sentences.name().to_owned(), sentences.is_conllu);
        let format = self.output_format(&sentences)?;
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = self.threads.map_or(cores, usize::from);
        // This pool is for the engine `matrix`, which also divides one sentence among threads.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(cores)).build_global();
        pool.map_err(|error| Error::new(format!("cannot start the threads: {error}")))?;

        let answer = |parser: &mut P, line: &Line, number: usize| {
            let text = &line.text;
            let block = is_conllu.then(|| Block::parse(text, line.number).ok()?).flatten();
            let request =
                Request { options, format, is_characters, allowance, number, text, block };
            match memory::for_sentence(&request) {
                // The comments after the last sentence of CoNLL-U form a block without words.
                _ if is_conllu && request.block.is_none() => request.copied("\n", Vec::new()),
                bytes if bytes > allowance && is_conllu && format == OutputFormat::Conllu => {
                    request.copied("\n\n", vec![TOO_LONG.into()])
                }
                bytes if bytes > allowance || line.is_cut => request.unreadable(TOO_LONG),
                ..=FREE_BYTES => parse(parser, &request),
                // Replace the thread's parser to free its chart. A temporary parser gets the memory
                // that the sentence itself leaves.
                bytes => {
                    *parser = new_parser(self.memory_limit);
                    parse(&mut new_parser(self.memory_limit - bytes), &request)
                }
            }
        };
        let new_worker = || {
            let mut parser = new_parser(self.memory_limit);
            move |(line, number): (Line, usize)| {
                let outcome = answer(&mut parser, &line, number);
                let bytes = outcome.output.iter().map(|rendered| rendered.text.len()).sum();
                ((outcome, line.number, number), bytes)
            }
        };

        let mut sink = options.destination.open(Some(format))?;
        let shows_progress = std::io::stderr().is_terminal() && !options.destination.is_terminal();
        let mut progress = ParseProgress::new(shows_progress);
        let mut read = Ok(());
        let items = std::iter::from_fn(|| sentences.next().map_err(|it| read = Err(it)).ok()?);
        pipeline::run(
            threads,
            items,
            new_worker,
            |(Outcome { output, errors, notes }, line, number)| {
                for note in notes {
                    report!("note: {}", Error::at(&name, line, number, note));
                }
                progress.count(!errors.is_empty());
                for cause in errors {
                    report!("error: {}", Error::at(&name, line, number, cause));
                }
                let pushed = output.into_iter().try_for_each(|rendered| sink.push(rendered));
                pushed.and_then(|()| sink.flush()).unwrap_or_else(|error| exit_with(&error));
            },
        );
        progress.clear();
        read?;
        sink.finish()?;
        if progress.failures == 0 {
            return Ok(ExitCode::SUCCESS);
        }
        report!("{} of {} sentences failed", progress.failures, progress.done);
        Ok(ExitCode::FAILURE)
    }
}
