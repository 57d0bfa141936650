//! Cuts rules into context-free productions, one for each component.
//!
//! `R('a' x 'b', 'c' y 'd') <- R(x, y)` becomes `R.0 → 'a' R.0 'b'` and `R.1 → ⊢ 'c' R.1 'd'`. The
//! first leaves a partial that holds its *stage*, which is to say the rules that agree so far, and
//! the partial of its child. In the second, `⊢` is the marker from which that child is found again.

use lcfrs_grammar::base::{Interner, Sort, fixpoint, raise};
use lcfrs_grammar::{Grammar, NonterminalId, Role, Rule, Symbol};
use lcfrs_tables::automaton::Operand;
use lcfrs_tables::{RuleId, TerminalId, Weight};

/// Permuted components need copies of their rules. This many productions are too many.
const MAX_PRODUCTIONS: usize = 4000;

lcfrs_tables::ids! {
    /// One component of a nonterminal, for one order of its components.
    pub(super) struct ComponentId;
    pub(super) struct ProductionId;
    pub(super) struct StageId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Part {
    Terminal(TerminalId),
    /// The first component of a phrase.
    Begin(ComponentId),
    /// A later one, and where its partial is when its turn comes.
    Resume(ComponentId, Operand),
    Marker,
}

pub(super) struct Production {
    pub(super) head: ComponentId,
    pub(super) symbols: Vec<Part>,
    /// For a last component, the rule as written.
    pub(super) rule: RuleId,
    pub(super) has_action: bool,
    pub(super) next: Option<StageId>,
    pub(super) operands: Vec<Operand>,
    /// For each component in it, the number of the rule's child.
    pub(super) children: Vec<(usize, ComponentId)>,
}

#[derive(Default)]
pub(super) struct Component {
    /// For a first component, its column of the gotos.
    pub(super) column: Option<u16>,
    pub(super) productions: Vec<ProductionId>,
    /// What may stand in its place without a reduction, by a transparent rule.
    pub(super) aliases: Vec<ComponentId>,
    /// Whether its nonterminal or one below has an action.
    pub(super) has_actions: bool,
    /// Whether it stands for `X*` or `X+`, so that its first production takes one more item.
    pub(super) is_repetition: bool,
}

#[derive(Default)]
pub(super) struct Productions {
    /// The first ones accept the start symbols.
    pub(super) all: Vec<Production>,
    pub(super) starts: usize,
    pub(super) components: Vec<Component>,
    pub(super) columns: usize,
    /// The productions with which each stage goes on.
    pub(super) stages: Vec<Vec<ProductionId>>,
    pub(super) permutes: bool,
    pub(super) interleaves: bool,
}

/// A field of a partial.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Field {
    Mark(usize),
    Child(usize),
}

/// Rules share a stage if they agree in all of this.
type StageKey =
    (Option<StageId>, ComponentId, Vec<Part>, Vec<(usize, ComponentId)>, Vec<(Field, Operand)>);

struct Builder<'g> {
    grammar: &'g Grammar,
    built: Productions,
    has_actions: Vec<bool>,
    /// Each nonterminal with an order of its components, and the first of those.
    variants: Interner<(NonterminalId, Vec<usize>)>,
    firsts: Vec<ComponentId>,
    stages: Interner<StageKey>,
    /// For each rule, the children of its components in the order of the input.
    rows: Vec<Vec<(usize, ComponentId)>>,
}

