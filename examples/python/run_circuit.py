"""Runs the example circuit on its test set, looks at the shots and exports them. Start `qcds serve` first."""

from pathlib import Path

import numpy as np

import qcds

EXAMPLES = Path(__file__).resolve().parents[1]

with qcds.Lab() as lab:
    circuit = qcds.Circuit.read(EXAMPLES / "spiral-depth12.circuit.json")
    dataset = lab.read_dataset(EXAMPLES / "spiral-test.csv")

    result = lab.run(qcds.Classification(circuit, dataset, shots=32), name="example", seed=1)
    job = result.run.job
    print(f"accuracy {result.accuracy:.3f} +- {result.accuracy_error:.3f} on the {job.driver}")

    run = lab.find_run(job.job_id)
    shots = run.shots()
    for label, name in enumerate("AB"):
        print(f"class {name}: mean I {np.mean(shots.i[dataset.labels == label]) * 1e3:+.3f} mV")
    print("wrote", *run.export(f"run-{job.job_id}.h5"))
