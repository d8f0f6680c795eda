//! The life cycle of the protocol, and which function answers which message.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::{ClientCapabilities, MessageType};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};
use unitcheck_project::{Columns, ProjectOptions};

use crate::protocol::{Named, Uri};
use crate::session::Session;
use crate::transport::{self, Malformed};
use crate::{actions, completion, diagnostics, units};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Continue,
    Exit,
}

enum Stage {
    Starting,
    Serving(Box<Session>),
    ShutDown,
}

/// `None` is null.
type Answer = Result<Option<Box<RawValue>>, (ErrorCode, String)>;

/// The parts of `initialize` that we use, so that a client's oddities elsewhere do no harm.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Initialize {
    root_uri: Option<Uri>,
    workspace_folders: Option<Vec<Named>>,
    capabilities: Value,
}

pub struct Server<W> {
    options: ProjectOptions,
    output: W,
    stage: Stage,
    capabilities: ClientCapabilities,
    requests_sent: i32,
    /// Whether the client should ask for hints again once all diagnostics are out.
    hints_are_stale: bool,
}

impl<W: Write> Server<W> {
    pub fn new(options: ProjectOptions, output: W) -> Self {
        Self {
            options,
            output,
            stage: Stage::Starting,
            capabilities: ClientCapabilities::default(),
            requests_sent: 0,
            hints_are_stale: false,
        }
    }

    pub fn was_shut_down(&self) -> bool {
        matches!(self.stage, Stage::ShutDown)
    }

    pub fn receive(&mut self, message: Result<Message, Malformed>) -> io::Result<Flow> {
        match message {
            Err(malformed) => malformed.reply(&mut self.output)?,
            Ok(Message::Request(Request { id, method, params })) => {
                match contained(|| self.answer(&method, params)) {
                    Ok(result) => transport::respond(&mut self.output, id, result)?,
                    Err((code, message)) => {
                        Message::from(Response::new_err(id, code as i32, message))
                            .write(&mut self.output)?
                    }
                }
            }
            Ok(Message::Notification(Notification { method, params })) => match method.as_str() {
                "exit" => return Ok(Flow::Exit),
                "initialized" => self.watch_files()?,
                _ => {
                    if let Err((_, cause)) = contained(|| self.take_note(&method, params)) {
                        self.tell("window/logMessage", &format!("{method}: {cause}"))?;
                    }
                }
            },
            Ok(Message::Response(_)) => {}
        }
        Ok(Flow::Continue)
    }

    /// Checks one document that may be out of date. Gives whether there was one.
    pub fn publish_next(&mut self) -> io::Result<bool> {
        let Stage::Serving(session) = &mut self.stage else {
            return Ok(false);
        };
        let Some(uri) = session.next_stale() else {
            if std::mem::take(&mut self.hints_are_stale) {
                self.ask("workspace/inlayHint/refresh", Value::Null)?;
            }
            return Ok(false);
        };
        let update = contained(|| Ok(diagnostics::update(session, &uri)));
        for complaint in session.take_complaints() {
            self.tell("window/showMessage", &complaint)?;
        }
        match update {
            Ok(Some(update)) => self.notify("textDocument/publishDiagnostics", update)?,
            Ok(None) => {}
            Err((_, cause)) => {
                self.tell("window/logMessage", &format!("{}: {cause}", uri.as_str()))?
            }
        }
        Ok(true)
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        let refuse = |code, message: &str| Err((code, message.to_owned()));
        match (&mut self.stage, method) {
            (Stage::Starting, "initialize") => call(params, |params| self.initialize(params)),
            (Stage::Starting, _) => refuse(ErrorCode::ServerNotInitialized, "initialize first"),
            (Stage::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (_, "initialize") => refuse(ErrorCode::InvalidRequest, "already initialized"),
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(None)
            }
            (Stage::Serving(session), _) => match method {
                "textDocument/codeAction" => call(params, |p| actions::offer(session, p)),
                "textDocument/completion" => call(params, |p| completion::complete(session, p)),
                "textDocument/hover" => call(params, |p| units::hover(session, p)),
                "textDocument/inlayHint" => call(params, |p| units::hints(session, p)),
                _ => refuse(ErrorCode::MethodNotFound, &format!("no method {method}")),
            },
        }
    }

