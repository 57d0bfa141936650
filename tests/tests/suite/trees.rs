//! `tree_grammar!`.

use std::collections::HashMap;

use lcfrs_support::random::STRATEGIES;
use lcfrs_support::tag::{Grammar, Node};
use lcfrs_support::{errors, program, strings, words};

lcfrs::tree_grammar! {
    grammar English for str {
        start S;
        tree john   = NP("John");
        tree sleeps = S(NP! VP(V("sleeps")));
        #[weight(0.25)]
        tree often  = VP("often" VP*);
        tree likes  = S[wh](NP! VP("likes" NP![wh]));
        vector who  = [S[na]("who" S*), NP(())];
        set both    = { NP("much"), S[na]("so" S*) };
    }
}

#[test]
fn derived_and_derivation_trees() {
    let question = words("who John often likes");
    let analysis = English::parse(&question).unwrap();
    assert_eq!(
        analysis.derived_tree().to_string(),
        "(S 0=who (S (NP 1=John) (VP 2=often (VP 3=likes (NP)))))"
    );
    assert_eq!(
        analysis.derivation_tree().to_string(),
        "(likes (who@wh 0=who) (john@1 1=John) (often@2 2=often) 3=likes)"
    );
    let best = English::only(&question).unwrap();
    assert_eq!((&best.tree(), best.log_weight()), (analysis.derived_tree(), 0.25f64.ln()));

    let set = English::parse(&words("so John likes much")).unwrap();
    assert_eq!(
        set.derivation_tree().to_string(),
        "(likes (both@wh 0=so 3=much) (john@1 1=John) 2=likes)"
    );
    assert_eq!(English::parse(&words("who John likes much")).unwrap_err().position(), Some(3));
    assert_eq!(English::recognize(&words("John likes John")), Ok(false));
    assert!(
        English::ACCOUNT.contains("vector who = [S[na](\"who\" S*), NP(())]"),
        "{}",
        English::ACCOUNT
    );
}

/// Holds grammars to the reference on sentences of up to `longest` words. Returns how many compiled, their
/// derivations, and how many of those came from grammars of fan-out 3.
fn agree_with_real_adjunction(
    all: impl Iterator<Item = Grammar>,
    exponent: usize,
    longest: usize,
) -> [usize; 3] {
    let (mut compiled, mut derivations, mut wide) = (0, 0, 0);
    for (grammar, strategy) in all.zip(STRATEGIES.into_iter().cycle()) {
        let text = grammar
            .text(&format!("{strategy}{}", if exponent > 6 { ", max_exponent = 8" } else { "" }));
        let program = match lcfrs_compiler::compile(&text, ".".as_ref()) {
            Ok(compiled) => compiled.program,
            Err(errors) => {
                let errors = errors.to_string();
                assert!(
                    ["unproductive", "none fits", "no vector or set fits"]
                        .iter()
                        .any(|it| errors.contains(it)),
                    "{text}\n{errors}"
                );
                continue;
            }
        };
        assert!(program.info().exponent <= exponent, "{text}");
        let (mut expected, mut parser) = (grammar.sentences(longest), program.parser());
        for input in strings(longest) {
            let mut found: Vec<_> = parser
                .k_best(&input, usize::MAX)
                .iter()
                .flatten()
                .map(|it| it.tree().to_string())
                .collect();
            found.sort();
            assert_eq!(found, expected.remove(&input).unwrap_or_default(), "{text}\non {input}");
            derivations += found.len();
            wide += found.len() * usize::from(program.info().fan_out == 3);
        }
        compiled += 1;
    }
    [compiled, derivations, wide]
}

#[test]
fn random_grammars_agree_with_real_adjunction() {
    let [compiled, derivations, _] = agree_with_real_adjunction((0..500).map(Grammar::new), 6, 5);
    assert!(compiled > 300 && derivations > 5000, "{compiled} grammars, {derivations} derivations");
}

#[test]
fn families_and_sister_trees_agree_with_it() {
    let [compiled, derivations, _] =
        agree_with_real_adjunction((0..120).map(Grammar::lexicalised), 6, 4);
    assert!(compiled > 70 && derivations > 5000, "{compiled} grammars, {derivations} derivations");
}

#[test]
fn fragments_that_hold_the_foot_agree_with_it() {
    let all =
        (0..1500).map(|seed| Grammar::with_sizes(seed, 4..=7)).filter(Grammar::gains_by_the_foot);
    let [.., wide] = agree_with_real_adjunction(all, 8, 5);
    assert!(wide > 100, "{wide}");
}

