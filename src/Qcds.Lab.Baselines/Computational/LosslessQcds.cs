using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training;

namespace Qcds.Lab.Baselines.Computational;

/// <summary>QCDS with the real pulses, but with no decoherence and a perfect readout. Nothing is played.</summary>
internal sealed record LosslessQcds(string Name) : SimulatedProtocol(Name, Standing.Proposed)
{
    public override bool UsesCalibration => true;

    public override double TypicalSeconds(Study study) => QcdsSensor.TrainingSeconds(study);

    public override Outcome Evaluate(Study study)
    {
        Circuit circuit = QcdsSensor.Train(study, this, lossless: true);
        Dataset played = study.Problem.Played;
        return new Outcome(
            Score.Of(played, new PulseScorer(WeightedPoint.Of(played), study.Device, study.Cancellation).ExcitedProbability(circuit)),
            CircuitCosts.Of(circuit, QcdsSensor.ParameterCount(circuit), study.Device, study.Cancellation),
            new Dictionary<string, double> { ["depth"] = circuit.Depth });
    }
}
