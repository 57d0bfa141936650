//! An allocator that counts, for each thread on its own.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// Allocations and reallocations.
    pub calls: usize,
    /// The most bytes that were held at once.
    pub peak: isize,
    held: isize,
}

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(Usage { calls: 0, peak: 0, held: 0 }) };
}

fn note(calls: usize, bytes: isize) {
    let Usage { calls: before, peak, held } = USAGE.get();
    USAGE.set(Usage { calls: before + calls, peak: peak.max(held + bytes), held: held + bytes });
}

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(1, layout.size() as isize);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        note(0, -(layout.size() as isize));
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        note(1, size as isize - layout.size() as isize);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.realloc(pointer, layout, size) }
    }
}

/// What `task` allocates.
pub fn measure<T>(task: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(Usage::default());
    (task(), USAGE.get())
}
