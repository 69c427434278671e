using System.Numerics;
using MathNet.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// The I/Q blobs with and without a π pulse. Their angle and threshold hold however rough that pulse is. If the believed pulse hardly
/// excites the qubit, as when it is really a 2π pulse, a search finds an amplitude that does, and the routines after it start from that.
/// </summary>
internal sealed class ReadoutRoutine : Routine
{
    public const string Id = "readout";

    private const string Blobs = "blobs", Search = "search";

    /// <summary>A pulse that leaves more shots in g than this is worth improving on.</summary>
    private const double PoorFidelityE = 0.75;

    private static readonly Parameter Shots = Parameter.Shots("shots", 4096, "Shots with the π pulse, and without it.");
    private static readonly Parameter SearchPoints = Parameter.Points("search_points", 32, "Amplitudes tried if the π pulse fails.");
    private static readonly Parameter SearchShots = Parameter.Shots("search_shots", 192, "Shots at each of them.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [QubitSpectroscopyRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.ReadoutAngle, Keys.ReadoutThreshold, Keys.FidelityG, Keys.FidelityE];

    public override IReadOnlyList<Parameter> Parameters => [Shots, SearchPoints, SearchShots];

    public override SignalPaths Paths => SignalPaths.Readout;

    public override long UsualShots(Arguments arguments) => 2L * arguments.Count(Shots);

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        Task<Acquisition> PlayAsync(string stage, IEnumerable<double> amplitudes, Parameter shots) => bench.ScanAsync(
            stage,
            belief,
            [new PulseTrain(0, 0), .. amplitudes.Select(amplitude => new PulseTrain(1, amplitude))],
            bench.Arguments.Count(shots),
            point => PiAmplitudeRoutine.Train(belief, point));

        Acquisition believed = await PlayAsync(Blobs, [belief.Rotation(Math.PI).Amplitude.Magnitude], Shots);
        if (FitBlobs(believed).Values.GetValueOrDefault(Keys.FidelityE).Value > PoorFidelityE)
        {
            return;
        }

        double highest = PiAmplitudeRoutine.Highest(belief);
        double[] amplitudes = Generate.LogSpaced(
            bench.Arguments.Count(SearchPoints), Math.Log10(Math.Min(belief.Model.PiAmplitude, highest) / 12), Math.Log10(highest));
        if (BetterAmplitude(await PlayAsync(Search, amplitudes, SearchShots), believed) is { } better)
        {
            await PlayAsync(Blobs, [better], Shots);
        }
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation)
    {
        Acquisition[] blobs = data.Named(Blobs);
        RoutineResult result = FitBlobs(blobs[^1]);

        // The thermal population cannot be measured this early, so a change that it could explain stays in the errors.
        CalibrationState believed = CalibrationState.Unmeasured(data.Belief);
        Assumption population = FidelityRoutine.KnownPopulation;
        result = population.IsInDoubt(result, believed) ? population.Widened(result, believed) : result;
        if (data.Named(Search) is not [var search])
        {
            return result;
        }

        double[] amplitudes = [.. search.Points<PulseTrain>().Skip(1).Select(point => point.Setting)];
        Curve moved = new("mean signal", amplitudes, Distances(search), [], [], []);
        Plot plot = new("Search for a π pulse", new Axis("amplitude", "full scale"), new Axis("distance from g", "V"), [moved]);
        result = result with { Plots = [.. result.Plots, plot] };
        if (blobs.Length == 1)
        {
            return result.WithNote($"No amplitude from {amplitudes[0]:G2} to {amplitudes[^1]:G2} of full scale did clearly better.");
        }

        // The crest is broad, and a detuning moves it.
        double amplitude = blobs[^1].Points<PulseTrain>()[1].Setting;
        return result
            .WithValue(Keys.PiAmplitude, new Measured(1, 0.15).Times(amplitude))
            .WithNote($"A pulse of the believed pi_amplitude, {data.Belief.Model.PiAmplitude:G3}, is far from a π pulse. " +
                $"One of {amplitude:G3} excites the qubit best, and stands in until pi-amplitude has run.");
    }

    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief) => [FidelityRoutine.Contrast(belief)];

    public override bool IsSpoiledBy(string key) => key is Keys.ReadoutAngle or Keys.ReadoutThreshold || Keys.MovesBlobs(key);

    /// <param name="played">Two <see cref="PulseTrain"/>s: no pulse, and a π pulse.</param>
    public static RoutineResult FitBlobs(Acquisition played)
    {
        RoutineResult blobs = BlobFit.Fit(played.ShotsAt(0), played.ShotsAt(1));
        if (!blobs.IsAccepted())
        {
            return blobs;
        }

        Discriminator discriminator = new(blobs.Values[Keys.ReadoutAngle].Value, blobs.Values[Keys.ReadoutThreshold].Value);
        RoutineResult fidelities = FidelityRoutine.Fit(played.Counts<PulseTrain>(discriminator).Data, played.Belief);
        if (!fidelities.IsAccepted())
        {
            return blobs.WithNote($"The fidelities stay as they were: {fidelities.Reason}");
        }

        // Until the pulse is tuned, any share of the shots that read g may be the pulse's fault and not the readout's.
        Measured excited = fidelities.Values[Keys.FidelityE];
        return blobs
            .WithValue(Keys.FidelityG, fidelities.Values[Keys.FidelityG])
            .WithValue(Keys.FidelityE, excited with { Error = double.Hypot(excited.Error, (1 - excited.Value) / 3) });
    }

    /// <summary>How far the mean signal of each pulse lies from that of none. It needs no discriminator.</summary>
    private static double[] Distances(Acquisition played) =>
        [.. Enumerable.Range(1, played.PointCount - 1).Select(point => (played.MeanAt(point) - played.MeanAt(0)).Magnitude)];

    /// <summary>The first crest of the Rabi fringes, if it stands out from the noise and from what the believed pulse gave.</summary>
    private static double? BetterAmplitude(Acquisition search, Acquisition believed)
    {
        const double LeastErrors = 6, LeastGain = 1.2;
        double[] distances = Distances(search);
        double farthest = distances.Max();
        Complex mean = search.MeanAt(0);
        double variance = search.ShotsAt(0).Average(shot => Math.Pow(shot.I - mean.Real, 2) + Math.Pow(shot.Q - mean.Imaginary, 2));
        return farthest > LeastErrors * Math.Sqrt(variance / search.ShotsPerPoint) && farthest > LeastGain * Distances(believed)[0]
            ? search.Points<PulseTrain>().Skip(1).Zip(distances)
                .SkipWhile(point => point.Second < 0.7 * farthest)
                .TakeWhile(point => point.Second > 0.5 * farthest)
                .MaxBy(point => point.Second).First.Setting
            : null;
    }
}
