//! Puts classes in the order that the model needs: each after those that it depends on.

use super::concepts::{Concepts, Key};
use crate::dictionary::MAX_TYPE_STEPS;
use crate::identifier::Concept;
use crate::ontoml::mapping::Link;

/// Also gives a class that comes before one that it needs, if no order avoids that.
pub(super) fn order(concepts: &Concepts<'_>) -> (Vec<Key>, Option<Key>) {
    let classes = concepts.keys(Concept::Class);
    let (order, early) = sorted(concepts, &classes, needs);
    match early {
        None => (order, None),
        // A superclass still comes first.
        Some(_) => (sorted(concepts, &order, bases).0, early),
    }
}

type Edges = fn(&Concepts<'_>, Key) -> Vec<Key>;

/// Depth first, with a stack of its own since a chain of classes may be of any length.
fn sorted(concepts: &Concepts<'_>, classes: &[Key], edges: Edges) -> (Vec<Key>, Option<Key>) {
    #[derive(Clone, Copy)]
    enum State {
        New,
        Open,
        Listed,
    }
    let mut states = vec![State::New; concepts.all.len()];
    let (mut order, mut early) = (Vec::new(), None);
    let mut stack = vec![(None, classes.iter().rev().copied().collect::<Vec<_>>())];
    while let Some((class, pending)) = stack.last_mut() {
        let class = *class;
        let Some(next) = pending.pop() else {
            stack.pop();
            order.extend(class.inspect(|&it| states[it as usize] = State::Listed));
            continue;
        };
        match states[next as usize] {
            State::New => {
                states[next as usize] = State::Open;
                stack.push((Some(next), edges(concepts, next)));
            }
            State::Open if class != Some(next) => early = early.or(class),
            State::Open | State::Listed => {}
        }
    }
    (order, early)
}

/// The classes that a class inherits or imports from.
fn bases(concepts: &Concepts<'_>, class: Key) -> Vec<Key> {
    let sources = concepts.links_from(class).iter().filter(|link| link.1 == Link::Source);
    sources.map(|link| link.2).chain(concepts[class].superclass).collect()
}

/// Those, the name scopes of what it has, and the classes in the types of that.
fn needs(concepts: &Concepts<'_>, class: Key) -> Vec<Key> {
    let mut needed = Vec::new();
    for &(.., member) in concepts.links_from(class) {
        let next = |&key: &Key| match concepts[key].concept {
            Concept::Class => None,
            _ => concepts.links_from(key).first().map(|link| link.2),
        };
        let chain = std::iter::successors(Some(member), next).take(MAX_TYPE_STEPS);
        needed.extend(chain.filter_map(|key| concepts.class_of(key)));
    }
    needed.extend(concepts[class].superclass);
    needed
}
