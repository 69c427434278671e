using System.Numerics;
using Qcds.Lab.Baselines.Gaussian;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.Baselines;

/// <summary>Two classes to tell apart: the points that every protocol learns from, and the points that it is scored on.</summary>
/// <param name="Scoring">For the simulated protocols, to which a point costs next to nothing.</param>
/// <param name="Played">For the device: the scoring points, or the first of them.</param>
public sealed record Problem(string Description, Dataset Training, Dataset Scoring, Dataset Played)
{
    /// <summary>With this many the Bayes rule is within 0.003 of its limit on the spirals.</summary>
    public const int DrawsPerClass = 32_768;

    public const int PlayedPerClass = 2048;

    /// <summary>Each of the folds that choose the Bayes rule's smoothing needs a point.</summary>
    public const int FewestTrainingPerClass = 4;

    /// <summary>One point in this many is held out of a dataset that comes without test points.</summary>
    private const int HeldOutOneIn = 4;

    /// <summary>With fewer the Bayes rule can lose a point or more.</summary>
    private const int AmpleTrainingPerClass = 2000;

    private const long SplitStream = -3;

    /// <summary>True where both sets are fresh draws of one built-in task.</summary>
    private bool IsDrawn { get; init; }

    /// <param name="test">Points to score on in place of fresh draws.</param>
    public static Problem Of(SensingTask task, ulong seed, Dataset? test = null) => new(
        task.Description,
        task.Draw(DrawsPerClass, seed, TaskSplit.Train),
        test ?? task.Draw(DrawsPerClass, seed, TaskSplit.Test),
        test ?? task.Draw(PlayedPerClass, seed, TaskSplit.Test))
    { IsDrawn = test is null };

    /// <param name="test">Null to hold out a random quarter of each class.</param>
    public static Problem Of(Dataset dataset, ulong seed, Dataset? test = null)
    {
        // Points that are scored keep their weights, since repeating a row would understate the errors.
        dataset = test is null ? dataset.WithoutZeroWeights() : dataset.ForLearning();
        int needed = FewestTrainingPerClass + (test is null ? 2 : 0);
        if (dataset.SmallerClassSize() < needed)
        {
            throw new BadInputException(
                dataset.Points.Source, $"the smaller class has {dataset.SmallerClassSize()} points; a comparison needs {needed}.");
        }

        // Files are often sorted, and every later step takes "the first so many" for a fair sample.
        int[] order = [.. Enumerable.Range(0, dataset.Count)];
        SeededRandom random = new(SeededRandom.Derive(seed, SplitStream));
        order = [.. order.OrderBy(_ => random.NextDouble())];
        Dataset training = dataset.Subset(order);
        if (test is null)
        {
            int[] ranks = training.RanksInClass();
            test = dataset.Subset(order.Where((_, place) => ranks[place] % HeldOutOneIn == 0).Order(), " (held out)");
            training = dataset.Subset(order.Where((_, place) => ranks[place] % HeldOutOneIn != 0));
        }

        return new Problem(dataset.Points.Source, training, test, test);
    }

    /// <summary>Whatever about the points could make the baselines look weaker or stronger than they are.</summary>
    public IEnumerable<string> Doubts()
    {
        if (IsDrawn)
        {
            yield break;
        }

        if (Training.SmallerEffectiveSize() < AmpleTrainingPerClass)
        {
            string worth = Training.Weights is null ? "" : "weighted points that are worth ";
            yield return $"The baselines learn from {worth}only {Training.SmallerEffectiveSize():N0} points a class. " +
                "That can cost them a few points of accuracy, which would pass for an advantage; " +
                $"{AmpleTrainingPerClass:N0} or more avoid it.";
        }

        // Where the classes are a few discrete points, any two samples share them.
        HashSet<Complex> learnt = [.. Training.Points.Alphas];
        int shared = Scoring.Points.Alphas.Count(learnt.Contains);
        if (learnt.Count > 0.9 * Training.Count && shared > 0.05 * Training.Count)
        {
            yield return $"{shared:N0} of the scoring points are training points too, so the accuracies may read high.";
        }

        BayesRule heterodyne = new(Training.First(AmpleTrainingPerClass), Math.Sqrt(0.5), readsBoth: true);
        (double smoothing, double heldOut) = heterodyne.BestSmoothing(angle: 0);
        Score scored = Score.Of(Scoring, heterodyne.Response(angle: 0, smoothing));
        double error = scored.Error * Math.Sqrt(1 + ((double)Scoring.Count / Math.Min(Training.Count, 2 * AmpleTrainingPerClass)));
        if (scored.Accuracy < heldOut - 0.02 - (4 * error))
        {
            yield return $"{Scoring.Points.Source} does not look like a draw from {Description}: " +
                $"heterodyne reaches {scored.Accuracy:F3} on it, against {heldOut:F3} on held-out training points. " +
                "The baselines have then learnt the wrong task, and the advantage is not real.";
        }
    }
}
