using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Readout;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// When the readout's tone comes back, from its raw trace. It needs neither the resonator, the pump nor the qubit, so it runs first.
/// It looks around the believed delay, and searches all that the instruments can wait for if the tone is not there.
/// </summary>
internal sealed class ReadoutDelayRoutine : Routine
{
    public const string Id = "readout-delay";

    /// <summary>A trace that the UHFQA's monitor holds at any delay.</summary>
    public const double WindowNs = 1500;

    /// <summary>How long before the believed arrival a trace starts.</summary>
    public const double LeadNs = 100;

    /// <summary>A window that is off by less loses next to nothing, so the delay in force stays.</summary>
    public const double CloseEnoughNs = 20;

    private const string Look = "look", Search = "search", Arrival = "arrival_ns";
    private const double ToneNs = 500;

    private static readonly Parameter Batches = Parameter.Count("batches", 4, 1, 256, "Batches of 1024 shots in each trace of the search.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [];

    public override IReadOnlyList<string> Measures => [Keys.ReadoutDelay];

    public override IReadOnlyList<Parameter> Parameters => [Batches];

    public override SignalPaths Paths => SignalPaths.Readout;

    public override TimeSpan FreshFor => TimeSpan.FromDays(7);

    public override int QuickLookShots => Bench.TraceBatchShots;

    public static double TraceStartNs(double delayNs) => Math.Max(delayNs - LeadNs, Math.Ceiling(LineSetup.MinReadoutDelayNs));

    public override long UsualShots(Arguments arguments) => QuickLookShots;

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        if (!FitWindows(await LookAsync(bench, belief, Look)).IsAccepted())
        {
            for (double startNs = -LeadNs; startNs < LineSetup.MaxReadoutDelayNs; startNs += WindowNs)
            {
                await PlayAsync(bench, belief, Search, startNs, bench.Arguments.Count(Batches));
            }
        }
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation)
    {
        Acquisition look = data.Named(Look)[0];
        RoutineResult result = RoutineResult.LastOf(
            new[] { [look], data.Named(Search) }.Where(Enumerable.Any).Select(windows => FitWindows(windows)));
        if (!result.IsAccepted() || Math.Abs(Lateness(result, look)) < CloseEnoughNs)
        {
            return result;
        }

        return result
            .WithValue(Keys.ReadoutDelay, result.Details[Arrival])
            .WithNote($"The tone comes back {Lateness(result, look):+0;-0} ns from the belief.");
    }

    public override async Task<RoutineResult> QuickLookAsync(Bench bench, DeviceParameters belief)
    {
        Acquisition look = await LookAsync(bench, belief, DriftCheck.Stage);
        RoutineResult result = FitWindows(look);
        return new RoutineResult { Plots = result.Plots }.Require(
            result.IsAccepted() && Math.Abs(Lateness(result, look)) < 1.5 * CloseEnoughNs,
            "the readout's tone did not come back when it was expected.");
    }

    /// <summary>A finer value takes nothing from having found the tone.</summary>
    public override bool IsSpoiledBy(string key) => false;

    private static double Lateness(RoutineResult found, Acquisition look) =>
        found.Details[Arrival].Value - look.Points<Window>()[0].BelievedNs;

    private static Task<Acquisition> LookAsync(Bench bench, DeviceParameters belief, string stage) =>
        PlayAsync(bench, belief, stage, TraceStartNs(bench.AsPlayed(belief).ReadoutDelayNs!.Value), batches: 1);

    private static Task<Acquisition> PlayAsync(Bench bench, DeviceParameters belief, string stage, double startNs, int batches) =>
        bench.TraceAsync(
            stage,
            belief.WithLines(lines => lines with { ReadoutDelayNs = startNs, ReadoutLinewidthHz = null }),
            new Window(startNs, bench.AsPlayed(belief).ReadoutDelayNs!.Value),
            batches,
            new PulseSequence(),
            bench.Settings with { ReadoutPulseNs = ToneNs, ReadoutIntegrationNs = WindowNs });

    private static RoutineResult FitWindows(params Acquisition[] windows)
    {
        BinnedTrace trace = BinnedTrace.Of(windows);
        FitResult fit = TraceFit.Fit(trace);
        Measured delay = fit[TraceFit.DelayNs];
        string searched = $"between {trace.StartNs:F0} and {trace.EndNs:F0} ns";
        return new RoutineResult { Plots = [TraceFit.PlotOf("Raw readout signal", fit, [trace], "")] }
            .Require(
                fit.Rejection is null,
                $"no readout tone was found {searched}: {fit.Rejection} Check that the readout's cables are connected and its amplifiers " +
                $"are on, and that pulses.readout_frequency_hz is near the resonator. Then raise {Id}.{Batches.Name}.")
            .Require(
                delay.Value > trace.StartNs + CloseEnoughNs && delay.Value + ToneNs + LeadNs < trace.EndNs,
                $"the tone does not lie wholly {searched}. Check the readout's trigger and cables.")
            .WithDetail(Arrival, delay);
    }

    private readonly record struct Window(double StartNs, double BelievedNs);
}
