using MathNet.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>A Rabi scan of one pulse's amplitude, then one fringe of a train of nine around the result.</summary>
internal sealed class PiAmplitudeRoutine : Routine
{
    public const string Id = "pi-amplitude";

    private const int LongTrain = 9;
    private const int Points = 25;
    private const int RoughShots = 128;
    private const int FineShots = 256;

    public override string Name => Id;

    public override int UsualShots => Points * (RoughShots + FineShots);

    public override IReadOnlyList<string> Needs => [QubitFrequencyRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.PiAmplitude];

    public static RoutineResult Fit(Scan<PulseTrain> scan)
    {
        double highest = scan.Points.Max(point => point.Setting);
        Scan<PulseTrain> single = scan.Where(point => point.Repeats == 1);
        double step = highest / (single.Points.Count - 1);

        // Amplitudes well below the step would only be aliases of those above it.
        double start = SignalFit.BestStart(
            scan.Data,
            Generate.LogSpaced(600, Math.Log10(step), Math.Log10(4 * highest)),
            amplitude => scan.Map(point => point.Excited(Math.PI * point.Setting / amplitude, 0)));
        FitResult fit = SignalFit.Fit(
            scan.Data,
            values => scan.Map(point => point.Excited(Math.PI * point.Setting / values[0], values[1])),
            new(start, start / 10),
            PulseTrain.Decay);
        Plot plot = Plot.OfCounts(
            "Rabi", new Axis("amplitude", "full scale"), scan, fit.Fitted, point => ($"{point.Repeats} × pulse", point.Setting));
        return RoutineResult.Of(fit, plot)
            .Require(
                fit.Values[0] <= highest,
                $"a π pulse needs about {fit.Values[0]:G3} of full scale, outside the scanned range, 0 to {highest:G3}.")
            .Require(
                fit.Values[0] >= 2 * step,
                $"the fringes are aliased: a π pulse takes under two steps of {step:G3}. Lower device.pi_amplitude.")
            .WithValue(Keys.PiAmplitude, fit[0]);
    }

    public override async Task<RoutineResult> RunAsync(Bench bench, DeviceParameters belief)
    {
        double highest = Highest(belief);
        Task<Scan<PulseTrain>> ScanAsync(int pulses, double from, double to, int shots) => bench.ScanAsync(
            belief,
            Generate.LinearSpacedMap(Points, from, Math.Min(to, highest), amplitude => new PulseTrain(pulses, amplitude)),
            shots,
            point => Train(belief, point));

        Scan<PulseTrain> single = await ScanAsync(1, 0, 2.4 * belief.Model.PiAmplitude, RoughShots);
        RoutineResult rough = Fit(single);
        if (!rough.IsAccepted())
        {
            return rough;
        }

        double centre = rough.Values[Keys.PiAmplitude].Value;
        return Fit(
            single.Concat(await ScanAsync(LongTrain, centre * (1 - (1.0 / LongTrain)), centre * (1 + (1.0 / LongTrain)), FineShots)));
    }

    /// <summary>Each train ends on the equator, from either side. The short one catches an error that wraps the long one round.</summary>
    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief)
    {
        PulseSequence Turns(int pulses) => new PulseSequence().Play(belief.Rotation(Math.PI / 2)).Repeat(pulses, belief.Rotation(Math.PI));
        return [new("short trains", Turns(1), Turns(2), 0), new("long trains", Turns(LongTrain - 1), Turns(LongTrain), 0)];
    }

    /// <summary>A hair under full scale, which rounding could otherwise pass.</summary>
    private static double Highest(DeviceParameters belief) => 0.999 * belief.Model.QubitMixer.ReachableAmplitude;

    private static PulseSequence Train(DeviceParameters belief, PulseTrain point) =>
        new PulseSequence().Repeat(point.Repeats, belief.Rotation(Math.PI / 2) with { Amplitude = point.Setting });
}
