"""Times whole commands, start-up included. Run it on a quiet machine. See docs/benchmarks.md.

Without arguments it publishes the tool first, which compiles it as an installation does.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ["run", "examples/spiral-depth12.circuit.json", "--dataset", "examples/spiral-test.csv", "--seed", "1"]
COMMANDS = {"status": ["status"], "run, the example": EXAMPLE}


def measure(command: list[str], data: Path, cache: Path) -> tuple[float, float, float]:
    """Wall seconds, processor seconds and peak megabytes."""
    environment = {**os.environ, "XDG_DATA_HOME": str(data), "XDG_CACHE_HOME": str(cache)}
    began = time.perf_counter()
    process = subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed.")
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tools", nargs="*", type=Path, help="builds of qcds to compare")
    parser.add_argument("--repeats", type=int, default=7)
    arguments = parser.parse_args()
    if not arguments.tools:
        subprocess.run("dotnet publish src/Qcds.Lab.Cli -c Release -o artifacts/qcds -v quiet".split(), cwd=ROOT, check=True)
    for tool in arguments.tools or [ROOT / "artifacts/qcds/qcds"]:
        print(f"{tool}: medians of {arguments.repeats}")
        for name, words in COMMANDS.items():
            with tempfile.TemporaryDirectory() as scratch:
                caches = [Path(scratch, f"cache-{repeat}") for repeat in range(arguments.repeats)]
                for use in ("first use", "later use"):
                    rows = [measure([str(tool.absolute()), *words], Path(scratch), cache) for cache in caches]
                    wall, processor, megabytes = map(statistics.median, zip(*rows))
                    print(f"  {name:17} {use}  wall {wall:.2f} s  processor {processor:.2f} s  {megabytes:.0f} MB", flush=True)


if __name__ == "__main__":
    main()
