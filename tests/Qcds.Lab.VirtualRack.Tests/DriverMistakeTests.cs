using System.Numerics;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.VirtualRack.Sources;

namespace Qcds.Lab.VirtualRack.Tests;

/// <summary>The rack proves the driver only if a wrong driver would fail on it. These tests make the driver wrong.</summary>
public sealed class DriverMistakeTests
{
    private const int Shots = 400;

    [Theory]
    [InlineData("awgs/0/outputs/0/gains/1")]
    [InlineData("awgs/1/outputs/1/amplitude")]
    [InlineData("awgs/0/outputs/0/modulation/mode")]
    [InlineData("awgs/0/time")]
    [InlineData("awgs/1/pipeliner/mode")]
    [InlineData("awgs/1/single")]
    [InlineData("awgs/1/userregs/0")]
    [InlineData("awgs/2/synchronization/enable")]
    [InlineData("awgs/1/waveform/waves/2")]
    [InlineData("awgs/0/commandtable/data")]
    [InlineData("system/awg/channelgrouping")]
    [InlineData("system/synchronization/source")]
    [InlineData("sigouts/2/on")]
    [InlineData("sigouts/3/direct")]
    [InlineData("sigouts/2/offset")]
    [InlineData("sigouts/1/filter")]
    [InlineData("sigouts/1/autorange")]
    [InlineData("sigins/0/bw")]
    [InlineData("sigins/1/on")]
    [InlineData("sigins/0/scaling")]
    [InlineData("triggers/out/0/delay")]
    [InlineData("sines/0/enables/0")]
    [InlineData("triggers/out/0/source")]
    [InlineData("triggers/out/1/source")]
    [InlineData("triggers/in/0/level")]
    [InlineData("awgs/0/auxtriggers/0/channel")]
    [InlineData("qas/0/delay")]
    [InlineData("qas/0/deskew/rows/0/cols/1")]
    [InlineData("qas/0/integration/weights/0/imag")]
    [InlineData("qas/0/integration/sources/1")]
    [InlineData("qas/0/rotations/1")]
    [InlineData("qas/0/result/averages")]
    [InlineData("qas/0/result/data/1/wave")]
    public async Task A_driver_that_forgot_this_node_fails_or_gets_other_pulses_or_shots(string node)
    {
        PulseProgram program = Programs.OfDepth(2, points: 4);
        BatchRequest request = new([1, 3], 0, 32, 1);
        Interceptor forgetful = new()
        {
            Handle = (call, proceed) => call.Node == node && call.Method.StartsWith('S') ? call.Arguments.ElementAtOrDefault(1) : proceed(),
        };

        // The blobs are turned, so that both I and Q carry signal.
        const string Turned = "simulator.readout_angle_radians=1";
        await using VirtualRackDriver careful = Racks.Driver(Turned);

        // Without its table the driver waits out its time-out, which the shipped rack sets to a minute.
        string[] impatient = node.EndsWith("commandtable/data", StringComparison.Ordinal) ? ["zurich.timeout_seconds=3"] : [];
        await using VirtualRackDriver careless = Racks.Driver(Racks.Settings([Turned, "zurich.attempts=1", .. impatient]), forgetful);
        IqShot[] right = await careful.ShotsAsync(program, request);
        IqShot[] wrong = [];

        Exception? failure = await Record.ExceptionAsync(async () => wrong = await careless.ShotsAsync(program, request));

        Assert.Contains(forgetful.Calls, call => call.Node == node);
        Assert.True(failure is null or InstrumentException, failure?.ToString());
        Assert.True(
            failure is not null
            || right.Zip(wrong).Any(pair => Distance(pair.First, pair.Second) > 0.002)
            || (careful.Rack.Fridge.LastLeakage.Oscillator - careless.Rack.Fridge.LastLeakage.Oscillator).Magnitude > 0.01
            || SamplesOf(careful).Zip(SamplesOf(careless)).Any(pair => Math.Abs(pair.First - pair.Second) > 0.01));
    }

    [Theory]
    [InlineData("length")]
    [InlineData("averages")]
    [InlineData("reset")]
    [InlineData("enable")]
    [InlineData("trigger/channel")]
    [InlineData("inputs/1/wave")]
    public async Task A_driver_that_forgot_this_node_of_the_monitor_gets_no_trace(string node)
    {
        Interceptor forgetful = new()
        {
            Handle = (call, proceed) =>
                call.Node == $"qas/0/monitor/{node}" && call.Arguments is not [_, 0L] ? call.Arguments.ElementAtOrDefault(1) : proceed(),
        };
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings("zurich.attempts=1"), forgetful);

        InstrumentException error = await Assert.ThrowsAsync<InstrumentException>(
            () => driver.ShotsAsync(Programs.GroundThenExcited with { RecordsTrace = true }, new BatchRequest([0], 0, 16, 1)));

        Expect.Mentions(error.Message, "input monitor gave");
    }

    [Theory]
    [InlineData("qubit", "OUTP:STAT 0", 0)]
    [InlineData("qubit", "FREQ 7.359e9", 0)]
    [InlineData("qubit", "POW 6.98", 0.455)]
    [InlineData("qubit", "POW 13", 0.91)]
    [InlineData("qubit", "POW:OFFS 6.02", 0.455)]
    [InlineData("qubit", "FREQ:OFFS -100e6", 0)]
    [InlineData("pump", "OPM BBBY", 0.15)]
    [InlineData("readout", "OUTP:STAT 0", 0)]
    [InlineData("readout", "FREQ 8.97e9", 0)]
    [InlineData("pump", "OUTP:STAT 0", 0.15)]
    [InlineData("pump", "PULM:POL INV", 0.15)]
    [InlineData("pump", "PULM:SOUR INT", 0.15)]
    [InlineData("pump", "FREQ 8e9", 0.15)]
    public async Task The_contrast_follows_the_state_of_the_sources(string line, string command, double contrast)
    {
        VirtualRackSettings settings = Racks.Settings();
        VirtualRackDriver? driver = null;

        // The source is wrong only while the HDAWG starts, so that the driver's own read-back cannot notice.
        Interceptor meddler = new()
        {
            Handle = (call, proceed) =>
            {
                if (call is not { Node: "awgs/1/enable", Arguments: [_, 1L] })
                {
                    return proceed();
                }

                EmulatedSource source = driver!.Rack.SourceOf(settings.Zurich.Sources.Single(candidate => candidate.Line == line));
                string header = command.Split(' ')[0];
                string before = source.Execute($"{header}?")!;
                source.Execute(command);
                object? result = proceed();
                source.Execute($"{header} {before}");
                return result;
            },
        };
        await using (driver = Racks.Driver(settings, meddler))
        {
            double[] fractions = await driver.FractionOnesAsync(Programs.GroundThenExcited, Shots);

            Assert.Equal(contrast, fractions[1] - fractions[0], 4 * Math.Sqrt(0.5 / Shots));
        }
    }

    private static IEnumerable<float> SamplesOf(VirtualRackDriver driver) => driver.Rack.Fridge.LastShots[0].Steps
        .SelectMany(step => new[] { step.Segment!.Qubit!, step.Segment.Oscillator! })
        .SelectMany(waveform => waveform.I.Concat(waveform.Q));

    private static double Distance(IqShot first, IqShot second) => new Complex(first.I - second.I, first.Q - second.Q).Magnitude;
}
