//! The C ABI as a C compiler sees it: the header, and programs linked with `libodbridge.so`.

#![cfg(feature = "capi")]

mod compatibility;
mod runner;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::{env, fs};

use runner::launch;

const GENERATED: &str = include_str!(concat!(env!("OUT_DIR"), "/odbridge.h"));
const STRICT: [&str; 4] = ["-Wall", "-Wextra", "-pedantic", "-Werror"];

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Where Cargo puts the shared library for tests: beside this program.
fn library_folder() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().into()
}

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {}\n{complaints}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

fn compiler(program: &str, standard: &str) -> Command {
    let mut command = Command::new(program);
    command.arg(standard).args(STRICT).arg("-I").arg(project("include"));
    command
}

#[test]
fn the_committed_header_is_the_generated_one() {
    let path = project("include/odbridge.h");
    if env::var_os("ODBRIDGE_UPDATE_HEADER").is_some() {
        fs::write(&path, GENERATED).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap() == GENERATED,
        "run: ODBRIDGE_UPDATE_HEADER=1 cargo test --features capi --test c committed_header"
    );
}

#[test]
fn the_header_is_clean_c99_and_cpp17() {
    for (program, standard, language) in [("cc", "-std=c99", "c"), ("c++", "-std=c++17", "c++")] {
        let header = project("include/odbridge.h");
        run(compiler(program, standard).args(["-fsyntax-only", "-x", language]).arg(header));
    }
}

#[test]
fn each_cpp_header_is_clean_by_itself() {
    let parts = fs::read_dir(project("include/odbridge")).unwrap().map(|it| it.unwrap().path());
    let strictest = ["-Wshadow", "-Wconversion", "-fsyntax-only", "-x", "c++"];
    run(compiler("c++", "-std=c++17").args(strictest).args(parts));
    run(compiler("c++", "-std=c++20").args(strictest).arg(project("tests/cpp/program.cpp")));
}

#[test]
fn a_function_that_gives_a_handle_says_who_frees_it() {
    let gives_handle = |part: &str| {
        let declaration = part.lines().filter(|line| !line.starts_with("//")).collect::<String>();
        let mut parameters = declaration.split(',');
        parameters
            .any(|it| it.contains("odbridge_") && it.contains("**") && !it.contains("**error"))
    };
    let givers = Vec::from_iter(GENERATED.split("\n\n").filter(|part| gives_handle(part)));
    assert!(givers.len() > 100);
    let silent = givers.iter().filter(|part| !part.contains("_free`"));
    assert_eq!(Vec::from_iter(silent), [&""; 0]);
}

#[test]
fn the_released_declarations_still_hold() {
    run(compiler("cc", "-std=c11").arg("-fsyntax-only").arg(project("tests/c/released.c")));
}

#[test]
fn the_library_exports_what_the_header_declares() {
    let library = library_folder().join("libodbridge.so");
    let symbols = run(Command::new("nm").args(["-D", "--defined-only"]).arg(library));
    let mut exported: Vec<_> = symbols.lines().filter_map(|line| line.split(' ').nth(2)).collect();
    let mut declared: Vec<_> = GENERATED
        .lines()
        .filter(|line| line.starts_with(char::is_alphabetic) && !line.starts_with("typedef"))
        .filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next())
        .collect();
    exported.sort_unstable();
    declared.sort_unstable();
    assert!(declared.contains(&"odbridge_connect"));
    assert_eq!(exported, declared);
}

fn build(source: &Path) -> PathBuf {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(source.file_stem().unwrap());
    let mut command = compiler("cc", "-std=c11");
    command.arg(source).arg("-o").arg(&program);
    run(command.arg("-L").arg(library_folder()).args(["-lodbridge", "-pthread"]));
    program
}

/// Adds the URL of a new SQLite database to the arguments.
fn run_on_sqlite(command: &mut Command) -> String {
    let folder = tempfile::tempdir().unwrap();
    let url = format!("jdbc:odbc:Driver=SQLite3;Database={}/c.db", folder.path().display());
    run(command.arg(url).env("LD_LIBRARY_PATH", library_folder()))
}

#[test]
fn the_program_in_the_guide_runs() {
    let guide = fs::read_to_string(project("docs/c.md")).unwrap();
    let (code, _) = guide.split_once("```c\n").unwrap().1.split_once("```").unwrap();
    let source = Path::new(env!("CARGO_TARGET_TMPDIR")).join("guide.c");
    fs::write(&source, code).unwrap();
    assert_eq!(run_on_sqlite(&mut launch(build(&source))), "ESPRESSO\n");
}

#[test]
fn scrolling_and_updating() {
    run_on_sqlite(&mut launch(build(&project("tests/c/editing.c"))));
}

#[test]
fn uuids_json_and_row_ids() {
    run_on_sqlite(&mut launch(build(&project("tests/c/scalars.c"))));
}

#[test]
fn streams_and_large_objects() {
    run_on_sqlite(&mut launch(build(&project("tests/c/large_objects.c"))));
}

fn run_c(test: &str) {
    static PROGRAM: OnceLock<PathBuf> = OnceLock::new();
    let program = PROGRAM.get_or_init(|| build(&project("tests/c/program.c")));
    run_on_sqlite(launch(program).arg(test));
}

macro_rules! c_tests {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            run_c(stringify!($name));
        }
    )*};
}

c_tests! {
    bad_handles bad_arguments free_in_any_order cancel_passes_a_busy_handle
    free_waits_for_the_running_call text_lasts_until_the_cursor_moves batch_counts
    values named_parameters properties_and_drivers client_info_errors meta_data_keys
    close_reports_a_forgotten_commit
}
