namespace Qcds.Lab.Calibration;

/// <summary>The parts of the set-up through which a routine sees the device.</summary>
[Flags]
public enum SignalPaths
{
    None = 0,
    Readout = 1,
    Qubit = 2,
    Oscillator = 4,
}

/// <summary>The config's keys that shape a signal, with their values as text. A result holds only while those that it used stay.</summary>
public sealed record LabSettings(IReadOnlyDictionary<string, string> Values)
{
    private const string ResetKey = "pulses.reset";

    /// <summary>By the start of the key, so that a new key of a known part counts without being listed. The first match holds.</summary>
    private static readonly (string Prefix, SignalPaths Paths)[] Prefixes =
    [
        ("pulses.qubit_", SignalPaths.Qubit),
        ("zurich.qubit.", SignalPaths.Qubit),
        ("pulses.oscillator_", SignalPaths.Oscillator),
        ("zurich.oscillator.", SignalPaths.Oscillator),

        // No value is measured on a reset that could move it, so none depends on this choice.
        (ResetKey, SignalPaths.None),

        // The rest of [pulses] is the readout, its pump, and the wait that decides which state a shot starts in.
        ("pulses.", SignalPaths.Readout),
        ("zurich.readout.", SignalPaths.Readout),
        ("zurich.pump.", SignalPaths.Readout),
        ("zurich.uhfqa.weight_peak", SignalPaths.Readout),
        ("zurich.uhfqa.result_scale", SignalPaths.Readout),
        ("lab.driver", SignalPaths.Readout | SignalPaths.Qubit | SignalPaths.Oscillator),
    ];

    public static LabSettings None { get; } = new(new Dictionary<string, string>());

    internal bool IsResetActive => Values.GetValueOrDefault(ResetKey) == "active";

    public Dictionary<string, string> On(SignalPaths paths) => Values.Where(entry => (PathsOf(entry.Key) & paths) != 0).ToDictionary();

    /// <summary>In words. A key that only one side knows came with another release, and is no change.</summary>
    public IEnumerable<string> ChangesSince(IReadOnlyDictionary<string, string> earlier) =>
        from then in earlier
        where Values.TryGetValue(then.Key, out string? now) && now != then.Value
        select $"{then.Key} was {then.Value} and is now {Values[then.Key]}";

    /// <summary>An address or a safety limit changes no signal.</summary>
    private static SignalPaths PathsOf(string key) =>
        key.Split('.')[^1] is var name
        && (name is "host" or "port" or "min_frequency_hz" || name.StartsWith("max_", StringComparison.Ordinal))
            ? SignalPaths.None
            : Array.Find(Prefixes, entry => key.StartsWith(entry.Prefix, StringComparison.Ordinal)).Paths;
}
