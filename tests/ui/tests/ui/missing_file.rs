lcfrs::grammar! {
    grammar G for str {
        start ROOT;
        include discodop("no.rules", "no.lex");
    }
}

fn main() {}
