"""Pulse sweeps against closed forms, on a qubit that lies 2 MHz above where the lab believes it is."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import REPOSITORY, read_as_one

import qcds
from qcds import steps
from qcds.testing import SimulatedService

OFFSET_MHZ = 2
DETUNED = {"simulator.qubit_frequency_hz": 7.309e9 + OFFSET_MHZ * 1e6}
# A π pulse has the amplitude 0.5, and the area of a lifted Gaussian with σ = 25 ns.
AREA_NS = 25 * (math.sqrt(2 * math.pi) * math.erf(math.sqrt(2)) - 4 * math.exp(-2)) / (1 - math.exp(-2))
RABI_MHZ_AT_FULL_SCALE = 1000 / AREA_NS

DETUNING = qcds.Axis("detuning", np.linspace(-6, 6, 7), "MHz")
LENGTH = qcds.Axis("length", np.linspace(0, 0.4, 5), "us")
CHEVRON = qcds.PulseSweep([steps.constant(0.15, LENGTH, detuning_hz=DETUNING)], [DETUNING, LENGTH], shots=400)


@pytest.fixture(scope="module")
def detuned(tmp_path_factory: pytest.TempPathFactory) -> Iterator[qcds.Lab]:
    with SimulatedService(tmp_path_factory.mktemp("detuned"), DETUNED) as service, qcds.Lab(service.url) as lab:
        yield lab


def assert_follows(result: qcds.RunResult, excited: np.ndarray) -> None:
    """Within four standard deviations of the shots, and 0.01 for the decoherence that the closed forms leave out."""
    expected = read_as_one(excited)
    assert result.fraction_ones.shape == expected.shape
    allowed = 4 * np.sqrt(expected * (1 - expected) / result.shots) + 0.01
    np.testing.assert_array_less(np.abs(result.fraction_ones - expected), allowed)


def rabi_formula() -> np.ndarray:
    rabi = 0.15 * RABI_MHZ_AT_FULL_SCALE
    rate = np.hypot(rabi, DETUNING.values[:, None] - OFFSET_MHZ)
    return (rabi / rate * np.sin(np.pi * rate * LENGTH.values)) ** 2


def test_a_chevron_centres_on_the_true_frequency(detuned: qcds.Lab) -> None:
    assert_follows(detuned.run(CHEVRON, seed=1), rabi_formula())


def test_detuned_pulses_are_coherent_and_their_phase_has_a_rotations_sign(detuned: qcds.Lab, lab: qcds.Lab) -> None:
    delay = qcds.Axis("delay", np.arange(0, 500, 125), "ns")
    half = steps.gaussian(0.25, 100, detuning_hz=OFFSET_MHZ * 1e6)
    assert_follows(detuned.run(qcds.PulseSweep([half, steps.wait(delay), half], delay, shots=400), seed=2), np.ones(4))

    phase = qcds.Axis("phase", [0, 90, 180, 270], "deg")
    ramsey = qcds.PulseSweep([steps.rotation(np.pi / 2, 1), steps.drag(0.25, 100, 0, phase=phase)], phase, shots=400)
    assert_follows(lab.run(ramsey, seed=3), np.cos((np.radians(phase.values) - 1) / 2) ** 2)


def test_a_flattop_turns_the_qubit_by_its_area(lab: qcds.Lab) -> None:
    amplitude = qcds.Axis("amplitude", np.linspace(-0.3, 0.6, 7), "FS")
    result = lab.run(qcds.PulseSweep([steps.flattop(amplitude, 120, 40)], amplitude, shots=400), seed=4)
    assert_follows(result, np.sin(np.pi * amplitude.values * (40 + 0.8 * AREA_NS) / AREA_NS) ** 2)


def test_a_sweep_plays_what_its_sequences_written_out_play(lab: qcds.Lab) -> None:
    x, delay = qcds.Axis("x", [0.5, -1]), qcds.Axis("delay", [2, 0, 1], "us")

    def sequence(x: complex, delay: float) -> list[steps.Step]:
        tone = steps.constant(0.1, 50, detuning_hz=1e6, drive="oscillator", start_ns=delay / 2)
        return [
            steps.rotation(np.float64(2) * x),
            steps.wait(2100 - delay),
            steps.displacement(1 + 2j * x),
            steps.ecd(x / 10),
            tone,
        ]

    swept = lab.submit(qcds.PulseSweep(sequence(x, delay), [x, delay], shots=20), seed=5)
    listed = lab.submit(qcds.Sequences([sequence(a, 1000 * b) for a in x.values for b in delay.values], shots=20), seed=5)
    assert (swept.result().ones.shape, listed.result().ones.shape) == ((2, 3), (6,))
    np.testing.assert_array_equal(swept.shots().i, listed.shots().i)


def test_long_tones_travel_as_parameters(lab: qcds.Lab) -> None:
    detuning = qcds.Axis("detuning", np.linspace(-1, 1, 101), "MHz")
    compiled = lab.compile(qcds.PulseSweep([steps.constant(0.001, 20_000, detuning_hz=detuning)], detuning))
    assert (compiled.points, compiled.protocol_nanoseconds) == (101, 20_000)


def test_arrays_tables_and_files_keep_the_axes(detuned: qcds.Lab, tmp_path: Path) -> None:
    run = detuned.submit(CHEVRON, seed=1)
    result, shots = run.result().to_xarray(), run.shots().to_xarray()
    assert (result.fraction_ones.dims, shots.i.dims) == (("detuning", "length"), ("detuning", "length", "shot"))
    assert (result.detuning.units, result.length.units, shots.i.units) == ("MHz", "us", "V")
    xr.testing.assert_equal(shots.outcome.sum("shot").astype(int).rename("ones"), result.ones)
    for engine in ("h5netcdf", "netcdf4"):
        with xr.open_dataset(run.export(tmp_path / "run.h5")[0], group="sweep", engine=engine) as stored:
            xr.testing.assert_equal(stored, result)
            assert stored.detuning.units == "MHz"
    run.export(tmp_path, "csv")
    table = pd.read_csv(tmp_path / "points.csv", index_col=["detuning", "length"], float_precision="round_trip")
    assert table.ones.to_dict() == run.stored().to_dataframe().ones.to_dict()
    assert detuned.figures.show(run.job_id).png.keys() == {"sweep", "readout", "pulses"}


def test_the_rack_plays_a_chevron(tmp_path: Path) -> None:
    with SimulatedService(tmp_path, {**DETUNED, "lab.driver": "virtual-rack"}) as service, qcds.Lab(service.url) as lab:
        result = lab.run(qcds.PulseSweep(CHEVRON.steps, CHEVRON.axes, shots=100), seed=1)
    assert result.run.job.driver == "virtual-rack"
    assert_follows(result, rabi_formula())


@pytest.mark.parametrize(
    "sequence, axes, words",
    [
        ([steps.wait(DETUNING)], [DETUNING], "MHz, which is no unit of wait_ns"),
        ([steps.wait(LENGTH)], [LENGTH, DETUNING], "axis detuning: no step uses it"),
        ([steps.wait(LENGTH)], [DETUNING], '"length" is not among the axes'),
        ([steps.wait(LENGTH)], [LENGTH, LENGTH], "both are named length"),
        ([steps.wait(LENGTH)], [], "number of axes"),
        ([steps.wait(LENGTH)], [qcds.Axis("length", [0, 50e-6])], "length = 5E-05, steps.0..wait_ns: .* far below one sample"),
        ([steps.wait(LENGTH)], [qcds.Axis("length", [1, 2, 1])], "the value 1 twice"),
        ([steps.wait(LENGTH)], [qcds.Axis("length", [1], "fortnight")], "fortnight"),
        ([steps.wait(LENGTH)], [qcds.Axis("=1+1", [1])], "cannot name an axis"),
        ([steps.flattop(0.1, LENGTH, 60)], [LENGTH], "length = 0.1 us, steps.0..edge_ns"),
        ([steps.gaussian(LENGTH / 250, 100)], [LENGTH], "length = 0.3 us, steps.0..amplitude: 1.2"),
        ([[steps.wait(LENGTH)]], [LENGTH], "one list of steps"),
    ],
)
def test_a_faulty_sweep_is_refused_with_its_place(lab: qcds.Lab, sequence: list, axes: list, words: str) -> None:
    with pytest.raises(qcds.BadInputError, match=words):
        lab.submit(qcds.PulseSweep(sequence, axes))


def test_an_axis_outside_a_sweep_is_refused(lab: qcds.Lab) -> None:
    with pytest.raises(qcds.BadInputError, match="only a pulse sweep"):
        lab.submit(qcds.Sequences([[steps.wait(LENGTH)]]))
    with pytest.raises(qcds.BadInputError, match="only by a number"):
        LENGTH * DETUNING


def test_the_code_in_the_manual_finds_the_qubit(detuned: qcds.Lab, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(qcds, "Lab", lambda: detuned)
    names: dict = {}
    for block in (REPOSITORY / "docs/sweeps.md").read_text(encoding="utf-8").split("```python\n")[1:]:
        exec(block.split("```")[0], names)
    assert names["chevron"].fraction_ones.mean("length").idxmax() == pytest.approx(OFFSET_MHZ, abs=1)
    assert names["line"].fraction_ones.idxmax() == pytest.approx(OFFSET_MHZ, abs=0.2)
