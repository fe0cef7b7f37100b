//! Little-endian values, read and written where they lie.

use std::io::{self, ErrorKind, Read};

use bytemuck::Pod;

use super::CHUNK;
use crate::diagnostics::{Failure, Result, counted};
use crate::output::{Stdout, widen_pipe};

/// Hands `each` the values on stdin, in whole units of `unit` values that are called `name`.
pub fn read_values<T: Pod>(
    unit: usize,
    name: &str,
    each: impl FnMut(&mut [T]) -> Result,
) -> Result {
    read_from((io::stdin().lock(), "stdin"), unit, name, each)
}

/// The same for any `source`, which messages call `origin`.
pub fn read_from<T: Pod>(
    (mut source, origin): (impl Read, &str),
    unit: usize,
    name: &str,
    mut each: impl FnMut(&mut [T]) -> Result,
) -> Result {
    widen_pipe(io::stdin());
    let mut values = vec![T::zeroed(); CHUNK / size_of::<T>()];
    let unit_bytes = unit * size_of::<T>();
    let (mut filled, mut units) = (0, 0u64);
    loop {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut values);
        // A read of this size passes by the buffer of `Stdin`.
        match source.read(&mut bytes[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            Err(error) => return Err(Failure::Stream(format!("cannot read {origin}: {error}"))),
        }
        let whole = filled - filled % unit_bytes;
        swap_if_big_endian::<T>(&mut bytes[..whole]);
        each(&mut values[..whole / size_of::<T>()])?;
        bytemuck::cast_slice_mut::<T, u8>(&mut values).copy_within(whole..filled, 0);
        filled -= whole;
        units += (whole / unit_bytes) as u64;
    }
    if filled > 0 {
        return Err(Failure::Stream(format!(
            "the stream is cut short inside the {name} at offset {units}, after {} of {unit_bytes}",
            counted(filled, "byte")
        )));
    }
    Ok(())
}

/// Whether a read of stdin would return at once. Only then may a coder wait for a whole batch.
/// After a read that brought a large `count` of values, a pipe gets a millisecond to fill again.
#[cfg(unix)]
pub fn more_follows(count: usize) -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    let patience = Timespec {
        tv_sec: 0,
        tv_nsec: if count >= CHUNK / 8 { 1_000_000 } else { 0 },
    };
    let stdin = io::stdin();
    let mut waiting = [PollFd::new(&stdin, PollFlags::IN)];
    poll(&mut waiting, Some(&patience)).is_ok() && waiting[0].revents().contains(PollFlags::IN)
}

#[cfg(windows)]
pub fn more_follows(_: usize) -> bool {
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    let found = handle.and_then(|handle| std::fs::File::from(handle).metadata());
    found.is_ok_and(|found| found.is_file())
}

/// Hands `each` the bytes on stdin.
pub fn read_bytes(mut each: impl FnMut(&[u8]) -> Result) -> Result {
    read_values(1, "byte", |bytes| each(bytes))
}

pub fn write_values<T: Pod>(out: &mut Stdout, values: &[T]) -> Result {
    let bytes = bytemuck::cast_slice(values);
    if cfg!(target_endian = "little") {
        return out.write(bytes);
    }
    let mut bytes = bytes.to_vec();
    swap_if_big_endian::<T>(&mut bytes);
    out.write(&bytes)
}

fn swap_if_big_endian<T>(bytes: &mut [u8]) {
    if cfg!(target_endian = "big") {
        bytes.chunks_mut(size_of::<T>()).for_each(<[u8]>::reverse);
    }
}
