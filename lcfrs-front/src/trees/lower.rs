//! Turns an elementary tree into rules, from its leaves up.
//!
//! Each part of the tree becomes one right-hand side for each link history, and a nonterminal
//! where there is a choice. Adjunction wraps and siblings concatenate, so every rule is
//! well-nested and of fan-out at most 2.
//!
//! In `S(A[l]("a") B[l]("b"))`, the part A has one history in which `l` is unused, and one for each
//! vector that fits. Each joins only the part B of the same history, and then `l` is forgotten.

use proc_macro2::Span;

use super::history::History;
use super::syntax::{Group, Link, Location, Node};
use crate::common::header::InputKind;
use crate::common::lowered::{Budget, TooLarge};
use lcfrs_grammar::base::{List, Map, Sort};
use lcfrs_grammar::{Diagnostics, Grammar, NonterminalId, Rule, Symbol, Template, TemplateItem};
use lcfrs_tables::Weight;

pub(super) struct Lowering<'a> {
    pub(super) grammar: &'a mut Grammar,
    pub(super) diagnostics: &'a mut Diagnostics,
    input: &'a InputKind,
    groups: &'a [(Group, Weight)],
    /// The nonterminal of each member of each group.
    pub(super) roots: Vec<Vec<NonterminalId>>,
    /// The nonterminal of all single trees of a label and kind.
    singles: Map<(String, bool), NonterminalId>,
    /// The group being lowered, its tree's links, and for each link the groups that fit it.
    group: usize,
    links: &'a [Link],
    fitting: Vec<Vec<usize>>,
    budget: Budget,
}

/// A right-hand side with the brackets of the derived tree in it.
#[derive(Clone, Default)]
struct Body {
    /// Each child, and the link at which it is attached.
    children: Vec<(NonterminalId, Option<usize>)>,
    items: Vec<TemplateItem>,
}

impl Body {
    fn of(items: Vec<TemplateItem>) -> Self {
        Self { children: Vec::new(), items }
    }

    fn child(nonterminal: NonterminalId, link: Option<usize>, has_gap: bool) -> Self {
        let variable = |component| TemplateItem::Symbol(Symbol::Variable { child: 0, component });
        let items = if has_gap {
            vec![variable(0), TemplateItem::Gap, variable(1)]
        } else {
            vec![variable(0)]
        };
        Self { children: vec![(nonterminal, link)], items }
    }

    fn gap(&self) -> Option<usize> {
        self.items.iter().position(|item| matches!(item, TemplateItem::Gap))
    }

    /// With `other` in place of some of its items.
    fn splice(&self, range: std::ops::Range<usize>, other: &Self) -> Self {
        let renumbered = other.items.iter().map(|item| match *item {
            TemplateItem::Symbol(Symbol::Variable { child, component }) => {
                TemplateItem::Symbol(Symbol::Variable {
                    child: child + self.children.len(),
                    component,
                })
            }
            other => other,
        });
        let mut items = self.items.clone();
        items.splice(range, renumbered);
        Self { children: [&self.children[..], &other.children].concat(), items }
    }

    fn then(&self, other: &Self) -> Self {
        self.splice(self.items.len()..self.items.len(), other)
    }

    fn around(&self, other: &Self) -> Self {
        let gap = self.gap().expect("only an auxiliary tree or a fragment is wrapped");
        self.splice(gap..gap + 1, other)
    }
}

type States = Vec<(History, Body)>;

impl<'a> Lowering<'a> {
    pub(super) fn new(
        grammar: &'a mut Grammar,
        input: &'a InputKind,
        groups: &'a [(Group, Weight)],
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        let mut roots = Vec::new();
        for (group, _) in groups {
            roots.push(Vec::from_iter(group.trees.iter().map(|tree| {
                let root = grammar.helper(
                    group.name.to_string(),
                    1 + usize::from(tree.auxiliary),
                    &group.name.span().into(),
                );
                grammar.nonterminals[root].label = Some(group.name.to_string());
                root
            })));
        }
        let budget = Budget::new(grammar);
        let (singles, group, links, fitting) = Default::default();
        let mut lowering = Self {
            grammar,
            diagnostics,
            input,
            groups,
            roots,
            singles,
            group,
            links,
            fitting,
            budget,
        };
        for (number, (group, _)) in groups.iter().enumerate() {
            if let [tree] = &group.trees[..] {
                let head = lowering.any_tree(&tree.label, tree.auxiliary, group.name.span());
                lowering.group = number;
                lowering.emit(
                    head,
                    Body::child(lowering.roots[number][0], None, tree.auxiliary),
                    Weight::default(),
                );
            }
        }
        lowering
    }

