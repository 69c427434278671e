using MathNet.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// Ramsey fringes of the oscillator: two equal displacements add up or cancel by the phase that the field gained between them,
/// and the qubit counts the photons that are left. A short scan finds the frequency for g. A long one, with the qubit in g and in e,
/// gives the frequency midway between the two, which therefore does not rest on the believed χ.
/// </summary>
internal sealed class OscillatorFrequencyRoutine : Routine
{
    public const string Id = "oscillator-frequency";

    private const string Rough = "rough", Fine = "fine";
    private const int GroundHz = 0, SplittingHz = 1, LogTurn = 2, Phase = 3, PerPhoton = 4, RelaxationPerUs = 5;

    /// <summary>
    /// All round the circle, so that the response is known even where the drive is on resonance and there are no fringes.
    /// </summary>
    private const int RoughPhases = 4;

    private const int DelaysPerEmpty = 3;
    private const double FringesPerScan = 4;

    /// <summary>How far the photons of one displacement turn the meter's fringe. Two in phase give four times as many.</summary>
    private const double TurnRadians = 0.6;

    /// <summary>Puts the mean of two displacements on the fringe's slope.</summary>
    private const double MeterRadians = (Math.PI / 2) - (2 * TurnRadians);

    private static readonly Parameter Delays = Parameter.Count("delays", 24, 16, 250, "Delays in each scan.");
    private static readonly Parameter Search = new("search_hz", 4e6, 1e5, 1e7, "How far from the belief the short scan looks.");
    private static readonly Parameter RoughShots = Parameter.Shots("rough_shots", 64, "Shots at each point of the short scan.");
    private static readonly Parameter Shots = Parameter.Shots("shots", 384, "Shots at each point of the long scan.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [DragRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.OscillatorFrequency];

    public override IReadOnlyList<Parameter> Parameters => [Delays, Search, RoughShots, Shots];

    public override SignalPaths Paths => SignalPaths.Oscillator;

    internal override double OscillatorShare => 0.8;

    public override long UsualShots(Arguments arguments) =>
        (long)(arguments[Delays] * ((RoughPhases * arguments[RoughShots]) + ((2 + (1.0 / DelaysPerEmpty)) * arguments[Shots])));

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        const double GoldenRatio = 1.618034;
        int delays = bench.Arguments.Count(Delays);
        double stepUs = 0.4e6 / bench.Arguments[Search];

        // Uneven steps leave a frequency beyond the search without an alias inside it.
        Interference[] rough =
        [
            .. from step in Enumerable.Range(0, delays)
               let delayUs = QubitSequences.OnSampleGridUs(stepUs * (step + (step * GoldenRatio % 1)))
               from phase in Enumerable.Range(0, RoughPhases)
               select new Interference(delayUs, 0, Math.Tau * phase / RoughPhases, 0),
        ];
        (RoutineResult result, double response) = FitScan(
            await bench.ScanAsync(Rough, belief, rough, bench.Arguments.Count(RoughShots), point => Sequence(belief, point)),
            bench.Arguments[Search]);
        if (!result.Values.TryGetValue(Keys.OscillatorFrequency, out Measured found))
        {
            return;
        }

        // The long scan makes up for a response that is weaker or stronger than believed. It looks within half a mimicked detuning
        // of the short one's result, which must cover that result's error.
        DeviceParameters tuned = belief.WithModel(model => model with
        {
            OscillatorFrequencyHz = found.Value,
            DisplacementScale = model.DisplacementScale * Math.Sqrt(Math.Clamp(response, 0.25, 4)),
        });
        double spanUs = Math.Min(LongestDelayUs(belief.Model), 0.1e6 * FringesPerScan / found.Error);
        double[] delaysUs = Generate.LinearSpacedMap(delays, 0, spanUs, QubitSequences.OnSampleGridUs);
        Interference[] fine =
        [
            .. from delayUs in delaysUs
               from excited in Enumerable.Range(0, 2)
               select new Interference(delayUs, FringesPerScan * 1e6 / spanUs, 0, excited),

            // The qubit's decay shifts the fringes of e as χ does, so it is measured beside them.
            .. delaysUs.Where((_, index) => index % DelaysPerEmpty == 0).Select(delayUs => new Interference(delayUs, 0, 0, 1, Empty: 1)),
        ];
        await bench.ScanAsync(Fine, tuned, fine, bench.Arguments.Count(Shots), point => Sequence(tuned, point));
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation) =>
        RoutineResult.LastOf(data.Named(Rough, Fine).Select(played => FitScan(played, data.Arguments[Search]).Result));

