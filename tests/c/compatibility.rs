//! Holds the header to what was released: each function's types, each constant and each struct.

use std::collections::BTreeSet;
use std::{env, fs};

use super::{GENERATED, project};

const RELEASED: &str = "tests/stored/c_abi.txt";
const OWN_VERSION: [&str; 5] = ["", "_MAJOR", "_MINOR", "_PATCH", "_NUMBER"];

/// A line for each constant and declaration, without comments and the names of parameters.
fn interface(header: &str) -> BTreeSet<String> {
    let (_, header) = header.split_once("*/").unwrap();
    let is_version = |line: &str| {
        OWN_VERSION.iter().any(|end| line.starts_with(&format!("#define ODBRIDGE_VERSION{end} ")))
    };
    let (mut found, mut open) = (BTreeSet::new(), String::new());
    for line in header.lines().map(str::trim) {
        if line.starts_with("#define ") && !is_version(line) || line.starts_with("#pragma") {
            found.insert(line.to_owned());
        } else if !line.starts_with(['#', '/', '*']) && !line.contains("extern \"C\"") {
            open.extend([line, " "]);
            if line.ends_with(';') && open.matches('{').count() == open.matches('}').count() {
                found.insert(without_parameter_names(std::mem::take(&mut open).trim()));
            }
        }
    }
    found
}

fn without_parameter_names(declaration: &str) -> String {
    let Some((head, list)) = declaration.rsplit_once('(').filter(|_| !declaration.contains('{'))
    else {
        return declaration.to_owned();
    };
    let types = list.trim_end_matches([')', ';']).split(',').map(|parameter| {
        let unnamed = parameter.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').trim();
        if unnamed.is_empty() { parameter } else { unnamed }
    });
    format!("{head}({});", types.collect::<Vec<_>>().join(", "))
}

fn broken_by(header: &str) -> Vec<String> {
    let (released, now) = (fs::read_to_string(project(RELEASED)).unwrap(), interface(header));
    released.lines().filter(|line| !now.contains(*line)).map(str::to_owned).collect()
}

#[test]
fn nothing_that_was_released_has_changed() {
    // Recording only adds lines, so it cannot hide a change.
    if env::var_os("ODBRIDGE_RECORD_RELEASE").is_some() {
        let earlier = fs::read_to_string(project(RELEASED)).unwrap_or_default();
        let mut lines = interface(GENERATED);
        lines.extend(earlier.lines().map(str::to_owned));
        fs::write(project(RELEASED), String::from_iter(lines.into_iter().map(|it| it + "\n")))
            .unwrap();
    }
    assert_eq!(broken_by(GENERATED), [""; 0]);
}

#[test]
fn each_kind_of_change_is_noticed() {
    for (old, new, breaks) in [
        ("void odbridge_savepoint_free(", "void odbridge_savepoint_drop(", true),
        ("odbridge_connect(const char *url", "odbridge_connect(const void *url", true),
        ("#define ODBRIDGE_TYPES_BIT -7", "#define ODBRIDGE_TYPES_BIT -70", true),
        ("typedef struct odbridge_date {", "typedef struct odbridge_date {\nint8_t era;", true),
        ("typedef int32_t odbridge_status", "typedef int64_t odbridge_status", true),
        ("odbridge_connect(const char *url", "odbridge_connect(const char *address", false),
    ] {
        assert!(GENERATED.contains(old), "{old}");
        assert_eq!(!broken_by(&GENERATED.replace(old, new)).is_empty(), breaks, "{new}");
    }
}
