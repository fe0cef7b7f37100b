//! The one reader of sample files. Raw data is streamed, and any other form is read whole.

mod raw;
mod sigmf;
pub(super) mod text;

use std::io::{self, BufReader, Cursor, Read as _};

use super::binary::{self, Array, Form};
use super::context::{Context, Wanted};
use super::error::{Problem, Result};
use super::source::{Source, open_file, read_limited};
use super::{Read, ReadOptions};
use raw::RawType;

/// The most columns of a file, before those of I and Q are paired.
const MOST_COLUMNS: usize = 8;

/// What the values of a file are to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Real,
    Complex,
    Variances,
}

/// An open file of samples.
pub struct SampleFile<'a> {
    source: Source<'a>,
    body: Body,
    notes: Vec<String>,
}

enum Body {
    /// Values without a header: the first bytes, the rest, and their type if anything names it.
    Raw(Vec<u8>, Box<dyn io::Read>, Option<RawType>),
    Columns(Columns),
}

/// Samples as little-endian `f32`, one polarisation after the other.
pub struct Samples {
    pub bytes: Box<dyn io::Read>,
    pub polarisations: usize,
}

/// Signals of equal length. Complex ones have their two parts in turn.
struct Columns {
    signals: Vec<Vec<f32>>,
    is_complex: bool,
}

impl<'a> SampleFile<'a> {
    /// Opens `FILE`, `FILE:TYPE`, `FILE:NAME`, `FILE:COLUMNS` or `FILE:NAME:COLUMNS`. The file `-`
    /// is stdin.
    pub fn open(argument: &'a str) -> Result<Self> {
        let (source, mut notes) = (Source::of_samples(argument), Vec::new());
        let path = source.file.unwrap_or("-");
        let body = open(path, source.column, &mut notes).map_err(|error| source.blame(error))?;
        Ok(Self {
            source,
            body,
            notes,
        })
    }

    /// Whether the samples are complex, if the file tells. Real columns in pairs are I and Q.
    pub fn is_complex(&self) -> Option<bool> {
        match &self.body {
            Body::Raw(.., kind) => kind.as_ref().map(|kind| kind.is_complex),
            Body::Columns(all) => Some(all.is_complex || all.signals.len() % 2 == 0),
        }
    }

    /// Takes raw data that names no type for floats, however it looks.
    pub fn unjudged(mut self) -> Self {
        if let Body::Raw(.., kind @ None) = &mut self.body {
            *kind = RawType::named("f32");
        }
        self
    }

    pub fn samples(mut self, content: Content) -> Result<Read<Samples>> {
        let value = self.body.samples(content, &mut self.notes);
        Ok(Read {
            value: value.map_err(|error| self.source.blame(error))?,
            notes: self
                .notes
                .iter()
                .map(|note| self.source.label(note))
                .collect(),
        })
    }
}

fn open(path: &str, mut choice: Option<&str>, notes: &mut Vec<String>) -> Result<Body> {
    if let Some(recording) = sigmf::beside(path)? {
        return recording.body(choice);
    }
    let mut reader: Box<dyn io::Read> = match path {
        "-" => Box::new(io::stdin().lock()),
        _ => Box::new(open_file(path)?),
    };
    let head = raw::head(&mut reader).map_err(Problem::Io)?;
    let named = choice.and_then(RawType::named);
    if named.is_some() && !raw::has_header(&head) || raw::is_raw(&head) {
        if let (Some(choice), None) = (choice, &named) {
            return Err(Problem::NoSuchType(choice.into()).into());
        }
        let by_extension = || RawType::named(path.rsplit_once('.')?.1);
        return Ok(Body::Raw(head, reader, named.or_else(by_extension)));
    }
    let bytes = read_limited(head.chain(reader), 0, Wanted::Samples)?;
    if sigmf::is_archive(&bytes) {
        return sigmf::unpack(&bytes)?.body(choice);
    }
    let columns = match binary::open(&bytes, Wanted::Samples, &mut choice)? {
        (_, Form::Array(array)) => Columns::new(array, &[], choice)?,
        (text, form) => {
            let options = ReadOptions::default();
            let mut context = Context::new(&text, Wanted::Samples, &options, choice);
            context.is_sheet = matches!(form, Form::Sheet);
            let (array, names) = text::read(&mut context)?;
            notes.append(&mut context.notes);
            Columns::new(array, &names, context.column)?
        }
    };
    Ok(Body::Columns(columns))
}

