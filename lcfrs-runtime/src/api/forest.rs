//! Every derivation of an input, packed.

use alloc::boxed::Box;
use core::fmt;

use lcfrs_tables::Cost;

use super::derivation::Derivation;
use super::error::Error;
use super::grammar::{Grammar, weighted};
use super::unbuilt::Unbuilt;
use crate::base::limits::{Budget, Meter, Stop};
use crate::engines::matrix::Sums;
use crate::forest::{Count, Held, KBest, NodeId, Packed, count, log_sums};
use crate::inference::layout::Layout;
use crate::inference::select::select;
use crate::input::InputRef;

/// Every derivation of the input `I` by the grammar `G`, from its start symbol number `START`.
/// There is at least one.
///
/// Each of its calls has the limits and the cancellation of the parser that made it.
pub struct Forest<'i, G, I: ?Sized, const START: usize = 0> {
    pub(crate) grammar: G,
    pub(crate) source: InputRef<'i, I>,
    pub(crate) body: Body,
    pub(crate) budget: Budget,
}

pub(crate) enum Body {
    Packed(Packed, NodeId),
    Unbuilt(Box<Unbuilt>),
}

impl<'i, G: Grammar, I: ?Sized, const START: usize> Forest<'i, G, I, START> {
    /// How many derivations there are, or [`Count::Unknown`] at a limit.
    pub fn count(&self) -> Count {
        self.try_count().unwrap_or(Count::Unknown)
    }

    /// Like [`count`](Self::count).
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn try_count(&self) -> Result<Count, Error> {
        self.metered(0, |meter| {
            let (packed, root) = self.packed(meter)?;
            count(&packed, root, meter)
        })
    }

    /// The natural logarithm of the sum of all derivations' weights: infinity if it diverges, and
    /// NaN at a limit.
    pub fn log_inside(&self) -> f64 {
        self.try_log_inside().unwrap_or(f64::NAN)
    }

    /// Like [`log_inside`](Self::log_inside).
    ///
    /// # Errors
    /// If a limit is hit.
    pub fn try_log_inside(&self) -> Result<f64, Error> {
        self.metered(0, |meter| {
            if let Some(sums) = self.sums(false, meter)? {
                return Ok(sums.log_inside);
            }
            let (packed, root) = self.packed(meter)?;
            let logs = log_sums(weighted(&self.grammar), &packed, root, meter)?;
            Ok(logs.map_or(f64::INFINITY, |it| it[root]))
        })
    }

    /// The derivations, best first, each found when it is asked for.
    pub fn derivations(&self) -> Derivations<'_, 'i, G, I, START> {
        Derivations { forest: self, k_best: None }
    }

    /// For the trained models of the command: the edges, and where each node lies.
    #[doc(hidden)]
    pub fn laid_out(&self) -> Result<(Held<'_>, Layout), Error> {
        self.metered(0, |meter| {
            let (packed, root) = self.packed(meter)?;
            let layout = Layout::new(self.grammar.listing(), &packed, root, meter)?;
            Ok((packed, layout))
        })
    }

    /// For the same: adds a cost to each edge, in the order of the layout. There must be no cycle.
    #[doc(hidden)]
    pub fn add_costs(
        &mut self,
        layout: &Layout,
        mut cost: impl FnMut() -> Cost,
    ) -> Result<(), Error> {
        let (packed, root) = self.metered(0, |meter| {
            let (packed, root) = self.packed(meter)?;
            let (all, add) = (alloc::vec![true; packed.len()], |_, _, score| Some(score + cost()));
            select((&packed, root), layout, &all, add, meter)
        })?;
        self.body = Body::Packed(packed, root);
        Ok(())
    }

    /// The edges, which the meter then counts as held, and the root.
    pub(super) fn packed(&self, meter: &mut Meter<'_>) -> Result<(Held<'_>, NodeId), Stop> {
        let (packed, root) = match &self.body {
            Body::Packed(packed, root) => (Held::Lent(packed), *root),
            Body::Unbuilt(own) => {
                own.build(&self.grammar, meter).map(|it| (Held::Own(it.0), it.1))?
            }
        };
        meter.held += packed.bytes();
        Ok((packed, root))
    }

    /// `None` if they are to be had from the edges.
    pub(super) fn sums(
        &self,
        has_outside: bool,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Sums>, Stop> {
        let Body::Unbuilt(own) = &self.body else { return Ok(None) };
        own.sums(&self.grammar, has_outside, meter)
    }

    pub(super) fn metered<T>(
        &self,
        held: u64,
        task: impl FnOnce(&mut Meter<'_>) -> Result<T, Stop>,
    ) -> Result<T, Error> {
        task(&mut self.budget.meter(0, held))
            .map_err(|stop| Error::stopped_in(self.grammar.strategy(), stop, self.budget.limits))
    }
}

impl<G: Grammar, I: ?Sized, const START: usize> fmt::Debug for Forest<'_, G, I, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("count", &self.count()).finish_non_exhaustive()
    }
}

/// The iterator of [`Forest::derivations`]. It ends early at a limit, which
/// [`try_next`](Self::try_next) reports.
pub struct Derivations<'f, 'i, G, I: ?Sized, const START: usize = 0> {
    forest: &'f Forest<'i, G, I, START>,
    /// `None` before the first.
    k_best: Option<Result<KBest<'f>, Stop>>,
}

impl<'i, G: Grammar, I: ?Sized, const START: usize> Derivations<'_, 'i, G, I, START> {
    /// The next derivation, if there is one.
    ///
    /// # Errors
    /// If this call or an earlier one hit a limit.
    pub fn try_next(&mut self) -> Result<Option<Derivation<'i, G, I, START>>, Error> {
        let Forest { grammar, source, .. } = self.forest;
        let record = self.forest.metered(0, |meter| {
            let k_best = self.k_best.get_or_insert_with(|| {
                let packed = self.forest.packed(meter);
                meter.held = 0;
                packed.map(|(packed, root)| KBest::holding(packed, root))
            });
            let record =
                k_best.as_mut().map_err(|stop| *stop)?.next_record(weighted(grammar), meter);
            record.inspect_err(|&stop| *k_best = Err(stop))
        })?;
        Ok(record.map(|record| Derivation {
            grammar: grammar.duplicate(),
            source: *source,
            record,
        }))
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
