//! The root module: ids, the lists that they index, and `SCHEMA`.

use express_sema::model::{AlgorithmId, Header, Standing, TypeId};
use quote::quote;
use rayon::prelude::*;

use super::entries::{NamedEntry, global_rules};
use super::names::{Callable, sort_key};
use super::rule_tables::LISTS;
use super::text::{indented, quoted, spelt};
use super::volumes::{self, INHERITS, Piece};
use super::{Emitter, Module, render};

const NAMES: &str = "\
/// What generated code refers to: the runtime, the functions, and an id for each name with
/// what it stands for.
#[allow(
    dead_code, non_camel_case_types, unused_imports,
    clippy::enum_variant_names, clippy::module_inception, clippy::upper_case_acronyms,
)]
";

impl<'m> Emitter<'m> {
    pub(super) fn root(&self) -> Module {
        let mut schemas: Vec<_> = self.names.modules.iter().collect();
        schemas.sort_by_key(|&(_, name)| name);
        let global = global_rules(self.model);
        let schemas: Vec<_> =
            schemas.par_iter().map(|&(&id, _)| self.schema_module(id, &global)).collect();
        let name = &self.model[self.model.root].name.text;
        let docs = render::docs(&format!("`{name}`, to read and validate files with."), None, None);
        let items = render::items(quote! {
            #docs
            #[rustfmt::skip]
            pub static SCHEMA: ::express_runtime::Schema = ::express_runtime::Schema::new(tables::TABLES);
        });
        let children = vec![self.names_module(&schemas), self.tables_module(&global)];
        let mut root = Module { items, children, ..Module::default() };
        let typed = self.settings.types.then(|| self.typed_root(&schemas));
        root.children.extend(schemas);
        if let Some(typed) = typed {
            root.children.extend(typed.children);
            root.items.extend(typed.items);
        }
        root
    }

    fn names_module(&self, schemas: &[Module]) -> Module {
        let (model, names) = (self.model, &self.names);
        let declared = |header: &Header, constant: &str, entry: &str| Piece {
            key: sort_key(model, header),
            text: format!("{constant} => {entry},\n"),
        };
        let types = (names.types.par_iter())
            .map(|&id| declared(&model[id].header, names.type_constant(id), &self.type_table(id)));
        let sites = names.callables.iter().map(|&it| {
            let header = it.header(model);
            declared(header, names.site_constant(it), &quoted(&header.name.key))
        });
        let spelling = |(key, constant): (&String, &String)| Piece {
            key: key.clone(),
            text: format!("{constant} => {},\n", quoted(key)),
        };
        let mut module = Module::new("names", NAMES).with(
            "pub(crate) use ::express_runtime::generated::*;\nuse ::express_runtime::{ids, joined};\n",
        );
        module.children = vec![
            ids("ty", "TypeId(u16)", "&NamedType", types.collect()),
            ids(
                "attr",
                "AttributeName(u32)",
                "&str",
                names.attributes.iter().map(spelling).collect(),
            ),
            ids("item", "ItemId(u32)", "&str", names.items.iter().map(spelling).collect()),
            ids("site", "Site(u32)", "&str", sites.collect()),
        ];
        if self.settings.rules {
            let guard = self.guard("rules");
            module.items.push(guard.clone() + &gathered("functions", &["functions"], schemas));
            module.items.push(guard + &gathered("rules", &["types", "rules"], schemas));
        }
        module
    }

