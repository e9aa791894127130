//! The C examples and benchmarks, compiled against the header and the shared library.
#![cfg(feature = "capi")]

mod copy_tables;
#[path = "../c/runner.rs"]
mod runner;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

use odbridge::Result;
use runner::launch;

use crate::support::{Database, Engine, output_of};

on_all!(
    the_bridge_prints_the_checksums_of_raw_odbc,
    the_coffee_shop_prints_one_report,
    raw_handles_are_odbcs_own,
    a_pool_lends_and_counts,
    the_programs_of_the_cpp_guide_run,
    the_cpp_header_does_its_work,
    each_row_set_does_its_work,
    a_pooled_connection_calls_its_listeners,
    handles_are_freed_during_calls,
    a_child_of_fork_leaves_its_parents_session_alone,
);
on_servers!(data_sources_ask_their_callbacks, branches_and_the_coordinator_commit);
on!([postgresql]: arrays_and_structs_are_built_and_read);
on!([sqlite]: the_readmes_program_runs);

/// Each source is compiled once, for all the databases.
fn compile(source: &str) -> PathBuf {
    static PROGRAMS: Mutex<BTreeMap<String, Arc<OnceLock<PathBuf>>>> = Mutex::new(BTreeMap::new());
    let program = Arc::clone(PROGRAMS.lock().unwrap().entry(source.into()).or_default());
    program.get_or_init(|| run_compiler(source)).clone()
}

fn run_compiler(source: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    // Cargo builds the shared library for these tests beside their executable.
    let executable = std::env::current_exe().unwrap();
    let libraries = executable.parent().unwrap().display();
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(source.replace(['/', '.'], "_"));
    output_of(
        Command::new(if source.ends_with(".cpp") { "c++" } else { "cc" })
            .args(
                source
                    .ends_with(".cpp")
                    .then_some(["-std=c++17", "-pedantic", "-pthread"])
                    .into_iter()
                    .flatten(),
            )
            .current_dir(root)
            .args(["-Wall", "-Wextra", "-Werror", "-Iinclude", source, "-lodbridge", "-lodbc"])
            // An old-style run path wins over LD_LIBRARY_PATH, where an older build may be first.
            .args([format!("-L{libraries}"), format!("-Wl,--disable-new-dtags,-rpath,{libraries}")])
            .arg("-o")
            .arg(&program),
    );
    program
}

fn the_bridge_prints_the_checksums_of_raw_odbc(db: &Database) -> Result<()> {
    let raw = (compile("benches/raw_odbc.c"), db.url.connection_string());
    // SQLite prints every digit with `long double`, which valgrind computes as a `double`.
    let emulated = db.server.is_none() && std::env::var_os("ODBRIDGE_TEST_RUNNER").is_some();
    let url = if emulated { &db.url.with("odbridge.exact_values", false) } else { &db.url };
    let bridge = (compile("benches/bridge.c"), url.text());
    let checksum = |(program, target): &(PathBuf, String), arguments: &[&str]| -> i64 {
        let line = output_of(launch(program).arg(target).args(arguments));
        line.split_whitespace().nth(2).expect("a checksum").parse().unwrap()
    };

    assert_eq!(checksum(&raw, &["insert-values", "2560"]), 2560);
    let (all, some) = (checksum(&raw, &["read-block"]), checksum(&raw, &["point", "300"]));
    assert!(all > some && some > 0);
    assert_eq!(checksum(&bridge, &["read"]), all);

    assert_eq!(checksum(&bridge, &["insert", "2560"]), 2560);
    assert_eq!(checksum(&raw, &["read-block"]), all);
    assert_eq!(checksum(&bridge, &["read"]), all);
    assert_eq!(checksum(&bridge, &["read", "7"]), all);
    assert_eq!(checksum(&bridge, &["point", "300"]), some);
    Ok(())
}

fn handles_are_freed_during_calls(db: &Database) -> Result<()> {
    db.with_numbers(1..=100);
    output_of(launch(compile("tests/databases/c/races.c")).arg(db.url.text()));
    Ok(())
}

/// Not under valgrind, to which all that the child must leave alone is a leak.
fn a_child_of_fork_leaves_its_parents_session_alone(db: &Database) -> Result<()> {
    db.with_numbers(1..=100);
    // SQLite's locks are wrong in a child that opens a file which its parent had open.
    let own = db.url.with("Database", db.pick(":memory:", &db.name, &db.name));
    let mut program = Command::new(compile("tests/databases/c/fork.c"));
    output_of(program.args([&db.url.text(), &own.text(), db.endless_query()]));
    assert!(db.committed().into_iter().eq(0..=100));
    Ok(())
}

