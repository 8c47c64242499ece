//! Every link of a site leads to a file in it, and to an `id` in that file.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs;
use std::path::Path;

use anyhow::Result;

/// Each page by its path from `top`.
pub fn pages(top: &Path) -> Result<BTreeMap<String, String>> {
    let (mut pages, mut folders) = (BTreeMap::new(), vec![String::new()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(top.join(&folder))? {
            let path = format!("{folder}{}", entry?.file_name().to_string_lossy());
            if top.join(&path).is_dir() {
                folders.push(path + "/");
            } else if path.ends_with(".html") {
                pages.insert(path.clone(), fs::read_to_string(top.join(path))?);
            }
        }
    }
    Ok(pages)
}

pub fn broken(top: &Path, pages: &BTreeMap<String, String>) -> Vec<String> {
    let mut faults = Vec::new();
    let mut ids: HashMap<&str, HashSet<&str>> = HashMap::new();
    for (path, html) in pages {
        let own = ids.entry(path).or_default();
        let repeated = values(html, " id=\"").filter(|id| !own.insert(id));
        faults.extend(repeated.map(|id| format!("{path}: the id {id} is used twice")));
    }
    for (path, html) in pages {
        let links: HashSet<&str> =
            values(html, " href=\"").chain(values(html, " src=\"")).collect();
        for link in links.into_iter().filter(|&it| it != "data:,") {
            let (file, id) =
                link.split_once('#').map_or((link, None), |(file, id)| (file, Some(id)));
            let holds = resolve(path, file).is_some_and(|target| match ids.get(target.as_str()) {
                Some(ids) => id.is_none_or(|id| ids.contains(id)),
                None => id.is_none() && top.join(target).is_file(),
            });
            faults.extend((!holds).then(|| format!("{path}: {link}")));
        }
    }
    faults
}

fn values<'h>(html: &'h str, opening: &'h str) -> impl Iterator<Item = &'h str> {
    html.split(opening).skip(1).filter_map(|rest| rest.split('"').next())
}

/// `None` if it leads out of the site.
fn resolve(from: &str, link: &str) -> Option<String> {
    let mut parts: Vec<&str> = from.split('/').collect();
    if !link.is_empty() {
        parts.pop();
        for part in link.split('/') {
            if part == ".." { _ = parts.pop()? } else { parts.push(part) }
        }
    }
    Some(parts.join("/"))
}
