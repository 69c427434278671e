using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Readout;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// The readout's frequency, weights and amplitude. The raw traces of g and e give the delay, the linewidth, the dispersive shift and
/// the frequency midway between the two lines, and so the matched filter. A rising ladder of amplitudes follows, and new blobs.
/// A readout that the config already describes rightly is left exactly as it is, unless this routine is asked for.
/// </summary>
internal sealed class ReadoutToneRoutine : Routine
{
    public const string Id = "readout-tone";

    private const string Traces = "traces", Ladder = "amplitudes", Before = "blobs before", After = "blobs after";
    private const double LongestToneNs = 1000, LadderRatio = 1.06, LadderReach = 2;

    /// <summary>In linewidths. A tone that is off by less loses under 1% of the distance between the blobs.</summary>
    private const double CloseEnough = 0.05;

    private static readonly Parameter Always =
        Parameter.Count("always", 0, 0, 1, "1 tunes even a readout whose delay, pump and frequency are right in the config.");

    private static readonly Parameter Batches = Parameter.Count("batches", 2, 1, 256, "Batches of 1024 shots in each trace.");
    private static readonly Parameter Shots =
        Parameter.Shots("shots", 1024, "Shots in g and in e at each amplitude. The blobs take 4 times as many.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [PiAmplitudeRoutine.Id];

    public override IReadOnlyList<string> Measures =>
        [Keys.ReadoutAmplitude, Keys.ReadoutFrequency, Keys.ReadoutLinewidth, Keys.ReadoutDispersiveShift, Keys.ReadoutDelay];

    /// <summary>It measures the blobs that it has moved.</summary>
    public override IReadOnlyList<string> Refines => [.. Measures, Keys.ReadoutAngle, Keys.ReadoutThreshold];

    public override IReadOnlyList<string> Brings => [FidelityRoutine.Id];

    public override IReadOnlyList<Parameter> Parameters => [Always, Batches, Shots];

    public override SignalPaths Paths => SignalPaths.Readout;

    public override TimeSpan FreshFor => TimeSpan.FromDays(7);

    public override int QuickLookShots => 2 * Bench.TraceBatchShots;

    public override long UsualShots(Arguments arguments) =>
        ((long)QuickLookShots * arguments.Count(Batches)) + (56L * arguments.Count(Always) * arguments.Count(Shots));

    public override Arguments WhenAskedFor(Arguments arguments) =>
        new(new Dictionary<string, double>(arguments.Values) { [Always.Name] = 1 });

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        Resonance found = new(await TracesAsync(bench, belief, Traces, bench.Arguments.Count(Batches)));
        bool isAsConfigured = belief.Controls.Lines is
        { ReadoutAmplitude: null, ReadoutDelayNs: null, ReadoutLinewidthHz: null, PumpFrequencyHz: null, PumpLevelDbm: null };
        if (!found.Result.IsAccepted() || (isAsConfigured && found.IsOnTone(CloseEnough) && bench.Arguments[Always] == 0))
        {
            return;
        }

        int shots = bench.Arguments.Count(Shots);
        Task<Acquisition> BlobsAsync(string stage, DeviceParameters tuned, int count) => bench.ScanAsync(
            stage,
            tuned,
            [new PulseTrain(0, 0), new PulseTrain(1, belief.Rotation(Math.PI).Amplitude.Magnitude)],
            count,
            point => PiAmplitudeRoutine.Train(belief, point));
        DeviceParameters At(double amplitude) => belief.WithLines(lines => found.LaidOver(lines) with { ReadoutAmplitude = amplitude });

        await BlobsAsync(Before, belief, 2 * shots);
        double inForce = bench.AsPlayed(belief).ReadoutAmplitude!.Value;
        double strongest = Math.Min(LadderReach * inForce, bench.Lines.MaxReadoutAmplitude);
        double best = 0;
        for (double amplitude = inForce / LadderReach; amplitude < strongest * LadderRatio; amplitude *= LadderRatio)
        {
            Observation seen = AmplitudeFit.Fidelity(await BlobsAsync(Ladder, At(Math.Min(amplitude, strongest)), shots));
            best = Math.Max(best, seen.Fraction);
            if (seen.Fraction < best - AmplitudeFit.Spoiled - (2 * seen.Error))
            {
                break;
            }
        }

        await BlobsAsync(After, At(AmplitudeFit.Best(bench.Data.Named(Ladder)).Amplitude), 4 * shots);
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation)
    {
        Resonance found = new(data.Named(Traces));
        if (!found.Result.IsAccepted())
        {
            return found.Result;
        }

        RoutineResult kept = found.Result.WithValue(
            Keys.ReadoutFrequency, new Measured(found.ToneHz, double.Hypot(found.Offset.Value, found.Offset.Error)));
        if (data.Named(After) is not [var after])
        {
            return kept.WithNote($"The readout is where the config says, and stays as it is. qcds calibrate {Id} tunes it all the same.");
        }

        Acquisition[] ladder = data.Named(Ladder);
        Plot amplitudes = AmplitudeFit.Best(ladder).Plot;
        (Observation old, Observation now) = (AmplitudeFit.Fidelity(data.Named(Before)[0]), AmplitudeFit.Fidelity(after));
        if (now.Fraction < old.Fraction - (4 * double.Hypot(old.Error, now.Error)))
        {
            return (kept with { Plots = [.. kept.Plots, amplitudes] }).WithNote(
                $"The tuned readout has a fidelity of {now.Fraction:F3}, so the one in force stays, with {old.Fraction:F3}.");
        }

        LineControls tuned = after.Belief.Controls.Lines;
        RoutineResult blobs = ReadoutRoutine.FitBlobs(after);
        RoutineResult result = (blobs with { Plots = [.. kept.Plots, amplitudes, .. blobs.Plots] })
            .WithValue(Keys.ReadoutAmplitude, new Measured(tuned.ReadoutAmplitude!.Value, 0))
            .WithValue(Keys.ReadoutFrequency, found.Offset with { Value = tuned.ReadoutFrequencyHz!.Value })
            .WithValue(Keys.ReadoutLinewidth, found.Linewidth)
            .WithValue(Keys.ReadoutDispersiveShift, found.Shift)
            .WithValue(Keys.ReadoutDelay, found.Delay)
            .WithNote($"The mean of Fg and Fe was {old.Fraction:F3}, and is now {now.Fraction:F3}.");
        return tuned.ReadoutAmplitude < 0.99 * ladder[^1].Belief.Controls.Lines.ReadoutAmplitude ? result : result.WithNote(
            "The best amplitude is the strongest that was tried. Repeat the routine, or take attenuation out if that is full scale.");
    }

