"""An SNR sweep spread over a Dask cluster.

Each SNR gets its own frame code for 8-ASK, and its run is cut into parts for the workers. The
merged parts have exactly the counts of a run in one process, which --check confirms.

With --coded, the parts are those of the curves of a coded link and its uniform rival.
"""

import argparse
from contextlib import ExitStack

from distributed import Client, LocalCluster

import dyadix


def design(snr_db: float) -> dyadix.Codebook:
    """The code for one SNR."""
    return dyadix.design(ask=8, snr_db=snr_db, input="mb", frame_symbols=64)


def run(
    code: dyadix.Codebook, snr_db: float, count: float, part: tuple[int, int] = (1, 1)
) -> dyadix.SimulationReport:
    """One part of the run at one SNR, on one thread, as Dask gives each task a core."""
    return dyadix.simulate(
        code, ask=8, snr_db=snr_db, input="mb", count=count, seed=1, threads=1, part=part
    )


def sweep(
    client: Client, snrs: list[float], count: float, parts: int
) -> list[dyadix.SimulationReport]:
    """The report at each SNR. Designs, runs and merges all happen on the workers."""
    merged = []
    for snr_db in snrs:
        code = client.submit(design, snr_db)
        reports = [client.submit(run, code, snr_db, count, (i + 1, parts)) for i in range(parts)]
        merged.append(client.submit(dyadix.merge, reports))
    return list(client.gather(merged))


def curves(snrs: list[float], frames: float, part: tuple[int, int] = (1, 1)) -> dyadix.LinkReport:
    """One part of the curves. No count of errors ends a point, so the parts add up to the whole."""
    return dyadix.link(
        qam=64,
        fec="nr:2000,2400",
        data_bits=1600,
        snr_db=snrs,
        max_frames=frames,
        frame_errors=1e12,
        threads=1,
        part=part,
    )


def coded(client: Client, args: argparse.Namespace) -> None:
    """Prints a line for each point of each link."""
    snrs = args.snr_db or [12.5, 13, 13.5, 14]
    parts = [
        client.submit(curves, snrs, args.frames, (i + 1, args.parts)) for i in range(args.parts)
    ]
    report = client.submit(dyadix.merge, parts).result()
    print("matcher  SNR/dB    frames  frame error rate")
    for link in report.links:
        for p in link.points:
            print(f"{link.matcher:8} {p.snr_db:6.2f}  {p.frames:8}  {p.frame_error_rate:16.3e}")
    if args.check and report != curves(snrs, args.frames):
        raise SystemExit("the counts differ from those of a single process")


def uncoded(client: Client, args: argparse.Namespace) -> None:
    """Prints a line for each SNR."""
    snrs = args.snr_db or [16, 18, 20, 22, 24]
    print("SNR/dB     symbols  mutual information  symbol errors  frame errors")
    for snr_db, report in zip(snrs, sweep(client, snrs, args.count, args.parts), strict=True):
        print(
            f"{snr_db:6.1f}  {report.symbols:10}  {report.mutual_information:18.4f}"
            f"  {report.symbol_error_rate:13.3e}  {report.frame_error_rate:12.3e}"
        )
        if args.check and report.counts != run(design(snr_db), snr_db, args.count).counts:
            raise SystemExit(f"at {snr_db} dB the counts differ from those of a single process")


def main() -> None:
    """Runs one of the two sweeps."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="a Dask scheduler whose workers have dyadix (default: a cluster on this machine)",
    )
    parser.add_argument("--workers", type=int, help="of the local cluster (default: one per core)")
    parser.add_argument("--snr-db", type=float, nargs="+")
    parser.add_argument("--coded", action="store_true", help="64-QAM with a 5G LDPC code")
    parser.add_argument("--frames", type=float, default=2e4, help="of a coded link at each SNR")
    parser.add_argument("--count", type=float, default=2e7, help="symbols at each SNR")
    parser.add_argument("--parts", type=int, default=8, help="tasks at each SNR")
    parser.add_argument("--check", action="store_true", help="repeat the sweep in this process")
    args = parser.parse_args()

    with ExitStack() as stack:
        cluster = args.scheduler or stack.enter_context(
            LocalCluster(
                n_workers=args.workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
            )
        )
        (coded if args.coded else uncoded)(stack.enter_context(Client(cluster)), args)
    if args.check:
        print("The merged counts equal those of a single process.")


if __name__ == "__main__":
    main()
