using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Simulator.Tests;

public sealed class SimulatorContractTests : DriverContract
{
    protected override IDriver CreateDriver(DeviceParameters truth, bool realTime = false) =>
        new SimulatorDriver(new SimulatorSettings(truth.Model, realTime), TimeProvider.System);

    protected override IDriver CreateLab(params string[] truth) =>
        new SimulatorDriver(SimulatorSettings.Read(ConfigDocument.Load(null, truth)), TimeProvider.System);

    /// <summary>The simulator has no instruments to ask.</summary>
    protected override bool OutputsAreOn(IDriver driver) => driver.Status.OutputsOn;
}
