//! Runs the program as a user would, in a folder of its own.

mod builtin;
mod cache;
mod dictionaries;
mod editing;
mod fetch;
mod generate;
mod reading;
mod schemas;
mod shipping;
mod strict;
mod validate;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const SHOP: &str = include_str!("fixtures/shop.exp");

/// A folder that holds `shop.exp`.
struct Folder(TempDir);

#[derive(Debug)]
struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        folder.write("shop.exp", SHOP);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// All tests share one cache, so the validator for `shop.exp` is built once, by racing runs.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_expressc"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.env("EXPRESSC_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        for name in ["EXPRESS_LISTINGS", "NO_COLOR", "CLICOLOR_FORCE"] {
            command.env_remove(name);
        }
        // Settings for the user's own projects, which must not reach the validator's build.
        command.env("RUSTFLAGS", "--no-such-flag").env("CARGO_BUILD_TARGET", "no-such-target");
        command.env("CARGO_TARGET_DIR", self.path("shop.exp/not-a-folder"));
        command
    }

    fn run(&self, arguments: &str) -> Run {
        run(&mut self.command(arguments))
    }
}

fn run(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let status = output.status.code().unwrap();
    Run { status, stdout: text(output.stdout), stderr: text(output.stderr) }
}

impl Run {
    #[track_caller]
    fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, status, "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    fn complains(self, text: &str) -> Run {
        assert!(self.stderr.contains(text), "{}", self.stderr);
        self
    }

    fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// A Part 21 file whose first instance is on line 8.
fn exchange(schema: &str, instances: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n\
         {instances}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

#[test]
fn a_wrong_command_line_exits_2() {
    let folder = Folder::new();
    for arguments in ["", "check", "gen shop.exp", "validate a --jobs 0", "validate - -"] {
        assert_eq!(folder.run(arguments).exits(2).stdout, "");
    }
}
