"""Trains a circuit of each depth, and runs them all as one sweep. Start `qcds serve` first."""

import qcds

with qcds.Lab() as lab:
    task = qcds.Task("spiral", winding=1)
    training_set, test_set = lab.draw_dataset(task, per_class=128), lab.draw_dataset(task, test_split=True)

    trained = [lab.run(qcds.Training(training_set, depth), seed=depth) for depth in (1, 2, 4)]
    results = lab.run(qcds.Sweep([each.circuit for each in trained], test_set, shots=16), name="depth", seed=1)

    for each, result in zip(trained, results):
        print(f"depth {each.depth}: accuracy {result.accuracy:.3f} +- {result.accuracy_error:.3f} on the {result.run.job.driver}")
