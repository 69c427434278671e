using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Zurich.Settings;

/// <summary>The SGS100A of one line.</summary>
/// <param name="Line">qubit, oscillator, readout or pump.</param>
/// <param name="IqModulation">True where the drive goes into the source's own I/Q inputs, false where the source feeds a mixer.</param>
public sealed record SourceSettings(
    string Line, string Host, int Port, double LevelDbm, double MaxLevelDbm, bool ExternalReference, bool IqModulation)
{
    /// <summary>With option B112 or B112V. A 6 GHz unit refuses a higher frequency when it is set.</summary>
    public const double HighestFrequencyHz = 12.75e9;

    public const double LowestFrequencyHz = 1e6;

    public string Section => $"zurich.{Line}";

    public static SourceSettings Read(ConfigDocument config, string line, bool mayModulate = false) => new(
        line,
        config.Text($"zurich.{line}.host", ""),
        config.Integer($"zurich.{line}.port", 5025, 1, ushort.MaxValue),
        config.Number($"zurich.{line}.level_dbm", -20, -120, 25),
        config.Number($"zurich.{line}.max_level_dbm", -20, -120, 25),
        config.Boolean($"zurich.{line}.external_reference", true),
        mayModulate && config.Boolean($"zurich.{line}.iq_modulation", true));

    public override string ToString() => Host.Length > 0 ? $"{Line} source ({Host}:{Port})" : $"{Line} source";
}

/// <summary>[zurich.qubit] or [zurich.oscillator]: a pair of HDAWG outputs and their carrier.</summary>
/// <param name="IOutput">The Wave output of I, as the front panel counts. Q is on the next.</param>
/// <param name="RangeVolts">Peak to peak.</param>
/// <param name="MaxRangeVolts">The most that the mixer's ports may be given.</param>
/// <param name="DelaySamples">Evens out the lengths of the two drives' cables.</param>
public sealed record DriveSettings(
    Outputs Drive,
    SourceSettings Source,
    int IOutput,
    double RangeVolts,
    double MaxRangeVolts,
    double IOffsetVolts,
    double QOffsetVolts,
    int DelaySamples)
{
    private const double LargestOffsetVolts = 1.25;

    public int Core => (IOutput - 1) / 2;

    /// <summary>A program's offset may reach the peak that the mixer takes, or the config's own offset where that is larger.</summary>
    public MixerPorts Ports => new(
        new Complex(IOffsetVolts, QOffsetVolts),
        RangeVolts / 2,
        Math.Clamp(MaxRangeVolts / 2, Math.Max(Math.Abs(IOffsetVolts), Math.Abs(QOffsetVolts)), LargestOffsetVolts));

    public static DriveSettings Read(ConfigDocument config, Outputs drive, int defaultOutput)
    {
        SourceSettings source = SourceSettings.Read(config, drive.Word(), mayModulate: true);
        return new DriveSettings(
            drive,
            source,
            config.Integer($"{source.Section}.i_output", defaultOutput, 1, 8),
            config.Number($"{source.Section}.range_volts", 1, 0.2, 5),
            config.Number($"{source.Section}.max_range_volts", 1, 0.2, 5),
            config.Number($"{source.Section}.i_offset_volts", 0, -LargestOffsetVolts, LargestOffsetVolts),
            config.Number($"{source.Section}.q_offset_volts", 0, -LargestOffsetVolts, LargestOffsetVolts),
            config.Integer($"{source.Section}.delay_samples", 0, 0, 62));
    }
}

/// <summary>What the UHFQA's Signal Inputs 1 and 2 are cabled to.</summary>
public enum ReadoutInputs
{
    Iq,
    Qi,

    [SuppressMessage("Naming", "CA1720", Justification = "A count of one, not the floating-point type.")]
    Single,
}

