using System.Text.Json.Serialization;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs;

namespace Qcds.Lab.Runs.Listenings;

/// <summary>A copy of the confusion that a listening undoes, so that it outlasts the run that measured it.</summary>
/// <param name="RunId">The labelled run; null if the confusion is predicted.</param>
/// <param name="CalibrationVersion">That it was measured or predicted at.</param>
public sealed record UsedConfusion(Confusion Rates, string? RunId, string? DatasetName, long CalibrationVersion)
{
    /// <summary>Whether a shot has been taken at another calibration than that.</summary>
    public bool IsOutdated { get; init; }

    [JsonIgnore]
    public string Source => RunId is null ? "predicted" : "measured";

    [JsonIgnore]
    public string Origin => RunId is null ? "predicted by the protocol's training" : $"measured in run {RunId} on {DatasetName}";
}

/// <summary>A listening's result so far.</summary>
/// <param name="Confusion">Null if none is known.</param>
public sealed record ListeningSummary(bool UntilCancelled, UsedConfusion? Confusion, long Shots = 0, long Ones = 0)
{
    /// <summary>A sound listening at a share of 0 or 1 goes beyond this about once in a thousand.</summary>
    private const double ErrorsInAll = 3.1;

    /// <summary>Once in 3 million batches, since a listening may have very many.</summary>
    private const double ErrorsInBatch = 5;

    private const string Causes = "The signals are of neither class, the source has lost its phase, or the device has changed. " +
        "Do not trust the share until a new labelled run agrees.";

    /// <summary>Bounds the record of a listening that lasts through many calibrations.</summary>
    private const int MostWarnings = 40;

    private const string WarningsLeftOut = "Some earlier warnings are left out here. Each batch records its own calibration.";

    /// <summary>The sensing marker of the latest batch, in nanoseconds from the start of a shot.</summary>
    public double WindowStartNs { get; init; }

    public double WindowNs { get; init; }

    /// <summary>When the next shot could begin at the earliest, in Unix seconds.</summary>
    public double EndsAt { get; init; }

    /// <summary>The first batch that no mixture could give by itself. Weeks of sound shots would hide it in the sum.</summary>
    public int? FirstStrayBatch { get; init; }

    [JsonIgnore]
    public ShareEstimate? Share => Confusion is null ? null : ShareEstimate.From(Ones, Shots, Confusion.Rates);

    internal ListeningSummary After(int index, HeardBatch batch) => this with
    {
        Shots = Shots + batch.Shots,
        Ones = Ones + batch.Ones,
        EndsAt = batch.TimeOf(batch.Shots),
        FirstStrayBatch =
            FirstStrayBatch ?? (Math.Abs(Confusion?.Rates.ErrorsOutside(batch.Ones, batch.Shots) ?? 0) > ErrorsInBatch ? index : null),
    };

    /// <summary>The job with what holds now in place of what held <paramref name="before"/>.</summary>
    internal Job Warn(Job job, ListeningSummary before)
    {
        string[] others = [.. job.Warnings.Except(before.Warnings())];
        const int Half = MostWarnings / 2;
        string[] kept = others.Length > MostWarnings + 1 ? [.. others[..Half], WarningsLeftOut, .. others[^Half..]] : others;
        return job with { Warnings = [.. kept.Union(Warnings())] };
    }

    /// <summary>Their words do not change with the counts, so that a client shows each once.</summary>
    internal IEnumerable<string> Warnings()
    {
        if (Confusion is not { Rates: var rates })
        {
            yield return "The shots are stored, but there is no share of class B: this protocol has no labelled run on this device, " +
                "and its file predicts no rates for the classes. Run it once on labelled points, with qcds run CIRCUIT --dataset CSV, " +
                "and then listen again.";
            yield break;
        }

        string both = $"pA = {rates.PA:F3} and pB = {rates.PB:F3}, {Confusion.Origin}";
        if (ShareEstimate.From(0, 1, rates) is null)
        {
            yield return $"The shots are stored, but there is no share of class B: {both}, do not differ beyond their errors. " +
                "Run the protocol on more labelled points, or train it again.";
        }

        if (Confusion.IsOutdated)
        {
            yield return $"The confusion was {Confusion.Origin}, at another calibration than this listening's. " +
                "The share's error does not cover a change of the device. Run the protocol on labelled points again.";
        }

        double errors = Shots == 0 ? 0 : rates.ErrorsOutside(Ones, Shots);
        if (Math.Abs(errors) > ErrorsInAll)
        {
            yield return $"The fraction of ones is {(errors < 0 ? "below" : "above")} what any mixture of the classes could give, " +
                $"with {both}. {Causes}";
        }
        else if (FirstStrayBatch is { } batch)
        {
            yield return $"In batch {batch}, and perhaps in later ones, the fraction of ones was outside what any mixture of the " +
                $"classes could give, with {both}. {Causes}";
        }
    }
}
