//! Talks to the server over its standard input and output, through the client of `async-lsp`.

use std::ops::ControlFlow;
use std::process::Stdio;

use async_lsp::lsp_types::notification::PublishDiagnostics;
use async_lsp::lsp_types::{
    CompletionResponse, Diagnostic, DocumentSymbolResponse, InitializeParams, InitializedParams,
    Position,
};
use async_lsp::router::Router;
use async_lsp::{LanguageServer, MainLoop, ServerSocket};
use futures::StreamExt;
use futures::channel::mpsc::{UnboundedReceiver, unbounded};
use serde_json::{from_value, json};

const URI: &str = "file:///settings.let";

struct Editor {
    server: ServerSocket,
    diagnostics: UnboundedReceiver<Vec<Diagnostic>>,
}

impl Editor {
    /// Replaces the text, and returns each diagnostic after its line and column.
    async fn edit(&mut self, text: &str) -> Vec<String> {
        let change = json!({ "textDocument": { "uri": URI, "version": 2 }, "contentChanges": [{ "text": text }] });
        self.server.did_change(from_value(change).unwrap()).unwrap();
        let show = |it: Diagnostic| {
            format!("{}:{} {}", it.range.start.line, it.range.start.character, it.message)
        };
        self.diagnostics.next().await.unwrap().into_iter().map(show).collect()
    }

    async fn symbols(&mut self) -> Vec<String> {
        let found = self
            .server
            .document_symbol(from_value(json!({ "textDocument": { "uri": URI } })).unwrap());
        let Some(DocumentSymbolResponse::Nested(symbols)) = found.await.unwrap() else {
            panic!("no symbols")
        };
        symbols.into_iter().map(|it| format!("{}: {}", it.name, it.detail.unwrap())).collect()
    }

    /// The completions at the end of a text of one line.
    async fn complete(&mut self, text: &str) -> Vec<String> {
        self.edit(text).await;
        let place = json!({ "textDocument": { "uri": URI }, "position": Position::new(0, 999) });
        let found = self.server.completion(from_value(place).unwrap()).await.unwrap();
        let Some(CompletionResponse::Array(items)) = found else { panic!("no completions") };
        items.into_iter().map(|item| item.label).collect()
    }
}

async fn session(mut editor: Editor) {
    let capabilities =
        editor.server.initialize(InitializeParams::default()).await.unwrap().capabilities;
    assert!(capabilities.completion_provider.is_some());
    editor.server.initialized(InitializedParams {}).unwrap();
    let text = "let width, title : int, text = 80, \"Notes\";\n";
    let opened =
        json!({ "textDocument": { "uri": URI, "languageId": "let", "version": 1, "text": text } });
    editor.server.did_open(from_value(opened).unwrap()).unwrap();
    assert_eq!(editor.diagnostics.next().await, Some(Vec::new()));
    assert_eq!(editor.symbols().await, ["width: int = 80", "title: text = \"Notes\""]);

    let diagnostics = editor
        .edit("let a, b : text, int = \"😀\";\r\nlet on : bool = true;\rlet c : int 1;")
        .await;
    assert_eq!(
        diagnostics,
        [
            "0:27 expected ',', found ';'; insert `,` '0'..='9'",
            "2:12 expected '=', found '1'; insert `=`"
        ]
    );
    assert_eq!(
        editor.symbols().await,
        ["a: text = \"😀\"", "b: int = ", "on: bool = true", "c: int = 1"]
    );

    assert_eq!(editor.complete("").await, ["let"]);
    assert_eq!(editor.complete("let a, b : int, te").await, ["bool", "int", "text", "["]);
    assert_eq!(editor.complete("let a, b : int, int = 1 ").await, [","]);
    assert_eq!(editor.complete("let a, b : int, int = 1, 2 ").await, [";"]);
    assert_eq!(editor.complete("let : int = ; let on : bool = true; let a : int ").await, ["="]);

    let unopened = json!({ "textDocument": { "uri": "file:///other.let" } });
    let refusal = editor.server.document_symbol(from_value(unopened).unwrap()).await.unwrap_err();
    assert!(refusal.to_string().contains("is not open"), "{refusal}");
    editor.server.shutdown(()).await.unwrap();
    editor.server.exit(()).unwrap();
}

#[test]
fn an_editor_gets_diagnostics_symbols_and_completions() {
    let (sender, diagnostics) = unbounded();
    let (client, server) = MainLoop::new_client(|_| {
        let mut router = Router::new(sender);
        router.notification::<PublishDiagnostics>(|sender, params| {
            sender.unbounded_send(params.diagnostics).unwrap();
            ControlFlow::Continue(())
        });
        router
    });
    let mut command = async_process::Command::new(env!("CARGO_BIN_EXE_language-server"));
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).kill_on_drop(true).spawn().unwrap();
    let messages = client.run_buffered(child.stdout.take().unwrap(), child.stdin.take().unwrap());
    futures::executor::block_on(async {
        // The client's loop ends when the server closes its output.
        let _ = futures::future::join(
            messages,
            session(Editor { server: server.clone(), diagnostics }),
        )
        .await;
        assert!(child.status().await.unwrap().success());
    });
}
