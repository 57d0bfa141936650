//! A calculator: tokens by logos, precedence by attributes, and errors drawn by ariadne.

use lcfrs_examples::say;
use logos::Logos;

#[derive(Logos)]
#[logos(skip r"\s+")]
enum Token {
    #[regex(r"[0-9]+(\.[0-9]+)?", |lexer| lexer.slice().parse().ok())]
    Number(f64),
    #[regex(r"[-+*/^()]", |lexer| lexer.slice().chars().next())]
    Sign(char),
}

use Token::{Number, Sign};

lcfrs::grammar! {
    grammar Calculator for Token {
        start E;
        type E = f64;
        name E = "an expression";
        token "+" = [Sign('+')]; token "-" = [Sign('-')]; token "*" = [Sign('*')]; token "/" = [Sign('/')];
        token "^" = [Sign('^')]; token "(" = [Sign('(')]; token ")" = [Sign(')')];
        name [Number(number)] = "a number";

        #[left(1)] E(a:E "+" b:E) => a + b;
        #[left(1)] E(a:E "-" b:E) => a - b;
        #[left(2)] E(a:E "*" b:E) => a * b;
        #[left(2)] E(a:E "/" b:E) =>? if b == 0.0 { Err("division by zero") } else { Ok(a / b) };
        #[right(3)] E("-" a:E) => -a;
        #[right(4)] E(a:E "^" b:E) => a.powf(b);
        E("(" E ")");
        E([Number(number)]) => *number;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let samples =
        ["1 + 2 * 3 ^ 2", "-2 ^ -1", "(1 + 2", "4 * / 2 + (3 * 5))", "8 / (2 - 2) + 1", "2 × 3"];
    for input in lcfrs_examples::inputs(&samples) {
        let recovered = Calculator::parser().recover_lexer(Token::lexer(&input))?;
        match (recovered.errors(), recovered.value()) {
            ([], Some(value)) => say!("{input} = {value}"),
            (errors, _) => lcfrs_integrations::report::print("input", &input, errors)?,
        }
    }
    Ok(())
}
