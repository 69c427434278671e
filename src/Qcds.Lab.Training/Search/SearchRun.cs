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
    private const int GrowthSteps = 2;
    private const double Tolerance = 2e-4;

    /// <summary>Two optima whose scores are this close are taken to be the same one.</summary>
    private const double SameScore = 3e-4;

    /// <summary>
    /// In evaluations × depth², which is some seconds. A round that is stopped before this is simply played again, so that the seed
    /// still fixes the circuit. A longer one goes on from where its descents stood.
    /// </summary>
    private const double LongRound = 1e6;

    private readonly DescentPool _pool;
    private readonly Action<TrainingStage> _report;
    private readonly Ansatz _ansatz;
    private readonly double _betaMagnitude;
    private readonly Objective _objective;
    private readonly Objective[] _innerParts;
    private readonly long _budget;
    private readonly ulong _seed;

    /// <summary>As it was when this round began.</summary>
    private RecipeState _state;

    /// <summary>Where each descent of this round stands; null before its first evaluation, and empty between rounds.</summary>
    private Unfinished?[] _descents = [];

    private long _evaluationsBeforeRound;

    /// <param name="report">Called after each round.</param>
    public SearchRun(DescentPool pool, TrainingSet set, RecipeState state, long budget, ulong seed, Action<TrainingStage> report)
    {
        GateLayout layout = state.Layout;
        (_state, _report) = (state, report);
        (_pool, _betaMagnitude, _budget, _seed) = (pool, set.Calibration.Controls.BetaMagnitude, budget, seed);
        _ansatz = new Ansatz(layout, _betaMagnitude);

        // The response can change over a distance of about 1 / (|β| × depth).
        double detail = 1 / (_betaMagnitude * layout.UndoneDepth);
        WeightedPoint[] points = [.. Coreset.Of(set.Fitted, least: 160, most: 512, detail).OrderBy(point => point.Alpha.Magnitude)];
        _objective = set.ForSearch(points, layout);
        double[] innerShares = [0.22, 0.36, 0.5, 0.66, 0.83];
        _innerParts = [.. innerShares.Select(share => set.ForSearch(Innermost(points, share), layout))];
    }

    public IReadOnlyList<Candidate> Finalists => [.. Population.Take(LastPopulation)];

    public RecipeState State
    {
        get
        {
            Unfinished[] begun = [.. _descents.OfType<Unfinished>()];
            Candidate? best = begun
                .Where(descent => descent.Candidate.Layout == _ansatz.Layout)
                .Select(descent => descent.Step == Unfinished.LastStep ? descent.Candidate : descent.Candidate with { Score = 0 })
                .Prepend(_state.Best)
                .MaxBy(candidate => candidate?.Score);
            long spent = begun.Length == 0 ? 0 : _pool.Evaluations - _evaluationsBeforeRound;
            return spent * Math.Pow(_ansatz.Layout.UndoneDepth, 2) < LongRound
                ? _state with { Best = best }
                : _state with { Best = best, Unfinished = begun, Spent = _state.Spent + spent, Round = _state.Round + 1 };
        }
    }

    private IReadOnlyList<Candidate> Population => _state.Population;

    /// <summary>A descent's length grows with the number of variables.</summary>
    private int Stride => 10 + (int)(0.4 * _ansatz.VariableCount);

    /// <summary>Enough to level off up to depth 16. Deeper circuits get fewer evaluations, since each costs far more.</summary>
    public static long DefaultBudget(GateLayout layout) => layout.UndoneDepth <= 16
        ? Math.Min(2000 * layout.UndoneDepth * layout.UndoneDepth, 200_000)
        : 200_000 * 16 * 16 / (layout.UndoneDepth * (layout.UndoneDepth + 16) / 2);

    public void Advance(double share)
    {
        while (Population.Count == 0 || _state.Unfinished.Count > 0 || _state.Spent < share * _budget)
        {
            _evaluationsBeforeRound = _pool.Evaluations;
            double improved = (((double)_state.Spent / _budget) - StartingShare) / (1 - StartingShare);
            int size = (int)Math.Round(FirstPopulation * Math.Pow((double)LastPopulation / FirstPopulation, Math.Clamp(improved, 0, 1)));
            IEnumerable<Candidate> next = _state.Unfinished.Count > 0 ? ResumedRound() : improved < 0 ? StartRound() : ImproveRound();
            List<Candidate> kept = [];
            foreach (Candidate candidate in next.OrderByDescending(candidate => candidate.Score))
            {
                if (kept.Count == 0 || (kept.Count < size && kept[^1].Score - candidate.Score > SameScore))
                {
                    kept.Add(candidate);
                }
            }

            _descents = [];
            _state = _state with
            {
                Population = kept,
                Unfinished = [],
                Best = _state.Best?.Score > kept[0].Score ? _state.Best : kept[0],
                Spent = _state.Spent + _pool.Evaluations - _evaluationsBeforeRound,
                Round = _state.Round + 1,
            };
            _report(improved < 0 ? TrainingStage.Starting : TrainingStage.Improving);
        }
    }

    private static IEnumerable<WeightedPoint> Innermost(WeightedPoint[] outward, double share)
    {
        double taken = 0;
        return outward.TakeWhile((point, index) => (taken += point.WeightOfG + point.WeightOfE) <= share || index == 0);
    }

    private SeededRandom RandomFor(int job) => new(SeededRandom.Derive(_seed, _state.Round, job));

    /// <summary>A small budget makes for small rounds, so that it is not overrun by much.</summary>
    private int Jobs(int stridesEach) => (int)Math.Clamp(_budget / 8 / (stridesEach * Stride), 2, JobsPerRound);

    /// <summary>Keeps track of where a job's descent stands.</summary>
    private Action<Candidate> Track(int job, int step) => candidate => _descents[job] = new Unfinished(candidate, step);

    private IEnumerable<Candidate> StartRound()
    {
        double worst = Population.Count < FirstPopulation ? double.NegativeInfinity : Population[^1].Score;
        _descents = new Unfinished?[Jobs(stridesEach: 10)];
        return [.. Population, .. _pool.Each(_descents.Length, (job, descent) =>
        {
            SeededRandom random = RandomFor(job);

            // Each kind of start is the best for some task: one class alone may lie inside, which leaves FromInside nothing to learn.
            Candidate start = ((_state.Round + job) % 4) switch
            {
                3 => new Candidate(_ansatz.Layout, _ansatz.Draw(random)),
                1 => Grown(job, descent, FromInside(job, descent, Fresh(Shallower(GrowthSteps), random)), random),
                _ => FromInside(job, descent, Fresh(_ansatz.Layout, random)),
            };
            return Descend(job, descent, start, worst);
        })];
    }

    private Candidate[] ImproveRound()
    {
        Candidate[] next = [.. Population];
        int jobs = Jobs(stridesEach: 3);
        int ParentOf(int job) => ((_state.Round * jobs) + job) % next.Length;
        _descents = new Unfinished?[jobs];
        Candidate[] children = _pool.Each(jobs, (job, descent) =>
        {
            Candidate parent = Population[ParentOf(job)];
            return Descend(job, descent, parent with { Gates = Moves.Perturb(parent.Gates, _ansatz, RandomFor(job)) }, parent.Score);
        });
        for (int job = 0; job < jobs; job++)
        {
            next[ParentOf(job)] = children[job].Score > next[ParentOf(job)].Score ? children[job] : next[ParentOf(job)];
        }

        return next;
    }

    private IEnumerable<Candidate> ResumedRound()
    {
        _descents = [.. _state.Unfinished];
        return [.. Population, .. _pool.Each(_descents.Length, (job, descent) =>
        {
            Candidate start = FromInside(job, descent, _state.Unfinished[job]);
            start = start.Layout == _ansatz.Layout ? start : Grown(job, descent, start, RandomFor(job));
            return Descend(job, descent, start, Population.Count == 0 ? double.NegativeInfinity : Population[^1].Score);
        })];
    }

    /// <summary>Gives up early on a descent that is not on course to beat <paramref name="toBeat"/>.</summary>
    private Candidate Descend(int job, Descent descent, Candidate start, double toBeat) => descent.Run(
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
        Track(job, Unfinished.LastStep));

    private Unfinished Fresh(GateLayout layout, SeededRandom random)
    {
        int groups = 1 + random.Next(Math.Max(1, layout.UndoneDepth / 8));
        return new Unfinished(new Candidate(layout, Moves.DrawInGroups(new Ansatz(layout, _betaMagnitude), groups, random)), Step: 0);
    }

    /// <summary>
    /// Fits the smallest displacements first and takes in the others by steps. A gate's phase grows with |α|, so the outer points make
    /// the landscape rugged; by the time they come in, the circuit is near an optimum that suits them.
    /// </summary>
    private Candidate FromInside(int job, Descent descent, Unfinished start)
    {
        (Candidate candidate, Ansatz ansatz) = (start.Candidate, new Ansatz(start.Candidate.Layout, _betaMagnitude));
        for (int step = start.Step; step < _innerParts.Length; step++)
        {
            candidate = descent.Score(_innerParts[step], candidate).Candidate;
            candidate = descent.Run(_innerParts[step], ansatz, candidate, 10 + (ansatz.VariableCount / 2), Tolerance, Track(job, step));
        }

        return candidate;
    }

    /// <summary>Each step takes off about a quarter of the depth.</summary>
    private GateLayout Shallower(int steps)
    {
        int Less(int depth) => depth - (2 * steps * ((depth + 3) / 8));
        (int first, int? second) = _ansatz.Layout;
        return new GateLayout(Less(first), second is null ? null : Less(second.Value));
    }

    /// <summary>Trains a shallower circuit, and deepens it by steps.</summary>
    private Candidate Grown(int job, Descent descent, Candidate candidate, SeededRandom random)
    {
        for (int steps = candidate.Layout == Shallower(GrowthSteps) ? GrowthSteps : 1; steps > 0; steps--)
        {
            Ansatz ansatz = new(Shallower(steps), _betaMagnitude);
            candidate = descent.Run(_objective, ansatz, candidate, 2 * Stride, Tolerance, Track(job, Unfinished.LastStep));
            candidate = Moves.Grow(candidate, Shallower(steps - 1), random);
        }

        return candidate;
    }
}
