//! The table behind the handles. Its slots never move and are never given back to the allocator,
//! so any number that C passes can be checked.
//!
//! A handle's bits are `generation | index | kind | 0`. A slot's state is its live handle, with the
//! last bit set while a call uses it. One compare-and-swap therefore checks and claims it.

use std::any::Any;
use std::cell::UnsafeCell;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::Interrupt;

const BUSY: usize = 1;
const KIND_BITS: u32 = 6;
const INDEX_BITS: u32 = if usize::BITS >= 64 { 26 } else { 16 };
const INDEX_SHIFT: u32 = 1 + KIND_BITS;
const GENERATION_SHIFT: u32 = INDEX_SHIFT + INDEX_BITS;

/// Each segment is twice as long as the one before it.
const FIRST_SEGMENT_BITS: u32 = 6;
const SEGMENT_COUNT: usize = (INDEX_BITS - FIRST_SEGMENT_BITS) as usize;
const CAPACITY: usize = (1 << INDEX_BITS) - (1 << FIRST_SEGMENT_BITS);

static SEGMENTS: [OnceLock<Box<[Slot]>>; SEGMENT_COUNT] =
    [const { OnceLock::new() }; SEGMENT_COUNT];
/// How many slots have ever been handed out.
static USED: AtomicUsize = AtomicUsize::new(0);
/// The stack of vacant slots: a change count (against ABA) above the top's index + 1.
static VACANT: AtomicU64 = AtomicU64::new(0);
/// Handles that were freed while busy. See [`Claim::drop`] for why they are listed.
static DEFERRED: Mutex<Vec<usize>> = Mutex::new(Vec::new());
static ANY_DEFERRED: AtomicBool = AtomicBool::new(false);

/// A cache line each, so that threads with neighbouring handles do not slow each other.
#[derive(Default)]
#[repr(align(64))]
struct Slot {
    state: AtomicUsize,
    /// The handle, once it has been freed while busy.
    doomed: AtomicUsize,
    next_vacant: AtomicU32,
    object: UnsafeCell<Option<Box<dyn Any + Send>>>,
    /// Its lock also keeps the slot from changing hands.
    interrupt: Mutex<Option<Interrupt>>,
}

// SAFETY: `object` is `Send`, and is reached only by the one thread that has set the busy bit or
// has taken the slot off the vacant stack.
unsafe impl Sync for Slot {}

impl Slot {
    /// Locks the slot if it still belongs to `handle`.
    fn lock_for(&self, handle: usize) -> Option<MutexGuard<'_, Option<Interrupt>>> {
        let locked = lock(&self.interrupt);
        (self.state.load(Acquire) & !BUSY == handle).then_some(locked)
    }
}

/// Why a handle could not be claimed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("has been freed")]
    Stale,
    #[error("is in use by another call")]
    Busy,
}

/// The sole right to use a slot's object.
pub struct Claim {
    slot: &'static Slot,
    handle: usize,
}

impl Claim {
    #[inline]
    pub fn object(&mut self) -> Option<&mut (dyn Any + Send)> {
        // SAFETY: this claim set the busy bit, and the borrow ends before it is cleared.
        unsafe { (*self.slot.object.get()).as_deref_mut() }
    }

    fn destroy(self) {
        let Self { slot, handle } = self;
        std::mem::forget(self);
        // SAFETY: the busy bit that this claim set is still set.
        let object = unsafe { (*slot.object.get()).take() };
        let interrupt = {
            let mut locked = lock(&slot.interrupt);
            slot.doomed.store(0, Relaxed);
            slot.state.store(handle >> GENERATION_SHIFT << GENERATION_SHIFT, Release);
            locked.take()
        };
        push_vacant(slot, index_of(handle));
        drop((interrupt, object));
    }
}

impl Drop for Claim {
    /// A plain store, since a second atomic exchange would double the cost of a getter. The price
    /// is that a `free` in the same instant and this load can miss each other; the next `free` of
    /// any handle then finds the object in `DEFERRED`.
    #[inline]
    fn drop(&mut self) {
        self.slot.state.store(self.handle, Release);
        if self.slot.doomed.load(Relaxed) == self.handle {
            destroy_if_idle(self.handle);
        }
    }
}

/// The kind that `handle` claims to have, or 0 if no handle looks like that.
#[inline]
pub fn kind_of(handle: usize) -> u8 {
    if handle & BUSY == 0 { (handle >> 1) as u8 & ((1 << KIND_BITS) - 1) } else { 0 }
}

/// Stores `object`, and gives its handle unless the table is full. `kind` is from 1 to 63.
pub fn insert(
    kind: u8,
    object: Box<dyn Any + Send>,
    interrupt: Option<Interrupt>,
) -> Option<usize> {
    let (index, slot) = pop_vacant().or_else(grow)?;
    let generation = (slot.state.load(Relaxed) >> GENERATION_SHIFT) + 1;
    let handle = generation << GENERATION_SHIFT | index << INDEX_SHIFT | usize::from(kind) << 1;
    // SAFETY: the slot is vacant, and this thread alone took it.
    unsafe { *slot.object.get() = Some(object) };
    if interrupt.is_some() {
        *lock(&slot.interrupt) = interrupt;
    }
    slot.state.store(handle, Release);
    Some(handle)
}

#[inline]
pub fn claim(handle: usize) -> Result<Claim, Refusal> {
    let slot = slot_of(handle).ok_or(Refusal::Stale)?;
    match slot.state.compare_exchange(handle, handle | BUSY, SeqCst, SeqCst) {
        Ok(_) => Ok(Claim { slot, handle }),
        Err(state) if state == handle | BUSY => Err(Refusal::Busy),
        Err(_) => Err(Refusal::Stale),
    }
}

