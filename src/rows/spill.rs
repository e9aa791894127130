//! A private temporary file. It has no name, so it cannot outlive the process.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use crate::error::Result;
use crate::types::temporary_file_failure as failure;

/// Where some bytes lie in the file.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    start: u64,
    length: usize,
}

/// Created by the first write.
#[derive(Default)]
pub(super) struct SpillFile(Mutex<Inner>);

#[derive(Default)]
struct Inner {
    file: Option<File>,
    length: u64,
    buffer: Vec<u8>,
}

impl SpillFile {
    /// Appends the bytes that `write` makes.
    pub fn append(&mut self, write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<Extent> {
        let inner = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        inner.buffer.clear();
        write(&mut inner.buffer)?;
        let extent = Extent { start: inner.length, length: inner.buffer.len() };
        let file = match &mut inner.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile().map_err(failure)?),
        };
        file.seek(SeekFrom::Start(extent.start))
            .and_then(|_| file.write_all(&inner.buffer))
            .map_err(failure)?;
        inner.length += extent.length as u64;
        Ok(extent)
    }

    /// Gives the bytes to `read`, which returns `None` if they are not what was written.
    pub fn read(&self, extent: Extent, read: impl FnOnce(&[u8]) -> Option<()>) -> Result<()> {
        let mut inner = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Inner { file, buffer, .. } = &mut *inner;
        let damaged = || failure(io::ErrorKind::InvalidData.into());
        let file = file.as_mut().ok_or_else(damaged)?;
        buffer.resize(extent.length, 0);
        file.seek(SeekFrom::Start(extent.start))
            .and_then(|_| file.read_exact(buffer))
            .map_err(failure)?;
        read(buffer).ok_or_else(damaged)
    }
}
