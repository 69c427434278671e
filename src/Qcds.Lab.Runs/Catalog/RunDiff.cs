using System.Text.Json;
using System.Text.Json.Nodes;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Runs.Export;

namespace Qcds.Lab.Runs.Catalog;

/// <summary>What differed between two runs, part by part. A part that was the same has no rows.</summary>
public sealed class RunDiff(StoredRun first, StoredRun second)
{
    /// <summary>The fields of an export that say what came out.</summary>
    private static readonly string[] ResultFields =
    [
        "state", "total_shots", "accuracy", "accuracy_error", "p_a", "p_b",
        "ones", "share_b", "share_b_error", "share_b_low", "share_b_high",
    ];

    /// <summary>The fields that another part has, or that say nothing about what was played.</summary>
    private static readonly string[] OtherFields =
    [
        "run_id", "name", "tags", "note", "message", "warnings", "submitted_by", "submitted_at", "started_at", "finished_at",
        "acquire_seconds", "circuit_name", "circuit", "calibrations", "config", "seed",
    ];

    private readonly (JsonObject First, JsonObject Second) _exported = (Provenance.Of(first), Provenance.Of(second));

    public IReadOnlyList<Difference> Results => [.. Fields(ResultFields.Contains).Select(Explained), .. FractionsOfOnes()];

    /// <summary>The training's record comes last, since it does not change what is played.</summary>
    public IReadOnlyList<Difference> Circuit =>
    [
        .. JsonDiff.Between(_exported.First["circuit_name"], _exported.Second["circuit_name"], "name"),
        .. JsonDiff.Between(_exported.First["circuit"], _exported.Second["circuit"])
            .Select(row => row.Key is "" ? row with { Key = "circuit" } : row)
            .OrderBy(row => row.Key.StartsWith("training", StringComparison.Ordinal)),
    ];

    /// <summary>The values are those of each run's last batch.</summary>
    public IReadOnlyList<Difference> Calibration =>
    [
        .. Of(run => new { Version = string.Join(", then ", run.Calibrations.Select(each => each.Version)) }),
        .. Of(run => DeviceKey.ToValues(run.Calibrations[^1].Values)),
    ];

    /// <summary>Keys that only one run's release or driver has come last.</summary>
    public IReadOnlyList<Difference> Config =>
    [
        .. JsonDiff.Between(_exported.First["config"], _exported.Second["config"]).OrderBy(row => row.First is null || row.Second is null),
    ];

    /// <summary>The kind of run, its points, pulses and shots, its seed, and the software.</summary>
    public IReadOnlyList<Difference> Experiment =>
    [
        .. Fields(key => !ResultFields.Contains(key) && !OtherFields.Contains(key)),
        .. Of(run => new { run.Summary.Points, Seed = $"{run.Job.Seed}" }),
        .. PointsThatMoved(),
    ];

    /// <summary>
    /// The second accuracy minus the first, with one standard deviation. On the same points the error from their choice is common to
    /// both, and only shot noise counts.
    /// </summary>
    public (double Value, double Error)? AccuracyChange =>
        (first.Summary.Estimate, second.Summary.Estimate) is (AccuracyEstimate one, AccuracyEstimate other)
            ? (other.Accuracy - one.Accuracy,
                HaveSamePoints ? double.Hypot(one.ShotNoiseError, other.ShotNoiseError) : double.Hypot(one.Error, other.Error))
            : null;

    private bool HaveSamePoints => first.Summary.Points == second.Summary.Points && !PointsThatMoved().Any()
        && (first.Points is null) == (second.Points is null) && JsonNode.DeepEquals(_exported.First["axes"], _exported.Second["axes"]);

    private IEnumerable<Difference> Of<T>(Func<StoredRun, T> part) => JsonDiff.Between(
        JsonSerializer.SerializeToNode(part(first), StoredJson.Options), JsonSerializer.SerializeToNode(part(second), StoredJson.Options));

    private IEnumerable<Difference> Fields(Func<string, bool> isWanted) =>
        _exported.First.Concat(_exported.Second).Select(field => field.Key).Distinct().Where(isWanted)
            .SelectMany(key => JsonDiff.Between(_exported.First[key], _exported.Second[key], key));

    private Difference Explained(Difference row) => row.Key is "accuracy" && AccuracyChange is var (_, error)
        ? row with { Remark = $"± {error:G2}{(HaveSamePoints ? " from shot noise, on the same points" : "")}" }
        : row;

    /// <summary>Two datasets may share a name and a size, and still differ.</summary>
    private IEnumerable<Difference> PointsThatMoved()
    {
        if (first.Points is { } one && second.Points is { } other && one.Count == other.Count)
        {
            (Dataset? task, Dataset? otherTask) = (first.Dataset, second.Dataset);
            bool Relabelled(int point) => task is not null && otherTask is not null
                && (task.Labels[point], task.RelativeWeights[point]) != (otherTask.Labels[point], otherTask.RelativeWeights[point]);
            int moved = Enumerable.Range(0, one.Count).Count(point => one.Alphas[point] != other.Alphas[point] || Relabelled(point));
            if (moved > 0)
            {
                string size = $"{one.Count} points";
                yield return new("dataset", size, size, Remark: $"{moved} differ in place, label or weight");
            }
        }
    }

    /// <summary>The result of a run that has no accuracy, and a finer one for a run that has.</summary>
    private IEnumerable<Difference> FractionsOfOnes()
    {
        static double? Share(PointTally tally) => tally.TotalShots > 0 ? tally.Ones.Sum(ones => (double)ones) / tally.TotalShots : null;
        (PointTally one, PointTally other) = (first.Tally, second.Tally);
        int[] shared = HaveSamePoints ? [.. Enumerable.Range(0, one.PointCount).Where(at => one.Shots[at] > 0 && other.Shots[at] > 0)] : [];
        double Rms(Func<int, double> square) => Math.Sqrt(shared.Average(square));

        // If a point's probability p is the same in both, the difference has the variance p(1 − p)(1/n + 1/m). The pooled
        // fraction f gives p(1 − p) without bias as f(1 − f)(n + m)/(n + m − 1).
        double Variance(int at)
        {
            double shots = one.Shots[at] + other.Shots[at];
            double pooled = (one.Ones[at] + other.Ones[at]) / shots;
            return pooled * (1 - pooled) * shots / (shots - 1) * ((1.0 / one.Shots[at]) + (1.0 / other.Shots[at]));
        }

        double observed = shared is [] ? 0 : Rms(at => Math.Pow(other.FractionOnes(at) - one.FractionOnes(at), 2));
        (double? before, double? after) = (Share(one), Share(other));
        if (observed > 0 || before != after)
        {
            string remark = shared is [] ? "" : $"by point {observed:G2} rms, where shot noise alone gives {Rms(Variance):G2}";
            yield return new("fraction_ones", before?.ToString(null, null), after?.ToString(null, null), after - before, remark);
        }
    }
}
