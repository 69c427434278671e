using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Qcds.Lab.VirtualRack.SeqC;

namespace Qcds.Lab.VirtualRack.LabOne;

/// <summary>An entry of an HDAWG command table. An amplitude that is null keeps its last value.</summary>
internal sealed record TableEntry(
    int Index, TableWaveform? Waveform = null, TableAmplitude? Amplitude0 = null, TableAmplitude? Amplitude1 = null);

/// <summary>Either the index of a waveform, or zeros of a length.</summary>
internal sealed record TableWaveform(int? Index = null, bool PlayZero = false, int? Length = null);

internal sealed record TableAmplitude(double Value);

/// <summary>Reads a table under the rules of schema 1.2.1. A key that the rack does not emulate is refused like an unknown one.</summary>
internal static partial class CommandTableReader
{
    private const int Entries = 1024;

    private static readonly JsonSerializerOptions Strict = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
    };

    /// <returns>The entries by index, or null if the device would reject the table.</returns>
    public static TableEntry?[]? Read(string json, Func<int, bool> waveExists)
    {
        bool IsLegal(TableEntry? entry) =>
            entry is { Index: >= 0 and < Entries }
            && entry is { Amplitude0: null or { Value: >= -1 and <= 1 }, Amplitude1: null or { Value: >= -1 and <= 1 } }
            && entry != new TableEntry(entry.Index)
            && entry.Waveform switch
            {
                null => true,
                (int index, false, null) => waveExists(index),
                (null, true, int length) => SequencerModel.Hdawg.IsLegalZero(length),
                _ => false,
            };

        if (Parse(json) is not { } document || !Version().IsMatch(document.Header.Version) || !document.Table.All(IsLegal)
            || document.Table.DistinctBy(entry => entry.Index).Count() < document.Table.Length)
        {
            return null;
        }

        TableEntry?[] table = new TableEntry?[Entries];
        Array.ForEach(document.Table, entry => table[entry.Index] = entry);
        return table;
    }

    private static Document? Parse(string json)
    {
        try
        {
            return JsonSerializer.Deserialize<Document>(json, Strict);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"^1\.[0-2](\.[0-9]+)?\z")]
    private static partial Regex Version();

    private sealed record Document(Header Header, TableEntry[] Table);

    private sealed record Header(string Version);
}
