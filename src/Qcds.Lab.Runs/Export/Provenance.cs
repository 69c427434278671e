using System.Text.Json;
using System.Text.Json.Nodes;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Runs.Listenings;

namespace Qcds.Lab.Runs.Export;

/// <summary>What an export says about its run, apart from the shots. The same fields serve every format.</summary>
internal static class Provenance
{
    public const string Format = "qcds-export/1";

    public static JsonObject Of(StoredRun run)
    {
        Experiment experiment = run.Request.Experiment;
        Circuit? circuit = (experiment as SensingExperiment)?.Circuit;
        ListeningSummary? heard = run.Summary.Listening;
        var fields = new
        {
            Format,
            RunId = run.Job.Id,
            run.Job.Name,
            run.Entry.Tags,
            run.Entry.Note,
            run.Job.State,
            run.Job.Message,
            run.Job.Warnings,
            Experiment = experiment.Kind,
            run.Job.Driver,
            Simulated = run.Job.IsSimulated,
            run.Job.Seed,
            run.Input.SoftwareVersion,
            run.Job.SubmittedBy,
            run.Job.SubmittedAt,
            run.Job.StartedAt,
            run.Job.FinishedAt,
            run.Summary.ShotsPerPoint,
            TotalShots = run.Tally.TotalShots,
            run.Summary.AcquireSeconds,
            run.Summary.Estimate?.Accuracy,
            AccuracyError = run.Summary.Estimate?.Error,
            P_a = run.Summary.Estimate?.PA,
            P_b = run.Summary.Estimate?.PB,
            heard?.Ones,
            heard?.Share?.ShareB,
            ShareBError = heard?.Share?.Error,
            ShareBLow = heard?.Share?.IntervalLow,
            ShareBHigh = heard?.Share?.IntervalHigh,
            Confusion = heard?.Confusion is { Rates: var rates } used
                ? new { used.Source, used.RunId, P_a = rates.PA, P_a_error = rates.PAError, P_b = rates.PB, P_b_error = rates.PBError }
                : null,
            heard?.WindowStartNs,
            heard?.WindowNs,
            (experiment as Classification)?.TargetError,
            DatasetName = run.Points?.Source,
            CircuitName = circuit?.Source,
            Circuit = circuit is null ? null : JsonNode.Parse(CircuitFile.ToJson(circuit)),
            (experiment as ResponseMap)?.Grid,
            (experiment as SequenceExperiment)?.Sequences,
            run.Sweep?.Axes,
            run.Sweep?.Steps,
            Calibrations = run.Calibrations.Select(each => new { each.Version, each.Origin, Values = DeviceKey.ToValues(each.Values) }),
            Config = JsonNode.Parse(run.Input.ConfigJson),
        };
        return JsonSerializer.SerializeToNode(fields, StoredJson.Options)!.AsObject();
    }
}
