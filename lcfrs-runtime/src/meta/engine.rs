//! The trait that every chart engine implements, and the implementations.
//!
//! An engine is a reference to its tables, whose type also has the constants that specialise its
//! code. Generated code names one engine, so a program compiles no other. A `Program` picks one at
//! run time, in `any_engine.rs`.
#![allow(missing_docs)]

use lcfrs_chart::base::limits::Stop;
use lcfrs_chart::job::{Expected, Goal, Job, Outcome};
use lcfrs_chart::predictive;
use lcfrs_chart::predictive::repair::{Repaired, Scope};
use lcfrs_tables::{self as tables, Narrow, Plan, Strategy, Weight, Weights};

use crate::engines::{bottom_up, matrix, sets};

pub trait Engine {
    /// The memory that a parser keeps for the engine.
    type Chart: Default + Send;

    fn strategy(&self) -> Strategy;

    /// Parses the job's input, and leaves at least as much of the forest as its goal needs.
    fn run(&self, chart: &mut Self::Chart, job: &mut Job<'_>) -> Result<Outcome, Stop>;

    fn prefixes(&self) -> Option<impl Prefixes<Self::Chart>>;

    fn sums(&self) -> Option<impl Sums>;

    /// Builds the tables of weights, given a weight for each rule of the plan.
    fn weights(&self, _: &Plan, rules: &[Weight]) -> Weights {
        Weights::new(rules)
    }
}

/// The operations of an engine that reads from left to right.
pub trait Prefixes<Chart> {
    /// What may follow the first `len` tokens of the job's input.
    fn expected(&self, chart: &mut Chart, job: &mut Job<'_>, len: usize) -> Result<Expected, Stop>;

    /// Edits the job's input until it is a sentence.
    fn repair(&self, chart: &mut Chart, job: &mut Job<'_>, scope: Scope) -> Result<Repaired, Stop>;
}

/// The operations of an engine that can sum over derivations without building their forest.
pub trait Sums {
    fn answer(&self, query: matrix::Query<'_>, job: &mut Job<'_>) -> Result<(), Stop>;
}

/// The type of an ability that an engine does not have.
enum Lacking {}

impl<Chart> Prefixes<Chart> for Lacking {
    fn expected(&self, _: &mut Chart, _: &mut Job<'_>, _: usize) -> Result<Expected, Stop> {
        match *self {}
    }

    fn repair(&self, _: &mut Chart, _: &mut Job<'_>, _: Scope) -> Result<Repaired, Stop> {
        match *self {}
    }
}

impl Sums for Lacking {
    fn answer(&self, _: matrix::Query<'_>, _: &mut Job<'_>) -> Result<(), Stop> {
        match *self {}
    }
}

/// An engine that ignores scores must build the whole forest, which is scored afterwards.
fn widen_for_scores(job: &mut Job<'_>) {
    if job.scores.is_some() && job.goal.needs_forest() {
        job.goal = Goal::Forest;
    }
}

/// See [`predictive::Chart::run`] for `GAPS` and `SHARED`. `LEXICON` is whether the grammar's words
/// are indexed, so that each input can be parsed with only some of the rules.
pub struct Predictive<'a, I: Narrow, const GAPS: bool, const SHARED: bool, const LEXICON: bool>(
    pub &'a tables::predictive::Tables<I>,
);

impl<I: Narrow, const GAPS: bool, const SHARED: bool, const LEXICON: bool> Engine
    for Predictive<'_, I, GAPS, SHARED, LEXICON>
{
    type Chart = predictive::Chart;

    fn strategy(&self) -> Strategy {
        Strategy::Predictive
    }

    fn sums(&self) -> Option<impl Sums> {
        None::<Lacking>
    }

    fn run(&self, chart: &mut Self::Chart, job: &mut Job<'_>) -> Result<Outcome, Stop> {
        widen_for_scores(job);
        if LEXICON {
            chart.run_selected::<I, GAPS, SHARED>(self.0, job)
        } else {
            chart.run::<I, GAPS, SHARED>(self.0, job)
        }
    }

    fn prefixes(&self) -> Option<impl Prefixes<Self::Chart>> {
        Some(Self(self.0))
    }
}

impl<C, I: Narrow, const GAPS: bool, const SHARED: bool, const LEXICON: bool> Prefixes<C>
    for Predictive<'_, I, GAPS, SHARED, LEXICON>
where
    C: AsMut<predictive::Chart>,
{
    fn expected(&self, chart: &mut C, job: &mut Job<'_>, len: usize) -> Result<Expected, Stop> {
        chart.as_mut().expected::<I, GAPS, SHARED>(self.0, job, len)
    }

    fn repair(&self, chart: &mut C, job: &mut Job<'_>, scope: Scope) -> Result<Repaired, Stop> {
        chart.as_mut().repair::<I, GAPS>(self.0, job, scope)
    }
}

/// `S` has the code for each shape of rule.
pub struct BottomUp<'a, I: Narrow, S, const LEXICON: bool>(
    pub &'a tables::bottom_up::Tables<I>,
    pub S,
);

impl<I: Narrow, S: bottom_up::Shapes, const LEXICON: bool> Engine for BottomUp<'_, I, S, LEXICON> {
    type Chart = bottom_up::Chart;

