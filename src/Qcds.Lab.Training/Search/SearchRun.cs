using Qcds.Lab.Core;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Training.Search;

/// <summary>
/// The default recipe. The first part of its budget goes to short descents from fresh starts. The best of them are then perturbed
/// and descend again, while their number shrinks. It works in rounds of a fixed size, so the threads do not change the result.
/// </summary>
internal sealed class SearchRun : IRecipeRun
{
    private const int JobsPerRound = 16;
    private const double StartingShare = 0.35;
    private const int FirstPopulation = 16;
    private const int LastPopulation = 3;
    private const double Tolerance = 2e-4;

    /// <summary>Two optima whose scores are this close are taken to be the same one.</summary>
    private const double SameScore = 3e-4;

    private readonly Workshop _workshop;
    private readonly Ansatz _ansatz;
    private readonly double _betaMagnitude;
    private readonly Objective _objective;
    private readonly Objective[] _innerParts;
    private readonly long _budget;
    private readonly ulong _seed;
    private List<Candidate> _population = [];
    private long _spent;
    private int _round;

    public SearchRun(Workshop workshop, TrainingSet set, GateLayout layout, long budget, ulong seed)
    {
        (_workshop, _betaMagnitude, _budget, _seed) = (workshop, set.Calibration.Controls.BetaMagnitude, budget, seed);
        _ansatz = new Ansatz(layout, _betaMagnitude);

        // The response can change over a distance of about 1 / (|β| × depth).
        double detail = 1 / (_betaMagnitude * layout.UndoneDepth);
        WeightedPoint[] points = [.. Coreset.Of(set.Fitted, least: 160, most: 512, detail).OrderBy(point => point.Alpha.Magnitude)];
        _objective = set.Rough(points, layout);
        double[] innerShares = [0.22, 0.36, 0.5, 0.66, 0.83];
        _innerParts = [.. innerShares.Select(share => set.Rough(Innermost(points, share), layout))];
    }

    public IReadOnlyList<Candidate> Finalists => [.. _population.Take(LastPopulation)];

    /// <summary>A descent's length grows with the number of variables.</summary>
    private int Stride => 10 + (int)(0.4 * _ansatz.VariableCount);

    /// <summary>Enough to level off up to depth 16. Deeper circuits get fewer evaluations, since each costs far more.</summary>
    public static long DefaultBudget(GateLayout layout) => layout.UndoneDepth <= 16
        ? Math.Min(2000 * layout.UndoneDepth * layout.UndoneDepth, 200_000)
        : 200_000 * 16 * 16 / (layout.UndoneDepth * (layout.UndoneDepth + 16) / 2);

    public void Advance(double share)
    {
        while (_population.Count == 0 || (_spent < share * _budget && !_workshop.Cancellation.IsCancellationRequested))
        {
            long before = _workshop.Evaluations;
            double improved = (((double)_spent / _budget) - StartingShare) / (1 - StartingShare);
            int size = (int)Math.Round(FirstPopulation * Math.Pow((double)LastPopulation / FirstPopulation, Math.Clamp(improved, 0, 1)));
            IEnumerable<Candidate> next = improved < 0 ? StartRound() : ImproveRound();
            _population = [];
            foreach (Candidate candidate in next.OrderByDescending(candidate => candidate.Score))
            {
                if (_population.Count == 0 || (_population.Count < size && _population[^1].Score - candidate.Score > SameScore))
                {
                    _population.Add(candidate);
                }
            }

            (_spent, _round) = (_spent + _workshop.Evaluations - before, _round + 1);
            _workshop.Report(improved < 0 ? TrainingStage.Starting : TrainingStage.Improving, _population[0]);
        }
    }

    private static IEnumerable<WeightedPoint> Innermost(WeightedPoint[] outward, double share)
    {
        double taken = 0;
        return outward.TakeWhile((point, index) => (taken += point.WeightOfG + point.WeightOfE) <= share || index == 0);
    }

