//! The suppliers, classes, properties and other concepts that a file names, and their links.

use std::borrow::Cow;

use foldhash::HashMap;

use super::Shape;
use super::output::{Spelled, list, reference};
use crate::identifier::Concept;
use crate::ontoml::mapping::Link;

/// The most superclasses that are searched for a name scope.
const LONGEST_LINEAGE: usize = 1000;

/// A place in [`Concepts::all`].
pub(super) type Key = u32;

pub(super) struct Entry<'s> {
    pub concept: Concept,
    /// That of its basic semantic unit.
    pub id: u32,
    /// The definition, or else the first mention.
    pub at: u32,
    /// Empty for a class that only the identifiers of its properties name.
    pub spelling: Cow<'s, str>,
    pub code: Cow<'s, str>,
    pub version: Cow<'s, str>,
    pub supplier: Key,
    pub scope: Option<Key>,
    pub superclass: Option<Key>,
    /// The id of its dictionary element.
    pub definition: Option<u32>,
    /// Who refers to it in the way that tells most about its name scope.
    pub user: Option<(Link, Key)>,
    /// Another with the same supplier and code.
    pub next: Option<Key>,
    /// Whether only its class tells it from another, which the second edition does not allow.
    pub is_homonym: bool,
}

#[derive(Default)]
pub(super) struct Concepts<'s> {
    pub all: Vec<Entry<'s>>,
    /// Who refers to whom, and how. Sorted once all is read.
    pub links: Vec<(Key, Link, Key)>,
    pub shapes: HashMap<Key, Shape>,
    pub by_code: HashMap<(Concept, Key, Cow<'s, str>), Key>,
    /// By the first part of an identifier, as it is spelled.
    pub suppliers: HashMap<String, Key>,
}

impl<'s> std::ops::Index<Key> for Concepts<'s> {
    type Output = Entry<'s>;

    fn index(&self, key: Key) -> &Entry<'s> {
        &self.all[key as usize]
    }
}

impl std::ops::IndexMut<Key> for Concepts<'_> {
    fn index_mut(&mut self, key: Key) -> &mut Self::Output {
        &mut self.all[key as usize]
    }
}

impl Concepts<'_> {
    pub fn reserve(&mut self, count: usize) {
        self.all.reserve(count);
        self.by_code.reserve(count);
    }

    pub fn keys(&self, concept: Concept) -> Vec<Key> {
        (0..self.all.len() as Key).filter(|&key| self[key].concept == concept).collect()
    }

    pub fn links_from(&self, key: Key) -> &[(Key, Link, Key)] {
        let start = self.links.partition_point(|link| link.0 < key);
        &self.links[start..start + self.links[start..].partition_point(|link| link.0 == key)]
    }

    /// A class and its superclasses, nearest first.
    pub fn lineage(&self, class: Key) -> impl Iterator<Item = Key> {
        std::iter::successors(Some(class), |&it| self[it].superclass).take(LONGEST_LINEAGE)
    }

    /// A class itself, or the class that something belongs to.
    pub fn class_of(&self, key: Key) -> Option<Key> {
        if self[key].concept == Concept::Class { Some(key) } else { self[key].scope }
    }

    pub fn reference(&self, key: Key) -> Spelled {
        reference(self[key].id)
    }

    pub fn references(&self, keys: &[Key]) -> Spelled {
        list(&keys.iter().map(|&key| self.reference(key)).collect::<Vec<_>>())
    }

    pub fn spellings(&self) -> Spellings {
        let (mut text, mut ends) = (String::new(), Vec::with_capacity(self.all.len()));
        for entry in self.all.iter().filter(|it| !it.spelling.is_empty()) {
            text.push_str(&entry.spelling);
            ends.push((entry.id, text.len() as u32));
        }
        Spellings { text, ends }
    }

    /// The highest class of its supplier in which its user can see it.
    pub fn likely_scope(&self, key: Key) -> Option<Key> {
        let (link, user) = self[key].user?;
        let class = self.class_of(user)?;
        let sources = self.links_from(class).iter().filter(|it| it.1 == Link::Source);
        let mut starts =
            (link != Link::Imports).then_some(class).into_iter().chain(sources.map(|it| it.2));
        let is_of_supplier = |class: &Key| self[*class].supplier == self[key].supplier;
        starts.find_map(|start| self.lineage(start).filter(is_of_supplier).last())
    }
}

/// The identifiers as the file spells them.
#[derive(Default)]
pub(in crate::ontoml) struct Spellings {
    text: String,
    /// The id of each one's instance, in order, and its end in the text.
    ends: Vec<(u32, u32)>,
}

impl Spellings {
    pub fn get(&self, instance: u64) -> Option<&str> {
        let at = self.ends.binary_search_by_key(&instance, |it| it.0.into()).ok()?;
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before].1);
        self.text.get(start as usize..self.ends[at].1 as usize)
    }
}
