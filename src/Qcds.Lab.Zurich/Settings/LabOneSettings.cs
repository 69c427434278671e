using Qcds.Lab.Core.Configuration;

namespace Qcds.Lab.Zurich.Settings;

public enum LabOneBinding
{
    C,
    DotNet,
}

/// <summary>How the C API is given a text vector, which the vendor documents only for Python.</summary>
public enum TextVectorForm
{
    Ascii,
    AsciiWithNul,
    Bytes,
}

/// <summary>[zurich.labone]: the data server, and the client library that talks to it.</summary>
/// <param name="Library">The library's file or LabOne's installation folder; empty to look in the usual place.</param>
/// <param name="Connections">How many calls to the data server may be under way at once.</param>
public sealed record LabOneSettings(
    string Host, int Port, LabOneBinding Binding, string Library, bool AllowVersionMismatch, TextVectorForm TextVectors, int Connections)
{
    public static LabOneSettings Read(ConfigDocument config) => new(
        config.Text("zurich.labone.host", ""),
        config.Integer("zurich.labone.port", 8004, 1, ushort.MaxValue),
        config.Choice("zurich.labone.binding", "c", "c", "dotnet") == "c" ? LabOneBinding.C : LabOneBinding.DotNet,
        config.Text("zurich.labone.library", ""),
        config.Boolean("zurich.labone.allow_version_mismatch", false),
        config.Choice("zurich.labone.text_vectors", "ascii", "ascii", "ascii-nul", "bytes") switch
        {
            "ascii" => TextVectorForm.Ascii,
            "ascii-nul" => TextVectorForm.AsciiWithNul,
            _ => TextVectorForm.Bytes,
        },
        config.Integer("zurich.labone.connections", 32, 1, 64));
}

/// <summary>An instrument behind the data server.</summary>
/// <param name="Model">The start of its device type, such as HDAWG.</param>
public sealed record LabOneDevice(string Model, string Serial, string Interface, bool ExternalReference)
{
    public string Section => SectionOf(Model);

    public static LabOneDevice Read(ConfigDocument config, string model) => new(
        model,
        config.Text($"{SectionOf(model)}.serial", "").ToLowerInvariant(),
        config.Choice($"{SectionOf(model)}.interface", "1GbE", "1GbE", "USB"),
        config.Boolean($"{SectionOf(model)}.external_reference", true));

    public override string ToString() => $"{Model} {Serial}";

    private static string SectionOf(string model) => $"zurich.{model.ToLowerInvariant()}";
}

/// <summary>[zurich.hdawg]. The limits are settings because the vendor does not state them.</summary>
/// <param name="CacheSamples">What one core can play without fetching from main memory.</param>
/// <param name="LongestZeroSamples">The longest single playZero. The default is where LabOne Q splits.</param>
/// <param name="PrefetchSamples">The most of the cache that one waveform is taken to need; 0 for its whole length.</param>
/// <param name="DetectGaps">Whether the device's run-time checks are on, which report a gap in the playback.</param>
/// <param name="TableWaits">Whether waits that differ by point are entries of the command table, which saves compiling.</param>
public sealed record HdawgSettings(
    LabOneDevice Device,
    int CacheSamples,
    int LongestZeroSamples,
    string CommandTableVersion,
    int PrefetchSamples,
    bool DetectGaps,
    bool TableWaits)
{
    public static HdawgSettings Read(ConfigDocument config) => new(
        LabOneDevice.Read(config, "HDAWG"),
        config.Integer("zurich.hdawg.cache_samples", 256 * 1024, 8 * 1024, 512 * 1024),
        config.Integer("zurich.hdawg.longest_zero_samples", (1 << 19) - 16, 1024, 1 << 30),
        config.Choice("zurich.hdawg.command_table_version", "1.1.0", "0.2", "1.0.0", "1.1.0", "1.2.0"),
        config.Integer("zurich.hdawg.prefetch_samples", 0, 0, 512 * 1024),
        config.Boolean("zurich.hdawg.detect_gaps", true),
        config.Boolean("zurich.hdawg.table_waits", true));
}

/// <summary>[zurich.uhfqa].</summary>
/// <param name="TriggerInput">The Ref/Trigger socket that the readout trigger is cabled to, counted from 1.</param>
/// <param name="WeightPeak">The largest integration weight.</param>
/// <param name="ResultScale">Turns a result, divided by the number of samples, into volts.</param>
/// <param name="DelayShiftsMonitor">Whether qas/0/delay holds back a raw trace as it does the integration. No source says.</param>
public sealed record UhfqaSettings(
    LabOneDevice Device, int TriggerInput, double TriggerLevelVolts, double WeightPeak, double ResultScale, bool DelayShiftsMonitor)
{
    public static UhfqaSettings Read(ConfigDocument config) => new(
        LabOneDevice.Read(config, "UHFQA"),
        config.Integer("zurich.uhfqa.trigger_input", 1, 1, 2),
        config.Number("zurich.uhfqa.trigger_level_volts", 0.7, 0.05, 5),
        config.Number("zurich.uhfqa.weight_peak", 1, 0.01, 1),
        config.Number("zurich.uhfqa.result_scale", 1, 1e-9, 1e9),
        config.Boolean("zurich.uhfqa.delay_shifts_monitor", false));
}
