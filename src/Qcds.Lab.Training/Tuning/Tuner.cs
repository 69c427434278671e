using MathNet.Numerics.Statistics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;

namespace Qcds.Lab.Training.Tuning;

public enum TuningStage
{
    /// <summary>On either side of a principal direction.</summary>
    Probe,

    /// <summary>The protocol as it was given, played in turns with the candidate.</summary>
    Given,

    /// <summary>The protocol that the probes led to.</summary>
    Candidate,

    /// <summary>Whichever of those two was chosen, on shots that decide nothing.</summary>
    Result,
}

/// <summary>One batch to play: <see cref="ShotBudget.ShotsPerPoint"/> shots of each of these points of the dataset.</summary>
/// <param name="Round">Of a probe, counted from 1; otherwise 0.</param>
/// <param name="Setting">Of the knobs, in typical misses.</param>
public sealed record Trial(TuningStage Stage, int Round, double[] Setting, int[] Points);

/// <summary>The accuracy at one setting of the knobs.</summary>
/// <param name="Batches">Which of the tuning's batches it is from.</param>
public sealed record TuningMeasurement(TuningStage Stage, int Round, double[] Setting, int[] Batches, double Accuracy, double Error);

/// <summary>
/// Finds the accuracy's peak in the knobs from shots. It asks for one batch at a time, and what it asks for follows from its seed and
/// the counts so far, so a stopped tuning is taken up by feeding it the stored counts again.
/// </summary>
public sealed class Tuner
{
    /// <summary>How far to either side a direction is probed, in widths of the peak. It costs a tenth of the contrast.</summary>
    internal const double ProbeWidths = 0.45;

    /// <summary>Once the peak is known to <see cref="KnownWidths"/>, the probes move closer, where it is less lopsided.</summary>
    private const double CloseProbeWidths = 0.3, KnownWidths = 0.08;

    /// <summary>How far a peak may lie from the given protocol before any shot is taken, in typical misses.</summary>
    private const double PriorMisses = 2;

    /// <summary>The peak is not quite Gaussian, so steps of w widths in all leave each direction in doubt by this × w² widths.</summary>
    private const double StepDoubt = 0.35;

    /// <summary>The candidate must lead by this many errors. One that is no better then passes one time in forty.</summary>
    private const double LeastLeadErrors = 2;

    private readonly IReadOnlyList<ClassLabel> _labels;
    private readonly ShotBudget _budget;
    private readonly bool _isWeighted;

    /// <summary>For each class, the point of its nth draw.</summary>
    private readonly Func<long, int>[] _classes;
    private readonly List<TuningMeasurement> _measurements = [];
    private readonly IEnumerator<(Trial Trial, Count Count)> _trials;
    private long _drawn;

    public Tuner(Dataset dataset, int knobs, IReadOnlyList<PrincipalDirection> directions, ShotBudget budget, ulong seed)
    {
        (_labels, _budget, _isWeighted) = (dataset.Labels, budget, dataset.Weights is not null);
        int[][] classes = [.. Enumerable.Range(0, dataset.Count).GroupBy(point => _labels[point]).Select(members => members.ToArray())];
        SeededRandom random = new(seed);
        Array.ForEach(classes, members => random.Shuffle(members));
        _classes = [.. classes.Select(members => DrawsOf(dataset, members))];
        _trials = Tune(new double[knobs], [.. directions.Take(budget.Directions)]).GetEnumerator();
        Advance();
    }

    /// <summary>Null once the tuning has ended. Its last measurement is then the result.</summary>
    public Trial? Next { get; private set; }

    /// <summary>The batch after <see cref="Next"/>, or null where that has to wait for its counts.</summary>
    public Trial? AfterNext { get; private set; }

    public int BatchesDone { get; private set; }

    public IReadOnlyList<TuningMeasurement> Measurements => _measurements;

    /// <param name="ones">For each point of <see cref="Next"/>.</param>
    public void Record(IReadOnlyList<int> ones)
    {
        (Trial trial, Count count) = _trials.Current;
        foreach ((int point, int onesOfPoint) in trial.Points.Zip(ones))
        {
            count.Tally.Add(point, ShotBudget.ShotsPerPoint, onesOfPoint);
            double share = (double)onesOfPoint / ShotBudget.ShotsPerPoint;
            count.SharesRight.Add(_labels[point] == ClassLabel.B ? share : 1 - share);
        }

        count.Batches.Add(BatchesDone++);
        Advance();
    }

    /// <summary>Points take turns, or come as often as they weigh. Steps of the golden ratio spread any run of draws evenly.</summary>
    private static Func<long, int> DrawsOf(Dataset dataset, int[] members)
    {
        WeightedDraw byWeight = new(dataset, members);
        return dataset.Weights is null
            ? draw => members[draw % members.Length]
            : draw => byWeight.At((draw + 1) * MathNet.Numerics.Constants.GoldenRatio % 1);
    }

    private void Advance() => Next = _trials.MoveNext() ? _trials.Current.Trial : null;

