//! The names that each schema can see: its own, and those that USE and REFERENCE bring in.

use express_parser::Diagnostic;
use express_parser::ast::{Interface, InterfaceItem, InterfaceKind, Name};
use foldhash::{HashMap, HashSet};

use crate::declared::{Declared, Symbol};
use crate::model::SchemaId;
use crate::suggest;

/// One scope for each schema.
pub(crate) struct Scopes<'a>(Vec<Scope<'a>>);

#[derive(Default)]
pub(crate) struct Scope<'a> {
    /// A name has several meanings, sorted, when imports clash.
    names: HashMap<&'a str, Vec<Binding>>,
    /// Names that an import list gives. They hide those from a whole schema.
    listed: HashSet<&'a str>,
    /// The schemas that it imports from.
    sources: Vec<usize>,
    /// Names that an import list replaces with AS.
    renamed: HashSet<&'a str>,
    /// Whether it imports all of a missing schema, so that any name might be declared.
    pub is_open: bool,
    /// Whether it imports a list from a missing schema, so that any enumeration item might exist.
    pub lists_missing: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Binding {
    pub via: Via,
    pub symbol: Symbol,
}

/// How a name came into a scope, strongest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Via {
    Declaration,
    Use,
    Reference,
}

/// An interface statement, seen from the schema that it imports from.
struct Import<'a> {
    into: usize,
    interface: &'a Interface,
}

/// A name that has reached a schema, and may travel on to those that import from it.
type Arrival<'a> = (usize, &'a str, Binding);

impl<'a> Scopes<'a> {
    pub fn build(declared: &Declared<'a>, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut scopes = Scopes(declared.schemas.iter().map(|_| Scope::default()).collect());
        let mut arrivals = Vec::new();
        for (schema, names) in declared.in_schema.iter().enumerate() {
            let via = Via::Declaration;
            let own = names.iter();
            arrivals.extend(own.map(|(&key, &symbol)| (schema, key, Binding { via, symbol })));
        }
        let imports = scopes.link(declared, &mut arrivals, diagnostics);
        scopes.spread_openness(&imports);
        scopes.spread(declared, &imports, arrivals);
        let lost = scopes.check_lists(declared, &imports, diagnostics);
        scopes.spread(declared, &imports, lost);
        scopes
    }

