//! Starts a compiled test program, under valgrind where `scripts/check-memory` asks for that.

use std::path::Path;
use std::process::Command;

pub fn launch(program: impl AsRef<Path>) -> Command {
    let Some(runner) = std::env::var_os("ODBRIDGE_TEST_RUNNER") else {
        return Command::new(program.as_ref());
    };
    let mut command = Command::new(runner);
    command.arg(program.as_ref());
    command
}
