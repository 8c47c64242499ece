//! Makes distinct copies of a Part 21 file that each differ from it in one value.
//!
//! New values are mostly drawn from the file itself, so that they get past the type checks and
//! reach the rules.

use std::collections::{BTreeMap, HashSet};
use std::mem::discriminant;
use std::ops::Range;

use express_part21::{Exchange, Parameter, Record};
use fastrand::Rng;

/// Lengths at and just past the limits that schemas tend to set.
const LENGTHS: [usize; 14] = [3, 4, 9, 10, 14, 15, 18, 19, 30, 31, 70, 71, 81, 129];
/// After this many repeats in a row, the file has no new mutations to give.
const MOST_REPEATS: usize = 1000;

pub struct Mutator {
    file: Exchange,
    /// For each shape of instance, its values. Rare entities get as many turns as common ones.
    values: Vec<Vec<Value>>,
    /// The ids of the instances of each shape.
    ids: BTreeMap<usize, Vec<u64>>,
    made: HashSet<(usize, Vec<u8>)>,
    random: Rng,
}

/// One parameter, or one member of a list or of a typed value.
struct Value {
    id: u64,
    position: u32,
    parameter: Parameter,
    text: Range<usize>,
    members: Vec<Range<usize>>,
}

impl Mutator {
    pub fn new(bytes: Vec<u8>, random: Rng) -> Mutator {
        let file = Exchange::read(bytes, 1);
        let (mut values, mut ids) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
        for record in file.records() {
            ids.entry(record.shape()).or_default().push(record.id());
            for (position, cell) in (0..).zip(file.parameters(record)) {
                collect(
                    &file,
                    record,
                    &[position],
                    cell,
                    values.entry(record.shape()).or_default(),
                );
            }
        }
        Mutator { file, values: values.into_values().collect(), ids, made: HashSet::new(), random }
    }

    fn text(&self, range: &Range<usize>) -> Vec<u8> {
        self.file.source()[range.clone()].to_vec()
    }

    fn replacement(&self, value: &Value, peers: &[Value], random: &mut Rng) -> Option<Vec<u8>> {
        let is_alike = |it: &&Value| discriminant(&it.parameter) == discriminant(&value.parameter);
        let others = random.choice(&self.values)?;
        let donor = match random.usize(..10) {
            0 => return Some(b"$".into()),
            1 => random.choice(others),
            2 | 3 => pick(others.iter().filter(is_alike), random),
            4 | 5 => pick(peers.iter().filter(|it| it.position == value.position), random),
            _ => return self.variation(value, random),
        };
        Some(self.text(&donor?.text))
    }

    /// A value of the same sort, a little changed.
    fn variation(&self, value: &Value, random: &mut Rng) -> Option<Vec<u8>> {
        let text = match value.parameter {
            Parameter::Reference(to) if random.bool() => {
                format!("#{}", random.choice(&self.ids[&self.file.records()[to as usize].shape()])?)
            }
            Parameter::Reference(_) => self.any_reference(random)?,
            Parameter::Unset => {
                let any = self.any_reference(random)?;
                random.choice([&any, &any, "'001'", "1", ".T.", "LABEL('x')"])?.to_owned()
            }
            Parameter::Integer(it) => random.choice([it + 1, it - 1, it * 2, 0, -1])?.to_string(),
            Parameter::Real(it) => format!("{:.1}", random.choice([it + 1.0, it - 1.0, 0.0, -it])?),
            Parameter::Item(_) => random.choice([".T.", ".F.", ".U."])?.to_owned(),
            Parameter::Text(_) if random.bool() => {
                format!("'{}'", random.choice(["1", "x"])?.repeat(random.choice(LENGTHS)?))
            }
            Parameter::Text(_) => {
                let mut text = self.text(&value.text);
                text.insert(random.choice([1, text.len() - 1])?, *random.choice(b" .-x1")?);
                return Some(if random.usize(..6) == 0 { b"''".into() } else { text });
            }
            Parameter::List(_) => return self.list_variation(value, random),
            _ => return None,
        };
        Some(text.into_bytes())
    }

    fn list_variation(&self, list: &Value, random: &mut Rng) -> Option<Vec<u8>> {
        let mut members: Vec<_> = list.members.iter().map(|it| self.text(it)).collect();
        match (random.choice(0..members.len()), random.usize(..5)) {
            (Some(at), 0) => _ = members.remove(at),
            (Some(at), 1) => members.push(members[at].clone()),
            (Some(at), 2) => members.swap(0, at),
            (Some(_), 3) => members.clear(),
            _ => members.push(self.any_reference(random)?.into_bytes()),
        }
        Some([b"(", &members.join(&b',')[..], b")"].concat())
    }

    fn any_reference(&self, random: &mut Rng) -> Option<String> {
        Some(format!("#{}", random.choice(self.file.records())?.id()))
    }
}

impl Iterator for Mutator {
    /// What changed, and the changed file.
    type Item = (String, Vec<u8>);

    fn next(&mut self) -> Option<Self::Item> {
        (0..MOST_REPEATS).find_map(|_| {
            let mut random = self.random.fork();
            // The larger of two draws favours entities with many attributes.
            let draws = [random.choice(&self.values)?, random.choice(&self.values)?];
            let peers = draws.into_iter().max_by_key(|it| it.len())?;
            let value = random.choice(peers)?;
            let (old, new) = (self.text(&value.text), self.replacement(value, peers, &mut random)?);
            if old == new || !self.made.insert((value.text.start, new.clone())) {
                return None;
            }
            let [old_text, new_text] = [&old, &new].map(|it| String::from_utf8_lossy(it));
            let (id, attribute) = (value.id, value.position + 1);
            let change = format!("#{id}, attribute {attribute}, {old_text:.60} to {new_text:.60}");
            let source = self.file.source();
            Some((change, [&source[..value.text.start], &new, &source[value.text.end..]].concat()))
        })
    }
}

/// Adds the value at `path`, and all the values within it.
fn collect(file: &Exchange, record: &Record, path: &[u32], cell: u32, values: &mut Vec<Value>) {
    let parameter = file.parameter(cell);
    let cells = match parameter {
        Parameter::List(list) => file.elements(list),
        Parameter::Typed(_, inner) => inner..inner + 1,
        _ => 0..0,
    };
    let mut members = Vec::new();
    for (step, cell) in (0..).zip(cells) {
        let path = [path, &[step]].concat();
        members.push(file.locate(record, &path));
        collect(file, record, &path, cell, values);
    }
    let text = file.locate(record, path);
    values.push(Value { id: record.id(), position: path[0], parameter, text, members });
}

fn pick<'a>(values: impl Iterator<Item = &'a Value>, random: &mut Rng) -> Option<&'a Value> {
    random.choice(Vec::from_iter(values))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mutants_are_distinct_and_well_formed_and_differ_in_one_instance() {
        let original = plib_core_tests::SOUND[0].1;
        let mutants = |seed| Mutator::new(original.into(), Rng::with_seed(seed)).take(300);
        let mut seen = HashSet::new();
        for (change, bytes) in mutants(1) {
            let text = String::from_utf8(bytes.clone()).unwrap();
            let changed = text.lines().zip(original.lines()).filter(|(new, old)| new != old);
            assert_eq!(changed.count(), 1, "{change}");
            assert!(Exchange::read(bytes, 1).problems().is_empty(), "{change}");
            seen.insert(text);
        }
        assert_eq!(seen.len(), 300);
        assert!(mutants(1).eq(mutants(1)));
    }
}
