//! Generates checks of what the compiler has concluded from the spelling of patterns.
//!
//! A macro sees no types. It takes `c` in `[c if c != '"']` for a binding, but `c` could be a
//! constant. Such an assumption is a *premise*. Generated code verifies each premise on the input
//! itself. If one fails it leaves the input to the chart, which evaluates every pattern as Rust.
//! Where the premises are true, the optimizer removes the checks. `deterministic` is a promise for
//! all inputs, so under that option rustc checks the premises too.

use lcfrs_front::{InputKind, hygienic};
use lcfrs_grammar::base::{List, Map, Sort};
use lcfrs_grammar::{Grammar, Input, Pattern, Terminal, Variant};
use lcfrs_passes::{Built, Classes};
use lcfrs_tables::automaton::{NO_ATOM, OTHER_ATOM};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use crate::report::first_span;
use crate::signature::Signature;

/// The patterns that have a premise, each with that premise.
fn with_premises(grammar: &Grammar) -> impl Iterator<Item = (&Pattern, &TokenStream)> {
    let patterns = grammar.terminals.iter().filter_map(Terminal::pattern);
    patterns.filter_map(|pattern| Some((pattern, pattern.premise.as_ref()?)))
}

/// An expression for whether all premises hold for the tokens of `input`. `None` without premises.
fn premises_hold(grammar: &Grammar) -> Option<TokenStream> {
    let [input, token] = ["input", "token"].map(hygienic);
    let distinct: Map<_, _> =
        with_premises(grammar).map(|(_, premise)| (premise.to_string(), premise)).collect();
    let matches = distinct.iter().map(|(_, premise)| quote!(__lcfrs::matches!(#token, #premise)));
    let check = match grammar.input {
        _ if distinct.is_empty() => return None,
        Input::Characters => quote!(all_characters),
        Input::Bytes => quote!(all_bytes),
        Input::Words => quote!(all_words),
        Input::Tokens => quote!(all_tokens),
    };
    Some(quote!(__lcfrs::premises::#check(#input, |#token| #(#matches)&&*)))
}

/// A statement that gives up on the automaton if a premise fails for a token of the input.
pub(crate) fn premises_guard(grammar: &Grammar) -> Option<TokenStream> {
    let hold = premises_hold(grammar)?;
    Some(quote! {
        if !#hold {
            return false;
        }
    })
}

/// The method `Scan::premises_hold`, with which a repair checks a token that it wants to insert.
pub(crate) fn premises_method(grammar: &Grammar) -> Option<TokenStream> {
    let (input, hold) = (hygienic("input"), premises_hold(grammar)?);
    let tokens = match grammar.input {
        Input::Characters => quote!(#input),
        Input::Bytes => quote!(#input.as_bytes()),
        Input::Words => quote!(&[#input]),
        Input::Tokens => return None,
    };
    Some(quote! {
        #[allow(unused_variables, unreachable_patterns)]
        fn premises_hold(#input: &::core::primitive::str) -> ::core::primitive::bool {
            let #input = #tokens;
            #hold
        }
    })
}

/// An expression for the atom of `token`.
///
/// The classes of patterns form a forest, and a token's atom is the deepest class that it matches.
/// One `match` finds the leftmost such class and another the rightmost. The token gets `NO_ATOM`
/// unless they agree and it matches every spelling of that class and of its ancestors.
pub(crate) fn atom(classes: &Classes) -> TokenStream {
    let (token, Classes(all)) = (hygienic("token"), classes);
    let spellings = |class: usize| all[class].spellings.iter().map(Variant::tokens);
    let atom = |class: usize| OTHER_ATOM + 1 + class as u8;
    // The classes are in preorder, so sorting them by their last descendants gives the postorder.
    let mut postorder = Vec::from_iter(0..all.len());
    let is_within = |inner, outer| classes.ancestors(inner).any(|ancestor| ancestor == outer);
    let last_descendant = |outer| (0..all.len()).rfind(|&inner| is_within(inner, outer));
    let ends: Vec<_> = (0..all.len()).map(last_descendant).list();
    postorder.order_by_key(|&class| (ends[class], usize::MAX - class));
    let forwards = postorder.into_iter().map(|class| {
        let atom = atom(class);
        let required = Vec::from_iter(classes.ancestors(class).flat_map(spellings));
        let checked = match required.len() {
            1 => quote!(#atom),
            _ => quote!(if #(__lcfrs::matches!(#token, #required))&&* { #atom } else { #NO_ATOM }),
        };
        let spellings = spellings(class);
        quote!(#(#spellings => #checked,)*)
    });
    let backwards = (0..all.len()).rev().map(|class| {
        let (atom, spellings) = (atom(class), spellings(class));
        quote!(#(#spellings => #atom,)*)
    });
    quote! {
        __lcfrs::agreed(
            match #token { #(#forwards)* _ => #OTHER_ATOM },
            match #token { #(#backwards)* _ => #OTHER_ATOM },
        )
    }
}

/// Items that fail to compile if a `deterministic` grammar rests on a false premise.
pub(crate) fn proofs(signature: &Signature, built: &Built) -> Option<TokenStream> {
    let (grammar, token) = (&signature.definition.grammar, hygienic("token"));
    grammar.options.deterministic?;
    let token_type = match &signature.definition.header.input {
        InputKind::Tokens(token_type) if grammar.input == Input::Tokens => token_type.clone(),
        InputKind::Words => quote!(::core::primitive::str),
        _ => return Some(with_premises(grammar).map(|it| premise_check(grammar, it)).collect()),
    };
    let Classes(classes) = built.classes();
    let mut checks: Vec<_> =
        with_premises(grammar).map(|(_, name)| binding_check(name, &quote!(_))).list();
    for (number, class) in classes.iter().enumerate() {
        let has_subclass = classes.iter().any(|other| other.parent == Some(number));
        for variant in class.spellings.iter().filter(|_| class.spellings.len() > 1 || has_subclass)
        {
            let (named, unnamed) = (variant.tokens(), variant.without_names().tokens());
            if named.to_string() != unnamed.to_string() {
                checks.push(binding_check(&named, &unnamed));
            }
        }
    }
    for (class, rivals) in classes.iter().zip(built.rivals()) {
        let rivals = rivals.iter().map(|&rival| &classes[rival].spellings[0]);
        checks.push(rival_check(&class.spellings[0], rivals));
    }
    let (parameters, bounds) = (signature.all_parameters(), &signature.bounds);
    Some(quote! {
        #[allow(dead_code, unused_variables, unreachable_patterns, clippy::all, clippy::pedantic)]
        fn __lcfrs_proofs<#parameters>(#token: &#token_type) where #bounds {
            #(#checks)*
        }
    })
}

/// Checks a premise at compile time, on all bytes or on the first 256 characters and some others.
fn premise_check(grammar: &Grammar, (pattern, premise): (&Pattern, &TokenStream)) -> TokenStream {
    let [code, token] = ["code", "token"].map(hygienic);
    let sample = match grammar.input {
        Input::Bytes => quote!(&(#code as ::core::primitive::u8)),
        _ => quote!(__lcfrs::premises::sample(#code)),
    };
    let message = format!(
        "`deterministic` reads `{}` by its spelling, but a name in it is a constant, method or macro of yours; rename that, or write its path",
        pattern.text
    );
    let failure = quote_spanned!(first_span(&pattern.tokens)=> ::core::panic!("{}", #message));
    quote! {
        #[allow(unused_variables, unreachable_patterns, clippy::all, clippy::pedantic)]
        const _: () = {
            let mut #code = 0;
            while #code < __lcfrs::premises::SAMPLES {
                let #token = #sample;
                if !__lcfrs::matches!(#token, #premise) {
                    #failure
                }
                #code += 1;
            }
        };
    }
}

/// A `match` that compiles only if the names in `named` are bindings. It expects the arm `unnamed`,
/// the same pattern with `_` for each name, to be unreachable.
fn binding_check(named: &TokenStream, unnamed: &TokenStream) -> TokenStream {
    let (token, span) = (hygienic("token"), first_span(named));
    let reason = "`deterministic` takes a name without a capital letter for a binding, but this pattern has a constant or variant of that name; write its path";
    let unnamed =
        if unnamed.to_string() == "_" { quote_spanned!(span=> _) } else { unnamed.clone() };
    let arm =
        quote_spanned!(span=> #[expect(unreachable_patterns, reason = #reason)] #unnamed => {});
    quote! {
        #[deny(unfulfilled_lint_expectations)]
        match #token { #named => {} #arm _ => {} }
    }
}

/// `match`es that fail to compile if one of the rivals covers the variant.
fn rival_check<'a>(variant: &Variant, rivals: impl Iterator<Item = &'a Variant>) -> TokenStream {
    let reason = "the grammar is not deterministic: these two patterns match the same token, and the parser would have to choose between them; spell both alike, or remove `deterministic`";
    // Most rivals are compared with the same widened form of the variant, and share one `match`.
    let mut matches: Map<String, (TokenStream, Vec<TokenStream>)> = Map::default();
    for rival in rivals {
        let [covered, covering] = variant.comparable(rival).map(|widened| widened.tokens());
        let (_, group) = matches.get_or_insert_with(covered.to_string(), |_| (covered, Vec::new()));
        group.push(covering);
    }
    let token = hygienic("token");
    let each = matches.iter().map(|(_, (covered, covering))| {
        quote! {
            match #token {
                #(#covering)|* => {}
                #[deny(unreachable_patterns, reason = #reason)]
                #covered => {}
                _ => {}
            }
        }
    });
    each.collect()
}
