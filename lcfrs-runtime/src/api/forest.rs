//! The packed forest of an input's derivations, and the iterator over them.

use core::fmt;

use lcfrs_chart::base::limits::{Budget, Meter, Stop};
use lcfrs_chart::forest::{Count, Held, KBest, Layout, Packed, Record, count, log_sums};
use lcfrs_chart::input::{InputRef, Tokens};
use lcfrs_tables::Cost;

use super::derivation::Derivation;
use crate::error::{Abort, Error};
use crate::inference::select::select;
use crate::meta::body::Body;
use crate::meta::engine::Engine;
use crate::meta::grammar::{Grammar, weighted};

/// Every derivation of the input `I` by the grammar `G`, from its start symbol number `START`.
/// There is at least one.
///
/// Each of its calls has the limits and the cancellation of the parser that made it.
///
/// ```
/// lcfrs::grammar! { grammar Pairs for char { start S; S(S S); S('a'); } }
/// let forest = Pairs::parser().forest("aaaa").unwrap();
/// assert_eq!((forest.count().exact(), forest.try_count()), (Some(5), Ok(forest.count())));
/// assert_eq!(forest.try_log_inside(), Ok(forest.log_inside()));
/// assert_eq!(forest.log_inside().exp().round(), 5.0);
/// assert_eq!(forest.derivations().count(), 5);
/// assert!(forest.derivations().try_next().unwrap().is_some());
/// ```
pub struct Forest<'i, G, I: ?Sized, const START: usize = 0> {
    pub(crate) grammar: G,
    pub(crate) source: InputRef<'i, I>,
    pub(crate) body: Body,
    pub(crate) budget: Budget,
}

impl<'i, G: Grammar, I: ?Sized, const START: usize> Forest<'i, G, I, START> {
    /// How many derivations there are, or [`Count::Unknown`] if a limit is hit.
    pub fn count(&self) -> Count {
        self.try_count().unwrap_or(Count::Unknown)
    }

    /// Like [`count`](Self::count), but reports a limit.
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn try_count(&self) -> Result<Count, Error> {
        self.metered(|meter| {
            let (packed, root) = self.body.edges(&self.grammar, meter)?;
            count(&packed, root, meter)
        })
    }

    /// The natural logarithm of the sum of all derivations' weights: infinity if it diverges, and
    /// NaN if a limit is hit.
    pub fn log_inside(&self) -> f64 {
        self.try_log_inside().unwrap_or(f64::NAN)
    }

    /// Like [`log_inside`](Self::log_inside), but reports a limit.
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn try_log_inside(&self) -> Result<f64, Error> {
        self.metered(|meter| {
            if let Some(sums) = self.body.sums(&self.grammar, false, meter)? {
                return Ok(sums.log_inside);
            }
            let (packed, root) = self.body.edges(&self.grammar, meter)?;
            let logs = log_sums(weighted(&self.grammar), &packed, root, meter)?;
            Ok(logs.map_or(f64::INFINITY, |logs| logs[root]))
        })
    }

    /// The derivations, best first, each found when it is asked for.
    pub fn derivations(&self) -> Derivations<'_, 'i, G, I, START> {
        Derivations { forest: Held::Borrowed(self), search: None }
    }

    /// Like [`derivations`](Self::derivations), with an iterator that owns the forest.
    pub fn into_derivations(self) -> Derivations<'i, 'i, G, I, START> {
        Derivations { forest: Held::Owned(self), search: None }
    }

    /// The same forest without its input, so that it can be stored. Its positions count tokens, and
    /// [`Derivation::tree_over`] gives a derivation its input back.
    ///
    /// ```
    /// lcfrs::grammar! { grammar Pairs for char { start S; S(S S); S('a'); } }
    /// let forest = Pairs::forest(&"a".repeat(2)).unwrap().detach();
    /// let tree = forest.into_derivations().next().unwrap().tree_over("aa").unwrap();
    /// assert_eq!(tree.to_string(), "(S (S 0=a) (S 1=a))");
    /// ```
    pub fn detach(self) -> Forest<'static, G, [()], START>
    where
        I: Tokens,
    {
        let Self { grammar, source, body, budget } = self;
        let tokens = &[(); u32::MAX as usize][..source.tokens.count()];
        Forest { grammar, source: InputRef { tokens, lexed: None }, body, budget }
    }

