//! Runs several computations under one budget, on a fixed number of cores.
//!
//! Each computation has a thread, and a thread runs only while it holds one of the [`Cores`]. It
//! gives its core up after a turn that is measured in ticks. A thread joins the queue only while it
//! holds a core, so with one core the order of all work is the same in every run.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::{AcqRel, Relaxed};
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use super::limits::Limits;
use super::{Budget, Interrupt, memory};

/// Turns start short, so that an easy answer comes soon, and lengthen, so that caches stay warm.
const SHORTEST_TURN: u64 = 100_000;
const LONGEST_TURN: u64 = 1_000_000;
const STACK_BYTES: usize = 16 << 20;

/// A first-come, first-served queue for cores. The thread that makes it holds one of them.
#[derive(Clone, Debug)]
pub struct Cores {
    count: usize,
    queue: Arc<(Mutex<Tickets>, Condvar)>,
}

/// The holder of ticket `n` may run once `n < admitted`.
#[derive(Debug)]
struct Tickets {
    issued: usize,
    admitted: usize,
}

impl Cores {
    pub fn new(count: usize) -> Self {
        let count = count.clamp(1, usize::from(u16::MAX));
        let tickets = Mutex::new(Tickets { issued: 1, admitted: count });
        Cores { count, queue: Arc::new((tickets, Condvar::new())) }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    fn tickets(&self) -> MutexGuard<'_, Tickets> {
        self.queue.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn enqueue(&self) -> usize {
        let mut tickets = self.tickets();
        tickets.issued += 1;
        tickets.issued - 1
    }

    fn wait_for(&self, ticket: usize) {
        drop(self.queue.1.wait_while(self.tickets(), |tickets| ticket >= tickets.admitted));
    }

    fn release(&self) {
        self.tickets().admitted += 1;
        self.queue.1.notify_all();
    }

    fn take_idle(&self) -> bool {
        let mut tickets = self.tickets();
        let idle = tickets.issued < tickets.admitted;
        tickets.issued += usize::from(idle);
        idle
    }
}

/// The ticks that a team has spent together, and may spend.
#[derive(Debug)]
struct Pool {
    spent: AtomicU64,
    limit: u64,
}

/// A budget's place in a team.
#[derive(Debug)]
pub(super) struct Seat {
    cores: Cores,
    /// That of its team, and those of the teams around it.
    pools: Vec<Arc<Pool>>,
    reported: Cell<u64>,
    turn_ends: Cell<u64>,
    waited: Cell<Duration>,
    first_balance: isize,
}

impl Seat {
    /// Lets others run if the turn is over. Gives whether the team may spend more.
    pub(super) fn poll(&self, spent: u64) -> bool {
        self.report(spent);
        if spent >= self.turn_ends.get() {
            let (start, ticket) = (Instant::now(), self.cores.enqueue());
            self.cores.release();
            self.cores.wait_for(ticket);
            self.waited.set(self.waited.get() + start.elapsed());
            let turn = (spent / 8).clamp(SHORTEST_TURN, LONGEST_TURN);
            self.turn_ends.set(spent.saturating_add(turn));
        }
        self.pools.iter().all(|pool| pool.spent.load(Relaxed) < pool.limit)
    }

    fn report(&self, spent: u64) {
        let new = spent - self.reported.replace(spent);
        for pool in &self.pools {
            pool.spent.fetch_add(new, Relaxed);
        }
    }

    pub(super) fn bytes_held(&self) -> usize {
        memory::thread_balance().saturating_sub(self.first_balance).max(0) as usize
    }
}

type Task<'a> = dyn Fn(usize, &Budget) -> ControlFlow<()> + Sync + 'a;

struct Team<'a> {
    cores: &'a Cores,
    task: &'a Task<'a>,
    tasks: usize,
    next_task: AtomicUsize,
    members: AtomicUsize,
    done: Interrupt,
    pools: Vec<Arc<Pool>>,
    deadline: Option<Instant>,
    max_bytes: Option<usize>,
    interrupts: Vec<Interrupt>,
}

/// Gives up a member's core when it ends, even by a panic. The last member leaves its core to the
/// thread that formed the team.
struct Membership<'a>(&'a Team<'a>);

impl Drop for Membership<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.done.raise();
        }
        memory::report();
        if self.0.members.fetch_sub(1, AcqRel) > 1 {
            self.0.cores.release();
        }
    }
}

impl Team<'_> {
    fn perform(&self, index: usize) {
        let seat = Seat {
            cores: self.cores.clone(),
            pools: self.pools.clone(),
            reported: Cell::new(0),
            turn_ends: Cell::new(SHORTEST_TURN),
            waited: Cell::default(),
            first_balance: memory::thread_balance(),
        };
        let budget = Budget::limited_by(Limits {
            deadline: Cell::new(self.deadline),
            max_bytes: Cell::new(self.max_bytes),
            interrupts: RefCell::new(self.interrupts.clone()),
            seat: Some(seat),
            ..Limits::none()
        });
        if (self.task)(index, &budget).is_break() {
            self.done.raise();
        }
        budget.limits().seat.iter().for_each(|seat| seat.report(budget.spent()));
    }

    fn claim(&self) -> Option<usize> {
        let index = self.next_task.fetch_add(1, Relaxed);
        (index < self.tasks && !self.done.is_raised()).then_some(index)
    }

    /// Starts a member on a core that the caller gives it. Gives whether the system had a thread.
    fn recruit<'s>(&'s self, scope: &'s Scope<'s, '_>, work: impl FnOnce() + Send + 's) -> bool {
        self.members.fetch_add(1, AcqRel);
        let member =
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                let _membership = Membership(self);
                work();
            });
        if member.is_err() {
            self.members.fetch_sub(1, AcqRel);
            self.cores.release();
        }
        member.is_ok()
    }

    /// A task's thread starts when its first turn comes, so an early answer saves starting the rest.
    fn start_all<'s>(&'s self, scope: &'s Scope<'s, '_>) {
        while let Some(index) = self.claim() {
            if index + 1 < self.tasks {
                let ticket = self.cores.enqueue();
                let started = self.recruit(scope, move || self.perform(index));
                self.cores.wait_for(ticket);
                if started {
                    continue;
                }
            }
            self.perform(index);
        }
    }

    fn work_through<'s>(&'s self, scope: &'s Scope<'s, '_>) {
        while let Some(index) = self.claim() {
            if index + 1 < self.tasks && self.cores.take_idle() {
                self.recruit(scope, move || self.work_through(scope));
            }
            self.perform(index);
        }
    }
}

