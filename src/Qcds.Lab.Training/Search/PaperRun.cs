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
    private const int EpochsPerReport = 50;

    /// <summary>The restarts that train side by side.</summary>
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
            Restart[] batch = [.. Enumerable.Range(_done, Math.Min(Batch, wanted - _done)).Select(Begin)];
            int left = Epochs(options, set.All.Length);
            Candidate best;
            do
            {
                int epochs = Math.Min(left, EpochsPerReport);
                best =
                    workshop.Each(batch.Length, (index, descent) => batch[index].Train(descent, _objective, epochs, workshop.Cancellation))
                    .Prepend(_best).MaxBy(candidate => candidate?.Score)!;
                workshop.Report(TrainingStage.Starting, best);
                left -= epochs;
            }
            while (left > 0 && !workshop.Cancellation.IsCancellationRequested);
            (_best, _done) = (best, _done + batch.Length);
        }
    }

    private static bool IsTheta(int gate) => gate % GateLayout.PerLayer == GateLayout.Theta;

    private static bool IsBetaMagnitude(int gate) => gate % GateLayout.PerLayer == GateLayout.BetaMagnitude;

    private Restart Begin(int restart)
    {
        SeededRandom random = new(SeededRandom.Derive(seed, restart));
        double Draw(int gate) =>
            IsBetaMagnitude(gate) ? set.Calibration.Controls.BetaMagnitude : (IsTheta(gate) ? 1 : Math.Tau) * random.NextDouble();
        return new Restart(layout, [.. Enumerable.Range(0, layout.Length).Select(Draw)]);
    }

    /// <param name="variables">The gates, but with amplitudes in the place of θ.</param>
    private sealed class Restart(GateLayout layout, double[] variables)
    {
        private readonly Adam _adam = new(layout.Length);
        private readonly double[] _gradient = new double[layout.Length];
        private Candidate _now = new(layout, [.. variables.Select((variable, gate) => variable * UnitOf(gate))]);

        public Candidate Train(Descent descent, Objective objective, int epochs, CancellationToken cancellation)
        {
            for (int epoch = 0; epoch < epochs && !cancellation.IsCancellationRequested; epoch++)
            {
                _now = Descent.Widened(objective, _now, descent.Evaluate(objective, _now, _gradient)) ?? _now;
                for (int gate = 0; gate < _gradient.Length; gate++)
                {
                    // The loss is pA − pB, which is 1 − 2 × accuracy.
                    _gradient[gate] *= IsBetaMagnitude(gate) ? 0 : -2 * UnitOf(gate);
                }

                _adam.Step(variables, _gradient, LearningRate);
                for (int gate = 0; gate < variables.Length; gate++)
                {
                    variables[gate] = IsTheta(gate) ? Math.Clamp(variables[gate], 0, 1) : variables[gate];
                    _now.Gates[gate] = variables[gate] * UnitOf(gate);
                }
            }

            return descent.Score(objective, _now).Candidate;
        }

        private static double UnitOf(int gate) => IsTheta(gate) ? Math.PI : 1;
    }
}
