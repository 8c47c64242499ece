//! Talks to the server as an editor does. In a text, `§` marks the cursor.

mod completion;
mod editing;
mod navigation;

use std::collections::HashMap;
use std::fs;
use std::io::{self, BufReader, PipeReader, PipeWriter};
use std::thread::{self, JoinHandle};

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};
use tempfile::TempDir;

const PARTS: &str = include_str!("parts.exp");

struct Editor {
    folder: TempDir,
    input: BufReader<PipeReader>,
    output: PipeWriter,
    server: JoinHandle<io::Result<bool>>,
    texts: HashMap<String, String>,
    unread: Vec<Notification>,
    cursor: Value,
}

impl Editor {
    /// In a workspace that holds `parts.exp`.
    fn new() -> Editor {
        let ((input, from_server), (to_server, output)) =
            (io::pipe().unwrap(), io::pipe().unwrap());
        let mut editor = Editor {
            folder: tempfile::Builder::new().prefix("my schémas").tempdir().unwrap(),
            server: thread::spawn(|| express_lsp::serve(BufReader::new(to_server), from_server)),
            input: BufReader::new(input),
            output,
            texts: HashMap::new(),
            unread: Vec::new(),
            cursor: Value::Null,
        };
        editor.save("parts.exp", PARTS);
        let capabilities =
            json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
        let params = json!({ "rootUri": editor.uri(""), "capabilities": capabilities });
        editor.request("initialize", params).unwrap();
        editor
    }

    fn uri(&self, name: &str) -> String {
        let path = self.folder.path().join(name).to_str().unwrap().replace('\\', "/");
        format!(
            "file:///{}",
            path.trim_start_matches('/').replace(' ', "%20").replace('é', "%C3%A9")
        )
    }

    fn save(&mut self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
        self.texts.insert(self.uri(name), text.to_owned());
    }

    fn open(&mut self, name: &str, marked: &str) -> &mut Editor {
        let (uri, text) = (self.uri(name), marked.replace('§', ""));
        let before: Vec<&str> = marked.split('§').next().unwrap().split('\n').collect();
        let character = before.last().unwrap().encode_utf16().count();
        let position = json!({ "line": before.len() - 1, "character": character });
        self.cursor = json!({ "textDocument": { "uri": uri }, "position": position });
        self.notify(
            "didOpen",
            json!({ "textDocument": { "uri": uri, "version": 1, "text": text } }),
        );
        self.texts.insert(uri, text);
        self
    }

    fn notify(&mut self, method: &str, params: Value) {
        let message =
            Message::from(Notification { method: format!("textDocument/{method}"), params });
        message.write(&mut self.output).unwrap();
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        let message = Message::from(Request { id: 1.into(), method: method.to_owned(), params });
        message.write(&mut self.output).unwrap();
        loop {
            match Message::read(&mut self.input).unwrap().expect("the server has stopped") {
                Message::Response(response) => return response.response_result,
                Message::Notification(it) => self.unread.push(it),
                Message::Request(it) => panic!("{it:?}"),
            }
        }
    }

    fn ask(&mut self, method: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.cursor.clone()).unwrap()
    }

    fn next_notification(&mut self) -> Notification {
        if !self.unread.is_empty() {
            return self.unread.remove(0);
        }
        match Message::read(&mut self.input).unwrap() {
            Some(Message::Notification(it)) => it,
            other => panic!("{other:?}"),
        }
    }

    /// The next diagnostics of a file, each as `code line:column`, from 0.
    fn diagnostics(&mut self, name: &str) -> Vec<String> {
        let uri = self.uri(name);
        let mut all = std::iter::repeat_with(|| self.next_notification().params);
        let params = all.find(|it| it["uri"] == uri.as_str()).unwrap();
        let shown = params["diagnostics"].as_array().unwrap().iter().map(|it| {
            let start = &it["range"]["start"];
            format!("{} {}:{}", it["code"].as_str().unwrap(), start["line"], start["character"])
        });
        shown.collect()
    }

    /// Each location as `file: line`, with the range between `<` and `>`.
    fn places(&mut self, method: &str) -> Vec<String> {
        let locations = self.ask(method);
        let shown = locations.as_array().into_iter().flatten().map(|location| {
            let (uri, range) = (location["uri"].as_str().unwrap(), &location["range"]);
            let number = |end: &str, key: &str| range[end][key].as_u64().unwrap() as usize;
            let line = self.texts[uri].lines().nth(number("start", "line")).unwrap();
            let mut units: Vec<u16> = line.encode_utf16().collect();
            units.insert(number("end", "character"), b'>'.into());
            units.insert(number("start", "character"), b'<'.into());
            let name = uri.strip_prefix(&self.uri("")).unwrap();
            format!("{name}: {}", String::from_utf16(&units).unwrap().trim())
        });
        shown.collect()
    }
}

/// A schema that uses all of `parts.exp`.
fn shop(declarations: &str) -> String {
    format!("SCHEMA shop;\nREFERENCE FROM parts;\n{declarations}\nEND_SCHEMA;\n")
}
