"""Probabilistic shaping: distribution matchers, PAS, soft demapping, LDPC codes and coded links.

>>> import dyadix
>>> code = dyadix.design([0.5, 0.3, 0.2], block=4)
>>> symbols = code.match([1, 0, 1, 1, 0, 0, 1])
>>> code.dematch(symbols)
array([1, 0, 1, 1, 0, 0, 1], dtype=uint8)

Functions and their keywords have the names of the command line's subcommands and options.
"""

from . import _core
from ._channels import DmcDemapper, capacity, channel
from ._codebook import Codebook
from ._core import StreamError
from ._design import InformationRate, compare, design, ghc, information_rate, maxwell_boltzmann
from ._fec import Ldpc
from ._link import LinkPoint, LinkReport, LinkResult, link
from ._measure import Measurement, measure
from ._modem import Demapper, Labels, Modem, Pas
from ._pas import PasLayout
from ._reports import Capacity, Comparison, DesignReport, SimulationReport
from ._simulation import merge, p_value, simulate
from ._streams import Dematcher, Matcher
from ._transfer import Receiver, Sender, receive, send

__version__: str = _core.VERSION

__all__ = [
    "Capacity",
    "Codebook",
    "Comparison",
    "Demapper",
    "Dematcher",
    "DesignReport",
    "DmcDemapper",
    "InformationRate",
    "Labels",
    "Ldpc",
    "LinkPoint",
    "LinkReport",
    "LinkResult",
    "Matcher",
    "Measurement",
    "Modem",
    "Pas",
    "PasLayout",
    "Receiver",
    "Sender",
    "SimulationReport",
    "StreamError",
    "capacity",
    "channel",
    "compare",
    "design",
    "ghc",
    "information_rate",
    "link",
    "maxwell_boltzmann",
    "measure",
    "merge",
    "p_value",
    "receive",
    "send",
    "simulate",
]
