lcfrs::dependency_grammar! {
    #[lcfrs(max_gap_degree = 1)]
    grammar Conflicts for str {
        start A;
        "a": A { B, C } where head < B, gaps(C) = 0, B < C, C < head;
        "b": B { C } where gaps(self) = 2;
        "c": C { Missing };
    }
}

lcfrs::dependency_grammar! {
    grammar Malformed for str {
        start A;
        "a": A { B } where C < head;
        "b": B {} where head > gap;
    }
}

lcfrs::dependency_grammar! {
    #[lcfrs(max_gap_degree = 1)]
    grammar NoGap for str {
        start A;
        "a": A { B } where gaps(B) = 1;
        "b": B {};
    }
}

lcfrs::dependency_grammar! {
    grammar Marks for str {
        start A;
        "a": A { B+ };
        "b": B;
    }
}

fn main() {}
