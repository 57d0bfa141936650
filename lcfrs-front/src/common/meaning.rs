//! Reads the common kinds of patterns and guards, so that the automaton can decide on them at
//! compile time. Whatever is not recognized is left to Rust, which is slower and never wrong.

use lcfrs_grammar::base::List;
use lcfrs_grammar::{CharSet, Meaning, Variant};
use lcfrs_tables::kinds;
use proc_macro2::{Delimiter, TokenTree};

use super::tokens::is_punct;

/// `pattern` is followed by `guard`, which is empty or begins with `if`.
pub(super) fn of_characters(pattern: &[TokenTree], guard: &[TokenTree]) -> Meaning {
    let Some((set, name)) = characters(pattern) else { return Meaning::Opaque };
    Meaning::Characters(match (guard, name) {
        ([], _) => set,
        ([_, condition @ ..], Some(name)) => CharSet::All(vec![set, expression(condition, &name)]),
        _ => CharSet::All(vec![set, CharSet::Unknown]),
    })
}

/// Whether a pattern without a guard matches every token.
pub(super) fn is_anything(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [TokenTree::Ident(name)] if !name.to_string().contains(char::is_uppercase) && name != "true" && name != "false")
}

pub(super) fn of_tokens(pattern: &[TokenTree], guard: &[TokenTree]) -> Meaning {
    let variant = |tokens: &[TokenTree]| {
        let (tokens, mut words) = (unbound(tokens), Vec::new());
        let is_plain = !tokens.is_empty() && spell(tokens, &mut words) && words != ["_"];
        is_plain.then(|| Variant { tokens: tokens.iter().cloned().collect(), words })
    };
    let alternatives = unwrapped(unbound(pattern));
    let variants: Option<_> = alternatives.split(|it| is_punct(it, '|')).map(variant).collect();
    variants.filter(|_| guard.is_empty()).map_or(Meaning::Opaque, Meaning::Variants)
}

/// Without `name @`.
fn unbound(tokens: &[TokenTree]) -> &[TokenTree] {
    match tokens {
        [TokenTree::Ident(_), at, rest @ ..] if is_punct(at, '@') => rest,
        _ => tokens,
    }
}

/// Without parentheses around the whole, unless they make a tuple.
fn unwrapped(tokens: &[TokenTree]) -> Vec<TokenTree> {
    if let [TokenTree::Group(group)] = tokens
        && matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None)
    {
        let inner: Vec<_> = group.stream().into_iter().list();
        if !inner.iter().any(|token| is_punct(token, ',')) {
            return unwrapped(&inner);
        }
    }
    tokens.to_vec()
}

/// Fails at a range or at alternatives, where two different spellings often overlap.
fn spell(tokens: &[TokenTree], words: &mut Vec<String>) -> bool {
    for (at, token) in tokens.iter().enumerate() {
        let is_field_end = |token: Option<&TokenTree>| token.is_none_or(|it| is_punct(it, ','));
        let word = token.to_string();
        match token {
            TokenTree::Group(group) => {
                words.push("(".into());
                let inner: Vec<_> = group.stream().into_iter().list();
                if matches!(&inner[..], [a, b] if is_punct(a, '.') && is_punct(b, '.')) {
                    words.push("_".into());
                } else if !spell(&inner, words) {
                    return false;
                }
                words.push(")".into());
            }
            TokenTree::Punct(_) if word == "." || word == "|" || word == "@" => return false,
            TokenTree::Ident(_)
                if word.starts_with(|first: char| first.is_lowercase() || first == '_')
                    && !["true", "false"].contains(&&*word)
                    && is_field_end(tokens.get(at + 1))
                    && is_field_end(tokens.get(at.wrapping_sub(1))) =>
            {
                words.push("_".into());
            }
            _ => words.push(word),
        }
    }
    true
}

fn literal(tokens: &[TokenTree]) -> Option<char> {
    match &unwrapped(tokens)[..] {
        [TokenTree::Literal(literal)] => match syn::Lit::new(literal.clone()) {
            syn::Lit::Char(character) => Some(character.value()),
            syn::Lit::Byte(byte) => Some(byte.value().into()),
            syn::Lit::Int(int) => int.base10_parse::<u8>().ok().map(char::from),
            _ => None,
        },
        _ => None,
    }
}

