//! The sources of the crates that generated code links. No registry has them, so the program does.

use express_codegen::Output;

pub const RUNTIME: &str = "express-runtime";
pub const VALIDATOR: &str = "express-validator";

/// Changes whenever these sources do.
pub const HASH: &str = env!("SUPPORT_HASH");

/// The versions of their dependencies that the program was tested with.
pub const LOCK_FILE: &str = include_str!(concat!(env!("OUT_DIR"), "/workspace.lock"));

/// Each path starts with its crate's name.
static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/support.rs"));

/// Adds the runtime and the crate under it to `output`, in `folder`.
pub fn add_runtime(output: &mut Output, folder: &str) {
    for (path, text) in FILES.iter().filter(|file| !file.0.starts_with(VALIDATOR)) {
        output.add(format!("{folder}/{path}"), *text);
    }
}

/// All that a validator links.
pub fn for_validators() -> Output {
    let mut output = Output::default();
    FILES.iter().for_each(|(path, text)| output.add(*path, *text));
    output
}
