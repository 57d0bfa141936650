//! Generates the static tables, and the `Grammar` impl that names the one engine for them.

use lcfrs_grammar::base::Sort;
use lcfrs_passes::Planned;
use lcfrs_tables::{EngineTables, bottom_up, matrix, predictive};
use proc_macro2::TokenStream;
use quote::quote;

use crate::signature::Signature;
use crate::tables::{self, lex};

/// At most this many shapes get specialised code, which bounds the code's size for any grammar. The
/// other shapes are interpreted.
const MAX_JOINS: usize = 128;

pub(crate) fn grammar_impl(signature: &Signature, planned: &Planned) -> TokenStream {
    let Signature { self_type, parameters, definition, .. } = signature;
    let has_lexicon = !planned.plan.lexicon.factors.is_empty();
    let (module, (index, engine_tables), items, engine) = match &planned.engine {
        EngineTables::Predictive(tables) => {
            let is_gapped = |op: &predictive::Op<u32>| {
                op.kind == predictive::SUSPEND || op.kind > predictive::FINISH
            };
            let (gaps, shared) = (tables.ops.iter().any(is_gapped), tables.shared_classes);
            let engine = quote!(Predictive::<_, #gaps, #shared, #has_lexicon>(&__LCFRS_TABLES));
            (quote!(predictive), tables::predictive(tables), quote!(), engine)
        }
        EngineTables::BottomUp(tables) => {
            let engine = quote!(BottomUp::<_, _, #has_lexicon>(&__LCFRS_TABLES, __LcfrsShapes));
            (quote!(bottom_up), tables::bottom_up(tables), bottom_up_shapes(tables), engine)
        }
        EngineTables::Matrix(tables) => {
            let engine = quote!(Matrix(&__LCFRS_TABLES, __LcfrsShapes));
            (quote!(matrix), tables::matrix(tables), matrix_shapes(tables), engine)
        }
        EngineTables::Sets(tables) => {
            let text = format!("use __lcfrs::tables::lexicon::Lists; {}", tables::sets(tables));
            (quote!(sets), ("", text), quote!(), quote!(Sets(&__LCFRS_TABLES)))
        }
    };
    let index = match index {
        "" => quote!(),
        index => lex(&format!("<::core::primitive::{index}>")),
    };
    let (plan, engine_tables) = (lex(&tables::plan(&planned.plan)), lex(&engine_tables));
    let weights = lex(&tables::weights(&planned.weights));
    let listing = lex(&tables::listing(&planned.listing));
    let fallible = definition.semantics.actions.iter().any(|action| action.fallible);
    let fallibility = if fallible { quote!(Fallible) } else { quote!(Infallible) };
    let instance = signature.instance();
    quote! {
        static __LCFRS_PLAN: __lcfrs::Plan = {
            use __lcfrs::Cow;
            use __lcfrs::tables::{Factor, Form, Names, Plan, Rule, Strings, Words};
            use __lcfrs::tables::{Template, TemplateItem};
            use __lcfrs::tables::predicates::{Arc, Inventions, Label::*, Predicate, Predicates};
            use __lcfrs::tables::lexicon::{Keyed, Lexicon, Lists};
            #plan
        };
        static __LCFRS_TABLES: __lcfrs::tables::#module::Tables #index = {
            use __lcfrs::{Cow, tables::Strings, tables::#module::*};
            #engine_tables
        };
        static __LCFRS_WEIGHTS: __lcfrs::Weights = {
            use __lcfrs::{Cow, Weights, tables::bottom_up::SearchCosts};
            #weights
        };
        static __LCFRS_LISTING: __lcfrs::tables::listing::Listing = {
            use __lcfrs::{Cow, tables::Strings, tables::listing::{Listing, Rows}};
            #listing
        };
        #items
        impl<#(#parameters),*> __lcfrs::Grammar for #self_type {
            type Chart = __lcfrs::#module::Chart;
            type Fallibility = __lcfrs::#fallibility;

            fn duplicate(&self) -> Self {
                #instance
            }

            fn plan(&self) -> &__lcfrs::Plan {
                &__LCFRS_PLAN
            }

            fn weights(&self) -> &__lcfrs::Weights {
                &__LCFRS_WEIGHTS
            }

            #[inline]
            fn listing(&self) -> &__lcfrs::tables::listing::Listing {
                &__LCFRS_LISTING
            }

            fn engine(&self) -> impl __lcfrs::Engine<Chart = Self::Chart> {
                __lcfrs::#engine
            }
        }
    }
}

/// A shape as two const arguments: its length, and its symbols at two bits each. `None` if they do
/// not fit 64 bits.
fn shape_constants(spelling: &[u8]) -> Option<TokenStream> {
    let code = spelling.iter().rev().fold(0u64, |code, &symbol| code << 2 | u64::from(symbol));
    let len = spelling.len();
    (len <= 32).then(|| quote!(#len, #code))
}

/// The `Shapes` impl for `matrix`, with an arm for each shape and choice of the innermost loop.
fn matrix_shapes(tables: &matrix::Tables<u32>) -> TokenStream {
    let readings = tables.readings.iter().filter(|reading| reading.rank > 0);
    let mut loops: Vec<_> = readings.map(|reading| (reading.spelling, reading.inner)).collect();
    loops.order();
    loops.dedup();
    let arms = loops.into_iter().take(MAX_JOINS).filter_map(|([from, to], inner)| {
        let (from, place) = (from as usize, usize::from(inner));
        let constants = shape_constants(&tables.spellings[from..to as usize])?;
        Some(quote!((#from, #inner) => __task.fixed::<#constants, #place>(),))
    });
    quote! {
        #[derive(::core::clone::Clone, ::core::marker::Copy)]
        struct __LcfrsShapes;

        impl __lcfrs::matrix::Shapes for __LcfrsShapes {
            #[inline]
            fn split<T: __lcfrs::matrix::Task>(
                __shape: ::core::primitive::usize,
                __inner: ::core::primitive::u16,
                __task: &mut T,
            ) {
                match (__shape, __inner) {
                    #(#arms)*
                    _ => __task.interpreted(),
                }
            }
        }
    }
}

/// The `Shapes` impl for `bottom_up`, with an arm for each shape and side of a join.
fn bottom_up_shapes(tables: &bottom_up::Tables<u32>) -> TokenStream {
    let mut joins: Vec<_> =
        tables.joins.iter().rev().skip(1).map(|join| (join.shape as usize, join.side)).collect();
    joins.order();
    joins.dedup();
    let arms = joins.into_iter().take(MAX_JOINS).filter_map(|(shape, side)| {
        let (from, to) = (tables.shapes[shape] as usize, tables.shapes[shape + 1] as usize);
        let constants = shape_constants(&tables.spellings[from..to])?;
        let side_index = usize::from(side);
        Some(quote!((#shape, #side) => __joiner.fixed::<#constants, #side_index>(),))
    });
    quote! {
        struct __LcfrsShapes;

        impl __lcfrs::bottom_up::Shapes for __LcfrsShapes {
            #[inline]
            fn join<I: __lcfrs::Narrow>(
                __shape: ::core::primitive::usize,
                __side: ::core::primitive::u8,
                __joiner: &mut __lcfrs::bottom_up::Joiner<'_, '_, I>,
            ) -> ::core::result::Result<(), __lcfrs::Stop> {
                match (__shape, __side) {
                    #(#arms)*
                    _ => __joiner.interpreted(__shape, __side),
                }
            }
        }
    }
}
