//! Generates the LR automaton's tables and code, and the method that feeds it the input.

use lcfrs_front::{InputKind, hygienic};
use lcfrs_grammar::Input;
use lcfrs_passes::Built;
use proc_macro2::TokenStream;
use quote::quote;

use crate::patterns;
use crate::signature::Signature;
use crate::tables::{self, lex};

/// The static tables, and the function with the automaton's code if the compiler has written any.
pub(crate) fn items(built: &Built) -> TokenStream {
    let (tables, reads_text) = (lex(&tables::automaton(&built.tables)), built.tables.reads_text);
    let code = built.code.as_ref().map(|code| lex(&code.body)).map(|body| {
        quote! {
            #[allow(unused_braces, unreachable_code, dead_code)]
            fn __lcfrs_code(__handover: __lcfrs::Handover<'_>) -> __lcfrs::Pause {
                // These hide any constants of the user's, which a variable could not shadow.
                fn m() {}
                fn state() {}
                fn next() {}
                let mut m = __lcfrs::Machine::<#reads_text>::new(__handover);
                #body
            }
        }
    });
    quote! {
        static __LCFRS_AUTOMATON: __lcfrs::tables::automaton::Automaton = {
            use __lcfrs::Cow;
            use __lcfrs::tables::automaton::{
                Automaton, Check, Child, Conflict, Operand::*, Production, Repeat, Resume,
                items::Items

            };
            use __lcfrs::tables::kinds::kind_of;
            use ::core::option::Option::{None, Some};
            #tables
        };
        #code
    }
}

/// The method `Scan::run_automaton`, with the constant that goes with it.
pub(crate) fn method(signature: &Signature, built: &Built) -> TokenStream {
    let Signature { definition, input: input_type, .. } = signature;
    let [input, feed, token, test, at] = ["input", "feed", "token", "test", "at"].map(hygienic);
    let as_word = quote!(::core::convert::AsRef::<::core::primitive::str>::as_ref);
    // The method of `Feed`, the input in the form that it takes, and the token that a test sees.
    let (method, letters, tested) = match definition.header.input {
        InputKind::Chars => {
            (quote!(text), quote!(#input), quote!(__lcfrs::character_at(#input, #at)))
        }
        InputKind::Words => (
            quote!(words),
            quote!(#input.iter().map(|#token| __LCFRS_PLAN.words.find(#as_word(#token)))),
            quote!(#as_word(&#input[#at])),
        ),
        InputKind::Tokens(_) if definition.grammar.input == Input::Bytes => {
            (quote!(bytes), quote!(#input), quote!(&#input[#at]))
        }
        InputKind::Tokens(_) => {
            let atom = patterns::atom(built.classes());
            (quote!(tokens), quote!(#input.iter().map(|#token| #atom)), quote!(&#input[#at]))
        }
    };
    let tests = built.tests().iter().enumerate().filter_map(|(number, &terminal)| {
        let tokens = &definition.grammar.terminals[terminal].pattern()?.tokens;
        Some(quote!(#number => __lcfrs::matches!(#tested, #tokens),))
    });
    let (splits, nests) =
        (built.tables.has_choices, built.tables.has_gaps || built.tables.interleaves);
    let checks = !built.tables.checks.is_empty();
    let comparing = (built.tables.copies && !built.tables.reads_text)
        .then(|| quote!(.comparing(&__lcfrs::same_tokens::<Self, _>(#input))));
    let premises = patterns::premises_guard(&definition.grammar);
    let code = if built.code.is_some() { quote!(Some(__lcfrs_code)) } else { quote!(None) };
    quote! {
        const MAY_NEED_CHART: ::core::primitive::bool = #splits;

        #[allow(unused_variables, unreachable_patterns)]
        #[inline]
        fn run_automaton(&self, #input: &#input_type, #feed: __lcfrs::Feed<'_, '_>)
            -> ::core::primitive::bool
        {
            #premises
            #feed #comparing.#method(
                &__LCFRS_AUTOMATON,
                #letters,
                &|#test, #at| match #test { #(#tests)* _ => false },
                const { __lcfrs::Parts::new(::core::option::Option::#code, [#splits, #nests, #checks]) },
            )
        }
    }
}
