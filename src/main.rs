use std::process::ExitCode;

use libmimalloc_sys::{
    mi_free, mi_malloc, mi_option_set_default, mi_option_t, mi_realloc, mi_zalloc,
};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// mimalloc's `mi_option_purge_delay`: the milliseconds for which freed memory is kept from the system.
const PURGE_DELAY: mi_option_t = 15;

unsafe extern "C" fn calloc(count: usize, size: usize) -> *mut std::ffi::c_void {
    // SAFETY: any size may be asked for.
    unsafe { mi_zalloc(count.saturating_mul(size)) }
}

fn main() -> ExitCode {
    let allocator =
        tree_sitter::Allocator { malloc: mi_malloc, calloc, realloc: mi_realloc, free: mi_free };
    // SAFETY: the four functions are one allocator's, and nothing has used tree-sitter yet.
    unsafe { tree_sitter::set_allocator(Some(allocator)) };
    clonefind::isolate_parsers();
    // By default, what one phase frees still counts in the next. The workers keep that default, as
    // they use their memory again for each file.
    // SAFETY: no other thread has started.
    unsafe { mi_option_set_default(PURGE_DELAY, 10) };
    clonefind::run_command_line()
}
