using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Reset;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Reset;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Pulses.Reset;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// What the active reset leaves behind: the photons and the qubit's excitation that a shot begins with, beyond those after a safe wait.
/// The probe's answer to each is measured beside them, so the result rests on no model of the swap or of the readout. It sets nothing.
/// </summary>
internal sealed class ResetRoutine : Routine
{
    public const string Id = "reset";

    private const string AfterReset = "after a reset", AfterWait = "after a wait", Response = "response";

    /// <summary>As the reset's design counts an excited qubit.</summary>
    private const double PhotonsPerExcitation = ResetCompiler.PhotonsPerExcitation;

    /// <summary>Few enough that 98% of the shots with a photon have one or two.</summary>
    private const double KnownPhotons = 0.4;

    /// <summary>The probe itself leaves a few hundredths of a photon, which are under 1e-4 after this many lifetimes.</summary>
    private const double LifetimesAfterProbe = 6;

    /// <summary>Of a photon's or a π pulse's, in the fraction of ones. A weaker probe would pass any reset.</summary>
    private const double LeastResponse = 0.25;

    private const int ShotsPerResponseShot = 12, CheckShots = 1536, CheckResponseShots = 128;

    /// <summary>Above the reset's aim, which a sound reset stays at or under.</summary>
    private const double Errors = 3;

    private static readonly Parameter Shots = Parameter.Count(
        "shots", 12_288, 1024, 1_000_000, "Shots on the qubit and on the oscillator, after a reset and after a wait.");

    private static readonly Parameter Tolerance =
        new("tolerance_photons", 0.02, 0.012, 0.5, "What a reset may leave, with an excited qubit counted as 2.5 photons.");

    private static readonly ResetProbe[] Probes = [ResetProbe.Qubit, ResetProbe.Oscillator];

    private static readonly ResetProbe[] Known =
        [ResetProbe.Qubit with { PiPulses = 1 }, ResetProbe.Oscillator with { PiPulses = 1 }, new(1, KnownPhotons)];

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => CatRoutine.AllThatCircuitsNeed;

    public override IReadOnlyList<string> Measures => [];

    public override IReadOnlyList<Parameter> Parameters => [Shots, Tolerance];

    public override SignalPaths Paths => SignalPaths.Qubit | SignalPaths.Oscillator | SignalPaths.Readout;

    public override int QuickLookShots => (Probes.Length * CheckShots) + CheckResponseShots;

    public override bool NeedsActiveReset => true;

    internal override double OscillatorShare => 1;

