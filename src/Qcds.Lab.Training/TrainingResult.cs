using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Training;

internal enum TrainingStage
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

/// <param name="Accuracy">The best so far for this layout, under the pulse model, on the points being fitted.</param>
internal sealed record TrainingProgress(
    TrainingStage Stage, long Evaluations, long ExpectedEvaluations, GateLayout Layout, double Accuracy);

/// <param name="HeldOutAccuracy">Under the noisy model with readout errors.</param>
internal sealed record LayoutScore(GateLayout Layout, double HeldOutAccuracy);

/// <param name="Circuit">With its <see cref="TrainingRecord"/>.</param>
/// <param name="Layouts">For a range of depths, what each one reached before it was dropped or chosen.</param>
/// <param name="WasCancelled">The circuit is then the best so far.</param>
internal sealed record TrainingResult(
    Circuit Circuit, IReadOnlyList<LayoutScore> Layouts, long Evaluations, double Seconds, bool WasCancelled)
{
    public TrainingRecord Record => Circuit.Training!;
}