    pub fn of(&self, schema: SchemaId) -> &Scope<'a> {
        &self.0[schema.0 as usize]
    }

    /// For each schema, whether it is `start` or a chain of imports leads there from `start`.
    pub fn reached_from(&self, start: SchemaId) -> Vec<bool> {
        let (mut reached, mut pending) = (vec![false; self.0.len()], vec![start.0 as usize]);
        while let Some(schema) = pending.pop() {
            if !std::mem::replace(&mut reached[schema], true) {
                pending.extend(&self.0[schema].sources);
            }
        }
        reached
    }

    /// The one meaning of `key` among the schemas that `schema` imports from. Published short
    /// forms use names that their import lists forget.
    pub fn left_off_a_list(&self, schema: SchemaId, key: &str) -> Option<Symbol> {
        let scope = self.of(schema);
        let bindings = scope.sources.iter().flat_map(|&from| self.0[from].get(key));
        let mut symbols = bindings.map(|binding| binding.symbol);
        let first = symbols.next()?;
        (!scope.renamed.contains(key) && symbols.all(|other| other == first)).then_some(first)
    }

    /// For each schema, the statements that import from it. Reports each missing schema once.
    fn link(
        &mut self,
        declared: &Declared<'a>,
        arrivals: &mut Vec<Arrival<'a>>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Vec<Import<'a>>> {
        let schemas = &declared.schemas;
        let mut imports: Vec<Vec<Import>> = schemas.iter().map(|_| Vec::new()).collect();
        let mut missing = HashSet::default();
        for (into, schema) in schemas.iter().enumerate() {
            for interface in &schema.interfaces {
                let listed = interface.items.iter().flatten().map(local_key);
                self.0[into].listed.extend(listed.clone());
                let renamed = interface.items.iter().flatten().filter(|it| it.alias.is_some());
                self.0[into].renamed.extend(renamed.map(|it| it.name.key.as_str()));
                let key = &interface.schema.key;
                match schemas.binary_search_by(|other| other.name.key.cmp(key)) {
                    Ok(from) => {
                        self.0[into].sources.push(from);
                        imports[from].push(Import { into, interface });
                    }
                    Err(_) => {
                        self.0[into].is_open |= interface.items.is_none();
                        self.0[into].lists_missing |= interface.items.is_some();
                        arrivals.extend(listed.map(|key| (into, key, BROKEN)));
                        if missing.insert(key) {
                            diagnostics.push(missing_schema(declared, &interface.schema));
                        }
                    }
                }
            }
        }
        imports
    }

    fn spread_openness(&mut self, imports: &[Vec<Import<'a>>]) {
        let mut open: Vec<usize> = (0..self.0.len()).filter(|&n| self.0[n].is_open).collect();
        while let Some(from) = open.pop() {
            for import in &imports[from] {
                if import.interface.items.is_none() && !self.0[import.into].is_open {
                    self.0[import.into].is_open = true;
                    open.push(import.into);
                }
            }
        }
    }

    /// Carries names along imports until nothing changes. Bindings only grow, so cycles end.
    fn spread(
        &mut self,
        declared: &Declared<'a>,
        imports: &[Vec<Import<'a>>],
        mut arrivals: Vec<Arrival<'a>>,
    ) {
        while let Some((schema, key, binding)) = arrivals.pop() {
            let is_hidden =
                binding.via != Via::Declaration && declared.in_schema[schema].contains_key(key);
            if is_hidden || !self.0[schema].bind(key, binding) {
                continue;
            }
            let symbol = binding.symbol;
            let is_usable = matches!(symbol, Symbol::Type(_) | Symbol::Broken);
            for &Import { into, interface } in &imports[schema] {
                let is_use = interface.kind == InterfaceKind::Use;
                let via = if is_use { Via::Use } else { Via::Reference };
                let imported = Binding { via, symbol };
                if let Some(items) = &interface.items {
                    let named = items.iter().filter(|item| item.name.key == key);
                    arrivals.extend(named.map(|item| (into, local_key(item), imported)));
                } else if binding.via != Via::Reference
                    && (is_usable || !is_use && declared.is_nameable(symbol))
                {
                    // A listed name keeps its meaning, but a whole USE may still strengthen it.
                    let scope = &self.0[into];
                    if !scope.listed.contains(key) || lists(declared, into, key, interface) {
                        arrivals.push((into, key, imported));
                    }
                }
            }
        }
    }

    /// Reports the faults of import lists, and returns the names that they fail to bring in.
    fn check_lists(
        &self,
        declared: &Declared<'a>,
        imports: &[Vec<Import<'a>>],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Arrival<'a>> {
        let mut lost = Vec::new();
        for (from, imports) in imports.iter().enumerate() {
            let source = &self.0[from];
            for &Import { into, interface } in imports {
                for item in interface.items.iter().flatten() {
                    if let Some(&found) = source.get(&item.name.key).first() {
                        diagnostics.extend(doubtful_import(declared, interface, item, found));
                        diagnostics.extend(self.clash(declared, into, item, found.symbol));
                        continue;
                    }
                    lost.push((into, local_key(item), BROKEN));
                    // A name that the source lists itself is reported there, unless the lists
                    // form a circle.
                    let is_passed_on = source.listed.contains(item.name.key.as_str())
                        && !(from <= into && is_circular(declared, from, item));
                    if !source.is_open && !is_passed_on {
                        diagnostics.push(source.not_exported(&interface.schema, &item.name));
                    }
                }
            }
        }
        lost
    }

    fn clash(
        &self,
        declared: &Declared<'a>,
        into: usize,
        item: &InterfaceItem,
        imported: Symbol,
    ) -> Option<Diagnostic> {
        let name = item.alias.as_ref().unwrap_or(&item.name);
        let winner = self.0[into].get(&name.key).first()?;
        if winner.symbol == imported || imported == Symbol::Broken {
            return None;
        }
        let other = declared.entry(winner.symbol)?.ast.name.span;
        let message = format!("`{}` already names something else in this schema", name.text);
        let diagnostic = Diagnostic::error("duplicate-name", name.span, message);
        let help = "import it under another name, with AS";
        Some(diagnostic.with_label(other, "the other is declared here").with_help(help))
    }
}

impl<'a> Scope<'a> {
    /// What `key` may mean, strongest first.
    pub fn get(&self, key: &str) -> &[Binding] {
        self.names.get(key).map_or(&[], Vec::as_slice)
    }

    /// Every name with each of its meanings, in no fixed order.
    pub fn iter(&self) -> impl Iterator<Item = (&'a str, Binding)> {
        let names = self.names.iter();
        names.flat_map(|(&key, bindings)| bindings.iter().map(move |&binding| (key, binding)))
    }

    /// Whether this told the scope something new.
    fn bind(&mut self, key: &'a str, binding: Binding) -> bool {
        let bindings = self.names.entry(key).or_default();
        match bindings.iter_mut().find(|it| it.symbol == binding.symbol) {
            Some(known) if known.via <= binding.via => return false,
            Some(known) => known.via = binding.via,
            None => bindings.push(binding),
        }
        bindings.sort();
        true
    }

    fn not_exported(&self, schema: &Name, name: &Name) -> Diagnostic {
        let message = format!("schema `{}` does not declare `{}`", schema.text, name.text);
        let mut diagnostic = Diagnostic::error("undeclared-name", name.span, message);
        diagnostic.help = suggest::did_you_mean(&name.key, self.names.keys().copied());
        diagnostic
    }
}

const BROKEN: Binding = Binding { via: Via::Use, symbol: Symbol::Broken };

fn local_key(item: &InterfaceItem) -> &str {
    &item.alias.as_ref().unwrap_or(&item.name).key
}

/// The statements of `schema` that list something as `key`, each with its item.
fn listings<'a>(
    declared: &Declared<'a>,
    schema: usize,
    key: &str,
) -> impl Iterator<Item = (&'a Interface, &'a InterfaceItem)> {
    let interfaces = declared.schemas[schema].interfaces.iter();
    interfaces
        .flat_map(|interface| interface.items.iter().flatten().map(move |it| (interface, it)))
        .filter(move |(_, item)| local_key(item) == key)
}

/// Whether `schema` lists `key` from the very schema that `whole` imports all of.
fn lists(declared: &Declared<'_>, schema: usize, key: &str, whole: &Interface) -> bool {
    listings(declared, schema, key)
        .any(|(interface, item)| interface.schema.key == whole.schema.key && item.name.key == key)
}

/// Whether following `item` from list to list never reaches a schema that is at fault for it.
fn is_circular<'a>(
    declared: &Declared<'a>,
    mut schema: usize,
    mut item: &'a InterfaceItem,
) -> bool {
    let mut seen = HashSet::default();
    while seen.insert((schema, &item.name.key)) {
        let Some((interface, next)) = listings(declared, schema, &item.name.key).next() else {
            return false;
        };
        let key = &interface.schema.key;
        let Ok(from) = declared.schemas.binary_search_by(|it| it.name.key.cmp(key)) else {
            return false;
        };
        (schema, item) = (from, next);
    }
    true
}

fn missing_schema(declared: &Declared<'_>, name: &Name) -> Diagnostic {
    let known = declared.schemas.iter().map(|it| it.name.text.as_str());
    let help = suggest::did_you_mean(&name.key, known);
    let message = format!("schema `{}` is not among the given files", name.text);
    Diagnostic::error("missing-schema", name.span, message)
        .with_help(help.unwrap_or_else(|| "add the file that declares it".to_owned()))
}

fn doubtful_import(
    declared: &Declared<'_>,
    interface: &Interface,
    item: &InterfaceItem,
    found: Binding,
) -> Option<Diagnostic> {
    let name = &item.name.text;
    let sort = declared.describe(found.symbol);
    let message = match found.symbol {
        Symbol::Broken => return None,
        _ if found.via == Via::Reference => {
            let schema = &interface.schema.text;
            format!("schema `{schema}` only REFERENCEs `{name}`, so it cannot pass it on")
        }
        Symbol::Type(_) => return None,
        symbol if !declared.is_nameable(symbol) => {
            format!("`{name}` is {sort}, which comes with its entities and is not imported")
        }
        _ if interface.kind == InterfaceKind::Use => {
            format!("`{name}` is {sort}, which takes REFERENCE and not USE")
        }
        _ => return None,
    };
    Some(Diagnostic::warning("doubtful-import", item.name.span, message))
}
