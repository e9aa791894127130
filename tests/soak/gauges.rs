//! What the process holds, on Linux with glibc.
#![allow(unsafe_code, reason = "an allocator, and standing in for two of ODBC's calls, need it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{CStr, c_void};
use std::sync::atomic::AtomicIsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

static RUST_BYTES: AtomicIsize = AtomicIsize::new(0);
static PEAK_BYTES: AtomicIsize = AtomicIsize::new(0);
static HANDLES: AtomicIsize = AtomicIsize::new(0);

#[derive(Clone, Copy, Debug)]
pub struct Holdings {
    pub handles: isize,
    pub threads: isize,
    pub descriptors: isize,
    /// The bridge's own heap.
    pub rust_bytes: isize,
    /// The rest of the heap: the driver's and the driver manager's.
    pub driver_bytes: isize,
}

impl Holdings {
    pub fn now() -> Self {
        let count = |folder| std::fs::read_dir(folder).unwrap().count() as isize;
        // SAFETY: it only reads the allocator's statistics.
        let heap = unsafe { libc::mallinfo2() };
        let rust_bytes = RUST_BYTES.load(Relaxed);
        Self {
            handles: HANDLES.load(Relaxed),
            threads: count("/proc/self/task"),
            descriptors: count("/proc/self/fd"),
            rust_bytes,
            driver_bytes: (heap.uordblks + heap.hblkhd) as isize - rust_bytes,
        }
    }

    pub fn since(self, before: Self) -> Self {
        Self {
            handles: self.handles - before.handles,
            threads: self.threads - before.threads,
            descriptors: self.descriptors - before.descriptors,
            rust_bytes: self.rust_bytes - before.rust_bytes,
            driver_bytes: self.driver_bytes - before.driver_bytes,
        }
    }
}

/// This thread's processor time for `work`, which other programs hardly change, and the most bytes
/// that Rust's heap grew by.
pub fn cost<T>(work: impl FnOnce() -> T) -> (T, Duration, usize) {
    let clock = || {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: it writes one `timespec`.
        unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time) };
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    };
    let (bytes, start) = (RUST_BYTES.load(Relaxed), clock());
    PEAK_BYTES.store(bytes, Relaxed);
    let outcome = work();
    (outcome, clock() - start, (PEAK_BYTES.load(Relaxed) - bytes) as usize)
}

struct Counting;

// SAFETY: the system's allocator does the work. The default `realloc` goes through these two.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let size = layout.size() as isize;
        PEAK_BYTES.fetch_max(RUST_BYTES.fetch_add(size, Relaxed) + size, Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        RUST_BYTES.fetch_sub(layout.size() as isize, Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(start, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Defines one of the driver manager's functions, so that the linker gives the bridge this one,
/// which counts its successes.
macro_rules! counted {
    ($name:ident($($argument:ident: $type:ty),+) adds $change:literal) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type),+) -> i16 {
            let name = CStr::from_bytes_with_nul(concat!(stringify!($name), "\0").as_bytes());
            // SAFETY: the next definition is the driver manager's, which has this signature and
            // gets the caller's arguments.
            let outcome = unsafe {
                let next = libc::dlsym(libc::RTLD_NEXT, name.unwrap().as_ptr());
                std::mem::transmute::<*mut c_void, unsafe extern "C" fn($($type),+) -> i16>(next)(
                    $($argument),+
                )
            };
            if matches!(outcome, 0 | 1) {
                HANDLES.fetch_add($change, Relaxed);
            }
            outcome
        }
    };
}

counted!(SQLAllocHandle(kind: i16, parent: *mut c_void, handle: *mut *mut c_void) adds 1);
counted!(SQLFreeHandle(kind: i16, handle: *mut c_void) adds -1);
