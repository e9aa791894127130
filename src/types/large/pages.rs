//! Pages of long values, in memory or in one temporary file that all of them share.
//!
//! The file has no name, and is closed with its last page. A dropped page's place is used again.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use crate::error::{Result, SqlError};

/// The most bytes in a page.
pub(super) const PAGE: usize = 64 * 1024;

const DISK_FULL: &str = "53100";
pub(super) const IO_ERROR: &str = "58030";

/// The file in use, and the process that made it: a forked child must not write to it.
static SHARED: Mutex<(u32, Weak<Mutex<PageFile>>)> = Mutex::new((0, Weak::new()));

/// Bytes that never change.
pub(super) enum Page {
    Memory(Vec<u8>),
    Disk(Slot),
}

pub(super) struct Slot {
    file: Arc<Mutex<PageFile>>,
    start: u64,
    size: usize,
}

struct PageFile {
    file: File,
    end: u64,
    vacant: Vec<u64>,
}

impl Page {
    pub fn on_disk(bytes: &[u8]) -> Result<Self> {
        let file = shared_file()?;
        let mut locked = lock(&file);
        let start = locked.vacant.pop().unwrap_or_else(|| {
            locked.end += PAGE as u64;
            locked.end - PAGE as u64
        });
        let written =
            locked.file.seek(SeekFrom::Start(start)).and_then(|_| locked.file.write_all(bytes));
        drop(locked);
        let slot = Slot { file, start, size: bytes.len() };
        written.map(|()| Self::Disk(slot)).map_err(temporary_file_failure)
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Memory(bytes) => bytes.len(),
            Self::Disk(slot) => slot.size,
        }
    }

    pub fn read(&self) -> Result<Cow<'_, [u8]>> {
        match self {
            Self::Memory(bytes) => Ok(bytes.into()),
            Self::Disk(slot) => {
                let mut bytes = vec![0; slot.size];
                let file = &mut lock(&slot.file).file;
                file.seek(SeekFrom::Start(slot.start))
                    .and_then(|_| file.read_exact(&mut bytes))
                    .map_err(temporary_file_failure)?;
                Ok(bytes.into())
            }
        }
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        lock(&self.file).vacant.push(self.start);
    }
}

fn shared_file() -> Result<Arc<Mutex<PageFile>>> {
    let (mut shared, process) = (lock(&SHARED), std::process::id());
    if let Some(file) = shared.1.upgrade().filter(|_| shared.0 == process) {
        return Ok(file);
    }
    let file = tempfile::tempfile().map_err(temporary_file_failure)?;
    let file = Arc::new(Mutex::new(PageFile { file, end: 0, vacant: Vec::new() }));
    *shared = (process, Arc::downgrade(&file));
    Ok(file)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cold]
pub(crate) fn temporary_file_failure(cause: io::Error) -> SqlError {
    let full = matches!(
        cause.kind(),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge
    );
    let message =
        format!("cannot use a temporary file in {}: {cause}", std::env::temp_dir().display());
    SqlError::new(if full { DISK_FULL } else { IO_ERROR }, message).with_cause(cause)
}
