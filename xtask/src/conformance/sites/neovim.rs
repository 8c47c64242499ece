//! Headless Neovim, set up by the very lines in `docs/editors.md`, edits a copy of `plib_core`.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Harness, Tally};
use crate::workspace;

/// Its last name is misspelt, and comes after characters of one and two UTF-16 units.
const MINE: &str = "SCHEMA mine;\nREFERENCE FROM plib_classes (item_class);\n\
    ENTITY shelf; (* é𝄞 *) holds : item_class; other : item_clas; END_ENTITY;\nEND_SCHEMA;\n";

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let folder = TempDir::new()?;
    let at = |name: &str| folder.path().join(name);
    for file in express_codegen::schema_files(&workspace::root().join("schemas/plib_core"))? {
        fs::copy(&file, folder.path().join(file.file_name().unwrap_or_default()))?;
    }
    let manual = fs::read_to_string(workspace::root().join("docs/editors.md"))?;
    let setup = manual.split_once("```lua").and_then(|(_, rest)| rest.split("```").next());
    fs::write(at("setup.lua"), setup.context("docs/editors.md has no Lua")?)?;
    fs::write(at("init.lua"), include_str!("neovim.lua"))?;
    fs::write(at("mine.exp"), MINE)?;

    let program = harness.command();
    let beside = Path::new(program.get_program()).parent().map(Path::to_owned);
    let path = env::var_os("PATH").unwrap_or_default();
    let output = Command::new("nvim")
        .args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "mine.exp"])
        .env("PATH", env::join_paths(beside.into_iter().chain(env::split_paths(&path)))?)
        .envs(["XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|it| (it, at(".home"))))
        .current_dir(&folder)
        .stdin(Stdio::null())
        .output()
        .context("install Neovim")?;
    let seen = fs::read(at("seen.json"));
    let seen =
        seen.with_context(|| format!("Neovim: {}", String::from_utf8_lossy(&output.stderr)))?;
    let seen: Value = serde_json::from_slice(&seen)?;

    tally.equal("Neovim's diagnostics", &seen["underlined"], &json!(["item_clas"]));
    tally.equal("Neovim's diagnostics after the mend", &seen["left"], &json!(0));
    tally.equal("Neovim's definition", &seen["definition"], &json!(["classes.exp", "item_class"]));
    let hover = seen["hover"].as_str().unwrap_or_default();
    let inherits = hover.contains("ENTITY item_class") && hover.contains("from dictionary_element");
    tally.check(inherits, format_args!("Neovim's hover is {hover:?}"));
    Ok(())
}
