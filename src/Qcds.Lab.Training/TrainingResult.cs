using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Training;

public enum TrainingStage
{
    /// <summary>Descents from fresh starts.</summary>
    Starting,

    /// <summary>Perturbing the best circuits and descending again.</summary>
    Improving,

    /// <summary>Raising the photon penalty.</summary>
    Compressing,

    /// <summary>The last descents and the choice under noise.</summary>
    Finishing,
}

/// <param name="Layout">Null for shaped pulses.</param>
/// <param name="Accuracy">The best so far for this layout, under the pulse model, on the points being fitted.
/// Null until a circuit has been tried on all of them.</param>
public sealed record TrainingProgress(
    TrainingStage Stage, long ExpectedEvaluations, GateLayout? Layout, double? Accuracy, TrainingCheckpoint Checkpoint)
{
    public long Evaluations => Checkpoint.Evaluations;
}

/// <summary>How a training is followed, stopped and taken up again.</summary>
public sealed record TrainingControl
{
    /// <summary>Called after each round, and about once a second within a long one. From any thread, but one call at a time.</summary>
    public Action<TrainingProgress>? Progress { get; init; }

    /// <summary>Ends the training early with the best circuit so far; it does not throw.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>How long a cancelled training may take to compute its circuit's figures. Those that it cannot are NaN.</summary>
    public TimeSpan Grace { get; init; }

    public TrainingCheckpoint? ResumeFrom { get; init; }
}

/// <param name="HeldOutAccuracy">Under the noisy model with readout errors.</param>
public sealed record LayoutScore(GateLayout Layout, double HeldOutAccuracy);

/// <param name="Circuit">With its <see cref="TrainingRecord"/>.</param>
/// <param name="Layouts">For a range of depths, what each one reached before it was dropped or chosen.</param>
/// <param name="WasCancelled">The circuit is then the best so far.</param>
public sealed record TrainingResult(
    Circuit Circuit, IReadOnlyList<LayoutScore> Layouts, TrainingCheckpoint Checkpoint, double Seconds, bool WasCancelled)
{
    public long Evaluations => Math.Max(1, Checkpoint.Evaluations);

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public TrainingRecord Record => Circuit.Training!;
}
