//! Brings a file or standard input into memory.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use express_runtime::part21::MAX_FILE_SIZE;

/// The most bytes in one parallel read. A smaller file is read on one thread.
const PIECE: usize = 1 << 20;

/// All the bytes at `path`, where `-` is standard input.
pub(crate) fn bytes(path: &Path, jobs: usize) -> io::Result<Vec<u8>> {
    if path == Path::new("-") {
        return append(Vec::new(), io::stdin().lock());
    }
    let file = File::open(path)?;
    let size = usize::try_from(file.metadata()?.len()).ok();
    read_file(file, size.filter(|&it| it <= MAX_FILE_SIZE).ok_or_else(too_large)?, jobs)
}

/// Has a failed allocation end the process as any run that cannot be finished does.
///
/// Rust prints "memory allocation of N bytes failed" and aborts, and stable Rust has no hook for
/// that but the signal. This is for programs: a library must leave its host's signals alone.
pub(crate) fn exit_2_when_memory_runs_out() {
    #[cfg(unix)]
    {
        let always = std::sync::Arc::new(true.into());
        // If this fails, the process merely aborts as before.
        _ = signal_hook::flag::register_conditional_shutdown(
            signal_hook::consts::SIGABRT,
            2,
            always,
        );
    }
}

/// `size` is only a hint: a pipe has none, and a file may change while it is read.
fn read_file(mut file: File, size: usize, jobs: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // This comes first because it alone reports a lack of memory as an error.
    bytes.try_reserve_exact(size)?;
    if jobs > 1 && size > PIECE {
        bytes = in_pieces(&file, bytes, size, jobs);
        file.seek(SeekFrom::Start(bytes.len() as u64))?;
    }
    append(bytes, file)
}

/// The first `size` bytes, or none if that fails. Most of a read's time goes to the first touch of
/// each page, which threads can share.
#[cfg(unix)]
fn in_pieces(file: &File, reserved: Vec<u8>, size: usize, jobs: usize) -> Vec<u8> {
    use std::os::unix::fs::FileExt;

    drop(reserved);
    let mut bytes = vec![0; size];
    // As many for each thread as for the next.
    let length = size.div_ceil(size.div_ceil(PIECE).next_multiple_of(jobs.min(size / PIECE + 1)));
    let pieces = bytes.chunks_mut(length).zip((0..).step_by(length)).collect();
    let read = |(piece, offset): (&mut [u8], u64)| file.read_exact_at(piece, offset).is_ok();
    if express_runtime::part21::parallel::map(jobs, pieces, read).contains(&false) {
        bytes.clear();
    }
    bytes
}

#[cfg(not(unix))]
fn in_pieces(_: &File, reserved: Vec<u8>, _: usize, _: usize) -> Vec<u8> {
    reserved
}

fn append(mut bytes: Vec<u8>, source: impl Read) -> io::Result<Vec<u8>> {
    source.take((MAX_FILE_SIZE - bytes.len()) as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_SIZE { Err(too_large()) } else { Ok(bytes) }
}

fn too_large() -> io::Error {
    io::Error::other(format!("it is over {} GiB", MAX_FILE_SIZE >> 30))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_read_whole_whatever_its_size_was_said_to_be() {
        let contents: Vec<u8> = (0..2 * PIECE + 7).map(|at| (at % 251) as u8).collect();
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &contents).unwrap();
        for size in [0, PIECE + 1, contents.len(), 4 * PIECE] {
            for jobs in [1, 3] {
                let read = read_file(file.reopen().unwrap(), size, jobs).unwrap();
                assert!(read == contents, "size {size}, {jobs} jobs");
            }
        }
    }
}
