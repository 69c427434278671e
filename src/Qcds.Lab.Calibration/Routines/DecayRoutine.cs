using MathNet.Numerics;
using Qcds.Lab.Calibration.Data;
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
/// <param name="fitKey">Under which <paramref name="fit"/> gives the value of <paramref name="key"/>.</param>
internal abstract class DecayRoutine(string key, Func<Sweep, FitOutcome> fit, string fitKey) : Routine
{
    private const string Decay = "decay";
    private const double LifetimesPerScan = 2.5;

    /// <summary>The qubit also decays during the pulses, for about this long. Leaving that out makes T1 come out 1% short.</summary>
    private const double PulsesUs = 0.125;

    private static readonly Parameter Delays = Parameter.Count("delays", 16, 8, 250, "Delays, each played with both endings.");
    private static readonly Parameter Shots = Parameter.Shots("shots", 640, "Shots at each point.");

    public override IReadOnlyList<string> Needs => [PiAmplitudeRoutine.Id];

    public override IReadOnlyList<string> Measures => [key];

    public override IReadOnlyList<Parameter> Parameters => [Delays, LifetimeSearch.Span, Shots];

    public override SignalPaths Paths => SignalPaths.None;

    public override long UsualShots(Arguments arguments) => 2L * arguments.Count(Delays) * arguments.Count(Shots);

    public override Task AcquireAsync(Bench bench, DeviceParameters belief) =>
        new LifetimeSearch(LifetimesPerScan).RunAsync(bench.Arguments, BelievedUs(belief), async spanUs =>
        {
            // An echo halves its delay, so each is an even number of samples.
            DecayPoint[] points =
            [
                .. Generate.LinearSpaced(bench.Arguments.Count(Delays), 0, spanUs)
                    .Select(delayUs => 2 * QubitSequences.OnSampleGridUs(delayUs / 2))
                    .SelectMany(delayUs => new DecayPoint[] { new(delayUs, 1), new(delayUs, 0) }),
            ];
            Acquisition played =
                await bench.ScanAsync(Decay, belief, points, bench.Arguments.Count(Shots), point => Sequence(belief, point));
            return FitScan(played.Counts<DecayPoint>()).Candidates.FirstOrDefault(double.NaN);
        });

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation) =>
        RoutineResult.LastOf(data.Named(Decay).Select(played => FitScan(played.Counts<DecayPoint>()).ToRoutineResult((fitKey, key))));

    public FitOutcome FitScan(Scan<DecayPoint> scan) =>
        fit(Sweep.OfCounts(scan, point => point.DelayUs + PulsesUs, point => 1 - point.Ending));

    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief)
    {
        const double LongestUs = 1000;
        double delayUs = Math.Min(BelievedUs(belief), LongestUs);
        double difference = Difference(Math.Exp(-delayUs / BelievedUs(belief)));
        return [new("one lifetime", Sequence(belief, new(delayUs, 1)), Sequence(belief, new(delayUs, 0)), difference)];
    }

    protected abstract double BelievedUs(DeviceParameters belief);

    protected abstract PulseSequence Sequence(DeviceParameters belief, DecayPoint point);

    /// <summary>Between the two endings' Pe, when the share <paramref name="left"/> has not yet decayed.</summary>
    protected abstract double Difference(double left);
}

/// <summary>A π pulse and a wait, then the readout at once or after a second π pulse.</summary>
internal sealed class T1Routine() : DecayRoutine(Keys.T1, LifetimeFit.T1, FitKeys.T1)
{
    public const string Id = "t1";

    public override string Name => Id;

    protected override double BelievedUs(DeviceParameters belief) => belief.Model.T1Us;

    protected override PulseSequence Sequence(DeviceParameters belief, DecayPoint point) =>
        new PulseSequence().Play(belief.Rotation(Math.PI)).WaitUs(point.DelayUs).Play(belief.Rotation(Math.PI * (1 - point.Ending)));

    protected override double Difference(double left) => (2 * left) - 1;
}

/// <summary>A Hahn echo, which undoes the slow noise that shortens the Ramsey time.</summary>
internal sealed class EchoRoutine() : DecayRoutine(Keys.T2Echo, LifetimeFit.Echo, FitKeys.T2)
{
    public const string Id = "t2-echo";

    public override string Name => Id;

    protected override double BelievedUs(DeviceParameters belief) => belief.Model.T2EchoUs;

    protected override PulseSequence Sequence(DeviceParameters belief, DecayPoint point) => new PulseSequence()
        .Play(belief.Rotation(Math.PI / 2))
        .WaitUs(point.DelayUs / 2)
        .Play(belief.Rotation(Math.PI))
        .WaitUs(point.DelayUs / 2)
        .Play(belief.Rotation(Math.PI / 2, Math.PI * point.Ending));

    protected override double Difference(double left) => left;
}