    /// The nonterminal of all single trees that may stand at a node with this label.
    pub(super) fn any_tree(&mut self, label: &str, auxiliary: bool, span: Span) -> NonterminalId {
        let make =
            |_: &_| self.grammar.helper(label.into(), 1 + usize::from(auxiliary), &span.into());
        *self.singles.get_or_insert_with((label.into(), auxiliary), make)
    }

    /// Adds the rules of one member of a group, given as factored.
    pub(super) fn tree(
        &mut self,
        number: usize,
        member: usize,
        root: &Node,
    ) -> Result<(), TooLarge> {
        let (group, weight) = &self.groups[number];
        (self.group, self.links, self.budget) =
            (number, &group.trees[member].links, Budget::new(self.grammar));
        self.fitting = self.links.iter().map(|link| self.fitting(link)).list();
        for (_, body) in self.states(root)? {
            self.emit(
                self.roots[number][member],
                body,
                if member == 0 { *weight } else { Weight::default() },
            );
        }
        Ok(())
    }

    /// The groups that a link can take. For a link of one location, any one of them.
    fn fitting(&mut self, link: &Link) -> Vec<usize> {
        let fits = |group: &Group| {
            let mut places: Vec<_> =
                link.locations.iter().map(|(label, auxiliary)| (label, *auxiliary)).list();
            let mut trees: Vec<_> =
                group.trees.iter().map(|tree| (&tree.label, tree.auxiliary)).list();
            if group.kind == "set" {
                places.order();
                trees.order();
            }
            places == trees
        };
        let groups = (0..self.groups.len()).filter(|&at| {
            self.groups[at].0.trees.len() == link.locations.len() && fits(&self.groups[at].0)
        });
        let fitting: Vec<_> =
            groups.take(if link.locations.len() == 1 { 1 } else { usize::MAX }).list();
        if fitting.is_empty() && link.required {
            let host = &self.groups[self.group].0.name;
            let shown = link.locations.iter().map(|(label, auxiliary)| {
                format!(
                    "{label}(…{})",
                    if *auxiliary { format!(" {label}* …") } else { String::new() }
                )
            });
            let shown = shown.list::<Vec<_>>().join(", ");
            self.diagnostics.error(link.span, match &link.locations[..] {
                [(label, _)] => format!("`{label}` is undefined: this node of `{host}` must take a tree, and none fits; add one like `{shown}`"),
                _ => format!("the link `{}` of `{host}` must be used, and no vector or set fits it; add one like `[{shown}]`", link.name),
            });
        }
        fitting
    }

    fn emit(&mut self, head: NonterminalId, body: Body, weight: Weight) {
        let symbols = |items: &[TemplateItem]| {
            items
                .iter()
                .filter_map(|item| {
                    if let TemplateItem::Symbol(symbol) = item { Some(*symbol) } else { None }
                })
                .list()
        };
        let components =
            body.items.split(|item| matches!(item, TemplateItem::Gap)).map(symbols).list();
        let sites = body.children.iter().map(|(_, link)| {
            link.map(|link| self.grammar.names.number(self.links[link].name.clone().into()))
        });
        let template = Some(Box::new(Template { sites: sites.list(), items: body.items }));
        let (children, origin) = (
            body.children.iter().map(|(child, _)| *child).list(),
            self.groups[self.group].0.name.span().into(),
        );
        self.grammar.rules.push(Rule {
            weight,
            template,
            item: self.group,
            ..Rule::new(head, children, components, origin)
        });
    }

    /// One small body for each history.
    fn settle(&mut self, states: States) -> Result<States, TooLarge> {
        let mut by_history: Map<History, Vec<Body>> = Map::default();
        states
            .into_iter()
            .for_each(|(history, body)| by_history.get_or_default(history).push(body));
        let mut settled = Vec::new();
        for (history, mut bodies) in by_history.into_sorted() {
            if bodies.len() > 1 || bodies[0].children.len() > 1 || bodies[0].items.len() > 64 {
                let (name, has_gap) = (&self.groups[self.group].0.name, bodies[0].gap().is_some());
                let head = self.grammar.helper(
                    name.to_string(),
                    1 + usize::from(has_gap),
                    &name.span().into(),
                );
                bodies.drain(..).for_each(|body| self.emit(head, body, Weight::default()));
                bodies.push(Body::child(head, None, has_gap));
            }
            settled.push((history, bodies.swap_remove(0)));
            self.budget.spend(0, self.grammar)?;
        }
        Ok(settled)
    }

