#![deny(deprecated)]

lcfrs::grammar! {
    grammar Sums for char {
        start E;
        type E = i32;
        E(a:E '-' b:E) => a - b;
        E('1') => 1;
    }
}

lcfrs::grammar! {
    #[lcfrs(deterministic)]
    grammar Palindromes for char {
        start S;
        S('a' S 'a');
        S('a');
    }
}

fn main() {}
