using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// The shortest gap, in whole samples, that keeps the configured |β| within reach. It follows from χ and s, and plays nothing.
/// </summary>
internal sealed class EcdGapRoutine : Routine
{
    public const string Id = "ecd-gap";

    private const double ShortestGapNs = 10;
    private const double MostOfFullScale = 0.995;

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [CrossKerrRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.EcdGap];

    public override IReadOnlyList<Parameter> Parameters => [];

    public override SignalPaths Paths => SignalPaths.None;

    public override TimeSpan FreshFor => TimeSpan.Zero;

    public static RoutineResult Choose(DeviceParameters belief)
    {
        long samples = Math.Max(
            SampleClock.NearestSamples(ShortestGapNs),
            new GateSet(belief).ShortestGapSamples(belief.Controls.BetaMagnitude, MostOfFullScale));
        double gapNs = SampleClock.ToNanoseconds(samples);
        double longestNs = DeviceKey.All.Single(key => key.Name == Keys.EcdGap).Maximum;
        double ReachAt(double nanoseconds) =>
            new GateSet(belief.WithControls(controls => controls with { EcdGapNs = nanoseconds })).ReachableBeta;
        return new RoutineResult()
            .Require(
                gapNs <= longestNs,
                $"|β| = {belief.Controls.BetaMagnitude} needs a gap of {gapNs:F0} ns, and the limit is {longestNs} ns. " +
                $"Set device.beta_magnitude below {MostOfFullScale * ReachAt(longestNs):G3}.")
            .WithValue(Keys.EcdGap, new Measured(gapNs, 0))
            .WithDetail("share_of_full_scale", new Measured(belief.Controls.BetaMagnitude / ReachAt(gapNs), 0));
    }

    public override long UsualShots(Arguments arguments) => 0;

    public override Task AcquireAsync(Bench bench, DeviceParameters belief) => Task.CompletedTask;

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation) => Choose(data.Belief);

    public override bool IsDue(DeviceParameters belief) => belief.Controls.BetaMagnitude > new GateSet(belief).ReachableBeta;
}
