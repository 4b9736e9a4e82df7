//! Large arrays on huge pages. Page faults on fresh memory are otherwise a third of a run.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io;

use memmap2::{Advice, MmapMut, RemapOptions};

use super::process::die;

const HUGE_PAGE: usize = 2 << 20;
const SMALL_PAGE: usize = 4 << 10;
/// glibc's `malloc` and `free` take no lock for blocks up to this size, but its `calloc` and `realloc` do.
const TINY: usize = 1 << 10;

/// Maps each large allocation by itself, and leaves the rest to the system's allocator. When memory
/// runs out, it ends the process with a message and status 1.
#[derive(Debug)]
pub struct Allocator;

fn is_large(layout: Layout) -> bool {
    layout.size() >= HUGE_PAGE / 2 && layout.align() <= SMALL_PAGE
}

/// The bytes that are mapped for a block. A last huge page that would be much unused is left to small
/// ones. One more small page follows, which holds the mapping's handle.
fn mapped_size(size: usize) -> usize {
    let is_wasteful = size.next_multiple_of(HUGE_PAGE) - size > HUGE_PAGE / 3;
    size.next_multiple_of(if is_wasteful { SMALL_PAGE } else { HUGE_PAGE }) + SMALL_PAGE
}

/// The kernel aligns a mapping to huge pages if its length is a multiple of them. So a mapping is made
/// this long, and then trimmed.
fn aligned_size(size: usize) -> usize {
    mapped_size(size).next_multiple_of(HUGE_PAGE)
}

fn handle_of(block: *mut u8, size: usize) -> *mut MmapMut {
    block.wrapping_add(mapped_size(size) - SMALL_PAGE).cast()
}

/// Trims a mapping of the aligned size, and leaves its handle behind the block.
fn into_block(mut mapping: MmapMut, size: usize) -> io::Result<*mut u8> {
    // SAFETY: the mapping is anonymous, and its last page is as long and as aligned as a handle needs.
    unsafe {
        mapping.remap(mapped_size(size), RemapOptions::new())?;
        let block = mapping.as_mut_ptr();
        handle_of(block, size).write(mapping);
        Ok(block)
    }
}

fn map(size: usize) -> io::Result<*mut u8> {
    let mapping = MmapMut::map_anon(aligned_size(size))?;
    // A kernel without huge pages refuses the advice, and is only slower.
    let _ = mapping.advise(Advice::HugePage);
    into_block(mapping, size)
}

fn resize(mut mapping: MmapMut, size: usize) -> io::Result<*mut u8> {
    // SAFETY: the mapping is anonymous, so it cannot grow past the end of a file.
    unsafe { mapping.remap(aligned_size(size), RemapOptions::new().may_move(true))? };
    into_block(mapping, size)
}

fn or_die(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        die("error: out of memory\n");
    }
    memory
}

// SAFETY: a layout alone decides which of the two owns a block, and a block is always handed back
// with its own layout. A mapping is zeroed, aligned to a page, and at least as long as was asked.
// Its handle lies where the layout says, and is read once, when the block is given up.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_die(if is_large(layout) {
            map(layout.size()).unwrap_or_default()
        } else {
            unsafe { System.alloc(layout) }
        })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if is_large(layout) {
            unsafe { self.alloc(layout) }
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
            drop(unsafe { handle_of(memory, layout.size()).read() });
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
                    resize(handle_of(memory, old.size()).read(), size).unwrap_or_default()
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
