//! The tables that every engine shares. They hold no weights.

use crate::ids::{FactorId, RuleId};
use crate::lexicon::Lexicon;
use crate::predicates::Predicates;
use crate::storage::{Strings, Table};
use crate::words::Words;

#[derive(Clone, Debug)]
pub struct Plan {
    /// The names of the nonterminals that trees show.
    pub labels: Strings,
    /// The labels that a `leaf` statement names. Sorted.
    pub leaves: Table<u32>,
    /// Empty unless the strategy is `predictive`.
    pub names: Names,

    /// The rules as written, in order.
    pub rules: Table<Rule>,
    pub forms: Table<Form>,
    /// The symbols of all forms.
    pub symbols: Table<u32>,
    /// Lists of marks, each after its length. Mark `k` lies before symbol `k` of a [`Form`].
    pub reads: Table<u32>,
    /// The rules as compiled.
    pub factors: Table<Factor>,
    pub orders: Table<u32>,
    pub words: Words,
    pub predicates: Predicates,
    pub lexicon: Lexicon,
    /// Whether forests carry token positions, as the rules give no order. See [`crate::sets`].
    pub has_positions: bool,
    /// Whether some rule copies a variable, or quotes it in a predicate.
    pub copies: bool,
    /// Sequences of rules that generated code queues under a single number. These numbers follow
    /// those of the rules. A short sequence is padded with [`NONE`](crate::NONE).
    pub sequences: Table<[u32; 3]>,
    /// `[rule, rule of the recovery action]` for each rule whose head has `recover`. Sorted.
    pub recoveries: Table<[u32; 2]>,
    /// `[rule, start mark, end mark]` for each piece of input that an action reads. Sorted by rule.
    pub payloads: Table<[u32; 3]>,
    /// For a tree grammar, one for each rule. Otherwise empty.
    pub templates: Table<Template>,
    pub template_items: Table<TemplateItem>,
    /// For each child, the label of the link at which it is attached, or [`NONE`](crate::NONE).
    pub sites: Table<u32>,
}

/// What syntax errors call terminals and phrases. Name 0 is empty, and means that there is none.
/// The phrases come next, and then the terminals, both in the order of the grammar.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// The form in lists of expected tokens.
    pub written: Strings,
    /// The form in messages, or an empty string if that is no different.
    pub plain: Strings,
}

impl Names {
    #[inline]
    pub fn plain(&self, name: usize) -> &str {
        let plain = self.plain.get(name);
        if plain.is_empty() { self.written.get(name) } else { plain }
    }
}

/// A rule's part of the derived tree, as offsets into [`Plan::template_items`] and [`Plan::sites`].
#[derive(Clone, Copy, Debug)]
pub struct Template {
    pub items: u32,
    pub sites: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct TemplateItem {
    /// [`TOKEN`], [`END`], [`OPEN`], [`CLOSE`], or the number of a child.
    pub kind: u32,
    /// The label to open, or the child's component.
    pub value: u32,
}

pub const OPEN: u32 = u32::MAX - 2;
pub const CLOSE: u32 = u32::MAX - 3;

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    /// [`NONE`](crate::NONE) if trees show the rule's children in its place.
    pub label: u32,
    pub form: u32,
    /// Where [`Plan::reads`] says which marks its action reads, or [`NONE`](crate::NONE) if it
    /// has no action.
    pub reads: u32,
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
pub struct Factor {
    /// The written rule that this factor completes, or [`NONE`](crate::NONE) for a piece of one.
    pub rule: u32,
    /// The children of a written rule lie below its factor, directly or through pieces. If the
    /// factors permute them, this is the offset in [`Plan::orders`] of their written order.
    pub order: u32,
}

impl Plan {
    #[inline]
    pub fn form(&self, rule: RuleId) -> Form {
        self.forms[self.rules[rule].form as usize]
    }

    #[inline]
    pub fn spelling(&self, form: Form) -> &[u32] {
        &self.symbols[form.from as usize..form.to as usize]
    }

    /// The rule that a factor completes, or [`RuleId::NONE`] for a piece of one.
    #[inline]
    pub fn completes(&self, factor: FactorId) -> RuleId {
        RuleId(self.factors[factor].rule)
    }

    /// The label of the phrase that a factor completes, or [`NONE`](crate::NONE).
    #[inline]
    pub fn label(&self, factor: FactorId) -> u32 {
        self.rules.get(self.completes(factor).index()).map_or(crate::NONE, |rule| rule.label)
    }

    #[inline]
    pub fn is_leaf(&self, label: u32) -> bool {
        self.leaves.contains(&label)
    }

    /// The marks that a rule's action reads, if it has an action.
    #[inline]
    pub fn reads(&self, rule: RuleId) -> Option<&[u32]> {
        let (&len, marks) = self.reads.get(self.rules[rule].reads as usize..)?.split_first()?;
        Some(&marks[..len as usize])
    }
}
