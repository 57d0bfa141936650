lcfrs::grammar! {
    #[lcfrs(allow_ill_nested, max_exponent = 6)]
    grammar G for char {
        start S;
        S(x y) <- P(x, y);
        P(a1 b1 c1 d1, b2 d2 a2 c2) <- A(a1, a2), B(b1, b2), A(c1, c2), B(d1, d2);
        A('a', 'a');
        B('b', 'b');
    }
}

fn main() {}
