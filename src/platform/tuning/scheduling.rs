//! Keeps long work from holding up a key.

use std::time::Duration;

#[cfg(target_os = "linux")]
use linux::request_time_slice;

/// What a thread is busy with. Each gives way to those before it, and all do to a thread of the usual kind.
#[derive(Clone, Copy)]
pub enum Work {
    Drawing,
    Background,
}

/// Lets a thread that wakes take the processor from the calling one, whose share of it stays the same.
///
/// Linux may wake a thread on a busy core, where it waits for the next tick, up to 4 ms away. Since version 6.12 it
/// does not wait for a thread with a longer time slice than its own. A lower priority would not do: that counts only
/// within a session, and a key also passes through the kernel's threads and the terminal's.
pub fn give_way(work: Work) {
    // The usual slice is 3 ms at most.
    let milliseconds = match work {
        Work::Drawing => 10,
        Work::Background => 20,
    };
    request_time_slice(Duration::from_millis(milliseconds));
}

#[cfg(not(target_os = "linux"))]
fn request_time_slice(_: Duration) {}

#[cfg(target_os = "linux")]
mod linux {
    use std::time::Duration;

    /// An older kernel ignores or refuses it, and then nothing changes.
    #[expect(unsafe_code, reason = "neither the C library nor rustix wraps this system call")]
    pub fn request_time_slice(slice: Duration) {
        let Ok(sched_nice) = rustix::process::getpriority_process(None) else { return };
        let attributes = libc::sched_attr {
            size: size_of::<libc::sched_attr>() as u32,
            sched_policy: 0,
            sched_flags: libc::SCHED_FLAG_KEEP_POLICY as u64,
            sched_nice,
            sched_priority: 0,
            sched_runtime: slice.as_nanos() as u64,
            sched_deadline: 0,
            sched_period: 0,
        };
        let (this_thread, no_flags): (libc::c_long, libc::c_long) = (0, 0);
        // SAFETY: the kernel reads `size` bytes at the pointer, which is the size of `attributes`, and keeps nothing.
        // It writes there only to correct a size that it does not know, and this is the size of the first version.
        unsafe { libc::syscall(libc::SYS_sched_setattr, this_thread, &raw const attributes, no_flags) };
    }

    const _: () = assert!(size_of::<libc::sched_attr>() == 48);

    #[cfg(test)]
    mod tests {
        use std::fs::read_to_string;

        use rustix::process::{getpriority_process, setpriority_process};

        use super::*;

        fn time_slice() -> Option<u64> {
            let release = read_to_string("/proc/sys/kernel/osrelease").ok()?;
            let version: Vec<u32> = release.split(['.', '-']).map_while(|number| number.parse().ok()).collect();
            let report = read_to_string("/proc/thread-self/sched").ok().filter(|_| version >= vec![6, 12])?;
            report.lines().find(|line| line.starts_with("se.slice"))?.rsplit(' ').next()?.parse().ok()
        }

        #[test]
        fn only_the_slice_of_the_calling_thread_changes() {
            let usual = time_slice();
            let worker = std::thread::spawn(|| {
                setpriority_process(None, 19).unwrap();
                request_time_slice(Duration::from_millis(7));
                (getpriority_process(None).unwrap(), time_slice())
            });
            assert_eq!(worker.join().unwrap(), (19, usual.and(Some(7_000_000))));
            assert_eq!(time_slice(), usual);
        }
    }
}
