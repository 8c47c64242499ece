//! Converts between OntoML and Part 21.

use std::collections::BTreeMap;

use express_part21::{Exchange, NewValue, Parameter};
use express_runtime::ReadOptions;

use crate::instances::{Instances, Node};
use crate::ontoml::{self, Document};
use crate::{Error, File, Remark};

/// The names that the header gives, for the built-in schema and for ISO's listing.
pub(crate) const OWN_SCHEMA: &str = "PLIB_CORE_ED2";
pub(crate) const ISO_SCHEMA: &str = "ISO13584_42_2_LONG_FORM_SCHEMA";

/// What a file for ISO's listing is made of, with all that these refer to.
const KEPT: [&str; 9] = [
    "class_and_property_elements",
    "class_bsu",
    "data_type_bsu",
    "data_type_element",
    "dic_item_instance",
    "global_language_assignment",
    "property_bsu",
    "supplier_bsu",
    "supplier_element",
];

/// The entities that ISO's listing lacks, and that those may be or refer to. It has the identifier
/// of a document, but no way to attach one to a class, as it must be.
const BEYOND: [&str; 8] = [
    "abstract_functional_model_class",
    "dic_f_model_instance",
    "document_bsu",
    "functional_view_class",
    "illustration",
    "referenced_document",
    "referenced_graphics",
    "representation_p_det",
];

/// What to convert to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The published form of OntoML.
    Ontoml,
    /// Part 21 for the built-in `plib_core_ed2`.
    Part21,
    /// Part 21 with only what ISO's listing of Part 42's second edition has.
    DictionaryEd2,
}

/// A converted file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversion {
    /// Its contents.
    pub bytes: Vec<u8>,
    /// What was not carried over, besides [`File::remarks`].
    pub losses: Vec<Remark>,
}

impl File {
    /// Converts the file as it is, valid or not.
    ///
    /// # Errors
    ///
    /// If XML cannot hold it.
    pub fn convert(&self, target: Target) -> Result<Conversion, Error> {
        let instances = Instances::new(self.exchange());
        if target == Target::Ontoml || instances.is_first_edition {
            let (xml, mut losses) = ontoml::write(&instances)?;
            if target == Target::Ontoml {
                return Ok(Conversion { bytes: xml.into_bytes(), losses });
            }
            // OntoML is the way from one edition to the other.
            let between =
                File::Ontoml(Box::new(Document::read(xml.into_bytes(), &ReadOptions::default())));
            let mut conversion = between.convert(target)?;
            losses.extend(between.remarks().into_iter().map(|it| Remark { place: None, ..it }));
            losses.append(&mut conversion.losses);
            return Ok(Conversion { losses, ..conversion });
        }
        let (mut exchange, mut losses) = (instances.exchange.clone(), Vec::new());
        let mut header = exchange.header_fields();
        if target == Target::DictionaryEd2 {
            header.schemas = vec![ISO_SCHEMA.to_owned()];
            losses = keep_part_42(&instances, &mut exchange);
        } else {
            header.schemas = vec![OWN_SCHEMA.to_owned()];
            if let File::Ontoml(document) = self
                && let Some(class) = document.early_class()
            {
                let message = format!(
                    "classes refer to each other, so {class} comes before one that it needs"
                );
                losses.push(Remark::counted(message, 1));
            }
        }
        let mut bytes = Vec::new();
        let written = exchange.set_header_fields(header).map_err(|error| error.to_string());
        let written =
            written.and_then(|()| exchange.write(&mut bytes).map_err(|error| error.to_string()));
        written.map_err(|why| {
            Error::Unreadable(Remark { is_error: true, ..Remark::counted(why, 1) })
        })?;
        Ok(Conversion { bytes, losses })
    }
}

fn is_beyond(node: Node<'_>) -> bool {
    node.index().is_some()
        && (node.layout().is_none() || BEYOND.iter().any(|entity| node.is_a(entity)))
}

/// Takes out of `exchange`, a copy of `file`, all that ISO's listing has no place for.
fn keep_part_42(file: &Instances<'_>, exchange: &mut Exchange) -> Vec<Remark> {
    let mut is_kept = vec![false; file.exchange.records().len()];
    let mut pending: Vec<_> = KEPT.iter().flat_map(|entity| file.all(entity)).collect();
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    while let Some(node) = pending.pop() {
        let Some(index) = node.index() else {
            pending.append(&mut node.elements());
            continue;
        };
        if is_beyond(node) || std::mem::replace(&mut is_kept[index as usize], true) {
            continue;
        }
        for (position, value) in (0..).zip(node.values()) {
            pending.push(value);
            if let Some(rest) = without_beyond(value)
                && let Err(error) = exchange.update(index, &[(position, rest)])
            {
                *counts.entry(error.to_string()).or_default() += 1;
            }
        }
    }
    for (index, _) in (0..).zip(&is_kept).filter(|it| !it.1) {
        if let Some(layout) = file.node(index).layout() {
            *counts.entry(format!("an instance of {} is left out", layout.entity)).or_default() +=
                1;
        }
        exchange.remove(index);
    }
    counts.into_iter().map(|(message, count)| Remark::counted(message, count)).collect()
}

/// A value less its references to what is left out; `None` if it has none.
fn without_beyond(value: Node<'_>) -> Option<NewValue> {
    let Parameter::List(_) = value.parameter else {
        return is_beyond(value).then_some(NewValue::Unset);
    };
    let (beyond, rest): (Vec<_>, Vec<_>) =
        value.elements().into_iter().partition(|it| is_beyond(*it));
    let rest = rest.into_iter().filter_map(Node::index).map(NewValue::Reference);
    (!beyond.is_empty()).then(|| NewValue::List(rest.collect()))
}
