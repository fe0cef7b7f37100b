//! From options to the target of a design, and to its designer.

use super::ranges::{Block, Values};
use super::{CHANNELS, Spec, TARGETS, with};
use crate::channel::Channel;
use crate::design::Source;
use crate::modem::SignalSet;
use crate::{Designer, Error, Result};

impl Spec {
    /// The designer of the code.
    ///
    /// # Errors
    ///
    /// There is not exactly one target or channel, it is not valid, or this is a sweep. Only with
    /// [PAS](Self::is_pas) or a constellation may there be both.
    pub fn designer(&self) -> Result<Designer> {
        let (source, o) = (self.source(), &self.options);
        // Only the amplitudes of ASK may stand beside it.
        if let (Err(Error::SizeMismatch { .. }), Some(_)) = (&source, o.ask) {
            self.expect_amplitudes()?;
        }
        if !self.is_pas() && o.constellation.is_none() && (o.ask.is_none() || source.is_ok()) {
            self.only_one("source", &[TARGETS, CHANNELS].concat())?;
        }
        self.designer_for(source?)
    }

    /// If the channel has amplitudes, refuses a target on another number of symbols.
    pub(super) fn expect_amplitudes(&self) -> Result<()> {
        match (self.options.ask.or_else(|| self.side()), self.target()?) {
            (Some(order @ 4..), Some(target)) if order % 2 == 0 => {
                Error::expect_size("symbols in the target", order / 2, target.alphabet())
            }
            _ => Ok(()),
        }
    }

    /// The target, on the channel if there is one; or else the channel.
    pub(super) fn source(&self) -> Result<Source> {
        if self.options.pas == Some(true) && !self.among(TARGETS).is_empty() {
            self.expect_amplitudes()?;
        }
        if let (Some(set), None) = (&self.options.constellation, &self.options.snr_db) {
            self.only_one("channel", CHANNELS)?;
            let flag = self.among(CHANNELS)[0];
            let lacking = || {
                Error::options(format!(
                    "{flag} needs --snr-db for its best input, or a target: --entropy, --frame-bits, --pmf or a column of priors"
                ))
            };
            return self
                .target()?
                .ok_or_else(lacking)?
                .with_set(set.clone(), self.options.peak == Some(true));
        }
        match (self.target()?, self.among(CHANNELS).is_empty()) {
            (Some(target), true) => Ok(target),
            (Some(target), false) => target.on(self.channel_to_code()?),
            (None, false) => self.channel_to_code().map(Source::from),
            (None, true) => Err(Self::not_one("source", &[TARGETS, CHANNELS].concat(), &[])),
        }
    }

    pub(super) fn channel_to_code(&self) -> Result<Channel> {
        match self.options.dnc {
            Some((_, true)) => Err(Error::options(
                "rll:D,inf has a capacity, but a code needs a longest run K, as in rll:1,15",
            )),
            _ => self.channel(),
        }
    }

    pub(super) fn target(&self) -> Result<Option<Source>> {
        let o = &self.options;
        if self.among(TARGETS).is_empty() {
            return o
                .constellation
                .as_ref()
                .map_or(Ok(None), |set| self.target_on(set));
        }
        self.only_one("target", TARGETS)?;
        if o.entropy.is_some() && o.amplitudes.is_none() {
            return Err(Error::options(
                "--entropy makes a target of its own, so give no other",
            ));
        }
        let size = |&count: &u64| count.try_into().unwrap_or(usize::MAX);
        let source = match (o.amplitudes, Values::single(&o.entropy)?, &o.composition) {
            (Some(amplitudes), Some(entropy), _) => Source::amplitudes(amplitudes, entropy),
            (Some(amplitudes), ..) if o.frame_bits.is_some() || o.max_energy.is_some() => {
                Source::amplitudes_at_rate(amplitudes)
            }
            (Some(_), ..) => Err(Error::options(
                "--amplitudes and --entropy must be given together, unless --frame-bits or \
                 --max-energy fixes the rate",
            )),
            (.., Some(counts)) => Source::composition(Vec::from_iter(counts.iter().map(size)))
                .map_err(|error| error.at("--composition")),
            _ => return Ok(o.pmf.clone().map(Source::from)),
        };
        source.map(Some)
    }

    /// The target that an entropy, the priors of `set`, or without an SNR the rate of a frame gives.
    fn target_on(&self, set: &SignalSet) -> Result<Option<Source>> {
        let o = &self.options;
        let side = self.side().filter(|_| o.pas == Some(true));
        let frame = Values::single(&o.frame_bits)?.zip(Values::single(&o.frame_symbols)?);
        let source = match (
            Values::single(&o.entropy)?,
            frame.filter(|_| o.snr_db.is_none()),
            side,
        ) {
            (Some(entropy), _, Some(side)) => set
                .clone()
                .with_entropy(entropy)
                .and_then(|_| Source::qam_amplitudes(side, entropy)),
            (Some(entropy), ..) => Source::maxwell_boltzmann(set.clone(), entropy),
            _ if self.priors().is_some() => Ok(set.clone().into()),
            (_, Some(_), Some(side)) => Source::amplitudes_at_rate(side / 2),
            (_, Some((bits, symbols)), _) => {
                Source::maxwell_boltzmann(set.clone(), bits as f64 / symbols as f64)
            }
            _ => return Ok(None),
        };
        source.map(Some)
    }

    pub(super) fn designer_for(&self, source: Source) -> Result<Designer> {
        let source = if self.is_pas() { source.pas()? } else { source };
        let o = &self.options;
        let max_len = o.max_len.map(|bits| bits.try_into().unwrap_or(u32::MAX));
        let mut designer = match Values::single(&o.block)? {
            Some(Block::Fixed(symbols)) => Designer::new(source).block(symbols),
            Some(Block::Auto) => Designer::new(source).auto_block(),
            None => Designer::new(source),
        };
        designer = with(designer, max_len, Designer::max_len);
        designer = with(designer, o.method, Designer::method);
        designer = with(designer, o.words, Designer::words);
        let symbols = Values::single(&o.frame_symbols)?;
        designer = with(designer, symbols, Designer::frame_symbols);
        let bits = Values::single(&o.frame_bits)?;
        designer = with(designer, bits, Designer::frame_bits);
        designer = with(designer, Values::single(&o.matcher)?, Designer::matcher);
        designer = with(designer, Values::single(&o.precision)?, Designer::precision);
        designer = with(
            designer,
            Values::single(&o.table_bits)?,
            Designer::table_bits,
        );
        designer = with(
            designer,
            Values::single(&o.entry_bits)?,
            Designer::entry_bits,
        );
        designer = with(designer, o.max_energy, Designer::max_energy);
        designer = with(designer, o.energies.clone(), Designer::energies);
        Ok(with(designer, self.limit.clone(), Designer::cost))
    }
}
