//! The threads that carry out the chunks of a run, for every kind of simulation.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::{hint, iter, sync::mpsc, thread, time::Instant};

use crate::{Error, Result, limits};

/// The threads of a run, or 0 for one on each core; and which of how many parts it is.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Runner {
    pub threads: usize,
    pub part: Option<(u64, u64)>,
}

impl Runner {
    /// This part's share of so many `chunks`. It refuses options that are out of range.
    pub fn share(self, chunks: u64) -> Result<Range<u64>> {
        limits::check("threads", self.threads, limits::THREADS)?;
        let (index, parts) = self.part.unwrap_or((1, 1));
        if !(1..=parts).contains(&index) {
            let expected = "from 1 to the number of parts";
            return Err(Error::value("the part", index as f64, expected));
        }
        let border = |part: u64| u128::from(chunks) * u128::from(part) / u128::from(parts);
        Ok(border(index - 1) as u64..border(index) as u64)
    }

    /// Runs `job` on `chunks`, each thread with one of `workers`, cloning the first as needed.
    /// `take` gets the results on the calling thread and in order, so where it ends the run does
    /// not depend on the threads. Twenty times a second it is told that progress is due.
    pub fn run<W: Clone + Send, T: Send>(
        self,
        workers: &mut Vec<W>,
        chunks: Range<u64>,
        job: impl Fn(&mut W, u64) -> Result<T> + Sync,
        mut take: impl FnMut(T, bool) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let threads = match self.threads {
            0 => thread::available_parallelism().map_or(1, NonZero::get),
            threads => threads,
        };
        let threads = affordable((chunks.end - chunks.start).min(threads as u64));
        (workers.len()..threads).for_each(|_| workers.push(workers[0].clone()));
        let (own, others) = workers[..threads].split_at_mut(1);
        let next = AtomicU64::new(chunks.start);
        let step = &|worker: &mut W| {
            let chunk = next.fetch_add(1, Relaxed);
            (chunk < chunks.end).then(|| (chunk, job(worker, chunk)))
        };
        thread::scope(|scope| {
            // However this thread leaves, it drops the receiver, which stops the others.
            let (sender, theirs) = mpsc::channel();
            for (worker, sender) in others.iter_mut().zip(iter::repeat(sender)) {
                let work = move || iter::from_fn(|| step(worker)).try_for_each(|r| sender.send(r));
                _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            let own = iter::from_fn(|| theirs.try_recv().ok().or_else(|| step(&mut own[0])));
            let (mut early, mut due, mut told) = (BTreeMap::new(), chunks.start, Instant::now());
            for (chunk, result) in own.chain(&theirs) {
                early.insert(chunk, result);
                while let Some(result) = early.remove(&due) {
                    let is_time = told.elapsed().as_millis() >= 50;
                    (due, told) = (due + 1, if is_time { Instant::now() } else { told });
                    if take(result?, is_time)?.is_break() {
                        return Ok(());
                    }
                }
            }
            Ok(())
        })
    }
}

/// How many of `threads` the address space has room for. Under a cap such as `ulimit -v`, a thread
/// too many would make an allocation fail, which ends the process.
fn affordable(threads: u64) -> usize {
    /// A stack, a worker's buffers, and what glibc maps for a thread's heap. It is never touched.
    const ROOM: usize = 160 << 20;
    let reserve = |_| {
        let mut room = Vec::<u8>::new();
        room.try_reserve_exact(ROOM).ok()?;
        Some(hint::black_box(room))
    };
    Vec::from_iter((0..threads).map_while(reserve)).len().max(1)
}
