//! Options, repetitions and groups become helper nonterminals, which trees do not show.
//!
//! Lists are left-recursive, and the rule that takes one more item comes first, so that ties go
//! to the longer list. Nothing is collected unless the repetition has a name.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::ast::{Action, Element, Kind, Name, Rule};
use super::declare::Lowering;
use crate::common::definition::hygienic;
use crate::common::header::InputKind;
use crate::common::terminal::Written;
use lcfrs_grammar::{NonterminalId, Origin};
use lcfrs_tables::Weight;

impl Element {
    /// The variables and nonterminals anywhere inside.
    pub(super) fn names(&self) -> Vec<&Ident> {
        match &self.kind {
            Kind::Name(name) => vec![name],
            Kind::Group(all) | Kind::Slice(all) | Kind::Span(all) => {
                all.iter().flat_map(Self::names).collect()
            }
            Kind::Optional(item) => item.names(),
            Kind::Repeat { item, separator, .. } => {
                separator.iter().chain([item]).flat_map(|it| it.names()).collect()
            }
            Kind::Helper(_) | Kind::Terminal(_) => Vec::new(),
        }
    }

    fn labelled(&self, label: Option<Ident>) -> Self {
        Self { label, ..self.clone() }
    }
}

/// Whether each member of a group is part of its value: the named ones if there are any, and
/// otherwise all but literals.
fn kept(members: &[Element]) -> impl Iterator<Item = bool> {
    let named = members.iter().any(|member| member.label.is_some());
    members.iter().map(move |it| {
        if named {
            it.label.is_some()
        } else {
            !matches!(it.kind, Kind::Terminal(Written::Char(_) | Written::Word(_)))
        }
    })
}

fn tuple(parts: &[TokenStream]) -> TokenStream {
    if let [only] = parts { only.clone() } else { quote!((#(#parts),*)) }
}

impl Lowering<'_> {
    /// The nonterminal of an option, repetition or group.
    pub(super) fn helper(
        &mut self,
        element: &Element,
        valued: bool,
        within: &Origin,
    ) -> NonterminalId {
        if let Kind::Helper(helper) = element.kind {
            return helper;
        }
        let key = (element.spell(), valued);
        if let Some(&known) = self.helpers.get(&key) {
            return known;
        }
        let head =
            self.grammar.helper(lcfrs_grammar::abridged(&key.0), 1, &within.token(element.span));
        self.helpers.insert(key, head);
        if valued {
            let value = self.value_type(element);
            self.set_type(head, value);
        }
        for (elements, expression) in alternatives(element, head, valued) {
            let in_place = matches!(elements.first(), Some(Element { kind: Kind::Helper(_), .. }));
            let rule = Rule {
                head: Name { text: String::new(), span: element.span },
                end: element.span,
                components: vec![elements],
                body: Vec::new(),
                action: valued.then_some(Action { expression, fallible: false, in_place }),
                weight: Weight::default(),
                precedence: None,
            };
            self.rule(head, &rule, within);
        }
        head
    }

    fn value_type(&self, element: &Element) -> TokenStream {
        let (token, slice) = match self.input {
            InputKind::Chars => (quote!(::core::primitive::char), quote!(::core::primitive::str)),
            InputKind::Words => (quote!(&'input ::core::primitive::str), quote!([__Word])),
            InputKind::Tokens(token) => (quote!(&'input #token), quote!([#token])),
        };
        let of = |nonterminal: Option<NonterminalId>| {
            nonterminal
                .and_then(|it| self.types.get(&it))
                .map_or(quote!(()), |&it| self.semantics.types[it].clone())
        };
        match &element.kind {
            Kind::Name(name) => of(self.grammar.find(&Name::from(name).text)),
            Kind::Helper(helper) => of(Some(*helper)),
            Kind::Terminal(Written::Word(_)) if self.grammar.characters => quote!(&'input #slice),
            Kind::Terminal(_) => token,
            Kind::Slice(_) => quote!(&'input #slice),
            Kind::Span(_) => quote!(::core::ops::Range<::core::primitive::usize>),
            Kind::Group(members) => {
                let kept = members.iter().zip(kept(members)).filter(|(_, kept)| *kept);
                tuple(&kept.map(|(member, _)| self.value_type(member)).collect::<Vec<_>>())
            }
            Kind::Optional(item) => {
                let item = self.value_type(item);
                quote!(::core::option::Option<#item>)
            }
            Kind::Repeat { item, .. } => {
                let item = self.value_type(item);
                quote!(__lcfrs::Vec<#item>)
            }
        }
    }
}

/// The right-hand sides and actions of the helper `head`.
fn alternatives(
    element: &Element,
    head: NonterminalId,
    valued: bool,
) -> Vec<(Vec<Element>, TokenStream)> {
    let (list, one) = (hygienic("list"), hygienic("one"));
    let named = |element: &Element, name: &Ident| element.labelled(valued.then(|| name.clone()));
    let with = |kind| Element { label: None, kind, span: element.span };
    let none = (Vec::new(), quote!(__lcfrs::Vec::new()));
    match &element.kind {
        Kind::Optional(item) => vec![
            (vec![named(item, &one)], quote!(::core::option::Option::Some(#one))),
            (Vec::new(), quote!(::core::option::Option::None)),
        ],
        Kind::Repeat { item, separator: separator @ Some(_), nonempty: false } => {
            let some = with(Kind::Repeat {
                item: item.clone(),
                separator: separator.clone(),
                nonempty: true,
            });
            vec![(vec![named(&some, &list)], quote!(#list)), none]
        }
        Kind::Repeat { item, separator, nonempty } => {
            let longer = [
                Some(named(&with(Kind::Helper(head)), &list)),
                separator.as_deref().cloned(),
                Some(named(item, &one)),
            ];
            let longer = (longer.into_iter().flatten().collect(), quote!(#list.push(#one)));
            let first = (vec![named(item, &one)], quote!(__lcfrs::list_of(#one)));
            vec![longer, if *nonempty { first } else { none }]
        }
        Kind::Group(members) => {
            let names = kept(members)
                .enumerate()
                .map(|(at, kept)| kept.then(|| hygienic(&format!("member{at}"))));
            let members: Vec<_> =
                members.iter().zip(names).map(|(member, name)| member.labelled(name)).collect();
            let value = tuple(
                &members
                    .iter()
                    .filter_map(|it| it.label.as_ref())
                    .map(|name| quote!(#name))
                    .collect::<Vec<_>>(),
            );
            vec![(members, value)]
        }
        _ => unreachable!("only options, repetitions and groups get a helper"),
    }
}
