using System.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// Finds the qubit from the mean I and Q after a pulse of swept frequency, so it needs neither a discriminator nor a π pulse.
/// It looks around the belief first. If there is no line, it searches widely, and then looks again around what it found.
/// </summary>
internal sealed class QubitSpectroscopyRoutine : Routine
{
    public const string Id = "qubit-spectroscopy";

    private const string Look = "look", Search = "search", SecondLook = "second look";
    private const double StepHz = 1.5e6;
    private const int LookSteps = 12;

    /// <summary>To each side of one setting of the carrier, which at the usual intermediate frequency stays outside the window.</summary>
    private const int WindowSteps = 30;

    /// <summary>The Ramsey fringes that follow do better, so a belief this close to the line is left as it is.</summary>
    private const double CloseEnoughHz = 1e6;

    /// <summary>A Gaussian of 200 ns, whose line is about 7 MHz wide.</summary>
    private static readonly PulseShape Probe = new(480, 50e-9);

    /// <summary>In believed π pulses. They are averaged, since any one of them may be a whole turn and leave a hole in the line.</summary>
    private static readonly double[] Strengths = [0.3, 0.55, 1];

    private static readonly Parameter Width = new("search_hz", 45e6, 20e6, 1e9, "How far from the belief the wide search looks.");
    private static readonly Parameter LookShots = Parameter.Shots("look_shots", 48, "Shots at each point of the first look.");
    private static readonly Parameter Shots = Parameter.Shots("shots", 96, "Shots at each point of the search and the second look.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [ResonatorRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.QubitFrequency];

    public override IReadOnlyList<Parameter> Parameters => [Width, LookShots, Shots];

    public override SignalPaths Paths => SignalPaths.None;

    public override TimeSpan FreshFor => TimeSpan.FromDays(7);

    public override long UsualShots(Arguments arguments) => ((2L * LookSteps) + 1) * Strengths.Length * arguments.Count(LookShots);

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        async Task<FitOutcome> ScanAsync(string stage, double centreHz, int steps, Parameter shots)
        {
            foreach (double[] window in Enumerable.Range(-steps, (2 * steps) + 1)
                .Select(step => centreHz + (step * StepHz))
                .Chunk((2 * WindowSteps) + 1))
            {
                DeviceParameters tuned = belief.WithModel(model => model with { QubitFrequencyHz = window[window.Length / 2] });
                Tone[] points = [.. window.SelectMany(hz => Strengths.Select(strength => new Tone(hz, strength)))];
                await bench.ScanAsync(stage, tuned, points, bench.Arguments.Count(shots), point => Sequence(tuned, point));
            }

            return FitScan(bench.Data.Named(stage));
        }

        double believedHz = belief.Model.QubitFrequencyHz;
        if (!(await ScanAsync(Look, believedHz, LookSteps, LookShots)).IsAccepted
            && await ScanAsync(Search, believedHz, (int)Math.Ceiling(bench.Arguments[Width] / StepHz), Shots) is
            { Problem: not (FitProblem.NothingInRange or FitProblem.TwoCandidates), Candidates: [var foundHz, ..] }
            && Math.Abs(foundHz - believedHz) < bench.Arguments[Width] + (LookSteps * StepHz))
        {
            await ScanAsync(SecondLook, Math.Round(foundHz), LookSteps, Shots);
        }
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation)
    {
        FitOutcome[] stages =
            [.. new[] { Look, Search, SecondLook }.Select(stage => data.Named(stage)).Where(Enumerable.Any).Select(FitScan)];
        FitOutcome last = stages[^1];
        RoutineResult result = new() { Plots = [.. stages.SelectMany(stage => stage.Plots)], Notes = last.Notes };
        if (!last.IsAccepted)
        {
            double[] tried = [.. data.Named(Look, Search).SelectMany(played => played.Points<Tone>()).Select(point => point.FrequencyHz)];
            return result.Rejected(Advice(last, $"between {tried.Min() / 1e9:F4} and {tried.Max() / 1e9:F4} GHz"));
        }

        Measured line = last.Values[FitKeys.Frequency];
        double offsetHz = line.Value - data.Belief.Model.QubitFrequencyHz;
        result = result.WithDetail("line_hz", line).WithDetail("linewidth_hz", last.Values[FitKeys.Linewidth]);
        return Math.Abs(offsetHz) < CloseEnoughHz
            ? result
            : result.WithValue(Keys.QubitFrequency, line).WithNote($"The qubit lies {offsetHz / 1e6:+0.0;-0.0} MHz from the belief.");
    }

    /// <summary>Only whether the qubit still answers at all. Finer faults belong to the routines that follow.</summary>
    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief) =>
        [new("the qubit answers", new PulseSequence().Play(belief.Rotation(Math.PI)), new PulseSequence(), 1, Allowance: 0.25)];

    /// <summary>A finer value of the frequency takes nothing from having found the line.</summary>
    public override bool IsSpoiledBy(string key) => false;

    private static string Advice(FitOutcome fit, string searched) => fit.Problem switch
    {
        FitProblem.NothingInRange =>
            $"no qubit was found {searched}: the data is flat. Check that the qubit drive is connected and that the readout tone is " +
            $"on its resonator. Then set device.qubit_frequency_hz closer, or raise {Id}.{Width.Name} or {Id}.{Shots.Name}.",
        FitProblem.TwoCandidates =>
            $"there are two candidates {searched}, at {fit.Candidates[0] / 1e9:F4} and {fit.Candidates[1] / 1e9:F4} GHz. " +
            "Set device.qubit_frequency_hz to the qubit's, which is the one that stays when device.pi_amplitude is halved. " +
            "If they lie under 20 MHz apart, they may be the two sides of one line that is driven far too hard.",
        _ => $"no clear line was found {searched}: {fit.Reason} Set device.qubit_frequency_hz closer, or raise {Id}.{Width.Name}.",
    };

    /// <summary>The model's drives turn as exp(−iωt).</summary>
    private static PulseSequence Sequence(DeviceParameters belief, Tone point)
    {
        Envelope envelope = Envelope.Of(Probe);
        double radiansPerSample = -Math.Tau * (point.FrequencyHz - belief.Model.QubitFrequencyHz) * SampleClock.PeriodSeconds;
        return new PulseSequence().Play(new Pulse(
            Drive.Qubit,
            [.. envelope.Samples.Select((sample, index) => sample * Complex.FromPolarCoordinates(1, radiansPerSample * index))],
            point.Strength * belief.Model.PiAmplitude * DeviceModel.ReferenceAreaSeconds / envelope.AreaSeconds));
    }

    /// <summary>A pulse's line is no Lorentzian, so the noise is taken from the residuals, and the misfit counts in the error.</summary>
    private static FitOutcome FitScan(Acquisition[] windows) => QubitSpectroscopyFit.Fit(
        new Sweep(
            from played in windows
            from entry in played.Points<Tone>().Index()
            from shot in played.ShotsAt(entry.Index)
            group shot by entry.Item.FrequencyHz into shots
            select new SweepPoint(shots.Key, new Complex(shots.Average(shot => (double)shot.I), shots.Average(shot => (double)shot.Q))))
        {
            Unit = "V",
        });

    /// <param name="Strength">The pulse's area, in believed π pulses.</param>
    private readonly record struct Tone(double FrequencyHz, double Strength);
}
