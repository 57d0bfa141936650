//! Generated code must compile without a warning in a crate that has no `std`, renames `lcfrs`,
//! shadows the prelude and turns every lint on.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, rust_2018_idioms, unused_qualifications, unused_results)]
#![deny(clippy::pedantic, clippy::nursery)]

/// With `--cfg bare`, this clashes with the one in `std` if anything links to that.
#[cfg(bare)]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}

/// The grammars.
#[allow(dead_code, non_camel_case_types, unused_macros)]
pub mod shadowed {
    struct Result;
    struct Option;
    struct Vec;
    struct String;
    struct Ok;
    struct Err;
    struct Some;
    struct None;
    struct Default;
    struct AsRef;
    struct Cow;
    struct Plan;
    struct Rule;
    struct Tables;
    struct usize;
    struct u32;
    struct bool;
    mod core {}
    mod lcfrs {}
    macro_rules! unreachable {
        () => {};
    }

    renamed::grammar! {
        /// aⁿbⁿcⁿ, or a list of digits.
        #[lcfrs(crate = renamed)]
        pub grammar Counted for char {
            start S, Digits;
            type S = u64;
            type R = u64;
            type Digits = u64;
            S(x y) <- n: R(x, y) => n;
            R('a' x 'b', y 'c') <- n: R(x, y) => n + 1;
            R((), ()) => 0;
            Digits(all:['0'..='9'] ++ ',' end:'.'?) =>? u64::try_from(all.len() + end.iter().len());
        }
    }

    renamed::grammar! {
        /// Words, bottom-up, with names that generated code also uses.
        #[lcfrs(crate = renamed, strategy = bottom_up, allow_ambiguous)]
        pub grammar Words for str {
            start S;
            state stacks: u64;
            type S = u64;
            #[weight(0.5)]
            S(value:S place:S) => { *stacks += 1; value + place };
            S([token if token.len() > 1]) => token.len() as u64;
            S("x") => 1;
        }
    }

    renamed::grammar! {
        /// All that copies and lookaheads need.
        #[lcfrs(crate = renamed, allow_copying)]
        pub grammar Fenced for u8 {
            start S;
            state count: u64;
            quiet Fence;
            S(x b"<" (!(b'>' x) [_])* b'>' x) <- Fence(x) => *count += x.len() as u64;
            Fence(Some<(b'#' | b'=')> !b'#');
            Some<X>(X{1,3});
        }
    }

    /// A token that has no traits.
    pub enum Token<'a> {
        /// Text.
        Text(&'a str),
    }

    renamed::grammar! {
        /// Borrowing tokens.
        #[lcfrs(crate = renamed)]
        pub grammar Tokens<'a> for Token<'a> {
            start S;
            type S = &'a str;
            S([_]* [Token::Text(last)]) => last;
        }
    }
}

#[test]
fn the_grammars_work() {
    use shadowed::{Counted, Token, Tokens, Words};
    assert_eq!(Counted::parse("aabbcc"), Ok(2));
    assert_eq!(Counted::parse_digits("1,2."), Ok(3));
    assert_eq!(Words::parse(&["x", "four"]), Ok(5));
    assert_eq!(Tokens::parse(&[Token::Text("a"), Token::Text("b")]), Ok("b"));
}
