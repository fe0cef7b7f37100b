//! Words of varying length, whose groups start anywhere in a word.

use super::job::{Job, Taken};
use super::merge;
use super::states::{LANE, LANES, Trace};
use super::strands::Strands;
use super::table::Table;
use crate::Symbol;
use crate::kernel::reference::Reach;
use crate::kernel::simd::{Simd, dispatch};

/// A pair of groups for each lane.
pub(super) const LEAST: usize = 2 * LANES;

#[derive(Clone)]
pub(super) struct Words {
    trace: Box<Trace>,
    strands: Strands,
}

impl Words {
    pub(super) fn new() -> Self {
        Self {
            trace: Trace::new(),
            strands: Strands::new(),
        }
    }

    /// Dematches some of the first `groups`, which are at least [`LEAST`].
    pub(super) fn run<S: Symbol>(
        &mut self,
        table: &Table,
        groups: usize,
        job: &mut Job<S>,
    ) -> Taken {
        let (size, backend) = (table.grouping.symbols, job.backend);
        // On zeros, lanes never meet. Their guesses are right if each has a whole number of words.
        let (most, period) = (
            (groups / LANES).min(LANE),
            2 * job.book.words().symbols(0).len(),
        );
        let len = most - most % if 4 * period <= most { period } else { 2 };
        for (lane, indices) in self.trace.indices.iter_mut().enumerate() {
            // A few groups more may fill the last vectors.
            let packed = len.next_multiple_of(64).min(groups - lane * len);
            let (symbols, indices) = (&job.symbols[lane * len * size..], &mut indices[..packed]);
            if !table.grouping.pack(symbols, indices, backend) {
                return job.slowly(0, LANES * len * size);
            }
        }
        let next = job.symbols[LANES * len * size..].as_ptr().cast();
        // SAFETY: `pack` found all symbols within the alphabet, and the walk is in a state.
        unsafe { self.trace.run(table, job.walk.node, len, next, backend) };
        dispatch!(backend, |simd| self.lanes_in_strands(simd, table, len, job), else {
            (0..LANES).try_for_each(|lane| self.lane(table, lane, len, job))
        })?;
        Ok(LANES * len * size)
    }

    fn lanes_in_strands<V: Simd, S: Symbol>(
        &mut self,
        simd: V,
        table: &Table,
        len: usize,
        job: &mut Job<S>,
    ) -> Result<(), Reach> {
        for first in (0..LANES).step_by(2 * V::LANES) {
            let (trace, strands) = (&*self.trace, &mut self.strands);
            // So many groups fit a window all but rarely.
            let gathered = simd.run(
                #[inline(always)]
                move || match table.mean_bits < 8.5 {
                    true => trace.gather::<V, 2>(simd, first, len, strands),
                    false => trace.gather::<V, 1>(simd, first, len, strands),
                },
            );
            for (strand, lane) in (first..first + 2 * V::LANES).enumerate() {
                if gathered[strand] && !job.walk.damaged {
                    simd.run(
                        #[inline(always)]
                        || self.strands.append(simd, strand, job.out),
                    );
                    table.resume(job.walk, self.trace.last_state(lane, len));
                } else {
                    self.lane(table, lane, len, job)?;
                }
            }
        }
        Ok(())
    }

    /// Dematches a traced lane of `len` groups without vectors.
    fn lane<S: Symbol>(
        &mut self,
        table: &Table,
        lane: usize,
        len: usize,
        job: &mut Job<S>,
    ) -> Result<(), Reach> {
        let (size, trace, mut done) = (table.grouping.symbols, &*self.trace, 0);
        while done < len {
            if !job.walk.damaged {
                done += merge::plainly(table, done..len, |group| trace.entry(lane, group), job.out);
                table.resume(job.walk, trace.state(table, lane, done));
            }
            if done < len {
                job.slowly((lane * len + done) * size, size)?;
                done += 1;
            }
        }
        Ok(())
    }
}
