//! Actions: one small method for each rule, on a struct with a stack for each type of value.

use lcfrs_compiler::__private::{
    Action, Binding, InputKind, Notation, hygienic, last_expression, mentions,
};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use crate::signature::Signature;

pub(crate) fn actions_impls(signature: &Signature, sound: bool) -> TokenStream {
    let Signature {
        definition,
        krate,
        own,
        types,
        lifetimes,
        word,
        bounds,
        input,
        state,
        all_arguments,
        ..
    } = signature;
    let semantics = &definition.semantics;
    let actions = if sound { &semantics.actions[..] } else { &[] };
    let (parameters, values) = (signature.all_parameters(), &semantics.types);
    let [stacks, place, state_name] = ["stacks", "place", "state"].map(hygienic);
    let stack_names: Vec<_> = (0..values.len()).map(stack).collect();
    let methods = actions.iter().map(|action| method(signature, action));
    let arms = actions.iter().map(|action| {
        let (rule, name) = (action.rule as u32, format_ident!("rule_{}", action.rule));
        quote!(#rule => Self::#name(#stacks, #place, #state_name),)
    });

    let entries = semantics.starts.iter().enumerate().map(|(start, (_, value))| {
        let result = value.map(stack).map_or(quote!(()), |stack| quote!(__lcfrs::pop(&mut #stacks.#stack)));
        let body = match definition.notation {
            Notation::Trees => quote!(::core::result::Result::Ok(walk.analysis::<Self>())),
            Notation::Dependencies => quote!(::core::result::Result::Ok(walk.drawing::<Self>())),
            Notation::Rules => quote! {
                let mut #stacks = __LcfrsStacks::<#all_arguments> {
                    #(#stack_names: __lcfrs::Vec::new(),)*
                    marker: ::core::marker::PhantomData,
                };
                walk.run(|rule, #place| __LcfrsStacks::act(rule, &mut #stacks, #place, #state_name))?;
                ::core::result::Result::Ok(#result)
            },
        };
        let value = signature.value(*value);
        quote! {
            impl<#parameters> __lcfrs::Actions<'input, #input, #value, #state, #start> for #own where #bounds {
                fn evaluate(
                    walk: __lcfrs::Walk<'_, 'input, #input>,
                    #state_name: &mut #state,
                ) -> ::core::result::Result<#value, #krate::Error> {
                    #body
                }
            }
        }
    });
    let arguments = arguments(signature);
    quote! {
        struct __LcfrsStacks<#parameters> where #bounds {
            #(#stack_names: __lcfrs::Vec<#values>,)*
            marker: ::core::marker::PhantomData<(&'input #input, #(&#lifetimes (),)* #(#types,)* #word)>,
        }

        impl<#parameters> __LcfrsStacks<#all_arguments> where #bounds {
            #[inline]
            fn act(rule: ::core::primitive::u32, #arguments) -> ::core::result::Result<(), __lcfrs::Failure> {
                match rule {
                    #(#arms)*
                    _ => ::core::result::Result::Ok(()),
                }
            }

            #(#methods)*
        }

        #(#entries)*
    }
}

fn stack(number: usize) -> Ident {
    format_ident!("stack_{number}")
}

fn arguments(Signature { input, state, .. }: &Signature) -> TokenStream {
    let [stacks, place, state_name] = ["stacks", "place", "state"].map(hygienic);
    quote!(#stacks: &mut Self, #place: &__lcfrs::Place<'_, 'input, #input>, #state_name: &mut #state)
}

fn method(signature: &Signature, action: &Action) -> TokenStream {
    let definition = signature.definition;
    let [stacks, place, state_name, value] = ["stacks", "place", "state", "value"].map(hygienic);
    let expression = &action.expression;
    let children = action.children.iter().rev().map(|(name, value)| {
        let popped =
            value.map(stack).map_or(quote!(()), |stack| quote!(__lcfrs::pop(&mut #stacks.#stack)));
        match name.as_ref().filter(|name| mentions(expression, &name.to_string())) {
            Some(name) => quote!(#[allow(unused_mut, unused_variables)] let mut #name = #popped;),
            None if value.is_some() => quote!(let _ = #popped;),
            None => quote!(),
        }
    });
    let token = |mark: &usize| match definition.header.input {
        InputKind::Chars => quote!(#place.character(#mark)),
        InputKind::Words => {
            quote!(::core::convert::AsRef::<::core::primitive::str>::as_ref(#place.token(#mark)))
        }
        InputKind::Tokens(_) => quote!(#place.token(#mark)),
    };
    let bindings = action.bindings.iter().map(|binding| {
        let statement = match binding {
            Binding::Slice(name, from, to) => quote!(let #name = #place.slice(#from, #to);),
            Binding::Span(name, from, to) => quote!(let #name = #place.span(#from, #to);),
            Binding::Token(name, mark) => {
                let token = token(mark);
                quote!(let #name = #token;)
            }
            Binding::Pattern(pattern, mark) => {
                let token = token(mark);
                quote!(let (#pattern) = #token else { __lcfrs::unreachable!("the token matched this pattern") };)
            }
        };
        quote!(#[allow(unused_variables, unused_parens, irrefutable_let_patterns)] #statement)
    });
    let state = definition
        .semantics
        .state
        .as_ref()
        .filter(|(name, _)| mentions(expression, &name.to_string()));
    let state = state.map(|(name, _)| quote!(#[allow(unused_variables)] let #name = #state_name;));

    let result = signature.value(action.result);
    let call = if action.fallible {
        // An action that ends in `Ok(…)` says nothing of its error type, so it gets ours.
        let ends_well = matches!(&last_expression(expression)[..], [.., TokenTree::Ident(name), TokenTree::Group(_)] if name == "Ok");
        let body = if ends_well {
            quote!(#expression)
        } else {
            quote!(__lcfrs::failing::<#result, _>(#expression))
        };
        quote!(__lcfrs::call::<::core::result::Result<#result, __lcfrs::Failure>>(|| #body)?)
    } else if expression.is_empty() {
        quote!(())
    } else {
        quote!(__lcfrs::call::<#result>(|| #expression))
    };
    let finish = match action.result.map(stack) {
        Some(stack) => quote!(let #value = #call; #stacks.#stack.push(#value);),
        None => quote!(let () = #call;),
    };
    let (name, arguments) = (format_ident!("rule_{}", action.rule), arguments(signature));
    quote! {
        #[inline]
        fn #name(#arguments) -> ::core::result::Result<(), __lcfrs::Failure> {
            #state
            #(#children)*
            #(#bindings)*
            #finish
            ::core::result::Result::Ok(())
        }
    }
}
