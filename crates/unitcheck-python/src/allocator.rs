//! The allocator of the extension.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs `work` without handing freed pages back to the system, which would clear each before its next use.
#[cfg(target_os = "linux")]
pub fn keeping_pages<T>(work: impl FnOnce() -> T) -> T {
    use libmimalloc_sys::{mi_option_get, mi_option_set, mi_option_t};

    /// `mi_option_purge_delay` of `mimalloc.h`, which the crate gives no name.
    const PURGE_DELAY: mi_option_t = 15;
    const NEVER: std::ffi::c_long = -1;

    // SAFETY: here and below, no thread of the command is at work.
    let usual = unsafe { mi_option_get(PURGE_DELAY) };
    unsafe { mi_option_set(PURGE_DELAY, NEVER) };
    let result = on_small_pages(work);
    unsafe { mi_option_set(PURGE_DELAY, usual) };
    result
}

/// Huge pages that are half used add up to a fifth to the peak memory of a check, and save no time.
#[cfg(target_os = "linux")]
fn on_small_pages<T>(work: impl FnOnce() -> T) -> T {
    const UNUSED: libc::c_ulong = 0;

    // SAFETY: both requests take only numbers. Where one is refused, the pages stay as they are.
    let request =
        |what, value: libc::c_ulong| unsafe { libc::prctl(what, value, UNUSED, UNUSED, UNUSED) };
    if request(libc::PR_GET_THP_DISABLE, 0) != 0 {
        return work();
    }
    request(libc::PR_SET_THP_DISABLE, 1);
    let result = work();
    request(libc::PR_SET_THP_DISABLE, 0);
    result
}

#[cfg(not(target_os = "linux"))]
pub fn keeping_pages<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// mimalloc reserves 1 GiB of address space at its first allocation. Under a limit, that would be
/// taken from the user's program, and would hide from us how much is left.
#[cfg(target_os = "linux")]
mod under_a_limit {
    use libmimalloc_sys::{mi_option_set, mi_option_t};

    /// `mi_option_arena_reserve` of `mimalloc.h`, which the crate gives no name.
    const ARENA_RESERVE: mi_option_t = 23;

    /// The loader runs it, since PyO3 allocates before any code of the module runs.
    #[used]
    #[unsafe(link_section = ".init_array")]
    static ON_LOAD: extern "C" fn() = reserve_nothing;

    extern "C" fn reserve_nothing() {
        for resource in [libc::RLIMIT_AS, libc::RLIMIT_DATA] {
            let mut limit = libc::rlimit {
                rlim_cur: libc::RLIM_INFINITY,
                rlim_max: libc::RLIM_INFINITY,
            };
            // SAFETY: `limit` is writable, and no other thread can be using the allocator yet.
            unsafe {
                libc::getrlimit(resource, &mut limit);
                if limit.rlim_cur != libc::RLIM_INFINITY {
                    mi_option_set(ARENA_RESERVE, 0);
                }
            }
        }
    }
}
