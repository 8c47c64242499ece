//! Finds the data files in folders.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

const EXTENSIONS: [&str; 9] =
    [".p21", ".stp", ".step", ".stpnc", ".spf", ".ifc", ".stpz", ".stepz", ".ifczip"];
/// Of a file with another extension, this much is looked at.
const START: u64 = 16 << 10;

/// `arguments`, with each folder replaced by the data files in and below it, sorted.
///
/// A file counts by its extension, or by starting as Part 21 does, or if it ends in `.xml` and
/// `is_data` says so of its start. Hidden files do not, and links to folders are not followed.
pub fn data_files(
    arguments: &[PathBuf],
    is_data: &dyn Fn(&[u8]) -> bool,
) -> Result<Vec<PathBuf>, String> {
    if arguments.iter().filter(|it| *it == Path::new("-")).count() > 1 {
        return Err("standard input can be read only once".to_owned());
    }
    let mut files = Vec::new();
    for path in arguments {
        let before = files.len();
        match path != Path::new("-") && path.is_dir() {
            true => collect(path, is_data, &mut files)?,
            false => files.push(path.clone()),
        }
        if files.len() == before {
            return Err(format!("there is no data file in {}", path.display()));
        }
    }
    Ok(files)
}

fn collect(
    folder: &Path,
    is_data: &dyn Fn(&[u8]) -> bool,
    files: &mut Vec<PathBuf>,
) -> Result<(), String> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|why| format!("cannot read {}: {why}", folder.display()))?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().to_lowercase());
        let unpacked = [".gz", ".zip"].iter().find_map(|it| name.strip_suffix(it)).unwrap_or(&name);
        if name.starts_with('.') {
            // Editors and archivers leave these.
        } else if entry.file_type().is_ok_and(|it| it.is_dir()) {
            collect(&path, is_data, files)?;
        } else if fs::metadata(&path).is_ok_and(|it| !it.is_file()) {
            // A pipe would never end.
        } else if EXTENSIONS.iter().any(|it| unpacked.ends_with(it))
            || starts_as_data(&path, is_data)
        {
            files.push(path);
        }
    }
    Ok(())
}

fn starts_as_data(path: &Path, is_data: &dyn Fn(&[u8]) -> bool) -> bool {
    let mut start = Vec::new();
    _ = File::open(path).and_then(|file| file.take(START).read_to_end(&mut start));
    let text = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&start);
    text.trim_ascii_start().starts_with(b"ISO-10303-21")
        || (path.extension().is_some_and(|it| it.eq_ignore_ascii_case("xml")) && is_data(&start))
}
