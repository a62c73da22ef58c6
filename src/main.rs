//! The `shod` command.

// Pages make many small allocations on several threads, which this allocator serves much faster than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    shod::command_line()
}
