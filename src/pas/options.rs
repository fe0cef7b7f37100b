//! What a layout is asked for, and whether that can work.

use serde::Serialize;

use super::plan::{MOST_BITS, Plan};
use crate::design::Precision;
use crate::modem::LabelKind;
use crate::{Error, Ldpc, MatcherKind, Result, limits};

/// The most bits of an amplitude that are shaped, so that the matcher's symbols are bytes.
pub(crate) const MOST_SHAPED: usize = 8;

/// The sizes and choices of a [`PasLayout`](super::PasLayout). Both ends of a link need the same,
/// but for [`max_log`](Self::max_log).
///
/// With serde, the keys are those of [`from_json`](Self::from_json).
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[must_use]
pub struct PasOptions {
    ask: Option<usize>,
    qam: Option<usize>,
    pub(super) n: usize,
    pub(super) k: usize,
    pub(super) data_bits: usize,
    pub(super) punctured: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) message_places: Option<Vec<usize>>,
    shaped_bits: Option<usize>,
    pub(super) matcher: Option<MatcherKind>,
    pub(super) precision: Option<Precision>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) table_bits: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) entry_bits: Option<usize>,
    frame_symbols: Option<usize>,
    pub(super) labels: LabelKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) label_order: Option<Vec<usize>>,
    pub(super) max_log: bool,
}

impl PasOptions {
    /// For a systematic code that takes `k` bits and sends `n`, carrying `data_bits` of data in
    /// each codeword. The shaping uses up the other `k` − `data_bits`; with none, the link is
    /// uniform. Choose the constellation with [`ask`](Self::ask) or [`qam`](Self::qam).
    pub fn new(n: usize, k: usize, data_bits: usize) -> Self {
        Self {
            n,
            k,
            data_bits,
            ..Self::default()
        }
    }

    /// For an LDPC `code`, whose sizes, punctured bits and order of bits it takes.
    pub fn for_code(code: &Ldpc, data_bits: usize) -> Self {
        let places = code.message_places();
        let is_moved = !places.iter().copied().eq(0..places.len());
        Self {
            punctured: code.punctured(),
            message_places: is_moved.then_some(places),
            ..Self::new(code.n(), code.k(), data_bits)
        }
    }

    /// Real samples of `order` points, a power of two.
    pub fn ask(mut self, order: usize) -> Self {
        self.ask = Some(order);
        self
    }

    /// Complex samples of `order` points, a power of four. Each is two real symbols.
    pub fn qam(mut self, order: usize) -> Self {
        self.qam = Some(order);
        self
    }

    /// The encoder does not send the first `bits` of its input: 2Z in the LDPC codes of 5G.
    pub fn punctured(mut self, bits: usize) -> Self {
        self.punctured = bits;
        self
    }

    /// The place in a codeword of each message bit that is sent, if they do not come first. The
    /// other bits are the parity, in their order.
    pub fn message_places(mut self, places: impl Into<Vec<usize>>) -> Self {
        self.message_places = Some(places.into());
        self
    }

    /// Shapes only the top `bits` of each amplitude, and leaves the others uniform, for data or
    /// parity. By default all are shaped, up to 8.
    pub fn shaped_bits(mut self, bits: usize) -> Self {
        self.shaped_bits = Some(bits);
        self
    }

    /// The family of the frames, as for [`Designer::matcher`](crate::Designer::matcher).
    pub fn matcher(mut self, kind: MatcherKind) -> Self {
        self.matcher = Some(kind);
        self
    }

    /// The matcher's precision, as for [`Designer::precision`](crate::Designer::precision).
    pub fn precision(mut self, precision: Precision) -> Self {
        self.precision = Some(precision);
        self
    }

    /// The address bits of a tree, as for [`Designer::table_bits`](crate::Designer::table_bits).
    pub fn table_bits(mut self, bits: usize) -> Self {
        self.table_bits = Some(bits);
        self
    }

