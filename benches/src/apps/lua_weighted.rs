//! Lua 5.4 as its manual defines it. That grammar is ambiguous: `x = f(a):m()` also reads as
//! `x = f; (a):m()`. The one weight picks the reading that Lua does.
use lcfrs_integrations::lua::ast::*;
use lcfrs_integrations::lua::token::T;

lcfrs::grammar! {
    pub grammar Lua<'s> for T<'s> {
        start Block;
        type Block = Block<'s>;
        type Stat = Stat<'s>;
        type AttName = (&'s str, Option<&'s str>);
        type RetStat = Vec<Exp<'s>>;
        type ExpList = Vec<Exp<'s>>;
        type Exp = Exp<'s>;
        type Var = Exp<'s>;
        type PrefixExp = Exp<'s>;
        type Call = Exp<'s>;
        type Args = Vec<Exp<'s>>;
        type FuncBody = Box<Body<'s>>;
        type ParList = (Vec<&'s str>, bool);
        type Table = Exp<'s>;
        type FieldList = Vec<Field<'s>>;
        type Field = Field<'s>;
        type Name = &'s str;
        name Exp = "an expression";
        name Stat = "a statement";
        name Name = "a name";

        Block(stats:Stat* ret:RetStat?) => Block { stats, ret };

        Stat([T::Semi]) => Stat::Empty;
        Stat(vs:Var ++ [T::Comma] [T::Eq] es:ExpList) => Stat::Assign(vs, es);
        Stat(c:Call) => Stat::Call(c);
        Stat([T::Colon2] n:Name [T::Colon2]) => Stat::Label(n);
        Stat([T::Break]) => Stat::Break;
        Stat([T::Goto] n:Name) => Stat::Goto(n);
        Stat([T::Do] b:Block [T::End]) => Stat::Do(b);
        Stat([T::While] e:Exp [T::Do] b:Block [T::End]) => Stat::While(e, b);
        Stat([T::Repeat] b:Block [T::Until] e:Exp) => Stat::Repeat(b, e);
        Stat([T::If] e:Exp [T::Then] b:Block more:([T::Elseif] c:Exp [T::Then] d:Block)* other:([T::Else] o:Block)? [T::End])
            => { more.insert(0, (e, b)); Stat::If(more, other) };
        Stat([T::For] n:Name [T::Eq] a:Exp [T::Comma] z:Exp step:([T::Comma] s:Exp)? [T::Do] b:Block [T::End])
            => Stat::For(n, Box::new((a, z, step)), b);
        Stat([T::For] ns:Name ++ [T::Comma] [T::In] es:ExpList [T::Do] b:Block [T::End]) => Stat::ForIn(ns, es, b);
        Stat([T::Function] path:Name ++ [T::Dot] method:([T::Colon] m:Name)? b:FuncBody) => Stat::Function(path, method, b);
        Stat([T::Local] [T::Function] n:Name b:FuncBody) => Stat::LocalFunction(n, b);
        Stat([T::Local] ns:AttName ++ [T::Comma] es:([T::Eq] l:ExpList)?) => Stat::Local(ns, es.unwrap_or_default());

        AttName(n:Name attrib:([T::Lt] a:Name [T::Gt])?) => (n, attrib);
        RetStat([T::Return] es:ExpList? [T::Semi]?) => es.unwrap_or_default();
        ExpList(es:Exp ++ [T::Comma]) => es;

        Var(n:Name) => Exp::Name(n);
        Var(p:PrefixExp [T::LBrack] e:Exp [T::RBrack]) => Exp::Index(Box::new(p), Box::new(e));
        Var(p:PrefixExp [T::Dot] n:Name) => Exp::Member(Box::new(p), n);
        PrefixExp(Var);
        PrefixExp(Call);
        #[weight(0.5)]
        PrefixExp([T::LParen] e:Exp [T::RParen]) => Exp::Paren(Box::new(e));
        Call(p:PrefixExp a:Args) => Exp::Call(Box::new(p), None, a);
        Call(p:PrefixExp [T::Colon] n:Name a:Args) => Exp::Call(Box::new(p), Some(n), a);
        Args([T::LParen] es:ExpList? [T::RParen]) => es.unwrap_or_default();
        Args(t:Table) => vec![t];
        Args([T::Str(s)]) => vec![Exp::Str(s)];

        Exp([T::Nil]) => Exp::Nil;
        Exp([T::False]) => Exp::False;
        Exp([T::True]) => Exp::True;
        Exp([T::Num(s)]) => Exp::Num(s);
        Exp([T::Str(s)]) => Exp::Str(s);
        Exp([T::Dot3]) => Exp::Vararg;
        Exp([T::Function] b:FuncBody) => Exp::Function(b);
        Exp(PrefixExp);
        Exp(Table);
        #[left(1)] Exp(a:Exp [T::Or] b:Exp) => bin(Op::Or, a, b);
        #[left(2)] Exp(a:Exp [T::And] b:Exp) => bin(Op::And, a, b);
        #[left(3)] Exp(a:Exp [T::Lt] b:Exp) => bin(Op::Lt, a, b);
        #[left(3)] Exp(a:Exp [T::Gt] b:Exp) => bin(Op::Gt, a, b);
        #[left(3)] Exp(a:Exp [T::Le] b:Exp) => bin(Op::Le, a, b);
        #[left(3)] Exp(a:Exp [T::Ge] b:Exp) => bin(Op::Ge, a, b);
        #[left(3)] Exp(a:Exp [T::Ne] b:Exp) => bin(Op::Ne, a, b);
        #[left(3)] Exp(a:Exp [T::EqEq] b:Exp) => bin(Op::Eq, a, b);
        #[left(4)] Exp(a:Exp [T::Pipe] b:Exp) => bin(Op::BOr, a, b);
        #[left(5)] Exp(a:Exp [T::Tilde] b:Exp) => bin(Op::BXor, a, b);
        #[left(6)] Exp(a:Exp [T::Amp] b:Exp) => bin(Op::BAnd, a, b);
        #[left(7)] Exp(a:Exp [T::Shl] b:Exp) => bin(Op::Shl, a, b);
        #[left(7)] Exp(a:Exp [T::Shr] b:Exp) => bin(Op::Shr, a, b);
        #[right(8)] Exp(a:Exp [T::Dot2] b:Exp) => bin(Op::Concat, a, b);
        #[left(9)] Exp(a:Exp [T::Plus] b:Exp) => bin(Op::Add, a, b);
        #[left(9)] Exp(a:Exp [T::Minus] b:Exp) => bin(Op::Sub, a, b);
        #[left(10)] Exp(a:Exp [T::Star] b:Exp) => bin(Op::Mul, a, b);
        #[left(10)] Exp(a:Exp [T::Slash] b:Exp) => bin(Op::Div, a, b);
        #[left(10)] Exp(a:Exp [T::Slash2] b:Exp) => bin(Op::IDiv, a, b);
        #[left(10)] Exp(a:Exp [T::Percent] b:Exp) => bin(Op::Mod, a, b);
        #[right(11)] Exp([T::Not] a:Exp) => un(Op::Not, a);
        #[right(11)] Exp([T::Hash] a:Exp) => un(Op::Len, a);
        #[right(11)] Exp([T::Minus] a:Exp) => un(Op::Neg, a);
        #[right(11)] Exp([T::Tilde] a:Exp) => un(Op::BNot, a);
        #[right(12)] Exp(a:Exp [T::Caret] b:Exp) => bin(Op::Pow, a, b);

        FuncBody([T::LParen] ps:ParList? [T::RParen] block:Block [T::End])
            => { let (params, vararg) = ps.unwrap_or_default(); Box::new(Body { params, vararg, block }) };
        ParList(ns:Name ++ [T::Comma] dots:([T::Comma] [T::Dot3])?) => (ns, dots.is_some());
        ParList([T::Dot3]) => (vec![], true);

        Table([T::LBrace] fs:FieldList? [T::RBrace]) => Exp::Table(fs.unwrap_or_default());
        FieldList(fs:Field ++ [T::Comma | T::Semi] [T::Comma | T::Semi]?) => fs;
        Field([T::LBrack] k:Exp [T::RBrack] [T::Eq] v:Exp) => Field::Keyed(k, v);
        Field(n:Name [T::Eq] v:Exp) => Field::Named(n, v);
        Field(v:Exp) => Field::Item(v);
        Name([T::Name(n)]) => *n;
    }
}
