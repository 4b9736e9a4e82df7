//! Each part of `src/` uses only those above it in the table of `docs/architecture.md`, and the files of
//! one folder do not use each other in a circle.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;

/// The path of a module or an item, from the crate's root.
type Names = Vec<String>;

/// For each module, the paths within the crate that its code names.
type Imports = BTreeMap<Names, Vec<Names>>;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Takes one path from the start of `code`. `a::{b, c::d}` gives both `a::b` and `a::c::d`.
fn take_path(code: &mut &str, mut path: Names, all: &mut Vec<Names>) {
    *code = code.trim_start();
    if code.starts_with('{') {
        while !code.starts_with('}') {
            *code = &code[1..];
            take_path(code, path.clone(), all);
            *code = code.trim_start_matches(|next| next != ',' && next != '}');
        }
        *code = &code[1..];
        return;
    }
    let rest = code.trim_start_matches(|next: char| next.is_alphanumeric() || next == '_');
    match &code[..code.len() - rest.len()] {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        "self" | "" => {}
        name => path.push(name.into()),
    }
    *code = rest.trim_start_matches("::");
    if rest.starts_with("::") { take_path(code, path, all) } else { all.push(path) }
}

fn paths_in(text: &str, module: &Names) -> Vec<Names> {
    let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = product.lines().filter(|line| !line.trim_start().starts_with("//"));
    let code = Vec::from_iter(lines).join("\n");
    let imports = code.match_indices("use ").map(|(at, word)| at + word.len());
    let others = ["crate::", "super::"].into_iter().flat_map(|start| code.match_indices(start));
    let mut paths = Vec::new();
    for at in imports.chain(others.map(|(at, _)| at)).filter(|&at| !code[..at].ends_with("::")) {
        take_path(&mut &code[at..], module.clone(), &mut paths);
    }
    paths
}

fn add_imports(path: &Path, module: Names, imports: &mut Imports) {
    if path.is_dir() {
        for entry in path.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let mut inner = module.clone();
            let name = entry.file_stem().unwrap().display().to_string();
            inner.extend((name != "mod").then_some(name));
            add_imports(&entry, inner, imports);
        }
    } else if path.extension().is_some_and(|ending| ending == "rs") && !path.ends_with("tests.rs") {
        let paths = paths_in(&fs::read_to_string(path).unwrap(), &module);
        imports.insert(module, paths);
    }
}

/// The parts, from the top of the table down, and what their modules use.
fn parts_and_imports() -> (Names, Imports) {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| Part |")).skip(2);
    let parts = table.map_while(|row| Some(row.split('`').nth(1)?.trim_end_matches('/').into()));
    let (parts, mut imports): (Names, _) = (parts.collect(), Imports::new());
    for part in &parts {
        add_imports(&root().join("src").join(part), vec![part.clone()], &mut imports);
    }
    (parts, imports)
}

/// The file or folder directly in `folder` that a path leads to, also by way of its `mod.rs`.
fn member<'a>(folder: &Names, path: &'a Names, imports: &'a Imports) -> Option<&'a [String]> {
    let direct = |path: &'a Names| {
        let member = path.get(..=folder.len())?;
        (member.starts_with(folder) && imports.contains_key(member)).then_some(member)
    };
    let name = path.strip_prefix(&folder[..])?.first()?;
    let exports = imports[folder].iter().filter(|export| export.last() == Some(name));
    direct(path).or_else(|| exports.filter_map(direct).next())
}

#[test]
fn every_form_of_import_is_seen() {
    let code = "use crate::a;\nuse crate::{\n b::{self, C as D},\n e::*,\n};\nsuper::super::f();";
    let paths = paths_in(code, &vec!["x".into(), "y".into()]);
    for expected in ["a", "b", "b::C", "e", "f"] {
        assert!(paths.iter().any(|path| path.join("::") == expected), "{expected}: {paths:?}");
    }
}

#[test]
fn no_part_uses_one_below_it() {
    let (parts, imports) = parts_and_imports();
    for folder in root().join("src").read_dir().unwrap().map(Result::unwrap) {
        let name = folder.file_name().display().to_string();
        assert!(!folder.path().is_dir() || name == "testing" || parts.contains(&name), "{name}");
    }
    // What `lib.rs` exports is for the last part alone, which is the program.
    let rank = |name| parts.iter().position(|part| part == name).unwrap_or(parts.len() - 1);
    for (module, paths) in &imports {
        for used in paths.iter().filter_map(|path| path.first()) {
            assert!(rank(used) <= rank(&module[0]), "{} uses {used}", module.join("::"));
        }
    }
}

/// A folder's own `mod.rs` is left out: it may hold what its files share, and call them too.
#[test]
fn the_files_of_a_folder_form_no_circle() {
    let (_, imports) = parts_and_imports();
    let mut uses = DiGraph::<String, ()>::new();
    let modules = imports.keys().map(|module| (&module[..], uses.add_node(module.join("::"))));
    let nodes = BTreeMap::from_iter(modules);
    for (module, paths) in &imports {
        for depth in 1..module.len() {
            let folder = module[..depth].to_vec();
            for used in paths.iter().filter_map(|path| member(&folder, path, &imports)) {
                uses.add_edge(nodes[&module[..=depth]], nodes[used], ());
            }
        }
    }
    let circles = tarjan_scc(&uses).into_iter().filter(|circle| circle.len() > 1);
    let circles = circles.map(|circle| Vec::from_iter(circle.into_iter().map(|at| &uses[at])));
    let circles = Vec::from_iter(circles);
    assert!(uses.edge_count() > 0 && circles.is_empty(), "{circles:#?}");
}
