using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Simulator;

namespace Qcds.Lab.Service.Instruments;

/// <summary>The driver that the config names, with its settings checked.</summary>
/// <param name="Instruments">What identifies each real instrument, so that no second process takes it.</param>
/// <param name="Create">Makes the driver without connecting.</param>
/// <param name="UploadFiles">What the instruments would be sent for a program played in these batches.</param>
internal sealed record DriverChoice(
    string Name,
    bool IsSimulated,
    IReadOnlyList<string> Instruments,
    Func<IServiceProvider, IDriver> Create,
    Func<PulseProgram, BatchPlan, IEnumerable<OutputFile>> UploadFiles)
{
    public static DriverChoice Read(HostOptions options)
    {
        string name = options.Config.Choice("lab.driver", "simulator", "simulator");
        SimulatorSettings simulator = SimulatorSettings.Read(options.Config);
        return new DriverChoice(name, IsSimulated: true, [], services => new SimulatorDriver(simulator, services.GetRequiredService<TimeProvider>()), (_, _) => []);
    }
}
