//! A subset of TOML, parsed from characters.

use fastrand::Rng;

pub type Key = Vec<String>;

#[derive(Debug, PartialEq)]
pub enum Entry {
    Table(Key),
    ArrayOfTables(Key),
    Pair(Key, Value),
}

#[derive(Debug, PartialEq)]
pub enum Value {
    String(String),
    Integer(i64),
    Float(f64),
    Boolean(bool),
    Date(String),
    Array(Vec<Value>),
    Table(Vec<(Key, Value)>),
}

fn unescape(c: char) -> char {
    match c {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        other => other,
    }
}

lcfrs::grammar! {
    #[lcfrs(allow_ambiguous)]
    pub grammar Toml for char {
        start Document;
        type Document = Vec<Entry>;
        type Line = Option<Entry>;
        type Entry = Entry;
        type Pair = (Key, Value);
        type Key = Key;
        type SimpleKey = String;
        type Value = Value;
        type Element = Value;
        type Text = String;
        type Character = char;

        Document(lines:Line ++ Newline) => lines.into_iter().flatten().collect();
        Line(Space entry:Entry? Space Comment?) => entry;
        Entry('[' Space key:Key Space ']') => Entry::Table(key);
        Entry("[[" Space key:Key Space "]]") => Entry::ArrayOfTables(key);
        Entry(pair:Pair) => Entry::Pair(pair.0, pair.1);
        Pair(key:Key Space '=' Space value:Value) => (key, value);

        Key(parts:SimpleKey ++ (Space '.' Space)) => parts;
        SimpleKey(bare:$(['A'..='Z' | 'a'..='z' | '0'..='9' | '_' | '-']+)) => bare.to_string();
        SimpleKey(Text);

        Value(text:Text) => Value::String(text);
        Value("true") => Value::Boolean(true);
        Value("false") => Value::Boolean(false);
        Value(text:$(Date (['T' | ' '] Time Offset?)?)) => Value::Date(text.to_string());
        Value(text:$(Sign? Digits)) =>? text.replace('_', "").parse().map(Value::Integer);
        Value(text:$(Sign? Digits Fraction)) =>? text.replace('_', "").parse().map(Value::Float);
        Value('[' Blank ']') => Value::Array(Vec::new());
        Value('[' items:Element ++ ',' (',' Blank)? ']') => Value::Array(items);
        Value('{' Space pairs:Pair ** (Space ',' Space) Space '}') => Value::Table(pairs);
        Element(Blank value:Value Blank) => value;

        Text('"' chars:Character* '"') => chars.into_iter().collect();
        Text('\'' text:$([c if c != '\'' && c != '\n']*) '\'') => text.to_string();
        Character([c if !matches!(c, '"' | '\\' | '\n')]) => c;
        Character('\\' [c @ ('"' | '\\' | 'n' | 'r' | 't')]) => unescape(c);

        Date(Digit Digit Digit Digit '-' Digit Digit '-' Digit Digit);
        Time(Digit Digit ':' Digit Digit ':' Digit Digit ('.' Digit+)?);
        Offset('Z');
        Offset(Sign Digit Digit ':' Digit Digit);
        Fraction('.' Digits Exponent?);
        Fraction(Exponent);
        Exponent(['e' | 'E'] Sign? Digits);
        Digits(Digit ('_'? Digit)*);
        Digit(['0'..='9']);
        Sign(['+' | '-']);

        Space([' ' | '\t']*);
        Newline('\r'? '\n');
        Comment('#' [c if c != '\r' && c != '\n']*);
        Blank(Space (Comment? Newline Space)*);
    }
}

peg::parser! {
    pub grammar peer() for str {
        pub rule document() -> Vec<Entry> = lines:line() ++ newline() { lines.into_iter().flatten().collect() }
        rule line() -> Option<Entry> = _ entry:entry()? _ comment()? { entry }
        rule entry() -> Entry
            = "[[" _ key:key() _ "]]" { Entry::ArrayOfTables(key) }
            / "[" _ key:key() _ "]" { Entry::Table(key) }
            / pair:pair() { Entry::Pair(pair.0, pair.1) }
        rule pair() -> (Key, Value) = key:key() _ "=" _ value:value() { (key, value) }

        rule key() -> Key = simple_key() ++ (_ "." _)
        rule simple_key() -> String
            = bare:$(['A'..='Z' | 'a'..='z' | '0'..='9' | '_' | '-']+) { bare.to_string() }
            / text()

        rule value() -> Value
            = text:text() { Value::String(text) }
            / "true" { Value::Boolean(true) }
            / "false" { Value::Boolean(false) }
            / text:$(date() (['T' | ' '] time() offset()?)?) { Value::Date(text.to_string()) }
            / text:$(sign()? digits() fraction()) {? text.replace('_', "").parse().map(Value::Float).or(Err("a float")) }
            / text:$(sign()? digits()) {? text.replace('_', "").parse().map(Value::Integer).or(Err("an integer")) }
            / "[" blank() "]" { Value::Array(Vec::new()) }
            / "[" items:element() ++ "," ("," blank())? "]" { Value::Array(items) }
            / "{" _ pairs:pair() ** (_ "," _) _ "}" { Value::Table(pairs) }
        rule element() -> Value = blank() value:value() blank() { value }

        rule text() -> String
            = "\"" chars:character()* "\"" { chars.into_iter().collect() }
            / "'" text:$([^ '\'' | '\n']*) "'" { text.to_string() }
        rule character() -> char = [^ '"' | '\\' | '\n'] / "\\" c:['"' | '\\' | 'n' | 'r' | 't'] { unescape(c) }

        rule date() = digit()*<4> "-" digit()*<2> "-" digit()*<2>
        rule time() = digit()*<2> ":" digit()*<2> ":" digit()*<2> ("." digit()+)?
        rule offset() = "Z" / sign() digit()*<2> ":" digit()*<2>
        rule fraction() = "." digits() exponent()? / exponent()
        rule exponent() = ['e' | 'E'] sign()? digits()
        rule digits() = digit() ("_"? digit())*
        rule digit() = ['0'..='9']
        rule sign() = ['+' | '-']

        rule _ = [' ' | '\t']*
        rule newline() = "\r"? "\n"
        rule comment() = "#" [^ '\r' | '\n']*
        rule blank() = _ (comment()? newline() _)*
    }
}

