using MathNet.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <param name="Ending">The state that the sequence would end in if nothing decayed: 1 for e, 0 for g.</param>
internal readonly record struct DecayPoint(double DelayUs, int Ending);

/// <summary>
/// An exponential decay against a delay. Each delay is played with both endings, which pins the level that the curves tend to.
/// </summary>
internal abstract class DecayRoutine(string key, string title) : Routine
{
    private const int Delays = 16;
    private const int Shots = 640;
    private const double LifetimesPerScan = 2.5;

    /// <summary>The qubit also decays during the pulses, for about this long. Leaving that out makes T1 come out 1% short.</summary>
    private const double PulsesUs = 0.125;

    public override int UsualShots => 2 * Delays * Shots;

    public override IReadOnlyList<string> Needs => [PiAmplitudeRoutine.Id];

    public override IReadOnlyList<string> Measures => [key];

    public DecayFit Fit(Scan<DecayPoint> scan)
    {
        double[] Curve(double ratePerUs, double prepared) =>
            scan.Map(point => Excited(point.Ending, prepared * Math.Exp(-ratePerUs * (point.DelayUs + PulsesUs))));
        double spanUs = scan.Points.Max(point => point.DelayUs);
        double start = SignalFit.BestStart(
            scan.Data, Generate.LogSpacedMap(20, -1, 1.5, lifetimes => lifetimes / spanUs), rate => Curve(rate, 1));
        FitResult fit = SignalFit.Fit(scan.Data, values => Curve(values[0], values[1]), new(start, start), new(1, 0.005, HasPrior: true));
        string? outOfRange = LifetimeSearch.OutOfRange(fit[0], scan.Map(point => point.DelayUs));
        Plot plot = Plot.OfCounts(
            title, Axis.Delay, scan, fit.Fitted, point => (point.Ending == 1 ? "towards e" : "towards g", point.DelayUs));
        return new DecayFit(
            RoutineResult.Of(fit, plot).Require(outOfRange is null, outOfRange!).WithValue(key, fit[0].Reciprocal()), fit.Values[0]);
    }

    public override Task<RoutineResult> RunAsync(Bench bench, DeviceParameters belief) =>
        LifetimeSearch.RunAsync(BelievedUs(belief), LifetimesPerScan, async spanUs =>
        {
            // An echo halves its delay, so each is an even number of samples.
            DecayPoint[] points =
            [
                .. Generate.LinearSpacedMap(Delays, 0, spanUs, delayUs => 2 * QubitSequences.OnSampleGridUs(delayUs / 2))
                    .SelectMany(delayUs => new DecayPoint[] { new(delayUs, 1), new(delayUs, 0) }),
            ];
            return Fit(await bench.ScanAsync(belief, points, Shots, point => Sequence(belief, point)));
        });

    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief)
    {
        const double LongestUs = 1000;
        double delayUs = Math.Min(BelievedUs(belief), LongestUs);
        double left = Math.Exp(-delayUs / BelievedUs(belief));
        double difference = Excited(1, left) - Excited(0, left);
        return [new("one lifetime", Sequence(belief, new(delayUs, 1)), Sequence(belief, new(delayUs, 0)), difference)];
    }

    protected abstract double BelievedUs(DeviceParameters belief);

    protected abstract PulseSequence Sequence(DeviceParameters belief, DecayPoint point);

    /// <summary>Pe when the share <paramref name="left"/> has not yet decayed.</summary>
    protected abstract double Excited(int ending, double left);
}

/// <summary>A π pulse and a wait, then the readout at once or after a second π pulse.</summary>
internal sealed class T1Routine() : DecayRoutine(Keys.T1, "T1")
{
    public override string Name => "t1";

    protected override double BelievedUs(DeviceParameters belief) => belief.Model.T1Us;

    protected override PulseSequence Sequence(DeviceParameters belief, DecayPoint point) =>
        new PulseSequence().Play(belief.Rotation(Math.PI)).WaitUs(point.DelayUs).Play(belief.Rotation(Math.PI * (1 - point.Ending)));

    protected override double Excited(int ending, double left) => ending == 1 ? left : 1 - left;
}

/// <summary>A Hahn echo, which undoes the slow noise that shortens the Ramsey time.</summary>
internal sealed class EchoRoutine() : DecayRoutine(Keys.T2Echo, "Echo")
{
    public override string Name => "t2-echo";

    protected override double BelievedUs(DeviceParameters belief) => belief.Model.T2EchoUs;

    protected override PulseSequence Sequence(DeviceParameters belief, DecayPoint point) => new PulseSequence()
        .Play(belief.Rotation(Math.PI / 2))
        .WaitUs(point.DelayUs / 2)
        .Play(belief.Rotation(Math.PI))
        .WaitUs(point.DelayUs / 2)
        .Play(belief.Rotation(Math.PI / 2, Math.PI * point.Ending));

    protected override double Excited(int ending, double left) => 0.5 + ((ending - 0.5) * left);
}