    /// <summary>
    /// A quarter turn to either side of the believed phase leaves equal photon numbers. Each delay catches a jump that wraps the next
    /// one round, and the first check catches an oscillator so far off that it is not driven at all.
    /// </summary>
    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief)
    {
        PhotonMeter meter = new(belief);
        PulseSequence At(double delayUs, double radians) =>
            Sequence(belief, new(QubitSequences.OnSampleGridUs(delayUs), -belief.Model.CrossKerrHz / 2, radians, 0));
        double Excited(double turn) => PhotonMeter.Excited(turn, meter.RadiansPerPhoton, MeterRadians);
        double response = Excited(4 * meter.TurnOf(Amplitude(meter))) - Excited(0);
        double longUs = 0.4 * LongestDelayUs(belief.Model);
        return
        [
            new("adding against cancelling", At(0, 0), At(0, Math.PI), response, Allowance: 0.6 * Math.Abs(response)),
            .. new[] { ("short", longUs / 60), ("middle", longUs / 8), ("long", longUs) }.Select(delay =>
                new SpotCheck(
                    $"phase, {delay.Item1} delay", At(delay.Item2, Math.PI / 2), At(delay.Item2, -Math.PI / 2), 0, Allowance: 0.03)),
        ];
    }

    /// <summary>Within the qubit's and the field's lifetimes, and before g and e are half a turn apart.</summary>
    private static double LongestDelayUs(DeviceModel model) =>
        Math.Min(Math.Min(model.T1Us, model.OscillatorT1Us / 4), Math.Min(0.5e6 / model.CrossKerrHz, 50));

    /// <summary>The two pulses may overlap, so each stays below half of full scale.</summary>
    private static double Amplitude(PhotonMeter meter) =>
        Math.Min(meter.AmplitudeFor(TurnRadians), meter.AmplitudeFor(double.MaxValue) / 2);

    private static PulseSequence Sequence(DeviceParameters belief, Interference point)
    {
        PhotonMeter meter = new(belief);
        PulseSequence sequence = new PulseSequence().Repeat(point.Excited, belief.Rotation(Math.PI));
        long start = sequence.LengthSamples;
        double amplitude = (1 - point.Empty) * Amplitude(meter);
        return sequence
            .Play(meter.Displacement(amplitude))
            .PlayAt(start + SampleClock.NearestSamples(point.DelayUs * 1000), meter.Displacement(amplitude, point.AddedRadians))
            .Append(meter.Sequence((1 - point.Empty) * MeterRadians));
    }

    /// <returns>The result, and how far the photons turn the meter in units of what was believed.</returns>
    private static (RoutineResult Result, double Response) FitScan(Acquisition played, double searchHz)
    {
        DeviceModel believed = played.Belief.Model;
        PhotonMeter meter = new(played.Belief);
        Scan<Interference> scan = played.Counts<Interference>();
        Scan<Interference> ground = scan.Where(point => point.Excited == 0);
        bool isFine = ground.Points.Count < scan.Points.Count;
        double stepHz = 0.1e6 / scan.Points.Max(point => point.DelayUs);
        double widestHz = isFine ? scan.Points[0].DetuningHz / 2 : 2 * searchHz;
        double[] Best(Scan<Interference> part, IEnumerable<double[]> candidates) =>
            SignalFit.BestStart(part.Data, candidates, values => part.Map(point => Excited(values, point, believed)));

        (double turn, double crossKerrHz) = (meter.TurnOf(Amplitude(meter)), believed.CrossKerrHz);
        double[] start = Best(
            ground,
            from hz in Generate.LinearRange(-widestHz, stepHz, widestHz)
            from factor in Generate.LogSpaced(7, -0.5, 0.6)
            select new[] { hz + (crossKerrHz / 2), crossKerrHz, Math.Log(factor * turn), 0, meter.RadiansPerPhoton, 1 / believed.T1Us });
        if (isFine)
        {
            start = Best(scan, Generate.LinearSpacedMap(
                40, 0, 4 * believed.CrossKerrHz, hz => (double[])[start[GroundHz], hz, .. start[LogTurn..]]));
        }

        FitResult fit = SignalFit.Fit(
            scan.Data,
            values => scan.Map(point => Excited(values, point, believed)),
            new(start[GroundHz], stepHz),
            new(start[SplittingHz], believed.CrossKerrHz / (isFine ? 1 : 2), HasPrior: !isFine),
            new(start[LogTurn], 0.5, HasPrior: true),
            new(0, 0.15, HasPrior: true),
            new(start[PerPhoton], start[PerPhoton] / 2, HasPrior: true),
            new(start[RelaxationPerUs], start[RelaxationPerUs] / 2, HasPrior: true));
        string searched = $"within {widestHz / 1e6:G2} MHz of {believed.OscillatorFrequencyHz / 1e9:F6} GHz";
        Plot plot = Plot.OfCounts(
            "Oscillator Ramsey",
            Axis.Delay,
            scan,
            fit.Fitted,
            point => (point.Curve(), point.DelayUs),
            (point, delayUs) => fit.Ones(Excited(fit.Values, point with { DelayUs = delayUs }, believed)));
        string? rejection = fit.Rejection is null ? null : $"no oscillator was found {searched}" +
            (fit.Fitted.Length == 0 ? ": the data is flat." : $" ({fit.Rejection.TrimEnd('.')}).") +
            " Check that the oscillator drive is connected, and oscillator_frequency_hz.";
        RoutineResult result = RoutineResult.Of(fit with { Rejection = rejection }, plot)
            .WithValue(Keys.OscillatorFrequency, fit.Combine((GroundHz, 1), (SplittingHz, -0.5)).Plus(believed.OscillatorFrequencyHz));

        // A weak response is linear, and the fit then knows only the product of the turn and the contrast.
        double contrast = Math.Min(1, fit.Values[^1] / (believed.ProbabilityOfOne(1) - believed.ProbabilityOfOne(0)));
        return (isFine ? result.WithDetail("splitting_hz", fit[SplittingHz]) : result, contrast * Math.Exp(fit.Values[LogTurn]) / turn);
    }

    /// <summary>
    /// A qubit that relaxes during the delay leaves the field with a phase between those of e and g, and enters the meter in g.
    /// </summary>
    private static double Excited(double[] values, Interference point, DeviceModel believed)
    {
        const int Nodes = 8;
        const double PulsesUs = 0.2;
        double kept = Math.Exp(-point.DelayUs / (2 * believed.OscillatorT1Us));
        double photons = Math.Exp(values[LogTurn]) / values[PerPhoton];
        double FromGround(double excitedUs)
        {
            double groundHz = values[GroundHz] - (2 * photons * believed.OscillatorKerrHz);
            double splittingHz = values[SplittingHz] + (2 * photons * believed.SecondOrderCrossKerrHz);
            double radians = point.AddedRadians + (Math.Tau * 1e-6 * ((groundHz * point.DelayUs) - (splittingHz * excitedUs)));
            double turn = Math.Exp(values[LogTurn]) * (1 + (kept * kept) + (2 * kept * Math.Cos(radians)));
            return PhotonMeter.Excited((1 - point.Empty) * turn, values[PerPhoton], ((1 - point.Empty) * MeterRadians) + values[Phase]);
        }

        if (point.Excited == 0)
        {
            return FromGround(0);
        }

        double Left(double share) => Math.Exp(-values[RelaxationPerUs] * share * (point.DelayUs + PulsesUs));
        return (Left(1) * (1 - FromGround(point.DelayUs))) + Enumerable.Range(0, Nodes)
            .Sum(node => (Left((double)node / Nodes) - Left((node + 1.0) / Nodes)) * FromGround((node + 0.5) / Nodes * point.DelayUs));
    }

    /// <param name="DelayUs">From the start of one displacement to the start of the other.</param>
    /// <param name="DetuningHz">What the second one's phase mimics.</param>
    /// <param name="Excited">1 if a π pulse comes first.</param>
    /// <param name="Empty">1 if the displacements are left out, and the meter only reads the qubit.</param>
    private readonly record struct Interference(double DelayUs, double DetuningHz, double QuadratureRadians, int Excited, int Empty = 0)
    {
        public double AddedRadians => (Math.Tau * 1e-6 * DetuningHz * DelayUs) + QuadratureRadians;

        public string Curve() => this switch
        {
            { Empty: 1 } => "qubit in e, no photons",
            { Excited: 1 } => "qubit in e",
            { DetuningHz: > 0 } => "qubit in g",
            _ => $"second pulse at {double.RadiansToDegrees(QuadratureRadians):0}°",
        };
    }
}
