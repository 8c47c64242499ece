//! Downloads with the system's `curl` or `wget`, which know its certificates and proxies.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use express_validator::StatusLine;
use expressc::sha256;

use crate::files;

/// Far more than any listing.
const MAX_BYTES: usize = 32 << 20;
/// How much is read between two updates of the progress.
const PIECE: u64 = 16 << 10;

struct Tool {
    name: &'static str,
    /// With these it prints the body of the address that follows, and gives up on a stalled server.
    arguments: &'static str,
    /// Its exit status when the server answers with an error.
    refusal: i32,
}

/// In the order in which they are tried.
const TOOLS: [Tool; 2] = [
    Tool {
        name: "curl",
        arguments: "--fail --silent --show-error --location --globoff --connect-timeout 10 \
                    --speed-time 30 --max-time 600",
        refusal: 22,
    },
    Tool {
        name: "wget",
        arguments: "--no-verbose --tries=1 --timeout=30 --output-document=-",
        refusal: 8,
    },
];

pub(super) struct Client {
    /// Makes the command that runs a tool of this name.
    command: fn(&str) -> Command,
    /// Why a base address could not be reached, so that each later file does not wait for it again.
    outages: HashMap<String, String>,
}

impl Client {
    pub fn new() -> Client {
        Client { command: |name| Command::new(name), outages: HashMap::new() }
    }

    /// Puts `file` below `cache` if the download is right; else says how to do that by hand.
    pub fn fetch(&mut self, base: &str, file: &str, checksum: &str, cache: &Path) -> Result<()> {
        let (url, path) = (format!("{}/{file}", base.trim_end_matches('/')), cache.join(file));
        let checked = self.download(base, &url).and_then(|bytes| {
            let found = sha256(&bytes);
            ensure!(found == checksum, "the download has the wrong SHA-256, {found}");
            Ok(bytes)
        });
        match checked {
            Ok(bytes) => files::write(&path, &bytes),
            Err(error) => {
                // So that the file can be copied straight there.
                _ = path.parent().map(fs::create_dir_all);
                bail!(
                    "cannot fetch {file}: {error:#}\n  get it from {url}\n  put it at   {}\n  \
                     its SHA-256 is {checksum}",
                    path.display()
                )
            }
        }
    }

    fn download(&mut self, base: &str, url: &str) -> Result<Vec<u8>> {
        if let Some(outage) = self.outages.get(base) {
            bail!("{outage}");
        }
        let scheme = url.split_once("://").map(|it| it.0.to_ascii_lowercase());
        ensure!(
            matches!(scheme.as_deref(), Some("http" | "https")),
            "the address must start with https:// or http://"
        );
        let (tool, mut child) = self.start(url)?;
        let line =
            StatusLine::start(&format!("fetching {}", url.rsplit('/').next().unwrap_or(url)));
        let body = receive(&mut child, &line).inspect_err(|_| _ = child.kill());
        let (output, body) = (child.wait_with_output()?, body?);
        if output.status.success() {
            return Ok(body);
        }
        let why = match String::from_utf8_lossy(&output.stderr).trim().lines().last() {
            Some(said) => said.to_owned(),
            None => format!("{} ended with {}", tool.name, output.status),
        };
        if output.status.code() != Some(tool.refusal) && body.is_empty() {
            self.outages.insert(base.to_owned(), why.clone());
        }
        bail!("{why}")
    }

    fn start(&self, url: &str) -> Result<(&'static Tool, Child)> {
        for tool in &TOOLS {
            let mut command = (self.command)(tool.name);
            command.args(tool.arguments.split_whitespace()).arg(url);
            match command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
            {
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                child => {
                    return Ok((
                        tool,
                        child.with_context(|| format!("{} does not run", tool.name))?,
                    ));
                }
            }
        }
        bail!("downloads need `curl` or `wget`, and neither is on PATH")
    }
}

fn receive(child: &mut Child, line: &StatusLine) -> Result<Vec<u8>> {
    let (mut pipe, mut body) = (child.stdout.take().context("it has no output")?, Vec::new());
    while pipe.by_ref().take(PIECE).read_to_end(&mut body)? > 0 {
        ensure!(body.len() <= MAX_BYTES, "the download is over {} MiB", MAX_BYTES >> 20);
        line.show(format!("{} kB", body.len() / 1000));
    }
    Ok(body)
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;
    use std::thread;

    use super::*;

    const LISTING: &str = "SCHEMA shop; END_SCHEMA;";

    fn without_proxy(name: &str) -> Command {
        let mut command = Command::new(name);
        command.env("no_proxy", "127.0.0.1");
        command
    }

    /// Fetches `a/shop.exp` from a server on loopback that gives `response`.
    fn fetch_from(response: String) -> (Result<()>, Option<String>) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let base = format!("http://{}/base/", listener.local_addr().unwrap());
        thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            let lines = BufReader::new(&stream).lines().map(Result::unwrap);
            let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            assert_eq!(request[0], "GET /base/a/shop.exp HTTP/1.1");
            stream.write_all(response.as_bytes()).unwrap();
        });
        let cache = tempfile::tempdir().unwrap();
        let mut client = Client { command: without_proxy, ..Client::new() };
        let result = client.fetch(&base, "a/shop.exp", &sha256(LISTING.as_bytes()), cache.path());
        (result, fs::read_to_string(cache.path().join("a/shop.exp")).ok())
    }

    fn answer(status: &str, length: usize, body: &str) -> String {
        format!("HTTP/1.1 {status}\r\nContent-Length: {length}\r\n\r\n{body}")
    }

    #[test]
    fn a_sound_download_is_cached() {
        let (result, cached) = fetch_from(answer("200 OK", LISTING.len(), LISTING));
        result.unwrap();
        assert_eq!(cached.as_deref(), Some(LISTING));
    }

    #[test]
    fn a_failed_download_leaves_nothing_and_says_where_the_file_goes() {
        let (altered, cut_short) = (answer("200 OK", 3, "odd"), answer("200 OK", 999, LISTING));
        for response in [altered, cut_short, answer("404 Not Found", 0, ""), String::new()] {
            let (result, cached) = fetch_from(response);
            assert!(result.unwrap_err().to_string().contains("put it at"));
            assert_eq!(cached, None);
        }
    }
}
