lcfrs::grammar! {
    grammar G for char {
        start Pair;
        Pair('a', 'b');
        Pair('c');
        S(x) <- Pair(x);
        S(Pair);
        S(Missing Loop);
        Loop('a' Loop);
    }
}

fn main() {}
