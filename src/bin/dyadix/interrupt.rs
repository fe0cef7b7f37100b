//! Ctrl-C, for the commands that have finished points to keep.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{process, thread};

use signal_hook::{consts::SIGINT, flag};

use crate::diagnostics::{Failure, Result};

/// Signals within this time count as one: `timeout` sends its own twice.
const ECHO: Duration = Duration::from_millis(200);

/// A flag that Ctrl-C sets. A second Ctrl-C ends the process.
pub fn flag() -> Result<Arc<AtomicBool>> {
    let [is_stopped, is_armed] = [(); 2].map(|()| Arc::new(AtomicBool::new(false)));
    let flags = (is_stopped.clone(), is_armed.clone());
    let arm = move || {
        while !flags.0.load(Relaxed) {
            thread::sleep(ECHO);
        }
        thread::sleep(ECHO);
        flags.1.store(true, Relaxed);
    };
    let timer = thread::Builder::new().stack_size(1 << 16).spawn(arm);
    let ends = timer.map_or(is_stopped.clone(), |_| is_armed);
    flag::register_conditional_default(SIGINT, ends)
        .and_then(|_| flag::register(SIGINT, is_stopped.clone()))
        .map_err(|error| Failure::Stream(format!("cannot watch for Ctrl-C: {error}")))?;
    Ok(is_stopped)
}

/// Does `work`, which cannot be stopped. On Ctrl-C another thread calls `save`, which returns what
/// holds the work back, and ends the process.
pub fn during<Hold>(
    work: impl FnOnce() -> Result,
    save: impl FnOnce() -> (Hold, Result) + Send,
) -> Result {
    let (is_stopped, (_working, ended)) = (flag()?, mpsc::channel::<()>());
    let watch = move || {
        while ended.recv_timeout(Duration::from_millis(20)) == Err(RecvTimeoutError::Timeout) {
            if is_stopped.load(Relaxed) {
                if io::stderr().is_terminal() {
                    // Clears the line of a progress bar.
                    let _ = io::stderr().write_all(b"\r\x1b[2K");
                }
                let (_hold, saved) = save();
                saved.err().map(Failure::report);
                process::exit(Failure::Interrupted.report().into());
            }
        }
    };
    thread::scope(move |scope| {
        let _working = _working;
        // With no room for a thread, only the second Ctrl-C has an effect.
        let _ = thread::Builder::new().spawn_scoped(scope, watch);
        work()
    })
}
