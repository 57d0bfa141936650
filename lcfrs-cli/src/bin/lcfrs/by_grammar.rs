//! How `lcfrs parse` treats a sentence under a grammar.

use std::ops::Range;

use lcfrs_cli::__private::unparsed;
use lcfrs_runtime::__private::{Scan, untag};
use lcfrs_runtime::{Derivation, ErrorKind, Input, Parser, Program, Scored, Tree};

use crate::options::{Options, Outcome, in_own_terms, words};
use crate::scored;
use crate::sink::Rendered;

pub struct ByGrammar<'a> {
    pub options: &'a Options,
    pub program: &'a Program,
    /// Whether it is a grammar `for char`.
    pub characters: bool,
}

impl ByGrammar<'_> {
    pub fn sentence(&self, parser: &mut Parser<&Program>, text: &str, number: usize) -> Outcome {
        if self.options.scored {
            return self.scored(parser, text, number);
        }
        let (words, result): (Vec<_>, _);
        if self.characters {
            words = text.split_inclusive(|_| true).collect();
            result = self.results(parser, text, number, &[], |it| it.tree());
        } else {
            words = self::words(text).collect();
            result = self.results(parser, &words, number, &[], |it| it.tree());
        }
        match result {
            Ok(results) => (results, Vec::new()),
            Err(cause) => {
                let repaired =
                    self.options.recover.then(|| self.repaired(parser, text, &words, number));
                repaired.flatten().unwrap_or_else(|| self.failed(&words, number, cause))
            }
        }
    }

    /// A tree shows the candidates that it has chosen.
    fn scored(&self, parser: &mut Parser<&Program>, text: &str, number: usize) -> Outcome {
        let rows = match scored::read(text) {
            Ok(rows) => rows,
            Err(cause) => return self.failed(&["_"], number, cause),
        };
        let (words, known): (Vec<_>, _) =
            (rows.iter().map(|own| &own[0].0[..]).collect(), &self.program.plan.words);
        let mut input = Scored::new(&words);
        input.candidates(rows.iter().cloned());
        let tree = |derivation: &Derivation<'_, &Program, [&str]>| {
            let chosen = rows.iter().zip(derivation.terminals()).filter_map(|(own, terminal)| {
                let is_it = |name: &&str| {
                    known
                        .find_candidate(name)
                        .is_some_and(|it| known.strings.get(it.index()) == terminal)
                };
                own.iter().map(|it| &it.0[..]).find(is_it)
            });
            derivation.over(&chosen.collect::<Vec<_>>()).tree()
        };
        match self.results(parser, &input, number, &[], tree) {
            Ok(results) => (results, Vec::new()),
            Err(cause) if cause.contains("any other candidate") && !self.options.tagged => self
                .failed(
                    &words,
                    number,
                    cause + "; if candidates are the tags of a lexicon, add `--tagged`",
                ),
            Err(cause) => self.failed(&words, number, cause),
        }
    }

    fn failed(&self, words: &[&str], number: usize, cause: String) -> Outcome {
        let words = words.iter().map(|word| if self.options.tagged { untag(word).0 } else { word });
        self.options.failed(&words.collect::<Vec<_>>(), number, cause)
    }

    /// `None` if a sentence fails for another reason than its syntax.
    fn repaired(
        &self,
        parser: &mut Parser<&Program>,
        text: &str,
        words: &[&str],
        number: usize,
    ) -> Option<Outcome> {
        let characters = self.characters;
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
            self.results(parser, &pieces.concat(), number, &causes, |it| it.tree())
        } else {
            self.results(parser, &pieces, number, &causes, |it| it.tree())
        };
        let placeholder = || {
            self.options
                .destination
                .format()
                .render(&unparsed(words), number, &[])
                .into_iter()
                .collect()
        };
        Some((trees.unwrap_or_else(|_| placeholder()), causes))
    }

    fn results<'p, I: ?Sized + Input>(
        &self,
        parser: &mut Parser<&'p Program>,
        input: &I,
        number: usize,
        errors: &[String],
        tree: impl Fn(&Derivation<'_, &'p Program, I::Tokens>) -> Tree,
    ) -> Result<Vec<Rendered>, String>
    where
        &'p Program: Scan<I::Tokens>,
    {
        if self.options.count {
            let count = match parser.forest(input) {
                Err(error) if error.kind() == ErrorKind::Syntax => "0".into(),
                forest => forest.and_then(|it| it.try_count()).map_err(explain)?.to_string(),
            };
            return Ok(vec![self.options.counted(number, &count, None)]);
        }
        let found = match self.options.k_best {
            Some(k) => parser.k_best(input, k.get()),
            None => parser.best(input).map(|best| vec![best]),
        };

        let trees = found.map_err(explain)?.into_iter().map(|it| (tree(&it), it.log_weight()));
        self.options.render(trees, number, errors)
    }
}

fn explain(error: lcfrs_runtime::Error) -> String {
    let message = in_own_terms(error.message());
    match (error.column(), error.span()) {
        (Some(column), _) => format!("column {column}: {message}"),
        (None, Some(span)) => format!("word {}: {message}", span.start + 1),
        (None, None) => message,
    }
}
