//! Headless Chromium, driven by the DevTools protocol over a pipe.

use std::env;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use tempfile::TempDir;

const PATIENCE: Duration = Duration::from_secs(120);

/// Chromium reads commands from descriptor 3 and answers on 4. As root it has no sandbox.
const LAUNCH: &str = r#"[ "$(id -u)" = 0 ] && set -- "$@" --no-sandbox
exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#;
const FLAGS: &str = "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run \
    --disable-background-networking --disable-component-update --disable-sync";

pub struct Browser {
    process: Child,
    commands: ChildStdin,
    messages: Receiver<Value>,
    session: Option<Value>,
    last_id: u64,
    has_loaded: bool,
    errors: Vec<String>,
    _profile: TempDir,
}

impl Browser {
    /// Starts `$CHROMIUM`, or else `chromium`, with one empty page.
    pub fn start() -> Result<Browser> {
        let profile = TempDir::new()?;
        let mut process = Command::new("sh")
            .args(["-c", LAUNCH])
            .arg(env::var_os("CHROMIUM").unwrap_or("chromium".into()))
            .args(FLAGS.split_whitespace())
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let (commands, answers) =
            process.stdin.take().zip(process.stdout.take()).context("no pipe")?;
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            let texts = BufReader::new(answers).split(0).map_while(Result::ok);
            texts.flat_map(|it| serde_json::from_slice(&it)).try_for_each(|it| sender.send(it))
        });
        let mut browser = Browser {
            process,
            commands,
            messages,
            session: None,
            last_id: 0,
            has_loaded: false,
            errors: Vec::new(),
            _profile: profile,
        };
        let page = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let page = page.context("install `chromium`, or name it in CHROMIUM")?;
        let attach = json!({ "targetId": page["targetId"], "flatten": true });
        browser.session = Some(browser.call("Target.attachToTarget", attach)?["sessionId"].take());
        for method in ["Page.enable", "Runtime.enable", "Log.enable"] {
            browser.call(method, json!({}))?;
        }
        Ok(browser)
    }

    pub fn open(&mut self, file: &Path) -> Result<()> {
        self.has_loaded = false;
        self.call("Page.navigate", json!({ "url": format!("file://{}", file.display()) }))?;
        self.wait_for_load()
    }

    /// Waits for a page to load, unless one has since the last wait.
    pub fn wait_for_load(&mut self) -> Result<()> {
        while !std::mem::take(&mut self.has_loaded) {
            self.receive().context("no page was loaded")?;
        }
        Ok(())
    }

    pub fn evaluate(&mut self, script: &str) -> Result<Value> {
        let mut answer =
            self.call("Runtime.evaluate", json!({ "expression": script, "returnByValue": true }))?;
        ensure!(answer["exceptionDetails"].is_null(), "{}", answer["result"]["description"]);
        Ok(answer["result"]["value"].take())
    }

    /// `key` is a character, or a name such as `Enter`.
    pub fn press(&mut self, key: &str) -> Result<()> {
        let text = if key.len() == 1 { key } else { "" };
        self.call("Input.dispatchKeyEvent", json!({ "type": "keyDown", "key": key, "text": text }))
            .map(drop)
    }

    /// Clicks in the middle of the element that `script` gives.
    pub fn click(&mut self, script: &str) -> Result<()> {
        let mut event = self.evaluate(&format!(
            "{{ const it = {script}; it.scrollIntoView({{ block: 'center', inline: 'center' }});
               const box = it.getBoundingClientRect();
               ({{ x: box.x + box.width / 2, y: box.y + box.height / 2, button: 'left', clickCount: 1 }}) }}"
        ))?;
        for kind in ["mousePressed", "mouseReleased"] {
            event["type"] = kind.into();
            self.call("Input.dispatchMouseEvent", event.clone())?;
        }
        Ok(())
    }

    pub fn resize(&mut self, width: u32) -> Result<()> {
        let screen =
            json!({ "width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false });
        self.call("Emulation.setDeviceMetricsOverride", screen).map(drop)
    }

    /// What the console has shown, and the files that did not load, since the last call.
    pub fn take_errors(&mut self) -> Vec<String> {
        std::mem::take(&mut self.errors)
    }

    fn call(&mut self, method: &str, params: Value) -> Result<Value> {
        self.last_id += 1;
        let mut command = json!({ "id": self.last_id, "method": method, "params": params });
        self.session.iter().for_each(|session| command["sessionId"] = session.clone());
        self.commands.write_all(format!("{command}\0").as_bytes())?;
        loop {
            let mut message =
                self.receive().with_context(|| format!("Chromium did not answer {method}"))?;
            if message["id"] == self.last_id {
                ensure!(message["error"].is_null(), "{method}: {}", message["error"]);
                return Ok(message["result"].take());
            }
        }
    }

    fn receive(&mut self) -> Result<Value> {
        let message = self.messages.recv_timeout(PATIENCE)?;
        match message["method"].as_str() {
            Some("Page.loadEventFired") => self.has_loaded = true,
            Some("Runtime.exceptionThrown" | "Runtime.consoleAPICalled" | "Log.entryAdded") => {
                self.errors.push(message["params"].to_string());
            }
            _ => {}
        }
        Ok(message)
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.session = None;
        if self.call("Browser.close", json!({})).is_err() {
            _ = self.process.kill();
        }
        _ = self.process.wait();
    }
}