impl Productions {
    pub(super) fn new(grammar: &Grammar) -> Result<Self, String> {
        let mut by_head = vec![Vec::new(); grammar.nonterminals.len()];
        let mut has_actions = vec![false; by_head.len()];
        RuleId::all(grammar.rules.len())
            .for_each(|rule| by_head[grammar.rules[rule].head].push(rule));
        fixpoint(&grammar.rules, |rule| {
            let acts =
                rule.reads.is_some() || rule.children.iter().any(|&child| has_actions[child]);
            // What stands in the place of a phrase is noted if that is.
            (acts && raise(&mut has_actions[rule.head]))
                | (rule.transparent
                    && has_actions[rule.head]
                    && raise(&mut has_actions[rule.children[0]]))
        });
        let (built, variants, firsts, stages, rows) = Default::default();
        let mut builder = Builder { grammar, built, has_actions, variants, firsts, stages, rows };
        builder.built.components.push(Component::default());
        builder.built.starts = grammar.starts.len();
        for &(start, _) in &grammar.starts {
            let symbols = vec![Part::Begin(builder.variant(start, vec![0]))];
            builder.add(None, Production::new(ComponentId(0), symbols));
        }
        for at in 0.. {
            let Some((nonterminal, order)) = builder.variants.values.get(at).cloned() else {
                break;
            };
            let (first, rules) = (builder.firsts[at], &by_head[nonterminal]);
            rules.iter().for_each(|&rule| builder.rule(rule, first, &order));
            builder.built.components[first].is_repetition =
                is_repetition(grammar, nonterminal, rules);
            if builder.built.all.len() > MAX_PRODUCTIONS {
                return Err(format!("its rules have more than {MAX_PRODUCTIONS} components"));
            }
        }
        builder.built.interleaves = builder.interleaves();
        Ok(builder.built)
    }

    /// The stages that go on with this component.
    pub(super) fn stages_of(&self, component: ComponentId) -> impl Iterator<Item = StageId> {
        let all = StageId::all(self.stages.len());
        all.filter(move |&stage| self.all[self.stages[stage][0]].head == component)
    }
}

impl Production {
    fn new(head: ComponentId, symbols: Vec<Part>) -> Self {
        let (operands, children) = Default::default();
        Self {
            head,
            symbols,
            rule: RuleId::NONE,
            has_action: false,
            next: None,
            operands,
            children,
        }
    }
}

