//! English wh-questions in a tree-local multi-component TAG. A vector puts the question word at
//! the front and its trace in the object's place, at once.

use lcfrs_examples::say;

lcfrs::tree_grammar! {
    grammar Questions for str {
        start Q;
        tree john = NP[na]("John");
        tree mary = NP[na]("Mary");
        tree likes = Q[wh](S(NP! VP("like" NP![wh])));
        tree often = VP[na]("often" VP*);
        tree does = S[na]("does" S*);
        vector who = [Q[na](WH[na]("who") Q*), NP[na](())];
        vector which = [Q[na](WH[na]("which" N!) Q*), NP[na](())];
        tree book = N[na]("book");
    }
}

fn main() {
    let samples =
        ["who does John often like", "which book does Mary like", "who does John like Mary"];
    for sentence in lcfrs_examples::inputs(&samples) {
        say!("{sentence}\n");
        match Questions::parse(&sentence.split_whitespace().collect::<Vec<_>>()) {
            Ok(analysis) => {
                say!("{}\n{}\n", analysis.derived_tree(), analysis.derivation_tree())
            }
            Err(error) => say!("{error}"),
        }
    }
}
