using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Simulator;

/// <summary>[simulator]: the virtual device's truth, and how fast it runs.</summary>
/// <param name="RealTime">Whether a batch takes as long as it would on the instrument.</param>
/// <param name="Threads">0 for one a core. It never changes the shots.</param>
internal sealed record SimulatorSettings(DeviceModel Truth, bool RealTime = false, int Threads = 0)
{
    public DeviceDrift Drift { get; init; } = DeviceDrift.None;

    /// <summary>False for a loose cable: the pulses play, and the qubit feels none of them.</summary>
    public bool QubitDriveConnected { get; init; } = true;

    public bool OscillatorDriveConnected { get; init; } = true;

    public static SimulatorSettings Read(ConfigDocument config) =>
        new(DeviceKey.ReadTruth(config), config.Boolean("simulator.real_time", false), config.Integer("simulator.threads", 0, 0, 1024))
        {
            Drift = DeviceDrift.Read(config),
            QubitDriveConnected = config.Boolean("simulator.qubit_drive_connected", true),
            OscillatorDriveConnected = config.Boolean("simulator.oscillator_drive_connected", true),
        };
}