    /// Every pair of states whose histories agree.
    fn product(
        &mut self,
        left: &States,
        right: &States,
        combine: fn(&Body, &Body) -> Body,
    ) -> Result<States, TooLarge> {
        let (mut states, mut by_choice) = (Vec::new(), Map::<_, Vec<_>>::default());
        let (Some((any_left, _)), Some((any_right, _))) = (left.first(), right.first()) else {
            return Ok(states);
        };
        right
            .iter()
            .for_each(|state| by_choice.get_or_default(state.0.shared(any_left)).push(state));
        for (history, body) in left {
            for (other, theirs) in by_choice.get(&history.shared(any_right)).into_iter().flatten() {
                self.budget.spend(1 + history.len() / 4, self.grammar)?;
                states.extend(
                    history.join(other, self.links).map(|history| (history, combine(body, theirs))),
                );
            }
        }
        Ok(states)
    }

    fn states(&mut self, node: &Node) -> Result<States, TooLarge> {
        let just = |items| vec![(History::default(), Body::of(items))];
        match node {
            Node::Empty => Ok(just(Vec::new())),
            Node::Foot => Ok(just(vec![TemplateItem::Gap])),
            Node::Terminal(written, span) => {
                let symbols = written
                    .lower(self.grammar, self.input, None)
                    .map_err(|message| self.diagnostics.error(*span, message));
                Ok(just(symbols.unwrap_or_default().into_iter().map(TemplateItem::Symbol).list()))
            }
            Node::Site(locations) => self.attach(locations, just(Vec::new()), true, false),
            Node::Wrapped(parts) => {
                let (outer, inner) = (self.states(&parts[0])?, self.states(&parts[1])?);
                let wrapped = self.product(&outer, &inner, Body::around)?;
                self.settle(wrapped)
            }
            Node::Inner { label, locations, obligatory, children } => {
                let mut row =
                    just(vec![TemplateItem::Open(self.grammar.names.number(label.clone().into()))]);
                for child in children {
                    let (left, right) = (self.settle(row)?, self.states(child)?);
                    row = self.product(&left, &right, Body::then)?;
                }
                row.iter_mut().for_each(|(_, body)| body.items.push(TemplateItem::Close));
                let row = self.settle(row)?;
                self.attach(locations, row, *obligatory, true)
            }
        }
    }

    /// The trees that may stand at a location.
    fn choices(&mut self, (link, location): Location) -> States {
        let Link { locations, span, .. } = &self.links[link];
        let (label, auxiliary) = &locations[location];
        let mut choices = Vec::new();
        for number in self.fitting[link].clone() {
            let group = &self.groups[number].0;
            for (member, tree) in group.trees.iter().enumerate() {
                let is_set = group.kind == "set";
                if if is_set {
                    (&tree.label, &tree.auxiliary) == (label, auxiliary)
                } else {
                    member == location
                } {
                    let root = if locations.len() == 1 {
                        self.any_tree(label, *auxiliary, *span)
                    } else {
                        self.roots[number][member]
                    };
                    let history =
                        History::of(link, Some(number), if is_set { 1 << member } else { 0 });
                    choices.push((history, Body::child(root, Some(link), *auxiliary)));
                }
            }
        }
        choices
    }

    /// Uses some of a node's links, one after the other from the inside out, and leaves the rest.
    fn attach(
        &mut self,
        locations: &[Location],
        below: States,
        obligatory: bool,
        adjoins: bool,
    ) -> Result<States, TooLarge> {
        let most = if adjoins && self.grammar.options.multiple_adjunction {
            locations.len()
        } else {
            locations.len().min(1)
        };
        let (mut layer, mut all) = (vec![(Vec::<Location>::new(), below)], Vec::new());
        for count in 0..=most {
            let mut next: Map<Vec<Location>, States> = Map::default();
            for (used, states) in layer {
                let states = self.settle(states)?;
                let unused = || locations.iter().filter(|location| !used.contains(location));
                for &location in unused().filter(|_| count < most) {
                    let mut now = [&used[..], &[location]].concat();
                    now.order();
                    let choices = self.choices(location);
                    let combine = if adjoins { Body::around } else { Body::then };
                    next.get_or_default(now).extend(self.product(&choices, &states, combine)?);
                    self.budget.spend(locations.len(), self.grammar)?;
                }
                if count > 0 || !obligatory {
                    let mut states = states;
                    for &(link, _) in unused() {
                        states = self.product(
                            &states,
                            &vec![(History::of(link, None, 0), Body::default())],
                            Body::then,
                        )?;
                    }
                    all.extend(states);
                }
            }
            layer = next.into_sorted();
        }
        self.settle(all)
    }
}
