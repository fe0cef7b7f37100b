"""LDPC codes, alone and in a layout."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import dyadix

ALIST = Path(__file__).parents[2] / "tests/golden/ldpc.alist"


def test_batches_of_any_shape(rng: np.random.Generator) -> None:
    code = dyadix.Ldpc("nr:100,300", iterations=9, decoder="min-sum")
    assert (code.k, code.n, code.punctured) == (100, 300, 36)
    messages = rng.integers(0, 2, (3, 5, 100))
    codewords = code.encode(messages)
    assert np.array_equal(codewords[..., code.message_places], messages[..., 36:])
    assert np.array_equal(code.encode(messages[1, 2] > 0), codewords[1, 2])

    llrs = 1e300 * (1 - 2.0 * codewords)
    llrs[2, 1] = rng.normal(size=300)
    copy = pickle.loads(pickle.dumps(code))
    assert repr(copy) == "Ldpc('nr:100,300', iterations=9, decoder='min-sum')"
    decoded, valid, used = copy.decode(llrs.copy("F"), return_valid=True, return_iterations=True)
    assert np.argwhere(~valid).tolist() == np.argwhere(used == 9).tolist() == [[2, 1]]
    assert np.array_equal(decoded[valid], messages[valid])
    assert np.array_equal(code.decode(llrs, return_valid=True)[1], valid)
    assert code.decode(llrs[2, 1], return_iterations=True)[1] == 9
    assert code.decode(np.zeros((0, 300))).shape == (0, 100)


def test_out_and_threads(rng: np.random.Generator) -> None:
    code = dyadix.Ldpc("wifi:648,5/6")
    messages = rng.integers(0, 2, (4, 50, 540))
    codewords, decoded = np.empty((4, 50, 648), np.uint8), np.empty((4, 50, 1080), np.uint8)
    assert code.encode(messages, out=codewords) is codewords
    llrs = 4 - 8.0 * codewords
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda i: code.decode(llrs[i], out=decoded[i, :, ::2]), range(4)))
    assert np.array_equal(decoded[..., ::2], messages)


def test_refusals() -> None:
    with pytest.raises(ValueError, match="1/2, 2/3, 3/4 or 5/6"):
        dyadix.Ldpc("wifi:648,7/8")
    with pytest.raises(ValueError, match="decoder is 'bp'"):
        dyadix.Ldpc("nr:100,300", decoder="bp")  # type: ignore[arg-type]
    with pytest.raises(FileNotFoundError, match="missing"):
        dyadix.Ldpc("alist:missing")
    code, llrs = dyadix.Ldpc("nr:100,300"), np.ones((2, 3, 300))
    with pytest.raises(ValueError, match="the 100 bits of one word"):
        code.encode(llrs)
    llrs[1, 2, 7] = np.nan
    with pytest.raises(ValueError, match=r"llrs\[1, 2, 7\] is nan"):
        code.decode(llrs)
    with pytest.raises(ValueError, match="not both"):
        dyadix.PasLayout(code, n=300, ask=4, data_bits=90)


def test_a_layout_keeps_the_order_of_a_matrix(rng: np.random.Generator) -> None:
    h = np.zeros((33, 66), int)
    for row, line in zip(h, ALIST.read_text().splitlines()[-33:], strict=True):
        row[np.array(line.split(), int) - 1] = 1
    code = dyadix.Ldpc(f"alist:{ALIST}")
    assert code.message_places[-1] >= code.k

    layout = dyadix.PasLayout(code, ask=4, data_bits=28, matcher="ess")
    data = rng.integers(0, 2, (200, 28))
    codewords = code.encode(layout.shape(data))
    assert not (codewords @ h.T % 2).any()
    samples = layout.modulate(codewords)
    assert np.mean(samples**2) == pytest.approx(1, abs=0.02)
    llrs = pickle.loads(pickle.dumps(layout)).llrs(samples, snr_db=20)
    assert np.array_equal(llrs < 0, codewords)
    assert np.array_equal(layout.deshape(code.decode(llrs)), data)
