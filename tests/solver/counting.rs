//! An allocator that counts what the current thread takes. The benchmarks use it too.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub allocations: usize,
    pub peak: isize,
    held: isize,
}

thread_local!(static USAGE: Cell<Usage> = const { Cell::new(Usage { allocations: 0, peak: 0, held: 0 }) });

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn note(bytes: isize) {
    let mut usage = USAGE.get();
    usage.allocations += usize::from(bytes > 0);
    usage.held += bytes;
    usage.peak = usage.peak.max(usage.held);
    USAGE.set(usage);
}

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(layout.size() as isize);
        // SAFETY: the caller's promises are those that `System` asks for.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        note(-(layout.size() as isize));
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Runs `work`, and returns what it allocated on this thread.
pub fn measure<R>(work: impl FnOnce() -> R) -> (Usage, R) {
    USAGE.set(Usage::default());
    let result = work();
    (USAGE.get(), result)
}