/// The tokens before and after the first occurrence of an operator.
fn around<'t>(tokens: &'t [TokenTree], operator: &str) -> Option<[&'t [TokenTree]; 2]> {
    let is_operator =
        |run: &[TokenTree]| run.iter().zip(operator.chars()).all(|(it, sign)| is_punct(it, sign));
    let at = tokens.windows(operator.len()).position(is_operator)?;
    Some([&tokens[..at], &tokens[at + operator.len()..]])
}

/// The characters of a pattern, and the name that it binds.
fn characters(tokens: &[TokenTree]) -> Option<(CharSet, Option<String>)> {
    let everything = CharSet::Range('\0', char::MAX);
    match &unwrapped(tokens)[..] {
        // A byte comes by reference.
        [and, rest @ ..] if is_punct(and, '&') => characters(rest),
        // By Rust's conventions, any other name is a constant.
        [TokenTree::Ident(name)] if !name.to_string().contains(char::is_uppercase) => {
            Some((everything, Some(name.to_string())))
        }
        [TokenTree::Ident(name), at, rest @ ..]
            if is_punct(at, '@') && around(rest, "|").is_none() =>
        {
            Some((characters(rest)?.0, Some(name.to_string())))
        }
        tokens if around(tokens, "|").is_some() => {
            let sets = tokens.split(|it| is_punct(it, '|')).map(|it| Some(characters(it)?.0));
            Some((CharSet::Any(sets.collect::<Option<_>>()?), None))
        }
        tokens => {
            let [first, last] = around(tokens, "..=").unwrap_or([tokens, tokens]);
            Some((CharSet::Range(literal(first)?, literal(last)?), None))
        }
    }
}

/// The characters for which a condition on `name` holds.
fn expression(tokens: &[TokenTree], name: &str) -> CharSet {
    let tokens = &unwrapped(tokens)[..];
    // In a closure, a `match` or the like, the operators below need not be the outermost.
    let is_simple = |token: &TokenTree| match token {
        TokenTree::Group(group) => group.delimiter() != Delimiter::Brace,
        TokenTree::Ident(word) => !["let", "return", "break", "move"].iter().any(|it| word == it),
        _ => true,
    };
    if !tokens.iter().all(is_simple) {
        return CharSet::Unknown;
    }
    for (operator, combine) in [("||", CharSet::Any as fn(_) -> _), ("&&", CharSet::All)] {
        let (mut operands, mut rest) = (Vec::new(), tokens);
        while let Some([left, right]) = around(rest, operator) {
            operands.push(expression(left, name));
            rest = right;
        }
        if !operands.is_empty() {
            operands.push(expression(rest, name));
            return combine(operands);
        }
    }
    comparison(tokens, name).or_else(|| call(tokens, name)).unwrap_or(CharSet::Unknown)
}

fn is_name(tokens: &[TokenTree], name: &str) -> bool {
    match tokens {
        [star, TokenTree::Ident(own)] => is_punct(star, '*') && own == name,
        _ => matches!(tokens, [TokenTree::Ident(own)] if own == name),
    }
}

fn comparison(tokens: &[TokenTree], name: &str) -> Option<CharSet> {
    let mut operators = ["==", "!=", "<=", ">=", "<", ">"].into_iter();
    let (operator, [left, right]) = operators.find_map(|it| Some((it, around(tokens, it)?)))?;
    let (bound, is_mirrored) = match (is_name(left, name), is_name(right, name)) {
        (true, _) => (literal(right)?, false),
        (_, true) => (literal(left)?, true),
        _ => return None,
    };
    let (up_to, from) = (CharSet::Range('\0', bound), CharSet::Range(bound, char::MAX));
    let (up_to, from) = if is_mirrored { (from, up_to) } else { (up_to, from) };
    Some(match operator {
        "==" => CharSet::Range(bound, bound),
        "!=" => CharSet::Not(Box::new(CharSet::Range(bound, bound))),
        "<=" => up_to,
        ">=" => from,
        "<" => CharSet::Not(Box::new(from)),
        _ => CharSet::Not(Box::new(up_to)),
    })
}

/// `name.is_…()`, `matches!(name, …)` or a condition in parentheses, perhaps after a `!`.
fn call(tokens: &[TokenTree], name: &str) -> Option<CharSet> {
    match tokens {
        [bang, rest @ ..] if is_punct(bang, '!') && !is_punct(rest.first()?, '!') => {
            Some(CharSet::Not(Box::new(call(rest, name)?)))
        }
        [TokenTree::Group(_)] if unwrapped(tokens).len() > 1 => Some(expression(tokens, name)),
        [TokenTree::Ident(callee), bang, TokenTree::Group(arguments)]
            if callee == "matches" && is_punct(bang, '!') =>
        {
            let arguments: Vec<_> = arguments.stream().into_iter().list();
            let [subject, pattern] = around(&arguments, ",")?;
            Some(characters(pattern).filter(|_| is_name(subject, name))?.0)
        }
        [subject @ .., dot, TokenTree::Ident(method), TokenTree::Group(arguments)]
            if is_name(subject, name) && is_punct(dot, '.') && arguments.stream().is_empty() =>
        {
            let method = method.to_string();
            Some(CharSet::Method(predicate(&method)?, bits(&method)))
        }
        _ => None,
    }
}

