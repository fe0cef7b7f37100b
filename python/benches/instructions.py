"""Counts the instructions of the ARM back ends: `instructions.py qemu-aarch64 ARGS... BINARY`.

Emulation says nothing of time, but a plugin counts what runs. A command runs on two lengths of
input, and the difference leaves out its start.
"""

import os
import random
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

EMULATOR, *COMMAND = sys.argv[1:]
MB4 = "--amplitudes 4 --entropy 1.75"
CODES = {
    "blocks of 4": f"{MB4} --block 4 --max-len 12",
    "1024 words": f"{MB4} --words 1024 --max-len 12",
    "steered 448 to 256": f"{MB4} --frame-bits 448 --frame-symbols 256",
    "ESS 168 to 96": f"{MB4} --matcher ess --frame-bits 168 --frame-symbols 96",
    "CCDM 448 to 256": f"{MB4} --matcher ccdm --frame-bits 448 --frame-symbols 256",
}
DATA_BYTES = 21 << 15


def output(arguments: str, data: bytes = b"") -> bytes:
    """What the command writes for this input."""
    command = [EMULATOR, *COMMAND, *arguments.split()]
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def instructions(backend: str, arguments: str, data: bytes, folder: Path) -> int:
    """The instructions that the command runs on this input."""
    (folder / "input").write_bytes(data)
    command = [EMULATOR, "-plugin", str(folder / "plugin.so"), *COMMAND, *arguments.split()]
    environment = os.environ | {"DYADIX_BACKEND": backend}
    with (folder / "input").open("rb") as file:
        done = subprocess.run(command, stdin=file, capture_output=True, env=environment, check=True)
    return int(done.stderr.split()[-1])


def row(name: str, arguments: str, inputs: list[bytes], bits: int, folder: Path) -> float:
    """Prints the instructions per bit that the second input adds, and returns their ratio."""
    counts = []
    for backend in ("portable", "neon"):
        short, long = (instructions(backend, arguments, data, folder) for data in inputs)
        counts.append((long - short) / bits)
    ratio = counts[1] / counts[0]
    print(f"| {name} | {counts[0]:.2f} | {counts[1]:.2f} | {ratio:.2f} |", flush=True)
    return ratio


def build_plugin(folder: Path) -> None:
    """Builds it for the first version of the interface that this emulator takes."""
    source, plugin = Path(__file__).with_suffix(".c"), folder / "plugin.so"
    for version in range(1, 9):
        options = ["-O2", "-shared", "-fPIC", f"-DVERSION={version}"]
        subprocess.run(["cc", *options, source, "-o", plugin], check=True)
        trial = [EMULATOR, "-plugin", str(plugin), *COMMAND, "--version"]
        if not subprocess.run(trial, capture_output=True).returncode:
            return
    sys.exit(f"cannot run: {EMULATOR} takes no plugin")


def main(folder: Path) -> None:
    """Prints the table, and fails if NEON loses a row."""
    build_plugin(folder)
    print("| instructions per bit | portable | NEON | ratio |\n|---|--:|--:|--:|")
    dice, ratios = random.Random(1), []
    data = [dice.randbytes(DATA_BYTES), dice.randbytes(2 * DATA_BYTES)]
    code = f"--code {folder / 'code.json'}"
    for name, options in CODES.items():
        output(f"design {options} -o {folder / 'code.json'}")
        symbols = [output(f"match {code}", part) for part in data]
        for command, inputs in (("match", data), ("dematch", symbols)):
            ratios.append(
                row(f"{name}, {command}", f"{command} {code}", inputs, 8 * DATA_BYTES, folder)
            )
    count = 1 << 18
    samples = struct.pack(f"<{count}f", *(dice.gauss(0, 1) for _ in range(count)))
    demap = "demap --uniform 8 --snr-db 12"
    ratios.append(row("LLRs of 8-ASK", demap, [samples, 2 * samples], 3 * count, folder))
    if max(ratios) > 1.01:
        sys.exit("NEON takes more instructions than the portable back end")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
