//! Gets the exchange file out of what the user gave: plain text, gzip or zip.

use std::io::{self, Read};
use std::path::Path;

use express_runtime::part21::{Exchange, MAX_FILE_SIZE, other_compression};
use flate2::bufread::{DeflateDecoder, GzDecoder};
use rawzip::{CompressionMethod, ZipArchive, ZipFileHeaderRecord};

use crate::load;

/// An archive may expand to this many times its size. Real files stay under 30.
const MAX_RATIO: usize = 200;
/// Any archive may expand to this many bytes.
const ALWAYS_ALLOWED: usize = 64 << 20;
/// What is unpacked first, to see whether the rest is worth it.
const FIRST_BLOCK: usize = 64 << 10;

const GZIP: &[u8] = b"\x1f\x8b";
/// The file that edition 3 makes the root of a zip archive.
const ROOT: &str = "ISO-10303.p21";
const EXTENSIONS: [&str; 6] = [".p21", ".stp", ".step", ".ifc", ".spf", ".stpnc"];

/// Why a file's contents cannot be had.
#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    /// Nothing is known about the contents.
    Unreadable(String),
    /// The contents are at fault.
    Damaged(String),
}

/// The bytes of the exchange file at `path`. Archives are known by content, not by name.
///
/// # Errors
///
/// If the file cannot be read, or is an archive that cannot be unpacked.
pub fn read(path: &Path, jobs: usize) -> Result<Vec<u8>, Fault> {
    unpack(load::bytes(path, jobs).map_err(unreadable)?)
}

pub(crate) fn unpack(bytes: Vec<u8>) -> Result<Vec<u8>, Fault> {
    let limit = bytes.len().saturating_mul(MAX_RATIO).clamp(ALWAYS_ALLOWED, MAX_FILE_SIZE);
    match &bytes[..] {
        packed if packed.starts_with(GZIP) => gunzip(packed, limit),
        packed @ ([b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]) => unzip(packed, limit),
        other => match other_compression(other) {
            Some(name) => Err(Fault::Unreadable(format!(
                "it is compressed with {name}, and only gzip and zip are read; unpack it first"
            ))),
            None => Ok(bytes),
        },
    }
}

/// Joins the members, as `gunzip` does, and like it allows padding after the last.
fn gunzip(mut packed: &[u8], limit: usize) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    while packed.iter().any(|&byte| byte != 0 && !byte.is_ascii_whitespace()) {
        expand(GzDecoder::new(&mut packed), limit, &mut bytes)?;
    }
    Ok(bytes)
}

fn unzip(packed: &[u8], limit: usize) -> Result<Vec<u8>, Fault> {
    let archive = ZipArchive::from_slice(packed).map_err(damaged)?;
    let (mut entries, mut files) = (archive.entries(), Vec::new());
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        let name = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
        let is_hidden = name.rsplit(['/', '\\']).next().is_some_and(|it| it.starts_with('.'));
        if !entry.is_dir() && !is_hidden {
            files.push((name, entry));
        }
    }
    let record = choose(files)?;
    let entry = archive.get_entry(record.wayfinder()).map_err(damaged)?;
    let contents: Box<dyn Read> = match record.compression_method() {
        CompressionMethod::Store => Box::new(entry.data()),
        CompressionMethod::Deflate => Box::new(DeflateDecoder::new(entry.data())),
        other => {
            let why = format!("the archive is packed with {other:?}; unpack it first");
            return Err(Fault::Unreadable(why));
        }
    };
    let mut bytes = Vec::new();
    expand(entry.verifying_reader(contents), limit, &mut bytes)?;
    Ok(bytes)
}

/// The root of an archive, or its one exchange file. To pick one of several with no root would call
/// the others valid unseen.
fn choose(
    mut files: Vec<(String, ZipFileHeaderRecord<'_>)>,
) -> Result<ZipFileHeaderRecord<'_>, Fault> {
    if files.len() > 1 {
        let kinds: [fn(&str) -> bool; 3] = [
            |name| name.eq_ignore_ascii_case(ROOT),
            |name| EXTENSIONS.iter().any(|it| name.to_lowercase().ends_with(it)),
            |name| name.to_lowercase().ends_with(".xml"),
        ];
        let kind = kinds.into_iter().find(|is_kind| files.iter().any(|it| is_kind(&it.0)));
        files.retain(|(name, _)| kind.is_some_and(|is_kind| is_kind(name)));
    }
    if files.len() > 1 {
        let names: Vec<_> =
            files.iter().take(3).map(|it| it.0.escape_debug().to_string()).collect();
        let (count, names) = (files.len(), names.join(", "));
        let why = format!("the archive holds {count} exchange files, among them {names}");
        return Err(Fault::Unreadable(format!("{why}; unpack it and give each")));
    }
    let none = || Fault::Damaged("this is a zip archive that holds no Part 21 file".to_owned());
    files.pop().map(|(_, entry)| entry).ok_or_else(none)
}

fn expand(contents: impl Read, limit: usize, bytes: &mut Vec<u8>) -> Result<(), Fault> {
    let mut contents = contents.take((limit - bytes.len()) as u64 + 1);
    let fault = |error: io::Error| match error.kind() {
        io::ErrorKind::OutOfMemory => unreadable(error),
        _ => damaged(error),
    };
    if bytes.len() < FIRST_BLOCK {
        let wanted = (FIRST_BLOCK - bytes.len()) as u64;
        contents.by_ref().take(wanted).read_to_end(bytes).map_err(fault)?;
        if bytes.len() == FIRST_BLOCK {
            admit(bytes)?;
        }
    }
    contents.read_to_end(bytes).map_err(fault)?;
    if bytes.len() > limit {
        let why = format!("the archive expands to more than {} MiB", limit >> 20);
        return Err(Fault::Unreadable(format!("{why}; if that is meant, unpack it first")));
    }
    Ok(())
}

