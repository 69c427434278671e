using Microsoft.Extensions.Time.Testing;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Simulator;

namespace Qcds.Lab.Calibration.Tests;

/// <summary>A simulator with a hidden truth, and what calibrations have found out about it so far.</summary>
internal sealed class VirtualLab
{
    private readonly PulseSettings _pulses;
    private ulong _seed;

    /// <param name="edits">Of the built-in config, as --set takes them.</param>
    public VirtualLab(params string[] edits)
    {
        ConfigDocument config = ConfigDocument.Load(null, edits);
        (Settings, _pulses) = (SimulatorSettings.Read(config), PulseSettings.Read(config));
        State = CalibrationState.Unmeasured(DeviceKey.ReadBelief(config));
        config.RejectUnknownKeys();
        Driver = new SimulatorDriver(Settings, Clock);
    }

    public FakeTimeProvider Clock { get; } = new();

    public SimulatorSettings Settings { get; }

    public SimulatorDriver Driver { get; }

    public CalibrationState State { get; set; }

    public static string[] WithStatus(Calibrator calibrator, RoutineStatus status) =>
        [.. calibrator.Results.Where(result => result.Status == status).Select(result => result.Routine)];

    public async Task<Calibrator> CalibrateAsync(string target)
    {
        Calibrator calibrator = new(State, Clock);
        await calibrator.RunAsync(CalibrationPlan.For(target), new Bench(Driver, _pulses, ++_seed, CancellationToken.None));
        State = calibrator.State;
        return calibrator;
    }

    public void AssertTruthWithinThreeErrors(params string[] keys) => Assert.All(keys, key =>
        Assert.Equal(DeviceKey.ToValues(new(Settings.Truth))[key], DeviceKey.ToValues(State.Device)[key], 3 * State.Errors[key]));
}
