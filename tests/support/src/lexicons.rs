//! Grammars with large lexicons.

use std::collections::BTreeMap;

/// A sentence of [`lexicalised_tag`] that uses one verb.
pub const CLAUSE: &str = "n v0 n p n p n p n p n p n p n";

/// The statements of a TAG with two trees for each verb.
pub fn lexicalised_tag(verbs: usize) -> String {
    let verbs = (0..verbs).map(|n| {
        format!(r#"tree a{n} = S(NP! VP(V("v{n}") NP!)); tree r{n} = NP(NP* S(NP(()) VP(V("v{n}") NP!)));"#)
    });
    let rest = r#"start S; tree n = NP(N("n")); tree p = NP(NP* PP(P("p") NP!));
        tree adv = VP(Adv("often") VP*); tree post = VP(VP* Adv("today"));
        tree aux = V(V("has") V*); tree dot = S(S* ".");"#;
    [rest.to_owned()].into_iter().chain(verbs).collect()
}

/// The sentences of a CoNLL-U file as the tokens in one column, and the entries of their lexicon: one for each
/// token, relation and bag of at most seven dependents, in free order.
pub fn valencies(conllu: &str, column: usize) -> (Vec<Vec<&str>>, String) {
    let (mut sentences, mut entries, mut totals) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
    let relation =
        |row: &[&str]| row[7][..1].to_uppercase() + &row[7].split(':').next().unwrap()[1..];
    for block in conllu.trim().split("\n\n") {
        let rows = block.lines().map(|line| Vec::from_iter(line.split('\t')));
        let rows: Vec<_> = rows.filter(|row| row[0].parse::<usize>().is_ok()).collect();
        for row in &rows {
            let mut dependents: Vec<_> =
                rows.iter().filter(|it| it[6] == row[0]).map(|it| relation(it)).collect();
            dependents.sort();
            if dependents.len() <= 7 {
                *entries.entry((row[column], relation(row), dependents)).or_insert(0) += 1;
                *totals.entry(relation(row)).or_insert(0) += 1;
            }
        }
        sentences.push(rows.iter().map(|row| row[column]).collect());
    }
    entries.retain(|(.., dependents), _| dependents.iter().all(|it| totals.contains_key(it)));
    let entries = entries.iter().map(|((word, own, dependents), count)| {
        format!(
            "#[weight({count} / {})] {word:?}: {own} {{ {} }};\n",
            totals[own],
            dependents.join(", ")
        )
    });
    (sentences, format!("start Root;\n{}", entries.collect::<String>()))
}