/// Refuses contents that start as neither Part 21 nor XML.
fn admit(first_block: &[u8]) -> Result<(), Fault> {
    match Exchange::rule_out(first_block) {
        Some(kind) if !kind.ends_with("XML") => Err(Fault::Unreadable(format!(
            "what the archive holds is not a Part 21 file: {kind}; the rest was not unpacked"
        ))),
        _ => Ok(()),
    }
}

fn unreadable(error: io::Error) -> Fault {
    Fault::Unreadable(match error.kind() {
        io::ErrorKind::OutOfMemory => "out of memory: the file's contents do not fit".to_owned(),
        _ => error.to_string(),
    })
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::Damaged(format!("the archive is damaged, cut short or encrypted: {error}"))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::Compression;
    use flate2::write::{DeflateEncoder, GzEncoder};

    use super::*;

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    fn zip(files: &[(&str, &str)]) -> Vec<u8> {
        let mut packed = Vec::new();
        let mut archive = rawzip::ZipArchiveWriter::new(&mut packed);
        for (name, text) in files {
            let file = archive.new_file(name).compression_method(CompressionMethod::Deflate);
            let (mut entry, config) = file.start().unwrap();
            let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::fast()));
            writer.write_all(text.as_bytes()).unwrap();
            let (encoder, descriptor) = writer.finish().unwrap();
            encoder.finish().unwrap();
            entry.finish(descriptor).unwrap();
        }
        archive.finish().unwrap();
        packed
    }

    #[test]
    fn gzip_members_are_joined() {
        assert_eq!(unpack([gzip(b"one "), gzip(b"two"), vec![0; 9]].concat()).unwrap(), b"one two");
    }

    #[test]
    fn the_exchange_file_is_found_among_others() {
        let files = [("read.me", "no"), ("__MACOSX/._a.ifc", "no"), ("model/A.IFC", "yes")];
        assert_eq!(unpack(zip(&files)).unwrap(), b"yes");
        assert_eq!(unpack(zip(&[("anything", "yes")])).unwrap(), b"yes");
    }

    #[test]
    fn the_root_of_edition_3_comes_first_and_xml_last() {
        let files = [("a.stp", "no"), ("ISO-10303.p21", "yes"), ("sub/ISO-10303.p21", "no")];
        assert_eq!(unpack(zip(&files)).unwrap(), b"yes");
        assert_eq!(unpack(zip(&[("a.xml", "no"), ("a.stp", "yes")])).unwrap(), b"yes");
        assert_eq!(unpack(zip(&[("a.pdf", "no"), ("a.xml", "yes")])).unwrap(), b"yes");
    }

    #[test]
    fn other_compressions_are_named_and_get_no_verdict() {
        for (start, name) in [(&b"\x28\xb5\x2f\xfd"[..], "zstd"), (b"\xfd7zXZ\0", "xz")] {
            let fault = unpack(start.to_vec()).unwrap_err();
            assert!(matches!(fault, Fault::Unreadable(why) if why.contains(name)));
        }
    }

    #[test]
    fn unpacking_ends_at_a_first_block_that_is_not_part_21() {
        // The damage at the end shows whether the end was reached.
        let cut = |start: &str, filler: &str| {
            let packed = gzip((start.to_owned() + &filler.repeat(4 * FIRST_BLOCK)).as_bytes());
            unpack(packed[..packed.len() - 4].to_vec()).unwrap_err()
        };
        assert!(matches!(cut("%PDF", "x"), Fault::Unreadable(why) if why.contains("PDF")));
        assert!(matches!(cut("", "\0"), Fault::Unreadable(why) if why.contains("binary")));
        for (start, filler) in [("ISO-10303-21;", "x"), ("/*", "x"), ("", " "), ("<?xml", "x")] {
            assert!(matches!(cut(start, filler), Fault::Damaged(_)), "{start}");
        }
    }

    #[test]
    fn a_lack_of_memory_is_no_damage() {
        struct Exhausted;
        impl Read for Exhausted {
            fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
                Err(io::ErrorKind::OutOfMemory.into())
            }
        }
        let fault = expand(Exhausted, 9, &mut Vec::new()).unwrap_err();
        assert!(matches!(fault, Fault::Unreadable(why) if why.contains("memory")));
    }

    #[test]
    fn several_exchange_files_get_no_verdict() {
        let fault = unpack(zip(&[("a.stp", "a"), ("b.stp", "b")])).unwrap_err();
        assert!(matches!(fault, Fault::Unreadable(why) if why.contains("a.stp, b.stp")));
    }

    #[test]
    fn an_archive_cut_anywhere_is_damaged() {
        for packed in [gzip(b"ISO-10303-21;"), zip(&[("a.stp", "ISO-10303-21;")])] {
            for end in 4..packed.len() {
                assert!(matches!(unpack(packed[..end].to_vec()), Err(Fault::Damaged(_))), "{end}");
            }
        }
    }

    #[test]
    fn expansion_stops_at_the_limit() {
        let text = " ".repeat(1000);
        let (gzipped, zipped) = (gzip(&text.as_bytes()[..500]).repeat(2), zip(&[("a", &text)]));
        assert_eq!(gunzip(&gzipped, 1000).unwrap().len(), 1000);
        assert!(matches!(gunzip(&gzipped, 999), Err(Fault::Unreadable(_))));
        assert!(matches!(unzip(&zipped, 999), Err(Fault::Unreadable(_))));
    }
}
