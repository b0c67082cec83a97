//! An allocator that counts the bytes in use, so that a memory limit can hold.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering};

/// A thread reports to the shared count only after this much change, to keep allocation cheap.
const BATCH_BYTES: isize = 32 << 10;

static IN_USE: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    static UNREPORTED: Cell<isize> = const { Cell::new(0) };
    static REPORTED: Cell<isize> = const { Cell::new(0) };
}

/// Wraps an allocator and counts its bytes. Memory limits hold only in a program that makes this
/// its `#[global_allocator]`.
pub struct Metered<A>(pub A);

impl<A> Metered<A> {
    /// Counts this thread's last few allocations. A program that starts very many threads calls it
    /// at the end of each, or the count drifts.
    pub fn settle(&self) {
        report();
    }
}

pub(super) fn in_use() -> usize {
    IN_USE.load(Ordering::Relaxed).max(0) as usize
}

/// The bytes that this thread has allocated, less those that it has freed.
pub(super) fn thread_balance() -> isize {
    REPORTED.get() + UNREPORTED.get()
}

/// Adds this thread's latest changes to the shared count. A thread calls it before it ends.
pub(super) fn report() {
    let change = UNREPORTED.replace(0);
    REPORTED.set(REPORTED.get().wrapping_add(change));
    IN_USE.fetch_add(change, Ordering::Relaxed);
}

#[inline]
fn count(change: isize) {
    let unreported = UNREPORTED.get() + change;
    UNREPORTED.set(unreported);
    if unreported.abs() >= BATCH_BYTES {
        report();
    }
}

// SAFETY: every call goes to the inner allocator unchanged, and counting never allocates.
unsafe impl<A: GlobalAlloc> GlobalAlloc for Metered<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { self.0.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { self.0.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { self.0.dealloc(block, layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { self.0.realloc(block, layout, size) }
    }
}
