//! JSON from characters, in three natural spellings, and in rust-peg.

#[derive(Debug, PartialEq)]
pub enum V<'a> {
    Null,
    Bool(bool),
    Num(f64),
    Str(&'a str),
    Arr(Vec<V<'a>>),
    Obj(Vec<(&'a str, V<'a>)>),
}

lcfrs::grammar! {
    /// As on json.org: whitespace on both sides of an element. Unambiguous.
    pub grammar Org for char {
        start Json;
        type Json = V<'input>; type Value = V<'input>; type Member = (&'input str, V<'input>);
        type Str = &'input str; type Num = f64;
        type Element = V<'input>;
        leaf Str, Num, Ws;
        recover Value => V::Null;
        Json(Element);
        Element(Ws v:Value Ws) => v;
        Member(Ws k:Str Ws ':' v:Element) => (k, v);
        Value('[' Ws ']') => V::Arr(vec![]);
        Value('[' vs:Element ++ ',' ']') => V::Arr(vs);
        Value('{' Ws '}') => V::Obj(vec![]);
        Value('{' ms:Member ++ ',' '}') => V::Obj(ms);
        Value("null") => V::Null;
        Value("true") => V::Bool(true);
        Value("false") => V::Bool(false);
        Value(n:Num) => V::Num(n);
        Value(s:Str) => V::Str(s);
        Ws([' ' | '\t' | '\r' | '\n']*);
        Str('"' s:$(Char*) '"') => s;
        Char([c if c >= ' ' && c != '"' && c != '\\']);
        Char('\\' ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't']);
        Char("\\u" Hex Hex Hex Hex);
        Hex(['0'..='9' | 'a'..='f' | 'A'..='F']);
        Num(s:$('-'? Int ('.' ['0'..='9']+)? (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?)) =>? s.parse();
        Int('0');
        Int(['1'..='9'] ['0'..='9']*);
    }
}

lcfrs::grammar! {
    /// Whitespace only after a token.
    pub grammar Trailing for char {
        start Json;
        type Json = V<'input>; type Value = V<'input>; type Member = (&'input str, V<'input>);
        type Str = &'input str; type Num = f64;
        type Element = V<'input>;
        Json(Ws v:Element) => v;
        Element(v:Value Ws) => v;
        Comma(',' Ws);
        Member(k:Str Ws ':' Ws v:Element) => (k, v);
        Value('[' Ws vs:Element ** Comma ']') => V::Arr(vs);
        Value('{' Ws ms:Member ** Comma '}') => V::Obj(ms);
        Value("null") => V::Null;
        Value("true") => V::Bool(true);
        Value("false") => V::Bool(false);
        Value(n:Num) => V::Num(n);
        Value(s:Str) => V::Str(s);
        Ws([' ' | '\t' | '\r' | '\n']*);
        Str('"' s:$(Char*) '"') => s;
        Char([c if c >= ' ' && c != '"' && c != '\\']);
        Char('\\' ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't']);
        Char("\\u" Hex Hex Hex Hex);
        Hex(['0'..='9' | 'a'..='f' | 'A'..='F']);
        Num(s:$('-'? Int ('.' ['0'..='9']+)? (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?)) =>? s.parse();
        Int('0');
        Int(['1'..='9'] ['0'..='9']*);
    }
}

lcfrs::grammar! {
    /// As in RFC 8259: whitespace on both sides of each structural character. Ambiguous.
    #[lcfrs(allow_ambiguous)]
    pub grammar Rfc for char {
        start Json;
        type Json = V<'input>; type Value = V<'input>; type Member = (&'input str, V<'input>);
        type Str = &'input str; type Num = f64;
        Json(Ws v:Value Ws) => v;
        Comma(Ws ',' Ws);
        Member(k:Str Ws ':' Ws v:Value) => (k, v);
        Value(Ws '[' Ws vs:Value ** Comma Ws ']' Ws) => V::Arr(vs);
        Value(Ws '{' Ws ms:Member ** Comma Ws '}' Ws) => V::Obj(ms);
        Value("null") => V::Null;
        Value("true") => V::Bool(true);
        Value("false") => V::Bool(false);
        Value(n:Num) => V::Num(n);
        Value(s:Str) => V::Str(s);
        Ws([' ' | '\t' | '\r' | '\n']*);
        Str('"' s:$(Char*) '"') => s;
        Char([c if c >= ' ' && c != '"' && c != '\\']);
        Char('\\' ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't']);
        Char("\\u" Hex Hex Hex Hex);
        Hex(['0'..='9' | 'a'..='f' | 'A'..='F']);
        Num(s:$('-'? Int ('.' ['0'..='9']+)? (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?)) =>? s.parse();
        Int('0');
        Int(['1'..='9'] ['0'..='9']*);
    }
}

peg::parser! { pub grammar peer() for str {
    pub rule json() -> V<'input> = _ v:value() _ { v }
    rule _ = [' ' | '\t' | '\r' | '\n']*
    rule value() -> V<'input> = "null" { V::Null } / "true" { V::Bool(true) } / "false" { V::Bool(false) }
        / n:num() { V::Num(n) } / s:string() { V::Str(s) }
        / "[" _ vs:value() ** (_ "," _) _ "]" { V::Arr(vs) }
        / "{" _ ms:member() ** (_ "," _) _ "}" { V::Obj(ms) }
    rule member() -> (&'input str, V<'input>) = k:string() _ ":" _ v:value() { (k, v) }
    rule string() -> &'input str = "\"" s:$(ch()*) "\"" { s }
    rule ch() = [c if c >= ' ' && c != '"' && c != '\\'] / "\\" ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "\\u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>
    rule num() -> f64 = s:$("-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." ['0'..='9']+)? (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?) {? s.parse().or(Err("number")) }
} }
