//! What the program asks of the operating system about itself.

/// Says why the run ends where the system, or a dependency, would end it with no word or too many.
pub fn explain_sudden_ends() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !crate::input::panics_are_caught() {
            usual(panic);
        }
    }));
    #[cfg(unix)]
    {
        extern "C" fn on_lost_page(_: libc::c_int) {
            die("error: the input was truncated, or could not be read, while it was in use\n");
        }
        // SAFETY: the handler makes only calls that are safe in one. With the second signal
        // ignored, a write beyond `ulimit -f` fails like any other.
        unsafe {
            libc::signal(libc::SIGBUS, on_lost_page as *const () as libc::sighandler_t);
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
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

/// Standard input as a file, so that it is mapped if it is one.
pub fn standard_input() -> std::io::Result<std::fs::File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&std::io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&std::io::stdin()).try_clone_to_owned();
    handle.map(Into::into)
}
