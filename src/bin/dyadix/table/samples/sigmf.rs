//! SigMF recordings: raw data with its type in a JSON file, side by side or in a tar archive.

use std::io::{Cursor, Read};
use std::path::Path;

use serde_json::Value;

use super::raw::RawType;
use super::{Body, Columns};
use crate::table::binary::{Array, npy::numbers, unusable};
use crate::table::error::{Problem, Result};
use crate::table::source::open_file;

const KIND: &str = "SigMF recording";
const ENDINGS: [&str; 2] = [".sigmf-meta", ".sigmf-data"];

pub struct Recording {
    meta: Vec<u8>,
    data: Box<dyn Read>,
}

/// The recording that the file at `path` is one half of.
pub fn beside(path: &str) -> Result<Option<Recording>> {
    let stem = ENDINGS.iter().find_map(|ending| path.strip_suffix(ending));
    let Some([meta, data]) = stem.map(|stem| ENDINGS.map(|ending| format!("{stem}{ending}")))
    else {
        return Ok(None);
    };
    if let Some(missing) = [&meta, &data]
        .into_iter()
        .find(|path| !Path::new(path).exists())
    {
        return Err(unusable(KIND, format!("there is no {missing}")));
    }
    let meta = crate::files::reading(&meta).and_then(|()| std::fs::read(meta));
    let meta = meta.map_err(Problem::Io)?;
    Ok(Some(Recording {
        meta,
        data: Box::new(open_file(&data)?),
    }))
}

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.get(257..262) == Some(b"ustar")
}

/// The only recording in a tar archive. Each member is a block with its name and its size in
/// octal, and then its data in whole blocks.
pub fn unpack(mut rest: &[u8]) -> Result<Recording> {
    const BLOCK: usize = 512;
    let mut found = [Vec::new(), Vec::new()];
    while let Some((header, after)) = rest.split_at_checked(BLOCK).filter(|_| is_archive(rest)) {
        let field = |range| String::from_utf8_lossy(&header[range]).replace('\0', " ");
        let size = usize::from_str_radix(field(124..136).trim(), 8).ok();
        let data = size.and_then(|size| after.get(..size));
        let data = data.ok_or_else(|| unusable(KIND, "its archive is damaged or cut short"))?;
        let half = ENDINGS
            .iter()
            .position(|ending| field(0..100).trim().ends_with(ending));
        if let (Some(half), b'0') = (half, header[156]) {
            found[half].push(data);
        }
        rest = after
            .get(data.len().next_multiple_of(BLOCK)..)
            .unwrap_or_default();
    }
    let ([meta], [data]) = (&found[0][..], &found[1][..]) else {
        return Err(unusable(
            KIND,
            "the archive holds none, or several; unpack it first",
        ));
    };
    Ok(Recording {
        meta: meta.to_vec(),
        data: Box::new(Cursor::new(data.to_vec())),
    })
}

impl Recording {
    pub fn body(mut self, choice: Option<&str>) -> Result<Body> {
        let meta: Value = serde_json::from_slice(&self.meta).map_err(|e| unusable(KIND, e))?;
        let (global, captures) = (&meta["global"], meta["captures"].as_array());
        let name = &global["core:datatype"];
        let kind = name.as_str().and_then(RawType::named);
        let kind = kind.ok_or_else(|| unusable(KIND, format!("its core:datatype is {name}")))?;
        let headers = captures
            .into_iter()
            .flatten()
            .map(|it| &it["core:header_bytes"]);
        if headers
            .chain([&global["core:trailing_bytes"]])
            .any(|it| it.as_u64() > Some(0))
        {
            return Err(unusable(
                KIND,
                "its data has headers or trailing bytes; cut them out",
            ));
        }
        let channels = global["core:num_channels"].as_u64().unwrap_or(1).max(1);
        if channels == 1 && choice.is_none() {
            return Ok(Body::Raw(Vec::new(), self.data, Some(kind)));
        }
        let mut bytes = Vec::new();
        self.data.read_to_end(&mut bytes).map_err(Problem::Io)?;
        let width = channels.saturating_mul(1 + u64::from(kind.is_complex));
        let values =
            numbers(&kind.part, &bytes).filter(|it| (it.len() as u64).is_multiple_of(width));
        let values = values.ok_or_else(|| unusable(KIND, "its data is cut short"))?;
        let shape = vec![values.len() as u64 / width, channels];
        let array = Array {
            shape,
            values,
            is_complex: kind.is_complex,
            is_by_columns: false,
        };
        Columns::new(array, &[], choice).map(Body::Columns)
    }
}