    private IEnumerable<(Trial, Count)> Tune(double[] given, PrincipalDirection[] directions)
    {
        double[] setting = given;
        double[] variances = [.. directions.Select(_ => PriorMisses * PriorMisses)];
        for (int round = 1; round <= _budget.Rounds; round++)
        {
            double squaredWidths = 0;
            foreach ((int index, PrincipalDirection direction) in directions.Index())
            {
                bool isKnown = variances[index] * direction.Curvature < KnownWidths * KnownWidths;
                double probe = direction.Widths(isKnown ? CloseProbeWidths : ProbeWidths);
                Count above = NewCount(TuningStage.Probe, direction.From(setting, probe), round);
                Count below = NewCount(TuningStage.Probe, direction.From(setting, -probe), round);
                foreach ((Trial, Count) trial in InTurns(_budget.ProbeBatches, above, below))
                {
                    yield return trial;
                }

                // A Kalman step: a noisy probe moves the setting little, and so does any probe once the setting is well known.
                (double logRatio, double error) = LogRatio(above, below);
                double trust = variances[index] / (variances[index] + Math.Pow(direction.PeakFrom(error, probe), 2));
                double step = Math.Clamp(trust * direction.PeakFrom(logRatio, probe), -direction.Widths(1), direction.Widths(1));
                setting = direction.From(setting, step);
                variances[index] *= 1 - trust;
                squaredWidths += direction.Curvature * ((step * step) - Math.Pow(trust * direction.PeakFrom(error, probe), 2));
            }

            // The directions are independent only near the peak, so a step beyond the noise along one unsettles them all.
            double doubt = Math.Pow(StepDoubt * Math.Max(squaredWidths, 0), 2);
            variances = [.. variances.Zip(directions, (old, each) => Math.Min(old + (doubt / each.Curvature), PriorMisses * PriorMisses))];
        }

        if (_budget.Rounds > 0)
        {
            (Count before, Count after) = (NewCount(TuningStage.Given, given), NewCount(TuningStage.Candidate, setting));
            foreach ((Trial, Count) trial in InTurns(_budget.CheckBatches, before, after))
            {
                yield return trial;
            }

            (double old, double tuned, double error) = Compare(before, after);
            setting = tuned - old > LeastLeadErrors * error ? setting : given;
        }

        Count result = NewCount(TuningStage.Result, setting);
        foreach ((Trial, Count) trial in InTurns(_budget.ReportBatches, result))
        {
            yield return trial;
        }

        Close(result);
    }

    /// <summary>Of the two contrasts. Their mean is held above their noise, so that a device that shows nothing gives no step.</summary>
    private (double Value, double Error) LogRatio(Count above, Count below)
    {
        (double first, double second, double error) = Compare(above, below);
        double sum = Math.Max(first + second - 1, 3 * error);
        return (2 * Math.Atanh(Math.Clamp((first - second) / sum, -0.9, 0.9)), 2 * error / sum);
    }

    /// <summary>
    /// Both accuracies, and the error of their difference. Both sides played the same points, but a change of setting does not suit all
    /// points alike, so the scatter of the points' differences counts beside the shot noise.
    /// </summary>
    private (double First, double Second, double Error) Compare(Count first, Count second)
    {
        (AccuracyEstimate one, AccuracyEstimate other) = (Close(first), Close(second));
        double scatter =
            first.SharesRight.Zip(second.SharesRight, (a, b) => a - b).StandardDeviation() / Math.Sqrt(first.SharesRight.Count);
        return (one.Accuracy, other.Accuracy, Math.Max(scatter, double.Hypot(one.ShotNoiseError, other.ShotNoiseError)));
    }

    private Count NewCount(TuningStage stage, double[] setting, int round = 0) => new(stage, round, setting, new PointTally(_labels.Count));

    /// <summary>All sides play the same points, and their order turns round each time, so that a steady drift favours none.</summary>
    private IEnumerable<(Trial, Count)> InTurns(int batches, params Count[] sides)
    {
        List<(Trial Trial, Count Count)> turns = [];
        for (int batch = 0; batch < batches; batch++)
        {
            int[] points =
            [
                .. from place in Enumerable.Range(0, _budget.Points / 2)
                   from draw in _classes
                   select draw(_drawn + place),
            ];
            _drawn += _budget.Points / 2;
            foreach (Count side in (BatchesDone + turns.Count) / 2 % 2 == 0 ? sides : Enumerable.Reverse(sides))
            {
                turns.Add((new Trial(side.Stage, side.Round, side.Setting, points), side));
            }
        }

        for (int turn = 0; turn < turns.Count; turn++)
        {
            AfterNext = turn + 1 < turns.Count ? turns[turn + 1].Trial : null;
            yield return turns[turn];
        }
    }

    private AccuracyEstimate Close(Count count)
    {
        // Points that were drawn by weight count as often as they were played.
        double[]? weights = _isWeighted ? [.. count.Tally.Shots.Select(shots => (double)shots)] : null;
        AccuracyEstimate estimate = AccuracyEstimate.From(count.Tally, _labels, weights)!;
        _measurements.Add(new(count.Stage, count.Round, count.Setting, [.. count.Batches], estimate.Accuracy, estimate.Error));
        return estimate;
    }

    private sealed record Count(TuningStage Stage, int Round, double[] Setting, PointTally Tally)
    {
        public List<int> Batches { get; } = [];

        /// <summary>Of each point's shots, in the order played.</summary>
        public List<double> SharesRight { get; } = [];
    }
}
