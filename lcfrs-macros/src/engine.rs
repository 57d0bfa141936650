//! The static tables, and the one engine that is instantiated for them.

use std::collections::BTreeSet;

use lcfrs_runtime::__private::{Engine, bottom_up, matrix, predictive};
use lcfrs_runtime::Program;
use proc_macro2::TokenStream;
use quote::quote;

use crate::signature::Signature;
use crate::tables;

/// No more shapes than this get a join of their own, which bounds the code for any grammar.
const MOST_JOINS: usize = 128;

/// By rustc alone: `proc_macro2` would first lex it again, unoptimized.
fn lex(text: &str) -> TokenStream {
    text.parse::<proc_macro::TokenStream>().expect("tables are printed as Rust").into()
}

pub(crate) fn grammar_impl(signature: &Signature, program: &Program) -> TokenStream {
    let Signature { own, parameters, definition, .. } = signature;
    let arguments = quote!(chart: &mut Self::Chart, job: &mut __lcfrs::Job<'_>);
    let result = |value: TokenStream| quote!(::core::result::Result<#value, __lcfrs::Stop>);
    let outcome = result(quote!(__lcfrs::Outcome));
    let (module, (index, engine_tables), items, methods) = match &program.engine {
        Engine::Predictive(own) => {
            let (gaps, shared) =
                (own.ops.iter().any(|op| op.kind == predictive::SUSPEND), own.shared_classes);
            let wanted = result(quote!(::core::option::Option<__lcfrs::Wanted>));
            let methods = quote! {
                fn run(&self, #arguments) -> #outcome {
                    chart.run::<_, #gaps, #shared>(&__LCFRS_TABLES, job)
                }

                fn wanted(&self, #arguments) -> #wanted {
                    chart.wanted::<_, #gaps, #shared>(&__LCFRS_TABLES, job).map(::core::option::Option::Some)
                }
            };
            (quote!(predictive), tables::predictive(own), quote!(), methods)
        }
        Engine::Matrix(own) => {
            let methods = quote!(fn run(&self, #arguments) -> #outcome { chart.run::<_, __LcfrsShapes>(&__LCFRS_TABLES, job) });
            (quote!(matrix), tables::matrix(own), splits(own), methods)
        }
        Engine::BottomUp(own) => {
            let methods = quote! {
                fn run(&self, #arguments) -> #outcome {
                    chart.run::<_, __LcfrsShapes>(&__LCFRS_TABLES, job)
                }
            };
            (quote!(bottom_up), tables::bottom_up(own), shapes(own), methods)
        }
    };
    let (plan, engine_tables, index) =
        (lex(&tables::plan(&program.plan)), lex(&engine_tables), lex(index));
    let fallible = definition.semantics.actions.iter().any(|action| action.fallible);
    let fallibility = if fallible { quote!(Fallible) } else { quote!(Infallible) };
    let instance = signature.instance();
    quote! {
        static __LCFRS_PLAN: __lcfrs::Plan = {
            use __lcfrs::{Cow, Cue, Form, Plan, Rule, Script, Step, Strings, Words};
            #plan
        };
        static __LCFRS_TABLES: __lcfrs::#module::Tables<::core::primitive::#index> = {
            use __lcfrs::{Cow, Strings, #module::*};
            #engine_tables
        };
        #items

        impl<#(#parameters),*> __lcfrs::Grammar for #own {
            type Chart = __lcfrs::#module::Chart;
            type Fallibility = __lcfrs::#fallibility;

            fn duplicate(&self) -> Self {
                #instance
            }

            fn plan(&self) -> &__lcfrs::Plan {
                &__LCFRS_PLAN
            }

            #methods
        }
    }
}

/// A shape's length and code, if it fits one.
fn constants(spelling: &[u8]) -> Option<TokenStream> {
    let code = spelling.iter().rev().fold(0u64, |code, &symbol| code << 2 | u64::from(symbol));
    let len = spelling.len();
    (len <= 32).then(|| quote!(#len, #code))
}

/// One arm for each shape that derivations are read back with.
fn splits(tables: &matrix::Tables<u32>) -> TokenStream {
    let ranges: BTreeSet<_> = tables
        .readings
        .iter()
        .filter(|it| it.rank > 0)
        .map(|it| it.spelling.map(|at| at as usize))
        .collect();
    let arms = ranges.into_iter().take(MOST_JOINS).filter_map(|[from, to]| {
        let constants = constants(&tables.spellings[from..to])?;
        Some(quote!(#from => reader.fixed::<#constants>(node, reading),))
    });
    quote! {
        struct __LcfrsShapes;

        impl __lcfrs::matrix::Shapes for __LcfrsShapes {
            #[inline]
            fn splits<I: __lcfrs::Id>(
                node: ::core::primitive::u32,
                reading: &__lcfrs::matrix::Reading<I>,
                reader: &mut __lcfrs::matrix::Reader<'_, '_, I>,
            ) -> ::core::result::Result<(), __lcfrs::Stop> {
                match __lcfrs::Id::get(reading.spelling[0]) {
                    #(#arms)*
                    _ => reader.interpreted(node, reading),
                }
            }
        }
    }
}

/// One arm for each shape and side that the grammar has, with the shape as constants.
fn shapes(tables: &bottom_up::Tables<u32>) -> TokenStream {
    let joins: BTreeSet<_> =
        tables.joins.iter().rev().skip(1).map(|join| (join.shape as usize, join.side)).collect();
    let arms = joins.into_iter().take(MOST_JOINS).filter_map(|(shape, side)| {
        let spelling =
            &tables.spellings[tables.shapes[shape] as usize..tables.shapes[shape + 1] as usize];
        let (constants, own) = (constants(spelling)?, usize::from(side));
        Some(quote!((#shape, #side) => joiner.fixed::<#constants, #own>(),))
    });
    quote! {
        struct __LcfrsShapes;

        impl __lcfrs::bottom_up::Shapes for __LcfrsShapes {
            #[inline]
            fn join<I: __lcfrs::Id>(
                shape: ::core::primitive::usize,
                side: ::core::primitive::u8,
                joiner: &mut __lcfrs::bottom_up::Joiner<'_, '_, I>,
            ) -> ::core::result::Result<(), __lcfrs::Stop> {
                match (shape, side) {
                    #(#arms)*
                    _ => joiner.interpreted(shape, side),
                }
            }
        }
    }
}
