using Qcds.Lab.Baselines;
using Qcds.Lab.ComparisonJobs;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Service.Mapping;
using static Qcds.V1.SubmitComparisonRequest.Types;
using Messages = Qcds.V1.Comparison.Types;

namespace Qcds.Lab.Service.Comparison;

public sealed class ComparisonMessages(JobStore store, JobMessages jobs)
{
    public static ComparisonRequest ToRequest(V1.SubmitComparisonRequest message) => new([.. message.Protocols])
    {
        Task = message.Task is { } task
            ? new TaskChoice(
                task.Name, task.HasWinding ? task.Winding : null, task.HasRadius ? task.Radius : null, task.HasScale ? task.Scale : 1)
            : null,
        Dataset = message.Dataset is null ? null : StoredDataset.Of(SharedMessages.ToDataset(message.Dataset)),
        Test = message.Test is null ? null : StoredDataset.Of(SharedMessages.ToDataset(message.Test)),
        RunId = message.HasRunId ? message.RunId : null,
        Depth = message.HasDepth ? message.Depth : Study.DefaultDepth,
        ShotsPerPoint = message.HasShotsPerPoint ? message.ShotsPerPoint : null,
        UsesNetworks = Enum.IsDefined(message.Classifier)
            ? message.Classifier == Classifier.Mlp
            : throw new BadInputException("classifier", $"{(int)message.Classifier} is not a classifier."),
        Effort = message.HasEffort ? message.Effort : 1,
        PhotonPenalty = message.PhotonPenalty,
    };

    public V1.Comparison ToMessage(Job job)
    {
        ComparisonSummary summary = ComparisonSummary.Of(job);
        ComparisonResults results = ComparisonResults.Of(store, job);
        Messages.Advantage? Over(ProtocolResult? other, string qcds = ProtocolCatalog.Qcds) =>
            results.AdvantageOver(other, qcds) is { } lead
                ? new Messages.Advantage { Over = other!.Protocol, Value = lead.Accuracy, Error = lead.Error }
                : null;
        IEnumerable<ProtocolResult> scored = summary.Protocols.Select(results.Find).Where(row => row?.Score is not null)!;
        return new V1.Comparison
        {
            Job = jobs.ToMessage(job),
            Problem = summary.Problem,
            TrainingPoints = summary.TrainingPoints,
            ScoringPoints = summary.ScoringPoints,
            Results = { scored.Select(row => ToMessage(row, Over(row))) },
            Advantage = Over(results.Best(Standing.Demonstrated)),
            AdvantageOverIdealised = Over(results.Best(Standing.Demonstrated, Standing.Idealised)),
            ShapedAdvantage = Over(results.Best(Standing.Demonstrated), ProtocolCatalog.Shaped),
            ShapedAdvantageOverIdealised = Over(results.Best(Standing.Demonstrated, Standing.Idealised), ProtocolCatalog.Shaped),
            Calibration = store.InputOf(job).Calibration.ToMessage(),
            Classifier = summary.UsesNetworks ? "mlp" : "bayes",
        };
    }

    private static Messages.Result ToMessage(ProtocolResult row, Messages.Advantage? advantage)
    {
        Messages.Result message = new()
        {
            Protocol = row.Protocol,
            Standing = (Messages.Standing)row.Standing,
            Accuracy = row.Score!.Value.Accuracy,
            AccuracyError = row.Score.Value.Error,
            Simulated = row.IsSimulated,
            RunId = row.RunId ?? "",
            Settings = { row.Settings.ToDictionary() },
            Advantage = advantage,
        };
        SetIfGiven(row.LosslessAccuracy, value => message.LosslessAccuracy = value);
        SetIfGiven(row.Resources.ProbePhotons, value => message.ProbePhotons = value);
        SetIfGiven(row.Resources.DurationUs, value => message.DurationUs = value);
        SetIfGiven(row.Resources.EntanglingGates, value => message.EntanglingGates = value);
        SetIfGiven(row.Resources.Parameters, value => message.Parameters = value);
        return message;
    }

    private static void SetIfGiven<T>(T? value, Action<T> set)
        where T : struct
    {
        if (value is { } given)
        {
            set(given);
        }
    }
}
