//! The `bubblefinder` program.

use std::process::ExitCode;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: bubblefinder::cli::Allocator = bubblefinder::cli::Allocator;

fn main() -> ExitCode {
    bubblefinder::cli::main()
}
