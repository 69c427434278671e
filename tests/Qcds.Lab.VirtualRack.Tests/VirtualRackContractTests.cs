using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.VirtualRack.Tests;

public sealed class VirtualRackContractTests : DriverContract
{
    [Theory]
    [InlineData("sigouts/1/on")]
    [InlineData("triggers/out/1/source")]
    public async Task The_contract_sees_an_output_that_the_driver_only_believes_off(string node)
    {
        bool deaf = false;
        Interceptor lying = new() { Handle = (call, proceed) => deaf && call.Node == node ? call.Arguments[1] : proceed() };
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), lying, Racks.NoDevice);
        await driver.TallyAsync(Programs.GroundThenExcited, 1);

        deaf = true;
        await driver.MakeSafeAsync();

        Assert.False(driver.Status.OutputsOn);
        Assert.True(OutputsAreOn(driver));
    }

    protected override IDriver CreateDriver(DeviceParameters truth, bool realTime = false) =>
        Racks.Driver(Racks.Settings() with { Simulator = Racks.Settings().Simulator with { Truth = truth.Model, RealTime = realTime } });

    protected override IDriver CreateLab(params string[] truth) => Racks.Driver(truth);

    protected override bool OutputsAreOn(IDriver driver) => ((VirtualRackDriver)driver).Rack.AnyOutputOn;
}
