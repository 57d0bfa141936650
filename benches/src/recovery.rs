//! Real Lua files with one token deleted, doubled or replaced, beside lrpar from grmtools.

use cfgrammar::Span;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use fastrand::Rng;
use lcfrs_integrations::lua::Lua;
use lcfrs_integrations::lua::token::T;
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRLexError};
use lrpar::{LexParseError, Lexeme, Lexer, NonStreamingLexer, RTParserBuilder};

use crate::apps::lua::{lex, sources};
use crate::measure::{least, seconds, table, time};

const BROKEN_FILES: usize = 2000;

/// Tokens that have been lexed already.
struct Lexemes(Vec<DefaultLexeme>);

impl Lexer<DefaultLexerTypes> for Lexemes {
    fn iter<'a>(&'a self) -> Box<dyn Iterator<Item = Result<DefaultLexeme, LRLexError>> + 'a> {
        Box::new(self.0.iter().copied().map(Ok))
    }
}

/// Nothing here asks for text.
impl NonStreamingLexer<'static, DefaultLexerTypes> for Lexemes {
    fn span_str(&self, _: Span) -> &'static str {
        ""
    }

    fn span_lines_str(&self, _: Span) -> &'static str {
        ""
    }

    fn line_col(&self, _: Span) -> ((usize, usize), (usize, usize)) {
        ((1, 1), (1, 1))
    }
}

/// A tree, as much work to build as any.
#[allow(dead_code)]
enum Node {
    Token(DefaultLexeme),
    Phrase(Vec<Node>),
}

fn mutate<'s>(tokens: &mut Vec<T<'s>>, at: usize, all: &[T<'s>], rng: &mut Rng) {
    match rng.u8(..3) {
        0 => drop(tokens.remove(at)),
        1 => tokens.insert(at, tokens[at]),
        _ => tokens[at] = all[rng.usize(..all.len())],
    }
}

/// A file's errors, whether all were repaired without skipping or giving up, and the time.
type Outcome = (usize, bool, f64);

fn own(tokens: &[T<'_>]) -> Outcome {
    let mut outcome = (0, false, 0.0);
    outcome.2 = seconds(|| {
        let recovered = Lua::parser().recover(tokens).unwrap();
        (outcome.0, outcome.1) = (
            recovered.errors().len(),
            recovered.errors().iter().all(|it| !it.repair().unwrap().skips()),
        );
        recovered
    });
    outcome
}

pub fn run() {
    let sources = sources();
    let files: Vec<_> = sources.iter().map(|it| lex(it)).filter(|it| !it.is_empty()).collect();
    if files.is_empty() {
        return;
    }
    let (all, rng) = (files.concat(), &mut Rng::with_seed(1));
    let grammar = YaccGrammar::new(
        YaccKind::Original(YaccOriginalActionKind::NoAction),
        include_str!("recovery.y"),
    )
    .unwrap();
    let (_, states) = lrtable::from_yacc(&grammar, lrtable::Minimiser::Pager).unwrap();
    let peer = |tokens: &[T<'_>]| -> Outcome {
        let id =
            |token| grammar.token_idx(format!("{token:?}").split('(').next().unwrap()).unwrap().0;
        let lexemes = Lexemes(
            tokens
                .iter()
                .enumerate()
                .map(|(at, token)| DefaultLexeme::new(id(token), at, 1))
                .collect(),
        );
        let mut outcome = (0, false, 0.0);
        outcome.2 = seconds(|| {
            let (tree, errors) = RTParserBuilder::new(&grammar, &states).parse_map(
                &lexemes,
                &Node::Token,
                &|_, nodes| Node::Phrase(nodes),
            );
            let is_repaired =
                |it: &_| matches!(it, LexParseError::ParseError(own) if !own.repairs().is_empty());
            (outcome.0, outcome.1) = (errors.len(), errors.iter().all(is_repaired));
            tree
        });
        outcome
    };
    assert!(files.iter().all(|it| peer(it).0 == 0));

    let mut outcomes = [Vec::new(), Vec::new()];
    while outcomes[0].len() < BROKEN_FILES {
        let mut tokens = files[rng.usize(..files.len())].clone();
        let at = rng.usize(..tokens.len());
        mutate(&mut tokens, at, &all, rng);
        if Lua::recognize(&tokens) == Ok(false) {
            outcomes[0].push(peer(&tokens));
            outcomes[1].push(own(&tokens));
        }
    }
    table(
        "2,000 broken files | repaired without skipping | errors for each file | median time | mean | slowest",
    );
    for (name, mut own) in ["lrpar", "lcfrs"].into_iter().zip(outcomes) {
        own.sort_by(|a, b| a.2.total_cmp(&b.2));
        let mean = |of: fn(&Outcome) -> f64| own.iter().map(of).sum::<f64>() / own.len() as f64;
        let times = [own[own.len() / 2].2, mean(|it| it.2), own[own.len() - 1].2].map(time);
        println!(
            "| {name} | {:.1}% | {:.3} | {} |",
            100.0 * mean(|it| f64::from(it.1)),
            mean(|it| it.0 as f64),
            times.join(" | ")
        );
    }
    at_size(&files, &all, rng);
}

fn at_size<'s>(files: &[Vec<T<'s>>], all: &[T<'s>], rng: &mut Rng) {
    println!();
    table("input | tokens | errors | time");
    let blocks = files.iter().cycle().flat_map(|it| [&[T::Do], &it[..], &[T::End]].concat());
    let sound: Vec<_> = blocks.clone().take(files.iter().map(|it| it.len() + 2).sum()).collect();
    let [parse, recover] =
        least(30, [&mut || seconds(|| Lua::parse(&sound).unwrap()), &mut || own(&sound).2]);
    println!(
        "| no mistake | {} | 0 | {}, {:.2} times `parse` |",
        sound.len(),
        time(recover),
        recover / parse
    );
    for mistakes in [100, 1000, 10_000] {
        let mut tokens: Vec<_> = blocks.clone().take(100 * mistakes).collect();
        (0..mistakes).rev().for_each(|at| mutate(&mut tokens, 100 * at + 50, all, rng));
        let (errors, _, seconds) = own(&tokens);
        println!(
            "| a token changed in every 100 | {} | {errors} | {} |",
            tokens.len(),
            time(seconds)
        );
    }
    let random: Vec<_> = (0..1_000_000).map(|_| all[rng.usize(..all.len())]).collect();
    let (errors, _, seconds) = own(&random);
    println!("| random tokens | {} | {errors} | {} |", random.len(), time(seconds));
}
