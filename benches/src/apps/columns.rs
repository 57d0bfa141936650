//! Declarations such as `let a, b : int, text = 1, "x";`, whose three lists have equal lengths and are zipped.

use fastrand::Rng;

#[derive(Debug, PartialEq)]
pub struct Binding<'a> {
    name: &'a str,
    kind: Kind,
    value: Value<'a>,
}

#[derive(Debug, PartialEq)]
pub enum Kind {
    Int,
    Bool,
    Text,
    List(Box<Kind>),
}

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Int(i64),
    Bool(bool),
    Text(&'a str),
    List(Vec<Value<'a>>),
}

lcfrs::grammar! {
    #[lcfrs(allow_ambiguous)]
    pub grammar Columns for char {
        start Script;
        type Script = Vec<Vec<Binding<'input>>>;
        type Statement = Vec<Binding<'input>>;
        type Bindings = Vec<Binding<'input>>;
        type Name = &'input str;
        type Kind = Kind;
        type Value = Value<'input>;

        Script(Space all:(s:Statement Space)*) => all;
        Statement("let" [' ' | '\t' | '\n'] Space names Space ':' Space kinds Space '=' Space values Space ';')
            <- all: Bindings(names, kinds, values) => all;

        // The three lists grow together.
        Bindings(name:Name, kind:Kind, value:Value) => vec![Binding { name, kind, value }];
        Bindings(names Comma name:Name, kinds Comma kind:Kind, values Comma value:Value)
            <- all: Bindings(names, kinds, values)
            => { all.push(Binding { name, kind, value }); all };

        Name(name:$(['a'..='z' | '_'] ['a'..='z' | '0'..='9' | '_']*)) => name;
        Kind("int") => Kind::Int;
        Kind("bool") => Kind::Bool;
        Kind("text") => Kind::Text;
        Kind('[' kind:Kind ']') => Kind::List(Box::new(kind));
        Value(digits:$('-'? ['0'..='9']+)) =>? digits.parse().map(Value::Int);
        Value("true") => Value::Bool(true);
        Value("false") => Value::Bool(false);
        Value('"' text:$([c if c != '"']*) '"') => Value::Text(text);
        Value('[' Space items:Value ** Comma Space ']') => Value::List(items);
        Comma(Space ',' Space);
        Space([' ' | '\t' | '\n']*);
    }
}

peg::parser! {
    pub grammar peer() for str {
        pub rule script() -> Vec<Vec<Binding<'input>>> = _ all:(s:statement() _ { s })* { all }
        rule statement() -> Vec<Binding<'input>>
            = "let" [' ' | '\t' | '\n'] _ names:name() ++ comma() _ ":" _ kinds:kind() ++ comma()
              _ "=" _ values:value() ++ comma() _ ";"
            {?
                if names.len() == kinds.len() && names.len() == values.len() {
                    let rows = names.into_iter().zip(kinds).zip(values);
                    Ok(rows.map(|((name, kind), value)| Binding { name, kind, value }).collect())
                } else {
                    Err("lists of equal lengths")
                }
            }
        rule name() -> &'input str = $(['a'..='z' | '_'] ['a'..='z' | '0'..='9' | '_']*)
        rule kind() -> Kind
            = "int" { Kind::Int }
            / "bool" { Kind::Bool }
            / "text" { Kind::Text }
            / "[" kind:kind() "]" { Kind::List(Box::new(kind)) }
        rule value() -> Value<'input>
            = digits:$("-"? ['0'..='9']+) {? digits.parse().map(Value::Int).or(Err("an integer")) }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }
            / "\"" text:$([^ '"']*) "\"" { Value::Text(text) }
            / "[" _ items:value() ** comma() _ "]" { Value::List(items) }
        rule comma() = _ "," _
        rule _ = [' ' | '\t' | '\n']*
    }
}

const WORDS: &[&str] = &[
    "width", "height", "title", "count", "visible", "x", "y", "margin", "label", "offset", "tags",
];

fn word(rng: &mut Rng) -> &'static str {
    WORDS[rng.usize(..WORDS.len())]
}

fn name(rng: &mut Rng) -> String {
    match rng.u8(..4) {
        0 => format!("{}_{}", word(rng), word(rng)),
        1 => format!("{}{}", word(rng), rng.u8(..20)),
        _ => word(rng).to_string(),
    }
}

fn kind(rng: &mut Rng) -> String {
    match rng.u8(..7) {
        0..=2 => "int".to_string(),
        3 => "bool".to_string(),
        4 | 5 => "text".to_string(),
        _ => format!("[{}]", kind(rng)),
    }
}

fn value(rng: &mut Rng, kind: &str) -> String {
    match kind {
        "int" => rng.i32(-200..5000).to_string(),
        "bool" => rng.bool().to_string(),
        "text" => {
            format!("\"{}{}{}\"", word(rng), [" ", ", ", ": ", " = "][rng.usize(..4)], word(rng))
        }
        list => {
            let items: Vec<_> =
                (0..rng.usize(..5)).map(|_| value(rng, &list[1..list.len() - 1])).collect();
            format!("[{}]", items.join(", "))
        }
    }
}

pub fn sample(bytes: usize) -> String {
    let (rng, mut out) = (&mut Rng::with_seed(3), String::new());
    while out.len() < bytes {
        let length = if rng.u8(..10) == 0 { rng.usize(6..16) } else { rng.usize(1..6) };
        let names: Vec<_> = (0..length).map(|_| name(rng)).collect();
        let kinds: Vec<_> = (0..length).map(|_| kind(rng)).collect();
        let values: Vec<_> = kinds.iter().map(|kind| value(rng, kind)).collect();
        let gap = if length > 3 { "\n  " } else { " " };
        out += &format!(
            "let {}{gap}: {}{gap}= {};\n",
            names.join(", "),
            kinds.join(", "),
            values.join(", ")
        );
        if rng.u8(..5) == 0 {
            out.push('\n');
        }
    }
    out
}
