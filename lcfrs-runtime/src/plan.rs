//! The tables of a compiled grammar that every engine shares.
//!
//! Generated code holds them as `static` data and a [`Program`](crate::Program) owns them.
//! The macro prints rows with `Debug`, so rows hold plain numbers in public fields.
#![allow(missing_docs)]

use alloc::borrow::Cow;

use crate::words::Words;

pub type Table<T> = Cow<'static, [T]>;

/// The absent index.
pub const NONE: u32 = u32::MAX;

/// A negated log weight in fixed point. Integer sums do not depend on their order, so every
/// engine and every factorization sees the same ties.
pub type Cost = i64;

/// A [`Cost`] counts units of 2^-`COST_BITS` nats.
pub const COST_BITS: u32 = 32;

/// An index as narrow as the grammar allows.
pub trait Id: Copy + Send + Sync + 'static {
    fn get(self) -> usize;
}

macro_rules! ids {
    ($($ty:ty)*) => {$(
        impl Id for $ty {
            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }
        }
    )*};
}
ids!(u8 u16 u32);

#[derive(Clone, Debug)]
pub struct Plan {
    /// The names of the nonterminals that trees show.
    pub labels: Strings,
    /// The rules as written, in order.
    pub rules: Table<Rule>,
    pub forms: Table<Form>,
    pub symbols: Table<u32>,
    /// The rules as compiled.
    pub steps: Table<Step>,
    pub orders: Table<u32>,
    pub words: Words,
    /// For a tree grammar, one for each rule. Otherwise empty.
    pub scripts: Table<Script>,
    pub cues: Table<Cue>,
    pub sites: Table<u32>,
}

/// Where a rule's part of the derived tree is in [`Plan::cues`], and where [`Plan::sites`] has the
/// label of the link at which each child is attached, or [`NONE`].
#[derive(Clone, Copy, Debug)]
pub struct Script {
    pub cues: u32,
    pub sites: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Cue {
    /// [`TOKEN`], [`END`], [`OPEN`], [`CLOSE`], or the number of a child.
    pub kind: u32,
    /// The label to open, or the child's component.
    pub value: u32,
}

pub const OPEN: u32 = u32::MAX - 2;
pub const CLOSE: u32 = u32::MAX - 3;

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    /// [`NONE`] if trees show the rule's children in its place.
    pub label: u32,
    pub form: u32,
    /// How many symbols its form has, if its action looks at the input. Otherwise 0.
    pub marks: u32,
    /// As bits, since clippy denies a literal near a named constant such as ln 2 in users' crates.
    pub log_weight_bits: u64,
}

impl Rule {
    pub(crate) fn log_weight(&self) -> f64 {
        f64::from_bits(self.log_weight_bits)
    }
}

/// How a rule arranges tokens and its children's components.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// The range of [`Plan::symbols`] that spells the head: [`TOKEN`], [`END`], or the number of
    /// a variable. Variables are numbered child by child.
    pub from: u32,
    pub to: u32,
    pub rank: u32,
    pub fan_out: u32,
    pub variables: u32,
}

/// In a [`Form`], one token.
pub const TOKEN: u32 = u32::MAX;
/// In a [`Form`], the end of a component.
pub const END: u32 = u32::MAX - 1;

/// A compiled rule, with at most two children.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The written rule that this step completes, or [`NONE`] for a piece of one.
    pub rule: u32,
    /// Below a step, through any pieces, lie the children of a written rule. If left to right is
    /// not their written order, this is where [`Plan::orders`] lists them in that order.
    pub order: u32,
    pub cost: Cost,
}

#[derive(Clone, Debug, Default)]
pub struct Strings {
    pub text: Cow<'static, str>,
    pub ends: Table<u32>,
}

impl Strings {
    #[inline]
    pub fn get(&self, index: usize) -> &str {
        let from = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[from as usize..self.ends[index] as usize]
    }
}

impl<S: AsRef<str>> FromIterator<S> for Strings {
    fn from_iter<T: IntoIterator<Item = S>>(strings: T) -> Self {
        let mut all = Self::default();
        for string in strings {
            all.text.to_mut().push_str(string.as_ref());
            all.ends.to_mut().push(all.text.len() as u32);
        }
        all
    }
}

impl Plan {
    #[inline]
    pub(crate) fn form(&self, rule: u32) -> Form {
        self.forms[self.rules[rule as usize].form as usize]
    }

    #[inline]
    pub(crate) fn spelling(&self, form: Form) -> &[u32] {
        &self.symbols[form.from as usize..form.to as usize]
    }
}
