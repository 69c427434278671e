using System.Numerics;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Simulator.Readout;

namespace Qcds.Lab.Simulator;

/// <summary>[simulator]: the virtual device's truth, and how fast it runs.</summary>
/// <param name="RealTime">Whether a batch takes as long as it would on the instrument.</param>
/// <param name="Threads">0 for one a core. It never changes the shots.</param>
public sealed record SimulatorSettings(DeviceModel Truth, bool RealTime = false, int Threads = 0)
{
    /// <summary>How many times faster than on the instrument a batch is played in real time. It never changes the shots.</summary>
    public double RealTimeSpeed { get; init; } = 1;

    public DeviceDrift Drift { get; init; } = DeviceDrift.None;

    /// <summary>False for a loose cable: the pulses play, and the qubit feels none of them.</summary>
    public bool QubitDriveConnected { get; init; } = true;

    public bool OscillatorDriveConnected { get; init; } = true;

    /// <summary>c in the gain 1 − c |z|² of the oscillator's line, for an envelope z of full scale 1.</summary>
    public double OscillatorCompression { get; init; }

    /// <summary>Null if nothing answers the sensing marker.</summary>
    public HiddenSource? Signal { get; init; }

    /// <summary>How the config sets the lines up. It is no part of the truth.</summary>
    public LineSetup Lines { get; init; } = new();

    public ReadoutTruth Readout { get; init; } = ReadoutTruth.Default;

    /// <summary>The offsets, I + iQ, at which the mixer lets none of its carrier through.</summary>
    public Complex QubitNullVolts { get; init; }

    public Complex OscillatorNullVolts { get; init; }

    /// <param name="lines">Null for those of an empty config. Its pump and offsets are right unless [simulator] says otherwise.</param>
    /// <param name="cableDelayNs">The readout's round trip, unless [simulator] says otherwise.</param>
    public static SimulatorSettings Read(ConfigDocument config, LineSetup? lines = null, double cableDelayNs = 0)
    {
        lines ??= new LineSetup();
        Complex NullVolts(string line, MixerPorts ports) => new(
            config.Number($"simulator.{line}_i_offset_volts", ports.OffsetVolts.Real, -1.25, 1.25),
            config.Number($"simulator.{line}_q_offset_volts", ports.OffsetVolts.Imaginary, -1.25, 1.25));
        return new SimulatorSettings(
            DeviceKey.ReadTruth(config), config.Boolean("simulator.real_time", false), config.Integer("simulator.threads", 0, 0, 1024))
        {
            RealTimeSpeed = config.Number("simulator.real_time_speed", 1, 1, 1e6),
            Drift = DeviceDrift.Read(config),
            QubitDriveConnected = config.Boolean("simulator.qubit_drive_connected", true),
            OscillatorDriveConnected = config.Boolean("simulator.oscillator_drive_connected", true),

            // At 1/3 the output would stop rising at full scale.
            OscillatorCompression = config.Number("simulator.oscillator_compression", 0, 0, 0.3),
            Signal = HiddenSource.Read(config),
            Lines = lines,
            Readout = ReadoutTruth.Read(config, lines.Pump, cableDelayNs),
            QubitNullVolts = NullVolts("qubit", lines.Qubit),
            OscillatorNullVolts = NullVolts("oscillator", lines.Oscillator),
        };
    }

    public CarrierLeakage LeakageAt(Complex qubitOffsetVolts, Complex oscillatorOffsetVolts) => new(
        (qubitOffsetVolts - QubitNullVolts) / Lines.Qubit.FullScaleVolts,
        (oscillatorOffsetVolts - OscillatorNullVolts) / Lines.Oscillator.FullScaleVolts);
}
