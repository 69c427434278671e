using Qcds.Lab.Training;

namespace Qcds.Lab.Baselines.Computational;

/// <summary>The shaped protocol that a short training finds.</summary>
internal sealed record ShapedSensor(string Name) : DeviceProtocol(Name, Standing.Qcds)
{
    /// <summary>About the time that the gates take to train, which is a tenth of the recipe's own default.</summary>
    private const int Evaluations = 6000;

    public override double TypicalSeconds(Study study) => 2 + (15 * study.Effort);

    public override CircuitDesign Design(Study study)
    {
        TrainingResult trained = QcdsSensor.Train(study, this, new TrainingOptions(Depth: default) { Recipe = Recipe.Shaped }, Evaluations);
        return new CircuitDesign(trained.Circuit, trained.Checkpoint.Shaped!.BestSoFar()!.Variables.Length, CircuitCosts.SizeOf(trained.Circuit));
    }
}