/// What stops the object's current call, whether or not the handle is busy.
pub fn interrupt(handle: usize) -> Option<Interrupt> {
    slot_of(handle)?.lock_for(handle)?.clone()
}

/// Drops the object now, or when the call that uses it returns. A stale handle is ignored.
pub fn free(handle: usize) {
    if !destroy_if_idle(handle) {
        if let Some(slot) = slot_of(handle)
            && let Some(_locked) = slot.lock_for(handle)
        {
            slot.doomed.store(handle, SeqCst);
        }
        defer(vec![handle]);
    }
    if ANY_DEFERRED.load(Relaxed) && ANY_DEFERRED.swap(false, AcqRel) {
        let mut waiting = std::mem::take(&mut *lock(&DEFERRED));
        waiting.retain(|&handle| !destroy_if_idle(handle));
        defer(waiting);
    }
}

fn defer(handles: Vec<usize>) {
    if !handles.is_empty() {
        lock(&DEFERRED).extend(handles);
        ANY_DEFERRED.store(true, Release);
    }
}

/// Whether the object is gone.
#[inline(never)]
fn destroy_if_idle(handle: usize) -> bool {
    claim(handle).map(Claim::destroy) != Err(Refusal::Busy)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[inline]
fn index_of(handle: usize) -> usize {
    handle >> INDEX_SHIFT & ((1 << INDEX_BITS) - 1)
}

/// The segment of a slot, and its place there.
#[inline]
fn locate(index: usize) -> (usize, usize) {
    let shifted = index + (1 << FIRST_SEGMENT_BITS);
    let bits = shifted.ilog2();
    ((bits - FIRST_SEGMENT_BITS) as usize, shifted - (1 << bits))
}

#[inline]
fn slot_at(index: usize) -> Option<&'static Slot> {
    let (segment, place) = locate(index);
    SEGMENTS.get(segment)?.get()?.get(place)
}

/// Vacant slots have kind 0, so a handle of that kind must never reach one.
#[inline]
fn slot_of(handle: usize) -> Option<&'static Slot> {
    if kind_of(handle) == 0 { None } else { slot_at(index_of(handle)) }
}

fn grow() -> Option<(usize, &'static Slot)> {
    let next = |used| (used < CAPACITY).then_some(used + 1);
    let index = USED.fetch_update(Relaxed, Relaxed, next).ok()?;
    let (segment, place) = locate(index);
    let length = 1_usize << (segment as u32 + FIRST_SEGMENT_BITS);
    let slots = SEGMENTS.get(segment)?;
    let slots = slots.get_or_init(|| (0..length).map(|_| Slot::default()).collect());
    Some((index, slots.get(place)?))
}

fn with_top(stack: u64, top: u32) -> u64 {
    ((stack >> 32) + 1) << 32 | u64::from(top)
}

fn pop_vacant() -> Option<(usize, &'static Slot)> {
    let top = |stack: u64| {
        let index = (stack as u32 as usize).checked_sub(1)?;
        Some((index, slot_at(index)?))
    };
    let pop = |stack| Some(with_top(stack, top(stack)?.1.next_vacant.load(Relaxed)));
    top(VACANT.fetch_update(AcqRel, Acquire, pop).ok()?)
}

fn push_vacant(slot: &Slot, index: usize) {
    let _always_stored = VACANT.fetch_update(AcqRel, Acquire, |stack| {
        slot.next_vacant.store(stack as u32, Relaxed);
        Some(with_top(stack, index as u32 + 1))
    });
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    fn tracked(witness: &Arc<()>) -> usize {
        insert(63, Box::new(Arc::clone(witness)), None).unwrap()
    }

    #[test]
    fn a_freed_handle_stays_stale_when_its_slot_is_used_again() {
        let witness = Arc::new(());
        let old: Vec<_> = (0..1000).map(|_| tracked(&witness)).collect();
        old.iter().copied().for_each(free);
        let new: Vec<_> = (0..1000).map(|_| tracked(&witness)).collect();
        assert!(new.iter().any(|&new| old.iter().any(|&old| index_of(old) == index_of(new))));
        assert!(old.iter().all(|&handle| claim(handle).err() == Some(Refusal::Stale)));
        old.into_iter().for_each(free);
        assert_eq!(Arc::strong_count(&witness), 1001);
        new.into_iter().for_each(free);
        assert_eq!(Arc::strong_count(&witness), 1);
    }

    #[test]
    fn freeing_a_busy_handle_waits_for_its_call() {
        let witness = Arc::new(());
        let handle = tracked(&witness);
        let call = claim(handle).unwrap();
        assert_eq!(claim(handle).err(), Some(Refusal::Busy));
        assert_eq!(claim(handle | BUSY).err(), Some(Refusal::Stale));
        free(handle);
        assert_eq!(Arc::strong_count(&witness), 2);
        drop(call);
        wait_until_sole(&witness);
        assert_eq!(claim(handle).err(), Some(Refusal::Stale));
    }

    #[test]
    fn calls_that_race_with_free_lose_no_object() {
        let witness = Arc::new(());
        let current = AtomicUsize::new(0);
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| {
                    for _ in 0..20_000 {
                        if let Ok(mut call) = claim(current.load(Acquire)) {
                            assert!(call.object().unwrap().is::<Arc<()>>());
                        }
                        free(current.swap(tracked(&witness), AcqRel));
                    }
                });
            }
        });
        free(current.into_inner());
        wait_until_sole(&witness);
    }

    /// Another test's `free` may be the one that is dropping a deferred object.
    fn wait_until_sole(witness: &Arc<()>) {
        for _ in 0..1000 {
            if Arc::strong_count(witness) > 1 {
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
        }
        assert_eq!(Arc::strong_count(witness), 1);
    }
}
