//! A language server on standard input and output. All that it knows of its language is in
//! `grammar.rs`.

mod document;
mod features;
mod grammar;

use std::collections::HashMap;
use std::error::Error;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Notification as _,
    PublishDiagnostics,
};
use lsp_types::request::{Completion, DocumentSymbolRequest, Request as _};
use lsp_types::{
    CompletionOptions, CompletionParams, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, DocumentSymbolParams, OneOf, PublishDiagnosticsParams,
    ServerCapabilities, TextDocumentSyncKind, Url,
};
use serde_json::{Value, from_value, to_value};

use document::Document;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Default)]
struct Server {
    documents: HashMap<Url, Document>,
}

impl Server {
    fn document(&self, uri: &Url) -> Result<&Document> {
        Ok(self.documents.get(uri).ok_or_else(|| format!("{uri} is not open"))?)
    }

    /// `None` for a method that the server does not have.
    fn answer(&self, Request { method, params, .. }: Request) -> Result<Option<Value>> {
        Ok(Some(match &method[..] {
            Completion::METHOD => {
                let place = from_value::<CompletionParams>(params)?.text_document_position;
                to_value(features::completions(
                    self.document(&place.text_document.uri)?,
                    place.position,
                )?)?
            }
            DocumentSymbolRequest::METHOD => {
                let uri = from_value::<DocumentSymbolParams>(params)?.text_document.uri;
                to_value(features::symbols(self.document(&uri)?)?)?
            }
            _ => return Ok(None),
        }))
    }

    /// Follows the editor's files. Returns the new diagnostics of one that has changed.
    fn notice(
        &mut self,
        Notification { method, params }: Notification,
    ) -> Result<Option<Notification>> {
        let (uri, text) = match &method[..] {
            DidOpenTextDocument::METHOD => {
                let opened = from_value::<DidOpenTextDocumentParams>(params)?.text_document;
                (opened.uri, Some(opened.text))
            }
            DidChangeTextDocument::METHOD => {
                let mut changed = from_value::<DidChangeTextDocumentParams>(params)?;
                (
                    changed.text_document.uri,
                    Some(changed.content_changes.pop().ok_or("a change has no text")?.text),
                )
            }
            DidCloseTextDocument::METHOD => {
                (from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri, None)
            }
            _ => return Ok(None),
        };
        let document = text.map(Document::new);
        let diagnostics = document.as_ref().map(features::diagnostics).unwrap_or_default();
        self.documents.remove(&uri);
        self.documents.extend(document.map(|document| (uri.clone(), document)));
        let params = PublishDiagnosticsParams::new(uri, diagnostics, None);
        Ok(Some(Notification::new(PublishDiagnostics::METHOD.into(), params)))
    }
}

fn main() -> Result<()> {
    let ((connection, threads), mut server) = (Connection::stdio(), Server::default());
    connection.initialize(to_value(ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
        completion_provider: Some(CompletionOptions::default()),
        document_symbol_provider: Some(OneOf::Left(true)),
        ..ServerCapabilities::default()
    })?)?;
    for message in &connection.receiver {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => {
                let (id, unknown) =
                    (request.id.clone(), format!("there is no `{}`", request.method));
                let response = match server.answer(request) {
                    Ok(Some(result)) => Response::new_ok(id, result),
                    Ok(None) => Response::new_err(id, ErrorCode::MethodNotFound as i32, unknown),
                    Err(error) => {
                        Response::new_err(id, ErrorCode::RequestFailed as i32, error.to_string())
                    }
                };
                connection.sender.send(response.into())?;
            }
            Message::Notification(notification) => match server.notice(notification) {
                Ok(Some(diagnostics)) => connection.sender.send(diagnostics.into())?,
                Ok(None) => {}
                Err(error) => eprintln!("a notification was ignored: {error}"),
            },
            Message::Response(_) => {}
        }
    }
    drop(connection);
    Ok(threads.join()?)
}