impl Body {
    fn samples(self, content: Content, notes: &mut Vec<String>) -> Result<Samples> {
        let agree = |is_complex| match (is_complex, content) {
            (true, Content::Real) => Err(Problem::Samples(
                "complex, but real ones are expected; give --symbol-format cf32",
            )),
            (true, Content::Variances) => Err(Problem::Samples("complex, but variances are real")),
            (false, Content::Complex) => Err(Problem::Samples(
                "real, but complex ones are expected; give I and Q a column each, or on a real constellation --symbol-format f32",
            )),
            _ => Ok(()),
        };
        let (bytes, polarisations): (Box<dyn io::Read>, _) = match self {
            Self::Raw(head, rest, kind) => {
                match &kind {
                    // A stream of floats has no more to it than what the command takes it for.
                    Some(kind) if kind.is_plain() => {}
                    Some(kind) => agree(kind.is_complex)?,
                    None => notes.extend(raw::diagnose(&head, content)?),
                }
                let bytes = Cursor::new(head).chain(rest);
                match kind.filter(|kind| !kind.is_plain()) {
                    Some(kind) => (Box::new(BufReader::new(kind.convert(bytes))), 1),
                    None => (Box::new(bytes), 1),
                }
            }
            Self::Columns(mut all) => {
                if content == Content::Complex && !all.is_complex && all.signals.len() % 2 == 0 {
                    notes.push("its real columns were read in pairs, as I and Q".into());
                    all = all.paired();
                }
                agree(all.is_complex)?;
                let (count, values) = (all.signals.len(), all.signals.into_iter().flatten());
                let bytes = Vec::from_iter(values.map(f32::to_le_bytes)).into_flattened();
                (Box::new(Cursor::new(bytes)), count)
            }
        };
        Ok(Samples {
            bytes,
            polarisations,
        })
    }
}

impl Columns {
    /// The signals in `array`, or those in `choice`. Time runs along its longer side.
    fn new(array: Array, names: &[&str], choice: Option<&str>) -> Result<Self> {
        let parts = 1 + usize::from(array.is_complex);
        let (rows, columns) = array.size()?;
        let steps = if array.is_by_columns {
            (1, rows)
        } else {
            (columns, 1)
        };
        let is_upright = columns <= rows.max(2) || !names.is_empty();
        let ((length, count), (step, offset)) = match is_upright {
            true => ((rows, columns), steps),
            false => ((columns, rows), (steps.1, steps.0)),
        };
        let find = |wanted: &str| {
            let numbered = wanted
                .parse()
                .ok()
                .filter(|number| (1..=count).contains(number));
            let named = names
                .iter()
                .position(|name| name.eq_ignore_ascii_case(wanted));
            let found = numbered.map(|number: usize| number - 1).or(named);
            found.ok_or_else(|| Problem::NoSuchColumn(wanted.into()))
        };
        let mut chosen = match choice {
            Some(choice) => choice.split(',').map(find).collect::<Result<_, _>>()?,
            None => Vec::from_iter(0..count),
        };
        if chosen.len() > MOST_COLUMNS {
            return Err(Problem::ManySignals {
                count: chosen.len(),
            }
            .into());
        }
        // Names tell I from Q in any order.
        let is_q = |at: &usize| names.get(*at).is_some_and(|name| is_quadrature(name));
        let (q, i): (Vec<usize>, Vec<usize>) = chosen.iter().copied().partition(is_q);
        let is_named = parts == 1 && q.len() == i.len();
        if is_named {
            chosen = i.into_iter().zip(q).flat_map(<[usize; 2]>::from).collect();
        }
        let signal = |column: usize| {
            let mut signal = Vec::with_capacity(length * parts);
            for sample in array.values[column * offset * parts..]
                .chunks(step * parts)
                .take(length)
            {
                signal.extend(sample[..parts].iter().map(|&value| value as f32));
            }
            signal
        };
        let signals = chosen.into_iter().map(signal).collect();
        let all = Self {
            signals,
            is_complex: array.is_complex,
        };
        Ok(if is_named { all.paired() } else { all })
    }

    fn paired(self) -> Self {
        let join = |pair: &[Vec<f32>]| {
            pair[0]
                .iter()
                .zip(&pair[1])
                .flat_map(|(&i, &q)| [i, q])
                .collect()
        };
        Self {
            signals: self.signals.chunks(2).map(join).collect(),
            is_complex: true,
        }
    }
}

/// Whether a column of this name, such as `imag`, `Q (V)`, `XQ` or `rx_im`, has imaginary parts.
fn is_quadrature(name: &str) -> bool {
    let name = name.to_lowercase();
    name.split(|c: char| !c.is_alphabetic()).any(|word| {
        word.contains("imag")
            || word.contains("quad")
            || word == "im"
            || word.len() <= 3 && word.contains('q')
    })
}
