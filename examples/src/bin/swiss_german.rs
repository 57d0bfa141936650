//! Swiss German cross-serial clauses, after Shieber (1985): first all the objects, then their
//! verbs in the same order, each verb choosing its object's case.

use lcfrs_examples::say;

lcfrs::grammar! {
    grammar Clause for str {
        start S;
        type S = Vec<String>;
        type VP = Vec<String>;
        type Acc = String;
        type Dat = String;
        type VAcc = String;
        type VDat = String;

        S("das" Nom objects verbs) <- links: VP(objects, verbs) => links;

        // The two components of a VP are its objects and its verbs.
        VP(n:Acc, v:VAcc) => vec![format!("{v} → {n}")];
        VP(n:Dat, v:VDat) => vec![format!("{v} → {n}")];
        VP(n:Acc objects, v:VAcc verbs) <- rest: VP(objects, verbs)
            => [vec![format!("{v} → {n}")], rest].concat();
        VP(n:Dat objects, v:VDat verbs) <- rest: VP(objects, verbs)
            => [vec![format!("{v} → {n}")], rest].concat();

        Nom("mer");
        Acc("d'chind") => "the children".into();
        Acc("es" "huus") => "the house".into();
        Dat("em" "Hans") => "Hans".into();
        VAcc("lönd") => "let".into();
        VAcc("aastriiche") => "paint".into();
        VDat("hälfe") => "help".into();
    }
}

fn main() {
    let samples = [
        "das mer d'chind em Hans es huus lönd hälfe aastriiche",
        "das mer d'chind em Hans es huus hälfe lönd aastriiche",
    ];
    for sentence in lcfrs_examples::inputs(&samples) {
        let words: Vec<_> = sentence.split_whitespace().collect();
        say!("{sentence}\n");
        match Clause::best(&words) {
            Ok(best) => say!("{}\n{}\n", best.tree().text(), best.value().join(", ")),
            Err(error) => say!("{error}"),
        }
    }
}
