lcfrs::grammar! {
    grammar G for char {
        start S;
        S(a b c d) <- A(a, c), B(b, d);
        A('a', 'c');
        B('b', 'd');
    }
}

fn main() {}