    fn tables_module(&self, global: &[(AlgorithmId, NamedEntry<'m>)]) -> Module {
        let name = quoted(&self.model[self.model.root].name.key);
        let head = "#[allow(unused_imports, clippy::module_inception)]\n";
        let mut module = Module::new("tables", head)
            .with("use ::express_runtime::joined;\n\nuse super::names::*;\n")
            .with(format!(
                "pub(crate) const TABLES: Tables = Tables {{
    name: {name},
    types: ty::ENTRIES,
    attribute_names: attr::ENTRIES,
    item_names: item::ENTRIES,
    rules: RULES,
}};
"
            ));
        let no_rules = "const RULES: Option<&Rules> = None;\n";
        if !self.settings.rules {
            return module.with(no_rules);
        }
        module.children = self.rule_lists(global);
        let field = |(list, _): (&str, &str)| match module.has_child(list) {
            true => format!("{list}: {list}::ALL,\n"),
            false => format!("{list}: &[],\n"),
        };
        let fields = indented(&(LISTS.map(field).concat() + &self.other_facts()));
        let guard = self.guard("rules");
        let without = format!("#[cfg(not(feature = \"rules\"))]\n{no_rules}");
        module
            .with(format!("{guard}const RULES: Option<&Rules> = Some(&Rules {{\n{fields}}});\n"))
            .with_all(self.settings.features.then_some(without))
    }

    /// The fields of the runtime's `Rules` that list no rule.
    fn other_facts(&self) -> String {
        let (model, names) = (self.model, &self.names);
        let list = |name: &str, rows: Vec<String>| match rows.is_empty() {
            true => format!("{name}: &[],\n"),
            false => format!("{name}: &[\n{}],\n", indented(&(rows.join(",\n") + ","))),
        };
        let constants = names.callables.iter().filter(|it| matches!(it, Callable::Constant(_)));
        let constants = constants.filter(|it| it.header(model).parent.is_none());
        let row = |&it: &Callable| {
            format!("({}, {})", quoted(&it.header(model).name.key), spelt(&names.path(it)))
        };
        let standing = |wanted: Standing| {
            let fits =
                |id: &&TypeId| wanted == Standing::NotImported || model.entity(**id).is_some();
            let ids =
                names.types.iter().filter(|&&id| self.facts.standing(id) == wanted).filter(fits);
            ids.map(|&id| spelt(&names.ty(id))).collect()
        };
        [
            "sites: site::ENTRIES,\n".to_owned(),
            list("constants", constants.map(row).collect()),
            list("dependent", standing(Standing::Dependent)),
            list("not_imported", standing(Standing::NotImported)),
            format!("remembers: {},", self.settings.remembers),
        ]
        .concat()
    }
}

/// A module that has the items of each schema's modules for these roles.
fn gathered(name: &str, roles: &[&str], schemas: &[Module]) -> String {
    let mut imports = String::new();
    for schema in schemas {
        for role in roles.iter().filter(|role| schema.has_child(role)) {
            imports += &format!("pub(crate) use super::super::{}::{role}::*;\n", schema.name);
        }
    }
    format!("pub(crate) mod {name} {{\n{}}}\n", indented(&imports))
}

/// A module of ids of the type `id`, each of which stands for an `entry`.
fn ids(name: &str, id: &str, entry: &str, lines: Vec<Piece>) -> Module {
    let call = |start: &str, lines: &[String]| {
        let lines = format!("{id} from {start} => {entry};\n{}", lines.concat());
        format!("ids! {{\n{}}}\n", indented(&lines))
    };
    let mut module = Module::new(name, "pub(crate) ").with(INHERITS);
    let volumes = volumes::split(lines, 0);
    if volumes.len() < 2 {
        return module.with(call("0", volumes.first().map_or(&[], |only| &only.texts)));
    }
    let mut start = "0".to_owned();
    for volume in &volumes {
        let child = Module::new(&*volume.name, "").with(INHERITS);
        module.children.push(child.with(call(&start, &volume.texts)));
        start = format!("{}::END_OF_IDS", volume.name);
    }
    let parts: String = volumes.iter().map(|it| format!("{}::ENTRIES,\n", it.name)).collect();
    let parts = indented(&format!("{entry};\n{parts}"));
    module
        .with(volumes::exports(&volumes, "pub(crate)"))
        .with(format!("pub const ENTRIES: &[{entry}] = joined![\n{parts}];\n"))
}
