//! The memory of a machine under macOS or Windows.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use super::Limit;

/// Both systems enlarge their swap on demand, but promise no more than it has now.
pub(super) fn limits() -> Option<Limit> {
    let mut system = System::new();
    system.refresh_memory();
    let taken = taken(&mut system).unwrap_or(0);
    Limit::of_machine(system.total_memory(), system.total_swap(), taken)
}

/// Windows has none, and that of macOS is not read.
pub(super) fn has_ulimit() -> bool {
    false
}

fn taken(system: &mut System) -> Option<u64> {
    let id = sysinfo::get_current_pid().ok()?;
    let wanted = ProcessRefreshKind::nothing().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, wanted);
    let process = system.process(id)?;
    // Windows counts what is committed, whether it is used or not.
    Some(if cfg!(windows) { process.virtual_memory() } else { process.memory() })
}
