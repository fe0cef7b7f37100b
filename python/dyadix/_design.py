"""From a target or a channel to a codebook."""

from collections.abc import Sequence
from typing import NamedTuple, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, floats, native, real, whole
from ._codebook import Codebook
from ._reports import Comparison, DesignReport
from ._spec import (
    Constellation,
    Input,
    MatcherKind,
    Method,
    PointOptions,
    Sweep,
    SweepOptions,
    finished,
    keywords,
    results,
)


@overload
def design(pmf: ArrayLike | None = None, **options: Unpack[PointOptions]) -> Codebook: ...
@overload
def design(pmf: ArrayLike | None = None, **options: Unpack[SweepOptions]) -> list[Codebook]: ...
def design(
    pmf: ArrayLike | None = None,
    *,
    amplitudes: int | None = None,
    entropy: float | Sweep | None = None,
    composition: ArrayLike | None = None,
    dmc: ArrayLike | None = None,
    dnc: ArrayLike | None = None,
    ask: int | None = None,
    qam: int | None = None,
    constellation: Constellation | None = None,
    snr_db: float | Sweep | None = None,
    peak: bool = False,
    input: Input | None = None,
    pas: bool = False,
    block: int | Sweep | None = None,
    max_len: int | None = None,
    method: Method = "ghc",
    words: int | None = None,
    frame_bits: int | Sweep | None = None,
    frame_symbols: int | Sweep | None = None,
    matcher: str | Sequence[MatcherKind] | None = None,
    precision: int | Sequence[int | str] | Sweep | None = None,
    table_bits: int | Sweep | None = None,
    entry_bits: int | Sweep | None = None,
    max_energy: int | None = None,
    energies: ArrayLike | None = None,
    cost: ArrayLike | None = None,
    max_cost: float | None = None,
) -> Codebook | list[Codebook]:
    """The best codebook of the kind asked for. Its `report` says how good it is.

    The target is `pmf`, `amplitudes` or `composition`, or the PMF that reaches the capacity of a
    channel, which is given as for `capacity`. A list or a range such as "1:8" for `snr_db`,
    `entropy`, `block`, `frame_symbols`, `frame_bits`, `precision`, `table_bits` or `entry_bits`, or
    a list for `matcher`, makes a sweep, and the result is then a list.

    Args:
        pmf: The target: probabilities, counts or any other weights.
        amplitudes: The target is Maxwell-Boltzmann on this many amplitudes 1, 3, 5, ...
        entropy: The entropy of that target, in bits. By default it is the rate, if `frame_bits` or
            `max_energy` fixes that. Beside a constellation it makes a Maxwell-Boltzmann target on
            its points; without it, any priors of the constellation are the target.
        composition: For "ccdm", how often each symbol occurs in a frame. That gives N, and K as
            large as it can be.
        pas: Probabilistic amplitude shaping: the code shapes the M amplitudes of `ask` = 2M, or of
            an axis of `qam`, and the signs stay uniform. A target of M symbols there implies it.
        block: The symbols in a word, 1 by default; or "auto" for the best length that suits the
            fast kernels.
        max_len: The bits in the longest codeword; 12 or fewer are fastest.
        method: "ghc", which is optimal, or one of the baselines "huffman" and "gcc".
        words: At most so many words of varying length: nearer to the target than as many blocks.
        frame_bits: K, the bits in a frame; by default N times the target's entropy, rounded down.
        frame_symbols: Fixed frames of N symbols.
        matcher: The family of the frames: "steered" (the default), "ess" or "oess" for sphere
            shaping, "ccdm" for constant composition, or "tree" for a tree of look-up tables.
        precision: The significant bits of each count of "ess" and "oess"; or "exact" for the
            textbook mapping of those and of "ccdm". The default loses at most one bit of K.
        table_bits: The most address bits of a table in a tree, from 4 to 16. By default 8, or the
            bits of a symbol.
        entry_bits: The most bits of an entry in a tree, likewise. No address is longer.
        max_energy: Sphere shaping's bound on the energy of a frame, with K then as large as it can
            be. By default it is the least that carries K bits.
        energies: An integer energy for each symbol. By default 1, 9, 25, ... for amplitudes and
            ASK, and otherwise in proportion to −log₂ p.
        cost: The cost of each symbol.
        max_cost: The most that a symbol may cost on average.

    Raises:
        ValueError: An option is out of range or at odds with another, or no such code exists.

    >>> design([0.328, 0.32, 0.22, 0.11, 0.022]).words()
    {'0': [0], '10': [1], '110': [2], '111': [3]}
    """
    spec = _core.Spec(keywords(locals()))
    return results(spec, spec.design(), lambda d: Codebook(d[0], DesignReport.from_json(d[1])))


def compare(pmf: ArrayLike | None = None, **options: Unpack[SweepOptions]) -> list[Comparison]:
    """Every matcher on frames of the same size, with its loss, speed, tables and error spread.

    The keywords are those of `design`, and a target may have any channel beside it. `matcher` lists
    the matchers, all by default. One that cannot do a size is left out with a warning.

    >>> [each.matcher for each in compare(amplitudes=4, entropy=1.5, frame_symbols=32)]
    ['steered', 'ess', 'oess', 'ccdm', 'tree']
    """
    return finished(_core.Spec(keywords({"pmf": pmf, **options})).compare(), Comparison.from_json)


def ghc(weights: ArrayLike) -> list[int | None]:
    """Geometric Huffman Coding: the lengths l of the PMF 2^−l that is nearest to `weights`.

    The weights need not sum to 1. A symbol that is best left out gets None.

    >>> ghc([0.328, 0.32, 0.22, 0.11, 0.022])
    [1, 2, 3, 3, None]
    """
    return _core.ghc(floats("weights", weights))


def maxwell_boltzmann(amplitudes: int, entropy: float) -> Floats:
    """The Maxwell-Boltzmann PMF on the amplitudes 1, 3, 5, ... with this entropy in bits.

    >>> maxwell_boltzmann(4, 1.75).round(3)
    array([0.438, 0.321, 0.173, 0.068])
    """
    return np.array(
        _core.maxwell_boltzmann(whole("amplitudes", amplitudes), real("entropy", entropy))
    )


class InformationRate(NamedTuple):
    """A rate in bits per symbol, which is a lower bound unless it is exact."""

    rate: float
    exact: bool


def information_rate(
    code: Codebook,
    *,
    dmc: ArrayLike | None = None,
    dnc: ArrayLike | None = None,
    ask: int | None = None,
    qam: int | None = None,
    constellation: Constellation | None = None,
    snr_db: float | None = None,
    peak: bool = False,
    pas: bool = False,
) -> InformationRate:
    """What any code gets through a channel, which is given as for `capacity`.

    On `ask` a code sends its own points, if it has any. A code of M amplitudes on `ask` = 2M
    gets uniform signs, whose bits count too.

    >>> information_rate(Codebook.from_lengths([1, 1]), dmc="bec:0.25")
    InformationRate(rate=0.75, exact=True)
    """
    spec = _core.Spec(keywords({name: value for name, value in locals().items() if name != "code"}))
    return InformationRate(*spec.information_rate(native(code)))
