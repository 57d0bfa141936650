//! Error recovery: reports every error of an input in one pass, and gives a value for the rest.

use alloc::vec::Vec;

use lcfrs_chart::input::Input;

use super::parser::{Evaluates, Parser, Parses};
use crate::error::Error;
use crate::meta::grammar::Grammar;
use crate::output::tree::Tree;
use crate::recovery::{recover_tree, recover_value};

/// The errors of an input, and what could be made of it: the result of [`Parser::recover`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recovered<V> {
    pub(crate) errors: Vec<Error>,
    pub(crate) value: Option<V>,
}

impl<V> Recovered<V> {
    /// The errors in the order of the input. A sentence has none, unless an action fails.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The value of the repaired input. There is none if an action fails, or if one needs a token
    /// that was inserted and no phrase around it has a `recover` statement.
    pub fn value(&self) -> Option<&V> {
        self.value.as_ref()
    }

    /// Like [`value`](Self::value), but takes the value out.
    pub fn into_value(self) -> Option<V> {
        self.value
    }
}

impl<G: Grammar, const START: usize> Parser<G, START> {
    /// Parses past every syntax error, by inserting and deleting a few tokens at each.
    ///
    /// ```
    /// lcfrs::grammar! {
    ///     grammar G for char { start S; type S = usize; S(all:("let" ';')*) => all.len(); }
    /// }
    /// let recovered = G::parser().recover("letlet;let;;").unwrap();
    /// assert_eq!((recovered.errors().len(), recovered.value()), (2, Some(&3)));
    /// ```
    ///
    /// # Errors
    /// Only if a limit is hit, or the strategy is not `predictive`.
    pub fn recover<'i, I: ?Sized + Input, V, S: Default>(
        &mut self,
        input: &'i I,
    ) -> Result<Recovered<V>, Error>
    where
        G: Evaluates<'i, I, V, S, START>,
    {
        self.recover_with(input, &mut S::default())
    }

    /// Like [`recover`](Self::recover), with the state that the grammar declares.
    ///
    /// ```
    /// lcfrs::grammar! { grammar G for char { start S; state sum: u32; S('a' S?) => *sum += 1; } }
    /// let mut sum = 0;
    /// let recovered = G::parser().recover_with("a?a", &mut sum).unwrap();
    /// assert_eq!((recovered.errors().len(), sum), (1, 2));
    /// ```
    ///
    /// # Errors
    /// Only if a limit is hit, or the strategy is not `predictive`.
    pub fn recover_with<'i, I: ?Sized + Input, V, S>(
        &mut self,
        input: &'i I,
        state: &mut S,
    ) -> Result<Recovered<V>, Error>
    where
        G: Evaluates<'i, I, V, S, START>,
    {
        self.call(input, |call| {
            let (mut errors, has_value) = recover_value(call, G::READS_RECORD)?;
            let value = match has_value.then(|| call.evaluate(state)) {
                Some(Err(failure)) => {
                    let place =
                        errors.partition_point(|error| error.position() <= failure.position());
                    errors.insert(place, failure);
                    None
                }
                value => value.and_then(Result::ok),
            };
            Ok(Recovered { errors, value })
        })
    }

    /// Like [`recover`](Self::recover), but gives the tree, and runs no action. Every token of the
    /// input is in the tree, in order. Those that a repair deletes lie under a node that
    /// [`is_error`](crate::Node::is_error), and what it inserts is an empty node that
    /// [`is_missing`](crate::Node::is_missing).
    ///
    /// ```
    /// lcfrs::grammar! {
    ///     grammar G for char { start S; leaf Word; S((Word ';')*); Word(['a'..='z']+); }
    /// }
    /// let recovered = G::parser().recover_tree("ab;;cd;ef").unwrap();
    /// assert_eq!(recovered.errors().len(), 2);
    /// assert_eq!(
    ///     recovered.value().unwrap().to_string(),
    ///     "(S (Word 0=ab) 1=; (<error> 2=;) (Word 3=cd) 4=; (Word 5=ef) (<missing>))",
    /// );
    /// ```
    ///
    /// # Errors
    /// Only if a limit is hit, or the strategy is not `predictive`.
    pub fn recover_tree<I: ?Sized + Input>(&mut self, input: &I) -> Result<Recovered<Tree>, Error>
    where
        G: Parses<I>,
    {
        let (errors, tree) = self.call(input, |call| recover_tree(call))?;
        Ok(Recovered { errors, value: Some(tree) })
    }
}
