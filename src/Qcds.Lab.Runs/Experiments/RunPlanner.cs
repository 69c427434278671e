using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Runs.Listenings;

namespace Qcds.Lab.Runs.Experiments;

/// <summary>An experiment that has passed every check at the calibration in force.</summary>
public sealed record PlannedRun(
    RunRequest Request, CompiledExperiment Compiled, CalibrationInForce Calibration, IReadOnlyList<string> Warnings)
{
    public double InstrumentSeconds => Compiled.Program.DurationSeconds(Request.Plan.ShotsPerPoint);

    /// <summary>How a listening starts; null for any other experiment.</summary>
    public ListeningSummary? Listening { get; init; }

    public JobDraft ToDraft(JobOptions options)
    {
        if (Listening is { UntilCancelled: true } && options.Priority == JobPriority.Urgent)
        {
            throw new BadInputException(
                "options.priority", "an urgent listening without an end would never let a calibration check in. Use high, or give shots.");
        }

        RunSummary summary = new(Request.Experiment.Kind, Request.Experiment.PointCount, Request.Plan.ShotsPerPoint, Calibration.Version);
        return new JobDraft(RunJob.KindName, options, Request.ToJson(), Request.Plan.TotalShots, InstrumentSeconds)
        {
            SummaryJson = StoredJson.Write(summary with { Listening = Listening }),
            Warnings = [.. Warnings, .. Listening?.Warnings() ?? []],
        };
    }
}

/// <summary>Refuses whatever could not be played, before anything is, and cuts the rest into batches.</summary>
public sealed class RunPlanner(ICalibrationSource calibrations, PulseSettings pulses, IDriver driver, ConfusionFinder confusions)
{
    private const int DefaultShots = 32;
    private const int DefaultResponseMapShots = 128;

    /// <summary>The order of the points draws on a stream that no point has.</summary>
    private const long OrderStream = -2;

    public PlannedRun Plan(Experiment experiment, int? shotsPerPoint, ulong seed)
    {
        int shots = experiment is Listening
            ? Require.InRange(shotsPerPoint ?? Listening.MostShots, 1, Listening.MostShots, "shots")
            : Require.InRange(
                shotsPerPoint ?? (experiment is ResponseMap ? DefaultResponseMapShots : DefaultShots),
                1,
                Limits.MaxShotsPerPoint,
                "shots_per_point");
        if ((long)shots * experiment.PointCount > Limits.MaxShotsPerRun)
        {
            throw new BadInputException(
                "shots_per_point",
                $"{shots} shots of {experiment.PointCount} points are more than the limit of {Limits.MaxShotsPerRun} shots a run.");
        }

        if (experiment is Classification { TargetError: { } target })
        {
            Require.InRange(target, 1e-6, 0.5, "target_error");
        }

        CalibrationInForce calibration = calibrations.Current;
        CompiledExperiment compiled = experiment.Compile(calibration.Values, pulses);

        // Points without classes are shuffled too, so that a drift cannot pass for a trend across the scan.
        IReadOnlyList<ClassLabel> labels = (experiment as Classification)?.Dataset.Labels ?? new ClassLabel[experiment.PointCount];
        int[] order = BatchPlan.Interleave(labels, new SeededRandom(SeededRandom.Derive(seed, OrderStream)));
        BatchPlan plan = BatchPlan.For(compiled.Program, order, shots, driver.Check(compiled.Program), seed);
        return new PlannedRun(
            new RunRequest(experiment, plan, pulses), compiled, calibration, [.. calibrations.Warnings, .. compiled.Warnings])
        {
            Listening = experiment is Listening listening
                ? new ListeningSummary(UntilCancelled: shotsPerPoint is null, confusions.For(listening))
                : null,
        };
    }
}
