using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator.Readout;

/// <summary>The readout's true hardware. Whatever [simulator] leaves open is such that the config's settings are right.</summary>
/// <param name="Reference">The readout at which the device has its true fidelities, angle and threshold, given the best pump.</param>
/// <param name="CriticalAmplitude">Above this the reference tone begins to scramble the qubit's state.</param>
/// <param name="DelayNs">The round trip of the cables.</param>
public sealed record ReadoutTruth(ReadoutResonator Resonator, ReadoutPulse Reference, double CriticalAmplitude, double DelayNs, Twpa Twpa)
{
    public static ReadoutTruth Default { get; } = Read(ConfigDocument.Load(null), new LineSetup().Pump, 0);

    /// <param name="pump">The best pump, unless [simulator] names another.</param>
    /// <param name="delayNs">The cables' delay, unless [simulator] names another.</param>
    public static ReadoutTruth Read(ConfigDocument config, PumpTone pump, double delayNs)
    {
        PulseSettings pulses = PulseSettings.Read(config);
        LineSetup sources = new();
        ReadoutResonator resonator = new(
            config.Number("simulator.readout_frequency_hz", pulses.ReadoutFrequencyHz, 1e9, 20e9),
            config.Number("simulator.readout_linewidth_hz", 2e6, 1e4, 1e8),
            config.Number("simulator.readout_dispersive_shift_hz", 1e6, 1e4, 1e8));
        double amplitude = config.Number("simulator.readout_amplitude", pulses.ReadoutAmplitude, 0.001, 1);
        return new ReadoutTruth(
            resonator,
            new ReadoutPulse(resonator.FrequencyHz, amplitude, pulses.ReadoutPulseNs, pulses.ReadoutIntegrationNs),
            config.Number("simulator.readout_critical_amplitude", 1.2 * amplitude, 0.001, 100),
            config.Number("simulator.readout_delay_ns", delayNs, LineSetup.MinReadoutDelayNs, LineSetup.MaxReadoutDelayNs),
            new Twpa(
                new PumpTone(
                    config.Number("simulator.pump_frequency_hz", pump.FrequencyHz, sources.MinPumpFrequencyHz, sources.MaxPumpFrequencyHz),
                    config.Number("simulator.pump_level_dbm", pump.LevelDbm, sources.MinPumpLevelDbm, 25)),
                config.Number("simulator.pump_bandwidth_hz", 200e6, 1e5, 1e10)));
    }
}
