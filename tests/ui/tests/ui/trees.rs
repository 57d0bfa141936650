lcfrs::tree_grammar! {
    grammar Malformed for str {
        start S;
        tree two_feet = S(S* S*);
        tree wrong_foot = S("a" VP*);
        tree bare = S(NP);
        tree both = S[na, wh]("a");
    }
}

lcfrs::tree_grammar! {
    grammar Unfilled for str {
        start S;
        tree sleeps = S(NP! VP[oa]("sleeps"));
        tree likes = S[wh]("likes" NP![wh]);
    }
}

lcfrs::tree_grammar! {
    grammar Endless for str {
        start S;
        tree again = S("again" S!);
    }
}

lcfrs::tree_grammar! {
    #[lcfrs(max_exponent = 3)]
    grammar Dear for str {
        start S;
        tree a = S("a");
        tree wrap = S("b" S* "c");
    }
}

fn main() {}
