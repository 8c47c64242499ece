//! `fetch`, and targets whose listings are missing. Only a server of the test's own is contacted.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::thread;

use crate::{Folder, run};

const LISTING: &str = "PLIB/Part25/Part25-IS/Released-Part25-IS/LongForm25IsoIec.exp";

#[test]
fn a_download_that_is_not_the_listing_is_refused() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        BufReader::new(&stream).lines().map(Result::unwrap).find(String::is_empty);
        stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 7\r\n\r\nSign in").unwrap();
    });
    let folder = Folder::new();
    let mut command = folder.command(&format!("fetch liim25 --from http://{address}"));
    for name in ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY"] {
        command.env_remove(name).env_remove(name.to_lowercase());
    }
    let run = run(command.env("EXPRESSC_CACHE", "cache")).exits(2).complains("wrong SHA-256");
    run.complains(&format!("http://{address}/{LISTING}")).complains("put it at");
    assert!(!folder.path("cache/listings").join(LISTING).exists());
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
