using System.Text.Json;
using System.Text.Json.Nodes;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Runs.Export;

/// <summary>What an export says about its run, apart from the shots. The same fields serve every format.</summary>
internal static class Provenance
{
    public const string Format = "qcds-export/1";

    public static JsonObject Of(StoredRun run)
    {
        Experiment experiment = run.Request.Experiment;
        Circuit? circuit = (experiment as SensingExperiment)?.Circuit;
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
