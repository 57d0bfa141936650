//! A calculator: tokens by logos, precedence by attributes, and errors drawn by ariadne.

use ariadne::{Config, IndexType, Label, Report, ReportKind, Source};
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
        name [Sign('+')] = "an operator";
        name [Sign('-')] = "an operator";
        name [Sign('*')] = "an operator";
        name [Sign('/')] = "an operator";
        name [Sign('^')] = "an operator";
        name [Sign(')')] = "')'";

        #[left(1)] E(a:E [Sign('+')] b:E) => a + b;
        #[left(1)] E(a:E [Sign('-')] b:E) => a - b;
        #[left(2)] E(a:E [Sign('*')] b:E) => a * b;
        #[left(2)] E(a:E [Sign('/')] b:E) =>? if b == 0.0 { Err("division by zero") } else { Ok(a / b) };
        #[right(3)] E([Sign('-')] a:E) => -a;
        #[right(4)] E(a:E [Sign('^')] b:E) => a.powf(b);
        E([Sign('(')] E [Sign(')')]);
        E([Number(number)]) => *number;
    }
}

fn main() -> std::io::Result<()> {
    let samples = ["1 + 2 * 3 ^ 2", "-2 ^ -1", "(1 + 2 3", "4 * / 2", "8 / (2 - 2) + 1", "2 × 3"];
    for input in lcfrs_examples::inputs(&samples) {
        match Calculator::parser().parse_lexer(Token::lexer(&input)) {
            Ok(value) => say!("{input} = {value}"),
            Err(error) => {
                let span = error.span().unwrap_or(0..input.len());
                let color = std::io::IsTerminal::is_terminal(&std::io::stdout());
                let mut report = Vec::new();
                Report::build(ReportKind::Error, ("input", span.clone()))
                    .with_config(Config::new().with_index_type(IndexType::Byte).with_color(color))
                    .with_message(format!("cannot evaluate `{input}`"))
                    .with_label(Label::new(("input", span)).with_message(error.message()))
                    .finish()
                    .write(("input", Source::from(&input)), &mut report)?;
                lcfrs_examples::print(&String::from_utf8_lossy(&report));
            }
        }
    }
    Ok(())
}
