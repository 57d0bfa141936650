//! The front end of `tree_grammar!`: tree-local multi-component TAG, after Nesson, Satta and
//! Shieber (2010). Their CKY parser is run on the grammar instead of the input.

mod excise;
mod history;
mod lower;
mod syntax;

use lcfrs_grammar::base::{Interner, List};
use lcfrs_grammar::{Diagnostics, Surface, SurfaceItem};
use proc_macro2::TokenStream;

use crate::common::definition::Definition;
use crate::common::lowered::{self, TooLarge};
use crate::common::statement::Listing;
use lower::Lowering;
use syntax::Group;

pub(crate) fn lower(body: TokenStream, definition: &mut Definition, diagnostics: &mut Diagnostics) {
    let Definition { header, grammar, semantics, .. } = definition;
    let Some(listing) = Listing::parse(body, &header.name, diagnostics, Group::parse, |group| {
        group.name.to_string()
    }) else {
        return;
    };
    semantics.starts = listing.starts.iter().map(|start| (start.to_string(), None)).list();
    let mut lowering = Lowering::new(grammar, &header.input, &listing.items, diagnostics);
    for start in &listing.starts {
        let nonterminal = lowering.any_tree(&start.to_string(), false, start.span());
        lowering.grammar.starts.push((nonterminal, start.span().into()));
    }

    let (mut items, mut ranks, mut names) = (Vec::new(), [0; 2], Interner::default());
    for (number, (group, _)) in listing.items.iter().enumerate() {
        let (name, origin) = (format!("the {} `{}`", group.kind, group.name), group.name.span());
        if !names.insert(&group.name).1 {
            lowering.diagnostics.error(
                origin,
                format!("`{}` is defined already; give {name} another name", group.name),
            );
        }
        for (member, tree) in group.trees.iter().enumerate() {
            let (factored, rank) = excise::factor(tree);
            ranks = [ranks[0].max(tree.links.len()), ranks[1].max(rank)];
            if let Err(TooLarge) = lowering.tree(number, member, &factored) {
                let advice = "let fewer of its links overlap, use vectors in place of sets, or let fewer of them fit each link";
                lowering.diagnostics.error(
                    origin,
                    format!("{name} {}; {advice}", TooLarge::limit(lowering.grammar)),
                );
                return lowering.grammar.rules.clear();
            }
        }
        items.push(SurfaceItem {
            name,
            text: group.text.clone(),
            origin: origin.into(),
            roots: lowering.roots[number].iter().map(|&root| vec![root]).list(),
        });
    }
    let several = listing.items.iter().any(|(group, _)| group.trees.len() > 1);
    let class = if several {
        "tree-local multi-component tree-adjoining grammar"
    } else {
        "tree-adjoining grammar"
    };
    let surface = Surface {
        nouns: ["tree", "trees"],
        class: class.into(),
        rank: ranks[0],
        reduced_rank: Some(ranks[1]),
        items,
    };
    let stuck = "its substitution sites and obligatory adjunctions can never all be filled; add a tree that fits and ends the recursion";
    lowered::finish(grammar, surface, stuck, diagnostics);
}
