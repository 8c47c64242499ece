//! A language server for EXPRESS.
//!
//! `server` speaks the protocol, `workspace` finds the files that belong together, `snapshot`
//! has sema resolve them, and `features` answer from that.

mod cursor;
mod features;
mod salvage;
mod server;
mod snapshot;
mod text;
mod unit;
mod uri;
mod workspace;

use std::io::{self, BufRead, ErrorKind, Write};
use std::sync::mpsc;
use std::thread;

use express_parser::with_deep_stack;
use lsp_server::Message;

/// Serves one editor until it leaves. Returns whether it asked for a shutdown first.
///
/// # Errors
///
/// If `input` cannot be read, or `output` cannot be written.
pub fn serve(
    mut input: impl BufRead + Send + 'static,
    mut output: impl Write + Send,
) -> io::Result<bool> {
    // Reading ahead shows when more edits are waiting, so that only the last is analyzed.
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        while let Some(message) = Message::read(&mut input).transpose() {
            let is_last = message.as_ref().is_err_and(|it| it.kind() != ErrorKind::InvalidData);
            if sender.send(message).is_err() || is_last {
                break;
            }
        }
    })?;
    with_deep_stack(move || server::run(&receiver, &mut output))
}
