//! Tests of what is the whole process's: its temporary folder, its limits and its exit.
//!
//! Each runs this program again as a child, whose `main` is the scene.
#![allow(unsafe_code)]

mod exit;
mod temporary_files;

use std::env;
use std::process::{Command, ExitCode};

use libtest_mimic::Arguments;

const SCENE: &str = "ODBRIDGE_TEST_SCENE";

fn child(scene: &str) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.env(SCENE, scene);
    command
}

/// Runs a child, which must succeed, and gives what it printed.
fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}: {}", output.status, output.stderr.escape_ascii());
    String::from_utf8(output.stdout).unwrap()
}

fn main() -> ExitCode {
    if let Ok(scene) = env::var(SCENE) {
        let played = temporary_files::play(&scene) || exit::play(&scene);
        assert!(played, "there is no scene {scene}");
        return ExitCode::SUCCESS;
    }
    let trials = temporary_files::trials().chain(exit::trials()).collect();
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
