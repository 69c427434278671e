using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// Finds the readout resonator with the qubit in g, by stepping the readout's source. It looks around the tone in force first, and
/// searches widely if there is no line. A tone on that line tells g from e well enough to find a π pulse, and
/// <see cref="ReadoutToneRoutine"/> then puts it midway between the two.
/// </summary>
internal sealed class ResonatorRoutine : Routine
{
    public const string Id = "resonator-spectroscopy";

    private const string Look = "look", Search = "search", SecondLook = "second look";
    private const int LookSteps = 12, LookShots = 64;

    private static readonly Parameter Width = new("search_hz", 10e6, 1e6, 200e6, "How far from the tone in force the wide search looks.");
    private static readonly Parameter Step = new("step_hz", 400e3, 20e3, 10e6, "Between two frequencies. A fifth of the linewidth suits.");
    private static readonly Parameter Shots = Parameter.Shots("shots", 192, "Shots at each point of the search and the second look.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [PumpRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.ReadoutFrequency];

    public override IReadOnlyList<Parameter> Parameters => [Width, Step, Shots];

    public override SignalPaths Paths => SignalPaths.Readout;

    public override TimeSpan FreshFor => TimeSpan.FromDays(7);

    public override int QuickLookShots => ((2 * LookSteps) + 1) * LookShots;

    public override long UsualShots(Arguments arguments) => QuickLookShots;

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        (double toneHz, double stepHz) = (bench.AsPlayed(belief).ReadoutFrequencyHz!.Value, bench.Arguments[Step]);
        if (Holds(FitScan(await ScanAsync(bench, belief, Look, toneHz, LookSteps, LookShots)), toneHz, belief))
        {
            return;
        }

        // Even a whole line in the first look may have a rival further out.
        int shots = bench.Arguments.Count(Shots);
        int steps = Math.Max((int)Math.Ceiling(bench.Arguments[Width] / stepHz), LookSteps);
        if (FitScan(await ScanAsync(bench, belief, Search, toneHz, steps, shots)) is
            { Problem: FitProblem.OutOfRange or FitProblem.PoorFit, Candidates: [var foundHz, ..] }
            && Math.Abs(foundHz - toneHz) < (steps + LookSteps) * stepHz)
        {
            await ScanAsync(bench, belief, SecondLook, Math.Round(foundHz), LookSteps, shots);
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
            double[] tried = [.. data.Named(Look, Search).Select(FrequencyOf)];
            return result.Rejected(Advice(last, $"between {tried.Min() / 1e9:F4} and {tried.Max() / 1e9:F4} GHz"));
        }

        (Measured line, Measured width) = (last.Values[FitKeys.Frequency], last.Values[FitKeys.Linewidth]);
        double toneHz = FrequencyOf(data.Named(Look)[LookSteps]);
        result = result.WithDetail("line_hz", line).WithDetail("linewidth_hz", width);

        // The middle between g and e is not known yet, and lies within about half a linewidth.
        return Holds(last, toneHz, data.Belief) ? result : result
            .WithValue(Keys.ReadoutFrequency, new Measured(Math.Round(line.Value), double.Hypot(line.Error, width.Value / 4)))
            .WithNote($"With the qubit in g, the resonator lies {(line.Value - toneHz) / 1e6:+0.0;-0.0} MHz from the believed frequency.");
    }

    public override async Task<RoutineResult> QuickLookAsync(Bench bench, DeviceParameters belief)
    {
        double toneHz = bench.AsPlayed(belief).ReadoutFrequencyHz!.Value;
        FitOutcome fit = FitScan(await ScanAsync(bench, belief, DriftCheck.Stage, toneHz, LookSteps, LookShots));
        return new RoutineResult { Plots = fit.Plots }.Require(Holds(fit, toneHz, belief), "the readout's tone was not on the resonator.");
    }

    /// <summary>A finer value of the frequency takes nothing from having found the line.</summary>
    public override bool IsSpoiledBy(string key) => false;

    /// <summary>Whether the tone lies on the line of g, or on the side of it where that of e is.</summary>
    private static bool Holds(FitOutcome fit, double toneHz, DeviceParameters belief)
    {
        if (!fit.IsAccepted)
        {
            return false;
        }

        double widthHz = fit.Values[FitKeys.Linewidth].Value;
        double belowHz = fit.Values[FitKeys.Frequency].Value - toneHz;
        double middleHz = belief.Controls.Lines.ReadoutDispersiveShiftHz / 2 ?? widthHz / 4;
        return belowHz > -0.15 * widthHz && belowHz < middleHz + (0.3 * widthHz);
    }

    private static string Advice(FitOutcome fit, string searched) => fit.Problem switch
    {
        FitProblem.NothingInRange =>
            $"no resonator was found {searched}. Set pulses.readout_frequency_hz closer, or raise {Id}.{Width.Name}. " +
            $"A narrow line needs a smaller {Id}.{Step.Name}, and a weak one more {Id}.{Shots.Name}.",
        FitProblem.TwoCandidates =>
            $"there are two candidates {searched}, at {fit.Candidates[0] / 1e9:F4} and {fit.Candidates[1] / 1e9:F4} GHz. " +
            $"Set pulses.readout_frequency_hz to one of them, and lower {Id}.{Width.Name} to leave out the other. " +
            "The qubit's own resonator is the one on which qubit-spectroscopy then finds a line.",
        _ => $"no clear line was found {searched}: {fit.Reason} The keys are pulses.readout_frequency_hz, {Id}.{Width.Name} " +
            $"and {Id}.{Step.Name}.",
    };

    /// <summary>Without weights, whose filter would favour the believed line.</summary>
    private static async Task<Acquisition[]> ScanAsync(
        Bench bench, DeviceParameters belief, string stage, double centreHz, int steps, int shots)
    {
        List<Acquisition> played = [];
        for (int step = -steps; step <= steps; step++)
        {
            Tone tone = new(centreHz + (step * bench.Arguments[Step]));
            DeviceParameters tuned =
                belief.WithLines(lines => lines with { ReadoutFrequencyHz = tone.FrequencyHz, ReadoutLinewidthHz = null });
            played.Add(await bench.ScanAsync(stage, tuned, [tone], shots, _ => new PulseSequence()));
        }

        return [.. played];
    }

    private static double FrequencyOf(Acquisition played) => played.Belief.Controls.Lines.ReadoutFrequencyHz!.Value;

    private static FitOutcome FitScan(Acquisition[] steps) =>
        ResonatorFit.Fit(new Sweep(steps.Select(step => new SweepPoint(FrequencyOf(step), step.MeanAt(0)))) { Unit = "V" });

    private readonly record struct Tone(double FrequencyHz);
}