    public override long UsualShots(Arguments arguments) =>
        (2L * Probes.Length * arguments.Count(Shots)) + (Known.Length * (arguments.Count(Shots) / ShotsPerResponseShot));

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        int shots = bench.Arguments.Count(Shots);
        double qubitUs = Pacing.KnownT1.QubitLifetimes * belief.Model.T1Us;
        PulseProgram waiting = ResetCompiler.For(belief, bench.Settings).Waiting(
            ResetProbe.Compile(Probes, belief, bench.Settings),
            Probes.Select(probe => 1e-6 * Math.Max(qubitUs, probe.Swaps * LifetimesAfterProbe * belief.Model.OscillatorT1Us)));
        await bench.PlayAsync(Response, belief, Known, shots / ShotsPerResponseShot, ResetProbe.Compile(Known, belief, bench.Settings));
        await bench.PlayAsync(AfterWait, belief, Probes, shots, waiting);
        await bench.PlayAsync(AfterReset, belief, Probes, shots, ResetProbe.CompileLoaded(Probes, belief, bench.Settings));
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation)
    {
        IReadOnlyList<Observation> reset = data.Counts<ResetProbe>(AfterReset).Data, wait = data.Counts<ResetProbe>(AfterWait).Data;
        IReadOnlyList<Observation> known = data.Counts<ResetProbe>(Response).Data;
        static Measured Rise(Observation to, Observation from) => new(to.Fraction - from.Fraction, double.Hypot(to.Error, from.Error));

        // A π pulse raises Pe by 1 − 2p, and a coherent state holds a photon in 1 − exp(−n) of its shots.
        double inverted = 1 - (2 * data.Belief.Model.QubitThermalPopulation);
        Measured perExcitation = Rise(known[0], wait[0]).Times(1 / inverted);
        double swappedPerExcitation = Rise(known[1], wait[1]).Value / inverted;
        Measured perPhoton = Rise(known[2], wait[1]).Times(1 / (1 - Math.Exp(-KnownPhotons)));
        (string Name, Observation Seen, Observation AtRest)[] probed =
        [
            ("reset", reset[0], wait[0]),
            ("reset, swap", reset[1], wait[1]),
            ("π pulse", known[0], wait[0]),
            ("π, swap", known[1], wait[1]),
            ("photons, swap", known[2], wait[1]),
        ];
        Plot counts = new(
            "The probe's answers",
            new Axis("before the readout"),
            Axis.FractionOfOnes,
            [.. probed.Select((each, i) => Listed(i + 1, each.Name, new(each.Seen.Fraction, each.Seen.Error), each.AtRest.Fraction))])
        { ModelName = "after a safe wait" };
        if (Math.Min(perExcitation.Value, perPhoton.Value) < LeastResponse)
        {
            return new RoutineResult { Plots = [counts] }.Rejected(
                $"a swap shows a photon in {perPhoton.Value:0%} of shots and the readout an excited qubit in {perExcitation.Value:0%}, " +
                $"but each must pass {LeastResponse:0%}. The reset's swaps cannot work either. {Advice}");
        }

        // Each result is a sum of the two rises, whose errors are independent.
        Measured excitation = Quotient(Rise(reset[0], wait[0]), perExcitation);
        Measured swapped = Quotient(Rise(reset[1], wait[1]), perPhoton);
        Measured PhotonsAnd(double perExcited)
        {
            Measured added = excitation.Times(perExcited - (swappedPerExcitation / perPhoton.Value));
            return new(swapped.Value + added.Value, double.Hypot(swapped.Error, added.Error));
        }

        (Measured photons, Measured leftover) = (PhotonsAnd(0), PhotonsAnd(PhotonsPerExcitation));
        double aim = ResetAim.ForProtocols.LeftPhotons;
        Plot plot = new(
            "What the reset leaves, beyond a safe wait",
            new Axis("left behind"),
            new Axis("mean number"),
            [
                Listed(1, "photons", photons, aim),
                Listed(2, "qubit excitation", excitation, aim / PhotonsPerExcitation),
                Listed(3, "both, as photons", leftover, aim),
            ])
        { ModelName = "the most that it aims at" };

        // The photons are known twice as well as the sum, so they are also judged alone.
        bool IsWithinLimit(Measured left) => left.Value <= Math.Max(data.Arguments[Tolerance], aim + (Errors * left.Error));
        return new RoutineResult { Plots = [counts, plot] }
            .Require(
                IsWithinLimit(photons) && IsWithinLimit(leftover),
                $"it leaves {photons.Value:F3} ± {photons.Error:F3} photons and {excitation.Value:F3} ± {excitation.Error:F3} of an " +
                $"excitation, together worth {leftover.Value:F3} photons where the limit is {data.Arguments[Tolerance]}. {Advice}")
            .WithDetail("photons_left", photons)
            .WithDetail("excitation_left", excitation)
            .WithDetail("leftover_photons", leftover);
    }

    /// <summary>The loaded probes alone, against what the calibration predicts for a device at rest.</summary>
    public override async Task<RoutineResult> QuickLookAsync(Bench bench, DeviceParameters belief)
    {
        // It covers the calibration's errors and what a sound reset leaves.
        const double Allowance = 0.02, CheckErrors = 4;

        // Σ sin²(θ√n) over a coherent state.
        const double SwappedOfOnePhoton = 0.55;

        // One program with repeated points, since a second would be compiled and uploaded for a few shots.
        ResetProbe[] probes = [.. Enumerable.Repeat(Probes, CheckShots / CheckResponseShots).SelectMany(pair => pair), new(1, Photons: 1)];
        PulseProgram program = ResetProbe.CompileLoaded(probes, belief, bench.Settings);
        await bench.PlayAsync(DriftCheck.Stage, belief, probes, CheckResponseShots, program);
        IReadOnlyList<Observation> seen = bench.Data.Counts<ResetProbe>(DriftCheck.Stage).Data;

        // A swap hands a warm qubit's excitation to the oscillator, and a qubit that is held on the equator flips at the rate 1/2T2.
        DeviceModel model = belief.Model;
        double swapUs = SampleClock.ToNanoseconds(ResetProbe.Swap(belief, bench.Settings).LengthSamples) / 1000;
        double[] expected =
        [
            model.ProbabilityOfOne(model.QubitThermalPopulation),
            model.ProbabilityOfOne((1 - Math.Exp(-swapUs / model.T2EchoUs)) / 2),
            model.ProbabilityOfOne(SwappedOfOnePhoton),
        ];
        string[] names = ["qubit after a reset", "swap after a reset", "swap of one photon"];
        Curve[] curves = [.. names.Select((name, i) => Listed(i + 1, name, new(seen[i].Fraction, seen[i].Error), expected[i]))];
        double Excess(int i) => (seen[i].Fraction - expected[i]) * (i == names.Length - 1 ? -1 : 1);
        return Enumerable.Range(0, names.Length).Aggregate(
            new RoutineResult { Plots = [new("Spot check", new Axis("check"), Axis.FractionOfOnes, curves)] },
            (result, i) => result.Require(
                Excess(i) <= Allowance + (CheckErrors * seen[i].ErrorAt(expected[i] + Allowance)),
                $"the spot check ({names[i]}) gave {seen[i].Fraction:F3} ± {seen[i].Error:F3} where {expected[i]:F3} was expected."));
    }

    /// <summary>The reset is designed anew from these.</summary>
    public override bool IsSpoiledBy(string key) =>
        key is Keys.T1 or Keys.OscillatorT1 or Keys.OscillatorFrequency or Keys.PiAmplitude or Keys.ThermalPopulation
            or Keys.CrossKerr or Keys.DisplacementScale or Keys.SecondOrderCrossKerr or Keys.OscillatorKerr;

    private static string Advice =>
        "If the routines before it hold, check the linearity of both drives, or set pulses.reset = \"wait\".";

    private static Measured Quotient(Measured value, Measured by) =>
        new(value.Value / by.Value, double.Hypot(value.Error, value.Value * by.RelativeError()) / by.Value);

    private static Curve Listed(int place, string name, Measured found, double expected) =>
        new(name, [place], [found.Value], [found.Error], [expected], []);
}
