"""The blocks against those of Sionna itself. `.ci/checks/sionna` runs this."""

import pickle
import runpy
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import sionna.phy
import torch
from sionna.phy.channel import AWGN
from sionna.phy.fec.ldpc import LDPC5GEncoder
from sionna.phy.mapping import BinarySource, Constellation, Demapper, Mapper, SymbolLogits2LLRs
from sionna.phy.utils import ebnodb2no

import dyadix
from dyadix.sionna import PasDecoder, PasEncoder

EXAMPLE = str(Path(__file__).parents[1] / "examples/sionna_link.py")


@pytest.fixture(autouse=True)
def _seed() -> None:
    sionna.phy.config.seed = 1


def small(**options: Any) -> PasEncoder:
    """Its codewords have 100 samples."""
    return PasEncoder(LDPC5GEncoder(500, 600), qam=64, data_bits=400, **options)


def assert_close(ours: Any, theirs: Any) -> None:
    np.testing.assert_allclose(ours, theirs, rtol=1e-4, atol=1e-4)


@pytest.mark.parametrize(
    ("k", "options"),
    [
        *((2000, {"qam": 64, "matcher": each}) for each in ("steered", "ess", "oess", "ccdm")),
        (1800, {"qam": 64, "labels": "gray"}),
        (1800, {"qam": 16}),
        (1800, {"qam": 1024, "shaped_bits": 2}),
        (1600, {"qam": 256}),
    ],
    ids=str,
)
def test_samples_have_unit_energy_and_decode(k: int, options: dict[str, Any]) -> None:
    encoder = PasEncoder(LDPC5GEncoder(k, 2400), data_bits=1600, **options)
    bits = BinarySource()([50, 4, 1600])
    x = encoder(bits)
    assert (x.shape, x.dtype) == ((50, 4, 2400 / np.log2(options["qam"])), torch.complex64)
    assert float(x.abs().square().mean()) == pytest.approx(1, abs=0.015)
    decoded = PasDecoder(encoder, num_iter=5)(AWGN()(x[:2], 1e-4), 1e-4)
    assert decoded.dtype == bits.dtype
    assert torch.equal(decoded, bits[:2])


@pytest.mark.parametrize("method", ["app", "maxlog"])
@pytest.mark.parametrize("label_bits", [2, 4, 6, 8, 10])
def test_a_uniform_link_maps_and_demaps_as_sionna_does(label_bits: int, method: str) -> None:
    ldpc = LDPC5GEncoder(80, 120)
    encoder = PasEncoder(ldpc, qam=2**label_bits, data_bits=80, max_log=method == "maxlog")
    order, bits = encoder.layout.interleaver, BinarySource()([20, 80])
    x = encoder(bits)
    assert_close(x, Mapper("qam", label_bits)(ldpc(bits)[:, order]))
    y = AWGN()(x, 0.05)
    logits = Demapper(method, "qam", label_bits)(y, 0.05)
    assert_close(PasDecoder(encoder).logits(y, 0.05)[:, order], logits)


@pytest.mark.parametrize("shape", [(), (100,), (100, 1), (1, 100), (100, 100)], ids=str)
def test_shaped_logits_are_sionnas_with_the_priors_of_the_points(shape: tuple[int, ...]) -> None:
    encoder, no = small(), torch.linspace(0.02, 0.2, int(np.prod(shape))).reshape(shape)
    layout, bits = encoder.layout, BinarySource()([100, 400])
    points, priors = (torch.as_tensor(each) for each in layout.modem.constellation())
    mapper = Mapper(constellation=Constellation("custom", 6, points=points))
    x = encoder(bits)
    assert_close(x, mapper(encoder.ldpc(layout.shape(bits) * 1.0)[:, layout.interleaver]))

    y = AWGN()(x, no)
    variances = no.reshape(*shape, *[1] * (3 - len(shape)))
    metrics = priors.log() - (y[..., None] - points).abs().square() / variances
    logits = SymbolLogits2LLRs("app", 6, precision="double")(metrics).flatten(1)
    assert_close(PasDecoder(encoder).logits(y, no)[:, layout.interleaver], logits)


def test_gray_llrs_are_sionnas_logits_regrouped_and_not_negated() -> None:
    y = AWGN()(torch.zeros(500, dtype=torch.complex64), 1.0)
    llrs = dyadix.Demapper(dyadix.Modem.ask(np.ones(8)).qam(), snr_db=10).llrs(y)
    assert_close(llrs.reshape(-1, 2, 3).swapaxes(1, 2).ravel(), Demapper("app", "qam", 6)(y, 0.1))