const WORDS: &[&str] = &[
    "server", "port", "name", "version", "timeout", "features", "path", "database", "retry",
    "owner", "cache", "level",
];

fn word(rng: &mut Rng) -> &'static str {
    WORDS[rng.usize(..WORDS.len())]
}

fn phrase(rng: &mut Rng) -> String {
    (0..rng.usize(1..7)).map(|_| word(rng)).collect::<Vec<_>>().join(" ")
}

fn key(rng: &mut Rng) -> String {
    match rng.u8(..10) {
        0 => format!("\"{} {}\"", word(rng), word(rng)),
        1 | 2 => format!("{}.{}", word(rng), key(rng)),
        3 | 4 => format!("{}_{}", word(rng), word(rng)),
        5 => format!("{}-{}", word(rng), rng.u8(..)),
        _ => word(rng).to_string(),
    }
}

fn value(rng: &mut Rng, depth: u8) -> String {
    let date = |rng: &mut Rng| {
        format!("{}-{:02}-{:02}", rng.u32(1970..2030), rng.u8(1..13), rng.u8(1..29))
    };
    let values =
        |rng: &mut Rng| (0..rng.usize(..6)).map(|_| value(rng, depth + 1)).collect::<Vec<_>>();
    match rng.u8(..if depth < 2 { 17 } else { 13 }) {
        0..=2 => format!("\"{}\"", phrase(rng)),
        3 => format!("\"{}\\t\\\"café\\\" #{}\\n\"", word(rng), rng.u8(..)),
        4 => format!("'C:\\{}\\{}'", word(rng), word(rng)),
        5 | 6 => rng.i32(-100..10_000).to_string(),
        7 => format!("{}_000", rng.u32(1..1000)),
        8 => format!(
            "{}.{}{}",
            rng.i32(-50..500),
            rng.u8(..100),
            ["", "", "e-3", "E6"][rng.usize(..4)]
        ),
        9 | 10 => rng.bool().to_string(),
        11 => date(rng),
        12 => {
            let zone = ["", "Z", ".250Z", "-07:00"][rng.usize(..4)];
            format!("{}T{:02}:{:02}:00{zone}", date(rng), rng.u8(..24), rng.u8(..60))
        }
        13 | 14 if depth == 0 && rng.bool() => {
            let mut out = String::from("[\n");
            for item in values(rng) {
                let comment =
                    if rng.u8(..4) == 0 { format!(" # {}", phrase(rng)) } else { String::new() };
                out += &format!("    {item},{comment}\n");
            }
            out + "]"
        }
        13..=15 => format!("[{}]", values(rng).join(", ")),
        _ => {
            let pairs: Vec<_> =
                values(rng).iter().map(|item| format!("{} = {item}", key(rng))).collect();
            format!("{{ {} }}", pairs.join(", "))
        }
    }
}

/// Keys may repeat: neither parser checks that they are unique.
pub fn sample(bytes: usize) -> String {
    let (rng, mut out) = (&mut Rng::with_seed(2), String::new());
    while out.len() < bytes {
        if rng.u8(..3) == 0 {
            out += &format!("# {}\n", phrase(rng));
        }
        out += &if rng.u8(..4) == 0 {
            format!("[[{}]]\n", key(rng))
        } else {
            format!("[{}]\n", key(rng))
        };
        let indent = if rng.u8(..5) == 0 { "  " } else { "" };
        for _ in 0..rng.usize(1..9) {
            let comment =
                if rng.u8(..7) == 0 { format!("  # {}", phrase(rng)) } else { String::new() };
            out += &format!("{indent}{} = {}{comment}\n", key(rng), value(rng, 0));
        }
        out.push('\n');
    }
    out
}
