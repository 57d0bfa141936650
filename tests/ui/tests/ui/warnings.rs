#![deny(deprecated)]

lcfrs::grammar! {
    grammar G for char {
        start S;
        S('a');
        S(S Blank);
        Blank(());
        Island('i');
    }
}

lcfrs::grammar! {
    #[allow(deprecated)]
    grammar Silenced for char {
        start S;
        S('a');
        Island('i');
    }
}

fn main() {}
