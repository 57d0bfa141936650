//! The methods of `Parser` that parse an input.

use alloc::{boxed::Box, string::String, vec::Vec};

use lcfrs_chart::forest::{NodeId, Record};
use lcfrs_chart::input::Input;
use lcfrs_chart::job::Goal;
use lcfrs_tables::cost_of;

use super::derivation::Derivation;
use super::forest::Forest;
use super::parser::{Evaluates, Parser, Parses};
use crate::error::{Error, invalid};
use crate::meta::Kept;
use crate::meta::body::Body;
use crate::meta::engine::Engine;
use crate::meta::grammar::Grammar;
use crate::output::tree::Tree;

impl<G: Grammar, const START: usize> Parser<G, START> {
    /// The value of the best derivation.
    ///
    /// ```
    /// lcfrs::grammar! { grammar G for char { start S; type S = usize; S(a:'a'*) => a.len(); } }
    /// assert_eq!(G::parser().parse("aaa"), Ok(3));
    /// ```
    ///
    /// # Errors
    /// If the input is not a sentence, an action fails, or a limit is hit.
    pub fn parse<'i, I: ?Sized + Input, V, S: Default>(&mut self, input: &'i I) -> Result<V, Error>
    where
        G: Evaluates<'i, I, V, S, START>,
    {
        self.parse_with(input, &mut S::default())
    }

    /// Like [`parse`](Self::parse), with the state that the grammar declares.
    ///
    /// ```
    /// lcfrs::grammar! { grammar G for char { start S; state sum: u32; S('a' S?) => *sum += 1; } }
    /// let mut sum = 10;
    /// assert_eq!((G::parser().parse_with("aa", &mut sum), sum), (Ok(()), 12));
    /// ```
    ///
    /// # Errors
    /// If the input is not a sentence, an action fails, or a limit is hit.
    pub fn parse_with<'i, I: ?Sized + Input, V, S>(
        &mut self,
        input: &'i I,
        state: &mut S,
    ) -> Result<V, Error>
    where
        G: Evaluates<'i, I, V, S, START>,
    {
        self.call(input, |call| call.parse(state))
    }

    /// Whether the input is a sentence. No action runs.
    ///
    /// ```
    /// lcfrs::grammar! { grammar G for str { start S; S("a" S? "b"); } }
    /// assert_eq!(G::parser().recognize(&["a", "b", "b"]), Ok(false));
    /// ```
    ///
    /// # Errors
    /// Only if a limit is hit.
    pub fn recognize<I: ?Sized + Input>(&mut self, input: &I) -> Result<bool, Error>
    where
        G: Parses<I>,
    {
        self.call(input, |call| call.recognize())
    }

    /// The derivation of greatest weight. Rule order breaks ties.
    ///
    /// ```
    /// lcfrs::grammar! { grammar G for char { start S; S(A); #[weight(2)] S(B); A('x'); B('x'); } }
    /// assert_eq!(G::parser().best("x").unwrap().tree().to_string(), "(S (B 0=x))");
    /// ```
    ///
    /// # Errors
    /// If the input is not a sentence, or a limit is hit.
    pub fn best<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
    ) -> Result<Derivation<'i, G, I::Tokens, START>, Error>
    where
        G: Parses<I>,
    {
        let kept = self.call(input, |call| call.best(true))?;
        Ok(self.take_derivation(input, kept))
    }

    /// The `k` best derivations, best first, or all of them if there are fewer.
    ///
    /// ```
    /// lcfrs::grammar! { grammar G for char { start S; S(A); #[weight(2)] S(B); A('x'); B('x'); } }
    /// assert_eq!(G::parser().k_best("x", 5).unwrap()[1].tree().to_string(), "(S (A 0=x))");
    /// ```
    ///
    /// # Errors
    /// If the input is not a sentence, or a limit is hit.
    pub fn k_best<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
        k: usize,
    ) -> Result<Vec<Derivation<'i, G, I::Tokens, START>>, Error>
    where
        G: Parses<I>,
    {
        let records = self.call(input, |call| {
            let root = call.forest(Goal::Top(k))?;
            Ok(call.best_records(root, k)?)
        })?;
        Ok(records.into_iter().map(|record| self.derivation(input, record)).collect())
    }

    /// The only derivation.
    ///
    /// ```
    /// lcfrs::grammar! { grammar Pairs for char { start S; S(S S); S('a'); } }
    /// assert!(Pairs::parser().only("aa").is_ok());
    /// assert_eq!(Pairs::parser().only("aaa").unwrap_err().kind(), lcfrs::ErrorKind::Ambiguous);
    /// ```
    ///
    /// # Errors
    /// If there are several, the error shows a phrase and two readings of it. Also if the input
    /// is not a sentence, or a limit is hit.
    pub fn only<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
    ) -> Result<Derivation<'i, G, I::Tokens, START>, Error>
    where
        G: Parses<I>,
    {
        let kept = self.call(input, |call| call.only())?;
        Ok(self.take_derivation(input, kept))
    }

    /// Every derivation, packed. [`Forest`] has an example.
    ///
    /// # Errors
    /// If the input is not a sentence, or a limit is hit.
    pub fn forest<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
    ) -> Result<Forest<'i, G, I::Tokens, START>, Error>
    where
        G: Parses<I>,
    {
        if self.grammar.engine().sums().is_some() {
            let sentence = self.call(input, |call| call.unbuilt_forest())?;
            return Ok(self.forest_with(input, Body::Unbuilt(Box::new(sentence))));
        }
        let root = self.call(input, |call| call.forest(Goal::Forest))?;
        Ok(self.take_forest(input, root))
    }

    /// The forest of the derivations whose log weight is at most `margin` below the best, and of
    /// others that can be made from their parts. `bottom_up` and `matrix` never build the rest.
    ///
    /// ```
    /// lcfrs::grammar! { grammar G for char { start S; S(A); #[weight(2)] S(B); A('x'); B('x'); } }
    /// assert_eq!(G::parser().forest_within("x", 0.5).unwrap().count(), 1);
    /// ```
    ///
    /// # Errors
    /// If the input is not a sentence, the margin is negative or NaN, or a limit is hit.
    pub fn forest_within<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
        margin: f64,
    ) -> Result<Forest<'i, G, I::Tokens, START>, Error>
    where
        G: Parses<I>,
    {
        if margin.is_nan() || margin < 0.0 {
            return Err(invalid!("a margin is a number of at least 0, and not {margin:?}"));
        }
        let root = self.call(input, |call| call.forest_within(-cost_of(margin.min(1e8))))?;
        Ok(self.take_forest(input, root))
    }

    /// The forest of the derivations that have this tree: the same labels over the same tokens.
    ///
    /// ```
    /// lcfrs::grammar! { grammar G for char { start S; S(A); #[weight(2)] S(B); A('x'); B('x'); } }
    /// let tree = "(S (B 0=x))".parse().unwrap();
    /// assert_eq!(G::parser().forest_of("x", &tree).unwrap().log_inside(), 2f64.ln());
    /// ```
    ///
    /// # Errors
    /// If there is none, or a limit is hit.
    pub fn forest_of<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
        tree: &Tree,
    ) -> Result<Forest<'i, G, I::Tokens, START>, Error>
    where
        G: Parses<I>,
    {
        let root = self.call(input, |call| call.forest_of(tree))?;
        Ok(self.take_forest(input, root))
    }

    /// What may follow `prefix` in a sentence. A lookahead that the prefix does not settle counts
    /// as holding.
    ///
    /// ```
    /// lcfrs::grammar! { grammar G for char { start S; S('a'+ ('b' | 'c')?); } }
    /// let next = G::parser().completions("a").unwrap();
    /// assert!(next.is_complete() && next.tokens() == ["'a'", "'b'", "'c'"]);
    /// ```
    ///
    /// # Errors
    /// If no sentence begins with `prefix`, the strategy is not `predictive`, or a limit is hit.
    pub fn completions<I: ?Sized + Input>(&mut self, prefix: &I) -> Result<Completions, Error>
    where
        G: Parses<I>,
    {
        let (tokens, complete) = self.call(prefix, |call| call.completions())?;
        Ok(Completions { tokens, complete })
    }

    fn derivation<'i, I: ?Sized + Input>(
        &self,
        input: &'i I,
        record: Record,
    ) -> Derivation<'i, G, I::Tokens, START> {
        Derivation::new(self.grammar.duplicate(), input.source(), record)
    }

    fn take_derivation<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
        kept: Kept,
    ) -> Derivation<'i, G, I::Tokens, START>
    where
        G: Parses<I>,
    {
        if kept == Kept::Nothing {
            return Derivation::deferred(self.grammar.duplicate(), input.source());
        }
        let record = core::mem::take(&mut self.memory.record);
        self.derivation(input, record)
    }

    fn take_forest<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
        root: NodeId,
    ) -> Forest<'i, G, I::Tokens, START> {
        let edges = core::mem::take(&mut self.memory.forest.0);
        self.forest_with(input, Body::Packed(edges, root))
    }

    fn forest_with<'i, I: ?Sized + Input>(
        &self,
        input: &'i I,
        body: Body,
    ) -> Forest<'i, G, I::Tokens, START> {
        let (grammar, budget) = (self.grammar.duplicate(), self.settings.budget.duplicate());
        Forest { grammar, source: input.source(), body, budget }
    }
}

/// What may follow a prefix: the result of [`Parser::completions`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    tokens: Vec<String>,
    complete: bool,
}

impl Completions {
    /// The terminals that may come next, as written in the grammar or by display name, sorted.
    pub fn tokens(&self) -> &[String] {
        &self.tokens
    }

    /// Whether the prefix is a sentence as it stands.
    pub fn is_complete(&self) -> bool {
        self.complete
    }
}
