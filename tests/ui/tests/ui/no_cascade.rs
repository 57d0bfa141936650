lcfrs::grammar! {
    grammar G for char {
        start S;
        type S = usize;
        S(Missing) => 1;
    }
}

fn main() {
    let _: usize = G::parse("").unwrap() + G::INFO.exponent + G::best("").unwrap().value();
    let _ = G::parser().forest("").unwrap().count();
}
