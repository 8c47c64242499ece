//! The protocol: requests are answered in order, and diagnostics go out when nothing is waiting.

use std::collections::HashMap;
use std::io::{self, ErrorKind, Write};
use std::rc::Rc;
use std::sync::mpsc::Receiver;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::cursor::Cursor;
use crate::snapshot::Snapshot;
use crate::workspace::Workspace;
use crate::{features, uri};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    New,
    Serving,
    ShutDown,
}

#[derive(Default)]
struct Server {
    stage: Stage,
    workspace: Workspace,
    hovers_in_markdown: bool,
    /// The open documents whose diagnostics may be out of date, the most urgent last.
    stale: Vec<String>,
    /// What the diagnostics of each open document were last made from.
    published: HashMap<String, Rc<Snapshot>>,
    outbox: Vec<Message>,
}

type Answer = Result<Value, (ErrorCode, String)>;

pub(crate) fn run(
    inbox: &Receiver<io::Result<Message>>,
    output: &mut dyn Write,
) -> io::Result<bool> {
    let mut server = Server::default();
    loop {
        server.outbox.drain(..).try_for_each(|it| it.write(&mut &mut *output))?;
        let waiting = inbox.try_recv().ok();
        if waiting.is_none() {
            if let Some(uri) = server.stale.pop() {
                server.publish(&uri);
                continue;
            }
            server.workspace.forget_unused();
        }
        match waiting.or_else(|| inbox.recv().ok()) {
            None => break,
            Some(Ok(Message::Notification(it))) if it.method == "exit" => break,
            Some(Ok(Message::Notification(it))) => server.notified(&it),
            Some(Ok(Message::Request(it))) => server.requested(it),
            Some(Ok(Message::Response(_))) => {}
            Some(Err(error)) if error.kind() == ErrorKind::InvalidData => {
                server.complain("a message is not in the form of the protocol");
            }
            Some(Err(error)) => return Err(error),
        }
    }
    Ok(server.stage == Stage::ShutDown)
}

impl Server {
    fn requested(&mut self, Request { id, method, params }: Request) {
        let answer = match (self.stage, method.as_str()) {
            (Stage::New, "initialize") => Ok(self.initialize(&params)),
            (Stage::New, _) => {
                Err((ErrorCode::ServerNotInitialized, "send `initialize` first".into()))
            }
            (Stage::ShutDown, _) => {
                Err((ErrorCode::InvalidRequest, "the server is shut down".into()))
            }
            (Stage::Serving, "shutdown") => {
                self.stage = Stage::ShutDown;
                std::mem::take(&mut self.stale).iter().rev().for_each(|uri| self.publish(uri));
                Ok(Value::Null)
            }
            (Stage::Serving, method) => self.answer(method, &params),
        };
        self.outbox.push(Message::Response(match answer {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }));
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.stage = Stage::Serving;
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let roots = folders.map(|it| &it["uri"]).chain([&params["rootUri"]]);
        self.workspace.roots = roots.filter_map(|it| uri::to_path(it.as_str()?)).collect();
        self.workspace.roots.dedup();
        let formats = params["capabilities"]["textDocument"]["hover"]["contentFormat"].as_array();
        self.hovers_in_markdown = formats.is_some_and(|it| it.iter().any(|it| it == "markdown"));
        json!({
            "serverInfo": { "name": "expressc", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": { "openClose": true, "change": 2, "save": true },
                "completionProvider": { "triggerCharacters": [".", "\\"] },
                "definitionProvider": true,
                "referencesProvider": true,
                "hoverProvider": true,
                "documentSymbolProvider": true,
                "workspaceSymbolProvider": true,
                "documentFormattingProvider": true,
            },
        })
    }

