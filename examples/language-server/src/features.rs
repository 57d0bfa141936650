//! Diagnostics, symbols and completions, each from one or two calls of the parser.

use lcfrs::{Child, Error, ErrorKind, Node};
use lsp_types::{
    CompletionItem, Diagnostic, DiagnosticSeverity, DocumentSymbol, Position, SymbolKind,
};

use crate::document::Document;
use crate::grammar::Declarations;

/// Every syntax error. Its message says how to repair it.
pub fn diagnostics(document: &Document) -> Vec<Diagnostic> {
    let diagnostic = |error: &Error| Diagnostic {
        range: document.range(error.span().unwrap_or(0..0)),
        severity: Some(DiagnosticSeverity::ERROR),
        message: error.message().into(),
        ..Diagnostic::default()
    };
    match Declarations::parser().recover(&document.text) {
        Ok(recovered) => recovered.errors().iter().map(diagnostic).collect(),
        Err(limit) => vec![diagnostic(&limit)],
    }
}

/// A symbol for each binding. Its node has the name, the type and the value as children, however
/// far apart they stand.
pub fn symbols(document: &Document) -> Result<Vec<DocumentSymbol>, Error> {
    let recovered = Declarations::parser().recover_tree(&document.text)?;
    let symbol = |binding: Node<'_>| {
        let span = |label| {
            let child =
                binding.children().filter_map(Child::node).find(|node| node.label() == label)?;
            Some(child.spans()[0].clone())
        };
        let (name, kind, value) =
            (span("Name").filter(|name| !name.is_empty())?, span("Type")?, span("Value")?);
        #[allow(deprecated, reason = "the struct has no constructor")]
        Some(DocumentSymbol {
            name: document.text[name.clone()].into(),
            detail: Some(format!("{} = {}", &document.text[kind], &document.text[value.clone()])),
            kind: SymbolKind::VARIABLE,
            range: document.range(name.start..value.end),
            selection_range: document.range(name),
            tags: None,
            deprecated: None,
            children: None,
        })
    };
    let nodes = recovered.value().into_iter().flat_map(|tree| tree.nodes());
    let mut symbols: Vec<_> =
        nodes.filter(|node| node.label() == "Binding").filter_map(symbol).collect();
    symbols.sort_by_key(|symbol| symbol.range.start);
    Ok(symbols)
}

/// The keywords and signs that may stand in place of the word before the cursor.
pub fn completions(document: &Document, cursor: Position) -> Result<Vec<CompletionItem>, Error> {
    let typed = &document.text[..document.offset(cursor)];
    let prefix = last_declaration(typed.trim_end_matches(char::is_alphabetic))?;
    let next = match Declarations::parser().completions(prefix) {
        Err(error) if error.kind() == ErrorKind::Syntax => return Ok(Vec::new()),
        next => next?,
    };
    // Literals come in their quotes. Patterns, such as that of a name's letters, are left out.
    let literals = next.tokens().iter().filter_map(|token| {
        token.get(1..token.len() - 1).filter(|_| token.starts_with(['"', '\'']))
    });
    let item = |label: &str| CompletionItem { label: label.into(), ..CompletionItem::default() };
    Ok(literals.filter(|&label| label != "#" && !label.contains('\'')).map(item).collect())
}

/// The last declaration of a text, so that earlier mistakes do not matter.
fn last_declaration(text: &str) -> Result<&str, Error> {
    let recovered = Declarations::parser().recover_tree(text)?;
    let mut nodes = recovered
        .value()
        .into_iter()
        .flat_map(|tree| tree.root().children().filter_map(Child::node));
    let last = nodes.rfind(|node| node.label() == "Declaration");
    Ok(&text[last.map_or(0, |node| node.spans()[0].start)..])
}