fn the_coffee_shop_prints_one_report(db: &Database) -> Result<()> {
    let program = compile("examples/c/coffee_shop.c");
    let expected = "\
Stocked 4 coffees.
Sold 187 bags.
Not enough Espresso for 500 bags: the order is rolled back.
Sold 60 bags.

Price  Stock  Sold  Last sale         Coffee
 7.99     25   175  2031-03-03 09:30  Colombian
 8.99    150     0  never             French Roast
 9.99     20    60  2031-03-07 16:05  Espresso
10.49     28    12  2031-03-03 09:30  Café de Olla ☕

Takings: 2123.53
";
    assert_eq!(output_of(launch(program).arg(db.url.text())), expected);
    Ok(())
}

fn a_pool_lends_and_counts(db: &Database) -> Result<()> {
    db.with_numbers([]);
    output_of(launch(compile("tests/c/pool.c")).arg(db.url.text()));
    assert_eq!(db.committed(), [1]);
    Ok(())
}

fn a_pooled_connection_calls_its_listeners(db: &Database) -> Result<()> {
    db.with_numbers([]);
    output_of(launch(compile("tests/c/pooled_connection.c")).arg(db.url.text()));
    assert_eq!(db.committed(), [3]);
    Ok(())
}

fn data_sources_ask_their_callbacks(db: &Database) -> Result<()> {
    let other = Database::create(db.engine);
    db.with_numbers([1]);
    other.with_numbers([2]);
    let urls = [db.url.without_login().text(), other.url.text()];
    let login = [db.url.get("UID"), db.url.get("PWD")];
    output_of(launch(compile("tests/c/sources.c")).args(urls).args(login));
    Ok(())
}

fn branches_and_the_coordinator_commit(db: &Database) -> Result<()> {
    let (log, other) = (Database::create(Engine::Sqlite), Database::create(db.engine));
    db.with_numbers([]);
    other.with_numbers([]);
    let urls = [&log, db, &other].map(|it| it.url.text());
    output_of(launch(compile("tests/c/xa.c")).arg(&db.name).args(urls));
    assert_eq!((db.committed(), other.committed()), (vec![1, 5], vec![5]));
    Ok(())
}

fn each_row_set_does_its_work(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (a INTEGER PRIMARY KEY, b INTEGER)",
        "INSERT INTO t VALUES (1, 10), (2, 20)",
    ]);
    output_of(launch(compile("tests/c/row_sets.c")).arg(db.url.text()));
    assert_eq!(connection.query_all::<i32>("SELECT b FROM t ORDER BY a", ())?, [11, 22]);
    Ok(())
}

fn the_cpp_header_does_its_work(db: &Database) -> Result<()> {
    output_of(launch(compile("tests/cpp/program.cpp")).arg(db.url.text()));
    assert_eq!(db.committed(), [1, 2, 3]);
    Ok(())
}

fn the_programs_of_the_cpp_guide_run(db: &Database) -> Result<()> {
    static PROGRAMS: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
        let texts = include_str!("../../docs/cpp.md").split("```cpp\n").skip(1);
        Vec::from_iter(texts.enumerate().map(|(number, rest)| {
            let source = format!("{}/guide{number}.cpp", env!("CARGO_TARGET_TMPDIR"));
            std::fs::write(&source, rest.split_once("```").unwrap().0).unwrap();
            run_compiler(&source)
        }))
    });
    let outputs = PROGRAMS.iter().map(|it| output_of(launch(it).arg(db.url.text())));
    assert_eq!(Vec::from_iter(outputs), ["Espresso: 60\nMocha: 0\n2 coffees\n", "62 bags\n"]);
    Ok(())
}

fn the_readmes_program_runs(_: &Database) -> Result<()> {
    let program = compile("examples/c/quick_start.c");
    assert_eq!(output_of(&mut launch(program)), "42\n");
    let program = compile("examples/cpp/quick_start.cpp");
    assert_eq!(output_of(&mut launch(program)), "Espresso: 60\n");
    Ok(())
}

fn raw_handles_are_odbcs_own(db: &Database) -> Result<()> {
    let program = compile("tests/databases/c/raw_handles.c");
    let expected = db.pick("SQLite 3\n", "PostgreSQL 3\n", "MariaDB 3\n");
    assert_eq!(output_of(launch(program).arg(db.url.text())), expected);
    Ok(())
}

fn arrays_and_structs_are_built_and_read(db: &Database) -> Result<()> {
    output_of(launch(compile("tests/c/structured.c")).arg(db.url.text()));
    let stored: String = db.connect().query_one("SELECT CAST(t AS text) FROM t", ())?;
    assert_eq!(stored, r#"(1,"(3,""{a,NULL}"")",)"#);
    Ok(())
}
