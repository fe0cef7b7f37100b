"""The code in the manual, the docstrings and the examples."""

import doctest
import importlib
import math
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import dyadix

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page
    for page in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
    if BLOCK.search(page.read_text("utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8")
    names: dict[str, object] = {}
    for block in BLOCK.finditer(text):
        # Blank lines put each block on its own lines of the page, for the traceback.
        source = "\n" * text.count("\n", 0, block.start(1)) + block[1]
        exec(compile(source, page, "exec"), names)


def test_docstrings() -> None:
    names = [found.name for found in pkgutil.iter_modules(dyadix.__path__, "dyadix.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["dyadix", *names]]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


def run_example(name: str, options: str) -> list[str]:
    command = [sys.executable, str(ROOT / "python/examples" / name), *options.split()]
    return subprocess.check_output(command, text=True, timeout=300).splitlines()


def test_commpy_link() -> None:
    _, *rows = run_example("commpy_link.py", "--frames 100 --snr-db 18 40")
    noisy, clean = ([float(value) for value in row.split()[1:]] for row in rows)
    assert clean == [0, 0, 0, 0]
    # Uniform 8-ASK has a mean energy of 21 at a spacing of 2.
    assert noisy[2] == pytest.approx(7 / 8 * math.erfc(math.sqrt(10**1.8 / 42)), rel=0.15)
    assert 0 < noisy[0] < noisy[2] / 2


def test_ldpc_link() -> None:
    low, middle, high = (float(row.split()[-1]) for row in run_example("ldpc_link.py", ""))
    # With Sionna's encoder and a sum-product decoder, the link has 0.018 at 13 dB.
    assert high < 0.005 < middle < 0.04 < low


def test_dask_sweep() -> None:
    options = "--workers 2 --snr-db 18 22 --count 3e5 --parts 3 --check"
    *_, last_row, verdict = run_example("dask_sweep.py", options)
    assert int(last_row.split()[1]) >= 300_000
    assert verdict == "The merged counts equal those of a single process."


def test_dask_sweep_of_a_coded_link() -> None:
    options = "--coded --workers 2 --snr-db 13 --frames 128 --parts 2 --check"
    _, shaped, uniform, verdict = run_example("dask_sweep.py", options)
    assert float(shaped.split()[3]) < 0.2 < float(uniform.split()[3])
    assert verdict == "The merged counts equal those of a single process."
