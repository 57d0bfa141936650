//! Turns the rules into context-free productions, one for each component.
//!
//! `R('a' x 'b', 'c' y 'd') <- R(x, y)` becomes `R.0 → 'a' R.0 'b'` and `R.1 → ⊢ 'c' R.1 'd'`. The
//! first leaves a *partial*, which holds the partial of its child and its *stage*: the rules that
//! agree so far. In the second, `⊢` is the marker through which the child's partial is found again.

use lcfrs_grammar::{Grammar, NonterminalId, Role, Rule, Symbol};
use lcfrs_tables::automaton::Operand;
use lcfrs_tables::{RuleId, Weight};

use super::cutter::{Cutter, Field, Instance, least_tokens_of};
use super::symbols::{ComponentId, LrSymbol, Production, ProductionId, Span, StageId};
use crate::base::{Interner, fixpoint, least_set, list, lower, raise};
use crate::plan::predicate_nfa::predicate_rules;

/// A limit is needed because each permutation of components copies productions.
const MAX_PRODUCTIONS: usize = 4000;
/// The most symbols in a production, each of which needs a state.
const MAX_SYMBOLS: usize = 4000;

#[derive(Default)]
pub(crate) struct Component {
    /// For a first component, its column in the GOTO table.
    pub(crate) column: Option<u16>,
    pub(crate) productions: Vec<ProductionId>,
    /// The components that a transparent rule lets stand for this one, without a reduction.
    pub(crate) aliases: Vec<usize>,
    /// Whether its nonterminal, or one below it, has an action.
    pub(crate) has_actions: bool,
    /// Whether it stands for `X*` or `X+`, so that its first production takes one more item.
    pub(crate) is_repetition: bool,
    /// Its nonterminal, and its index among that nonterminal's components as written.
    pub(crate) written: Option<(NonterminalId, usize)>,
    /// Where the input that it quotes is found when it begins.
    pub(super) quote: Option<Span>,
}

#[derive(Default)]
pub(crate) struct Productions {
    /// The first `starts` productions accept the start symbols.
    pub(crate) all: Vec<Production>,
    pub(crate) starts: usize,
    pub(crate) components: Vec<Component>,
    pub(crate) columns: usize,
    /// The productions with which each stage goes on.
    pub(crate) stages: Vec<Vec<ProductionId>>,
    /// The fewest tokens in a phrase of each nonterminal, not counting copies.
    pub(super) least_tokens: Vec<usize>,
    /// Whether some phrase's components stand in another order than in its rule.
    pub(crate) permutes: bool,
    /// As in [`lcfrs_tables::automaton::Automaton`].
    pub(crate) interleaves: bool,
}

/// Rules share a stage if they share the previous stage and then agree in a production's head,
/// symbols and children, and in the fields of its partial.
type StageKey =
    (Option<StageId>, ComponentId, Vec<LrSymbol>, Vec<(usize, ComponentId)>, Vec<(Field, Operand)>);

struct Builder<'g> {
    grammar: &'g Grammar,
    built: Productions,
    has_actions: Vec<bool>,
    predicates: Vec<RuleId>,
    /// Each instance, and its first component.
    instances: Interner<Instance>,
    firsts: Vec<ComponentId>,
    stages: Interner<StageKey>,
    /// For each stage, the production that leads to it.
    before_stage: Vec<usize>,
    least_tokens: &'g [usize],

    /// For each rule, the children of all its productions in the order of the input.
    children: Vec<Vec<(usize, ComponentId)>>,
}

impl Productions {
    /// Whether a component is the last of its phrase in the input.
    pub(super) fn is_last(&self, component: ComponentId) -> bool {
        self.components.get(component.index() + 1).is_none_or(|next| next.column.is_some())
    }

    pub(crate) fn new(grammar: &Grammar) -> Result<Self, String> {
        let is_too_long = |rule: &Rule| rule.components.iter().any(|it| it.len() > MAX_SYMBOLS);
        if grammar.rules.iter().any(is_too_long) {
            return Err(format!("a component has more than {MAX_SYMBOLS} symbols"));
        }
        let mut least_tokens = vec![u16::MAX.into(); grammar.nonterminals.len()];
        fixpoint(grammar.rules.len(), &mut |number| {
            let tokens = least_tokens_of(&grammar.rules[number], &least_tokens);
            lower(&mut least_tokens[grammar.rules[number].head], tokens)
        });
        let mut builder = Builder {
            grammar,
            built: Self { starts: grammar.starts.len(), ..Self::default() },
            has_actions: has_actions(grammar),
            predicates: predicate_rules(grammar),
            instances: Interner::default(),
            firsts: Vec::new(),
            stages: Interner::default(),
            before_stage: Vec::new(),
            least_tokens: &least_tokens,

            children: Vec::new(),
        };
        // Component 0 is the head of the accepting productions.
        builder.built.components.push(Component::default());
        for &(start, _) in &grammar.starts {
            let symbols = vec![LrSymbol::Begin(builder.instantiate_plain(start))];
            builder.add(None, Production::new(ComponentId(0), symbols, RuleId::NONE));
        }
        let (by_head, mut done) = (grammar.by_head(), 0);
        while let Some(instance) = builder.instances.values.get(done).cloned() {
            let (first, rules) = (builder.firsts[done], &by_head[instance.nonterminal]);
            for &rule in rules {
                builder.add_rule(rule, first, &instance);
            }
            builder.built.components[first].is_repetition = is_repetition(grammar, rules);
            if builder.built.all.len() > MAX_PRODUCTIONS {
                return Err(format!("its rules have more than {MAX_PRODUCTIONS} components"));
            }
            done += 1;
        }
        builder.built.interleaves = builder.interleaves();
        let built = builder.built;
        Ok(Self { least_tokens, ..built })
    }
}

