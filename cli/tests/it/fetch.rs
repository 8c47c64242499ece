//! `fetch`, and targets whose listings are missing. Only a server of the test's own is contacted.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::Command;
use std::thread;

use crate::{Folder, exchange, run};

const LISTING: &str = "PLIB/Part25/Part25-IS/Released-Part25-IS/LongForm25IsoIec.exp";

/// The address of a server that gives one request a page that is no listing.
fn portal() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        BufReader::new(&stream).lines().map(Result::unwrap).find(String::is_empty);
        stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 7\r\n\r\nSign in").unwrap();
    });
    format!("http://{address}")
}

fn from(mirror: &str, folder: &Folder, arguments: &str) -> Command {
    let mut command = folder.command(&format!("{arguments} --from {mirror}"));
    command.env("no_proxy", "127.0.0.1").env("EXPRESSC_CACHE", "cache");
    command
}

#[test]
fn a_download_that_is_not_the_listing_is_refused() {
    let (folder, mirror) = (Folder::new(), portal());
    let run = run(&mut from(&mirror, &folder, "fetch liim25")).exits(2).complains("wrong SHA-256");
    run.complains(&format!("{mirror}/{LISTING}")).complains("put it at");
    assert!(!folder.path("cache/listings").join(LISTING).exists());
}

#[test]
fn validate_fetches_what_the_header_names() {
    let (folder, mirror) = (Folder::new(), portal());
    folder.write("house.ifc", exchange("IFC4", ""));
    let run = run(&mut from(&mirror, &folder, "validate house.ifc --fetch")).exits(2);
    run.complains("wrong SHA-256").complains(&format!("{mirror}/schemas/IFC4_ADD2_TC1.exp"));
}

#[test]
fn with_no_tool_to_download_the_message_says_where_the_file_goes() {
    let folder = Folder::new();
    let run = run(from(&portal(), &folder, "fetch liim25").env("PATH", folder.path("nowhere")));
    run.exits(2).complains("need `curl` or `wget`").complains("put it at");
}

#[test]
fn a_missing_listing_gives_the_command_and_an_altered_one_is_not_used() {
    let folder = Folder::new();
    folder.run("check liim25").exits(2).complains("expressc fetch liim25").complains(LISTING);
    folder.write(&format!("mine/{LISTING}"), "SCHEMA s; END_SCHEMA;");
    let run = run(folder.command("check liim25").env("EXPRESS_LISTINGS", "mine"));
    run.exits(2).complains("is not the published listing");
}

#[test]
fn the_list_says_which_targets_are_ready() {
    let text = Folder::new().run("fetch --list plib_core liim25").exits(0).stdout;
    let states: Vec<Vec<_>> =
        text.lines().map(|it| it.split_whitespace().take(2).collect()).collect();
    assert_eq!(states, [["plib_core", "ready"], ["liim25", "to"]]);
}
