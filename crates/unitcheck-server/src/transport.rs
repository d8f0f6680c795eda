//! Reads and writes messages. `lsp-server` stops reading at the first malformed one, and writes
//! through a tree of values that is many times the size of the text.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, RequestId};
use serde::Serialize;
use serde_json::{Value, json};

const LONGEST_HEADER: u64 = 4096;
const LONGEST_BODY: u64 = 256 << 20;

pub struct Malformed {
    /// The request's, where it shows one; otherwise null.
    id: Value,
    code: ErrorCode,
    message: String,
}

impl Malformed {
    fn unreadable(message: String) -> Self {
        Self {
            id: Value::Null,
            code: ErrorCode::ParseError,
            message,
        }
    }

    /// `lsp_server::Response` cannot carry a null id.
    pub fn reply(&self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({"code": self.code as i32, "message": self.message});
        send(
            output,
            &json!({"jsonrpc": "2.0", "id": self.id, "error": error}),
        )
    }
}

#[derive(Serialize)]
struct Notification<'m, P> {
    jsonrpc: &'static str,
    method: &'m str,
    params: P,
}

#[derive(Serialize)]
struct Success<R> {
    jsonrpc: &'static str,
    id: RequestId,
    result: R,
}

pub fn notify(output: &mut impl Write, method: &str, params: impl Serialize) -> io::Result<()> {
    send(
        output,
        &Notification {
            jsonrpc: "2.0",
            method,
            params,
        },
    )
}

pub fn respond(output: &mut impl Write, id: RequestId, result: impl Serialize) -> io::Result<()> {
    send(
        output,
        &Success {
            jsonrpc: "2.0",
            id,
            result,
        },
    )
}

fn send(output: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let body = serde_json::to_string(message)?;
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

/// `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let Some(length) = read_headers(input)? else {
        let message = "the message has no valid Content-Length header";
        return Some(Err(Malformed::unreadable(message.into())));
    };
    let mut body = input.take(length);
    if length > LONGEST_BODY {
        io::copy(&mut body, &mut io::sink()).ok()?;
        let message = format!("the message is longer than {} MiB", LONGEST_BODY >> 20);
        return Some(Err(Malformed::unreadable(message)));
    }
    let mut bytes = Vec::new();
    (body.read_to_end(&mut bytes).ok()? as u64 == length).then(|| parse(&bytes))
}

/// The length of the body, if the headers give it.
fn read_headers(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut has_headers) = (None, false);
    loop {
        let mut line = Vec::new();
        let mut bounded = input.take(LONGEST_HEADER);
        bounded
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&n| n > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_headers {
            return Some(length);
        }
        has_headers |= !line.is_empty();
        // The rest of a body whose length was wrong may stand before the name.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        }
    }
}

fn parse(body: &[u8]) -> Result<Message, Malformed> {
    let value: Value = serde_json::from_slice(body)
        .map_err(|error| Malformed::unreadable(format!("the message is not JSON: {error}")))?;
    let id = value.get("id").cloned();
    match serde_json::from_value(value) {
        // With an id that it cannot hold, `lsp-server` takes a request for a notification.
        Ok(message) if id.is_none() || !matches!(message, Message::Notification(_)) => Ok(message),
        _ => Err(Malformed {
            id: id
                .filter(|id| id.is_number() || id.is_string())
                .unwrap_or_default(),
            code: ErrorCode::InvalidRequest,
            message: "a request needs a `method` string and a string or 32-bit integer `id`".into(),
        }),
    }
}
