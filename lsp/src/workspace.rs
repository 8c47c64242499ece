//! The files that the editor has open, and the `.exp` files on disk around them.

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use express_parser::decode;
use serde_json::Value;

use crate::snapshot::Snapshot;
use crate::unit::{Heads, unit};
use crate::{text, uri};

/// The search of a workspace goes breadth first and ends here, since it may be a home folder.
const MOST_ENTRIES: usize = 100_000;
const MAX_BYTES: u64 = 256 << 20;

#[derive(Default)]
pub(crate) struct Workspace {
    pub roots: Vec<PathBuf>,
    /// By real path, so that a file that is reached in two ways counts once.
    files: BTreeMap<PathBuf, File>,
    /// The key in `files` of each open URI.
    keys: BTreeMap<String, PathBuf>,
    /// Each with the revisions of the files that it was made from.
    snapshots: Vec<(Vec<u64>, Rc<Snapshot>)>,
    last_revision: u64,
}

struct File {
    uri: String,
    state: State,
    /// Made when first needed after a change.
    heads: Option<Heads>,
    /// No other text, of this file or another, has had this number.
    revision: u64,
}

enum State {
    Open(Document),
    /// `None` until it is first read.
    OnDisk(Option<Stamp>),
}

/// When a file was last changed, and its size.
type Stamp = (Option<SystemTime>, u64);

pub(crate) struct Document {
    /// Every line ends in `\n`.
    pub text: String,
    pub has_crlf: bool,
    pub version: Value,
}

impl Workspace {
    pub fn open(&mut self, uri: &str, text: &str, version: Value) {
        let path = uri::to_path(uri).unwrap_or_else(|| uri.into());
        let key = fs::canonicalize(&path).unwrap_or(path);
        let has_crlf = text.contains("\r\n");
        let document = Document { text: text::with_line_feeds(text), has_crlf, version };
        self.keys.insert(uri.to_owned(), key.clone());
        match self.files.get_mut(&key) {
            // The same text keeps its revision, and so the snapshots that it is in.
            Some(file)
                if file.uri == uri && file.is_current(&key) && file.text(&key) == document.text =>
            {
                file.state = State::Open(document);
            }
            _ => self.put(key, uri.to_owned(), State::Open(document)),
        }
    }

    /// `None` if the document is not open, or a change is malformed.
    pub fn change(&mut self, uri: &str, changes: &[Value], version: Value) -> Option<()> {
        let file = self.files.get_mut(self.keys.get(uri)?)?;
        let State::Open(document) = &mut file.state else { return None };
        self.last_revision += 1;
        (file.heads, file.revision, document.version) = (None, self.last_revision, version);
        changes.iter().try_for_each(|change| text::apply(&mut document.text, change))
    }

    pub fn close(&mut self, uri: &str) {
        if let Some(key) =
            self.keys.remove(uri).filter(|key| self.keys.values().all(|it| it != key))
        {
            self.files.remove(&key);
        }
    }

    pub fn open_uris(&self) -> Vec<String> {
        self.keys.keys().cloned().collect()
    }

    pub fn document(&self, uri: &str) -> Option<&Document> {
        match &self.files.get(self.keys.get(uri)?)?.state {
            State::Open(document) => Some(document),
            State::OnDisk(..) => None,
        }
    }

    /// The names of all the schemas around, in lower case.
    pub fn schemas(&self) -> impl Iterator<Item = &str> {
        self.files.values().flat_map(|it| &it.heads).flat_map(|it| &it.schemas).map(String::as_str)
    }

    /// Looks for new files below the roots, and beside each open file.
    pub fn search(&mut self) {
        let beside = self.keys.keys().filter_map(|it| Some(uri::to_path(it)?.parent()?.to_owned()));
        let mut folders: VecDeque<(PathBuf, bool)> = beside.map(|it| (it, false)).collect();
        folders.extend(self.roots.iter().map(|it| (it.clone(), true)));
        let mut entries = 0;
        while let Some((folder, is_deep)) = folders.pop_front().filter(|_| entries < MOST_ENTRIES) {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                entries += 1;
                let (path, name) = (entry.path(), entry.file_name());
                if name.as_encoded_bytes().starts_with(b".") {
                    continue;
                }
                if entry.file_type().is_ok_and(|it| it.is_dir()) {
                    let is_built = name == "node_modules" || path.join("CACHEDIR.TAG").exists();
                    folders.extend((is_deep && !is_built).then_some((path, true)));
                } else if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("exp"))
                    && let Ok(key) = fs::canonicalize(&path)
                    && !self.files.contains_key(&key)
                {
                    self.put(key, uri::from_path(&path), State::OnDisk(None));
                }
            }
        }
    }

    /// The open document `uri` with the files that belong with it, and its place among them.
    pub fn snapshot(&mut self, uri: &str) -> Option<(Rc<Snapshot>, usize)> {
        self.refresh();
        let key = self.keys.get(uri)?;
        let files: Vec<_> = self.files.iter().collect();
        let heads = files.iter().map(|(key, it)| Some((key.as_path(), it.heads.as_ref()?)));
        let first = files.iter().position(|it| it.0 == key)?;
        let members = unit(&heads.collect::<Option<Vec<_>>>()?, first);
        let place = members.range(..first).count();

        let revisions: Vec<u64> = members.iter().map(|&at| files[at].1.revision).collect();
        if let Some((_, known)) = self.snapshots.iter().find(|it| it.0 == revisions) {
            return Some((Rc::clone(known), place));
        }
        let texts =
            members.iter().map(|&at| (files[at].1.uri.clone(), files[at].1.text(files[at].0)));
        let snapshot = Rc::new(Snapshot::new(texts));
        self.snapshots.push((revisions, Rc::clone(&snapshot)));
        Some((snapshot, place))
    }

    /// Frees the snapshots that no one else holds. That takes time, so it comes after the answers.
    pub fn forget_unused(&mut self) {
        self.snapshots.retain(|(_, snapshot)| Rc::strong_count(snapshot) > 1);
    }

    fn put(&mut self, key: PathBuf, uri: String, state: State) {
        self.last_revision += 1;
        self.files.insert(key, File { uri, state, heads: None, revision: self.last_revision });
    }

    /// Notices the files on disk that have changed or gone.
    fn refresh(&mut self) {
        self.files.retain(|path, file| {
            if !file.is_current(path) {
                let Some(now) = stamp(path) else { return false };
                self.last_revision += 1;
                (file.heads, file.revision) = (None, self.last_revision);
                file.state = State::OnDisk(Some(now));
            }
            if file.heads.is_none() {
                file.heads = Some(Heads::of(&file.text(path)));
            }
            true
        });
    }
}

/// `None` for anything but a file of a size that can be read.
fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = fs::metadata(path).ok().filter(|it| it.is_file() && it.len() <= MAX_BYTES)?;
    Some((metadata.modified().ok(), metadata.len()))
}

impl File {
    fn is_current(&self, path: &Path) -> bool {
        match self.state {
            State::Open(_) => true,
            State::OnDisk(known) => known.is_some() && known == stamp(path),
        }
    }

    /// A file that cannot be read declares nothing, which those that import from it report.
    fn text(&self, path: &Path) -> String {
        match &self.state {
            // `decode` drops padding as `check` does, but a byte order mark has a column here.
            State::Open(Document { text, .. }) => match text.strip_prefix('\u{feff}') {
                Some(rest) => format!("\u{feff}{}", decode(rest.as_bytes())),
                None => decode(text.as_bytes()),
            },
            State::OnDisk(..) => decode(&fs::read(path).unwrap_or_default()),
        }
    }
}