    /// The entry bits of a tree, as for [`Designer::entry_bits`](crate::Designer::entry_bits).
    pub fn entry_bits(mut self, bits: usize) -> Self {
        self.entry_bits = Some(bits);
        self
    }

    /// The most real symbols in a frame of the matcher. A longer codeword is cut into as few frames
    /// as this allows. By default it is 65,536; for sphere shaping, whose tables grow fast, it is
    /// 2048 divided by the number of shaped amplitudes. For trees it is 1024, and each frame in turn
    /// is the longest power of two, or three times one, that is left.
    pub fn frame_symbols(mut self, symbols: usize) -> Self {
        self.frame_symbols = Some(symbols);
        self
    }

    /// The labels of the points.
    pub fn labels(mut self, kind: LabelKind) -> Self {
        self.labels = kind;
        self
    }

    /// The label bit that each row of the codeword feeds, where bit 1 is the sign and bit 2 the top
    /// bit of the amplitude. The shaped bits must come first. By default they come from the lowest
    /// up, then the other amplitude bits likewise, and last the sign: 3, 2, 1 on 8-ASK.
    pub fn label_order(mut self, bits: impl Into<Vec<usize>>) -> Self {
        self.label_order = Some(bits.into());
        self
    }

    /// Whether to demap with the [max-log approximation](crate::modem::Demapper::max_log).
    pub fn max_log(mut self, is_on: bool) -> Self {
        self.max_log = is_on;
        self
    }

    /// The sizes of a codeword, or a refusal that names the nearest options that work.
    pub(crate) fn plan(&self) -> Result<Plan> {
        let &Self {
            n,
            k,
            data_bits,
            punctured,
            ..
        } = self;
        let refuse = |message: String| Err(Error::options(message));
        let (label_bits, parts) = self.constellation()?;
        limits::check(
            "bits in a codeword of the FEC code",
            n.max(k),
            limits::FEC_BITS,
        )?;

        let sample_bits = parts * label_bits;
        if n == 0 || n % sample_bits != 0 {
            let above = (n + 1).next_multiple_of(sample_bits);
            let below = Some(above - sample_bits).filter(|&below| below > 0);
            let below = below.map_or_else(String::new, |below| format!("{below} or "));
            return refuse(format!(
                "n is {n}, but must fill whole samples of {sample_bits} bits: take {below}{above}"
            ));
        } else if punctured >= k {
            return refuse(format!(
                "k is {k}, but must be above punctured, which is {punctured}"
            ));
        } else if k - punctured > n {
            let most = n + punctured;
            return refuse(format!(
                "k is {k}, but must be at most n + punctured = {most}"
            ));
        } else if data_bits > k {
            return refuse(format!(
                "data_bits is {data_bits}, but must be at most k = {k}"
            ));
        }

        let (symbols, most_shaped) = (n / label_bits, MOST_SHAPED.min(label_bits - 1));
        let shaped_bits = self.shaped_bits.unwrap_or(most_shaped);
        if shaped_bits > most_shaped {
            return refuse(format!(
                "shaped_bits is {shaped_bits}, but must be at most {most_shaped} at this order"
            ));
        }
        let shaped_bits = if data_bits < k { shaped_bits } else { 0 };
        let plan = Plan {
            label_bits,
            parts,
            symbols,
            shaped_bits,
            rows: self.rows(label_bits, shaped_bits)?,
            frames: 1,
            uneven: None,
            redundancy: k - data_bits,
        };

        let fitting = (k - punctured) / symbols;
        if plan.shaped_bits > fitting {
            let (shaped, of_nr) = (shaped_bits * symbols, |k| Ldpc::nr_punctured(k, n));
            // The punctured bits of 5G NR grow with k.
            let is_nr = of_nr(k) == Some(punctured);
            let holds = |&k: &usize| !is_nr || of_nr(k).is_some_and(|own| shaped + own <= k);
            let remedy = match ((shaped + punctured..=n + punctured).find(holds), fitting) {
                (Some(least), 0) => format!("k of at least {least}"),
                (Some(least), _) => format!("k of at least {least}, or shaped_bits of {fitting}"),
                (None, 0) => "a longer code".into(),
                (None, _) => format!("shaped_bits of {fitting}"),
            };
            return refuse(format!(
                "k is {k}, but must hold the {shaped} shaped bits and the {punctured} punctured \
                 ones: take {remedy}"
            ));
        }
        self.cut(plan)
    }