def test_every_matcher_gains_over_uniform(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    plot = tmp_path / "link.svg"
    options = ["--snr-db", "13.4", "--frames", "50", "--plot", str(plot)]
    monkeypatch.setattr(sys, "argv", [EXAMPLE, *options])
    runpy.run_path(EXAMPLE, run_name="__main__")
    names, row = (line.split()[1:] for line in capsys.readouterr().out.splitlines())
    assert names == ["uniform", "steered", "ess", "oess", "ccdm"]
    uniform, *shaped = map(float, row)
    assert uniform > 0.4
    assert max(shaped) < 0.15
    assert all(name in plot.read_text("utf-8") for name in names)


def test_a_failed_codeword_gives_bits_and_is_not_valid() -> None:
    encoder, bits = small(matcher="ccdm"), BinarySource()([2, 400])
    no = torch.tensor([1e-3, 1])
    decoded, valid = PasDecoder(encoder, return_valid=True)(AWGN()(encoder(bits), no), no)
    assert (decoded == bits).all(dim=-1).tolist() == valid.tolist() == [True, False]
    assert valid.dtype == torch.bool


def test_the_blocks_follow_the_precision_of_the_code() -> None:
    encoder = PasEncoder(LDPC5GEncoder(500, 600, precision="double"), qam=64, data_bits=400)
    bits = BinarySource()([400])
    x = encoder(bits.bool())
    decoded = PasDecoder(encoder)(x.requires_grad_(), 1e-3)
    assert (x.dtype, decoded.dtype) == (torch.complex128, torch.float64)
    assert torch.equal(decoded, bits.double())


def test_an_encoder_can_be_pickled_and_compiled() -> None:
    encoder, bits = small(), BinarySource()([3, 400])
    x = encoder(bits)
    assert torch.equal(pickle.loads(pickle.dumps(encoder))(bits), x)
    assert torch.equal(torch.compile(encoder, backend="eager")(bits), x)


def test_mistakes_are_refused() -> None:
    encoder = small()
    decoder, y = PasDecoder(encoder), encoder(BinarySource()([3, 400]))
    with pytest.raises(ValueError, match="without num_bits_per_symbol"):
        PasEncoder(LDPC5GEncoder(500, 600, num_bits_per_symbol=6), qam=64, data_bits=400)
    with pytest.raises(ValueError, match="400 shaped bits and the 40 punctured ones"):
        PasEncoder(LDPC5GEncoder(420, 600), qam=64, data_bits=400)
    with pytest.raises(TypeError, match="must be an LDPC5GEncoder, not PasEncoder"):
        PasEncoder(encoder, qam=64, data_bits=400)
    with pytest.raises(TypeError, match="must be a PasEncoder, not LDPC5GEncoder"):
        PasDecoder(encoder.ldpc)
    with pytest.raises(TypeError, match="no option max_log"):
        PasDecoder(encoder, max_log=True)
    with pytest.raises(ValueError, match="hard_out must be True"):
        PasDecoder(encoder, hard_out=False)
    with pytest.raises(ValueError, match="last axis must be the 400 data bits"):
        encoder(torch.zeros(3, 500))
    with pytest.raises(ValueError, match="last axis must be the 100 samples"):
        decoder(y[:, 1:], 0.1)
    with pytest.raises(ValueError, match=r"noise_variance\[0, 0\] is -3"):
        decoder(y, -3)


def test_the_blocks_have_the_sizes_that_sionna_asks_for() -> None:
    encoder = small()
    for block in (encoder, PasDecoder(encoder)):
        assert (block.k, block.n, block.num_bits_per_symbol) == (400, 600, 6)
        # Each sample carries four data bits.
        assert_close(ebnodb2no(0, block.num_bits_per_symbol, block.coderate), 1 / 4)


def test_no_noise_and_erasures_decode() -> None:
    encoder, bits = small(), BinarySource()([3, 400])
    samples, no = encoder(bits), torch.zeros(3, 100)
    assert torch.equal(PasDecoder(encoder)(AWGN()(samples, 0.0), 0.0), bits)
    samples[:, 7], no[:, 7] = torch.nan, torch.inf
    assert torch.equal(PasDecoder(encoder)(samples, no), bits)


def test_zeros_are_warned_of() -> None:
    with pytest.warns(UserWarning, match="not uniform"):
        small()(torch.zeros(1, 400))


def test_the_k_that_a_refusal_names_is_accepted() -> None:
    with pytest.raises(ValueError, match="take k of at least 1760"):
        PasEncoder(LDPC5GEncoder(600, 2400), qam=64, data_bits=550)
    PasEncoder(LDPC5GEncoder(1760, 2400), qam=64, data_bits=550)