    /// The edges, and the spans of each node. Trained models compute their features from these.
    #[doc(hidden)]
    pub fn laid_out(&self) -> Result<(Held<'_>, Layout), Error> {
        self.metered(|meter| {
            let (packed, root) = self.body.edges(&self.grammar, meter)?;
            let layout = Layout::new(self.grammar.listing(), &packed, root, meter)?;
            Ok((packed, layout))
        })
    }

    /// Adds a cost to each edge, in the order of the layout. There must be no cycle.
    #[doc(hidden)]
    pub fn add_costs(
        &mut self,
        layout: &Layout,
        mut cost: impl FnMut() -> Cost,
    ) -> Result<(), Error> {
        let (packed, root) = self.metered(|meter| {
            let (packed, root) = self.body.edges(&self.grammar, meter)?;
            let keep_all = alloc::vec![true; packed.len()];
            select((&packed, root), layout, &keep_all, |_, _, score| Some(score + cost()), meter)
        })?;
        self.body = Body::Packed(packed, root);
        Ok(())
    }

    /// Runs a task under the limits, with a fresh count of work.
    pub(crate) fn metered<T>(
        &self,
        task: impl FnOnce(&mut Meter<'_>) -> Result<T, Stop>,
    ) -> Result<T, Error> {
        let strategy = self.grammar.engine().strategy();
        task(&mut self.budget.meter())
            .map_err(|stop| Abort::Stopped(stop).into_error(self.budget.limits, strategy))
    }

    pub(crate) fn derivation(&self, record: Record) -> Derivation<'i, G, I, START> {
        Derivation::new(self.grammar.duplicate(), self.source, record)
    }
}

impl<G: Grammar, I: ?Sized, const START: usize> fmt::Debug for Forest<'_, G, I, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("count", &self.count()).finish_non_exhaustive()
    }
}

/// The iterator of [`Forest::derivations`]. It ends early if a limit is hit, which
/// [`try_next`](Self::try_next) reports.
pub struct Derivations<'f, 'i, G, I: ?Sized, const START: usize = 0> {
    forest: Held<'f, Forest<'i, G, I, START>>,
    /// `None` before the first derivation.
    search: Option<Result<Search, Stop>>,
}

struct Search {
    k_best: KBest,
    /// The edges, if the forest does not have them.
    built: Option<Packed>,
}

impl<'i, G: Grammar, I: ?Sized, const START: usize> Derivations<'_, 'i, G, I, START> {
    /// The next derivation, if there is one.
    ///
    /// # Errors
    /// If this call or an earlier one hit a limit.
    pub fn try_next(&mut self) -> Result<Option<Derivation<'i, G, I, START>>, Error> {
        let Forest { grammar, body, .. } = &*self.forest;
        let record = self.forest.metered(|meter| {
            let search = self.search.get_or_insert_with(|| {
                let (edges, root) = meter.holding(0, |meter| body.edges(grammar, meter))?;
                Ok(Search { k_best: KBest::new(root), built: edges.into_owned() })
            });
            let Search { k_best, built } = search.as_mut().map_err(|stop| *stop)?;
            let record = k_best.next_record(weighted(grammar), body.edges_or(built), meter);
            record.inspect_err(|&stop| *search = Err(stop))
        })?;
        Ok(record.map(|record| self.forest.derivation(record)))
    }
}

impl<'i, G: Grammar, I: ?Sized, const START: usize> Iterator for Derivations<'_, 'i, G, I, START> {
    type Item = Derivation<'i, G, I, START>;

    fn next(&mut self) -> Option<Self::Item> {
        self.try_next().ok()?
    }
}

impl<G, I: ?Sized, const START: usize> fmt::Debug for Derivations<'_, '_, G, I, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derivations").finish_non_exhaustive()
    }
}
