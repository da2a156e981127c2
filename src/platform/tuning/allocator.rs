//! Keeps one thread from paying for another's freed memory.

use std::alloc::{GlobalAlloc, Layout, System};

/// The largest block that glibc's cache for each thread holds.
const CACHED_BYTES: usize = 1032;

/// The system's allocator, except that a small block is resized by moving it.
///
/// glibc reuses a small block in whichever thread freed it, but resizes it in the arena of the thread that first made
/// it. A growing vector in a frame would then wait for the checker's lock, and tidy its last tree: 3 ms on a long file.
pub struct Allocator;

// SAFETY: every block comes from `System`, and goes back to it with the layout that it was asked for with.
#[expect(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` asks for.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller promises that `block` has `layout`, and that `new_size` is a valid size above zero for
        // its alignment. The copy fits both blocks, which are live and so apart. A failure leaves `block` as it was.
        unsafe {
            if layout.size() > CACHED_BYTES {
                return System.realloc(block, layout, new_size);
            }
            let moved = System.alloc(Layout::from_size_align_unchecked(new_size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size().min(new_size));
                System.dealloc(block, layout);
            }
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[global_allocator]
    static ALLOCATOR: Allocator = Allocator;

    #[derive(Debug, PartialEq)]
    #[repr(align(64))]
    struct Aligned(usize);

    #[test]
    fn a_resized_block_keeps_its_contents_and_alignment() {
        let mut items = Vec::new();
        for length in (1..40).chain((1..40).rev()) {
            items.reserve_exact(1);
            items.push(Aligned(items.len()));
            items.truncate(length);
            items.shrink_to_fit();
            assert_eq!(items, (0..length).map(Aligned).collect::<Vec<_>>());
            assert!(items.as_ptr().is_aligned());
        }
    }

    #[test]
    fn a_small_block_moves_even_where_it_could_stay() {
        let mut bytes = Vec::<u8>::with_capacity(1);
        let before = bytes.as_ptr();
        bytes.reserve_exact(2);
        assert_ne!(bytes.as_ptr(), before);
    }

    #[test]
    fn a_block_that_cannot_grow_stays_whole() {
        let mut bytes = vec![7_u8; 3];
        assert!(bytes.try_reserve_exact(isize::MAX as usize / 2).is_err());
        assert_eq!(bytes, [7; 3]);
    }
}
