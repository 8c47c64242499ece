//! The `header` element, which holds Part 21's header and part of the dictionary's.

use express_runtime::Code;

use super::Reader;
use super::concepts::Key;
use super::output::{Record, Spelled, list, reference, string};
use crate::convert::OWN_SCHEMA;
use crate::identifier::Concept;
use crate::ontoml::element::Element;
use crate::ontoml::mapping::{self, Form};
use crate::ontoml::simple;

/// What starts the lines of FILE_DESCRIPTION that hold what Part 21 has no other place for.
pub(in crate::ontoml) const VERSION: &str = "version: ";
pub(in crate::ontoml) const REVISION: &str = "revision: ";

/// The stages of an ISO document, and OntoML's conformance classes.
const STATUSES: [&str; 8] = ["WD", "CD", "DIS", "FDIS", "IS", "TS", "PAS", "ITA"];
const CLASSES: [&str; 4] = ["1", "2", "3", "4"];

impl<'s> Reader<'s> {
    /// Starts the Part 21 text.
    pub fn file_header(&mut self, header: &Element<'s>) {
        let mut text = |name: &str| self.required(header, name).map_or("", Element::text);
        let [description, version, name, stamp] =
            ["description", "version", "name", "date_time_stamp"].map(&mut text);
        let programs = ["pre_processor_version", "originating_system", "authorisation"]
            .map(|it| string(text(it)));
        let people = ["author", "organisation"].map(|name| {
            let first = string(text(name));
            let others = header.each(name).into_iter().skip(1).map(|it| string(it.text()));
            list(&[first].into_iter().chain(others).collect::<Vec<_>>())
        });
        if let Some(stamp) = header.peek("date_time_stamp") {
            self.parsed(stamp, "a date and a time, such as 2010-12-31T23:59:00", simple::date_time);
        }
        let revision = header.peek("ontoml_information").and_then(|it| it.child("revision"));
        let revision =
            revision.filter(|_| header.attribute("id").is_none()).map_or("", Element::text);
        let mut lines = vec![string(description)];
        for (label, value) in [(VERSION, version), (REVISION, revision)] {
            lines.extend((!value.is_empty()).then(|| string(&[label, value].concat())));
        }
        let [name, stamp] = [name, stamp.trim()].map(string);
        self.output.text += &format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION({},'2;1');\nFILE_NAME({name},{stamp},{},{});\n\
             FILE_SCHEMA(('{OWN_SCHEMA}'));\nENDSEC;\nDATA;\n",
            list(&lines),
            people.join(","),
            programs.join(","),
        );
    }

    /// Fills in the dictionary's names, and gives its own identifier with its revision.
    pub fn information(
        &mut self,
        record: &mut Record,
        header: &Element<'s>,
    ) -> Option<(Key, Option<Spelled>, u32)> {
        if let Some(element) = header.child("global_language")
            && let Some(language) = self.language_of(element)
        {
            self.languages.global = Some(language);
            self.output.add(
                Record::new("global_language_assignment", element.at)
                    .with("language", reference(language)),
            );
        }
        let information = self.required(header, "ontoml_information");
        match information {
            Some(information) => self.fill(record, information, &mapping::INFORMATION),
            None => record.put("names", None, header.at),
        }
        self.fill(record, header, &mapping::VIEW_PROTOCOLS);
        let revision = information.and_then(|it| self.required(it, "revision"));
        let key = self.identify(Concept::Dictionary, header.attribute("id")?, header.at);
        record.put("identified_by", Some(self.concepts.reference(key)), header.at);
        let at = revision.map_or(header.at, |it| it.at);
        Some((key, revision.and_then(|it| self.value(it, &Form::Token)), at))
    }

    /// The `library_iim_identification`. It is read last, since it lists the protocols in use.
    pub fn structure(&mut self, header: &Element<'s>) -> Option<Spelled> {
        let element = self.required(header, "ontoml_structure")?;
        let mut record = self.record(element, &mapping::STRUCTURE);
        record.set("external_file_protocols", list(self.externals.protocol.as_slice()));
        for (name, allowed) in
            [("name", &["ONTOML"][..]), ("status", &STATUSES), ("application", &CLASSES)]
        {
            if let Some(child) =
                element.peek(name).filter(|it| !allowed.contains(&it.text().trim()))
            {
                let message = format!(
                    "the `{name}` of `ontoml_structure` should be {}",
                    allowed.join(" or ")
                );
                self.findings.add(Code::Header, child.at, message);
            }
        }
        Some(self.output.add(record))
    }
}