    /// `plan` with its symbols cut into frames of the matcher.
    pub(super) fn cut(&self, mut plan: Plan) -> Result<Plan> {
        let refuse = |message: String| Err(Error::options(message));
        let is_short = self.matcher.is_some_and(|it| it.about().has_short_frames);
        let good_length = self.matcher.and_then(|it| it.about().good_length);
        let usual = match (is_short, good_length) {
            (true, _) => 2048 >> plan.shaped_bits,
            (_, Some(_)) => 1024,
            _ => 1 << 16,
        };
        let longest = self.frame_symbols.unwrap_or(usual);
        if longest == 0 {
            return refuse("frame_symbols is 0, but must be at least 1".into());
        }
        plan.uneven = good_length.and(self.matcher).zip(Some(longest));
        plan.frames = match plan.uneven {
            Some(_) => plan.lengths().count(),
            None => plan.symbols.div_ceil(longest).max(1),
        };
        if plan.redundancy > plan.most_redundancy() {
            return refuse(format!(
                "data_bits is {}, but {} of the k bits are not shaped, and are all data: \
                 take data_bits of at least {}, or a lower k",
                self.data_bits,
                self.k - plan.shaped_bits * plan.symbols,
                self.k - plan.most_redundancy()
            ));
        }
        Ok(plan)
    }

    /// The row of the codeword that feeds each bit of a label.
    fn rows(&self, bits: usize, shaped: usize) -> Result<[usize; MOST_BITS]> {
        let usual = (2..shaped + 2).rev().chain((shaped + 2..=bits).rev());
        let usual = Vec::from_iter(usual.chain([1]));
        let (order, mut rows) = (self.label_order.as_ref().unwrap_or(&usual), [0; MOST_BITS]);
        for (row, bit) in rows.iter_mut().zip(1..=bits) {
            let is_shaped = (2..shaped + 2).contains(&bit);
            let found = order.iter().position(|&other| other == bit);
            let found = found.filter(|&row| order.len() == bits && is_shaped == (row < shaped));
            *row = found.ok_or_else(|| {
                let first = if shaped > 0 {
                    ", the shaped ones first"
                } else {
                    ""
                };
                Error::options(format!(
                    "label_order is {order:?}, but must list the bits 1 to {bits}{first}, as \
                     {usual:?} does"
                ))
            })?;
        }
        Ok(rows)
    }

    /// The bits in the label of a real symbol, and the real symbols in a sample.
    pub(crate) fn constellation(&self) -> Result<(usize, usize)> {
        let (name, order, parts) = match (self.ask, self.qam) {
            (Some(order), None) => ("ask", order, 1),
            (None, Some(order)) => ("qam", order, 2),
            _ => return Err(Error::options("give exactly one of ask and qam")),
        };
        let order_of = |bits: usize| 1u64 << (parts * bits);
        let orders = 1..=limits::ALPHABET.ilog2() as usize;
        let nearest = orders.min_by_key(|&bits| order_of(bits).abs_diff(order as u64));
        match nearest.unwrap_or(1) {
            bits if order_of(bits) == order as u64 => Ok((bits, parts)),
            bits => Err(Error::options(format!(
                "{name} is {order}, but must be a power of {}: the nearest that works is {}",
                order_of(1),
                order_of(bits)
            ))),
        }
    }
}
