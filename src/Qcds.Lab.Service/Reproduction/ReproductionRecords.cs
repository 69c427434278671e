using System.Text.Json;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Service.Reproduction;

/// <summary>A reproduction as it was asked for, and as it is stored.</summary>
/// <param name="EarlierSteps">The text of each step's file, by the step's name.</param>
internal sealed record ReproductionRequest(IReadOnlyDictionary<string, string> EarlierSteps);

/// <param name="Device">The name under which calibrations are kept.</param>
internal sealed record ReproductionSummary(bool Quick, IReadOnlyList<string> Parts, string Device)
{
    /// <summary>Those finished, in order. Each is an output of the job, under its file's path.</summary>
    public IReadOnlyList<string> Steps { get; init; } = [];

    public int StepsReused { get; init; }

    /// <summary>The tables and figures so far. Each is an output of the job, in Base64.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    public static ReproductionSummary Of(Job job) => StoredJson.Read<ReproductionSummary>(job.SummaryJson);

    public Scope ToScope() => Quick ? Scope.Quick : Scope.Full;

    public string ProvenanceOf(Job job) =>
        $"{(job.IsSimulated ? "Simulated, not measured" : "QCDS, cat and compass are measured; all else is simulated")}. " +
        $"Mode {ToScope().Name}, seed {job.Seed}.";
}

/// <summary>The file that says how a folder's steps were made, so that no others are put beside them.</summary>
public static class Manifest
{
    public const string Format = "qcds-reproduction/1";
    public const string FileName = "reproduction.json";

    public static Dictionary<string, string> Fields(Scope scope, string driver, string device, ulong seed) =>
        new() { ["mode"] = scope.Name, ["driver"] = driver, ["device"] = device, ["seed"] = $"{seed}" };

    public static string ToJson(Dictionary<string, string> fields) =>
        $"{JsonSerializer.Serialize(fields.Prepend(new("format", Format)).ToDictionary(), StoredJson.Indented)}\n";
}
