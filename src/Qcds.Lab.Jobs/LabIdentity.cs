using System.Text.Json.Nodes;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Jobs;

/// <summary>What each job records about the service that took it.</summary>
/// <param name="Device">The name under which calibrations are kept.</param>
/// <param name="ConfigJson">Every key of the config, defaults included, as one flat object.</param>
public sealed record LabIdentity(string Device, string Driver, bool IsSimulated, string SoftwareVersion, string ConfigJson)
{
    public static string ConfigJsonOf(IReadOnlyDictionary<string, object> resolved) => StoredJson.Write(resolved);

    /// <summary>Why a job that was submitted under another config must not go on here, or null if it may.</summary>
    public string? DifferenceFrom(string submittedConfigJson)
    {
        JsonObject now = JsonNode.Parse(ConfigJson)!.AsObject();
        return JsonNode.Parse(submittedConfigJson)!.AsObject()
            .Where(then => NamesTheDevice(then.Key) && now[then.Key] is { } value && !JsonNode.DeepEquals(value, then.Value))
            .Select(then => $"it was submitted with {then.Key} = {then.Value}, and that is now {now[then.Key]}")
            .FirstOrDefault();
    }

    private bool NamesTheDevice(string key) =>
        key is "lab.driver" or "lab.device"
        || (IsSimulated && key.StartsWith("simulator.", StringComparison.Ordinal)
            && key is not ("simulator.real_time" or "simulator.real_time_speed" or "simulator.threads"));
}
