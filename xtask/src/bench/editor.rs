//! The `editor` group: a large site, and the wait for diagnostics after an edit.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{ChildStdin, ChildStdout, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::{AP242, Bench, Table};
use crate::workspace;

const EDITS: u32 = 21;
const SITES: usize = 5;

pub fn run(bench: &Bench, table: &mut Table) -> Result<()> {
    let site = || {
        // Into a new folder, since files that are already right are not written again.
        let folder = tempfile::tempdir_in(&bench.folder)?;
        let mut doc = bench.expressc("doc");
        doc.arg(bench.shared.join(AP242)).arg("--out").arg(folder.path()).stdout(Stdio::null());
        let start = Instant::now();
        ensure!(doc.status()?.success(), "AP242 has no site");
        Ok(start.elapsed().as_secs_f64())
    };
    table.add_times("`doc` AP242", (0..SITES).map(|_| site()).collect::<Result<_>>()?);

    let classes = workspace::root().join("schemas/plib_core/classes.exp");
    for (name, file) in [("`plib_core`", classes), ("AP242", bench.shared.join(AP242))] {
        table.add_times(&format!("Diagnostics after an edit to {name}"), edits(bench, &file)?);
    }
    Ok(())
}

/// Each edit adds a rule with a fault that only the last stage, the lints, can find.
fn edits(bench: &Bench, file: &Path) -> Result<Vec<f64>> {
    let text = express_parser::decode(&fs::read(file)?);
    let last = text.to_ascii_uppercase().rfind("END_SCHEMA").context("there is no schema")?;
    let place = json!({ "line": text[..last].matches('\n').count(), "character": 0 });
    let uri = format!("file://{}", fs::canonicalize(file)?.display());

    let mut server = bench.expressc("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (output, input) = server.stdin.take().zip(server.stdout.take()).context("no pipe")?;
    let mut editor = Editor { output, input: BufReader::new(input) };
    editor.exchange(&json!({ "id": 1, "method": "initialize", "params": {} }))?;
    let document = json!({ "textDocument": { "uri": uri, "version": 0, "text": text } });
    editor.exchange(&json!({ "method": "textDocument/didOpen", "params": document }))?;

    let edit = |version: u32| {
        let text = format!(
            "ENTITY typed_{version}; WHERE 'NO.NAME_{version}_' IN TYPEOF(SELF); END_ENTITY;\n"
        );
        let params = json!({
            "textDocument": { "uri": uri, "version": version },
            "contentChanges": [{ "range": { "start": place, "end": place }, "text": text }],
        });
        let start = Instant::now();
        let answer =
            editor.exchange(&json!({ "method": "textDocument/didChange", "params": params }))?;
        let seconds = start.elapsed().as_secs_f64();
        ensure!(answer.contains(&format!("NO.NAME_{version}_")), "the lints did not see the edit");
        Ok(seconds)
    };
    let times = (1..=EDITS).map(edit).collect();
    drop(editor);
    server.wait()?;
    times
}

struct Editor {
    output: ChildStdin,
    input: BufReader<ChildStdout>,
}

impl Editor {
    /// Sends a message, and returns the next that comes back.
    fn exchange(&mut self, message: &Value) -> Result<String> {
        let body = message.to_string();
        self.output
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            ensure!(self.input.read_line(&mut head)? > 0, "the server has stopped");
        }
        let mut answer = vec![0; head.trim_start_matches("Content-Length:").trim().parse()?];
        self.input.read_exact(&mut answer)?;
        Ok(String::from_utf8(answer)?)
    }
}
