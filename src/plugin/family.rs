//! A child with all that it starts: its process group, and their descendants in other groups.
//!
//! A family never outlives this process. No signal handler could promise that, since SIGKILL has
//! none and a library may install none. So each family has a *keeper*: a shell that waits on a pipe
//! from us, which the system closes however we end, and then kills the family.

use std::io::{self, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// It lists the whole family before it signals any member, since an orphan cannot be traced. Even
/// SIGSTOP would make orphans: the system hangs up a stopped group whose parent is ending.
const KEEPER: &str = r#"
trap '' HUP INT TERM
members() {
    echo "-$1 $1"
    for child in $(cat /proc/"$1"/task/*/children); do members "$child"; done
}
read -r head || exit
read -r nothing
kill -s KILL -- $(members "$head")
"#;

/// The heads of the families that are alive.
static HEADS: Mutex<Vec<u32>> = Mutex::new(Vec::new());

/// Dropping it kills every member.
pub struct Family {
    pub head: Child,
    pub started: Instant,
    is_reaped: bool,
    _keeper: Option<Keeper>,
}

struct Keeper(Child);

impl Family {
    pub fn start(command: &mut Command) -> io::Result<Self> {
        // On a system without a shell the child still ends with its budget.
        let mut keeper = Keeper::start().ok();
        let (mut heads, started) = (heads(), Instant::now());
        let head = in_own_group(command).spawn()?;
        heads.push(head.id());
        if let Some(pipe) = keeper.as_mut().and_then(|keeper| keeper.0.stdin.as_mut()) {
            let _ = pipe.write_all(format!("{}\n", head.id()).as_bytes());
        }
        Ok(Family { head, started, is_reaped: false, _keeper: keeper })
    }

    /// How the head ended and the processor time that it used, if it has ended.
    #[cfg(unix)]
    pub fn try_wait(&mut self) -> io::Result<Option<(ExitStatus, Option<Duration>)>> {
        use std::os::unix::process::ExitStatusExt;
        // SAFETY: `rusage` holds only integers, and the call writes only to these two locals.
        let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
        let id = self.head.id() as libc::pid_t;
        match unsafe { libc::wait4(id, &mut status, libc::WNOHANG, &mut usage) } {
            0 => return Ok(None),
            -1 => return Err(io::Error::last_os_error()),
            _ => self.is_reaped = true,
        }
        let time = |t: libc::timeval| Duration::new(t.tv_sec as u64, 1000 * t.tv_usec as u32);
        Ok(Some((ExitStatus::from_raw(status), Some(time(usage.ru_utime) + time(usage.ru_stime)))))
    }

    #[cfg(not(unix))]
    pub fn try_wait(&mut self) -> io::Result<Option<(ExitStatus, Option<Duration>)>> {
        Ok(self.head.try_wait()?.map(|status| (status, None)))
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        let id = self.head.id();
        // What the head left in the background keeps the group in being.
        if !self.is_reaped || signal_group(id, Signal::Probe) {
            kill_family(id);
        }
        heads().retain(|&head| head != id);
        if !self.is_reaped {
            let _ = self.head.kill();
            let _ = self.head.wait();
        }
    }
}

impl Keeper {
    fn start() -> io::Result<Self> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", KEEPER, "budan-keeper"]).env_clear();
        shell.envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        in_own_group(&mut shell).spawn().map(Keeper)
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Ends every family now, for a process that is about to exit without unwinding.
pub fn stop_children() {
    let mut heads = heads();
    heads.drain(..).for_each(kill_family);
    // The lock stays held, so that no thread starts another child or reports the death of its own.
    std::mem::forget(heads);
}

/// The resident memory of all families together. It is zero where there is no `/proc`.
pub fn resident_bytes() -> usize {
    let heads = heads().clone();
    let of_member = |id: u32| {
        let status = std::fs::read(format!("/proc/{id}/status")).ok()?;
        let status = String::from_utf8_lossy(&status);
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
        line.split_whitespace().next()?.parse::<usize>().ok()?.checked_mul(1024)
    };
    members(&heads).into_iter().filter_map(of_member).fold(0, usize::saturating_add)
}

fn heads() -> MutexGuard<'static, Vec<u32>> {
    HEADS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn kill_family(head: u32) {
    signal_group(head, Signal::Stop);
    // A member that has left the group, as `timeout` does, leads one of its own.
    for leader in members(&[head]) {
        signal_group(leader, Signal::Kill);
    }
}

/// The heads, and the other members of their families that `/proc` shows.
fn members(heads: &[u32]) -> Vec<u32> {
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    let ids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    let mut others: Vec<_> =
        ids.filter(|id| !heads.contains(id)).filter_map(Process::read).collect();
    let (mut members, mut next) = (heads.to_vec(), 0);
    while let Some(&member) = members.get(next) {
        let kin = others.extract_if(.., |other| other.parent == member || other.group == member);
        members.extend(kin.map(|process| process.id));
        next += 1;
    }
    members
}

struct Process {
    id: u32,
    parent: u32,
    group: u32,
}

impl Process {
    fn read(id: u32) -> Option<Self> {
        let stat = std::fs::read(format!("/proc/{id}/stat")).ok()?;
        // The program's name stands in brackets, and may hold any byte.
        let after_name = str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?;
        let mut numbers = after_name.split_whitespace().skip(1).map_while(|n| n.parse().ok());
        Some(Process { id, parent: numbers.next()?, group: numbers.next()? })
    }
}

/// Signals from the terminal then reach only us, and one signal from us reaches the whole group.
fn in_own_group(command: &mut Command) -> &mut Command {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    command
}

enum Signal {
    Probe,
    Stop,
    Kill,
}

/// Gives whether there is such a group.
#[cfg(unix)]
fn signal_group(leader: u32, signal: Signal) -> bool {
    let number = match signal {
        Signal::Probe => 0,
        Signal::Stop => libc::SIGSTOP,
        Signal::Kill => libc::SIGKILL,
    };
    // SAFETY: the call takes no pointers.
    unsafe { libc::killpg(leader as libc::pid_t, number) == 0 }
}

#[cfg(not(unix))]
fn signal_group(_leader: u32, _signal: Signal) -> bool {
    false
}
