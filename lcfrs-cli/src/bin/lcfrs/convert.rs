//! `lcfrs convert`.

use std::path::PathBuf;

use clap::Args;
use lcfrs_cli::__private::{Caption, Extras, quoted};
use lcfrs_cli::{Encoding, Error, Format, Sentence, Treebank};

use crate::form::Form;
use crate::sink::{Destination, report};
use crate::spelling::{NO_BREAK, unbroken};

#[derive(Args)]
pub struct Convert {
    #[arg(help = crate::TREEBANK)]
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
        let is_kept = |sentence: &Sentence| {
            let is_long = self.longest.is_some_and(|longest| sentence.tokens().len() > longest);
            skipped += usize::from(is_long);
            !is_long
        };
        if self.words || self.tagged {
            self.lines(&treebank, is_kept)?;
        } else {
            self.trees(&treebank, is_kept)?;
        }
        if skipped > 0 {
            report(format_args!("left out {skipped} longer sentences\n"));
        }
        Ok(())
    }

    fn lines(
        &self,
        treebank: &Treebank,
        mut is_kept: impl FnMut(&Sentence) -> bool,
    ) -> Result<(), Error> {
        let (mut sink, mut has_warned) = (self.destination.open(None)?, false);
        for sentence in treebank.sentences() {
            let (sentence, mut tokens) = (sentence?, Vec::new());
            if !is_kept(&sentence) {
                continue;
            }
            for (word, tag) in sentence.tokens() {
                if word.contains([NO_BREAK, '\t', '\n', '\r'])
                    && !std::mem::replace(&mut has_warned, true)
                {
                    let cause = format!(
                        "`parse` may show a plain space in {}, and in other words like it",
                        quoted(word)
                    );
                    report(format_args!("warning: {}\n", sentence.error(cause)));
                }
                tokens.push(match tag {
                    _ if self.words => unbroken(word),
                    Some(tag) => unbroken(&format!("{word}/{tag}")),
                    None => {
                        return Err(sentence.error(format!("the word {} has no tag", quoted(word))));
                    }
                });
            }
            let line = tokens.join(" ") + "\n";
            if line.trim().is_empty() {
                report(format_args!(
                    "warning: {}\n",
                    sentence.error("it has no words, so `parse` will skip it")
                ));
            }
            sink.push(line.into())?;
        }
        sink.finish()
    }

    /// A format that holds more than trees is copied to itself as text.
    fn trees(
        &self,
        treebank: &Treebank,
        mut is_kept: impl FnMut(&Sentence) -> bool,
    ) -> Result<(), Error> {
        let mut sentences = treebank.sentences().peekable();
        let first = sentences.peek().and_then(|it| it.as_ref().ok());
        let own = first.map_or(treebank.format(), Sentence::format);
        let form = self.destination.form(Some(own), Form::Discbracket);
        let is_copied = |it: &Sentence| {
            form.format() == Some(it.format())
                && (it.is_xml() || matches!(it.format(), Format::Conllu | Format::Export))
        };
        // What stands around the sentences of several XML files would not make one file.
        let is_framed = |it: &Sentence| is_copied(it) && (treebank.is_one_file() || !it.is_xml());
        let mut sink =
            self.destination.open(Some(form).filter(|_| !first.is_some_and(is_framed)))?;
        let (mut dropped, mut with_gaps, mut number) = (Extras::default(), 0, 0);
        while let Some(sentence) = sentences.next().transpose()? {
            number += 1;
            if is_framed(&sentence) {
                sink.push(sentence.text_before().into())?;
            }
            if !is_kept(&sentence) {
            } else if is_copied(&sentence) {
                sink.push((sentence.text() + if is_framed(&sentence) { "" } else { "\n" }).into())?;
            } else {
                let rendered = form.render(sentence.tree(), &Caption::new(number));
                sink.push(rendered.map_err(|cause| sentence.error(cause))?)?;
                dropped.add(sentence.extras());
                with_gaps += usize::from(form == Form::Penn && sentence.tree().gap_degree() > 0);
            }
            if sentences
                .peek()
                .is_none_or(|next| next.as_ref().is_ok_and(Sentence::is_first_of_its_file))
            {
                match is_framed(&sentence) {
                    true => sink.push(sentence.text_after().into())?,
                    false => dropped.add(&sentence.extras_after()),
                }
            }
            if is_copied(&sentence) && !is_framed(&sentence) {
                dropped.add(&sentence.extras().outside());
            }
        }
        sink.finish()?;
        if !dropped.is_empty() && form.format().is_some() {
            report(format_args!("warning: this conversion to {form} drops: {dropped}\n"));
        }
        if with_gaps > 0 {
            report(format_args!(
                "warning: Penn brackets have no gaps, so {with_gaps} trees are written as discbracket\n"
            ));
        }
        Ok(())
    }
}
