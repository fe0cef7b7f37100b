//! A frame code for hardware: its memories, their description, and test vectors.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use rand::{Rng, RngExt};
use serde_json::json;

use crate::channel::{Purpose, generator};
use crate::family::rom::{Rom, bits_of};
use crate::{Codebook, Error, FrameMatcher, FrameSize, Result, limits, unpack_bits};

impl Codebook {
    /// A warning if the `names` that [`export`](Self::export) returned include no ROM, or if the
    /// folder has files of an earlier export beside them.
    #[doc(hidden)]
    pub fn export_warning(&self, folder: &Path, names: &[String]) -> Option<String> {
        let is_rom = |name: &String| name == "layer0.hex" || name == "trellis.hex";
        let matcher = self.matcher();
        let lacking = (!names.iter().any(is_rom)).then(|| {
            format!(
                "only tree, ess and oess have ROM contents, so {matcher} gets test vectors alone"
            )
        });
        let present = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut stale =
            Vec::from_iter(present.filter_map(|file| file.file_name().into_string().ok()));
        stale.retain(|name| {
            (name.ends_with(".hex") || name == "testbench.v") && !names.contains(name)
        });
        stale.sort();
        let stale = (!stale.is_empty()).then(|| {
            format!(
                "the folder also holds {}, which this code did not write",
                stale.join(", ")
            )
        });
        lacking
            .into_iter()
            .chain(stale)
            .reduce(|a, b| a + "; " + &b)
    }

    /// Writes a frame code into `folder`, which is made if need be, and returns the names of the
    /// files. They are so many test `vectors` in each direction and a `description.json`; for a tree,
    /// ESS and OESS also the ROM contents for `$readmemh`; and for a tree Verilog.
    ///
    /// # Errors
    ///
    /// The code has no frames; the vectors are none, or beyond the [`limits`]; or a file cannot be
    /// written.
    pub fn export(&self, folder: impl AsRef<Path>, vectors: usize) -> Result<Vec<String>> {
        let (Some(frames), Some(size)) = (self.mapping().frames(), self.frame()) else {
            let reason = "only a code with frames can be exported, and this one has none";
            return Err(Error::Incompatible { reason });
        };
        if vectors == 0 {
            return Err(Error::value(
                "the number of test vectors",
                0.0,
                "at least 1",
            ));
        }
        let symbols = vectors.saturating_mul(size.symbols);
        limits::check(
            "symbols in the test vectors",
            symbols,
            limits::VECTOR_SYMBOLS,
        )?;

        let (hardware, tests) = (frames.hardware(), Vectors::new(self, size, vectors)?);
        let symbol_bits = bits_of(self.alphabet() - 1);
        let tests = tests.roms(size, symbol_bits);
        let describe = |roms: &[Rom]| Vec::from_iter(roms.iter().map(Rom::description));
        let mut description = hardware.facts.clone();
        description.extend(
            [
                ("format", json!("dyadix-export")),
                ("version", json!(1)),
                ("matcher", json!(self.matcher())),
                ("fingerprint", json!(self.fingerprint())),
                ("alphabet", json!(self.alphabet())),
                ("symbol_bits", json!(symbol_bits)),
                ("frame_bits", json!(size.bits)),
                ("frame_symbols", json!(size.symbols)),
                ("storage_bits", json!(self.mapping().storage_bits())),
                ("roms", json!(describe(&hardware.roms))),
                ("vectors", json!(describe(&tests))),
            ]
            .map(|(key, value)| (key.into(), value)),
        );

        let (folder, mut names) = (folder.as_ref(), Vec::new());
        let failed = |path: &Path, error: io::Error| {
            io::Error::new(
                error.kind(),
                format!("cannot write {}: {error}", path.display()),
            )
        };
        fs::create_dir_all(folder).map_err(|error| failed(folder, error))?;
        let mut save = |name: &str, write: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
            let path = folder.join(name);
            names.push(name.to_owned());
            let written = crate::replace_file(&path, |file| {
                let mut out = BufWriter::new(file);
                write(&mut out).and_then(|()| out.flush())
            });
            written.map_err(|error| failed(&path, error))
        };
        save("description.json", &|out| {
            writeln!(out, "{:#}", json!(description))
        })?;
        for rom in hardware.roms.iter().chain(&tests) {
            save(&rom.file, &|out| rom.write(out))?;
        }
        for (name, text) in &hardware.sources {
            let text = text.replace("@VECTORS@", &vectors.to_string());
            save(name, &|out| out.write_all(text.as_bytes()))?;
        }
        Ok(names)
    }
}

/// The inputs and outputs of both directions, with a bit to a byte.
struct Vectors {
    data: Vec<u8>,
    sent: Vec<u16>,
    received: Vec<u16>,
    dematched: Vec<u8>,
    valid: Vec<bool>,
}

impl Vectors {
    /// The data is random, but for a frame of zeros and one of ones. Of every four frames received,
    /// the second is random and the fourth has one wrong symbol.
    fn new(code: &Codebook, size: FrameSize, count: usize) -> Result<Self> {
        let (mut rng, alphabet) = (generator(0, Purpose::Data, 0), code.alphabet());
        let (mut data, mut packed) = (
            vec![0; count * size.bits],
            vec![0; (count * size.bits).div_ceil(8)],
        );
        rng.fill_bytes(&mut packed);
        unpack_bits(&packed, &mut data)?;
        data.chunks_mut(size.bits)
            .step_by(2)
            .skip(1)
            .zip([0, 1])
            .for_each(|(frame, bit)| frame.fill(bit));
        crate::pack_bits(&data, &mut packed)?;

        let (mut matcher, mut sent) = (FrameMatcher::new(code)?, vec![0u16; count * size.symbols]);
        matcher.match_frames(&packed, &mut sent)?;
        let mut received = sent.clone();
        for (index, frame) in received.chunks_mut(size.symbols).enumerate() {
            let at = rng.random_range(0..size.symbols);
            match index % 4 {
                1 => frame.fill_with(|| rng.random_range(0..alphabet) as u16),
                3 => frame[at] = ((usize::from(frame[at]) + 1) % alphabet) as u16,
                _ => {}
            }
        }
        let (mut dematched, mut valid) = (data.clone(), vec![false; count]);
        matcher.dematch_frames(&received, &mut packed, &mut valid)?;
        unpack_bits(&packed, &mut dematched)?;
        Ok(Self {
            data,
            sent,
            received,
            dematched,
            valid,
        })
    }

    fn roms(&self, size: FrameSize, symbol_bits: usize) -> [Rom<'_>; 5] {
        fn rom<'a, T: Copy + Into<u64>>(
            name: &str,
            values: &'a [T],
            field: (&'static str, usize, usize),
        ) -> Rom<'a> {
            let (_, count, bits) = field;
            Rom {
                file: format!("{name}.hex"),
                words: values.len() / count,
                address: "the number of the vector".into(),
                fields: vec![field],
                word: Box::new(move |vector, out| {
                    values[vector * count..][..count]
                        .iter()
                        .for_each(|&value| out.push(value.into(), bits));
                }),
            }
        }
        let (bits, symbols) = (("bit", size.bits, 1), ("symbol", size.symbols, symbol_bits));
        [
            rom("match_bits", &self.data, bits),
            rom("match_symbols", &self.sent, symbols),
            rom("dematch_symbols", &self.received, symbols),
            rom("dematch_bits", &self.dematched, bits),
            rom("dematch_valid", &self.valid, ("valid", 1, 1)),
        ]
    }
}
