"""From a cooldown to a tuned shaped protocol, on hidden devices with 3% of compression. Too long for CI. See docs/shaped.md."""

import argparse
from pathlib import Path

from calibration import ROOT, Lab, Values
from cooldown import best_readout, draw, lab_of

# Device 0 is the paper's, with the frequencies, gains and readout chain of a drawn one.
PAPER: Values = {"cross_kerr_hz": 13_800, "displacement_scale": 24.2, "second_order_cross_kerr_hz": 10, "oscillator_kerr_hz": 5}


def accuracy(lab: Lab, protocol: Path) -> float:
    test = Path(lab.folder.name, "test.csv")
    lab.run("dataset", "spiral", "--per-class", 1024, "--seed", 1, "--split", "test", "--out", test)
    return lab.run("run", protocol, "--dataset", test, "--shots", 16, "--seed", 1)["accuracy"]


def trained(lab: Lab, evaluations: int) -> tuple[Path, Path]:
    points, protocol = Path(lab.folder.name, "train.csv"), Path(lab.folder.name, "shaped.json")
    lab.run("dataset", "spiral", "--per-class", 512, "--seed", 1, "--out", points)
    lab.run("train", "--recipe", "shaped", "--dataset", points, "--evaluations", evaluations, "--out", protocol, "--seed", 1)
    return points, protocol


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("devices", type=int, nargs="*", default=[0, 1, 2, 3], help="their seeds")
    parser.add_argument("--qcds", default=str(ROOT / "artifacts/bin/Qcds.Lab.Cli/release/qcds"))
    parser.add_argument("--evaluations", type=int, default=60_000)
    options = parser.parse_args()
    print("device  χ (Hz)  untuned  tuned  known exactly")
    for seed in options.devices:
        device, chain = draw(seed)
        device |= PAPER if seed == 0 else {}
        hidden = lab_of(options.qcds, device | chain | {"oscillator_compression": 0.03})
        hidden.run("calibrate", "all", "--seed", seed)
        points, protocol = trained(hidden, options.evaluations)
        tuned = protocol.with_name("tuned.json")
        hidden.run("tune", protocol, "--dataset", points, "--max-shots", 200_000, "--out", tuned, "--seed", seed)
        print(
            f"{seed:6} {device['cross_kerr_hz']:7.0f} {accuracy(hidden, protocol):8.3f} {accuracy(hidden, tuned):6.3f}",
            end="",
            flush=True,
        )

        known = lab_of(options.qcds, device | chain)
        known.run("calibrations", "set", *(f"{key}={value}" for key, value in (device | best_readout(chain)).items()))
        known.run("calibrate", "readout", "--seed", seed)
        print(f" {accuracy(known, trained(known, options.evaluations)[1]):14.3f}", flush=True)


if __name__ == "__main__":
    main()
