//! `scripts/cases [--c] [--as DATABASE] URL FILE...`: runs conformance cases, and prints a line for each.

mod runner;

use std::error::Error;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use runner::{Runner, Side, Verdict};

fn main() -> ExitCode {
    run().unwrap_or_else(|problem| {
        eprintln!("cases: {problem}");
        ExitCode::from(2)
    })
}

fn run() -> Result<ExitCode, Box<dyn Error>> {
    let mut arguments = std::env::args_os().skip(1).peekable();
    let side =
        if arguments.next_if(|first| first == "--c").is_some() { Side::C } else { Side::Rust };
    let also = arguments.next_if(|next| next == "--as").and_then(|_| arguments.next());
    let (Some(url), Some(_)) = (arguments.next(), arguments.peek()) else {
        return Err("usage: scripts/cases [--c] [--as DATABASE] URL FILE...".into());
    };
    let mut files = Vec::new();
    for path in arguments {
        let path = Path::new(&path);
        let text = std::fs::read_to_string(path)
            .map_err(|problem| format!("{}: {problem}", path.display()))?;
        files.push((path.file_name().unwrap_or_default().display().to_string(), text));
    }

    let mut runner = Runner::new(side, url.to_str().ok_or("the URL is not UTF-8")?)?;
    if let Some(database) = also {
        runner = runner.also_as(&database.to_string_lossy());
    }
    let mut out = std::io::stdout();
    let (mut passed, mut failed, mut skipped) = (0, 0, 0);
    for (file, text) in &files {
        for (name, verdict) in runner.run(text) {
            match verdict {
                Verdict::Pass => passed += 1,
                Verdict::Fail(_) => failed += 1,
                Verdict::Skip => skipped += 1,
            }
            writeln!(out, "{file}\t{name}\t{verdict}")?;
        }
    }
    writeln!(out, "{passed} passed, {failed} failed, {skipped} skipped")?;
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
