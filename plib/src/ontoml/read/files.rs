//! External files. OntoML gives an address, where the model has a protocol, names and directories.

use foldhash::{HashMap, HashSet};

use super::Reader;
use super::concepts::Key;
use super::output::{Record, Spelled, list, real, reference, string, typed};
use super::texts::Language;
use crate::ontoml::element::Element;
use crate::ontoml::{mapping, media_type};

/// The most characters of a file's address in the model, and of its name there.
const LONGEST_ADDRESS: usize = 18;
const LONGEST_NAME: usize = 120;

#[derive(Default)]
pub(super) struct Externals {
    pub protocol: Option<Spelled>,
    /// The pictures and messages of the catalogue that is being read.
    pub of_catalogue: Vec<Spelled>,
    /// Each class has at most one directory: its instance and its name.
    directories: HashMap<Key, (Spelled, String)>,
    /// The names in use, of directories by their supplier and of files by their class.
    names: HashSet<(Key, String)>,
    count: usize,
}

impl<'s> Reader<'s> {
    /// HTTP, described as Part 25 prescribes.
    pub fn http(&mut self, at: u32) -> Spelled {
        if let Some(known) = &self.externals.protocol {
            return known.clone();
        }
        let issuer = Record::new("organization", at).with("id", string("IAB"));
        let issuer = self.output.add(issuer.with("name", string("Internet Architecture Board")));
        let names = self.made_names("Hypertext Transfer Protocol", Some("RFC2616"), at);
        let protocol = Record::new("http_protocol", at)
            .with("organisation", issuer)
            .with("protocol_name", string("HTTP"))
            .with("protocol_version", string("1.1"))
            .with("designation", names)
            .with("http_rfc", "2616");
        self.externals.protocol.insert(self.output.add(protocol)).clone()
    }

    /// Gives an external item its protocol and its content.
    pub fn files(&mut self, item: &mut Record, element: &Element<'s>) {
        let needs_directory = item.takes("code");
        let mut files: Vec<(Option<Language>, Spelled)> = Vec::new();
        for file in element.each("file") {
            let language = self.language_of(file);
            files.extend(self.file(file, needs_directory).map(|it| (language, it)));
        }
        item.set("used_protocol", self.http(element.at));
        if self.required(element, "file").is_none() || files.is_empty() {
            return item.put("content", None, element.at);
        }
        if files.iter().any(|file| file.0.is_some()) {
            for file in files.iter_mut().filter(|file| file.0.is_none()) {
                file.0 = Some(self.default_language(element.at));
            }
            files.sort_by_key(|file| file.0);
        }
        let (mut languages, mut contents) = (Vec::new(), Vec::new());
        for group in files.chunk_by(|one, other| one.0 == other.0) {
            let members: Vec<_> = group.iter().map(|file| file.1.clone()).collect();
            let content = Record::new("language_specific_content", element.at)
                .with("content_files", list(&members))
                .with("main_file", &members[0])
                .with("character_encoding", string("utf-8"));
            contents.push(self.output.add(content));
            languages.extend(group[0].0);
        }
        let content = match languages.is_empty() {
            true => Record::new("not_translated_external_content", element.at),
            false => Record::new("translated_external_content", element.at)
                .with("languages", self.translations(languages, element.at)),
        };
        item.set("content", self.output.add(content.with("consists_of", list(&contents))));
    }

    fn file(&mut self, element: &Element<'s>, needs_directory: bool) -> Option<Spelled> {
        let Some(address) = self.required(element, "http_file") else {
            element.settle();
            return None;
        };
        let (address, mut record) = (address.text().trim(), Record::new("http_file", element.at));
        let path = address.split(['?', '#']).next().unwrap_or(address);
        let last = path.rsplit(['/', '\\']).next().unwrap_or(path);
        let wanted = element.child("file_name").map_or(last, |name| name.text().trim());
        let mut name: String = wanted.replace(' ', "_").chars().take(LONGEST_NAME).collect();
        self.externals.count += 1;
        if let Some((class, directory)) = self.directory(element, needs_directory) {
            record.set("http_directory", directory);
            if !self.externals.names.insert((class, name.clone())) {
                name = format!("{}_{name}", self.externals.count);
            }
        }
        let fits = |it: &&str| it.chars().count() <= LONGEST_ADDRESS && !it.contains(' ');
        let made = format!("FILE_{}", self.externals.count);
        let delivered = [address, &name].into_iter().find(fits).unwrap_or(&made);
        let is_remote = address.contains("://");
        if is_remote {
            record.set("remote_access", string(address));
        }
        if name != wanted || !(is_remote || address == delivered || address == name) {
            let message =
                "the model cannot hold the name or the path of a `file`, which is given another";
            self.findings.unmapped(element.at, message.to_owned());
        }
        let (mime, format) = media_type(&name);
        let record = record.with("file", string(delivered)).with("http_file_name", string(&name));
        Some(
            self.output
                .add(record.with("mime", string(mime)).with("exchange_format", string(format))),
        )
    }

    /// The directory of the file's class, with that class.
    fn directory(&mut self, file: &Element<'s>, is_needed: bool) -> Option<(Key, Spelled)> {
        let class = self.concepts.class_of(self.owner?)?;
        let wanted = file.child("dir_name").map(|it| it.text().trim()).filter(|it| !it.is_empty());
        if wanted.is_none() && !is_needed {
            return None;
        }
        if !self.externals.directories.contains_key(&class) {
            let entry = &self.concepts[class];
            let mut name = wanted.unwrap_or(&entry.code).to_owned();
            while !self.externals.names.insert((entry.supplier, name.clone())) {
                name = format!("{name}_{}", entry.code);
            }
            let record = Record::new("http_class_directory", file.at).with("name", string(&name));
            let directory = self.output.add(record.with("class", reference(entry.id)));
            self.externals.directories.insert(class, (directory, name));
        }
        let (directory, name) = &self.externals.directories[&class];
        if wanted.is_some_and(|wanted| wanted != name) {
            let message = "the model has one directory for each class, so a `dir_name` is changed";
            self.findings.unmapped(file.at, message.to_owned());
        }
        Some((class, directory.clone()))
    }

    pub fn illustration(&mut self, element: &Element<'s>, entity: &str) -> Spelled {
        let size = element.attribute("standard_size");
        let sized = mapping::SIZES.into_iter().find(|name| size.is_some_and(|size| size == name));
        if let (Some(size), None) = (size, sized) {
            self.misfit(element, "a6_illustration or a9_illustration as its standard_size", size);
        }
        let mut record = Record::new(sized.unwrap_or(entity), element.at);
        self.fill(&mut record, element, &mapping::ILLUSTRATION);
        self.store_instance(record)
    }

    pub fn millimetres(&mut self, element: &Element<'s>) -> Option<Spelled> {
        let length = typed("LENGTH_MEASURE", &real(self.real(element)?));
        let unit = "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))";
        let measure =
            Record::new("length_measure_with_unit", element.at).with("value_component", length);
        let measure = measure.with("unit_component", self.output.add_complex(unit, element.at));
        Some(self.output.add(measure))
    }

    /// Writes an instance, and notes it if it belongs to the catalogue that is being read.
    pub fn store_instance(&mut self, record: Record) -> Spelled {
        let is_external = record.is_a("class_extension_external_item");
        let instance = self.output.add(record);
        self.externals.of_catalogue.extend(is_external.then(|| instance.clone()));
        instance
    }
}
