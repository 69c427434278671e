using CsCheck;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Runs.Tests;

public sealed class SequenceTimingTests
{
    private const double HalfSampleNs = (0.5 / 2.4) + 1e-9;

    [Fact]
    public void A_thousand_waits_of_1_ns_last_1000_ns() => Assert.Equal(1000, LengthNs(Enumerable.Repeat(Wait(1), 1000)), 1e-9);

    /// <summary>A sequence ends where its next step would start, so the length of every beginning checks every step.</summary>
    [Fact]
    public void Every_step_is_at_the_sample_nearest_to_its_requested_time()
    {
        Gen<double?> start = Gen.Select(Gen.Int[0, 3], Gen.Double[0, 40], (dice, ns) => dice == 0 ? ns : (double?)null);
        Gen.Select(Gen.Bool, Gen.Double[0, 3], start).Array[1, 30].Sample(
            asked =>
            {
                List<SequenceStep> steps = [];
                double endNs = 0;
                foreach ((bool isPulse, double ns, double? startNs) in asked)
                {
                    steps.Add((isPulse ? new(StepAction.QubitEnvelope, [0.01, 0]) : Wait(ns)) with { StartNs = startNs });
                    endNs = Math.Max(endNs, (startNs ?? endNs) + (isPulse ? 1 / 2.4 : ns));
                    Assert.Equal(endNs, LengthNs(steps), HalfSampleNs);
                }
            },
            seed: "0N0XIzNsQ0O2",
            iter: 30,
            threads: 1);
    }

    private static SequenceStep Wait(double ns) => new(StepAction.WaitNs, [ns]);

    private static double LengthNs(IEnumerable<SequenceStep> steps) =>
        new SequenceExperiment([[.. steps]])
            .Compile(new DeviceParameters(), PulseSettings.Read(ConfigDocument.Load(null))).ProtocolNanoseconds;
}
