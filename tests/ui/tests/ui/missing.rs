lcfrs::grammar! {
    grammar Untyped for char {
        start Sum;
        type Sum = u32;
        Sum(a:Digit '+' Word) => a;
        Digit('1') => 1;
        Word(text:$('w'+)) => text.to_owned();
    }
}

lcfrs::grammar! {
    grammar RunTogether for char {
        start S
        type S = Vec<u8>
        S('a') => vec![1]
        #[weight(0.5)]
        S('b' Tial) => vec![2]
        Tail('t');
    }
}

pub struct Plain;

lcfrs::grammar! {
    #[lcfrs(allow_copying)]
    grammar Unequal for Plain {
        start S;
        S(x x) <- Any(x);
        Any([_]);
    }
}

fn main() {}
