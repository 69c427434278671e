using System.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Mixers;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// A drive's mixer, with the mode that it drives as the detector: first the gain ratio and skew that null the image, then the offsets
/// that null the carrier. Each is the centre of a round pattern in a plane of two settings, found on a wide grid and then on a fine one.
/// </summary>
internal sealed class MixerRoutine(Drive drive) : Routine
{
    public const string QubitId = "qubit-mixer", OscillatorId = "oscillator-mixer";

    private const string Image = "image", FineImage = "fine image", Carrier = "carrier", FineCarrier = "fine carrier";
    private const double Zoom = 4;

    private static readonly Parameter Imbalance =
        new("search_imbalance", 0.2, 0.02, 0.3, "How far the gain ratio and the skew may be off.");
    private static readonly Parameter Offset = new("search_volts", 0.04, 0.002, 0.2, "How far either offset may be off.");
    private static readonly Parameter Shots = Parameter.Count(
        "shots", 512, 256, 100_000, "At each setting of the fine grids. The wide grids take a quarter.");

    public override string Name => drive == Drive.Qubit ? QubitId : OscillatorId;

    public override IReadOnlyList<string> Needs => [drive == Drive.Qubit ? QubitFrequencyRoutine.Id : OscillatorFrequencyRoutine.Id];

    public override IReadOnlyList<string> Measures =>
        [$"{Line}_mixer_gain_ratio", $"{Line}_mixer_skew_radians", $"{Line}_i_offset_volts", $"{Line}_q_offset_volts"];

    /// <summary>A new correction changes how strongly the line drives.</summary>
    public override IReadOnlyList<string> Brings =>
        drive == Drive.Qubit ? [PiAmplitudeRoutine.Id] : [CrossKerrRoutine.Id, EcdGapRoutine.Id];

    public override IReadOnlyList<Parameter> Parameters => [Imbalance, Offset, Shots];

    public override SignalPaths Paths => drive == Drive.Qubit ? SignalPaths.Qubit : SignalPaths.Oscillator;

    public override TimeSpan FreshFor => TimeSpan.FromDays(30);

    public override bool IsOnRequest => true;

    private string Line => drive == Drive.Qubit ? "qubit" : "oscillator";

    internal override double OscillatorShare => drive == Drive.Qubit ? 0.5 : 1;

    public override long UsualShots(Arguments arguments) => 5L * MixerScans.Settings * arguments.Count(Shots) / 2;

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        int shots = bench.Arguments.Count(Shots);
        MixerScans scans = new(bench, belief, drive);
        async Task<Complex?> NullAsync(
            string wide, string fine, Complex start, double radius, Func<string, Complex, double, int, Task> scan)
        {
            await scan(wide, start, radius, shots / 4);
            if (FitStage(bench.Data, wide) is not { IsNear: true } rough)
            {
                return null;
            }

            await scan(fine, rough.Centre, radius / Zoom, shots);
            return FitStage(bench.Data, fine) is { Rejection: null } found ? found.Centre : null;
        }

        Complex believed = MixerScans.MixerOf(drive, belief).QuadratureAxis;
        if (await NullAsync(Image, FineImage, believed, bench.Arguments[Imbalance], scans.ImageAsync) is { } axis)
        {
            scans = new(bench, scans.WithAxis(axis), drive);
            await NullAsync(Carrier, FineCarrier, scans.OffsetVolts, bench.Arguments[Offset], scans.CarrierAsync);
        }
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation)
    {
        string[] stages = [.. new[] { Image, FineImage, Carrier, FineCarrier }.Where(stage => data.Named(stage).Length > 0)];
        NullFit[] fits = [.. stages.Select(stage => FitStage(data, stage))];
        RoutineResult result = new() { Plots = [.. fits.Zip(stages, PlotOf)], ReducedChiSquare = fits[^1].Fit.ReducedChiSquare };
        if (stages[^1] != FineCarrier || fits[^1].Rejection is not null)
        {
            (string what, Parameter range) = stages[^1] is Image or FineImage ? ("image", Imbalance) : ("carrier", Offset);
            return result.Rejected(
                $"no null of the {what} was found within {data.Arguments[range]} of the settings in force: {fits[^1].Rejection} " +
                $"Check that the {Line} drive is connected, or raise {Name}.{range.Name}.");
        }

        // The axis is r (−sin φ + i cos φ). A value that the data does not refute stays, so that an ideal mixer stays exactly so.
        (NullFit image, NullFit carrier) = (fits[1], fits[3]);
        Mixer believed = MixerScans.MixerOf(drive, data.Belief);
        Measured[] found =
        [
            new(image.Centre.Magnitude, image.Y.Error),
            new(image.Centre.Phase - (Math.PI / 2), image.X.Error / image.Centre.Magnitude),
            carrier.X,
            carrier.Y,
        ];
        double[] before = [believed.GainRatio, believed.SkewRadians, fits[2].Middle.Real, fits[2].Middle.Imaginary];
        for (int index = 0; index < found.Length; index++)
        {
            Measured change = found[index].Plus(-before[index]);
            result = result.WithValue(
                Measures[index],
                change.IsConsistentWithZero() ? new(before[index], double.Hypot(change.Value, change.Error)) : found[index]);
        }

        return result;
    }

    public override Task<RoutineResult> QuickLookAsync(Bench bench, DeviceParameters belief) => ImageCheck.RunAsync(bench, belief, drive);

    private static Plot PlotOf(NullFit fit, string stage) => stage is Image or FineImage
        ? fit.PlotOf($"Mixer, {stage}", new Axis("imbalance, from the null"))
        : fit.PlotOf($"Mixer, {stage}", new Axis("offset, from the null", "V"));

    private NullFit FitStage(RoutineData data, string stage)
    {
        Mixer mixer = MixerScans.MixerOf(drive, data.Named(stage)[0].Belief);
        return stage is Image or FineImage
            ? new(data.Counts<NullPoint>(stage), (axis, best) => (axis - best).Magnitude / axis.Imaginary, isRabi: drive == Drive.Qubit)
            : new(
                data.Counts<NullPoint>(stage),
                (volts, best) => ((volts - best).Real + ((volts - best).Imaginary * mixer.QuadratureAxis)).Magnitude,
                isRabi: false);
    }
}
