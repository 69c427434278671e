using Qcds.Lab.Core;
using Qcds.Lab.Core.Configuration;

namespace Qcds.Lab.Pulses;

/// <summary>How the qubit and the oscillator are emptied between shots.</summary>
public enum ResetKind
{
    Wait,

    /// <summary>By pulses, wherever the oscillator's displacement is known.</summary>
    Active,
}

/// <summary>[pulses]: how pulses are placed in frequency and time. Unlike the device's parameters, these are never calibrated.</summary>
public sealed record PulseSettings
{
    /// <summary>Leaves under 0.03 of the 586 photons of a full-scale displacement.</summary>
    public const int LifetimesToRelax = 10;

    public const double UsualShotWaitUs = 4000;

    private const double ShortestShotWaitUs = 10;

    /// <summary>The carrier is set this far below the qubit, and the samples make up the difference.</summary>
    public double QubitIntermediateHz { get; init; } = 50e6;

    public double OscillatorIntermediateHz { get; init; } = 50e6;

    public double ReadoutFrequencyHz { get; init; } = 8.92e9;

    /// <summary>A fraction of the readout output's full scale.</summary>
    public double ReadoutAmplitude { get; init; } = 0.5;

    public double ReadoutPulseNs { get; init; } = 500;

    public double ReadoutIntegrationNs { get; init; } = 1000;

    public double PumpGateNs { get; init; } = 2000;

    /// <summary>How long before the readout trigger the pump gate opens, so that the amplifier has settled.</summary>
    public double PumpLeadNs { get; init; } = 500;

    /// <summary>The idle time after each shot, in which the qubit and the oscillator relax.</summary>
    public double ShotWaitUs { get; init; } = UsualShotWaitUs;

    public ResetKind Reset { get; init; }

    /// <summary>The readout's instrument needs this long between shots.</summary>
    internal double ShortestWaitUs => Math.Max(ShortestShotWaitUs, 2 * ReadoutIntegrationNs / 1000);

    public static PulseSettings Read(ConfigDocument config)
    {
        const double HighestIntermediateHz = 500e6;
        PulseSettings defaults = new();
        double Intermediate(string key, double fallback) => config.Number(key, fallback, -HighestIntermediateHz, HighestIntermediateHz);
        PulseSettings settings = new()
        {
            QubitIntermediateHz = Intermediate("pulses.qubit_if_hz", defaults.QubitIntermediateHz),
            OscillatorIntermediateHz = Intermediate("pulses.oscillator_if_hz", defaults.OscillatorIntermediateHz),
            ReadoutFrequencyHz = config.Number("pulses.readout_frequency_hz", defaults.ReadoutFrequencyHz, 1e9, 20e9),
            ReadoutAmplitude = config.Number("pulses.readout_amplitude", defaults.ReadoutAmplitude, 0.001, 1),
            ReadoutPulseNs = config.Number("pulses.readout_pulse_ns", defaults.ReadoutPulseNs, 20, 10_000),
            ReadoutIntegrationNs = config.Number("pulses.readout_integration_ns", defaults.ReadoutIntegrationNs, 20, 10_000),
            PumpGateNs = config.Number("pulses.pump_gate_ns", defaults.PumpGateNs, 0, 20_000),
            PumpLeadNs = config.Number("pulses.pump_lead_ns", defaults.PumpLeadNs, -10_000, 10_000),
            ShotWaitUs = config.Number("pulses.shot_wait_us", defaults.ShotWaitUs, ShortestShotWaitUs, 1e6),
            Reset = config.Choice("pulses.reset", "wait", "wait", "active") == "active" ? ResetKind.Active : ResetKind.Wait,
        };
        return settings.ShotWaitUs < settings.ShortestWaitUs
            ? throw new BadInputException(
                config.FieldName("pulses.shot_wait_us"),
                $"{settings.ShotWaitUs} is below twice the readout's integration time, {settings.ShortestWaitUs} µs.")
            : settings;
    }
}
