//! Each Python thread has a worker with a large stack. Starting one costs more than a small
//! question does, so it waits a little for the next.

use std::cell::Cell;
use std::sync::mpsc::{SendError, SyncSender, sync_channel};
use std::time::Duration;
use std::{io, mem, process, thread};

const STACK_BYTES: usize = 64 << 20;
const PATIENCE: Duration = Duration::from_millis(200);

type Job = Box<dyn FnOnce() + Send>;

pub struct Worker {
    process: u32,
    /// It has no buffer, so a job is either taken or handed back.
    jobs: SyncSender<Job>,
}

thread_local! {
    static IDLE: Cell<Option<Worker>> = const { Cell::new(None) };
}

impl Worker {
    pub fn start(mut job: Job) -> io::Result<Worker> {
        match IDLE.take() {
            // After a fork its thread is gone, and may have left the channel locked.
            Some(worker) if worker.process != process::id() => mem::forget(worker),
            Some(worker) => match worker.jobs.send(job) {
                Ok(()) => return Ok(worker),
                Err(SendError(refused)) => job = refused,
            },
            None => {}
        }
        let (jobs, later) = sync_channel::<Job>(0);
        thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            job();
            while let Ok(next) = later.recv_timeout(PATIENCE) {
                next();
            }
            crate::ALLOCATOR.settle();
        })?;
        Ok(Worker { process: process::id(), jobs })
    }

    /// Keeps it for this thread's next call. Its job must be done.
    pub fn rest(self) {
        IDLE.set(Some(self));
    }
}