    fn strategy(&self) -> Strategy {
        Strategy::BottomUp
    }

    fn prefixes(&self) -> Option<impl Prefixes<Self::Chart>> {
        None::<Lacking>
    }

    fn sums(&self) -> Option<impl Sums> {
        None::<Lacking>
    }

    fn run(&self, chart: &mut Self::Chart, job: &mut Job<'_>) -> Result<Outcome, Stop> {
        if LEXICON {
            chart.run_selected::<I, S>(self.0, job)
        } else {
            chart.run::<I, S>(self.0, job)
        }
    }

    fn weights(&self, plan: &Plan, rules: &[Weight]) -> Weights {
        Weights::new(rules).with_search(plan, self.0)
    }
}

pub struct Matrix<'a, I: Narrow, S>(pub &'a tables::matrix::Tables<I>, pub S);

impl<I: Narrow, S: matrix::Shapes + Copy> Engine for Matrix<'_, I, S> {
    type Chart = matrix::Chart;

    fn strategy(&self) -> Strategy {
        Strategy::Matrix
    }

    fn prefixes(&self) -> Option<impl Prefixes<Self::Chart>> {
        None::<Lacking>
    }

    fn run(&self, chart: &mut Self::Chart, job: &mut Job<'_>) -> Result<Outcome, Stop> {
        chart.run::<I, S>(self.0, job)
    }

    fn sums(&self) -> Option<impl Sums> {
        self.summing()
    }
}

impl<I: Narrow, S: Copy> Matrix<'_, I, S> {
    /// `None` if the grammar has a cycle that consumes nothing, since its sums need a forest.
    pub(super) fn summing(&self) -> Option<Self> {
        (!self.0.is_cyclic()).then_some(Self(self.0, self.1))
    }
}

impl<I: Narrow, S: matrix::Shapes> Sums for Matrix<'_, I, S> {
    fn answer(&self, query: matrix::Query<'_>, job: &mut Job<'_>) -> Result<(), Stop> {
        query.answer::<I, S>(self.0, job)
    }
}

pub struct Sets<'a>(pub &'a tables::sets::Tables);

impl Engine for Sets<'_> {
    type Chart = sets::Chart;

    fn strategy(&self) -> Strategy {
        Strategy::Sets
    }

    fn prefixes(&self) -> Option<impl Prefixes<Self::Chart>> {
        None::<Lacking>
    }

    fn sums(&self) -> Option<impl Sums> {
        None::<Lacking>
    }

    #[inline]
    fn run(&self, chart: &mut Self::Chart, job: &mut Job<'_>) -> Result<Outcome, Stop> {
        widen_for_scores(job);
        chart.run(self.0, job)
    }
}
