using MathNet.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>A displacement and a wait, after which the qubit counts the photons that are left, in both quadratures.</summary>
internal sealed class OscillatorLifetimeRoutine : Routine
{
    public const string Id = "oscillator-t1";

    private const string Decay = "decay";
    private const int RatePerUs = 0, Turn = 1, Phase = 2, PerPhoton = 3;

    /// <summary>How far the photons turn the meter's fringe before any are lost.</summary>
    private const double TurnRadians = 4;

    private static readonly LifetimeSearch Search = new(LifetimesPerScan: 2.5, LongestSpanUs: 20_000);
    private static readonly Parameter Delays = Parameter.Count("delays", 20, 8, 250, "Delays, each played in both quadratures.");
    private static readonly Parameter Shots = Parameter.Shots("shots", 192, "Shots at each point.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [OscillatorFrequencyRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.OscillatorT1];

    public override IReadOnlyList<Parameter> Parameters => [Delays, LifetimeSearch.Span, Shots];

    public override SignalPaths Paths => SignalPaths.None;

    public override TimeSpan FreshFor => TimeSpan.FromDays(7);

    internal override double OscillatorShare => 1;

    public override long UsualShots(Arguments arguments) => 2L * arguments.Count(Delays) * arguments.Count(Shots);

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        const double WeakestResponse = 0.6;
        PhotonMeter meter = new(belief);
        (double turnRadians, double lastSpanUs, double response) = (TurnRadians, 0, 1);
        async Task<double> ScanAsync(double spanUs)
        {
            // Each scan makes up for the response that the last one found. The fringe turns fastest at first, so delays are closer there.
            (turnRadians, lastSpanUs) = (turnRadians / (response > 0 ? Math.Clamp(response, 0.3, 3) : 1), spanUs);
            RingDown[] points =
            [
                .. from share in Generate.LinearSpaced(bench.Arguments.Count(Delays), 0, 1)
                   let delayUs = QubitSequences.OnSampleGridUs(spanUs * share * (1 + share) / 2)
                   from quadrature in new[] { 0, Math.PI / 2 }
                   select new RingDown(meter.AmplitudeFor(turnRadians), delayUs, quadrature),
            ];
            FitResult fit =
                FitScan(await bench.ScanAsync(Decay, belief, points, bench.Arguments.Count(Shots), point => Sequence(meter, point))).Fit;
            response = fit.Values[Turn] / TurnRadians;
            return 1 / Math.Max(fit.Values[RatePerUs], 0);
        }

        await Search.RunAsync(bench.Arguments, belief.Model.OscillatorT1Us, ScanAsync);
        if (response < WeakestResponse)
        {
            await ScanAsync(lastSpanUs);
        }
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation) =>
        RoutineResult.LastOf(data.Named(Decay).Select(played => FitScan(played).Result));

    /// <summary>What is left after a wait must equal a weaker displacement without one, whatever χ and s are.</summary>
    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief)
    {
        const double LongestUs = 1000;
        PhotonMeter meter = new(belief);
        double delayUs = Math.Min(belief.Model.OscillatorT1Us / 2, LongestUs);
        double strong = meter.AmplitudeFor(TurnRadians);
        double weak = strong * Math.Exp(-delayUs / (2 * belief.Model.OscillatorT1Us));
        double slope = (Math.PI / 2) - meter.TurnOf(weak);
        return [new("half a lifetime", Sequence(meter, new(strong, delayUs, slope)), Sequence(meter, new(weak, 0, slope)), 0)];
    }

    private static PulseSequence Sequence(PhotonMeter meter, RingDown point) =>
        new PulseSequence().Play(meter.Displacement(point.Amplitude)).WaitUs(point.DelayUs).Append(meter.Sequence(point.QuadratureRadians));

    private static (RoutineResult Result, FitResult Fit) FitScan(Acquisition played)
    {
        PhotonMeter meter = new(played.Belief);
        Scan<RingDown> scan = played.Counts<RingDown>();
        double Excited(double[] values, RingDown point) => PhotonMeter.Excited(
            meter.Bent(values[Turn] * Math.Exp(-values[RatePerUs] * point.DelayUs)),
            values[PerPhoton],
            point.QuadratureRadians + values[Phase]);
        double spanUs = scan.Points.Max(point => point.DelayUs);
        double[] start = SignalFit.BestStart(
            scan.Data,
            from lifetimes in Generate.LogSpaced(20, -1.5, 1.8)
            from factor in Generate.LinearSpaced(40, 0.1, 4)
            select new[] { lifetimes / spanUs, factor * meter.TurnOf(scan.Points[0].Amplitude), 0, meter.RadiansPerPhoton },
            values => scan.Map(point => Excited(values, point)));
        FitResult fit = SignalFit.Fit(
            scan.Data,
            values => scan.Map(point => Excited(values, point)),
            new(start[RatePerUs], start[RatePerUs]),
            new(start[Turn], 1),
            new(0, 0.1, HasPrior: true),
            new(start[PerPhoton], start[PerPhoton] / 2, HasPrior: true));
        Plot plot = Plot.OfCounts(
            "Oscillator T1",
            Axis.Delay,
            scan,
            fit.Fitted,
            point => (point.QuadratureRadians == 0 ? "in phase" : "quadrature", point.DelayUs),
            (point, delayUs) => fit.Ones(Excited(fit.Values, point with { DelayUs = delayUs })));

        // A config may call an oscillator lossless, and no scan can say more than that it outlasts the delays.
        string? outOfRange = LifetimeFit.OutOfRange(fit[RatePerUs], scan.Map(point => point.DelayUs));
        bool isAsLongAsBelieved = Math.Max(fit.Values[RatePerUs], 1 / played.Belief.Model.OscillatorT1Us) < 1 / spanUs;
        RoutineResult result = fit.Fitted.Length > 0 && isAsLongAsBelieved
            ? new RoutineResult { Plots = [plot] }.WithNote($"{Keys.OscillatorT1} stays as it was: {outOfRange}")
            : RoutineResult.Of(fit, plot)
                .Require(outOfRange is null, outOfRange!)
                .WithValue(Keys.OscillatorT1, fit[RatePerUs].Reciprocal());
        return (result, fit);
    }

    private readonly record struct RingDown(double Amplitude, double DelayUs, double QuadratureRadians);
}
