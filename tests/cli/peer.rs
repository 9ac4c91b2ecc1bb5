//! Talks JSON-RPC with the program as a server.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// Only so that a server that has hung fails its test.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Peer {
    child: Child,
    messages: Receiver<Value>,
    has_headers: bool,
    /// All that has come so far.
    pub log: Vec<Value>,
}

impl Peer {
    pub fn start(sandbox: &Sandbox, arguments: &str) -> Peer {
        Peer::of(&mut sandbox.clonefind(arguments))
    }

    pub fn of(command: &mut Command) -> Peer {
        let has_headers = command.get_args().any(|argument| argument == "--lsp");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(child.stdout.take().unwrap()), channel());
        let mut read = move || {
            let mut line = String::new();
            output.read_line(&mut line).ok().filter(|&read| read > 0)?;
            let Some(length) = line.strip_prefix("Content-Length: ") else {
                return serde_json::from_str(&line).ok();
            };
            let mut body = vec![0; "\r\n".len() + length.trim().parse::<usize>().unwrap()];
            output.read_exact(&mut body).ok()?;
            serde_json::from_slice(&body).ok()
        };
        std::thread::spawn(move || {
            std::iter::from_fn(&mut read).try_for_each(|message| sender.send(message))
        });
        Peer { child, messages, has_headers, log: Vec::new() }
    }

    pub fn send_text(&mut self, text: &str) {
        let framed = if self.has_headers {
            format!("Content-Length: {}\r\n\r\n{text}", text.len())
        } else {
            format!("{text}\n")
        };
        self.child.stdin.as_mut().unwrap().write_all(framed.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_text(
            &json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string(),
        );
    }

    /// The whole response.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.log.len();
        self.send_text(
            &json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string(),
        );
        self.wait_for(|message| message["id"] == id)
    }

    #[track_caller]
    pub fn wait_for(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self
                .messages
                .recv_timeout(PATIENCE)
                .unwrap_or_else(|error| panic!("{error}: {:#?}", self.log));
            self.log.push(message.clone());
            if is_it(&message) {
                return message;
            }
        }
    }

    /// Sends the server a signal, and waits for its end.
    #[cfg(unix)]
    pub fn signal(mut self, name: &str) -> std::process::ExitStatus {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let _kept_open = self.child.stdin.take();
        self.child.wait().unwrap()
    }

    /// Closes the server's input, and gives its exit status.
    pub fn end(mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}