    private SeededRandom RandomFor(int job) => new(SeededRandom.Derive(_seed, _round, job));

    /// <summary>A small budget makes for small rounds, so that it is not overrun by much.</summary>
    private int Jobs(int stridesEach) => (int)Math.Clamp(_budget / 8 / (stridesEach * Stride), 2, JobsPerRound);

    private IEnumerable<Candidate> StartRound()
    {
        double worst = _population.Count < FirstPopulation ? double.NegativeInfinity : _population[^1].Score;
        return [.. _population, .. _workshop.Each(Jobs(stridesEach: 10), (job, descent) =>
        {
            SeededRandom random = RandomFor(job);

            // Each kind of start is the best for some task: one class alone may lie inside, which leaves FromInside nothing to learn.
            Candidate start = ((_round + job) % 4) switch
            {
                3 => new Candidate(_ansatz.Layout, _ansatz.Draw(random)),
                1 => Grown(descent, random),
                _ => FromInside(descent, _ansatz, random),
            };
            return Descend(descent, start, worst);
        })];
    }

    private Candidate[] ImproveRound()
    {
        Candidate[] next = [.. _population];
        int jobs = Jobs(stridesEach: 3);
        int ParentOf(int job) => ((_round * jobs) + job) % next.Length;
        Candidate[] children = _workshop.Each(jobs, (job, descent) =>
        {
            Candidate parent = _population[ParentOf(job)];
            return Descend(descent, parent with { Gates = Moves.Perturb(parent.Gates, _ansatz, RandomFor(job)) }, parent.Score);
        });
        for (int job = 0; job < jobs; job++)
        {
            next[ParentOf(job)] = children[job].Score > next[ParentOf(job)].Score ? children[job] : next[ParentOf(job)];
        }

        return next;
    }

    /// <summary>Gives up early on a descent that is not on course to beat <paramref name="toBeat"/>.</summary>
    private Candidate Descend(Descent descent, Candidate start, double toBeat) => descent.Run(
        _objective,
        _ansatz,
        start,
        [
            new(Stride, toBeat - 0.08),
            new(2 * Stride, toBeat - 0.03),
            new(4 * Stride, toBeat - 0.01),
            new(8 * Stride, toBeat - 0.003),
            new(16 * Stride),
        ],
        Tolerance,
        _workshop.Cancellation);

    /// <summary>
    /// Fits the smallest displacements first and takes in the others by steps. A gate's phase grows with |α|, so the outer points make
    /// the landscape rugged; by the time they come in, the circuit is near an optimum that suits them.
    /// </summary>
    private Candidate FromInside(Descent descent, Ansatz ansatz, SeededRandom random) => _innerParts.Aggregate(
        new Candidate(ansatz.Layout, Moves.DrawInGroups(ansatz, 1 + random.Next(Math.Max(1, ansatz.Layout.UndoneDepth / 8)), random)),
        (candidate, part) => descent.Run(
            part, ansatz, descent.Score(part, candidate).Candidate, 10 + (ansatz.VariableCount / 2), Tolerance, _workshop.Cancellation));

    /// <summary>Trains a circuit of about half the depth, and deepens it in two steps.</summary>
    private Candidate Grown(Descent descent, SeededRandom random)
    {
        int Shallower(int depth, int steps) => depth - (2 * steps * ((depth + 3) / 8));
        (int first, int? second) = _ansatz.Layout;
        Ansatz AnsatzAt(int steps) =>
            new(new GateLayout(Shallower(first, steps), second is null ? null : Shallower(second.Value, steps)), _betaMagnitude);
        Candidate candidate = FromInside(descent, AnsatzAt(2), random);
        for (int steps = 2; steps > 0; steps--)
        {
            candidate = descent.Run(_objective, AnsatzAt(steps), candidate, 2 * Stride, Tolerance, _workshop.Cancellation);
            candidate = Moves.Grow(candidate, AnsatzAt(steps - 1).Layout, random);
        }

        return candidate;
    }
}
