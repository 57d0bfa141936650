lcfrs::grammar! {
    grammar G for char {
        start S;
        #[weight(0)] S('a');
        #[weight(-0.5)] S('b');
        #[weight(1e999)] S('c');
        #[weight("heavy")] S('d');
        #[weight(0.8)] S(T);
        #[weight(1.5)] T(S);
    }
}

fn main() {}