impl Budget {
    /// Runs tasks `0..tasks` side by side, in turns when cores are short. A task that breaks
    /// interrupts the others.
    pub fn race(&self, cores: &Cores, tasks: usize, task: &Task) {
        self.in_team(cores, tasks, task, |team| {
            thread::scope(|scope| {
                let _membership = Membership(team);
                team.start_all(scope);
            });
        });
    }

    /// Starts tasks `0..tasks` in order, on as many cores as are idle. A task that breaks
    /// interrupts the others.
    pub fn spread(&self, cores: &Cores, tasks: usize, task: &Task) {
        self.in_team(cores, tasks, task, |team| {
            thread::scope(|scope| {
                let _membership = Membership(team);
                team.work_through(scope);
            });
        });
    }

    /// The time that this thread has waited for a core.
    pub fn waited(&self) -> Duration {
        self.limits().seat.as_ref().map_or(Duration::ZERO, |seat| seat.waited.get())
    }

    fn in_team(&self, cores: &Cores, tasks: usize, task: &Task, run: impl FnOnce(&Team)) {
        let limits = self.limits();
        let limit = limits.max_ticks.get().saturating_sub(self.spent());
        let pool = Arc::new(Pool { spent: AtomicU64::new(0), limit });
        let outer = limits.seat.iter().flat_map(|seat| &seat.pools);
        limits.seat.iter().for_each(|seat| seat.report(self.spent()));
        let done = Interrupt::default();
        let interrupts = limits.interrupts.borrow().iter().chain([&done]).cloned().collect();
        run(&Team {
            cores,
            task,
            tasks,
            next_task: AtomicUsize::new(0),
            members: AtomicUsize::new(1),
            pools: outer.chain([&pool]).cloned().collect(),
            deadline: limits.deadline.get(),
            max_bytes: limits.max_bytes.get(),
            interrupts,
            done,
        });
        self.spent.set(self.spent().saturating_add(pool.spent.load(Relaxed)));
        limits.seat.iter().for_each(|seat| seat.reported.set(self.spent()));
        self.next_poll.set(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Logs `name` after each of `turns` turns' worth of work.
    fn work(name: char, turns: usize, log: &Mutex<String>, budget: &Budget) -> ControlFlow<()> {
        for _ in 0..turns {
            log.lock().unwrap().push(name);
            if budget.spend(SHORTEST_TURN as usize).is_err() {
                return ControlFlow::Continue(());
            }
        }
        ControlFlow::Break(())
    }

    #[test]
    fn on_one_core_nested_races_take_turns_in_a_fixed_order() {
        for _ in 0..20 {
            let (cores, log) = (Cores::new(1), Mutex::default());
            Budget::unlimited().race(&cores, 2, &|index, budget| {
                if index == 0 {
                    return work('a', 6, &log, budget);
                }
                budget.race(&cores, 2, &|i, budget| work(['b', 'c'][i], [9, 2][i], &log, budget));
                work('d', 9, &log, budget)
            });
            assert_eq!(*log.lock().unwrap(), "abacbacbadadad");
        }
    }

    #[test]
    fn an_early_answer_leaves_later_tasks_unstarted() {
        let started = AtomicUsize::new(0);
        Budget::unlimited().race(&Cores::new(1), 5, &|_, _| {
            started.fetch_add(1, Relaxed);
            ControlFlow::Break(())
        });
        assert_eq!(started.into_inner(), 1);
    }

    #[test]
    fn a_team_shares_the_ticks_of_its_budget() {
        for count in [1, 3] {
            let budget = Budget::unlimited();
            let finished = budget.within(1_000_000, || {
                budget.race(&Cores::new(count), 4, &|_, budget| {
                    while budget.spend(100).is_ok() {}
                    ControlFlow::Continue(())
                });
                budget.check()
            });
            assert_eq!(finished, Ok(None));
            assert!((1_000_000..1_100_000).contains(&budget.spent()));
        }
    }

    #[test]
    fn spread_runs_each_task_once_on_no_more_threads_than_cores() {
        let [running, most, sum] = [(); 3].map(|()| AtomicUsize::new(0));
        Budget::unlimited().spread(&Cores::new(3), 200, &|index, _| {
            most.fetch_max(running.fetch_add(1, AcqRel) + 1, AcqRel);
            sum.fetch_add(index, AcqRel);
            thread::yield_now();
            running.fetch_sub(1, AcqRel);
            ControlFlow::Continue(())
        });
        assert!(most.into_inner() <= 3);
        assert_eq!(sum.into_inner(), 199 * 100);
    }
}
