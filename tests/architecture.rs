//! The rules of `docs/architecture.md`, held against the source.

use std::fs;
use std::path::Path;

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

/// The modules, in the order of the manual's table.
fn layers() -> Vec<&'static str> {
    let rows = include_str!("../docs/architecture.md").lines();
    rows.filter_map(|row| Some(row.strip_prefix("| `")?.split_once("/` |")?.0)).collect()
}

/// Each file under `folder`, with its path from `src` and its code without comments.
fn sources(folder: &Path) -> Vec<(String, String)> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(sources(&path));
            continue;
        }
        let name = path.strip_prefix(Path::new(PROJECT).join("src")).unwrap().display().to_string();
        let text = fs::read_to_string(&path).unwrap();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        found.push((name, code.collect::<Vec<_>>().join("\n")));
    }
    found
}

fn all_sources() -> Vec<(String, String)> {
    sources(&Path::new(PROJECT).join("src"))
}

fn files_where(holds: impl Fn(&str, &str) -> bool) -> Vec<String> {
    let found = all_sources().into_iter().filter(|(name, code)| holds(name, code));
    found.map(|(name, _)| name).collect()
}

/// What follows each `crate::`, and each `super::` that leaves the file's top module.
fn roots_used<'a>(name: &str, code: &'a str) -> Vec<&'a str> {
    let depth = name.matches('/').count() + usize::from(!name.ends_with("/mod.rs"));
    let outwards = "super::".repeat(depth);
    let product = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let starts = product.match_indices("crate::").chain(product.match_indices(&outwards));
    // A macro's paths, and links in generated docs, are the user's.
    let starts =
        starts.filter(|(at, _)| !product[..*at].ends_with('$') && !product[..*at].ends_with("]("));
    let rests = starts.map(|(at, start)| &product[at + start.len()..]);
    rests
        .map(|rest| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap())
        .collect()
}

#[test]
fn a_module_uses_only_those_above_it() {
    let (layers, mut breaches, mut uses) = (layers(), Vec::new(), 0);
    for (name, code) in all_sources() {
        let Some((module, _)) = name.split_once('/') else { continue };
        let place = layers.iter().position(|layer| *layer == module);
        let place = place.unwrap_or_else(|| panic!("{module} is not in docs/architecture.md"));
        // All the library is above these, and the compiler keeps the command to the public API.
        if matches!(module, "capi" | "fuzzing" | "bin") || name.ends_with("tests.rs") {
            continue;
        }
        for root in roots_used(&name, &code) {
            uses += 1;
            if !layers[..=place].contains(&root) {
                breaches.push(format!("{name} uses crate::{root}"));
            }
        }
    }
    assert!(uses > 500);
    assert_eq!(breaches, [""; 0]);
}

#[test]
fn only_the_dialects_name_a_database() {
    let names =
        ["sqlite", "postgres", "psql", "pg_", "mariadb", "mysql", "oracle", "db2", "sqlserver"];
    let naming = files_where(|_, code| {
        let code = code.to_lowercase();
        names.iter().any(|name| code.contains(name))
    });
    let (inside, outside): (Vec<_>, Vec<_>) =
        naming.into_iter().partition(|name| name.starts_with("dialect/"));
    assert!(!inside.is_empty());
    assert_eq!(outside, [""; 0]);
}

#[test]
fn only_two_modules_may_be_unsafe_and_only_one_calls_odbc() {
    let mut allowed = files_where(|_, code| code.contains("unsafe_code"));
    allowed.sort();
    assert_eq!(allowed, ["capi/mod.rs", "odbc/mod.rs"]);
    assert_eq!(
        files_where(|name, code| !name.starts_with("odbc/")
            && ["odbc_api::sys", "odbc_api::handles"].iter().any(|it| code.contains(it))),
        [""; 0]
    );
}

#[test]
fn the_c_abi_has_one_guard() {
    let catching =
        files_where(|name, code| name.starts_with("capi/") && code.contains("catch_unwind"));
    assert_eq!(catching, ["capi/boundary/mod.rs"]);
}

#[test]
fn each_link_in_the_manual_leads_somewhere() {
    let project = Path::new(PROJECT);
    let pages = fs::read_dir(project.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let (readme, mut broken) = (include_str!("../README.md"), Vec::new());
    for page in pages.chain(["README.md", "CONTRIBUTING.md"].map(|name| project.join(name))) {
        let text = fs::read_to_string(&page).unwrap();
        let name = page.strip_prefix(project).unwrap().display().to_string();
        assert!(
            name == "README.md" || readme.contains(&format!("({name})")),
            "nothing lists {name}"
        );
        let prose = text.split("```").step_by(2).flat_map(|part| part.split("](").skip(1));
        for link in prose.map(|rest| rest.split(')').next().unwrap()).filter(|it| !it.contains(':'))
        {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_section = |text: String| {
                let headings = text.lines().filter(|line| line.starts_with('#'));
                let anchor = |heading: &str| {
                    heading
                        .replace(['#', '`', ',', '\''], "")
                        .trim()
                        .to_lowercase()
                        .replace(' ', "-")
                };
                headings.map(anchor).any(|anchor| anchor == section)
            };
            if !(target.exists()
                && (section.is_empty() || fs::read_to_string(&target).is_ok_and(has_section)))
            {
                broken.push(format!("{name}: {link}"));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}
