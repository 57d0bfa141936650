//! Lua 5.4 in rust-peg. var/prefixexp/functioncall are folded into a suffix loop, as peg users do.
use lcfrs_integrations::lua::ast::*;
use lcfrs_integrations::lua::token::T;

pub enum Suffix<'s> {
    Index(Exp<'s>),
    Member(&'s str),
    Call(Option<&'s str>, Vec<Exp<'s>>),
}
fn apply<'s>(p: Exp<'s>, s: Suffix<'s>) -> Exp<'s> {
    match s {
        Suffix::Index(e) => Exp::Index(Box::new(p), Box::new(e)),
        Suffix::Member(n) => Exp::Member(Box::new(p), n),
        Suffix::Call(m, a) => Exp::Call(Box::new(p), m, a),
    }
}
fn is_var(e: &Exp) -> bool {
    matches!(e, Exp::Name(_) | Exp::Index(..) | Exp::Member(..))
}

peg::parser! {
    pub grammar lua<'s>() for [T<'s>] {
        pub rule block() -> Block<'s> = stats:stat()* ret:retstat()? { Block { stats, ret } }
        rule stat() -> Stat<'s>
            = [T::Semi] { Stat::Empty }
            / p:prefix() rest:(vs:([T::Comma] v:prefix() { v })* [T::Eq] es:explist() { (vs, es) })? {?
                match rest {
                    Some((mut vs, es)) => { vs.insert(0, p); if vs.iter().all(is_var) { Ok(Stat::Assign(vs, es)) } else { Err("a variable") } }
                    None if matches!(p, Exp::Call(..)) => Ok(Stat::Call(p)),
                    None => Err("a call"),
                } }
            / [T::Colon2] n:name() [T::Colon2] { Stat::Label(n) }
            / [T::Break] { Stat::Break }
            / [T::Goto] n:name() { Stat::Goto(n) }
            / [T::Do] b:block() [T::End] { Stat::Do(b) }
            / [T::While] e:exp() [T::Do] b:block() [T::End] { Stat::While(e, b) }
            / [T::Repeat] b:block() [T::Until] e:exp() { Stat::Repeat(b, e) }
            / [T::If] e:exp() [T::Then] b:block() more:([T::Elseif] c:exp() [T::Then] d:block() { (c, d) })* other:([T::Else] o:block() { o })? [T::End]
                { let mut more = more; more.insert(0, (e, b)); Stat::If(more, other) }
            / [T::For] n:name() [T::Eq] a:exp() [T::Comma] z:exp() step:([T::Comma] s:exp() { s })? [T::Do] b:block() [T::End] { Stat::For(n, Box::new((a, z, step)), b) }
            / [T::For] ns:name() ++ [T::Comma] [T::In] es:explist() [T::Do] b:block() [T::End] { Stat::ForIn(ns, es, b) }
            / [T::Function] path:name() ++ [T::Dot] method:([T::Colon] m:name() { m })? b:funcbody() { Stat::Function(path, method, b) }
            / [T::Local] [T::Function] n:name() b:funcbody() { Stat::LocalFunction(n, b) }
            / [T::Local] ns:attname() ++ [T::Comma] es:([T::Eq] l:explist() { l })? { Stat::Local(ns, es.unwrap_or_default()) }
        rule attname() -> (&'s str, Option<&'s str>) = n:name() a:([T::Lt] a:name() [T::Gt] { a })? { (n, a) }
        rule retstat() -> Vec<Exp<'s>> = [T::Return] es:explist()? [T::Semi]? { es.unwrap_or_default() }
        rule explist() -> Vec<Exp<'s>> = exp() ++ [T::Comma]
        rule prefix() -> Exp<'s> = p:primary() ss:suffix()* { ss.into_iter().fold(p, apply) }
        rule primary() -> Exp<'s> = n:name() { Exp::Name(n) } / [T::LParen] e:exp() [T::RParen] { Exp::Paren(Box::new(e)) }
        rule suffix() -> Suffix<'s>
            = [T::LBrack] e:exp() [T::RBrack] { Suffix::Index(e) }
            / [T::Dot] n:name() { Suffix::Member(n) }
            / a:args() { Suffix::Call(None, a) }
            / [T::Colon] n:name() a:args() { Suffix::Call(Some(n), a) }
        rule args() -> Vec<Exp<'s>>
            = [T::LParen] es:explist()? [T::RParen] { es.unwrap_or_default() }
            / t:table() { vec![t] }
            / [T::Str(s)] { vec![Exp::Str(s)] }
        rule exp() -> Exp<'s> = precedence! {
            a:(@) [T::Or] b:@ { bin(Op::Or, a, b) }
            --
            a:(@) [T::And] b:@ { bin(Op::And, a, b) }
            --
            a:(@) [T::Lt] b:@ { bin(Op::Lt, a, b) }
            a:(@) [T::Gt] b:@ { bin(Op::Gt, a, b) }
            a:(@) [T::Le] b:@ { bin(Op::Le, a, b) }
            a:(@) [T::Ge] b:@ { bin(Op::Ge, a, b) }
            a:(@) [T::Ne] b:@ { bin(Op::Ne, a, b) }
            a:(@) [T::EqEq] b:@ { bin(Op::Eq, a, b) }
            --
            a:(@) [T::Pipe] b:@ { bin(Op::BOr, a, b) }
            --
            a:(@) [T::Tilde] b:@ { bin(Op::BXor, a, b) }
            --
            a:(@) [T::Amp] b:@ { bin(Op::BAnd, a, b) }
            --
            a:(@) [T::Shl] b:@ { bin(Op::Shl, a, b) }
            a:(@) [T::Shr] b:@ { bin(Op::Shr, a, b) }
            --
            a:@ [T::Dot2] b:(@) { bin(Op::Concat, a, b) }
            --
            a:(@) [T::Plus] b:@ { bin(Op::Add, a, b) }
            a:(@) [T::Minus] b:@ { bin(Op::Sub, a, b) }
            --
            a:(@) [T::Star] b:@ { bin(Op::Mul, a, b) }
            a:(@) [T::Slash] b:@ { bin(Op::Div, a, b) }
            a:(@) [T::Slash2] b:@ { bin(Op::IDiv, a, b) }
            a:(@) [T::Percent] b:@ { bin(Op::Mod, a, b) }
            --
            [T::Not] a:(@) { un(Op::Not, a) }
            [T::Hash] a:(@) { un(Op::Len, a) }
            [T::Minus] a:(@) { un(Op::Neg, a) }
            [T::Tilde] a:(@) { un(Op::BNot, a) }
            --
            a:@ [T::Caret] b:(@) { bin(Op::Pow, a, b) }
            --
            [T::Nil] { Exp::Nil }
            [T::False] { Exp::False }
            [T::True] { Exp::True }
            [T::Num(s)] { Exp::Num(s) }
            [T::Str(s)] { Exp::Str(s) }
            [T::Dot3] { Exp::Vararg }
            [T::Function] b:funcbody() { Exp::Function(b) }
            p:prefix() { p }
            t:table() { t }
        }
        rule funcbody() -> Box<Body<'s>> = [T::LParen] ps:parlist()? [T::RParen] block:block() [T::End]
            { let (params, vararg) = ps.unwrap_or_default(); Box::new(Body { params, vararg, block }) }
        rule parlist() -> (Vec<&'s str>, bool)
            = ns:name() ++ [T::Comma] dots:([T::Comma] [T::Dot3])? { (ns, dots.is_some()) }
            / [T::Dot3] { (vec![], true) }
        rule table() -> Exp<'s> = [T::LBrace] fs:fieldlist()? [T::RBrace] { Exp::Table(fs.unwrap_or_default()) }
        rule fieldlist() -> Vec<Field<'s>> = fs:field() ++ [T::Comma | T::Semi] [T::Comma | T::Semi]? { fs }
        rule field() -> Field<'s>
            = [T::LBrack] k:exp() [T::RBrack] [T::Eq] v:exp() { Field::Keyed(k, v) }
            / n:name() [T::Eq] v:exp() { Field::Named(n, v) }
            / v:exp() { Field::Item(v) }
        rule name() -> &'s str = [T::Name(n)] { n }
    }
}
