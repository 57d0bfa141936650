lcfrs::grammar! {
    #[lcfrs(strategy = fastest)]
    grammar G for char {
        start S;
        type S = usize;
        S() => 0;
        S('a' | 'b') => 1;
        S('a'..='z') => 1;
        S('c') => 2
        S('d') => 3;
        S('e');
        #[left(1)] S('f') => 4;
        S(x) <- S => 5;
    }
}

lcfrs::grammar! {
    grammar NoStart for u8 {
        S("word");
    }
}

lcfrs::grammar! {
    grammar NoInput { }
}

fn main() {}
