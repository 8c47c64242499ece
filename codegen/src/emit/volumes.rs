//! Splits what is too long for one file, as an encyclopedia is split into volumes.
//!
//! The range of all names is halved until each part fits. So a declaration's file depends on its
//! name and on no count, and an amendment moves code only if it takes a file past the limit.

use super::identifiers::Namespace;
use super::module::Module;

/// The most lines of declarations in a file, unless a single one has more.
const MAX_LINES: usize = 2_900;

/// In the order of their codes.
const ALPHABET: &[u8] = b"0123456789_abcdefghijklmnopqrstuvwxyz";

/// Text that stays together.
pub(super) struct Piece {
    /// The name of what it is about, in lower case.
    pub key: String,
    pub text: String,
}

/// The pieces of one file, in their first order.
pub(super) struct Volume {
    /// After where its range of names starts: `from_ifcw`.
    pub name: String,
    pub texts: Vec<String>,
}

/// The volumes of `pieces`, in the order of names. Each piece takes `gap` blank lines too.
pub(super) fn split(pieces: Vec<Piece>, gap: usize) -> Vec<Volume> {
    let sized = pieces.into_iter().map(|piece| (piece.text.lines().count() + gap, piece));
    let mut open = vec![(String::new(), ALPHABET, sized.collect::<Vec<_>>())];
    let (mut volumes, mut names) = (Vec::new(), Namespace::default());
    while let Some((mut prefix, letters, pieces)) = open.pop() {
        let Some((_, first)) = pieces.first() else { continue };
        let fits = pieces.iter().map(|it| it.0).sum::<usize>() <= MAX_LINES;
        let is_spent = |it: &(usize, Piece)| it.1.key.len() <= prefix.len();
        if fits || pieces.iter().all(|it| it.1.key == first.key) || pieces.iter().all(is_spent) {
            prefix.extend((letters[0] != ALPHABET[0]).then_some(char::from(letters[0])));
            let words: Vec<_> = prefix.split('_').filter(|it| !it.is_empty()).collect();
            let start = if words.is_empty() { "a".to_owned() } else { words.join("_") };
            let texts = pieces.into_iter().map(|it| it.1.text).collect();
            volumes.push(Volume { name: names.claim(format!("from_{start}")), texts });
        } else if let [letter] = letters {
            prefix.push(char::from(*letter));
            open.push((prefix, ALPHABET, pieces));
        } else {
            let (low, high) = letters.split_at(letters.len() / 2);
            let is_high = |it: &(usize, Piece)| {
                it.1.key.as_bytes().get(prefix.len()).is_some_and(|&letter| letter >= high[0])
            };
            let (later, earlier) = pieces.into_iter().partition(is_high);
            open.extend([(prefix.clone(), high, later), (prefix, low, earlier)]);
        }
    }
    volumes
}

impl Module {
    /// Adds declarations: here if they fit, else in children whose items this module exports again.
    pub(super) fn fill(mut self, pieces: Vec<Piece>, visibility: &str) -> Module {
        let mut volumes = split(pieces, 1);
        if volumes.len() < 2 {
            self.items.extend(volumes.pop().into_iter().flat_map(|it| it.texts));
            return self;
        }
        self.items.push(exports(&volumes, visibility));
        let child = |Volume { name, texts }| Module::new(name, "").with(INHERITS).with_all(texts);
        self.children.extend(volumes.into_iter().map(child));
        self
    }
}

/// How a child sees all that its parent imports.
pub(super) const INHERITS: &str = "use super::*;\n";

/// A `use` of all that each volume has.
pub(super) fn exports(volumes: &[Volume], visibility: &str) -> String {
    volumes.iter().map(|it| format!("{visibility} use self::{}::*;\n", it.name)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn placed(keys: &[String]) -> Vec<(String, Vec<String>)> {
        let piece = |key: &String| Piece { key: key.clone(), text: format!("{key}\n").repeat(99) };
        let first_line = |text: &String| text.lines().next().unwrap().to_owned();
        let volumes = split(keys.iter().map(piece).collect(), 1).into_iter();
        volumes.map(|it| (it.name, it.texts.iter().map(first_line).collect())).collect()
    }

    fn keys() -> Vec<String> {
        let letters = || ALPHABET.iter().step_by(3).map(|&it| char::from(it));
        let pairs = letters().flat_map(|a| letters().map(move |b| format!("ifc{a}{b}")));
        ["ifc".to_owned()].into_iter().chain(pairs).collect()
    }

    #[test]
    fn each_volume_fits_and_sorted_names_stay_sorted() {
        let volumes = placed(&keys());
        assert!(volumes.iter().all(|it| it.1.len() * 100 <= MAX_LINES), "{volumes:?}");
        assert_eq!(volumes.into_iter().flat_map(|it| it.1).collect::<Vec<_>>(), keys());
    }

    #[test]
    fn a_new_name_changes_one_volume_or_splits_it() {
        let old = placed(&keys());
        for added in ["ifc0", "ifcb_", "ifcmz", "ifczz", "wall"] {
            let new = placed(&[keys(), vec![added.to_owned()]].concat());
            assert!(old.iter().filter(|it| !new.contains(it)).count() <= 1, "{added}");
        }
    }

    #[test]
    fn what_has_one_name_stays_together() {
        assert_eq!(placed(&vec!["wall".to_owned(); 40]).len(), 1);
    }
}
