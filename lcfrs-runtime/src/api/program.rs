//! A grammar that runs from tables alone, on the same engines as generated code.

use alloc::string::String;
use core::ops::Deref;

use lcfrs_chart::base::limits::Stop;
use lcfrs_chart::input::Scanner;
use lcfrs_tables::automaton::Automaton;
use lcfrs_tables::listing::Listing;
use lcfrs_tables::{EngineTables, Info, Plan, ProgramTables, Weights};

use super::parser::Parser;
use crate::engines::automaton::{Feed, Parts};
use crate::error::Error;
use crate::meta::actions::{Actions, Evaluation};
use crate::meta::any_engine::AnyChart;
use crate::meta::engine::Engine;
use crate::meta::grammar::{Grammar, Infallible, Scan, same_tokens, same_words};
use crate::meta::show::{show_char, show_word};

/// A grammar compiled at run time by `lcfrs-compiler`. It runs no actions: every value is `()`.
///
/// ```
/// let text = r#"start S; S("a" S? "b");"#;
/// let program = lcfrs_compiler::compile(text, ".".as_ref()).unwrap().program;
/// assert_eq!((program.info().fan_out, program.parser().recognize("aabb")), (1, Ok(true)));
///
/// let mut parser = std::sync::Arc::new(program).shared_parser();
/// assert!(std::thread::spawn(move || parser.parse(&["a", "b"])).join().unwrap().is_ok());
/// ```
#[derive(Clone, Debug)]
pub struct Program {
    info: Info,
    #[doc(hidden)]
    pub plan: Plan,
    #[doc(hidden)]
    pub engine: EngineTables,
    #[doc(hidden)]
    pub weights: Weights,
    listing: Listing,
    #[doc(hidden)]
    pub automaton: Option<Automaton>,
}

#[doc(hidden)]
impl From<ProgramTables> for Program {
    fn from(tables: ProgramTables) -> Self {
        let ProgramTables { info, plan, engine, weights, listing, automaton } = tables;
        Self { info, plan, engine, weights, listing, automaton }
    }
}

impl Program {
    /// What the compiler found out about the grammar, as in a macro's `G::INFO`.
    pub fn info(&self) -> Info {
        self.info
    }

    /// A parser for the first start symbol. It reads `str` character by character, and slices
    /// of strings word by word.
    pub fn parser(&self) -> Parser<&Self> {
        Parser::new(self)
    }

    /// Like [`parser`](Self::parser). The parser, its forests and its derivations share the
    /// program, and do not borrow it.
    #[cfg(target_has_atomic = "ptr")]
    pub fn shared_parser(self: alloc::sync::Arc<Self>) -> Parser<alloc::sync::Arc<Self>> {
        Parser::new(self)
    }
}

impl<P: Deref<Target = Program> + Clone> Grammar for P {
    type Chart = AnyChart;
    type Fallibility = Infallible;

    fn duplicate(&self) -> Self {
        self.clone()
    }

    fn plan(&self) -> &Plan {
        &self.plan
    }

    fn weights(&self) -> &Weights {
        &self.weights
    }

    fn listing(&self) -> &Listing {
        &self.listing
    }

    fn engine(&self) -> impl Engine<Chart = AnyChart> {
        &self.engine
    }
}

impl<P: Deref<Target = Program> + Clone> Scan<str> for P {
    const VERBATIM: bool = true;

    fn scan(&self, text: &str, scanner: Scanner<'_>) -> Result<(), Stop> {
        scanner.fill(text.chars(), |character, out| {
            out.add_literal(&self.plan.words, self.plan.words.find_char(character))
        })
    }

    fn run_automaton(&self, text: &str, feed: Feed<'_, '_>) -> bool {
        let automaton = self.automaton.as_ref().filter(|automaton| automaton.reads_text);
        automaton.is_some_and(|automaton| feed.text(automaton, text, &|_, _| false, Parts::ALL))
    }

    fn same(a: &str, b: &str) -> bool {
        a == b
    }

    fn show(text: &str) -> Option<String> {
        show_char(text)
    }
}

impl<P: Deref<Target = Program> + Clone, W: AsRef<str>> Scan<[W]> for P {
    const VERBATIM: bool = true;

    fn scan(&self, words: &[W], scanner: Scanner<'_>) -> Result<(), Stop> {
        scanner.fill(words.iter(), |word, out| {
            out.add_literal(&self.plan.words, self.plan.words.find(word.as_ref()))
        })
    }

    fn run_automaton(&self, words: &[W], feed: Feed<'_, '_>) -> bool {
        let Some(automaton) = self.automaton.as_ref().filter(|automaton| !automaton.reads_text)
        else {
            return false;
        };
        let terminals = words.iter().map(|word| self.plan.words.find(word.as_ref()));
        let same = same_tokens::<Self, _>(words);
        feed.comparing(&same).words(automaton, terminals, &|_, _| false, Parts::ALL)
    }

    fn same(a: &[W], b: &[W]) -> bool {
        same_words(a, b)
    }

    fn show(words: &[W]) -> Option<String> {
        show_word(words)
    }
}

impl<'i, P: Deref<Target = Program> + Scan<I>, I: ?Sized> Actions<'i, I, (), (), 0> for P {
    fn evaluate(_: Evaluation<'_, 'i, I>, (): &mut ()) -> Result<(), Error> {
        Ok(())
    }
}
