"""Figures from captured samples. `docs/measure.md` is the guide."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import native, numeric, plain, warn
from ._codebook import Codebook
from ._reports import Report
from ._spec import Constellation, keywords


class Measurement(Report):
    """What `measure` found in one polarisation. Rates are in bits per sample."""

    polarisation: int
    sent_polarisation: int
    samples: int
    first_sample: int
    delay: int
    gain: float
    phase: float
    conjugate: bool
    offset: list[float]
    points: int
    label_bits: int
    snr_db: float
    snr_db_interval: list[float]
    evm: float
    evm_interval: list[float]
    symbol_error_rate: float
    symbol_error_rate_interval: list[float]
    bit_error_rate: float
    bit_error_rate_interval: list[float]
    entropy: float
    entropy_interval: list[float]
    mutual_information: float
    mutual_information_interval: list[float]
    gmi: float
    gmi_interval: list[float]
    ngmi: float
    ngmi_interval: list[float]
    warnings: list[str]


def _capture(name: str, samples: ArrayLike) -> tuple[NDArray[np.float32], bool, int]:
    rows = np.atleast_2d(numeric(name, samples, "biufc").squeeze())
    if rows.ndim > 2:
        raise ValueError(f"{name} has the shape {rows.shape}, but may have only two axes")
    rows = rows.T if len(rows) > rows.shape[1] > 0 else rows
    is_complex = rows.dtype.kind == "c"
    values = plain(rows, np.complex64 if is_complex else np.float32)
    return values.ravel().view(np.float32), is_complex, len(rows)


def measure(
    sent: ArrayLike,
    received: ArrayLike,
    *,
    code: Codebook | None = None,
    constellation: Constellation | None = None,
    qam: int | None = None,
) -> Measurement | list[Measurement]:
    """Finds the sent samples in the received ones, and gives the SNR, error rates, GMI and NGMI.

    Both are real or complex, at one sample a symbol and at any scale. The sent pattern may repeat,
    or be longer than the capture. Polarisations are rows or columns, whichever are fewer, and
    several received ones give a list. The points and priors are those of `code`, `constellation`
    or `qam`, or else of the sent samples. The NGMI is 1 - (H - GMI) / m.

    Raises:
        ValueError: The signals do not correlate, or the sent samples are no constellation's.

    >>> rng = np.random.default_rng(0)
    >>> sent = rng.choice([-3, -1, 1, 3], (10000, 2)) @ [1, 1j]
    >>> noise = rng.normal(0, 0.5**0.5, (10000, 2)) @ [1, 1j]
    >>> found = measure(sent, 0.2j * np.roll(sent + noise, 17))
    >>> found.delay, round(found.phase, 1), round(found.snr_db), round(found.gmi, 1)
    (17, 1.6, 10, 3.2)
    """
    texts = _core.measure(
        _capture("sent", sent),
        _capture("received", received),
        None if code is None else native(code),
        keywords({"constellation": constellation, "qam": qam}),
    )
    found = [Measurement.from_json(text) for text in texts]
    warn(*(warning for each in found for warning in each.warnings))
    return found if len(found) > 1 else found[0]
