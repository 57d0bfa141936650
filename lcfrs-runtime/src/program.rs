//! A plan that runs without generated code, on the same engines.

use alloc::string::String;

use crate::actions::{Walk, show_char, show_word};
use crate::engine::{Job, Outcome, Wanted};
use crate::error::Error;
use crate::grammar::{Actions, Grammar, Infallible, Scan};
use crate::info::Info;
use crate::lattice::Lattice;
use crate::limits::Stop;
use crate::parser::Parser;
use crate::plan::Plan;
use crate::{bottom_up, matrix, predictive};

/// A grammar compiled at run time by `lcfrs-compiler`. It runs no actions: every value is `()`.
#[derive(Clone, Debug)]
pub struct Program {
    info: Info,
    #[doc(hidden)]
    pub plan: Plan,
    #[doc(hidden)]
    pub engine: Engine,
}

/// The tables of the chosen engine.
#[derive(Clone, Debug)]
#[allow(missing_docs, clippy::large_enum_variant)]
pub enum Engine {
    Predictive(predictive::tables::Tables<u32>),
    BottomUp(bottom_up::tables::Tables<u32>),
    Matrix(matrix::tables::Tables<u32>),
}

/// Builds a [`Program`] outside this crate.
pub fn program(info: Info, plan: Plan, engine: Engine) -> Program {
    Program { info, plan, engine }
}

impl Program {
    /// What `G::INFO` would be.
    pub fn info(&self) -> Info {
        self.info
    }

    /// A parser for the first start symbol. It reads `str` character by character, and slices
    /// of strings word by word.
    pub fn parser(&self) -> Parser<&Self> {
        Parser::new(self)
    }
}

#[derive(Default)]
pub struct Charts {
    predictive: predictive::Chart,
    bottom_up: bottom_up::Chart,
    matrix: matrix::Chart,
}

impl Grammar for &Program {
    type Chart = Charts;
    type Fallibility = Infallible;

    fn duplicate(&self) -> Self {
        self
    }

    fn plan(&self) -> &Plan {
        &self.plan
    }

    // Inlining leaves the engines uncompiled in programs that only use the macros.
    #[inline]
    fn run(&self, charts: &mut Charts, job: &mut Job<'_>) -> Result<Outcome, Stop> {
        match &self.engine {
            Engine::Predictive(tables) => charts.predictive.run::<_, true, true>(tables, job),
            Engine::Matrix(tables) => charts.matrix.run::<_, bottom_up::Interpreted>(tables, job),
            Engine::BottomUp(tables) => {
                charts.bottom_up.run::<_, bottom_up::Interpreted>(tables, job)
            }
        }
    }

    #[inline]
    fn wanted(&self, charts: &mut Charts, job: &mut Job<'_>) -> Result<Option<Wanted>, Stop> {
        match &self.engine {
            Engine::Predictive(tables) => {
                charts.predictive.wanted::<_, true, true>(tables, job).map(Some)
            }
            _ => Ok(None),
        }
    }
}

impl Scan<str> for &Program {
    const VERBATIM: bool = true;

    fn scan(&self, text: &str, lattice: &mut Lattice) {
        lattice.fill(text.chars(), |character, out| out.add(self.plan.words.find_char(character)));
    }

    fn show(text: &str) -> Option<String> {
        show_char(text)
    }
}

impl<W: AsRef<str>> Scan<[W]> for &Program {
    const VERBATIM: bool = true;

    fn scan(&self, words: &[W], lattice: &mut Lattice) {
        lattice.fill(words.iter(), |word, out| out.add(self.plan.words.find(word.as_ref())));
    }

    fn show(words: &[W]) -> Option<String> {
        show_word(words)
    }
}

impl<'i, I: ?Sized> Actions<'i, I, (), (), 0> for &Program
where
    Self: Scan<I>,
{
    fn evaluate(_: Walk<'_, 'i, I>, (): &mut ()) -> Result<(), Error> {
        Ok(())
    }
}
