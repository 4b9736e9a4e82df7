//! The time and peak memory of one process.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::Result;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub processor_seconds: f64,
    pub peak_bytes: u64,
}

/// The inner error says how the process failed.
pub fn measure(command: &mut Command, limit: Duration) -> Result<Result<Cost, String>> {
    let start = Instant::now();
    let id = command.stderr(Stdio::null()).spawn()?.id() as libc::pid_t;
    let (ended, watch) = std::sync::mpsc::channel::<()>();
    let watchdog = std::thread::spawn(move || {
        // SAFETY: the call takes no pointer.
        watch.recv_timeout(limit).is_err() && unsafe { libc::kill(id, libc::SIGKILL) } == 0
    });
    let mut status = 0;
    // SAFETY: all zeroes are a valid `rusage`, and the call writes only to the two variables.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(id, &mut status, 0, &mut usage);
        usage
    };
    let seconds = start.elapsed().as_secs_f64();
    let _ = ended.send(());
    let in_seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Ok(match status {
        0 => Ok(Cost {
            seconds,
            processor_seconds: in_seconds(usage.ru_utime) + in_seconds(usage.ru_stime),
            peak_bytes: usage.ru_maxrss as u64 * if cfg!(target_os = "macos") { 1 } else { 1024 },
        }),
        _ if watchdog.join().unwrap_or(false) => Err(format!("over {} s", limit.as_secs())),
        _ if libc::WIFSIGNALED(status) => Err(format!("signal {}", libc::WTERMSIG(status))),
        _ => Err(format!("exit {}", libc::WEXITSTATUS(status))),
    })
}
