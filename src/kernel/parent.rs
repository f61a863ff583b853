//! Notices that the Jupyter which started the kernel has died, and so will never ask it to shut down.

use std::thread;
use std::time::Duration;

use rustix::io::Errno;
use rustix::process::{Pid, getppid, test_kill_process};

const INTERVAL: Duration = Duration::from_millis(250);

/// Jupyter sets this variable unless the kernel is meant to outlive it.
const PARENT_VARIABLE: &str = "JPY_PARENT_PID";

pub fn on_death(action: impl FnOnce() + Send + 'static) {
    let named = std::env::var(PARENT_VARIABLE).ok().and_then(|number| number.parse::<i32>().ok());
    let Some(jupyter) = named.filter(|number| *number > 0).and_then(Pid::from_raw) else { return };
    let is_gone = move || test_kill_process(jupyter) == Err(Errno::SRCH);
    let first_parent = getppid();
    // From inside a container, Jupyter cannot be seen at all. An orphan differs from that by its parent.
    if is_gone() && first_parent != Some(Pid::INIT) {
        return;
    }
    // A dead process exists until it is waited for, but loses its children at once. Only its existence can be
    // watched if a script stands between it and the kernel.
    let has_died = move || if first_parent == Some(jupyter) { getppid() != first_parent } else { is_gone() };
    thread::spawn(move || {
        while !has_died() {
            thread::sleep(INTERVAL);
        }
        action();
    });
}
