//! The copy language: any text, twice.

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
            Ok(best) => println!("{input} is {:?} twice\n  {}", best.value(), best.tree()),
            Err(error) => println!("{input} is no copy: {error}"),
        }
    }
}