#[test]
fn a_supertagger_drives_families() {
    lcfrs::tree_grammar! {
        grammar Families for str {
            start S;
            tree noun = NP(N(<>));
            tree intransitive = S(NP! VP(V(<>)));
            tree adjective = NP*(A(<>));
            #[weight(0.5)] "fish" | "people": noun, intransitive;
            #[weight(0.25)] "old": adjective;
        }
    }
    let known = words("old old people fish");
    let best = Families::only(&known).unwrap();
    assert_eq!(
        best.tree().to_string(),
        "(S (NP (A 0=old) (A 1=old) (N 2=people)) (VP (V 3=fish)))"
    );
    assert!((best.log_weight() + 64f64.ln()).abs() < 1e-9);

    let unknown = words("time flies fast");
    let mut input = lcfrs::Scored::new(&unknown);
    input.candidates([
        vec![("noun", -0.5), ("adjective", -1.0)],
        vec![("intransitive", -0.1), ("noun", -2.0)],
        vec![("intransitive", -0.25)],
    ]);
    let best = Families::parser().best(&input).unwrap();
    assert_eq!(best.tree().to_string(), "(S (NP (A 0=time) (N 1=flies)) (VP (V 2=fast)))");
    assert!((best.log_weight() + 3.25).abs() < 1e-6);
    assert!(errors(r#"start S; tree s = S("a"); "b": s;"#).contains("anchor"));
}

#[test]
fn link_factorization_reaches_the_least_rank() {
    let (rng, mut lowered) = (&mut fastrand::Rng::with_seed(1), 0);
    for round in 0..1500 {
        let tree = Node::random(rng, 'S', round % 3 < 2, 3 + round % 8, 1 + round % 5).optional();
        let (text, with_foot) = (tree.text(), round % 3 == 1);
        let info = program(&format!(
            "#[lcfrs(max_exponent = {})] grammar G for char {{ start R; tree r = R[na]('r'); tree t = {text}; }}",
            if with_foot { 8 } else { 6 }
        ))
        .info();
        assert_eq!(info.reduced_rank, tree.least_rank(with_foot, &mut HashMap::new()), "{text}");
        lowered += usize::from(info.reduced_rank < info.rank);
    }
    assert!(lowered > 100);
}

/// Without factorization, the histories of `outer` and of a link on its way would multiply.
#[test]
fn link_factorization_keeps_histories_small() {
    let spine =
        (0..3).fold("A[outer](())".to_owned(), |below, n| format!("A[l{n}](A[l{n}]({below}))"));
    let vectors: String =
        (0..300).map(|n| format!("vector v{n} = [A[na](\"w{n}\" A*), A[na](A*)];")).collect();
    let program = program(&format!(
        "grammar G for str {{ start S; tree t = S[na](A[outer](()) {spine}); {vectors} }}"
    ));
    assert_eq!((program.info().rank, program.info().reduced_rank), (4, 2));
    assert_eq!(program.parser().forest(&["w7", "w8"]).unwrap().count(), 6);
}

/// Theorem 1. Literal `v` is variable `v`, and `-v` its negation.
fn satisfiable(variables: i32, clauses: &[[i32; 3]]) -> bool {
    let column = |j| {
        (1..=variables).fold("()".to_owned(), |below, v| format!("C{j}[v{v}](V{v}[na]({below}))"))
    };
    let columns: Vec<_> = (0..clauses.len()).map(column).collect();
    let mut text = format!("tree formula = S[na]({});", columns.join(" "));
    // A set fits only the row of its own variable, whose first location has that variable's label.
    text = (1..=variables)
        .fold(text, |text, v| text.replacen("S[na](", &format!("S[na](V{v}[v{v}](()) "), 1));
    for literal in (-variables..=variables).filter(|&literal| literal != 0) {
        let member = |(j, clause): (usize, &[i32; 3])| {
            format!("C{j}{}(C{j}*)", if clause.contains(&literal) { "" } else { "[na]" })
        };
        let members: Vec<_> = clauses.iter().enumerate().map(member).collect();
        text += &format!(
            "set t{} = {{ V{1}[na](V{1}*), {2} }};",
            literal + variables,
            literal.abs(),
            members.join(", ")
        );
    }
    text.extend((0..clauses.len()).map(|j| format!("tree c{j} = C{j}[na](\"{j}\" C{j}*);")));
    let sentence: Vec<_> = (0..clauses.len()).map(|j| j.to_string()).collect();
    program(&format!("grammar G for str {{ start S; {text} }}"))
        .parser()
        .recognize(&sentence)
        .unwrap()
}

#[test]
fn three_sat() {
    let all: Vec<_> = (0..8)
        .map(|bits| [1, 2, 3].map(|v| if bits >> (v - 1) & 1 == 1 { v } else { -v }))
        .collect();
    assert!(!satisfiable(3, &all));
    assert!(satisfiable(3, &all[1..]));
    assert!(!satisfiable(2, &[[1, 1, 2], [-1, 2, 2], [-2, -2, -2]]));
}

/// Theorem 4.
fn partitions(sizes: &[usize], sum: usize) -> bool {
    let triples = sizes.len() / 3;
    let sites = vec!["A![l] A![l] A![l]"; triples].join(" '$' ");
    let members: Vec<_> =
        sizes.iter().map(|&size| format!("A[na]({:?})", "a".repeat(size))).collect();
    let text = format!(
        "grammar G for char {{ start S; tree t = S[na]({sites}); set q = {{ {} }}; }}",
        members.join(", ")
    );
    program(&text).parser().recognize(&vec!["a".repeat(sum); triples].join("$")).unwrap()
}

#[test]
fn three_partition() {
    assert!(partitions(&[1, 1, 2, 2, 3, 5], 7));
    assert!(!partitions(&[1, 1, 1, 1, 4, 6], 7));
    assert!(partitions(&[1, 2, 3, 4, 5, 6, 7, 8, 9], 15));
}

#[test]
fn too_many_histories_are_refused() {
    let members = vec!["A('a')"; 30].join(", ");
    let text = format!(
        "grammar G for char {{ start S; tree wide = S({}); set q = {{ {members} }}; }}",
        "A![l] ".repeat(30)
    );
    assert!(errors(&text).contains("the tree `wide` is too large"));
}
