//! The format of Minimalist Grammar compilers: `A --> B C [0,0;1,0][0,1]` and `A --> "word"`,
//! each with an optional `(* comment *)`.

use lcfrs_grammar::base::List;

use super::content::{Content, Entry, Piece};
use super::file::File;
use lcfrs_grammar::{Diagnostics, Origin, abridged};
use lcfrs_tables::Weight;

pub(super) fn read(file: &File, diagnostics: &mut Diagnostics) -> Option<Content> {
    let mut content = Content::default();
    let mut open_comment = None;
    let sound = file.each_line(diagnostics, |line, origin| {
        let line = without_comments(line, origin, &mut open_comment);
        if !line.trim().is_empty() {
            content.entries.push(rule(line.trim(), origin)?);
        }
        Ok(())
    });
    if let Some(origin) = open_comment {
        diagnostics.error(origin, "this comment has no closing `*)`; is the file truncated?");
        return None;
    }
    sound.then_some(content)
}

fn without_comments(line: &str, origin: &Origin, open: &mut Option<Origin>) -> String {
    let (mut kept, mut quoted) = (String::new(), false);
    let mut rest = line.chars().peekable();
    while let Some(character) = rest.next() {
        match character {
            '*' if open.is_some() && rest.next_if_eq(&')').is_some() => *open = None,
            _ if open.is_some() => {}
            '(' if !quoted && rest.next_if_eq(&'*').is_some() => *open = Some(origin.clone()),
            _ => {
                quoted ^= character == '"';
                kept.push(character);
            }
        }
    }
    kept
}

fn rule(line: &str, origin: &Origin) -> Result<Entry, String> {
    let shape = |cause: &str| {
        format!("{cause}; a rule is like `A --> B C [0,0;1,0][0,1]` or `A --> \"word\"`")
    };
    let (head, body) = line.split_once("-->").ok_or_else(|| shape("this line has no `-->`"))?;
    let (head, body) = (head.trim(), body.trim());
    if head.split_whitespace().count() != 1 {
        return Err(shape("one nonterminal must stand before `-->`"));
    }
    let (children, components) = if let Some(word) = body.strip_prefix('"') {
        let word = word.strip_suffix('"').ok_or_else(|| shape("the word has no closing quote"))?;
        ("", vec![Vec::from_iter((!word.is_empty()).then(|| Piece::Word(word.into())))])
    } else {
        let (children, spelling) =
            body.split_at(body.find('[').ok_or_else(|| shape("the rule has no components"))?);
        let each = |text: &str| {
            component(text).ok_or_else(|| shape(&format!("bad component {:?}", abridged(text))))
        };
        (children, spelling.split_inclusive(']').map(each).collect::<Result<_, _>>()?)
    };
    let children = children.split_whitespace().map(String::from).list();
    Ok(Entry {
        head: head.into(),
        children,
        components,
        weight: Weight::default(),
        origin: origin.clone(),
    })
}

fn component(text: &str) -> Option<Vec<Piece>> {
    let inner = text.trim().strip_prefix('[')?.strip_suffix(']')?.trim();
    let variable = |text: &str| {
        let (child, component) = text.split_once(',')?;
        Some(Piece::Variable(child.trim().parse().ok()?, component.trim().parse().ok()?))
    };
    if inner.is_empty() { Some(Vec::new()) } else { inner.split(';').map(variable).collect() }
}
