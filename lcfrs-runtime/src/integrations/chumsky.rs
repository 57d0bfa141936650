//! Feature `chumsky`: a grammar as one parser among others.

use alloc::{rc::Rc, string::String, vec};
use core::cell::{Cell, RefCell};
use core::ops::Range;

use chumsky::error::LabelError;
use chumsky::extra::ParserExtra;
use chumsky::input::{InputRef as ChumskyInput, SliceInput};
use chumsky::primitive::custom;
use chumsky::{DefaultExpected, Parser as _};

use crate::api::actions::Actions;
use crate::api::error::{END_OF_INPUT, Error, ErrorKind};
use crate::api::grammar::{Grammar, Scan};
use crate::api::parser::Parser;
use crate::engines::job::Goal;
use crate::input::{Input, Tokens};

impl<G: Grammar, const START: usize> Parser<G, START> {
    /// A chumsky parser that takes the longest sentence at the start of the remaining input.
    ///
    /// A syntax error becomes chumsky's "expected, found" error at the token at fault. A failed
    /// action or a limit becomes such an error with the message as its label. Spans inside
    /// actions count from where the sentence begins.
    pub fn into_chumsky<'s, I, T, V, S, E>(self) -> impl chumsky::Parser<'s, I, V, E> + Clone
    where
        I: SliceInput<'s, Slice = &'s T>,
        T: ?Sized + Tokens + Input<Tokens = T> + 's,
        G: Actions<'s, T, V, S, START>,
        S: Default,
        E: ParserExtra<'s, I, Error: LabelError<'s, I, String>>,
    {
        // chumsky ranks an error by where its parser began. So one parser moves to the fault,
        // and a second one fails there.
        let (parser, pending) = (Rc::new(RefCell::new(self)), Rc::new(Cell::new(None)));
        let result = Rc::clone(&pending);
        let advance = custom(move |input: &mut ChumskyInput<'s, '_, I, E>| {
            let (before, mut parser) = (input.cursor(), parser.borrow_mut());
            let rest = input.slice_from(&before..);
            let parsed = parser.longest(rest).and_then(|(window, len)| {
                // Predicates see the input after the sentence, which only the chart has kept.
                if parser.grammar.plan().predicates.is_empty() {
                    Ok((parser.parse(rest.part(0..len))?, len))
                } else {
                    Ok((parser.parse_scanned(window.source(), &mut S::default())?, len))
                }
            });
            let span = parsed
                .as_ref()
                .map_or_else(|error| error.span().unwrap_or(0..0), |&(_, len)| len..len);
            skip(input, rest, 0..span.start);
            let fault = input.save();
            let parsed = parsed.map(|(value, _)| value).map_err(|error| {
                let found = input.peek_maybe();
                skip(input, rest, span);
                let span = input.span_since(fault.cursor());
                let named = error.expected().iter().filter(|name| *name != END_OF_INPUT).cloned();
                let labels = if error.kind() == ErrorKind::Syntax {
                    named.collect()
                } else {
                    vec![String::from(error.message())]
                };
                if labels.is_empty() {
                    return LabelError::expected_found(
                        [DefaultExpected::<I::Token>::SomethingElse],
                        found,
                        span,
                    );
                }
                LabelError::<I, String>::expected_found(labels, found, span)
            });
            input.rewind(fault);
            pending.set(Some(parsed));
            Ok(())
        });
        advance.ignore_then(custom(move |_| result.take().expect("the first parser has just run")))
    }

    /// The part of `rest` that was scanned, and the length of the longest sentence that it begins with.
    /// Only as much is scanned as may matter, so that many small sentences in a long input take linear
    /// time.
    fn longest<'s, T: ?Sized + Tokens + Input<Tokens = T>>(
        &mut self,
        rest: &'s T,
    ) -> Result<(&'s T, usize), Error>
    where
        G: Scan<T>,
    {
        let mut size = 32;
        let (window, outcome) = loop {
            let end = (size..rest.size())
                .find(|&end| rest.text().is_none_or(|text| text.is_char_boundary(end)));
            let window = rest.part(0..end.unwrap_or(rest.size()));
            self.work = 0;
            self.scan(window)?;
            if end.is_some() {
                self.look_ahead(true)?;
            }
            let outcome = self.run(window.source(), Goal::Prefix(usize::MAX))?;
            let stop = outcome.reached.or_else(|| self.scanned.first_unknown());
            let is_settled = |stop| self.scanned.is_settled(&self.grammar.plan().predicates, stop);
            if end.is_none()
                || stop.is_some_and(|stop| stop < self.scanned.len() && is_settled(stop))
            {
                break (window, outcome);
            }
            size *= 2;
        };
        // A sentence mostly ends where the grammar can go no further. Allowing for an end
        // everywhere would make right recursion quadratic, so that is the last resort.
        let mut longest = outcome.longest;
        if let Some(reached) = outcome.reached {
            longest = self
                .run(window.source(), Goal::Prefix(reached))?
                .longest
                .filter(|&len| len == reached);
            if longest.is_none() {
                longest = self.run(window.source(), Goal::Prefix(0))?.longest;
            }
        }
        match longest {
            Some(len) => {
                self.scanned.truncate(len);
                Ok((window, window.source().locator().span(0..len).end))
            }
            None => Err(self.rejection(window.source(), outcome)),
        }
    }
}

fn skip<'s, I: SliceInput<'s>, E: ParserExtra<'s, I>>(
    input: &mut ChumskyInput<'s, '_, I, E>,
    rest: &(impl ?Sized + Tokens),
    span: Range<usize>,
) {
    for _ in 0..rest.part(span.clone()).text().map_or(span.len(), |text| text.chars().count()) {
        input.next_maybe();
    }
}
