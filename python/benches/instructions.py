"""Counts the instructions of the ARM back ends: `instructions.py qemu-aarch64 ARGS... BINARY`.

Emulation says nothing of time, but its log names every block of instructions that runs. A command
runs on two lengths of input, and the difference leaves out its start.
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
    "ESS 168 to 96": f"{MB4} --matcher ess --frame-bits 168 --frame-symbols 96",
    "CCDM 448 to 256": f"{MB4} --matcher ccdm --frame-bits 448 --frame-symbols 256",
}
DATA_BYTES = 21 << 11


def output(arguments: str, data: bytes = b"") -> bytes:
    command = [EMULATOR, *COMMAND, *arguments.split()]
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def instructions(backend: str, arguments: str, data: bytes, folder: Path) -> int:
    (folder / "input").write_bytes(data)
    command = [EMULATOR, "-d", "in_asm,exec,nochain", *COMMAND, *arguments.split()]
    environment = os.environ | {"DYADIX_BACKEND": backend}
    sizes: dict[bytes, int] = {}
    total = size = 0
    with (
        (folder / "input").open("rb") as file,
        subprocess.Popen(
            command, stdin=file, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, env=environment
        ) as process,
    ):
        # A block is listed once, just before it first runs.
        for line in process.stderr or ():
            if line.startswith(b"Trace"):
                block = line.split(b" ", 3)[2]
                sizes[block] = size or sizes[block]
                total, size = total + sizes[block], 0
            elif line.startswith(b"0x"):
                size += 1
    if process.returncode or not total:
        sys.exit(f"{arguments} failed on {backend}, or the emulator listed no instructions")
    return total


def row(name: str, arguments: str, inputs: list[bytes], bits: int, folder: Path) -> float:
    """Prints the instructions for each bit that the second input has more, and returns the ratio."""
    counts = []
    for backend in ("portable", "neon"):
        short, long = (instructions(backend, arguments, data, folder) for data in inputs)
        counts.append((long - short) / bits)
    ratio = counts[1] / counts[0]
    print(f"| {name} | {counts[0]:.2f} | {counts[1]:.2f} | {ratio:.2f} |", flush=True)
    return ratio


def main(folder: Path) -> None:
    print("| instructions per bit | portable | NEON | ratio |\n|---|--:|--:|--:|")
    dice, ratios = random.Random(1), []
    data = [dice.randbytes(DATA_BYTES), dice.randbytes(2 * DATA_BYTES)]
    code = f"--code {folder / 'code.json'}"
    for name, options in CODES.items():
        output(f"design {options} -o {folder / 'code.json'}")
        symbols = [output(f"match {code}", part) for part in data]
        for command, inputs in (("match", data), ("dematch", symbols)):
            ratios.append(row(f"{name}, {command}", f"{command} {code}", inputs, 8 * DATA_BYTES, folder))
    count = 1 << 15
    samples = struct.pack(f"<{count}f", *(dice.gauss(0, 1) for _ in range(count)))
    demap = "demap --uniform 8 --snr-db 12"
    ratios.append(row("LLRs of 8-ASK", demap, [samples, 2 * samples], 3 * count, folder))
    if max(ratios) > 1.01:
        sys.exit("NEON takes more instructions than the portable back end")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