/// Returns which nonterminals have an action at or below them.
fn has_actions(grammar: &Grammar) -> Vec<bool> {
    let mut flags = vec![false; grammar.nonterminals.len()];
    fixpoint(grammar.rules.len(), &mut |number| {
        let Rule { head, children, reads, transparent, .. } = &grammar.rules[number];
        let has_action = reads.is_some() || children.iter().any(|&child| flags[child]);
        let changed = has_action && raise(&mut flags[*head]);
        // An alias stands in the place of the head, and so must be noted if the head is.
        changed | (*transparent && flags[*head] && raise(&mut flags[children[0]]))
    });
    flags
}

impl Builder<'_> {
    /// Returns the first component of an instance. The others follow it.
    fn instantiate(&mut self, instance: Instance) -> ComponentId {
        let (number, is_new) = self.instances.insert(instance);
        if is_new {
            let Productions { components, columns, permutes, .. } = &mut self.built;
            let Instance { nonterminal, ref order, quote } = self.instances.values[number];
            self.firsts.push(ComponentId::new(components.len()));
            for &component in order {
                components.push(Component {
                    written: Some((nonterminal, component)),
                    column: (component == order[0]).then_some(*columns as u16),
                    has_actions: self.has_actions[nonterminal],
                    quote,

                    ..Component::default()
                });
            }
            *permutes |= !order.is_sorted();
            *columns += 1;
        }
        self.firsts[number]
    }

    fn instantiate_plain(&mut self, nonterminal: NonterminalId) -> ComponentId {
        self.instantiate(Instance { nonterminal, order: vec![0], quote: None })
    }

    fn add(&mut self, stage: Option<StageId>, production: Production) {
        let number = ProductionId::new(self.built.all.len());
        self.built.components[production.head].productions.push(number);
        if let Some(stage) = stage {
            self.built.stages[stage].push(number);
        }
        self.built.all.push(production);
    }

    /// Adds the productions of a rule for an instance of its head, which begins with `first`.
    fn add_rule(&mut self, number: RuleId, first: ComponentId, instance: &Instance) {
        let rule = &self.grammar.rules[number];
        if rule.transparent {
            let alias = self.instantiate_plain(rule.children[0]);
            return self.built.components[first].aliases.push(alias.index());
        }
        let mut cutter = Cutter::new(self.grammar, rule, instance, self.least_tokens);
        let (mut stage, mut all_children) = (None, Vec::new());
        for (turn, &component) in instance.order.iter().enumerate() {
            let head = ComponentId::new(first.index() + turn);
            let symbols = if turn > 0 { vec![LrSymbol::Marker] } else { Vec::new() };
            let mut production = Production::new(head, symbols, number);
            cutter.cut(component, &mut production, &mut |child| self.instantiate(child));
            all_children.extend_from_slice(&production.children);
            if turn + 1 == instance.order.len() {
                production.rule = self.grammar.written(number);
                production.has_action = rule.reads.is_some();
                production.predicate = self.predicates.binary_search(&number).ok();
                production.quote = instance.quote;
                self.add(stage, production);
                break;
            }
            let (symbols, children) = (production.symbols.clone(), production.children.clone());
            let key = (stage, head, symbols, children, cutter.fields.clone());
            let (next, is_new) = self.stages.insert(key);
            if is_new {
                self.built.stages.push(Vec::new());
                self.before_stage.push(self.built.all.len());
                self.add(stage, Production { next: Some(StageId::new(next)), ..production });
            } else {
                self.built.all[self.before_stage[next]].dots.append(&mut production.dots);
            }
            stage = Some(StageId::new(next));
        }
        self.children.push(all_children);
    }

    /// Whether in some rule a component with actions precedes one that belongs to an earlier child.
    fn interleaves(&self) -> bool {
        let Productions { all, components, .. } = &self.built;
        let acts = least_set(components.len(), &|head, acts| {
            let acts_in = |&production: &ProductionId| {
                let Production { has_action, children, .. } = &all[production];
                *has_action || children.iter().any(|&(_, component)| acts[component])
            };
            let Component { productions, aliases, .. } = &components[head];
            productions.iter().any(acts_in) || aliases.iter().any(|&alias| acts[alias])
        });
        self.children.iter().any(|children| {
            !list![child; for &(child, component) in children, if acts[component]].is_sorted()
        })
    }
}

/// Whether these are the two rules that a front end makes for `X*` or `X+`.
fn is_repetition(grammar: &Grammar, rules: &[RuleId]) -> bool {
    let [longer, shorter] = *rules else { return false };
    let Rule { head, components, children, weight, .. } = &grammar.rules[longer];
    let [Symbol::Variable { child, .. }, _, ..] = components[0][..] else { return false };
    children[child] == *head
        && grammar.nonterminals[*head].role == Role::Helper
        && grammar.surface.is_none()
        && *weight == Weight::default()
        && grammar.rules[shorter].weight == Weight::default()
}
