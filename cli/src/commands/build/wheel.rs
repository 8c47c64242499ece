//! A validator as a Python wheel. The package's own files are in `cli/wheel/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use express_codegen::Output;
use express_validator::StatusLine;

use crate::cache::{self, Part, SchemaCrate, UNWINDING, Workshop, upkeep};
use crate::{files, support};

const PYO3: &str = r#"{ version = "0.30", features = ["abi3-py310"] }"#;
/// PyO3 and what its macros are made of. No rule runs through them, so they are built quickly.
const UNOPTIMISED: &str = "heck proc-macro2 pyo3 pyo3-build-config pyo3-ffi pyo3-macros \
    pyo3-macros-backend quote syn target-lexicon";
const NATIVE: &str = include_str!("../../../wheel/native.rs");
const PYPROJECT: &str = include_str!("../../../wheel/pyproject.toml.in");
const PACKAGE: [(&str, &str); 6] = [
    ("__init__.py", include_str!("../../../wheel/package/__init__.py")),
    ("__init__.pyi", include_str!("../../../wheel/package/__init__.pyi")),
    ("_native.pyi", include_str!("../../../wheel/package/_native.pyi")),
    ("_report.py", include_str!("../../../wheel/package/_report.py")),
    ("_validate.py", include_str!("../../../wheel/package/_validate.py")),
    ("py.typed", ""),
];

/// How much of maturin's output an error quotes.
const LAST_LINES: usize = 40;

const KEYWORDS: &str = "False None True and as assert async await break class continue def del \
    elif else except finally for from global if import in is lambda nonlocal not or pass raise \
    return try while with yield";

/// `name`, if it can name both a module and a wheel.
pub fn module_name(name: &str) -> Result<String, String> {
    let is_word = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
        && !name.ends_with('_');
    match is_word && !KEYWORDS.split_whitespace().any(|keyword| keyword == name) {
        true => Ok(name.to_owned()),
        false => Err("use a letter, then letters, digits and inner `_`, and no keyword".to_owned()),
    }
}

/// Builds the wheel for `triple` or else this machine, puts it in `folder`, and returns its path.
pub fn build(parts: &[Part], module: &str, triple: Option<&str>, folder: &Path) -> Result<PathBuf> {
    let maturin = Maturin::find()?;
    let workshop = Workshop::open()?;
    let project = workshop.project(&format!("wheel-{module}"));
    // A build that failed may have left an older wheel.
    _ = fs::remove_dir_all(&project);
    sources(&workshop, parts, module)?.write(&project)?;

    let line = StatusLine::start(&format!("building {module:.30}"));
    let built = maturin.build(&project, &workshop.target(), triple)?;
    drop(line);
    let wheel = folder.join(built.file_name().unwrap_or_default());
    files::write(&wheel, &fs::read(built)?)?;
    // What is left behind only takes space, so failing to remove it is no error.
    _ = fs::remove_dir_all(project);
    drop(workshop);
    upkeep::prune_now(&expressc::cache_folder()?)?;
    Ok(wheel)
}

fn sources(workshop: &Workshop, parts: &[Part], module: &str) -> Result<Output> {
    let crates: Vec<SchemaCrate> = workshop.schema_crates(parts)?;
    let mut more = format!("pyo3 = {PYO3}\n\n[lib]\ncrate-type = [\"cdylib\"]\n");
    for name in UNOPTIMISED.split_whitespace() {
        more += &format!("\n[profile.{UNWINDING}.package.{name}]\nopt-level = 0\n");
    }
    let package = format!("wheel_{}", module.to_ascii_lowercase());
    let checksums: Vec<_> = parts.iter().flat_map(|part| &part.profile.checksums).collect();
    let schemas = format!(
        "pub const CHECKSUMS: &[&str] = &{checksums:?};\n\n\
         pub fn validator() -> express_validator::Validator {{\n    {}\n}}\n",
        cache::validator_expression(&crates)
    );
    let mut output = Output::default();
    output.add("Cargo.toml", workshop.manifest(&package, &crates, &more));
    output.add("pyproject.toml", PYPROJECT.replace("{module}", module));
    output.add("src/lib.rs", NATIVE);
    output.add("src/schemas.rs", schemas);
    PACKAGE.iter().for_each(|(name, text)| output.add(format!("python/{module}/{name}"), *text));
    Ok(output)
}

/// A way to start maturin: a program, and its first arguments.
#[derive(Clone, Copy)]
struct Maturin(&'static str, &'static [&'static str]);

impl Maturin {
    fn find() -> Result<Maturin> {
        let as_module: &[&str] = &["-m", "maturin"];
        let ways =
            [Maturin("maturin", &[]), Maturin("python3", as_module), Maturin("python", as_module)];
        let runs = |it: &Maturin| {
            it.command(Path::new(".")).arg("--version").output().is_ok_and(|it| it.status.success())
        };
        ways.into_iter().find(runs).context(
            "a wheel is built by maturin, which is not installed\n\
             get it with `pip install maturin`, or `cargo install --locked maturin`",
        )
    }

    fn command(self, project: &Path) -> Command {
        let mut command = cache::command(self.0, project);
        command.args(self.1);
        command
    }

    /// Builds with the crates that are at hand if they do, and returns the wheel.
    fn build(self, project: &Path, target: &Path, triple: Option<&str>) -> Result<PathBuf> {
        let (lock_file, mut said) = (project.join("Cargo.lock"), String::new());
        for is_offline in [true, false] {
            files::write(&lock_file, support::LOCK_FILE.as_bytes())?;
            let mut maturin = self.command(project);
            maturin.args(["build", "--profile", UNWINDING, "--out", "dist", "--target-dir"]);
            maturin.arg(target).args(triple.map(|it| format!("--target={it}")));
            let output = maturin.args(is_offline.then_some("--offline")).output()?;
            if output.status.success() {
                let first = fs::read_dir(project.join("dist"))?.next();
                return Ok(first.context("maturin wrote no wheel")??.path());
            }
            said = String::from_utf8_lossy(&output.stderr).into_owned();
            // The network would not help a build that began, nor one that was stopped.
            if said.contains("could not compile") || output.status.code().is_none() {
                break;
            }
        }
        let lines: Vec<_> = said.lines().collect();
        let last = lines[lines.len().saturating_sub(LAST_LINES)..].join("\n");
        bail!("maturin could not build the wheel in {}\n{last}", project.display())
    }
}
