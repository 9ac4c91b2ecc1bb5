use std::process::ExitCode;

use libmimalloc_sys::{mi_free, mi_malloc, mi_realloc, mi_zalloc};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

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
    clonefind::run_command_line()
}