/// <summary>[zurich.readout]: the UHFQA's signal path and its carrier.</summary>
/// <param name="IntermediateHz">The carrier is set this far below the readout frequency.</param>
/// <param name="TriggerMarker">The HDAWG's Mark output, as the front panel counts.</param>
/// <param name="OutputRangeVolts">Peak, into 50 Ω.</param>
/// <param name="DelaySamples">The UHFQA's qas/0/delay, at 1.8 GSa/s: its own latency of 200, plus the round trip of the cables.</param>
/// <param name="WaitCycles">More of that delay, in sequencer cycles of 8 samples.</param>
public sealed record ReadoutSettings(
    SourceSettings Source,
    double IntermediateHz,
    int TriggerMarker,
    ReadoutInputs Inputs,
    double OutputRangeVolts,
    double InputRangeVolts,
    double IOffsetVolts,
    double QOffsetVolts,
    int DelaySamples,
    int WaitCycles)
{
    /// <summary>The value of qas/0/delay at which the integration starts as the pulse leaves, according to zhinst-toolkit.</summary>
    public const int LatencySamples = 200;

    public const int MostDelaySamples = 1020;
    public const int SamplesPerCycle = 8;

    /// <summary>The round trip of the cables that the two delays make up for.</summary>
    public int CableSamples => DelaySamples + (SamplesPerCycle * WaitCycles) - LatencySamples;

    /// <summary>
    /// That round trip as the config's file has it. A virtual lab takes it for the length of its cables, so that a lab's own file
    /// can be rehearsed, while an edit of the driver's delay is as wrong as it would be there.
    /// </summary>
    public static double CableNsInFile(ConfigDocument config) =>
        ReadoutPulse.ToNanoseconds(Read(config.WithoutEdits("zurich.readout.delay_samples", "zurich.readout.wait_cycles")).CableSamples);

    public static ReadoutSettings Read(ConfigDocument config) => new(
        SourceSettings.Read(config, "readout"),
        config.Number("zurich.readout.if_hz", 50e6, -600e6, 600e6),
        config.Integer("zurich.readout.trigger_marker", 1, 1, 8),
        Enum.Parse<ReadoutInputs>(config.Choice("zurich.readout.inputs", "iq", "iq", "qi", "single"), ignoreCase: true),
        config.Number("zurich.readout.output_range_volts", 0.075, 0.075, 0.75),
        config.Number("zurich.readout.input_range_volts", 1, 0.01, 1.5),
        config.Number("zurich.readout.i_offset_volts", 0, -0.75, 0.75),
        config.Number("zurich.readout.q_offset_volts", 0, -0.75, 0.75),
        config.Integer("zurich.readout.delay_samples", LatencySamples, 0, MostDelaySamples),
        config.Integer("zurich.readout.wait_cycles", 0, 0, 1000));
}

/// <summary>[zurich.pump]: the TWPA's pump, gated by a marker.</summary>
/// <param name="GateMarker">The HDAWG's Mark output, as the front panel counts.</param>
/// <param name="HighImpedanceGate">10 kΩ at the TRIG socket, so that the marker keeps its full height; otherwise 50 Ω.</param>
/// <param name="MinFrequencyHz">With the next, the range within which a calibration may move the pump.</param>
public sealed record PumpSettings(
    SourceSettings Source, double FrequencyHz, int GateMarker, bool HighImpedanceGate, double MinFrequencyHz, double MaxFrequencyHz)
{
    public static PumpSettings Read(ConfigDocument config) => new(
        SourceSettings.Read(config, "pump"),
        Frequency(config, "frequency_hz", 8.55e9),
        config.Integer("zurich.pump.gate_marker", 2, 1, 8),
        config.Boolean("zurich.pump.high_impedance_gate", true),
        Frequency(config, "min_frequency_hz", SourceSettings.LowestFrequencyHz),
        Frequency(config, "max_frequency_hz", SourceSettings.HighestFrequencyHz));

    private static double Frequency(ConfigDocument config, string key, double fallback) =>
        config.Number($"zurich.pump.{key}", fallback, SourceSettings.LowestFrequencyHz, SourceSettings.HighestFrequencyHz);
}
