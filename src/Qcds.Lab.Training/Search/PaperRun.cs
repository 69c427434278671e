using Qcds.Lab.Core;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Optimisers;

namespace Qcds.Lab.Training.Search;

/// <summary>
/// The paper's procedure: Adam on every point, on phases in radians and amplitudes θ/π that are clamped to [0, 1], from uniformly
/// random starts. The start that ends with the highest training accuracy wins.
/// </summary>
/// <param name="state">A restart that goes on from it has its gates and its count of epochs, but Adam's averages begin anew.</param>
internal sealed class PaperRun(
    DescentPool pool, TrainingSet set, RecipeState state, TrainingOptions options, ulong seed, Action<TrainingStage> report) : IRecipeRun
{
    private const double LearningRate = 5e-3;
    private const int EpochsPerReport = 50;

    /// <summary>The restarts that train side by side.</summary>
    private static readonly int Batch = Math.Max(2, Environment.ProcessorCount);

    private readonly Objective _objective = set.Rough(set.Fitted, state.Layout) with { LeakageLimit = 1e-3 };
    private RecipeState _state = state;
    private Restart[] _batch = [.. state.Unfinished.Select(unfinished => new Restart(unfinished, set.Calibration.Controls.BetaMagnitude))];

    public IReadOnlyList<Candidate> Finalists => _state.Population;

    public RecipeState State => _state with
    {
        Unfinished = [.. _batch.Select(restart => restart.Now)],
        Best = _batch.Select(restart => restart.Best).Prepend(_state.Best).MaxBy(candidate => candidate?.Score),
    };

    public static int Restarts(TrainingOptions options) => options.Restarts ?? 20;

    public static int Epochs(TrainingOptions options, int points) => options.Epochs ?? (points < 2048 ? 1000 : 250);

    public void Advance(double share)
    {
        int wanted = (int)Math.Ceiling(share * Restarts(options));
        int epochs = Epochs(options, set.All.Length);
        while (_batch.Length > 0 || _state.Round < wanted)
        {
            if (_batch.Length == 0)
            {
                _batch = [.. Enumerable.Range(_state.Round, Math.Min(Batch, wanted - _state.Round)).Select(Begin)];
                _state = _state with { Round = _state.Round + _batch.Length };
            }

            Candidate[] reached = pool.Each(_batch.Length, (index, descent) => _batch[index].Train(descent, _objective, epochs));
            if (_batch.All(restart => restart.Now.Step >= epochs))
            {
                _state = State with { Population = [_state.Population.Concat(reached).MaxBy(candidate => candidate.Score)!] };
                _batch = [];
            }

            report(TrainingStage.Starting);
        }
    }

    private static bool IsTheta(int gate) => gate % GateLayout.PerLayer == GateLayout.Theta;

    private static bool IsBetaMagnitude(int gate) => gate % GateLayout.PerLayer == GateLayout.BetaMagnitude;

    private Restart Begin(int restart)
    {
        SeededRandom random = new(SeededRandom.Derive(seed, restart));
        double Draw(int gate) =>
            IsBetaMagnitude(gate) ? set.Calibration.Controls.BetaMagnitude : (IsTheta(gate) ? Math.PI : Math.Tau) * random.NextDouble();
        Candidate start = new(_state.Layout, [.. Enumerable.Range(0, _state.Layout.Length).Select(Draw)]);
        return new Restart(new Unfinished(start, Step: 0), set.Calibration.Controls.BetaMagnitude);
    }

    private sealed class Restart(Unfinished start, double betaMagnitude)
    {
        private readonly Adam _adam = new(start.Candidate.Gates.Length);
        private readonly double[] _gradient = new double[start.Candidate.Gates.Length];

        /// <summary>The gates, but with amplitudes in the place of θ.</summary>
        private readonly double[] _variables =
            [.. start.Candidate.Gates.Select((value, gate) => IsBetaMagnitude(gate) ? betaMagnitude : value / UnitOf(gate))];

        /// <summary>Its step counts the epochs.</summary>
        public Unfinished Now { get; private set; } = start;

        public Candidate? Best { get; private set; }

        /// <summary>Trains until the next report is due, or up to this many epochs in all.</summary>
        public Candidate Train(Descent descent, Objective objective, int epochs)
        {
            for (int left = Math.Min(EpochsPerReport, epochs - Now.Step); left > 0; left--)
            {
                Candidate now = Now.Candidate;
                Evaluation evaluation = descent.Evaluate(objective, now, _gradient);
                Best = Best?.Score >= evaluation.Accuracy ? Best : now with { Score = evaluation.Accuracy };
                for (int gate = 0; gate < _gradient.Length; gate++)
                {
                    // The loss is pA − pB, which is 1 − 2 × accuracy.
                    _gradient[gate] *= IsBetaMagnitude(gate) ? 0 : -2 * UnitOf(gate);
                }

                _adam.Step(_variables, _gradient, LearningRate);
                double[] gates = new double[_variables.Length];
                for (int gate = 0; gate < gates.Length; gate++)
                {
                    _variables[gate] = IsTheta(gate) ? Math.Clamp(_variables[gate], 0, 1) : _variables[gate];
                    gates[gate] = _variables[gate] * UnitOf(gate);
                }

                Now = new Unfinished((Descent.Widened(objective, now, evaluation) ?? now) with { Gates = gates }, Now.Step + 1);
            }

            return descent.Score(objective, Now.Candidate).Candidate;
        }

        private static double UnitOf(int gate) => IsTheta(gate) ? Math.PI : 1;
    }
}
