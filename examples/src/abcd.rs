//! The textbook language that no context-free grammar has.

lcfrs::grammar! {
    /// aⁿbⁿcⁿdⁿ. The value is n.
    pub grammar Abcd for char {
        start S;
        type S = usize;
        type R = usize;

        S(x y) <- n: R(x, y) => n;
        R('a' x 'b', 'c' y 'd') <- n: R(x, y) => n + 1;
        R((), ()) => 0;
    }
}
