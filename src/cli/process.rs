//! What the program asks of the operating system about itself.

/// Fits the process to the limits that a shell or a scheduler has set.
pub fn respect_limits() {
    // SAFETY: with this signal ignored, a write beyond `ulimit -f` fails like any other.
    #[cfg(unix)]
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    // glibc reserves 64 MB of addresses for each thread that allocates, and twice that to align them.
    // SAFETY: the first call only writes to `limit`, and the second comes before any other thread.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        libc::getrlimit(libc::RLIMIT_AS, &mut limit);
        if limit.rlim_cur != libc::RLIM_INFINITY {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

/// Ends the process with no lock and no allocation. Of several threads, only the first speaks.
#[cfg(unix)]
pub fn die(message: &str) -> ! {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
    static DYING: AtomicBool = AtomicBool::new(false);
    // SAFETY: the pointer and the length are those of a live string.
    unsafe {
        while DYING.swap(true, Relaxed) {
            libc::pause();
        }
        libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
        libc::_exit(1)
    }
}

/// The most resident bytes so far, or 0 where the system does not tell.
pub fn peak_memory() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    kibibytes.and_then(|count| count.trim().parse().ok()).map_or(0, |count: u64| count << 10)
}

/// Processor seconds so far, of all threads, or 0 where the system does not tell.
pub fn processor_seconds() -> f64 {
    #[cfg(unix)]
    {
        // SAFETY: all zeroes are a valid time, and the call only writes to it.
        let time = unsafe {
            let mut time: libc::timespec = std::mem::zeroed();
            libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time);
            time
        };
        time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
    }
    #[cfg(not(unix))]
    0.0
}

/// Standard input as a file, so that any part of it can be read if it is one.
pub fn standard_input() -> std::io::Result<std::fs::File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&std::io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&std::io::stdin()).try_clone_to_owned();
    handle.map(Into::into)
}
