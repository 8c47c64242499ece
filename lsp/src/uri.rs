//! `file:` URIs.

use std::fmt::Write;
use std::path::{Path, PathBuf};

/// `None` if it names no local file, as with a buffer that was never saved.
pub(crate) fn to_path(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file://")?;
    let mut rest = rest.strip_prefix("localhost").unwrap_or(rest).as_bytes();
    let mut bytes = Vec::new();
    while let [first, tail @ ..] = rest {
        let digits = tail.get(..2).filter(|_| *first == b'%');
        let escaped = digits.and_then(|it| u8::from_str_radix(str::from_utf8(it).ok()?, 16).ok());
        bytes.push(escaped.unwrap_or(*first));
        rest = if escaped.is_some() { &tail[2..] } else { tail };
    }
    let path = String::from_utf8(bytes).ok()?;
    match path.as_bytes() {
        [b'/', _, b':', ..] if cfg!(windows) => Some(path[1..].into()),
        [b'/', ..] => Some(path.into()),
        _ if cfg!(windows) => Some(format!("//{path}").into()),
        _ => None,
    }
}

pub(crate) fn from_path(path: &Path) -> String {
    let path = path.to_string_lossy();
    let path = if cfg!(windows) { path.replace('\\', "/") } else { path.into_owned() };
    let mut uri = match path.as_bytes() {
        [b'/', b'/', ..] if cfg!(windows) => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    }
    .to_owned();
    for byte in path.bytes() {
        match byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) {
            true => uri.push(byte.into()),
            false => _ = write!(uri, "%{byte:02X}"),
        }
    }
    uri
}
