using Microsoft.Extensions.Logging.Abstractions;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;
using Qcds.Lab.VirtualRack;
using Qcds.Lab.VirtualRack.Signals;

namespace Qcds.Lab.Zurich.Tests.Support;

/// <summary>Drivers on the shipped virtual rack.</summary>
internal static class Racks
{
    public static ConfigDocument Config(params string[] edits) =>
        ConfigDocument.Load(Repository.PathOf("hardware-configs/virtual-rack.toml"), edits);

    public static VirtualRackSettings Settings(params string[] edits) => VirtualRackSettings.Read(Config(edits));

    public static VirtualRackDriver Driver(params string[] edits) => Driver(Settings(edits));

    public static VirtualRackDriver Driver(VirtualRackSettings settings, Interceptor? interceptor = null, DevicePlay? device = null) =>
        new(settings, TimeProvider.System, NullLogger.Instance, device, interceptor is null ? null : interceptor.Before);

    /// <summary>A device that answers 0 at once, for tests that are not about the physics.</summary>
    public static IqShot[] NoDevice(IReadOnlyList<Repetitions> shots, CancellationToken cancellation) =>
        new IqShot[shots.Sum(group => group.Count)];

    public static async Task<IqShot[]> ShotsAsync(this IDriver driver, PulseProgram program, BatchRequest request) =>
        (await driver.AcquireAsync(program, request, CancellationToken.None)).Shots.ToArray();
}
