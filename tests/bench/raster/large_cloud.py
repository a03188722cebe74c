"""The time and memory that the largest cloud takes: in `fit`, by `send`, and from a watched folder."""
import contextlib
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import harness
from height_maps import resident

POINTS, CHUNKS, PATIENCE = 100_000_000, 50, 900
FIT = {"tolerance": 0.3, "min_feature": 2}


def write(path: Path) -> None:
    """A plate with a hole on a tilted table. The points are in no order, which is the slowest case."""
    rng = np.random.default_rng(1)
    with path.open("wb") as file:
        axes = "".join(f"property float {axis}\n" for axis in "xyz")
        file.write(f"ply\nformat binary_little_endian 1.0\nelement vertex {POINTS}\n{axes}end_header\n".encode())
        for _ in range(CHUNKS):
            points = rng.random((POINTS // CHUNKS, 3), np.float32) * np.array([1000, 600, 0.06], np.float32)
            x, y = points[:, 0], points[:, 1]
            part = (abs(x - 500) < 450) & (abs(y - 300) < 250) & (np.hypot(x - 300, y - 200) > 50)
            points[:, 2] += 5 * part + x / 100
            points.tofile(file)


def watch(name: str, pids: list[int], is_done: Callable[[], object]) -> None:
    start, peak = time.monotonic(), 0
    while not is_done():
        assert time.monotonic() < start + PATIENCE
        peak = max(peak, sum(map(resident, pids)))
        time.sleep(0.05)
    print(f"{name}: {time.monotonic() - start:.0f} s; peak {peak / 1e6:.0f} MB", flush=True)


def through_daemon(folder: Path, path: Path, by_wire: bool) -> None:
    (scans := folder / "scans").mkdir()
    with contextlib.closing(harness.Daemon(folder / "cell", fit=FIT, jobs={"fit_timeout": PATIENCE},
                                           scanner={"directory": str(scans)})) as daemon:
        pid = daemon.start().process.pid
        if by_wire:
            with subprocess.Popen([os.environ["SCANCUT"], "send", path, "--to", daemon.endpoint]) as send:
                watch("send, to the program", [pid, send.pid], daemon.programs)
        else:
            path.rename(scans / path.name)
            watch("a watched folder, to the program", [pid], daemon.programs)
        assert daemon.job(1)["contours"] == 2


def main() -> None:
    with tempfile.TemporaryDirectory(dir="/var/tmp") as folder:
        write(path := Path(folder, "plate.ply"))
        print(f"\nA cloud of {POINTS:,} points, {path.stat().st_size / 1e6:,.0f} MB")
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in FIT.items()]
        with subprocess.Popen([os.environ["SCANCUT"], "fit", path, *flags, "-o", f"{folder}/plate.ngc"]) as fit:
            watch("fit", [fit.pid], lambda: fit.poll() is not None)
        assert fit.returncode == 0
        for by_wire in (True, False):
            with tempfile.TemporaryDirectory(dir=folder) as own:
                through_daemon(Path(own), path, by_wire)


if __name__ == "__main__":
    main()
