lcfrs::grammar! {
    grammar G for char {
        start S;
        S(x) <- A(x, y);
        S(x x y) <- A(x, y);
        S(x y z) <- A(x, y);
        S(x) <- A(x, x);
        S(x* y) <- A(x, y);
        A('a', 'b');
    }
}

fn main() {}
