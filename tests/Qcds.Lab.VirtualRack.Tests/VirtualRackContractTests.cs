using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Simulator;

namespace Qcds.Lab.VirtualRack.Tests;

public sealed class VirtualRackContractTests : DriverContract
{
    private protected override IDriver CreateDriver(DeviceParameters truth, bool realTime = false) =>
        Racks.Driver(Racks.Settings() with { Simulator = new SimulatorSettings(truth, realTime) });

    private protected override bool OutputsAreOn(IDriver driver) => ((VirtualRackDriver)driver).Rack.AnyOutputOn;
}
