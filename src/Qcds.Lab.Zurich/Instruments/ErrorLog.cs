using System.Text.Json;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Zurich.Instruments;

/// <summary>A LabOne device's own list of errors. Its nodes are not in the manual, but LabOne Q reads them the same way.</summary>
internal static class ErrorLog
{
    private const double ErrorSeverity = 2;

    /// <summary>It concerns the DIO port, which we do not use. LabOne Q ignores it too.</summary>
    private const string DioTiming = "AWGDIOTIMING";

    public static void Clear(DeviceNodes device) => device.Set("raw/error/clear", 1);

    /// <summary>Throws for an error, logs a warning, and leaves the list empty. Only a playback gap is worth another attempt.</summary>
    public static void Check(DeviceNodes device, CancellationToken cancellation)
    {
        Entry[] entries = Parse(device, device.TextVector("raw/error/json/errors", cancellation));
        if (entries.Length == 0)
        {
            return;
        }

        Clear(device);
        entries = Array.FindAll(entries, entry => entry.Code != DioTiming);
        if (entries.Where(entry => !entry.IsGap && entry.Severity >= ErrorSeverity).ToArray() is { Length: > 0 } errors)
        {
            throw new InstrumentException($"{device} reports: {string.Join("; ", errors.AsEnumerable())}.");
        }

        if (entries.FirstOrDefault(entry => entry.IsGap) is { } gap)
        {
            throw new TransientFaultException(
                $"{device}: a playback gap put the pulses out of time ({gap}). " +
                "If it recurs, lower zurich.hdawg.cache_samples, or set zurich.hdawg.prefetch_samples to 0.");
        }

        foreach (Entry warning in entries)
        {
            device.Warn(warning.ToString());
        }
    }

    private static Entry[] Parse(DeviceNodes device, string json)
    {
        try
        {
            return json.Length == 0 ? [] : JsonSerializer.Deserialize<Document>(json, JsonSerializerOptions.Web)?.Messages ?? [];
        }
        catch (JsonException error)
        {
            throw new InstrumentException($"{device}: its error list is not in the known form: {Require.Quote(json)}.", error);
        }
    }

    private sealed record Document(Entry[]? Messages);

    private sealed record Entry(string? Code, double Severity, string? Message, JsonElement[]? Params)
    {
        public bool IsGap => Code == "AWGRUNTIMEERROR" && Params is [{ ValueKind: JsonValueKind.Number } kind, ..] && kind.GetDouble() == 1;

        public override string ToString() => Require.Printable($"{Code}: {Message?.TrimEnd('.')}");
    }
}