    fn take_note(&mut self, method: &str, params: Value) -> Answer {
        let Stage::Serving(session) = &mut self.stage else {
            return Ok(None);
        };
        let done = match method {
            "textDocument/didOpen" => return call(params, |p| session.open(p)),
            "textDocument/didChange" => call(params, |p| session.change(p)),
            "textDocument/didClose" => call(params, |p| session.close(p)),
            "workspace/didChangeWorkspaceFolders" => call(params, |p| session.change_folders(p)),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                session.invalidate();
                Ok(None)
            }
            _ => return Ok(None),
        };
        // A client asks again by itself only for the document that it changed.
        let is_only_document = method == "textDocument/didChange" && session.open_count() == 1;
        let workspace = self.capabilities.workspace.as_ref();
        let refreshes = workspace.and_then(|it| it.inlay_hint.as_ref()?.refresh_support);
        self.hints_are_stale |= refreshes == Some(true) && !is_only_document;
        done
    }

    fn initialize(&mut self, params: Initialize) -> Value {
        self.capabilities = serde_json::from_value(params.capabilities).unwrap_or_default();
        let general = self.capabilities.general.as_ref();
        let offered = general.and_then(|general| general.position_encodings.as_ref());
        let (encoding, columns) = (offered.into_iter().flatten())
            .find_map(|encoding| match encoding.as_str() {
                "utf-8" => Some(("utf-8", Columns::Bytes)),
                "utf-16" => Some(("utf-16", Columns::Utf16)),
                "utf-32" => Some(("utf-32", Columns::Characters)),
                _ => None,
            })
            .unwrap_or(("utf-16", Columns::Utf16));

        let folders = params.workspace_folders.into_iter().flatten();
        let mut folders: Vec<_> = (folders.map(|folder| folder.uri).chain(params.root_uri))
            .filter_map(|uri| uri.path())
            .collect();
        folders.dedup();
        let mut options = self.options.clone();
        if !folders.is_empty() {
            options.folders = folders;
        }
        self.stage = Stage::Serving(Box::new(Session::new(options, columns)));
        json!({
            "serverInfo": {"name": "unitcheck", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": encoding,
                "textDocumentSync": {"openClose": true, "change": 2, "save": true},
                "hoverProvider": true,
                "inlayHintProvider": true,
                "codeActionProvider": {"codeActionKinds": [actions::QUICK_FIX, actions::FIX_ALL]},
                "completionProvider": {"triggerCharacters": ["\"", "'", "/", "*"]},
                "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
            },
        })
    }

    fn watch_files(&mut self) -> io::Result<()> {
        let workspace = self.capabilities.workspace.as_ref();
        if workspace.and_then(|it| it.did_change_watched_files?.dynamic_registration) != Some(true)
        {
            return Ok(());
        }
        let watchers = ["**/*.{py,pyi,sipy}", "**/pyproject.toml"];
        let registration = json!({
            "id": "files",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": {"watchers": watchers.map(|glob| json!({"globPattern": glob}))},
        });
        let params = json!({"registrations": [registration]});
        self.ask("client/registerCapability", params)
    }

    fn ask(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.requests_sent = self.requests_sent.wrapping_add(1);
        let request = Request::new(self.requests_sent.into(), method.into(), params);
        Message::from(request).write(&mut self.output)
    }

    fn notify(&mut self, method: &str, params: impl Serialize) -> io::Result<()> {
        transport::notify(&mut self.output, method, params)
    }

    fn tell(&mut self, method: &str, error: &str) -> io::Result<()> {
        let message = format!("unitcheck: {error}");
        self.notify(
            method,
            json!({"type": MessageType::ERROR, "message": message}),
        )
    }
}

fn call<P: DeserializeOwned, R: Serialize>(params: Value, handler: impl FnOnce(P) -> R) -> Answer {
    match serde_json::from_value(params) {
        Ok(params) => to_raw_value(&handler(params))
            .map(Some)
            .map_err(|error| (ErrorCode::InternalError, error.to_string())),
        Err(error) => Err((ErrorCode::InvalidParams, format!("bad parameters: {error}"))),
    }
}

/// A panic costs one message, not the session.
fn contained<T>(
    work: impl FnOnce() -> Result<T, (ErrorCode, String)>,
) -> Result<T, (ErrorCode, String)> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "a fault in unitcheck; its standard error has the details";
        Err((ErrorCode::InternalError, message.into()))
    })
}
