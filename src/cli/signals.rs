//! Ctrl-C, SIGTERM and SIGHUP. Whenever one of them ends the process, no temporary file is left.

use std::io::Write;
use std::sync::mpsc;

use crate::input::{Cancellation, temporary};

/// How a command ends on a signal.
pub enum Stop {
    /// The first signal cancels it, so that it keeps what it has done, and the second ends the process.
    BetweenPages(Cancellation),
    /// With the same message and status. It has nothing to keep, and may be deep in reasoning.
    AtOnce,
    /// As any program does.
    Killed,
}

pub fn listen(stop: Stop) {
    on_signal(move |signal| match &stop {
        Stop::BetweenPages(cancellation) if !cancellation.is_cancelled() => cancellation.cancel(),
        Stop::BetweenPages(_) => temporary::remove_all_and(|| std::process::exit(128 + signal)),
        Stop::AtOnce => temporary::remove_all_and(end_as_interrupted),
        Stop::Killed => temporary::remove_all_and(|| end_as_without_handler(signal)),
    });
}

fn end_as_interrupted() {
    // A full pipe may hold the message up for ever.
    let (sender, printed) = mpsc::channel();
    std::thread::spawn(move || {
        let finding = Cancellation::finding().advise("run the same command again");
        sender.send(writeln!(anstream::stderr(), "{}", finding.styled()))
    });
    let _ = printed.recv_timeout(5 * Cancellation::GLANCE);
    std::process::exit(2);
}

// Without a handler a signal ends the process, which every output is made to survive. So a failure here is no error.
#[cfg(unix)]
fn on_signal(handle: impl Fn(i32) + Send + 'static) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    let heeded = [SIGINT, SIGTERM].into_iter().chain((!is_under_nohup()).then_some(SIGHUP));
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) {
        std::thread::spawn(move || signals.forever().for_each(handle));
    }
}

/// Linux lists the ignored signals. Elsewhere `nohup` shows in that it takes the messages away from the terminal.
#[cfg(unix)]
fn is_under_nohup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    match ignored {
        Some(mask) => mask & (1 << (signal_hook::consts::SIGHUP - 1)) != 0,
        None => !std::io::IsTerminal::is_terminal(&std::io::stderr()),
    }
}

/// A shell ends its loop only if the signal itself has killed the command.
#[cfg(unix)]
fn end_as_without_handler(signal: i32) {
    let _ = signal_hook::low_level::emulate_default_handler(signal);
    std::process::exit(128 + signal);
}

#[cfg(not(unix))]
fn on_signal(handle: impl Fn(i32) + Send + 'static) {
    const SIGINT: i32 = 2;
    let _ = ctrlc::set_handler(move || handle(SIGINT));
}

#[cfg(not(unix))]
fn end_as_without_handler(signal: i32) {
    std::process::exit(128 + signal);
}