    fn answer(&mut self, method: &str, params: &Value) -> Answer {
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let not_open = || (ErrorCode::InvalidParams, format!("`{uri}` is not open"));
        match method {
            "textDocument/definition" => self.at_cursor(params, &|it, _| features::definition(it)),
            "textDocument/references" => self.at_cursor(params, &|it, _| {
                features::references(it, params["context"]["includeDeclaration"] == true)
            }),
            "textDocument/hover" => {
                self.at_cursor(params, &|it, server| features::hover(it, server.hovers_in_markdown))
            }
            "textDocument/completion" => self.at_cursor(params, &|it, server| {
                features::completion(it, &server.workspace.schemas().collect::<Vec<_>>())
            }),
            "textDocument/formatting" => {
                self.workspace.document(uri).map(features::formatting).ok_or_else(not_open)
            }
            "textDocument/documentSymbol" => {
                let (snapshot, place) = self.workspace.snapshot(uri).ok_or_else(not_open)?;
                Ok(features::document_symbols(&snapshot, snapshot.files[place]))
            }
            "workspace/symbol" => {
                let uris = self.workspace.open_uris();
                let open = uris.iter().filter_map(|it| Some(self.workspace.snapshot(it)?.0));
                let query = params["query"].as_str().unwrap_or_default();
                Ok(features::workspace_symbols(&open.collect::<Vec<_>>(), query))
            }
            _ => Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
        }
    }

    fn at_cursor(
        &mut self,
        params: &Value,
        feature: &dyn Fn(&Cursor<'_>, &Server) -> Value,
    ) -> Answer {
        let invalid = |message: String| (ErrorCode::InvalidParams, message);
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let (snapshot, place) =
            self.workspace.snapshot(uri).ok_or_else(|| invalid(format!("`{uri}` is not open")))?;
        let file = snapshot.files[place];
        let offset = snapshot.offset(file, &params["position"]);
        let offset = offset.ok_or_else(|| invalid("there is no position".to_owned()))?;
        Ok(feature(&Cursor::new(&snapshot, file, offset), self))
    }

    fn notified(&mut self, Notification { method, params }: &Notification) {
        if self.stage != Stage::Serving {
            return;
        }
        let document = &params["textDocument"];
        let (uri, version) =
            (document["uri"].as_str().unwrap_or_default(), document["version"].clone());
        match method.as_str() {
            "textDocument/didChange" => {
                let changes = params["contentChanges"].as_array();
                if changes.and_then(|it| self.workspace.change(uri, it, version)).is_none() {
                    self.complain(&format!(
                        "a change to {uri} could not be applied; open it again"
                    ));
                }
            }
            "textDocument/didOpen" => {
                self.workspace.open(uri, document["text"].as_str().unwrap_or_default(), version);
                self.workspace.search();
                self.published.remove(uri);
                self.publish(uri);
            }
            "textDocument/didClose" => {
                self.workspace.close(uri);
                self.workspace.search();
                self.published.remove(uri);
                self.send(
                    "textDocument/publishDiagnostics",
                    json!({ "uri": uri, "diagnostics": [] }),
                );
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.workspace.search(),
            _ => return,
        }
        self.stale = self.workspace.open_uris();
        self.stale.sort_by_key(|it| it == uri);
    }

    fn publish(&mut self, uri: &str) {
        let Some((snapshot, place)) = self.workspace.snapshot(uri) else { return };
        if self.published.get(uri).is_some_and(|it| Rc::ptr_eq(it, &snapshot)) {
            return;
        }
        let mut params = json!({ "uri": uri });
        params["diagnostics"] = features::diagnostics(&snapshot, snapshot.files[place]);
        if let Some(document) = self.workspace.document(uri).filter(|it| it.version.is_number()) {
            params["version"] = document.version.clone();
        }
        self.published.insert(uri.to_owned(), snapshot);
        self.send("textDocument/publishDiagnostics", params);
    }

    fn complain(&mut self, message: &str) {
        self.send(
            "window/showMessage",
            json!({ "type": 1, "message": format!("expressc: {message}") }),
        );
    }

    fn send(&mut self, method: &str, params: Value) {
        self.outbox.push(Notification { method: method.to_owned(), params }.into());
    }
}
