using System.Text.Json.Nodes;
using Qcds.Lab.Calibration;
using Qcds.Lab.Jobs;

namespace Qcds.Lab.CalibrationJobs;

internal static class StoredSettings
{
    /// <param name="configJson">As <see cref="LabIdentity.ConfigJson"/>, and as each job records it.</param>
    public static LabSettings Of(string configJson) =>
        new(JsonNode.Parse(configJson)!.AsObject().ToDictionary(entry => entry.Key, entry => $"{entry.Value}"));
}
