using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.General;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Optimisers;

namespace Qcds.Lab.Training.Shaped;

/// <summary>A shaped protocol under training. It is stored as part of a <see cref="TrainingCheckpoint"/>.</summary>
/// <param name="Variables">As <see cref="SplineAnsatz"/> takes them.</param>
/// <param name="Levels">The cutoff that it has needed so far.</param>
/// <param name="Score">The accuracy with decoherence but without readout errors, under the objective of its last descent.</param>
public sealed record ShapedCandidate(ShapedLayout Layout, StartKind Start, double[] Variables, int Levels = 8, double Score = 0);

/// <summary>Descents of shaped protocols, by BFGS. Safe from any thread.</summary>
/// <param name="evaluated">Hears of each evaluation of loss and gradient.</param>
/// <param name="cancellation">Makes a descent throw, also in the middle of an evaluation.</param>
internal sealed class ShapedDescent(DriveLimits limits, Action evaluated, CancellationToken cancellation)
{
    /// <summary>The cutoff is raised while its top level holds more than this.</summary>
    private const double LeakageLimit = 3e-4;

    private const int MostLevels = 48;

    /// <summary>A descent has converged when eight steps together gain less.</summary>
    private const double Tolerance = 2e-6;

    /// <summary>
    /// Each right outcome counts +½ and each wrong one −½. A shot that the model drops, because its qubit relaxed, then counts as a coin
    /// toss.
    /// </summary>
    public static WeightedPoint[] AgainstChance(IEnumerable<WeightedPoint> points) =>
    [
        .. points.Select(point =>
            point with { WeightOfG = (point.WeightOfG - point.WeightOfE) / 2, WeightOfE = (point.WeightOfE - point.WeightOfG) / 2 }),
    ];

    /// <param name="model">With points weighted by <see cref="AgainstChance"/>.</param>
    /// <param name="stiffness">Of the penalty on passing a limit.</param>
    /// <param name="threads">For each evaluation; 0 for one a core.</param>
    /// <param name="improved">Hears of each protocol that is the best of this descent so far.</param>
    public ShapedCandidate Run(
        ShapedModel model, ShapedCandidate start, int evaluations, double stiffness, int threads = 1,
        Action<ShapedCandidate>? improved = null)
    {
        SplineAnsatz ansatz = new(start.Layout, model.Calibration, limits);
        DriveScales bounds = SplineAnsatz.BoundsOf(model.Calibration.Model, limits);
        ShapedGradient Solver(int levels) => new(model, ansatz.NodesBefore, ansatz.NodesAfter, bounds, levels, threads, cancellation);
        (ShapedGradient solver, DriveNodes byDrives) = (Solver(start.Levels), new DriveNodes(ansatz.Drives.Rabi.Length));

        // Dephasing is not in the model. To first order it costs every protocol of this length alike, which matters between lengths.
        double seconds = (start.Layout.SpansBefore + start.Layout.SpansAfter) * ansatz.SpanNs * 1e-9;
        double contrast =
            model.WithDecoherence ? Math.Exp(-Physics.Decoherence.Of(model.Calibration.Model).PhaseFlipPerSecond * seconds) : 1;
        (ShapedCandidate best, double leakage) = (start with { Score = double.NegativeInfinity }, 0);
        Loss loss = (variables, gradient) =>
        {
            cancellation.ThrowIfCancellationRequested();
            ansatz.Set(variables);
            Evaluation evaluation = solver.Evaluate(ansatz.Drives, byDrives);
            double value = ansatz.ToLossGradient(byDrives, stiffness, gradient) - evaluation.Accuracy;
            if (0.5 - (contrast * value) > best.Score)
            {
                (best, leakage) = (best with { Variables = [.. variables], Score = 0.5 - (contrast * value) }, evaluation.Leakage);
                improved?.Invoke(best);
            }

            evaluated();
            return value;
        };

        Bfgs bfgs = new(ansatz.VariableCount);
        bfgs.Start(loss, start.Variables);
        foreach (int reached in (int[])[evaluations / 4, evaluations / 2, evaluations])
        {
            bfgs.Descend(loss, reached, Tolerance);
            while (leakage > LeakageLimit && best.Levels < MostLevels)
            {
                best = best with { Levels = best.Levels * 4 / 3, Score = double.NegativeInfinity };
                solver = Solver(best.Levels);
                bfgs.Resume(loss);
            }
        }

        return best;
    }
}
