using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics;
using Qcds.Lab.Physics.General;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Training.Shaped;

/// <summary>How far the shaped recipe has come. It is stored as part of a <see cref="TrainingCheckpoint"/>.</summary>
/// <param name="Population">The results of finished descents that are still kept, best first.</param>
/// <param name="Round">The rounds finished. The next one's random numbers follow from it.</param>
/// <param name="Spent">The evaluations that count against the budget.</param>
public sealed record ShapedState(IReadOnlyList<ShapedCandidate> Population, int Round = 0, long Spent = 0)
{
    /// <summary>The best protocol of the search so far, also from a descent that is not over.</summary>
    public ShapedCandidate? Best { get; init; }

    /// <summary>As far as the last descent, on all points, has taken it.</summary>
    public ShapedCandidate? Polished { get; init; }

    /// <summary>The best on the smaller coreset. Its score is no match for the others', but it is better than no protocol.</summary>
    public ShapedCandidate? Untried { get; init; }

    public ShapedCandidate? BestSoFar() => Polished ?? Best ?? Untried;

    /// <summary>Keeps the protocols and the effort spent, but no score.</summary>
    public ShapedState ForAnotherCalibration() => this with
    {
        Population = [.. Population.Select(candidate => candidate with { Score = 0 })],
        Best = BestSoFar() is { } best ? best with { Score = 0 } : null,
        Polished = null,
        Untried = null,
    };
}

/// <summary>
/// The shaped recipe's search. The first part of its budget goes to fresh starts of several lengths and kinds. The best are then perturbed
/// and descend again, while their number shrinks. It works in rounds of a fixed size, so the threads do not change the result.
/// </summary>
internal sealed class ShapedSearch
{
    private const int MostJobsPerRound = 8;
    private const double StartingShare = 0.6;
    private const int FirstPopulation = 6;

    /// <summary>Lets a drive pass its limit by a percent or two, which keeps the landscape soft while searching.</summary>
    private const double Stiffness = 0.02;

    /// <summary>Good to about 3e-3 in the accuracy.</summary>
    private static readonly Resolution Coarse = new(1.4, 0.35, 4e-4f);

    private readonly ShapedOptions _shape;
    private readonly ShapedDescent _descent;
    private readonly Func<long> _evaluations;
    private readonly ShapedModel _few;
    private readonly ShapedModel _many;
    private readonly ShapedLayout[] _layouts;
    private readonly Lazy<WeightedPoint[]> _fringe;
    private readonly (long Budget, ulong Seed, int Threads, CancellationToken Cancellation) _run;
    private readonly Lock _tracking = new();

    /// <param name="evaluations">How many <paramref name="descent"/> has made.</param>
    public ShapedSearch(
        WeightedPoint[] points,
        DeviceParameters calibration,
        TrainingOptions options,
        ShapedState state,
        ShapedDescent descent,
        Func<long> evaluations,
        CancellationToken cancellation)
    {
        (_shape, State, _descent, _evaluations) = (options.ShapeOrDefault, state, descent, evaluations);
        _run = (Budget(options), options.Seed, options.Threads, cancellation);
        ShapedModel On(int count) => new(
            calibration,
            [calibration.Model],
            ShapedDescent.AgainstChance(Coreset.Of(points, count, count).OrderBy(point => point.Alpha.Magnitude)),
            Coarse,
            WithDecoherence: !options.Lossless);
        (_few, _many, _layouts) = (On(160), On(320), [.. _shape.Layouts(calibration)]);
        _fringe = new(() => Starts.Fringe(_many.Points, _shape.LargestWaveNumber(calibration), cancellation));
    }

    /// <summary>It may be read from any thread.</summary>
    public ShapedState State { get; private set; }

    public bool IsStarting => State.Spent < StartingShare * _run.Budget;

    public bool IsOver => State.Population.Count > 0 && State.Spent >= _run.Budget;

    /// <summary>
    /// The length of a descent on part of the points. A small budget makes for short descents, so that it allows several.
    /// </summary>
    private int Stride => (int)Math.Clamp(_run.Budget / 100, 8, 60);

    public static long Budget(TrainingOptions options) => options.Evaluations ?? 60_000;

    /// <summary>What the search begins with, for a training that is stopped before its first evaluation.</summary>
    public ShapedCandidate FirstStart() => new(_layouts[0], StartKind.FromInside, Starts.Draw(_layouts[0], RandomFor(0)));

