//! A language like C, from characters. Its keywords are names too, so `if (x)` may be a call until
//! something follows it, `return (x);` has two readings, and so has a dangling `else`.

#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    Let(&'a str, Expr<'a>),
    Assign(&'a str, Expr<'a>),
    If(Expr<'a>, Box<Statement<'a>>, Option<Box<Statement<'a>>>),
    While(Expr<'a>, Box<Statement<'a>>),
    Return(Expr<'a>),
    Block(Vec<Statement<'a>>),
    Expr(Expr<'a>),
}
#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    Num(&'a str),
    True,
    Var(&'a str),
    Call(&'a str, Vec<Expr<'a>>),
    Bin(u8, Box<Expr<'a>>, Box<Expr<'a>>),
    Neg(Box<Expr<'a>>),
}
fn binary<'a>(operator: u8, x: Expr<'a>, y: Expr<'a>) -> Expr<'a> {
    Expr::Bin(operator, Box::new(x), Box::new(y))
}
lcfrs::grammar! {
    #[lcfrs(allow_ambiguous)]
    pub grammar Script for char {
        start Program;
        type Program = Vec<Statement<'input>>; type Statement = Statement<'input>; type Expr = Expr<'input>; type Name = &'input str;
        Program(Gap s:Statement*) => s;
        Statement("let" [' ' | '\n'] Gap n:Name '=' Gap e:Expr ';' Gap) => Statement::Let(n, e);
        Statement("if" Gap '(' Gap c:Expr ')' Gap t:Statement) => Statement::If(c, Box::new(t), None);
        Statement("if" Gap '(' Gap c:Expr ')' Gap t:Statement "else" [' ' | '\n'] Gap f:Statement) => Statement::If(c, Box::new(t), Some(Box::new(f)));
        Statement("while" Gap '(' Gap c:Expr ')' Gap t:Statement) => Statement::While(c, Box::new(t));
        Statement("return" [' ' | '\n'] Gap e:Expr ';' Gap) => Statement::Return(e);
        Statement('{' Gap s:Statement* '}' Gap) => Statement::Block(s);
        Statement(n:Name '=' Gap e:Expr ';' Gap) => Statement::Assign(n, e);
        Statement(e:Expr ';' Gap) => Statement::Expr(e);
        #[left(1)] Expr(x:Expr "==" Gap y:Expr) => binary(0,x,y);
        #[left(2)] Expr(x:Expr '<' Gap y:Expr) => binary(1,x,y);
        #[left(2)] Expr(x:Expr "<=" Gap y:Expr) => binary(2,x,y);
        #[left(3)] Expr(x:Expr '+' Gap y:Expr) => binary(3,x,y);
        #[left(3)] Expr(x:Expr '-' Gap y:Expr) => binary(4,x,y);
        #[left(4)] Expr(x:Expr '*' Gap y:Expr) => binary(5,x,y);
        #[left(4)] Expr(x:Expr '/' Gap y:Expr) => binary(6,x,y);
        #[right(5)] Expr('-' Gap x:Expr) => Expr::Neg(Box::new(x));
        Expr("true" Gap) => Expr::True;
        Expr(n:$(['0'..='9']+) Gap) => Expr::Num(n);
        Expr(f:Name '(' Gap a:Expr ** (',' Gap) ')' Gap) => Expr::Call(f, a);
        Expr(n:Name) => Expr::Var(n);
        Expr('(' Gap Expr ')' Gap);
        Name(n:$([c if c.is_alphabetic() || c == '_'] [c if c.is_alphanumeric() || c == '_']*) Gap) => n;
        Gap(Blank*);
        Blank([' ' | '\n']);
        Blank("//" [c if c != '\n']* '\n');
    }
}
peg::parser! { pub grammar peer() for str {
    pub rule program() -> Vec<Statement<'input>> = _ s:statement()* { s }
    rule statement() -> Statement<'input> = "let" [' ' | '\n'] _ n:name() "=" _ e:expr() ";" _ { Statement::Let(n, e) }
      / "if" _ "(" _ c:expr() ")" _ t:statement() f:("else" [' ' | '\n'] _ f:statement() {Box::new(f)})? { Statement::If(c, Box::new(t), f) }
      / "while" _ "(" _ c:expr() ")" _ t:statement() { Statement::While(c, Box::new(t)) }
      / "return" [' ' | '\n'] _ e:expr() ";" _ { Statement::Return(e) }
      / "{" _ s:statement()* "}" _ { Statement::Block(s) }
      / n:name() "=" _ e:expr() ";" _ { Statement::Assign(n, e) } / e:expr() ";" _ { Statement::Expr(e) }
    rule expr() -> Expr<'input> = precedence! {
      x:(@) "==" _ y:@ {binary(0,x,y)}
      --
      x:(@) "<=" _ y:@ {binary(2,x,y)}
      x:(@) "<" _ y:@ {binary(1,x,y)}
      --
      x:(@) "+" _ y:@ {binary(3,x,y)}
      x:(@) "-" _ y:@ {binary(4,x,y)}
      --
      x:(@) "*" _ y:@ {binary(5,x,y)}
      x:(@) "/" _ y:@ {binary(6,x,y)}
      --
      "-" _ x:(@) {Expr::Neg(Box::new(x))}
      --
      "true" !['a'..='z'] _ {Expr::True}
      n:$(['0'..='9']+) _ {Expr::Num(n)}
      f:name() "(" _ a:expr() ** ("," _) ")" _ {Expr::Call(f,a)}
      n:name() {Expr::Var(n)}
      "(" _ e:expr() ")" _ {e}
    }
    rule name() -> &'input str = n:$([c if c.is_alphabetic() || c == '_'] [c if c.is_alphanumeric() || c == '_']*) _ {n}
    rule _ = ([' ' | '\n'] / "//" [^ '\n']* "\n")*
}}

/// With `keywords`, half of the statements begin with a keyword and a bracket.
pub fn sample(bytes: usize, keywords: bool) -> String {
    const PARTS: [&str; 8] = [
        "let total = width * (height + 2) / scale;\n",
        "index = index + 1; // the next one\n",
        "report(letter, 12 / 4, -größe);\n",
        "{ let item = take(queue); return item <= 0; }\n",
        "if (index <= length) { print(index, result); } else { result = 0; }\n",
        "while (running == true) {\n  step();\n}\n",
        "if (a) if (b) f(); else g();\n",
        "return (x);\n",
    ];
    let (mut rng, mut text) = (fastrand::Rng::with_seed(1), String::new());
    while text.len() < bytes {
        text += PARTS[rng.usize(..if keywords { 8 } else { 4 })];
    }
    text
}