    public override async Task<RoutineResult> QuickLookAsync(Bench bench, DeviceParameters belief)
    {
        Resonance found = new(await TracesAsync(bench, belief, DriftCheck.Stage, batches: 1));
        return new RoutineResult { Plots = found.Result.Plots }.Require(
            found.Result.IsAccepted() && found.IsOnTone(2 * CloseEnough),
            "the tone was not midway between the resonator's lines for g and e.");
    }

    public override bool IsSpoiledBy(string key) => Keys.MovesBlobs(key);

    private static async Task<Acquisition[]> TracesAsync(Bench bench, DeviceParameters belief, string stage, int batches)
    {
        LineControls inForce = bench.AsPlayed(belief);
        DeviceParameters early = belief.WithLines(lines => lines with
        {
            ReadoutFrequencyHz = inForce.ReadoutFrequencyHz,
            ReadoutDelayNs = ReadoutDelayRoutine.TraceStartNs(inForce.ReadoutDelayNs!.Value),
            ReadoutLinewidthHz = null,
        });
        Task<Acquisition> PlayAsync(int piPulses) => bench.TraceAsync(
            stage,
            early,
            new Preparing(piPulses),
            batches,
            new PulseSequence().Repeat(piPulses, belief.Rotation(Math.PI)),
            bench.Settings with
            {
                ReadoutPulseNs = Math.Min(bench.Settings.ReadoutPulseNs, LongestToneNs),
                ReadoutIntegrationNs = ReadoutDelayRoutine.WindowNs,
            });
        return [await PlayAsync(0), await PlayAsync(1)];
    }

    private readonly record struct Preparing(int PiPulses);

    /// <summary>What the traces of g and of e say of the resonator.</summary>
    private sealed class Resonance
    {
        private readonly FitResult _fit;

        public Resonance(Acquisition[] played)
        {
            BinnedTrace[] traces = [.. played.Select(each => BinnedTrace.Of(each))];
            DeviceModel believed = played[0].Belief.Model;
            double thermal = believed.QubitThermalPopulation;
            _fit = TraceFit.Fit(traces[0], traces[1], (believed.ProbabilityOfOne(thermal), 1 - believed.ProbabilityOfOne(1 - thermal)));
            ToneHz = played[0].Belief.Controls.Lines.ReadoutFrequencyHz!.Value;
            Result = RoutineResult.Of(_fit, TraceFit.PlotOf("Raw readout signal of g and e", _fit, traces, "g, ", "e, "))
                .Require(
                    Linewidth.RelativeError() < 0.2 && Shift.RelativeError() < 0.3,
                    $"the traces do not fix the resonator. Calibrate {ResonatorRoutine.Id}, or raise {Id}.{Batches.Name}.")
                .WithDetail("middle_hz", Offset.Plus(ToneHz))
                .WithDetail(Keys.ReadoutLinewidth, Linewidth)
                .WithDetail(Keys.ReadoutDispersiveShift, Shift)
                .WithDetail(Keys.ReadoutDelay, Delay);
        }

        public RoutineResult Result { get; }

        public double ToneHz { get; }

        /// <summary>From the tone to the middle between the two lines.</summary>
        public Measured Offset => _fit[TraceFit.OffsetHz];

        public Measured Linewidth => _fit[TraceFit.LogLinewidth].Exponential();

        /// <summary>The matched filter is the same whichever of the lines is the lower.</summary>
        public Measured Shift => _fit[TraceFit.ShiftHz].Times(_fit.Values[TraceFit.ShiftHz] < 0 ? -1 : 1);

        /// <summary>The instruments place the tone to a sample, which is ±0.16 ns.</summary>
        public Measured Delay => new(_fit.Values[TraceFit.DelayNs], double.Hypot(_fit[TraceFit.DelayNs].Error, 0.16));

        public bool IsOnTone(double linewidths) => Math.Abs(Offset.Value) < Math.Max(linewidths * Linewidth.Value, 4 * Offset.Error);

        public LineControls LaidOver(LineControls lines) => lines with
        {
            ReadoutFrequencyHz = Math.Round(ToneHz + Offset.Value),
            ReadoutDelayNs = Delay.Value,
            ReadoutLinewidthHz = Linewidth.Value,
            ReadoutDispersiveShiftHz = Shift.Value,
        };
    }
}
