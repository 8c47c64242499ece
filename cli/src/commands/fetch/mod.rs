//! `expressc fetch`

mod download;

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use download::Client;
use express_validator::{Status, complain};
use expressc::{Listings, Manifest, Target};

use crate::print;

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

    if targets.iter().all(|target| target.files.is_empty()) {
        print::line("nothing to fetch: the schema is built in")?;
    }
    fetch(&manifest, &targets, arguments.from.as_deref(), &print::line)
}

/// Gets the listings of `targets` that are not at hand, and tells `say` what became of each.
pub fn fetch(
    manifest: &Manifest,
    targets: &[&Target],
    mirror: Option<&str>,
    say: &dyn Fn(&str) -> Result<()>,
) -> Result<Status> {
    let (cache, listings) = (Listings::cached()?, Listings::new(None));
    let (mut client, mut status, mut files) = (Client::new(), Status::Clean, BTreeMap::new());
    for target in targets {
        let base = mirror.or(target.url.as_deref()).unwrap_or(&manifest.url);
        files.extend(target.files.iter().map(|file| (file, base)));
    }
    for (file, base) in files {
        let checksum = &manifest.sha256[file];
        if let Ok(Some(source)) = listings.find(file, checksum) {
            say(&format!("already have {}", source.name))?;
            continue;
        }
        match client.fetch(base, file, checksum, &cache) {
            Ok(()) => say(&format!("fetched {}", cache.join(file).display()))?,
            Err(error) => status = complain(&format!("{error:#}")),
        }
    }
    Ok(status)
}

/// Whether each of the target's listings is at hand.
pub fn is_ready(manifest: &Manifest, target: &Target) -> bool {
    let listings = Listings::new(None);
    target
        .files
        .iter()
        .all(|file| matches!(listings.find(file, &manifest.sha256[file]), Ok(Some(_))))
}

fn list(manifest: &Manifest, targets: &[&Target]) -> Result<Status> {
    for target @ Target { name, description, .. } in targets {
        let state = if is_ready(manifest, target) { "ready" } else { "to fetch" };
        print::line(&format!("{name:<16}{state:<10}{description}"))?;
    }
    Ok(Status::Clean)
}