    public void RunRound()
    {
        long before = _evaluations();
        IReadOnlyList<ShapedCandidate> parents = State.Population;
        bool starting = IsStarting || parents.Count == 0;
        int jobs = (int)Math.Clamp(_run.Budget / (40 * Stride), 2, MostJobsPerRound);
        ShapedCandidate[] found = new ShapedCandidate[starting ? jobs : Math.Max(parents.Count, 2)];
        Workers.For(
            found.Length,
            () => 0,
            (job, _) => found[job] =
                starting ? Start((State.Round * jobs) + job, RandomFor(job)) : Improve(parents[job % parents.Count], RandomFor(job)),
            _run.Cancellation,
            _run.Threads);

        // A child competes with its own parent only, so that one family cannot crowd out the others.
        IEnumerable<ShapedCandidate> next = starting
            ? parents.Concat(found)
            : parents.Select(
                (parent, index) => found.Where((_, job) => job % parents.Count == index).Prepend(parent).MaxBy(one => one.Score)!);
        long spent = State.Spent + _evaluations() - before;
        double improved = Math.Clamp((((double)spent / _run.Budget) - StartingShare) / (1 - StartingShare), 0, 1);
        int kept = 2 * (int)Math.Ceiling(FirstPopulation / 2.0 * Math.Max(1 - (1.5 * improved), 0.01));
        ShapedCandidate[] population = [.. next.OrderByDescending(candidate => candidate.Score).Take(kept)];
        State = State with { Population = population, Round = State.Round + 1, Spent = spent };
    }

    private SeededRandom RandomFor(int job) => new(SeededRandom.Derive(_run.Seed, State.Round, job));

    /// <summary>Every length and kind is tried once. From then on, two starts in three are like one of the best so far.</summary>
    private ShapedCandidate Start(int number, SeededRandom random)
    {
        StartKind[] kinds = Enum.GetValues<StartKind>();
        (ShapedLayout layout, StartKind kind) = (_layouts[number % _layouts.Length], kinds[number / _layouts.Length % kinds.Length]);
        if (number >= _layouts.Length * kinds.Length && State.Population.Count > 0 && random.Next(3) > 0)
        {
            ShapedCandidate model = State.Population[random.Next(Math.Min(State.Population.Count, 4))];

            // Two times in five it takes the next longer or shorter length.
            int length = Array.IndexOf(_layouts, model.Layout) + ((random.Next(5) - 2) / 2);
            (layout, kind) = (_layouts[Math.Clamp(length, 0, _layouts.Length - 1)], model.Start);
        }

        ShapedCandidate candidate = new(layout, kind, Starts.Draw(layout, random));
        WeightedPoint[] outward = kind switch { StartKind.FromInside => _few.Points, StartKind.FromFringes => _fringe.Value, _ => [] };
        for (int count = 2 * PulseModel.Lanes; count < outward.Length; count += PulseModel.Lanes)
        {
            candidate = _descent.Run(_few with { Points = outward[..count] }, candidate, Stride, Stiffness);
        }

        candidate = _descent.Run(_few, candidate, (kind == StartKind.AllAtOnce ? 8 : 3) * Stride, Stiffness, improved: TrackUntried);
        return _descent.Run(_many, candidate, 2 * Stride, Stiffness, improved: Track);
    }

    private ShapedCandidate Improve(ShapedCandidate parent, SeededRandom random)
    {
        int coefficients = parent.Layout.Coefficients;
        int length = 1 + random.Next(coefficients);
        int first = random.Next(coefficients - length + 1);
        double[] variables = Starts.Perturbed(parent.Variables, first..(first + length), 0.6 * random.NextDouble(), random);
        return _descent.Run(_many, parent with { Variables = variables }, 12 * Stride, Stiffness, improved: Track);
    }

    private void TrackUntried(ShapedCandidate candidate)
    {
        lock (_tracking)
        {
            State = State.Best is not null || State.Untried?.Score >= candidate.Score ? State : State with { Untried = candidate };
        }
    }

    private void Track(ShapedCandidate candidate)
    {
        lock (_tracking)
        {
            State = State.Best?.Score >= candidate.Score ? State : State with { Best = candidate, Untried = null };
        }
    }
}
