//! The language server: the analysis of unsaved text, over standard input and output.

mod actions;
mod completion;
mod diagnostics;
mod protocol;
mod server;
mod session;
mod transport;
mod unit_strings;
mod units;

use std::io;
use std::sync::mpsc::{self, TryRecvError};
use std::thread;

use unitcheck_project::ProjectOptions;

use crate::server::{Flow, Server};

/// Serves until the client says `exit` or goes away.
pub fn serve(options: ProjectOptions) -> Result<(), String> {
    match run(options) {
        Ok(true) => Ok(()),
        Ok(false) => Err("the client left without a `shutdown` request".into()),
        Err(error) => Err(format!("cannot talk to the client: {error}")),
    }
}

/// Gives whether the client asked to shut down.
fn run(options: ProjectOptions) -> io::Result<bool> {
    let (sender, incoming) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = transport::read(&mut input) {
            if sender.send(message).is_err() {
                break;
            }
        }
    })?;

    let mut server = Server::new(options, io::stdout());
    loop {
        // Messages come first, so that a burst of keystrokes is checked once.
        let message = match incoming.try_recv() {
            Ok(message) => Some(message),
            Err(TryRecvError::Empty | TryRecvError::Disconnected) if server.publish_next()? => {
                continue;
            }
            Err(_) => incoming.recv().ok(),
        };
        let flow = message.map_or(Ok(Flow::Exit), |message| server.receive(message))?;
        if flow == Flow::Exit {
            return Ok(server.was_shut_down());
        }
    }
}
