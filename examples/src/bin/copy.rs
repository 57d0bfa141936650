//! The copy language: any text, twice.

use lcfrs_examples::say;

lcfrs::grammar! {
    grammar Twice for char {
        start S;
        type S = &'input str;

        S(x y) <- Both(x, y) => x;
        Both(x 'a', y 'a') <- Both(x, y);
        Both(x 'b', y 'b') <- Both(x, y);
        Both(x 'c', y 'c') <- Both(x, y);
        Both((), ());
    }
}

fn main() {
    for input in lcfrs_examples::inputs(&["abcabc", "abbacabbac", "abba"]) {
        match Twice::best(&input) {
            Ok(best) => say!("{input} is {:?} twice\n  {}", best.value(), best.tree()),
            Err(error) => say!("{input} is no copy: {error}"),
        }
    }
}
