//! Block codes, whose groups are whole words.

use super::job::{Job, Taken};
use super::strands::Strands;
use super::table::Table;
use super::{merge, narrow};
use crate::Symbol;

/// The groups that pass through the stages together.
const CHUNK: usize = 1920;

/// More where packing and merging are one pass, since no indices then wait in the cache.
const DIRECT_CHUNK: usize = 12288;

#[derive(Clone)]
pub(super) struct Blocks {
    indices: Vec<u32>,
    scratch: Box<narrow::Scratch>,
    strands: Strands,
}

impl Blocks {
    pub(super) fn new() -> Self {
        Self {
            indices: vec![0; DIRECT_CHUNK],
            scratch: narrow::Scratch::new(),
            strands: Strands::new(),
        }
    }

    /// Dematches some of the first `groups`.
    pub(super) fn run<S: Symbol>(
        &mut self,
        table: &Table,
        groups: usize,
        job: &mut Job<S>,
    ) -> Taken {
        let (size, backend) = (table.grouping.symbols, job.backend);
        let symbols = &job.symbols[..job.symbols.len() - 1];
        if size_of::<S>() == 1 {
            let bytes = bytemuck::cast_slice(symbols);
            if let Some(narrow) = table
                .narrow
                .as_ref()
                .filter(|_| backend.has_byte_operations())
                && let count @ 1.. = narrow.run(
                    bytes,
                    &mut self.scratch,
                    &mut self.strands,
                    job.out,
                    backend,
                )
            {
                return Ok(count);
            } else if let groups @ 1.. =
                merge::directly(table, bytes, &mut self.indices, job.out, backend)
            {
                return Ok(groups * size);
            }
        }
        let groups = groups.min(CHUNK);
        let indices = &mut self.indices[..groups];
        if !table.grouping.pack(symbols, indices, backend) {
            return job.slowly(0, groups * size);
        }
        let mut done = 0;
        while done < groups {
            let next = merge::Groups {
                start: symbols.as_ptr().wrapping_add((groups + done) * size).cast(),
                group_bytes: size * size_of::<S>(),
            };
            // SAFETY: the table has an entry for each group of the alphabet.
            done += unsafe { merge::merge(table, &indices[done..], next, job.out, backend) };
            if done < groups {
                job.slowly(done * size, size)?;
                done += 1;
            }
        }
        Ok(groups * size)
    }
}
