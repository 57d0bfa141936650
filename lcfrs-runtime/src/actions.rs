//! What generated actions are made of.
#![allow(missing_docs)]

use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use core::fmt::{Debug, Display};
use core::ops::Range;

use crate::error::Error;
use crate::grammar::Scan;
use crate::input::{Locator, Tokens};
use crate::layout::{self, Placed};
use crate::plan::Plan;
use crate::tree::{Analysis, Drawing, Leaves, Tree};

/// The nodes of a derivation, children before their parent.
pub struct Walk<'a, 'i, I: ?Sized> {
    pub(crate) plan: &'a Plan,
    pub(crate) rules: &'a [u32],
    /// Those of the nodes whose actions look at the input. See [`layout`].
    pub(crate) marks: &'a [u32],
    pub(crate) locator: &'a Locator<'i, I>,
}

impl<'a, 'i, I: ?Sized + Tokens> Walk<'a, 'i, I> {
    /// Runs `action` on the number and place of each node's rule.
    #[inline]
    pub fn run(
        self,
        mut action: impl FnMut(u32, &Place<'a, 'i, I>) -> Result<(), Failure>,
    ) -> Result<(), Error> {
        let (mut marks, written) = (self.marks, &*self.plan.rules);
        for &rule in self.rules {
            let place = Place { marks, locator: self.locator };
            if let Err(failure) = action(rule, &place) {
                return Err(self.error(rule, marks, failure));
            }
            marks = &marks[written[rule as usize].marks as usize..];
        }
        Ok(())
    }

    /// The value of a tree grammar.
    pub fn analysis<G: Scan<I>>(self) -> Analysis {
        with_leaves::<G, I, _>(self.plan, self.locator, |leaves| {
            Analysis::new(&Placed::new(self.plan, self.rules), leaves)
        })
    }

    /// The value of a dependency grammar.
    pub fn drawing<G: Scan<I>>(self) -> Drawing {
        let placed = Placed::new(self.plan, self.rules);
        let tree = with_leaves::<G, I, _>(self.plan, self.locator, |leaves| {
            Tree::of_rules(&placed, placed.root(), leaves)
        });
        tree.drawing().expect("every entry has one word")
    }

    #[cold]
    fn error(&self, rule: u32, marks: &[u32], failure: Failure) -> Error {
        let spans = layout::components(self.plan, rule, marks);
        let tokens = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
        Error::action(failure.0).at(self.locator, tokens)
    }
}

pub(crate) fn with_leaves<G: Scan<I>, I: ?Sized + Tokens, T>(
    plan: &Plan,
    locator: &Locator<'_, I>,
    build: impl FnOnce(Leaves<'_>) -> T,
) -> T {
    let text = |token| {
        let shown = || G::show(locator.slice(token..token + 1));
        let text =
            locator.text(token).map(String::from).or_else(shown).unwrap_or_else(|| "_".into());
        if plan.words.tagged { crate::words::untag(&text).0.into() } else { text }
    };
    build(Leaves { span: &|tokens| locator.span(tokens), text: &text })
}

/// Where one node stands in the input. Mark `k` lies before symbol `k` of the rule's head,
/// where the end of each component counts as a symbol.
pub struct Place<'a, 'i, I: ?Sized> {
    marks: &'a [u32],
    locator: &'a Locator<'i, I>,
}

impl<'i, I: ?Sized + Tokens> Place<'_, 'i, I> {
    #[inline]
    pub fn slice(&self, from: usize, to: usize) -> &'i I {
        self.locator.slice(self.marks[from] as usize..self.marks[to] as usize)
    }

    #[inline]
    pub fn span(&self, from: usize, to: usize) -> Range<usize> {
        self.locator.span(self.marks[from] as usize..self.marks[to] as usize)
    }
}

impl Place<'_, '_, str> {
    #[inline]
    pub fn character(&self, mark: usize) -> char {
        self.slice(mark, mark + 1).chars().next().expect("a terminal covers one token")
    }
}

impl<'i, T> Place<'_, 'i, [T]> {
    #[inline]
    pub fn token(&self, mark: usize) -> &'i T {
        &self.locator.source.tokens[self.marks[mark] as usize]
    }
}

/// The message of a failed `=>?` action. Anything that displays converts to it.
pub struct Failure(String);

impl<E: Display> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

#[inline]
pub fn failing<T, E: Display>(result: Result<T, E>) -> Result<T, Failure> {
    result.map_err(Failure::from)
}

/// Gives an action a body of its own to `return` from.
#[inline(always)]
pub fn call<T>(action: impl FnOnce() -> T) -> T {
    action()
}

#[inline]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    stack.pop().expect("children are evaluated before their parent")
}

/// `(&&&Show(token)).show()` prints with `Display` if it can, else with `Debug`, else not at all.
pub struct Show<'a, T>(pub &'a T);

pub trait ShowDisplay {
    fn show(&self) -> Option<String>;
}

pub trait ShowDebug {
    fn show(&self) -> Option<String>;
}

pub trait ShowNothing {
    fn show(&self) -> Option<String> {
        None
    }
}

impl<T: Display> ShowDisplay for &&Show<'_, T> {
    fn show(&self) -> Option<String> {
        Some(self.0.to_string())
    }
}

impl<T: Debug> ShowDebug for &Show<'_, T> {
    fn show(&self) -> Option<String> {
        Some(format!("{:?}", self.0))
    }
}

impl<T> ShowNothing for Show<'_, T> {}

pub fn show_char(text: &str) -> Option<String> {
    text.chars().next().map(String::from)
}

pub fn show_word(words: &[impl AsRef<str>]) -> Option<String> {
    words.first().map(|word| word.as_ref().into())
}

#[inline]
pub fn pushed<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}
