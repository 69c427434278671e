using Qcds.Lab.Training;

namespace Qcds.Lab.Baselines.Computational;

/// <summary>The shaped protocol that a short training finds.</summary>
internal sealed record ShapedSensor(string Name) : DeviceProtocol(Name, Standing.Qcds)
{
    /// <summary>Fewer than the least find nothing on the spiral. Both together take about half as long as the gates' training.</summary>
    private const int LeastEvaluations = 600, EvaluationsPerEffort = 2400;

    public override double TypicalSeconds(Study study) => 4 + (6 * study.Effort);

    public override CircuitDesign Design(Study study)
    {
        TrainingOptions options =
            new(Depth: default) { Recipe = Recipe.Shaped, Evaluations = LeastEvaluations + study.Scaled(EvaluationsPerEffort) };
        TrainingResult trained = QcdsSensor.Train(study, this, options);
        return new CircuitDesign(
            trained.Circuit, trained.Checkpoint.Shaped!.BestSoFar()!.Variables.Length, CircuitCosts.SizeOf(trained.Circuit));
    }
}
