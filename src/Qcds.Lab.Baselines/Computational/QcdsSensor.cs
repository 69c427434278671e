using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training;

namespace Qcds.Lab.Baselines.Computational;

/// <summary>The circuit that the default recipe of training finds.</summary>
public sealed record QcdsSensor(string Name) : DeviceProtocol(Name, Standing.Qcds)
{
    /// <summary>More would slow the last descents and change nothing.</summary>
    private const int TrainingPerClass = 2048;

    private const int FewestEvaluations = 100;

    /// <summary>θ, φ and β's phase for each layer with numbers of its own, and the final rotation.</summary>
    /// <returns>Null for a shaped protocol, whose file does not say how many numbers were trained.</returns>
    public static int? ParameterCount(Circuit circuit) => circuit.Drives is null ? (3 * GateLayout.Of(circuit).LayerCount) + 2 : null;

    public static Circuit Train(Study study, Protocol protocol, bool lossless)
    {
        TrainingOptions options = new(study.Depth)
        {
            Evaluations = Math.Max(FewestEvaluations, study.Scaled((int)Trainer.DefaultBudget(new GateLayout(study.Depth)))),
            PhotonPenalty = study.PhotonPenalty,
            Lossless = lossless,
        };
        return Train(study, protocol, options).Circuit;
    }

    public static TrainingResult Train(Study study, Protocol protocol, TrainingOptions options)
    {
        Dataset training = study.Training.First(TrainingPerClass);
        options = options with { Seed = (ulong)study.RandomFor(protocol).Next() };
        void Report(TrainingProgress progress) =>
            study.Progress?.Invoke((double)progress.Evaluations / progress.ExpectedEvaluations, progress.Checkpoint);
        TrainingControl control = new() { Progress = Report, Cancellation = study.Cancellation, ResumeFrom = study.ResumeFrom };
        TrainingResult result = Trainer.Train(training, study.Device, options, control);

        // A cancelled training returns its best so far, which must not pass for the result.
        study.Cancellation.ThrowIfCancellationRequested();
        return result;
    }

    public static double TrainingSeconds(Study study) => 2 + (study.Effort * Math.Min(100, 0.06 * Math.Pow(study.Depth, 3)));

    public override double TypicalSeconds(Study study) => TrainingSeconds(study);

    public override CircuitDesign Design(Study study)
    {
        Circuit circuit = Train(study, this, lossless: false);
        return new CircuitDesign(circuit, ParameterCount(circuit), CircuitCosts.SizeOf(circuit));
    }
}
