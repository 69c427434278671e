using Qcds.Lab.Baselines.Fock;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Baselines.Snap;

/// <summary>
/// The paper's two proposals: displacements with SNAP gates and a parity readout, or with conditional SNAP gates and a qubit.
/// </summary>
/// <param name="ControlledLevels">How many levels of each branch a gate may act on, the same in every layer; null for all.</param>
internal sealed record SnapSensor(string Name, bool IsConditional, int? ControlledLevels) : SimulatedProtocol(Name, Standing.Proposed)
{
    private const int Starts = 4;
    private const int ScoringPerClass = 8192;

    /// <summary>
    /// How far beyond the data the states may stray in training. Scoring allows twice that, so it would expose a use of the cutoff.
    /// </summary>
    private const double TrainingMargin = 1.5;

    public override double TypicalSeconds(Study study) => (IsConditional ? 1 : 0.5) * study.Depth * study.Effort;

    public override string? Obstacle(Study study) => Displacer.Obstacle(study.Training) ?? Displacer.Obstacle(study.Problem.Scoring);

    public override Outcome Evaluate(Study study)
    {
        (SnapLayout layout, SnapTraining trained) = Train(study);
        Dataset scoring = study.Problem.Scoring.First(ScoringPerClass);
        double reach = Math.Max(study.Training.Radius(), scoring.Radius()) + (2 * TrainingMargin);
        SnapModel model = new(layout, study.Device.Controls.BetaMagnitude, Displacer.LevelsFor(reach));
        model.Set(trained.Parameters);
        int controlled = trained.Controlled[0].Count;
        Dictionary<string, double> settings = new() { ["depth"] = study.Depth, ["controlled_levels"] = controlled };
        return new Outcome(
            Score.Of(scoring, model.ProbabilityOfB(scoring.Points.Alphas, study.Cancellation)),
            new Resources(
                model.PhotonNumber, DurationUs: null, IsConditional ? (2 * study.Depth) + 1 : 0, layout.ParameterCount(controlled)),
            settings);
    }

    /// <summary>Several short trainings, of which the best goes on with smaller and smaller steps.</summary>
    public (SnapLayout Layout, SnapTraining Trained) Train(Study study)
    {
        double radius = study.Training.Radius();
        SnapLayout layout = new(study.Depth, IsConditional ? 2 : 1, Displacer.LevelsFor(radius));
        SnapModel model = new(layout, study.Device.Controls.BetaMagnitude, Displacer.LevelsFor(radius + TrainingMargin));
        (WeightedPoint[] points, WeightedPoint[] coreset) = (WeightedPoint.Of(study.Training), study.Training.ToCoreset(256));
        SeededRandom random = study.RandomFor(this);
        SnapTraining Begin(int start)
        {
            SnapTraining training = new(model, layout, points, coreset, random, study.Cancellation);
            if (ControlledLevels is { } limit && limit < layout.Phases)
            {
                for (int level = 0; level < limit; level++)
                {
                    training.ControlSteepestLevel();
                    training.Descend(study.Scaled(200 / limit), rate: 0.1);
                }
            }
            else
            {
                training.ControlAllLevels();
                training.Descend(study.Scaled(200), rate: 0.05);
            }

            return training;
        }

        SnapTraining best = Enumerable.Range(0, Starts).Select(Begin).MaxBy(training => training.Gain)!;
        best.Descend(study.Scaled(800), rate: 0.04);
        best.Descend(study.Scaled(400), rate: 0.015);
        best.Descend(study.Scaled(200), rate: 0.004);
        return (layout, best);
    }
}
