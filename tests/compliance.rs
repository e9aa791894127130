//! The tests that `docs/compliance.md` names, held against the tests that there are.

use std::fs;
use std::path::Path;

const PAGE: &str = include_str!("../docs/compliance.md");
const KNOWN_FAILURES: &str = include_str!("conformance/known_failures.txt");

/// In the order of the page's columns, each with its name among the known failures.
const DATABASES: [(&str, &str); 3] = [("sqlite", "sq"), ("postgresql", "pg"), ("mariadb", "ma")];

/// The databases on which a test passes, under their own dialects and under the generic one.
#[derive(Debug, PartialEq)]
struct Reach {
    own: [bool; 3],
    generic: [bool; 3],
}

/// Each `FILE: NAME` that stands in backticks.
fn references(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let spans = text.split('`').skip(1).step_by(2).filter_map(|span| span.split_once(": "));
    spans.filter(|(file, _)| file.ends_with(".rs") || file.ends_with(".case"))
}

/// `None` if there is no such test.
fn reach((file, name): (&str, &str)) -> Option<Reach> {
    let read = |folder: &str| {
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(file)).ok()
    };
    match file.strip_suffix(".case") {
        Some(stem) => reach_of_case(&read("tests/cases")?, stem, name),
        None if file.starts_with("src/") => reach_of_function(&read("")?, name),
        None => reach_of_function(&read("tests/databases")?, name),
    }
}

fn reach_of_case(cases: &str, stem: &str, name: &str) -> Option<Reach> {
    let mut lines = cases.lines().skip_while(|line| line.strip_prefix("case ") != Some(name));
    lines.next()?;
    let mut body = lines.take_while(|line| !line.starts_with("case "));
    let only = body.find_map(|line| line.strip_prefix("only "));
    let runs = |database| only.is_none_or(|list| list.split(' ').any(|it| it == database));

    let title = format!("\n  {stem}: {name}\n");
    let entries = KNOWN_FAILURES.split(&title).skip(1);
    let lines = entries.flat_map(|rest| rest.lines().map_while(|line| line.strip_prefix("    ")));
    let routes = lines.filter_map(|line| Some(line.split_once(": ")?.0));
    let failing: Vec<_> = routes.flat_map(str::split_whitespace).collect();
    let fails = |route| failing.contains(&route);
    Some(Reach {
        own: DATABASES.map(|(database, _)| runs(database)),
        generic: DATABASES.map(|(database, route)| runs(database) && !fails(route)),
    })
}

fn reach_of_function(code: &str, name: &str) -> Option<Reach> {
    let (before, after) = code.split_once(&format!("\nfn {name}("))?;
    // A plain test is of something that is the same on every database.
    if before.ends_with("#[test]") {
        return Some(Reach { own: [true; 3], generic: [true; 3] });
    }
    let lists = code.split("\non").skip(1).filter_map(|rest| Some(rest.split_once(");")?.0));
    let mut lists = lists.map(|list| list.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let words: Vec<_> = lists.find(|words| words.clone().any(|word| word == name))?.collect();
    let own = match words[0] {
        "_all" => [true; 3],
        "_servers" => [false, true, true],
        _ => DATABASES.map(|(database, _)| words.contains(&database)),
    };
    let is_also_generic = after.split_once("\n}\n")?.0.contains("both_dialects(");
    Some(Reach { own, generic: own.map(|runs| runs && is_also_generic) })
}

/// The cells of each row, in the tables whose heading ends in `columns`.
fn rows(columns: &str) -> Vec<Vec<&'static str>> {
    let tables = PAGE.split("\n\n").map(str::lines);
    let wanted =
        tables.filter(|lines| lines.clone().next().is_some_and(|it| it.ends_with(columns)));
    let rows = wanted.flat_map(|lines| lines.skip(2));
    let rows: Vec<_> =
        rows.map(|row| row.trim_matches(['|', ' ']).split(" | ").collect()).collect();
    assert!(!rows.is_empty(), "no table ends in {columns}");
    rows
}

#[test]
fn each_named_test_exists() {
    let missing: Vec<_> = references(PAGE).filter(|test| reach(*test).is_none()).collect();
    assert!(missing.is_empty(), "{missing:#?}");
}

#[test]
fn each_row_names_tests_and_nothing_else() {
    for row in rows("| Test |") {
        let cell = row[row.len() - 1];
        let named: Vec<_> =
            references(cell).map(|(file, name)| format!("`{file}: {name}`")).collect();
        assert_eq!(named.join(", "), cell, "in the row of {}", row[0]);
    }
}

#[test]
fn each_yes_has_a_test_that_runs_there() {
    let mut unproven = Vec::new();
    for row in rows("| SQLite | PostgreSQL | MariaDB | Generic | Test |") {
        let tests: Vec<_> = references(row[5]).filter_map(reach).collect();
        for (at, (database, _)) in DATABASES.into_iter().enumerate() {
            if row[1 + at] == "yes" && !tests.iter().any(|test| test.own[at]) {
                unproven.push(format!("{} on {database}", row[0]));
            }
            if row[4] == "yes" && !tests.iter().any(|test| test.generic[at]) {
                unproven.push(format!("{} on {database}, with the generic dialect", row[0]));
            }
        }
    }
    assert!(unproven.is_empty(), "{unproven:#?}");
}

#[test]
fn only_a_whole_name_of_a_test_is_found() {
    for wrong in [
        ("absent.rs", "queries"),
        ("compliance.rs", "both_dialects"),
        ("compliance.rs", "cancel_ends"),
        ("escape.case", "outer"),
    ] {
        assert_eq!(reach(wrong), None, "{wrong:?}");
    }
    let on_servers = Reach { own: [false, true, true], generic: [false; 3] };
    assert_eq!(reach(("compliance.rs", "every_statement_calls_a_procedure")), Some(on_servers));
    let needs_a_dialect = Reach { own: [true; 3], generic: [false; 3] };
    assert_eq!(reach(("statement.case", "generated key of one insert")), Some(needs_a_dialect));
}
