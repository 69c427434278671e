using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Optimisers;

namespace Qcds.Lab.Training.Search;

/// <summary>What a descent maximises: the accuracy under a model, less a penalty for each photon of the probe.</summary>
/// <param name="LeakageLimit">The cutoff is raised while more than this leaks through it.</param>
internal sealed record Objective(PulseModel Model, double LeakageLimit, double PhotonPenalty = 0);

/// <summary>A circuit under training.</summary>
/// <param name="Levels">The cutoff that it has needed so far.</param>
/// <param name="Score">Under the objective of its last descent.</param>
public sealed record Candidate(GateLayout Layout, double[] Gates, int Levels = Candidate.LeastLevels, double Score = 0)
{
    public const int LeastLevels = 6;
}

/// <summary>A descent gives up if it is below <paramref name="LeastScore"/> after this many evaluations.</summary>
internal readonly record struct PruningStep(int Evaluations, double LeastScore = double.NegativeInfinity);

/// <summary>One thread's means to score circuits and descend from them. It keeps its workspaces.</summary>
/// <param name="threads">For each evaluation; 0 for one a core.</param>
/// <param name="evaluated">Hears of each evaluation of loss and gradient together.</param>
/// <param name="cancellation">Makes every method throw, also in the middle of an evaluation.</param>
internal sealed class Descent(IEngine engine, int threads, Action? evaluated = null, CancellationToken cancellation = default)
{
    /// <summary>Enough for all the stages of one layout, and few enough to bound the memory of a long range of depths.</summary>
    private const int MostWorkspaces = 24;

    /// <summary>Few cutoffs are used, because each has tables of its own.</summary>
    private static readonly int[] Cutoffs = [Candidate.LeastLevels, 8, 11, 15, 20, 28, 40, 56, 80, 112, TruncatedModel.MaxLevels];

    private readonly Dictionary<(PulseModel, GateLayout, int), IEvaluator> _evaluators = [];
    private Bfgs _bfgs = new(0);

    public Evaluation Evaluate(Objective objective, Candidate candidate, Span<double> gradient = default)
    {
        cancellation.ThrowIfCancellationRequested();
        (PulseModel, GateLayout, int) key = (objective.Model, candidate.Layout, candidate.Levels);
        if (!_evaluators.TryGetValue(key, out IEvaluator? evaluator))
        {
            if (_evaluators.Count == MostWorkspaces)
            {
                _evaluators.Clear();
            }

            _evaluators[key] = evaluator = engine.Evaluator(objective.Model, candidate.Layout, candidate.Levels, threads, cancellation);
        }

        Evaluation evaluation = evaluator.Evaluate(candidate.Gates, gradient, objective.PhotonPenalty);
        if (!gradient.IsEmpty)
        {
            evaluated?.Invoke();
        }

        return evaluation;
    }

    /// <summary>The candidate at the next cutoff if this evaluation of it leaked too much, else null.</summary>
    public static Candidate? Widened(Objective objective, Candidate candidate, Evaluation evaluation) =>
        evaluation.Leakage > objective.LeakageLimit && candidate.Levels < Cutoffs[^1]
            ? candidate with { Levels = Cutoffs.First(levels => levels > candidate.Levels) }
            : null;

    /// <summary>The candidate with its score, at a cutoff that holds it.</summary>
    public (Candidate Candidate, Evaluation Evaluation) Score(Objective objective, Candidate candidate)
    {
        Evaluation evaluation = Evaluate(objective, candidate);
        return Widened(objective, candidate, evaluation) is { } wider
            ? Score(objective, wider)
            : (candidate with { Score = evaluation.Accuracy - (objective.PhotonPenalty * evaluation.PhotonNumber) }, evaluation);
    }

    /// <summary>Descends until it converges, is pruned or passes the last pruning step, and returns where it got to.</summary>
    /// <param name="improved">Hears of each circuit that is the best of this descent so far.</param>
    public Candidate Run(
        Objective objective, Ansatz ansatz, Candidate start, ReadOnlySpan<PruningStep> pruning, double tolerance,
        Action<Candidate> improved)
    {
        (double[] gates, double[] byGate) = (new double[ansatz.Layout.Length], new double[ansatz.Layout.Length]);
        Candidate moving = start with { Gates = gates };
        Evaluation latest = default;
        double best = double.NegativeInfinity;
        Loss loss = (variables, gradient) =>
        {
            ansatz.ToGates(variables, gates);
            latest = Evaluate(objective, moving, byGate);
            ansatz.ToLossGradient(variables, byGate, gradient);
            double score = latest.Accuracy - (objective.PhotonPenalty * latest.PhotonNumber);
            if (score > best)
            {
                best = score;
                improved(moving with { Gates = [.. gates], Score = score });
            }

            return -score;
        };

        double[] first = new double[ansatz.VariableCount];
        ansatz.ToVariables(start.Gates, first);
        _bfgs = _bfgs.Variables.Length == first.Length ? _bfgs : new Bfgs(first.Length);
        _bfgs.Start(loss, first);
        foreach (PruningStep limit in pruning)
        {
            bool converged = _bfgs.Descend(loss, limit.Evaluations, tolerance);
            if (-_bfgs.Value + latest.Leakage < limit.LeastScore)
            {
                break;
            }

            if (Widened(objective, moving, latest) is { } wider)
            {
                moving = wider;
                _bfgs.Resume(loss);
            }
            else if (converged)
            {
                break;
            }
        }

        ansatz.ToGates(_bfgs.Variables, gates);
        return moving with { Score = -_bfgs.Value };
    }

    /// <summary>A descent with no pruning, but a length. The cutoff is looked at now and then along the way.</summary>
    public Candidate Run(Objective objective, Ansatz ansatz, Candidate start, int length, double tolerance, Action<Candidate> improved) =>
        Run(objective, ansatz, start, [new(length / 8), new(length / 4), new(length / 2), new(length)], tolerance, improved);
}