impl Builder<'_> {
    fn variant(&mut self, nonterminal: NonterminalId, order: Vec<usize>) -> ComponentId {
        let Productions { components, columns, permutes, .. } = &mut self.built;
        *permutes |= !order.is_sorted();
        let (fan_out, (variant, new)) = (order.len(), self.variants.insert((nonterminal, order)));
        if new {
            self.firsts.push(ComponentId::new(components.len()));
            components.extend((0..fan_out).map(|at| Component {
                column: (at == 0).then_some(*columns as u16),
                has_actions: self.has_actions[nonterminal],
                ..Component::default()
            }));
            *columns += 1;
        }
        self.firsts[variant]
    }

    fn add(&mut self, stage: Option<StageId>, production: Production) {
        let number = ProductionId::new(self.built.all.len());
        self.built.components[production.head].productions.push(number);
        stage.inspect(|&stage| self.built.stages[stage].push(number));
        self.built.all.push(production);
    }

    /// Adds the productions of a rule whose components stand in this order.
    fn rule(&mut self, number: RuleId, first: ComponentId, order: &[usize]) {
        let rule = &self.grammar.rules[number];
        let mut orders = vec![Vec::new(); rule.children.len()];
        for symbol in order.iter().flat_map(|&at| &rule.components[at]) {
            if let Symbol::Variable { child, component } = *symbol {
                orders[child].push(component);
            }
        }
        let children = rule.children.iter().zip(orders).map(|(&it, order)| self.variant(it, order));
        let mut next_components: Vec<_> = children.collect();
        if rule.transparent {
            return self.built.components[first].aliases.push(next_components[0]);
        }

        let (mut stage, mut fields, mut row) = (None, Vec::new(), Vec::new());
        for (turn, &component) in order.iter().enumerate() {
            let mut production =
                Production::new(ComponentId::new(first.index() + turn), Vec::new());
            production.symbols.extend(stage.map(|_| Part::Marker));
            self.component(rule, component, &mut next_components, &mut fields, &mut production);
            row.extend(&production.children);
            production.operands = fields.iter().map(|&(_, operand)| operand).collect();
            if turn + 1 == order.len() {
                production.rule = self.grammar.written(number);
                production.has_action = rule.reads.is_some();
                self.add(stage, production);
                break;
            }
            let Production { head, symbols, children, .. } = &production;
            let key = (stage, *head, symbols.clone(), children.clone(), fields.clone());
            let (next, new) = self.stages.insert(key);
            if new {
                self.built.stages.push(Vec::new());
                self.add(stage, Production { next: Some(StageId::new(next)), ..production });
            }
            stage = Some(StageId::new(next));
        }
        self.rows.push(row);
    }

    /// Fills in the symbols of one component. `fields` are those of the partial before it and then
    /// after it, each with where it is found at the component's end.
    fn component(
        &self,
        rule: &Rule,
        component: usize,
        next_components: &mut [ComponentId],
        fields: &mut Vec<(Field, Operand)>,
        production: &mut Production,
    ) {
        let (symbols, all) = (&rule.components[component], &self.built.components);
        let len = symbols.len() as u16;
        for (at, (_, operand)) in fields.iter_mut().enumerate() {
            *operand = Operand::Field(len, at as u16 + 1);
        }
        for (&symbol, depth) in symbols.iter().zip((0..len).rev()) {
            let child = match symbol {
                Symbol::Terminal { terminal, .. } => {
                    production.symbols.push(Part::Terminal(terminal));
                    continue;
                }
                Symbol::Variable { child, .. } => child,
            };
            let own = next_components[child];
            next_components[child].0 += 1;
            let earlier = fields.iter().position(|&(field, _)| field == Field::Child(child));
            production.children.push((child, own));
            production.symbols.push(match earlier.map(|at| fields.remove(at).1) {
                Some(Operand::Partial(at_end)) => {
                    Part::Resume(own, Operand::Partial(at_end - depth - 1))
                }
                Some(Operand::Field(at_end, field)) => {
                    Part::Resume(own, Operand::Field(at_end - depth - 1, field))
                }
                _ => Part::Begin(own),
            });
            if all.get(own.index() + 1).is_some_and(|next| next.column.is_none()) {
                fields.push((Field::Child(child), Operand::Partial(depth)));
            }
        }
        let first_mark: usize = rule.components[..component].iter().map(|it| it.len() + 1).sum();
        for &mark in rule.reads.iter().flatten() {
            match mark.checked_sub(first_mark).filter(|&at| at <= symbols.len()).map(|at| at as u16)
            {
                Some(at) if at == len => fields.push((Field::Mark(mark), Operand::Here)),
                Some(at) => fields.push((Field::Mark(mark), Operand::Start(len - 1 - at))),
                None => {}
            }
        }
        fields.order();
    }

    /// Whether some rule has a component with actions before such a one of an earlier child.
    fn interleaves(&self) -> bool {
        let Productions { all, components, .. } = &self.built;
        let mut acts = vec![false; components.len()];
        fixpoint(&Vec::from_iter(ComponentId::all(components.len())), |&head| {
            let own = &components[head];
            let acts_in =
                |it: &Production| it.has_action || it.children.iter().any(|it| acts[it.1]);
            (own.productions.iter().any(|&it| acts_in(&all[it]))
                || own.aliases.iter().any(|&it| acts[it]))
                && raise(&mut acts[head])
        });
        self.rows.iter().any(|row| !row.iter().filter(|it| acts[it.1]).map(|it| it.0).is_sorted())
    }
}

fn is_repetition(grammar: &Grammar, nonterminal: NonterminalId, rules: &[RuleId]) -> bool {
    let [longer, _] = *rules else { return false };
    let Rule { components, children, .. } = &grammar.rules[longer];
    grammar.nonterminals[nonterminal].role == Role::Helper
        && grammar.surface.is_none()
        && rules.iter().all(|&rule| grammar.rules[rule].weight == Weight::default())
        && matches!(components[0][..], [Symbol::Variable { child, .. }, _, ..] if children[child] == nonterminal)
}

/// For each rule, whether it is the first and the last of its nonterminal as written. The levels of
/// a precedence share a label.
pub(super) fn rule_ranks(grammar: &Grammar) -> Vec<[bool; 2]> {
    let (mut groups, mut ends) = (Interner::default(), Vec::new());
    let mut ranks = vec![[false; 2]; grammar.rules.len()];
    for (number, rule) in grammar.rules.iter().enumerate() {
        if !rule.transparent && rule.copy_of.is_none() {
            let label = grammar.nonterminals[rule.head].label.as_deref();
            let (group, new) = groups.insert(label.ok_or(rule.head));
            ends.extend(new.then_some([number; 2]));
            ends[group][1] = number;
        }
    }
    for [first, last] in ends {
        (ranks[first][0], ranks[last][1]) = (true, true);
    }
    ranks
}
