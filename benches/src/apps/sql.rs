//! A subset of SQL, parsed from logos tokens.

use Token as T;
use fastrand::Rng;
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'a> {
    #[token("SELECT")]
    Select,
    #[token("DISTINCT")]
    Distinct,
    #[token("FROM")]
    From,
    #[token("AS")]
    As,
    #[token("JOIN")]
    Join,
    #[token("INNER")]
    Inner,
    #[token("LEFT")]
    Left,
    #[token("ON")]
    On,
    #[token("WHERE")]
    Where,
    #[token("GROUP")]
    Group,
    #[token("HAVING")]
    Having,
    #[token("ORDER")]
    Order,
    #[token("BY")]
    By,
    #[token("ASC")]
    Asc,
    #[token("DESC")]
    Desc,
    #[token("LIMIT")]
    Limit,
    #[token("INSERT")]
    Insert,
    #[token("INTO")]
    Into,
    #[token("VALUES")]
    Values,
    #[token("UPDATE")]
    Update,
    #[token("SET")]
    Set,
    #[token("DELETE")]
    Delete,
    #[token("AND")]
    And,
    #[token("OR")]
    Or,
    #[token("NOT")]
    Not,
    #[token("IN")]
    In,
    #[token("IS")]
    Is,
    #[token("NULL")]
    Null,
    #[token("EXISTS")]
    Exists,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token(";")]
    Semi,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("=")]
    Eq,
    #[regex("<>|<=|>=|<|>")]
    Compare(&'a str),
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Ident(&'a str),
    #[regex(r"[0-9]+(\.[0-9]+)?", |lexer| lexer.slice().parse().ok())]
    Number(f64),
    #[regex("'([^']|'')*'")]
    Text(&'a str),
    Invalid,
}

pub fn lex(text: &str) -> Vec<Token<'_>> {
    Token::lexer(text).map(|token| token.unwrap_or(T::Invalid)).collect()
}
#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    Select(Box<Query<'a>>),
    Insert { table: &'a str, columns: Vec<&'a str>, rows: Vec<Vec<Expr<'a>>> },
    Update { table: &'a str, changes: Vec<(&'a str, Expr<'a>)>, filter: Option<Expr<'a>> },
    Delete { table: &'a str, filter: Option<Expr<'a>> },
}
#[derive(Debug, PartialEq)]
pub struct Query<'a> {
    distinct: bool,
    items: Vec<Item<'a>>,
    from: Vec<Table<'a>>,
    joins: Vec<Join<'a>>,
    filter: Option<Expr<'a>>,
    group: Vec<Expr<'a>>,
    having: Option<Expr<'a>>,
    order: Vec<(Expr<'a>, Direction)>,
    limit: Option<Expr<'a>>,
}
#[derive(Debug, PartialEq)]
pub enum Item<'a> {
    All,
    Expr(Expr<'a>, Option<&'a str>),
}
#[derive(Debug, PartialEq)]
pub enum Table<'a> {
    Named(&'a str, Option<&'a str>),
    Derived(Box<Query<'a>>, &'a str),
}
#[derive(Debug, PartialEq)]
pub enum Join<'a> {
    Inner(Table<'a>, Expr<'a>),
    Left(Table<'a>, Expr<'a>),
}
#[derive(Debug, PartialEq)]
pub enum Direction {
    Ascending,
    Descending,
}
#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    Null,
    Star,
    Number(f64),
    Text(&'a str),
    Column(Option<&'a str>, &'a str),
    Call(&'a str, Vec<Self>),
    Unary(&'a str, Box<Self>),
    Binary(Box<Self>, &'a str, Box<Self>),
    In(Box<Self>, Vec<Self>),
    InQuery(Box<Self>, Box<Query<'a>>),
    Exists(Box<Query<'a>>),
    Subquery(Box<Query<'a>>),
}

fn unary<'a>(op: &'a str, a: Expr<'a>) -> Expr<'a> {
    Expr::Unary(op, Box::new(a))
}
fn binary<'a>(a: Expr<'a>, op: &'a str, b: Expr<'a>) -> Expr<'a> {
    Expr::Binary(Box::new(a), op, Box::new(b))
}

lcfrs::grammar! {
    pub grammar Sql<'a> for Token<'a> {
        start Script;
        type Script = Vec<Statement<'a>>; type Statement = Statement<'a>; type Query = Box<Query<'a>>;
        type Item = Item<'a>; type Table = Table<'a>; type Join = Join<'a>; type Sort = (Expr<'a>, Direction);
        type Where = Expr<'a>; type Expr = Expr<'a>; type List = Vec<Expr<'a>>; type Subquery = Box<Query<'a>>;
        type Change = (&'a str, Expr<'a>); type Alias = &'a str; type Name = &'a str;

        Script(all:(s:Statement [T::Semi])*) => all;
        Statement(q:Query) => Statement::Select(q);
        Statement([T::Insert] [T::Into] table:Name [T::Open] columns:Name ++ [T::Comma] [T::Close]
            [T::Values] rows:List ++ [T::Comma]) => Statement::Insert { table, columns, rows };
        Statement([T::Update] table:Name [T::Set] changes:Change ++ [T::Comma] filter:Where?)
            => Statement::Update { table, changes, filter };
        Statement([T::Delete] [T::From] table:Name filter:Where?) => Statement::Delete { table, filter };
        Change(column:Name [T::Eq] e:Expr) => (column, e);

        Query([T::Select] distinct:[T::Distinct]? items:Item ++ [T::Comma] [T::From] from:Table ++ [T::Comma]
            joins:Join* filter:Where? group:([T::Group] [T::By] keys:Expr ++ [T::Comma])? having:([T::Having] e:Expr)?
            order:([T::Order] [T::By] keys:Sort ++ [T::Comma])? limit:([T::Limit] e:Expr)?)
            => Box::new(Query { distinct: distinct.is_some(), items, from, joins, filter,
                group: group.unwrap_or_default(), having, order: order.unwrap_or_default(), limit });
        Subquery([T::Open] Query [T::Close]);
        Item([T::Star]) => Item::All;
        Item(e:Expr alias:Alias?) => Item::Expr(e, alias);
        Table(name:Name alias:Alias?) => Table::Named(name, alias);
        Table(q:Subquery alias:Alias) => Table::Derived(q, alias);
        Join([T::Inner]? [T::Join] t:Table [T::On] e:Expr) => Join::Inner(t, e);
        Join([T::Left] [T::Join] t:Table [T::On] e:Expr) => Join::Left(t, e);
        Where([T::Where] Expr);
        Sort(e:Expr [T::Asc]?) => (e, Direction::Ascending);
        Sort(e:Expr [T::Desc]) => (e, Direction::Descending);
        Alias([T::As]? name:Name) => name;
        Name([T::Ident(name)]) => name;
        List([T::Open] items:Expr ++ [T::Comma] [T::Close]) => items;

        #[left(1)] Expr(a:Expr [T::Or] b:Expr) => binary(a, "OR", b);
        #[left(2)] Expr(a:Expr [T::And] b:Expr) => binary(a, "AND", b);
        #[right(3)] Expr([T::Not] a:Expr) => unary("NOT", a);
        #[left(4)] Expr(a:Expr [T::Eq] b:Expr) => binary(a, "=", b);
        #[left(4)] Expr(a:Expr [T::Compare(op)] b:Expr) => binary(a, op, b);
        #[left(4)] Expr(a:Expr [T::Is] not:[T::Not]? [T::Null]) => unary(not.map_or("IS NULL", |_| "IS NOT NULL"), a);
        #[left(4)] Expr(a:Expr [T::In] q:Subquery) => Expr::InQuery(Box::new(a), q);
        #[left(4)] Expr(a:Expr [T::In] items:List) => Expr::In(Box::new(a), items);
        #[left(5)] Expr(a:Expr [T::Plus] b:Expr) => binary(a, "+", b);
        #[left(5)] Expr(a:Expr [T::Minus] b:Expr) => binary(a, "-", b);
        #[left(6)] Expr(a:Expr [T::Star] b:Expr) => binary(a, "*", b);
        #[left(6)] Expr(a:Expr [T::Slash] b:Expr) => binary(a, "/", b);
        #[right(7)] Expr([T::Minus] a:Expr) => unary("-", a);
        Expr([T::Null]) => Expr::Null;
        Expr([T::Number(n)]) => Expr::Number(*n);
        Expr([T::Text(text)]) => Expr::Text(text);
        Expr(f:Name [T::Open] [T::Star] [T::Close]) => Expr::Call(f, vec![Expr::Star]);
        Expr(f:Name [T::Open] args:Expr ** [T::Comma] [T::Close]) => Expr::Call(f, args);
        Expr(table:(t:Name [T::Dot])? column:Name) => Expr::Column(table, column);
        Expr([T::Exists] q:Subquery) => Expr::Exists(q);
        Expr(q:Subquery) => Expr::Subquery(q);
        Expr([T::Open] Expr [T::Close]);
    }
}

peg::parser! {
    pub grammar peer<'a>() for [Token<'a>] {
        pub rule script() -> Vec<Statement<'a>> = (s:statement() [T::Semi] { s })*
        rule statement() -> Statement<'a>
            = q:query() { Statement::Select(q) }
            / [T::Insert] [T::Into] table:name() [T::Open] columns:name() ++ [T::Comma] [T::Close]
              [T::Values] rows:list() ++ [T::Comma] { Statement::Insert { table, columns, rows } }
            / [T::Update] table:name() [T::Set] changes:(c:name() [T::Eq] e:expr() { (c, e) }) ++ [T::Comma]
              filter:filter()? { Statement::Update { table, changes, filter } }
            / [T::Delete] [T::From] table:name() filter:filter()? { Statement::Delete { table, filter } }
        rule query() -> Box<Query<'a>>
            = [T::Select] distinct:[T::Distinct]? items:item() ++ [T::Comma] [T::From] from:table() ++ [T::Comma]
              joins:join()* filter:filter()? group:([T::Group] [T::By] k:expr() ++ [T::Comma] { k })?
              having:([T::Having] e:expr() { e })? order:([T::Order] [T::By] k:sort() ++ [T::Comma] { k })?
              limit:([T::Limit] e:expr() { e })?
              { Box::new(Query { distinct: distinct.is_some(), items, from, joins, filter,
                  group: group.unwrap_or_default(), having, order: order.unwrap_or_default(), limit }) }
        rule subquery() -> Box<Query<'a>> = [T::Open] q:query() [T::Close] { q }
        rule item() -> Item<'a> = [T::Star] { Item::All } / e:expr() a:alias()? { Item::Expr(e, a) }
        rule table() -> Table<'a> = n:name() a:alias()? { Table::Named(n, a) } / q:subquery() a:alias() { Table::Derived(q, a) }
        rule join() -> Join<'a>
            = [T::Inner]? [T::Join] t:table() [T::On] e:expr() { Join::Inner(t, e) }
            / [T::Left] [T::Join] t:table() [T::On] e:expr() { Join::Left(t, e) }
        rule filter() -> Expr<'a> = [T::Where] e:expr() { e }
        rule sort() -> (Expr<'a>, Direction) = e:expr() d:([T::Desc] { Direction::Descending } / [T::Asc]? { Direction::Ascending }) { (e, d) }
        rule alias() -> &'a str = [T::As]? n:name() { n }
        rule name() -> &'a str = [T::Ident(name)] { name }
        rule list() -> Vec<Expr<'a>> = [T::Open] items:expr() ++ [T::Comma] [T::Close] { items }
        rule expr() -> Expr<'a> = precedence! {
            a:(@) [T::Or] b:@ { binary(a, "OR", b) }
            --
            a:(@) [T::And] b:@ { binary(a, "AND", b) }
            --
            [T::Not] a:(@) { unary("NOT", a) }
            --
            a:(@) [T::Eq] b:@ { binary(a, "=", b) }
            a:(@) [T::Compare(op)] b:@ { binary(a, op, b) }
            a:(@) [T::Is] not:[T::Not]? [T::Null] { unary(not.map_or("IS NULL", |_| "IS NOT NULL"), a) }
            a:(@) [T::In] q:subquery() { Expr::InQuery(Box::new(a), q) }
            a:(@) [T::In] items:list() { Expr::In(Box::new(a), items) }
            --
            a:(@) [T::Plus] b:@ { binary(a, "+", b) }
            a:(@) [T::Minus] b:@ { binary(a, "-", b) }
            --
            a:(@) [T::Star] b:@ { binary(a, "*", b) }
            a:(@) [T::Slash] b:@ { binary(a, "/", b) }
            --
            [T::Minus] a:(@) { unary("-", a) }
            --
            [T::Null] { Expr::Null }
            [T::Number(n)] { Expr::Number(n) }
            [T::Text(text)] { Expr::Text(text) }
            f:name() [T::Open] args:([T::Star] { vec![Expr::Star] } / expr() ** [T::Comma]) [T::Close] { Expr::Call(f, args) }
            table:(t:name() [T::Dot] { t })? column:name() { Expr::Column(table, column) }
            [T::Exists] q:subquery() { Expr::Exists(q) }
            q:subquery() { Expr::Subquery(q) }
            [T::Open] e:expr() [T::Close] { e }
        }
    }
}

/// Symbols and their alternatives. `{symbol}` expands, `{int}` to a number; the first alternative ends recursion.
const TEMPLATES: &[(&str, &str)] = &[
    (
        "statement",
        "{query}|{query}|{query}|DELETE FROM {table}{where}|UPDATE {table} SET {changes}{where}\
        |INSERT INTO {table} (id, name, {name}) VALUES {rows}",
    ),
    ("changes", "{name} = {value}|{name} = {literal}, {changes}"),
    ("rows", "({int}, {text}, {literal})|({int}, {text}, {value}),\n  {rows}"),
    (
        "query",
        "SELECT {name} FROM {table}|SELECT * FROM {source}{where}{order}|SELECT DISTINCT {items} FROM {source}{where}\
        |SELECT {items}\nFROM {source}{joins}{where}{order}|SELECT {items}\nFROM {source}{joins}{where}{group}{order}",
    ),
    ("items", "{column}|{value} AS {name}|{column}, {items}|{value} {name}, {items}"),
    (
        "source",
        "{table}|{table} {alias}|{table} AS {alias}|{table} a, {table} b|({query}) AS {alias}",
    ),
    (
        "joins",
        "|\nJOIN {table} {alias} ON {column} = {column}{joins}|\nLEFT JOIN {table} {alias} ON {test}{joins}|\nINNER JOIN {table} ON {test}",
    ),
    ("where", "|\nWHERE {test}|\nWHERE {test} AND {test}"),
    ("group", "\nGROUP BY {column}|\nGROUP BY {column}, {column} HAVING count(*) > {int}"),
    (
        "order",
        "|\nORDER BY {column}|\nORDER BY {value} DESC, {column} ASC|\nORDER BY {column} DESC LIMIT {int}",
    ),
    (
        "test",
        "{column} = {literal}|{column} <> {text}|{value} >= {value}|{column} < {value}|{test} AND {test}|{test} OR {test}\
        |NOT {test}|({test} OR {test})|{column} IS NULL|{column} IS NOT NULL|{column} IN ({int}, {int}, {int})\
        |{column} IN ({query})|EXISTS ({query})|{column} > ({query})",
    ),
    (
        "value",
        "{column}|{column}|{column}|{int}|{int}.{int}|{value} + {value}|{value} * {value}|({value} - {value}) / {int}\
        |-{column}|sum({value})|coalesce({column}, {literal})|count(*)|now()",
    ),
    ("literal", "{int}|{int}.{int}|{text}|NULL"),
    ("text", "'open'|'shipped'|'O''Brien'|'2024-03-01'|'New York'|'user{int}@example.com'"),
    ("column", "{name}|{alias}.{name}"),
    ("name", "id|name|price|quantity|status|created_at|customer_id|total|region|email"),
    ("table", "orders|customers|products|line_items|invoices|warehouses"),
    ("alias", "o|c|p|li"),
];

fn expand(symbol: &str, depth: usize, rng: &mut Rng, out: &mut String) {
    let Some((_, choices)) = TEMPLATES.iter().find(|(name, _)| *name == symbol) else {
        return out.push_str(&rng.u32(1..2000).to_string());
    };
    let choices: Vec<_> = choices.split('|').collect();
    let stop = depth > 4 && matches!(symbol, "query" | "test" | "value");
    let choice = choices[if stop { 0 } else { rng.usize(..choices.len()) }];
    for (i, part) in choice.split(['{', '}']).enumerate() {
        if i % 2 == 0 { out.push_str(part) } else { expand(part, depth + 1, rng, out) }
    }
}

pub fn sample(bytes: usize) -> String {
    let (mut rng, mut out) = (Rng::with_seed(1), String::new());
    while out.len() < bytes {
        expand("statement", 0, &mut rng, &mut out);
        out.push_str(";\n");
    }
    out
}
