//! Which files are resolved together: those that imports join, in either direction.
//!
//! A workspace often holds several editions of a schema. The one nearest the open file is meant,
//! or else the one nearest its importer, and a unit never has two.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use express_parser::{LexemeKind, lexemes};

/// The schemas that a file declares and those that it imports from, in lower case.
#[derive(Default)]
pub(crate) struct Heads {
    pub schemas: Vec<String>,
    imports: BTreeSet<String>,
}

impl Heads {
    /// From the words alone, so that syntax errors do not matter.
    pub fn of(text: &str) -> Heads {
        let mut heads = Heads::default();
        let mut words = lexemes(text);
        words.retain(|it| it.kind != LexemeKind::Remark);
        for pair in words.windows(2) {
            if pair[0].kind == LexemeKind::Keyword && pair[1].kind == LexemeKind::Name {
                let [keyword, name] = [&pair[0], &pair[1]].map(|it| &text[it.range.clone()]);
                if keyword.eq_ignore_ascii_case("SCHEMA") {
                    heads.schemas.push(name.to_ascii_lowercase());
                } else if keyword.eq_ignore_ascii_case("FROM") {
                    heads.imports.insert(name.to_ascii_lowercase());
                }
            }
        }
        heads
    }
}

/// The positions in `files` of the unit of the one at `first`.
pub(crate) fn unit(files: &[(&Path, &Heads)], first: usize) -> BTreeSet<usize> {
    let mut unit = Unit {
        files,
        first,
        providers: HashMap::new(),
        taken: HashMap::new(),
        members: BTreeSet::new(),
    };
    for (at, (_, heads)) in files.iter().enumerate() {
        heads.schemas.iter().for_each(|name| unit.providers.entry(name).or_default().push(at));
    }
    unit.add(first);
    loop {
        let before = unit.members.len();
        for at in 0..files.len() {
            if !unit.members.contains(&at) && unit.is_free(at) && unit.is_imported_by(at) {
                unit.add(at);
            }
        }
        if unit.members.len() == before {
            return unit.members;
        }
    }
}

struct Unit<'f> {
    files: &'f [(&'f Path, &'f Heads)],
    first: usize,
    providers: HashMap<&'f str, Vec<usize>>,
    /// The member that declares each schema.
    taken: HashMap<&'f str, usize>,
    members: BTreeSet<usize>,
}

impl Unit<'_> {
    /// Adds a file, and all that it imports from.
    fn add(&mut self, file: usize) {
        self.members.insert(file);
        let heads = self.files[file].1;
        self.taken.extend(heads.schemas.iter().map(|name| (name.as_str(), file)));
        for name in &heads.imports {
            if self.taken.contains_key(name.as_str()) {
                continue;
            }
            let free = self.providers_of(name).filter(|&it| self.is_free(it));
            let remoteness =
                |&it: &usize| (self.distance(self.first, it).0, self.distance(file, it));
            if let Some(nearest) = free.min_by_key(remoteness) {
                self.add(nearest);
            }
        }
    }

    fn is_free(&self, file: usize) -> bool {
        self.files[file].1.schemas.iter().all(|name| !self.taken.contains_key(name.as_str()))
    }

    /// Whether `file` imports from members, and would not rather have another edition of any.
    fn is_imported_by(&self, file: usize) -> bool {
        let imports = self.files[file].1.imports.iter();
        let mut taken =
            imports.filter_map(|it| Some((it, *self.taken.get(it.as_str())?))).peekable();
        taken.peek().is_some()
            && taken.all(|(name, member)| {
                let distance = self.distance(file, member);
                self.providers_of(name).all(|other| distance <= self.distance(file, other))
            })
    }

    fn providers_of(&self, schema: &str) -> impl Iterator<Item = usize> {
        self.providers.get(schema).into_iter().flatten().copied()
    }

    /// The steps up from one file, and then down to the other.
    fn distance(&self, from: usize, to: usize) -> (usize, usize) {
        let [from, to] = [from, to].map(|it| self.files[it].0.components());
        let shared = from.clone().zip(to.clone()).take_while(|(a, b)| a == b).count();
        (from.count() - shared, to.count() - shared)
    }
}
