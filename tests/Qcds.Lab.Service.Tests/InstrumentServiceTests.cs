using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.VirtualRack;

namespace Qcds.Lab.Service.Tests;

public sealed class InstrumentServiceTests
{
    private static readonly string[] VirtualRack =
        ["lab.driver=virtual-rack", "zurich.clock_lock_seconds=0.01", "zurich.probe_seconds=0.02"];

    [Fact]
    public async Task Checking_is_refused_while_the_instruments_are_in_use_and_leaves_them_on()
    {
        await using TestLab lab = await TestLab.StartAsync(VirtualRack);
        VirtualRackDriver driver = (VirtualRackDriver)lab.Host.Services.GetRequiredService<IDriver>();
        V1.InstrumentService.InstrumentServiceClient instruments = new(lab.Channel);
        await driver.TallyAsync(SequenceCompiler.Compile([new PulseSequence()], new(), new PulseSettings()), shots: 1);

        RpcException refusal = await Assert.ThrowsAsync<RpcException>(async () => await instruments.CheckInstrumentsAsync(new()));

        Assert.Equal(StatusCode.ResourceExhausted, refusal.StatusCode);
        Assert.True(driver.Rack.AnyOutputOn);
        await driver.MakeSafeAsync();
        Assert.True((await instruments.CheckInstrumentsAsync(new())).Passed);
    }

    [Fact]
    public async Task With_the_data_server_down_the_status_the_page_and_the_metrics_say_unknown()
    {
        await using TestLab lab = await TestLab.StartAsync([.. VirtualRack, "virtual_rack.fault=server-down"]);
        await ((VirtualRackDriver)lab.Host.Services.GetRequiredService<IDriver>()).ProbeAsync(CancellationToken.None);
        using Browser browser = new(lab);

        V1.LabStatus status = await new V1.LabService.LabServiceClient(lab.Channel).GetStatusAsync(new());
        string metrics = (await browser.GetAsync("/metrics")).Text;

        Assert.Equal((V1.OutputState.Unknown, true), (status.Outputs, status.OutputsOn));
        Expect.Mentions((await browser.GetAsync("/")).Text, "unknown", "treat them as on");
        Assert.Matches(@"(?m)^qcds_outputs_unknown\S* 1\b", metrics);
        Assert.Matches(@"(?m)^qcds_outputs_on\S* 1\b", metrics);
    }

    [Fact]
    public async Task An_idle_server_notices_a_lost_clock()
    {
        await using TestLab lab = await TestLab.StartAsync(VirtualRack);
        EmulatedRack rack = ((VirtualRackDriver)lab.Host.Services.GetRequiredService<IDriver>()).Rack;
        V1.LabService.LabServiceClient status = new(lab.Channel);
        DateTime deadline = DateTime.UtcNow + Expect.Patience;
        Assert.Equal("", (await status.GetStatusAsync(new())).Fault);

        rack.Serve(() =>
        {
            rack.Hdawg.LoseReference();
            return true;
        });
        string fault;
        while ((fault = (await status.GetStatusAsync(new(), deadline: deadline)).Fault) is "")
        {
            await Task.Delay(10);
        }

        Expect.Mentions(fault, "HDAWG", "not locked");
    }
}
