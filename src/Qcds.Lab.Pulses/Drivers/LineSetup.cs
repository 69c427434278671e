using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Drivers;

public readonly record struct PumpTone(double FrequencyHz, double LevelDbm);

/// <summary>The ports of a drive's mixer.</summary>
/// <param name="OffsetVolts">The config's offsets, I + iQ.</param>
/// <param name="FullScaleVolts">What a sample of 1 adds to a port.</param>
/// <param name="MaxOffsetVolts">For either port and sign.</param>
public sealed record MixerPorts(Complex OffsetVolts = default, double FullScaleVolts = 0.5, double MaxOffsetVolts = 0.5);

/// <summary>What a program is played with: its own values, and the config's where it has none.</summary>
public sealed record LineValues(double ReadoutDelayNs, PumpTone Pump, Complex QubitOffsetVolts, Complex OscillatorOffsetVolts);

/// <summary>
/// What the config gives the values that a program may leave open, and how far a program may move them.
/// The defaults are those of an empty config.
/// </summary>
public sealed record LineSetup
{
    /// <summary>The most shots that the UHFQA averages into one trace.</summary>
    public const int MaxTraceShots = 1 << 15;

    /// <summary>The window can open 200 samples before the tone leaves the UHFQA.</summary>
    public const double MinReadoutDelayNs = -111.2;

    public const double MaxReadoutDelayNs = 4900;

    public double ReadoutDelayNs { get; init; }

    /// <summary>Under 1 where the readout's own offsets take part of the output range.</summary>
    public double MaxReadoutAmplitude { get; init; } = 1;

    public PumpTone Pump { get; init; } = new(8.55e9, -20);

    public double MinPumpFrequencyHz { get; init; } = 1e6;

    public double MaxPumpFrequencyHz { get; init; } = 12.75e9;

    public double MinPumpLevelDbm { get; init; } = -120;

    public double MaxPumpLevelDbm { get; init; } = -20;

    public MixerPorts Qubit { get; init; } = new();

    public MixerPorts Oscillator { get; init; } = new();

    /// <summary>The instruments' pause before a batch whose carriers, readout frequency, pump or offsets differ from the last.</summary>
    public double SettleSeconds { get; init; } = 0.1;

    /// <summary>The checks of a batch that every driver makes.</summary>
    public static void RequirePlayable(PulseProgram program, BatchRequest request)
    {
        if (program.RecordsTrace && (request.Points.Count != 1 || !int.IsPow2(request.ShotsPerPoint) || request.ShotCount > MaxTraceShots))
        {
            throw new BadInputException(
                "trace",
                $"{request.Points.Count} point(s) of {request.ShotsPerPoint} shots cannot be averaged. " +
                $"A trace takes one point, and a power of two of shots up to {MaxTraceShots}.");
        }
    }

    /// <exception cref="BadInputException">The program asks for more than the config allows.</exception>
    public LineValues ValuesFor(PulseProgram program)
    {
        RequireLegalReadout(program.Readout);
        return new LineValues(
            Require.InRange(program.Readout.DelayNs ?? ReadoutDelayNs, MinReadoutDelayNs, MaxReadoutDelayNs, "readout_delay_ns"),
            new PumpTone(
                Within(
                    program.Pump.FrequencyHz ?? Pump.FrequencyHz,
                    MinPumpFrequencyHz,
                    MaxPumpFrequencyHz,
                    "pump_frequency_hz",
                    "zurich.pump.min_frequency_hz and max_frequency_hz"),
                Within(
                    program.Pump.LevelDbm ?? Pump.LevelDbm,
                    MinPumpLevelDbm,
                    MaxPumpLevelDbm,
                    "pump_level_dbm",
                    "zurich.pump.max_level_dbm")),
            OffsetVolts("qubit", Qubit, program.QubitOffsets),
            OffsetVolts("oscillator", Oscillator, program.OscillatorOffsets));
    }

    private static Complex OffsetVolts(string line, MixerPorts ports, MixerOffsets offsets)
    {
        double Port(string port, double volts) => Within(
            volts, -ports.MaxOffsetVolts, ports.MaxOffsetVolts, $"{line}_{port}_offset_volts", $"zurich.{line}.max_range_volts");
        return new Complex(Port("i", offsets.IVolts ?? ports.OffsetVolts.Real), Port("q", offsets.QVolts ?? ports.OffsetVolts.Imaginary));
    }

    private static double Within(double value, double minimum, double maximum, string field, string limitKeys) =>
        value >= minimum && value <= maximum
            ? value
            : throw new BadInputException(field, $"{value} is outside {minimum} to {maximum}, the range allowed by {limitKeys}.");

    private void RequireLegalReadout(ReadoutPulse readout)
    {
        // What rounding leaves of weights that were divided by their peak.
        const double Largest = 1 + 1e-12;
        Require.Finite(readout.FrequencyHz, "pulses.readout_frequency_hz");
        if (Require.InRange(readout.Amplitude, 0, 1, "pulses.readout_amplitude") > MaxReadoutAmplitude)
        {
            throw new BadInputException(
                "pulses.readout_amplitude",
                $"{readout.Amplitude} would clip beside the offsets of [zurich.readout]. " +
                $"The limit is {Math.Floor(MaxReadoutAmplitude * 1e4) / 1e4}.");
        }

        if (readout.Weights is { } weights && (weights.Count != readout.WindowSamples || !weights.All(w => w.Magnitude <= Largest)))
        {
            throw new BadInputException(
                "readout weights",
                $"there are {weights.Count}, and the window needs {readout.WindowSamples}, each of magnitude 1 at most.");
        }
    }
}
