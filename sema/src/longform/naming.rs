//! Gives each declaration of a long form a name of its own.

use express_parser::ast;
use foldhash::{HashMap, HashSet};

use crate::analysis::Resolution;
use crate::declared::Symbol;

pub(super) struct Naming {
    names: HashMap<Symbol, String>,
    /// In lower case.
    taken: HashSet<String>,
    /// Names of attributes, variables and nested declarations, which would hide a declaration.
    inner: HashSet<String>,
}

impl Naming {
    pub fn new(resolution: &Resolution<'_, '_>, kept: &[Symbol]) -> Self {
        let Resolution { model, declared, .. } = resolution;
        let mut naming = Naming {
            names: HashMap::default(),
            taken: HashSet::default(),
            inner: inner_names(resolution),
        };
        let entries = || kept.iter().filter_map(|&it| Some((it, declared.entry(it)?)));
        let aliases = aliases(resolution);

        // Data files decide the names of types. Then the root's own names come before the rest.
        for (symbol, entry) in entries() {
            if let Symbol::Type(id) = symbol
                && let Some(keyword) = &model[id].keyword
            {
                let spellings = aliases.get(&symbol).into_iter().flatten().copied();
                let mut spellings = spellings.chain([&entry.ast.name]);
                let spelled = spellings.find(|it| it.key.eq_ignore_ascii_case(keyword));
                naming.claim(symbol, spelled.map_or(keyword, |it| &it.text));
            }
        }
        for is_root_pass in [true, false] {
            for (symbol, entry) in entries() {
                let may_be_hidden =
                    aliases.contains_key(&symbol) && naming.inner.contains(&entry.ast.name.key);
                if (entry.schema == model.root) == is_root_pass && !may_be_hidden {
                    naming.claim(symbol, &entry.ast.name.text);
                }
            }
        }
        for (symbol, entry) in entries() {
            if naming.of(symbol).is_none() {
                let name = format!("{}_{}", model[entry.schema].name.text, entry.ast.name.text);
                naming.claim(symbol, &naming.unused(&name));
            }
        }
        naming
    }

    /// `None` for a declaration that is nested, or not in the long form.
    pub fn of(&self, symbol: Symbol) -> Option<&str> {
        self.names.get(&symbol).map(String::as_str)
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(&name.to_ascii_lowercase())
    }

    /// `name`, with a number after it if anything has that name.
    pub fn unused(&self, name: &str) -> String {
        let mut candidate = name.to_owned();
        let mut number = 1;
        while self.is_taken(&candidate) || self.inner.contains(&candidate.to_ascii_lowercase()) {
            number += 1;
            candidate = format!("{name}_{number}");
        }
        candidate
    }

    /// Gives `symbol` the name, unless it has one or the name is taken.
    pub fn claim(&mut self, symbol: Symbol, name: &str) {
        if !self.names.contains_key(&symbol) && self.taken.insert(name.to_ascii_lowercase()) {
            self.names.insert(symbol, name.to_owned());
        }
    }
}

fn inner_names(resolution: &Resolution<'_, '_>) -> HashSet<String> {
    let model = resolution.model;
    let attributes = model.attributes.iter().map(|it| it.name.key.as_str());
    let variables = model.variables.iter().map(|it| it.name.key.as_str());
    let nested = resolution.declared.in_algorithm.iter().flat_map(|it| it.keys().copied());
    attributes.chain(variables).chain(nested).map(str::to_owned).collect()
}

/// The names that AS gives to each declaration, in any schema.
fn aliases<'a>(resolution: &Resolution<'_, 'a>) -> HashMap<Symbol, Vec<&'a ast::Name>> {
    let mut aliases: HashMap<Symbol, Vec<&ast::Name>> = HashMap::default();
    for (id, schema) in (0..).map(crate::model::SchemaId).zip(&resolution.declared.schemas) {
        let items = schema.interfaces.iter().flat_map(|it| it.items.iter().flatten());
        for alias in items.filter_map(|item| item.alias.as_ref()) {
            for binding in resolution.scopes.of(id).get(&alias.key) {
                aliases.entry(binding.symbol).or_default().push(alias);
            }
        }
    }
    aliases
}
