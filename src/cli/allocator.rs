//! Large arrays on huge pages. Page faults on fresh memory are otherwise a third of a run.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

use super::process::die;

const HUGE_PAGE: usize = 2 << 20;
const SMALL_PAGE: usize = 4 << 10;
/// glibc's `malloc` and `free` take no lock for blocks up to this size, but its `calloc` and `realloc` do.
const TINY: usize = 1 << 10;

/// Maps each large allocation by itself, and leaves the rest to the system's allocator. When memory
/// runs out, it ends the process with a message and status 1.
pub struct Allocator;

fn is_large(layout: Layout) -> bool {
    layout.size() >= HUGE_PAGE / 2 && layout.align() <= SMALL_PAGE
}

/// The kernel aligns a mapping to huge pages if its length is a multiple of them.
fn aligned_size(size: usize) -> usize {
    size.next_multiple_of(HUGE_PAGE)
}

/// A last huge page that would be much unused is left to small ones.
fn mapped_size(size: usize) -> usize {
    let is_wasteful = aligned_size(size) - size > HUGE_PAGE / 3;
    if is_wasteful { size.next_multiple_of(SMALL_PAGE) } else { aligned_size(size) }
}

/// Takes what a call has just mapped, at the aligned size.
fn trimmed(memory: *mut libc::c_void, size: usize) -> *mut u8 {
    let (memory, kept) = (or_die(memory.cast()), mapped_size(size));
    if kept < aligned_size(size) {
        // SAFETY: this end of the mapping lies past the block, and nothing refers to it.
        unsafe { libc::munmap(memory.add(kept).cast(), aligned_size(size) - kept) };
    }
    memory
}

fn or_die(memory: *mut u8) -> *mut u8 {
    if memory.is_null() || memory.cast() == libc::MAP_FAILED {
        die("error: out of memory\n");
    }
    memory
}

fn map(size: usize) -> *mut u8 {
    let (access, flags) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new anonymous mapping touches no memory in use, and the advice changes no content.
    unsafe {
        let memory =
            trimmed(libc::mmap(null_mut(), aligned_size(size), access, flags, -1, 0), size);
        libc::madvise(memory.cast(), mapped_size(size), libc::MADV_HUGEPAGE);
        memory
    }
}

// SAFETY: a layout alone decides which of the two owns a block, and a block is always handed back
// with its own layout. A mapping is zeroed, aligned to a page, and at least as long as was asked.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if is_large(layout) { map(layout.size()) } else { or_die(unsafe { System.alloc(layout) }) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if is_large(layout) {
            map(layout.size())
        } else if layout.size() <= TINY {
            // The compiler would make one `calloc` of the two calls.
            let memory = std::hint::black_box(unsafe { self.alloc(layout) });
            unsafe { memory.write_bytes(0, layout.size()) };
            memory
        } else {
            or_die(unsafe { System.alloc_zeroed(layout) })
        }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        if is_large(layout) {
            unsafe { libc::munmap(memory.cast(), mapped_size(layout.size())) };
        } else {
            unsafe { System.dealloc(memory, layout) };
        }
    }

    unsafe fn realloc(&self, memory: *mut u8, old: Layout, size: usize) -> *mut u8 {
        unsafe {
            let new = Layout::from_size_align_unchecked(size, old.align());
            or_die(match (is_large(old), is_large(new)) {
                (false, false) if old.size() > TINY => System.realloc(memory, old, size),
                (true, true) => {
                    let (from, to) = (mapped_size(old.size()), aligned_size(size));
                    trimmed(libc::mremap(memory.cast(), from, to, libc::MREMAP_MAYMOVE), size)
                }
                _ => {
                    let moved = self.alloc(new);
                    moved.copy_from_nonoverlapping(memory, size.min(old.size()));
                    self.dealloc(memory, old);
                    moved
                }
            })
        }
    }
}
