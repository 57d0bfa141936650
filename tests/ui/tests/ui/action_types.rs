lcfrs::grammar! {
    grammar G for char {
        start S;
        type S = usize;
        S('a' n:S) => if n { 1 } else { 2 };
        S('b') => "zero";
        T('c') => 1;
        S(T) => missing;
    }
}

fn main() {}
