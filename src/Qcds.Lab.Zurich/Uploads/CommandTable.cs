using System.Text.Json.Nodes;

namespace Qcds.Lab.Zurich.Uploads;

/// <summary>An HDAWG core's command table. Its entries are numbered in the order in which they are added.</summary>
internal sealed class CommandTable(string version)
{
    public const int MostEntries = 1024;

    private readonly JsonArray _entries = [];

    public void AddWave(int wave) => Add(new JsonObject { ["index"] = wave });

    /// <param name="samples">With 0 the entry plays nothing.</param>
    public void AddZeros(long samples) => Add(samples == 0 ? null : new JsonObject { ["playZero"] = true, ["length"] = samples });

    public string ToJson() =>
        $"{{\"header\":{new JsonObject { ["version"] = version }.ToJsonString()},\"table\":{_entries.ToJsonString()}}}";

    /// <summary>An entry without amplitudes would keep those of whatever the core played last, so each sets its own.</summary>
    private void Add(JsonObject? waveform)
    {
        JsonObject entry = new() { ["index"] = _entries.Count };
        if (waveform is not null)
        {
            entry["waveform"] = waveform;
        }

        entry["amplitude0"] = new JsonObject { ["value"] = 1.0 };
        entry["amplitude1"] = new JsonObject { ["value"] = 1.0 };
        _entries.Add(entry);
    }
}
