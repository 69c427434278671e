"""Calibrates the device, trains a circuit for it and runs that on points it has not seen. Start `qcds serve` first."""

import qcds

with qcds.Lab() as lab:
    calibration = lab.run(qcds.Calibration("all"), seed=1)
    print(f"cross-Kerr {calibration.values['cross_kerr_hz']:.0f} +- {calibration.errors['cross_kerr_hz']:.0f} Hz")

    task = qcds.Task("spiral", winding=1)
    trained = lab.run(qcds.Training(lab.draw_dataset(task, per_class=128), depth=4), seed=1)
    trained.circuit.write("spiral-depth4.circuit.json")
    print(f"predicted accuracy {trained.predicted_accuracy:.3f}")

    result = lab.run(qcds.Classification(trained.circuit, lab.draw_dataset(task, test_split=True)), seed=1)
    print(f"accuracy {result.accuracy:.3f} +- {result.accuracy_error:.3f} on the {result.run.job.driver}")
