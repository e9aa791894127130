//! Builds the scripted driver, and connects to it.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use odbridge::{Connection, DriverManager, Result};
use tempfile::TempDir;

/// The calls that the library exports.
#[derive(Clone, Copy, Debug)]
pub enum Calls {
    Narrow,
    Wide,
    Both,
}

/// The folder of the three libraries, which is named after their source and so is built once.
static LIBRARIES: LazyLock<PathBuf> = LazyLock::new(|| {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scripted/driver");
    let mut files: Vec<_> = fs::read_dir(source).unwrap().map(|it| it.unwrap().path()).collect();
    files.sort();
    let mut hasher = DefaultHasher::new();
    files.iter().for_each(|file| fs::read(file).unwrap().hash(&mut hasher));
    let target = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let folder = target.join(format!("scripted-{:x}", hasher.finish()));
    if !folder.exists() {
        fs::create_dir_all(target).unwrap();
        let scratch = TempDir::new_in(target).unwrap();
        files.retain(|file| file.extension().unwrap() == "c");
        build(&files, scratch.path());
        // Another process may have been quicker.
        assert!(fs::rename(scratch.path(), &folder).is_ok() || folder.exists());
    }
    folder
});

fn build(sources: &[PathBuf], folder: &Path) {
    let cc = |arguments: &[&str], files: Vec<&PathBuf>| {
        let mut command = Command::new("cc");
        command.current_dir(folder).args(["-g", "-Wall", "-Wextra", "-Werror", "-fPIC"]);
        let output = command.args(files).args(arguments).output().expect("cc runs");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    let (calls, core): (Vec<_>, Vec<_>) =
        sources.iter().partition(|file| file.to_string_lossy().ends_with("_calls.c"));
    cc(&["-r", "-o", "core.o"], core);
    cc(&["-r", "-o", "narrow.o"], calls.clone());
    cc(&["-r", "-o", "wide.o", "-DWIDE"], calls);
    for objects in ["Narrow.so narrow.o", "Wide.so wide.o", "Both.so narrow.o wide.o"] {
        let link = format!("-shared -Wl,-Bsymbolic,-z,nodelete -o {objects} core.o -lsqlite3");
        cc(&link.split(' ').collect::<Vec<_>>(), Vec::new());
    }
}

/// A script, with a database and a log of its own.
///
/// Dropping it fails the test if the bridge broke a rule of ODBC or left a handle. So it must
/// outlive its connections.
pub struct Script {
    folder: TempDir,
    calls: Calls,
    keys: String,
}

impl Script {
    /// `keys` is part of a connection string, for the driver and the bridge.
    pub fn new(keys: &str) -> Self {
        Self::with_calls(Calls::Both, keys)
    }

    pub fn with_calls(calls: Calls, keys: &str) -> Self {
        Self { folder: TempDir::new().unwrap(), calls, keys: keys.to_owned() }
    }

    /// Another script, on a copy of the database.
    pub fn copy(&self, keys: &str) -> Self {
        let copy = Self::with_calls(self.calls, keys);
        fs::copy(self.folder.path().join("data"), copy.folder.path().join("data")).unwrap();
        copy
    }

    pub fn url(&self) -> String {
        let probes =
            if self.keys.contains("odbridge.probes") { "" } else { ";odbridge.probes=false" };
        format!("{}{probes};{}", self.url_of(self.calls, "log"), self.keys)
    }

    fn url_of(&self, calls: Calls, log: &str) -> String {
        let (libraries, own) = (LIBRARIES.display(), self.folder.path().display());
        format!("jdbc:odbc:Driver={libraries}/{calls:?}.so;database={own}/data;log={own}/{log}")
    }

    pub fn connect(&self) -> Result<Connection> {
        DriverManager::get_connection(&self.url())
    }

    /// A connection to the same database that follows no script, and is not in the log.
    pub fn connect_plainly(&self) -> Result<Connection> {
        DriverManager::get_connection(&self.url_of(Calls::Both, "plain"))
    }

    /// The rest of each line of the log that starts with the word `kind`.
    pub fn logged(&self, kind: &str) -> Vec<String> {
        let log = fs::read(self.folder.path().join("log")).unwrap_or_default();
        let rest = |line: &str| Some(line.strip_prefix(kind)?.trim_start().to_owned());
        String::from_utf8_lossy(&log).lines().filter_map(rest).collect()
    }

    pub fn live_handles(&self) -> usize {
        let freed = self.logged("free").len();
        self.logged("allocate").len() - freed
    }
}

/// Whether `condition` comes to hold, given far more time than it needs.
pub fn eventually(condition: impl Fn() -> bool) -> bool {
    let started = Instant::now();
    while !condition() && started.elapsed() < Duration::from_secs(20) {
        std::thread::sleep(Duration::from_millis(2));
    }
    condition()
}

impl Drop for Script {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            let Self { calls, keys, .. } = &*self;
            assert_eq!(self.logged("breach"), [""; 0], "with {calls:?} and {keys}");
            assert!(eventually(|| self.live_handles() == 0), "a leak with {calls:?} and {keys}");
        }
    }
}