/// What decides a method beyond ASCII.
fn bits(method: &str) -> u8 {
    match method {
        "is_alphabetic" => kinds::ALPHABETIC,
        "is_alphanumeric" => kinds::ALPHABETIC | kinds::NUMERIC,
        "is_control" => kinds::CONTROL,
        "is_lowercase" => kinds::LOWERCASE,
        "is_numeric" => kinds::NUMERIC,
        "is_uppercase" => kinds::UPPERCASE,
        "is_whitespace" => kinds::WHITESPACE,
        _ => 0,
    }
}

fn predicate(method: &str) -> Option<fn(char) -> bool> {
    macro_rules! methods {
        ($($name:ident)*) => {
            match method {
                $(stringify!($name) => Some(|character: char| character.$name()),)*
                _ => None,
            }
        };
    }
    methods! {
        is_alphabetic is_alphanumeric is_control is_lowercase is_numeric is_uppercase is_whitespace
        is_ascii is_ascii_alphabetic is_ascii_alphanumeric is_ascii_control is_ascii_digit
        is_ascii_graphic is_ascii_hexdigit is_ascii_lowercase is_ascii_punctuation
        is_ascii_uppercase is_ascii_whitespace
    }
}

#[cfg(test)]
mod tests {
    use super::{Meaning, TokenTree, of_characters, of_tokens};

    fn read(text: &str, by: fn(&[TokenTree], &[TokenTree]) -> Meaning) -> Meaning {
        let tokens: Vec<_> =
            text.parse::<proc_macro2::TokenStream>().unwrap().into_iter().collect();
        let guard = tokens.iter().position(|it| it.to_string() == "if").unwrap_or(tokens.len());
        by(&tokens[..guard], &tokens[guard..])
    }

    /// Holds the reading of each pattern to Rust's own, and counts the characters left to Rust.
    macro_rules! agrees {
        ($unknown:literal: $($pattern:tt)*) => {
            let Meaning::Characters(set) = read(stringify!($($pattern)*), of_characters) else {
                panic!("{}", stringify!($($pattern)*))
            };
            let mut unknown = 0;
            for character in ('\0'..='ÿ').chain(['€']) {
                let expected = matches!(character, $($pattern)*);
                assert_eq!(set.contains(character, character).unwrap_or(expected), expected, "{character:?}");
                unknown += usize::from(set.contains(character, character).is_none());
            }
            assert_eq!(unknown, $unknown, "{}", stringify!($($pattern)*));
        };
    }

    #[test]
    #[allow(unused_variables, unused_parens, clippy::all)]
    fn characters_agree_with_rust() {
        agrees!(0: 'a'..='z' | '_' | 'é');
        agrees!(0: c @ ('0'..='9' | 'x') if c != '5');
        agrees!(0: c if c >= ' ' && c != '"' || '\t' > c);
        agrees!(0: c if !matches!(c, '"' | 'a'..='f') && !(c < 'A' || c == 'q'));
        agrees!(0: c if !c.is_ascii_digit() && '~' <= c);
        agrees!(0: c if c.is_alphabetic() || c == '_');
        agrees!(256: c if c == 'a' || "xyz".contains(c));
        agrees!(257: c if !c.is_ascii_digit() == false);
        agrees!(257: c if match c { 'a' => true, _ => false } || c == 'b');
        agrees!(26: 'a'..='z' if "".is_empty());
    }

    #[test]
    fn bindings_make_no_other_variant() {
        let words = |text| match read(text, of_tokens) {
            Meaning::Variants(all) => all.into_iter().map(|it| it.words.concat()).collect(),
            _ => Vec::new(),
        };
        assert_eq!(
            words("t @ (T::A(name) | T::B(..) | T::C(true))"),
            ["T::A(_)", "T::B(_)", "T::C(true)"]
        );
        assert!(["_", "x", "1..=5", "T::A(n) if n > 1"].iter().all(|it| words(it).is_empty()));
    }
}
