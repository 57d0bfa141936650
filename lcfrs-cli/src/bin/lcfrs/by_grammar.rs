//! Parses one sentence of `lcfrs parse` with a grammar.

use std::borrow::Cow;
use std::ops::Range;

use lcfrs_cli::{Error, ErrorKind, Tree};

use lcfrs_runtime::Parses;
use lcfrs_runtime::{Derivation, Error as ParseError, HardSpan, Input, Parser, Program, Scored};
use lcfrs_tables::Signatures;

use crate::output_format::Rendered;
use crate::request::{Outcome, Request, Token, with_limit_hint};
use crate::spelling::known_spelling;
use crate::{memory, scored};

pub struct ByGrammar<'a, 'p> {
    pub program: &'p Program,
    pub parser: &'a mut Parser<&'p Program>,
    pub request: &'a Request<'a>,
}

fn borrowed<'a>(texts: &'a [Cow<'_, str>]) -> Vec<&'a str> {
    texts.iter().map(|text| &text[..]).collect()
}

impl<'a, 'p> ByGrammar<'a, 'p> {
    pub fn sentence(&mut self) -> Outcome {
        let (request, terminals) = (self.request, &self.program.plan.words);
        if request.options.scored {
            return self.parse_scored();
        } else if request.is_characters {
            let characters = || request.text.split_inclusive(|_| true).map(Token::word).collect();
            return self.parse_or_repair(&[request.text], characters);
        }
        let tokens = || request.tokens(terminals.tagged, |name| terminals.has(name));
        let join = |token: Token<'a>| match token.tag {
            _ if !terminals.tagged => token.text,
            Some(tag) if !token.is_word => tag,
            tag => format!("{}/{}", token.text, tag.as_deref().unwrap_or("_")).into(),
        };
        let words: Vec<_> = tokens().into_iter().map(join).collect();
        self.parse_or_repair(&borrowed(&words), tokens)
    }

    /// Describes the hard spans of the latest parse, if that was requested.
    pub fn hard_spans(&self) -> Vec<String> {
        let (text, is_characters) = (self.request.text, self.request.is_characters);
        let describe = |hard: HardSpan| {
            let number = |at: usize| {
                text.get(..at).filter(|_| is_characters).map_or(at, |before| before.chars().count())
            };
            let (Range { start, end }, unit) =
                (hard.span(), if is_characters { "columns" } else { "words" });
            let (work, total) = (hard.work(), self.parser.work());
            format!("{unit} {} to {} took {work} of {total} steps", number(start) + 1, number(end))
        };
        let spans = self.request.options.hard_spans.then(|| self.parser.hard_spans());
        spans.into_iter().flatten().map(describe).collect()
    }

    /// Parses the input, and repairs it if that was requested. `pieces` are words, or pieces of
    /// text for a grammar of characters. If there is no tree to write, the placeholder shows the
    /// `tokens`.
    fn parse_or_repair(&mut self, pieces: &[&str], tokens: impl Fn() -> Vec<Token<'a>>) -> Outcome {
        let request = self.request;
        let cause = match self.parse(pieces, &[]) {
            Ok(output) => return Outcome::new(output, Vec::new()),
            Err(cause) => cause,
        };
        let placeholder = || request.failed(&tokens(), &cause.to_string());
        let found = if request.options.recover { self.find_errors(pieces) } else { Ok(Vec::new()) };
        match found {
            Ok(found) if !found.is_empty() => {
                let errors: Vec<_> = found.iter().map(|it| self.explain(it).to_string()).collect();
                let output = self.parse(&self.repair(pieces, &found), &errors);
                Outcome::new(output.unwrap_or_else(|_| placeholder().output), errors)
            }
            Err(limit) if limit.kind() != cause.kind() => {
                let limit = self.explain(&limit);
                request.failed(&tokens(), &format!("{cause}; it was not repaired, as {limit}"))
            }
            _ => placeholder(),
        }
    }

    /// Spells the words as the grammar does. An unknown first word is replaced by its class here,
    /// because disco-dop's classes differ at the start of a sentence, which the parser cannot see.
    fn respell<'w>(&self, words: &[&'w str]) -> Vec<Cow<'w, str>> {
        let terminals = &self.program.plan.words;
        let is_known = |word: &str| terminals.tagged || terminals.has(word);
        let mut words: Vec<_> = words.iter().map(|word| known_spelling(word, is_known)).collect();
        let has_signatures = terminals.classes && terminals.signatures != Signatures::None;
        if let Some(first) = words.first_mut().filter(|word| has_signatures && !terminals.has(word))
            && let Some(class) = terminals.class(first, true)
            && Some(class) != terminals.class(first, false)
        {
            *first = terminals.strings.get(class.index()).to_owned().into();
        }
        words
    }

    fn parse(&mut self, pieces: &[&str], errors: &[String]) -> Result<Vec<Rendered>, Error> {
        if self.request.is_characters {
            let text = if let [text] = pieces { Cow::from(*text) } else { pieces.concat().into() };
            return self.run(&text[..], errors, |derivation| derivation.tree());
        }
        let words = self.respell(pieces);
        self.run(&borrowed(&words), errors, |derivation| tree_over(derivation, pieces))
    }

    /// Parses a line of scored candidates. A tree shows the candidates that it has chosen.
    fn parse_scored(&mut self) -> Outcome {
        let (request, terminals) = (self.request, &self.program.plan.words);
        let rows = match scored::read(request.text) {
            Ok(rows) => rows,
            Err(cause) => return request.unreadable(&cause),
        };
        let is_known = |name: &str| terminals.find_candidate(name).is_some();
        let respell = |name: &str| known_spelling(name, is_known).into_owned();
        let terminal_of = |name: &str| {
            terminals.find_candidate(&respell(name)).map(|id| terminals.strings.get(id.index()))
        };
        let names = || rows.iter().map(|row| row.iter().map(|(name, _)| &name[..]));
        let words: Vec<_> = names().filter_map(|mut row| row.next()).collect();
        let candidate = |(name, score): &(String, f64)| (respell(name), *score);
        let mut input = Scored::new(&words);
        input.candidates(rows.iter().map(|row| row.iter().map(candidate)));
        let result = self.run(&input, &[], |derivation| {
            let chosen = names().zip(derivation.terminals()).filter_map(|(mut row, terminal)| {
                row.find(|name| terminal_of(name) == Some(terminal))
            });
            tree_over(derivation, &chosen.collect::<Vec<_>>())
        });
        let mut cause = match result {
            Ok(output) => return Outcome::new(output, Vec::new()),
            Err(error) => error.to_string(),
        };
        let knows_none = names().flatten().all(|name| terminal_of(name).is_none());
        if !terminals.tagged && !words.is_empty() && knows_none {
            cause += "; if candidates are the tags of a lexicon, add `--tagged`";
        }
        let tagged = |text| Token::tagged(text, |tag| terminals.has(tag));
        let token = |&text| if terminals.tagged { tagged(text) } else { Token::word(text) };
        request.failed(&words.iter().map(token).collect::<Vec<_>>(), &cause)
    }

    /// Returns all syntax errors of a sentence, with their repairs. It fails only if a limit is
    /// hit.
    fn find_errors(&mut self, words: &[&str]) -> Result<Vec<ParseError>, ParseError> {
        let recovered = if self.request.is_characters {
            self.parser.recover(self.request.text)?
        } else {
            self.parser.recover(&borrowed(&self.respell(words)))?
        };
        Ok(recovered.errors().to_vec())
    }

    /// Applies the repairs of some errors. A text of characters comes as one word, and is returned
    /// in pieces.
    fn repair<'e>(&self, words: &[&'e str], errors: &'e [ParseError]) -> Vec<&'e str> {
        let is_characters = self.request.is_characters;
        let kept = |range: Range<usize>| {
            if is_characters { vec![&words[0][range]] } else { words[range].to_vec() }
        };
        let (mut pieces, mut next) = (Vec::new(), 0);
        for edit in errors.iter().filter_map(ParseError::repair).flat_map(|it| it.edits()) {
            pieces.extend(kept(next..edit.span().start).into_iter().chain(edit.text()));
            next = edit.span().end;
        }
        pieces.extend(kept(next..if is_characters { words[0].len() } else { words.len() }));
        pieces
    }

    /// Runs the parser, and renders what was asked for: the count, the best tree or the k best.
    fn run<I: ?Sized + Input>(
        &mut self,
        input: &I,
        errors: &[String],
        tree: impl Fn(&Derivation<'_, &'p Program, I::Tokens>) -> Tree,
    ) -> Result<Vec<Rendered>, Error>
    where
        &'p Program: Parses<I>,
    {
        let request = self.request;
        if request.options.count {
            let count = match self.parser.forest(input).and_then(|forest| forest.try_count()) {
                Err(error) if error.kind() == ErrorKind::Syntax => "0".into(),
                count => count.map_err(|error| self.explain(&error))?.to_string(),
            };
            return Ok(vec![request.render_count(Ok(&count))]);
        }
        let found = match request.options.k_best {
            Some(k) => self.parser.k_best(input, k.get()),
            None => self.parser.best(input).map(|best| vec![best]),
        };
        let found = found.map_err(|error| self.explain(&error))?;
        if memory::for_trees(request, found.iter().map(Derivation::size)) > request.allowance {
            return Err(Error::new(memory::TREES_TOO_LARGE));
        }
        let trees = found.iter().map(|derivation| (tree(derivation), derivation.log_weight()));
        request.render(trees, errors).map_err(Error::new)
    }

    /// Rewrites the runtime's error for the command line, adding the number of the offending word
    /// or the flag that raises the limit.
    fn explain(&self, error: &ParseError) -> Error {
        let (kind, message) = (error.kind(), error.message());
        let is_limit = matches!(kind, ErrorKind::WorkLimit | ErrorKind::MemoryLimit);
        let message = match (error.column(), error.span()) {
            (Some(column), _) => format!("column {column}: {message}"),
            (None, Some(span)) => format!("word {}: {message}", span.start + 1),
            _ if is_limit => {
                with_limit_hint(Error::limit(kind, self.parser.limits()))
                    + self.program.info().strategy.advice_at_a_limit()
            }
            _ => message.into(),
        };
        Error::of_kind(kind, message)
    }
}

fn tree_over(derivation: &Derivation<'_, &Program, [&str]>, words: &[&str]) -> Tree {
    derivation.tree_over(words).expect("there is a word for each token")
}
