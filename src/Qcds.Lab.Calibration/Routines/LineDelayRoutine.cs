using MathNet.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// The delay between the two lines, from an echo whose π pulse plays while the oscillator is pushed out. The photons lower the qubit by Δ,
/// which the echo undoes only if they stay as long after the π pulse as before it: pushes that come x late leave a phase of 2Δx.
/// A π pulse about the other axis reverses that signal and nothing else, so the two curves cross at x = 0 whatever χ and s are.
/// </summary>
internal sealed class LineDelayRoutine : Routine
{
    public const string Id = "line-delay";

    private const string Rough = "rough", Fine = "fine";
    private const int LateNs = 0, RadiansPerNs = 1;

    /// <summary>Δ/2π. More photons give more phase, but from here on the π pulse fails as fast as the phase grows.</summary>
    private const double AimedShiftHz = 3.5e6;

    /// <summary>The room on either side of each push, in which it can move without meeting a qubit pulse.</summary>
    private const double MarginNs = 40;

    private const int RoughPoints = 13, FinePoints = 4;
    private const double RoughHalfWidthNs = 30, FineHalfWidthNs = 5;

    private static readonly Parameter RoughShots = Parameter.Shots("rough_shots", 128, "Shots at each point of the wide scan.");
    private static readonly Parameter Shots = Parameter.Shots("shots", 4096, "Shots at each point around the crossing.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [CrossKerrRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.OscillatorDelay];

    public override IReadOnlyList<Parameter> Parameters => [RoughShots, Shots];

    public override SignalPaths Paths => SignalPaths.Qubit | SignalPaths.Oscillator;

    public override TimeSpan FreshFor => TimeSpan.FromDays(7);

    internal override double OscillatorShare => 1;

    /// <summary>What a shot begins with scales both curves alike, and leaves their crossing where it is.</summary>
    internal override bool ToleratesReset => true;

    public override long UsualShots(Arguments arguments) =>
        (2L * RoughPoints * arguments.Count(RoughShots)) + (2L * FinePoints * arguments.Count(Shots));

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        Task ScanAsync(string stage, int count, double centreNs, double halfWidthNs, Parameter shots)
        {
            Echo[] points =
            [
                .. from shiftNs in Generate.LinearSpaced(count, centreNs - halfWidthNs, centreNs + halfWidthNs)
                   from axis in Enumerable.Range(0, 2)
                   select new Echo(SampleClock.ToNanoseconds(SampleClock.NearestSamples(shiftNs)), axis),
            ];
            return bench.ScanAsync(stage, belief, points, bench.Arguments.Count(shots), point => Sequence(belief, point));
        }

        await ScanAsync(Rough, RoughPoints, 0, RoughHalfWidthNs, RoughShots);
        (RoutineResult rough, double lateNs) = FitScans(bench.Data);
        if (rough.IsAccepted())
        {
            await ScanAsync(Fine, FinePoints, -lateNs, FineHalfWidthNs, Shots);
        }
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation) => FitScans(data).Result;

    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief) =>
        [new("both axes", Sequence(belief, new(0, 0)), Sequence(belief, new(0, 1)), 0)];

    /// <returns>The pushes' amplitude, and the Δ/2π that it is believed to give.</returns>
    private static (double Amplitude, double ShiftHz) Push(DeviceParameters belief)
    {
        DeviceModel model = belief.Model;
        double fullScale = model.FullScalePushPerSecond * Envelope.Of(belief.Controls.Flattop).AreaSeconds;
        double PerPhotonHz(double photons) => Math.Max(model.Levels.Splitting.At(photons) / photons / Math.Tau, model.CrossKerrHz / 2);
        double aimed = AimedShiftHz / PerPhotonHz(AimedShiftHz / model.CrossKerrHz);
        double amplitude = Math.Min(Math.Sqrt(aimed) / fullScale, 0.999 * model.OscillatorMixer.ReachableAmplitude);
        return (amplitude, model.Levels.Splitting.At(Math.Pow(amplitude * fullScale, 2)) / Math.Tau);
    }

    private static PulseSequence Sequence(DeviceParameters belief, Echo point)
    {
        Pulse push = new(Drive.Oscillator, Envelope.Of(belief.Controls.Flattop).Samples, Push(belief).Amplitude);
        (long margin, long shift) = (SampleClock.NearestSamples(MarginNs), SampleClock.NearestSamples(point.ShiftNs));
        PulseSequence Arm(Pulse pulse) => new PulseSequence().Wait(margin + shift).Play(pulse).Wait(margin - shift);
        return new PulseSequence()
            .Play(belief.Rotation(Math.PI / 2, Math.PI / 2))
            .Append(Arm(push))
            .Play(belief.Rotation(Math.PI, point.Axis * Math.PI / 2))
            .Append(Arm(push.Negated()))
            .Play(belief.Rotation(Math.PI / 2));
    }

    /// <summary>Where the curves cross if the delay is as believed. Decoherence moves that from zero, by about 0.1 ns.</summary>
    private static double CrossingNs(Acquisition played)
    {
        Echo[] points = [new(-FineHalfWidthNs, 0), new(-FineHalfWidthNs, 1), new(FineHalfWidthNs, 0), new(FineHalfWidthNs, 1)];
        double[] excited = ProgramModel.Noisy(
            SequenceCompiler.Compile([.. points.Select(point => Sequence(played.Belief, point))], played.Belief, played.Pulses),
            played.Belief.Model);
        (double early, double late) = (excited[1] - excited[0], excited[3] - excited[2]);
        return FineHalfWidthNs * (early + late) / (early - late);
    }

    /// <returns>The result, and how much later than believed the oscillator's drive arrives.</returns>
    private static (RoutineResult Result, double LateNs) FitScans(RoutineData data)
    {
        Scan<Echo> scan = data.Counts<Echo>(Rough, Fine);
        static double Excited(double[] values, Echo point) =>
            (1 + (((2 * point.Axis) - 1) * Math.Sin(values[RadiansPerNs] * (point.ShiftNs + values[LateNs])))) / 2;
        double slope = 2 * Math.Tau * Push(data.Belief).ShiftHz * 1e-9;
        double start = SignalFit.BestStart(
            scan.Data, Generate.LinearRange(-2 * MarginNs, 2, 2 * MarginNs), ns => scan.Map(point => Excited([ns, slope], point)));
        FitResult fit = SignalFit.Fit(
            scan.Data, values => scan.Map(point => Excited(values, point)), new(start, 5), new(slope, slope / 10, HasPrior: true));
        Plot plot = Plot.OfCounts(
            "Delay between the lines",
            new Axis("shift of the pushes", "ns"),
            scan,
            fit.Fitted,
            point => (point.Axis == 0 ? "π pulse about x" : "π pulse about y", point.ShiftNs),
            (point, shiftNs) => fit.Ones(Excited(fit.Values, point with { ShiftNs = shiftNs })));
        double believedNs = data.Belief.Model.OscillatorDelayNs;
        string? rejection = fit.Fitted.Length > 0
            ? fit.Rejection
            : "the data is flat: the pushes leave no phase on the qubit. Check that both drives are connected.";
        RoutineResult result = RoutineResult.Of(fit with { Rejection = rejection }, plot)
            .Require(
                Math.Abs(fit.Values[LateNs]) <= RoughHalfWidthNs,
                $"the curves do not cross within {RoughHalfWidthNs} ns of the believed {believedNs:G3} ns. They seem to at about " +
                $"{believedNs + fit.Values[LateNs]:F0} ns: set device.{Keys.OscillatorDelay} there, or match the cables' lengths.")
            .WithValueOrZero(Keys.OscillatorDelay, fit[LateNs].Plus(believedNs + CrossingNs(data.Named(Rough)[0])));
        return (result, fit.Values[LateNs]);
    }

    /// <param name="ShiftNs">How much later than centred on the π pulse the two pushes are played.</param>
    /// <param name="Axis">Of the π pulse: 0 for x and 1 for y.</param>
    private readonly record struct Echo(double ShiftNs, int Axis);
}
