//! `expressc fetch`

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use express_validator::{Status, complain};
use expressc::{Listings, Manifest, Target, sha256};
use ureq::Agent;

use crate::{files, print};

/// Far more than any listing.
const MAX_BYTES: u64 = 32 << 20;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const TIMEOUT: Duration = Duration::from_secs(120);

#[derive(clap::Args)]
pub struct Arguments {
    /// The targets whose listings to get [default: all]
    #[arg(value_name = "TARGET")]
    targets: Vec<String>,
    /// Download from a mirror, which has the same paths below this address
    #[arg(long, value_name = "URL")]
    from: Option<String>,
    /// Download nothing; list the targets, and whether each is ready
    #[arg(long)]
    list: bool,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let manifest = Manifest::bundled()?;
    let find = |name: &String| {
        let unknown = || format!("`{name}` is no target; the targets are {}", manifest.names());
        manifest.target(name).with_context(unknown)
    };
    let targets: Vec<&Target> = match &arguments.targets[..] {
        [] => manifest.targets.iter().collect(),
        names => names.iter().map(find).collect::<Result<_>>()?,
    };
    if arguments.list {
        return list(&manifest, &targets);
    }

    let (cache, listings) = (Listings::cached()?, Listings::new(None));
    let mut client = Client::new(arguments.from.as_ref().unwrap_or(&manifest.url));
    let mut status = Status::Clean;
    let files: BTreeSet<_> = targets.iter().flat_map(|target| &target.files).collect();
    if files.is_empty() {
        print::line("nothing to fetch: the schema is built in")?;
    }
    for file in files {
        let checksum = &manifest.sha256[file];
        if let Ok(Some(source)) = listings.find(file, checksum) {
            print::line(&format!("already have {}", source.name))?;
            continue;
        }
        match client.fetch(file, checksum, &cache) {
            Ok(()) => print::line(&format!("fetched {}", cache.join(file).display()))?,
            Err(error) => status = complain(&format!("{error:#}")),
        }
    }
    Ok(status)
}

fn list(manifest: &Manifest, targets: &[&Target]) -> Result<Status> {
    let listings = Listings::new(None);
    let is_there =
        |file: &String| matches!(listings.find(file, &manifest.sha256[file]), Ok(Some(_)));
    for Target { name, description, files, .. } in targets {
        let state = if files.iter().all(is_there) { "ready" } else { "to fetch" };
        print::line(&format!("{name:<16}{state:<10}{description}"))?;
    }
    Ok(Status::Clean)
}

struct Client<'a> {
    agent: Agent,
    base: &'a str,
    /// Why the server could not be reached, so that each later file does not wait for it again.
    outage: Option<String>,
}

impl<'a> Client<'a> {
    fn new(base: &'a str) -> Self {
        let config = Agent::config_builder().timeout_connect(Some(CONNECT_TIMEOUT));
        let agent = config.timeout_global(Some(TIMEOUT)).build().into();
        Client { agent, base: base.trim_end_matches('/'), outage: None }
    }

    /// Puts `file` below `cache` if the download is right; else says how to do that by hand.
    fn fetch(&mut self, file: &str, checksum: &str, cache: &Path) -> Result<()> {
        let (url, path) = (format!("{}/{file}", self.base), cache.join(file));
        match self.download(&url, checksum) {
            Ok(bytes) => files::write(&path, &bytes),
            Err(error) => {
                // So that the file can be copied straight there.
                _ = path.parent().map(fs::create_dir_all);
                anyhow::bail!(
                    "cannot fetch {file}: {error}\n  get it from {url}\n  put it at   {}\n  \
                     its SHA-256 is {checksum}",
                    path.display()
                )
            }
        }
    }

    fn download(&mut self, url: &str, checksum: &str) -> Result<Vec<u8>> {
        if let Some(outage) = &self.outage {
            anyhow::bail!("{outage}");
        }
        print::progress(&format!("fetching {url}"));
        let mut response = self.agent.get(url).call().inspect_err(|error| {
            if !matches!(error, ureq::Error::StatusCode(_)) {
                self.outage = Some(error.to_string());
            }
        })?;
        let bytes = response.body_mut().with_config().limit(MAX_BYTES).read_to_vec()?;
        let found = sha256(&bytes);
        ensure!(found == checksum, "the download has the wrong SHA-256, {found}");
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;
    use std::thread;

    use super::*;

    const LISTING: &str = "SCHEMA shop; END_SCHEMA;";

    /// Fetches `a/shop.exp` from a server on loopback that gives `response`.
    fn fetch_from(response: String) -> (Result<()>, Option<String>) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let base = format!("http://{}/base/", listener.local_addr().unwrap());
        let server = thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            let lines = BufReader::new(&stream).lines().map(Result::unwrap);
            let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            stream.write_all(response.as_bytes()).unwrap();
            request
        });
        let cache = tempfile::tempdir().unwrap();
        let agent = Agent::config_builder().proxy(None).build().into();
        let mut client = Client { agent, ..Client::new(&base) };
        let result = client.fetch("a/shop.exp", &sha256(LISTING.as_bytes()), cache.path());
        assert_eq!(server.join().unwrap()[0], "GET /base/a/shop.exp HTTP/1.1");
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
