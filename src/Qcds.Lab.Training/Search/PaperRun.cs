using Qcds.Lab.Core;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Optimisers;

namespace Qcds.Lab.Training.Search;

/// <summary>
/// The paper's procedure: Adam on every point, on phases in radians and amplitudes θ/π that are clamped to [0, 1], from uniformly
/// random starts. The start that ends with the highest training accuracy wins.
/// </summary>
internal sealed class PaperRun(Workshop workshop, TrainingSet set, GateLayout layout, TrainingOptions options, ulong seed) : IRecipeRun
{
    private const double LearningRate = 5e-3;

    /// <summary>The restarts between two reports of progress.</summary>
    private static readonly int Batch = Math.Max(2, Environment.ProcessorCount);

    private readonly Objective _objective = set.Rough(set.Fitted, layout) with { LeakageLimit = 1e-3 };
    private Candidate? _best;
    private int _done;

    public IReadOnlyList<Candidate> Finalists => [_best!];

    public static int Restarts(TrainingOptions options) => options.Restarts ?? 20;

    public static int Epochs(TrainingOptions options, int points) => options.Epochs ?? (points < 2048 ? 1000 : 250);

    public void Advance(double share)
    {
        int wanted = (int)Math.Ceiling(share * Restarts(options));
        while (_best is null || (_done < wanted && !workshop.Cancellation.IsCancellationRequested))
        {
            Candidate[] ends = workshop.Each(Math.Min(Batch, wanted - _done), (index, descent) => Restart(_done + index, descent));
            (_best, _done) = (ends.Prepend(_best).MaxBy(end => end?.Score)!, _done + ends.Length);
            workshop.Report(TrainingStage.Starting, _best);
        }
    }

    private static double UnitOf(int gate) => gate % GateLayout.PerLayer == GateLayout.Theta ? Math.PI : 1;

    private Candidate Restart(int restart, Descent descent)
    {
        SeededRandom random = new(SeededRandom.Derive(seed, restart));
        double Draw(int gate) => (gate % GateLayout.PerLayer) switch
        {
            GateLayout.Theta => random.NextDouble(),
            GateLayout.BetaMagnitude => set.Calibration.BetaMagnitude,
            _ => Math.Tau * random.NextDouble(),
        };
        double[] variables = [.. Enumerable.Range(0, layout.Length).Select(Draw)];
        double[] gradient = new double[layout.Length];
        Candidate moving = new(layout, [.. variables.Select((variable, gate) => variable * UnitOf(gate))]);
        Adam adam = new(layout.Length, LearningRate);
        for (int epoch = Epochs(options, set.All.Length); epoch > 0 && !workshop.Cancellation.IsCancellationRequested; epoch--)
        {
            moving = Descent.Widened(_objective, moving, descent.Evaluate(_objective, moving, gradient)) ?? moving;
            for (int gate = 0; gate < gradient.Length; gate++)
            {
                // The loss is pA − pB, which is 1 − 2 × accuracy.
                gradient[gate] *= gate % GateLayout.PerLayer == GateLayout.BetaMagnitude ? 0 : -2 * UnitOf(gate);
            }

            adam.Step(variables, gradient);
            for (int gate = 0; gate < variables.Length; gate++)
            {
                variables[gate] = gate % GateLayout.PerLayer == GateLayout.Theta ? Math.Clamp(variables[gate], 0, 1) : variables[gate];
                moving.Gates[gate] = variables[gate] * UnitOf(gate);
            }
        }

        return descent.Score(_objective, moving).Candidate;
    }
}
