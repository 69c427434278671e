using Qcds.Lab.Baselines;
using Qcds.Lab.Baselines.Networks;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Training;

namespace Qcds.Lab.ComparisonJobs;

/// <param name="Run">The stored run that stands for QCDS, if any.</param>
public sealed record PlannedComparison(
    Study Study, IReadOnlyList<Protocol> Protocols, int ShotsPerPoint, StoredRun? Run, IReadOnlyList<string> Warnings)
{
    /// <summary>The unit of progress: tenths of a second on two cores, roughly.</summary>
    public long WorkOf(Protocol protocol) =>
        Run is not null && protocol.Name == ProtocolCatalog.Qcds ? 1 : Math.Max(1, (long)(10 * protocol.TypicalSeconds(Study)));
}

/// <summary>Refuses a comparison that could not finish, before anything is trained or played.</summary>
/// <param name="networks">Loads the optional engine, or says how to get it.</param>
public sealed class ComparisonPlanner(
    ICalibrationSource calibrations, RunPlanner runs, RunArchive archive, Func<IPerceptronEngine> networks)
{
    /// <summary>For a given number of shots, the error is least with many points. This gives as many shots as the paper's runs.</summary>
    private const int ShotsPerFreshPoint = 8;

    private const int ShotsPerGivenPoint = 32;

    public JobDraft Draft(ComparisonRequest request, JobOptions options)
    {
        PlannedComparison plan = Plan(request, options.Seed);
        Problem problem = plan.Study.Problem;
        long work = plan.Protocols.Sum(plan.WorkOf);
        ComparisonSummary summary = new(
            problem.Description, problem.Training.Count, problem.Scoring.Count, [.. plan.Protocols.Select(protocol => protocol.Name)],
            request.UsesNetworks);
        return new JobDraft(ComparisonJob.KindName, options, StoredJson.Write(request), work, work / 10.0)
        {
            SummaryJson = StoredJson.Write(summary),
            Warnings = plan.Warnings,
            Needs = request.RunId is { } run ? [run] : [],
        };
    }

    public PlannedComparison Plan(ComparisonRequest request, ulong seed)
    {
        List<string> warnings = [];
        StoredRun? run = request.RunId is null ? null : FinishedRun(request.RunId, warnings);
        Dataset? test = run?.Dataset ?? request.Test?.ToDataset();
        Study study = new(ProblemOf(request, test, seed, warnings), calibrations.Current.Values, seed)
        {
            Depth = Require.InRange(request.Depth, 1, TrainingOptions.MaxDepth, "depth"),
            Effort = Require.InRange(request.Effort, 0.001, 100, "effort"),
            PhotonPenalty = Require.InRange(request.PhotonPenalty, 0.0, 100, "photon_penalty"),
            Networks = request.UsesNetworks ? networks() : null,
        };
        int shots = Require.InRange(
            request.ShotsPerPoint ?? (request.Task is not null && test is null ? ShotsPerFreshPoint : ShotsPerGivenPoint),
            1,
            Limits.MaxShotsPerPoint,
            "shots_per_point");

        List<Protocol> protocols = [.. ProtocolCatalog.Named(request.Protocols)];
        if (run is not null && request.Protocols.Count == 0)
        {
            // Whoever brings a run of their own has not asked for a second QCDS.
            protocols.RemoveAll(protocol => protocol.Name == ProtocolCatalog.Shaped);
        }

        if (run is not null && protocols.All(protocol => protocol.Name != ProtocolCatalog.Qcds))
        {
            protocols.Insert(0, ProtocolCatalog.Named(ProtocolCatalog.Qcds));
        }

        foreach (Protocol protocol in protocols.ToArray())
        {
            if (protocol.Obstacle(study) is { } obstacle)
            {
                protocols.Remove(protocol);
                warnings.Add(request.Protocols.Count == 0
                    ? $"{protocol.Name} is left out: {obstacle}."
                    : throw new BadInputException(protocol.Name, $"{obstacle}."));
            }
        }

        if (protocols.Any(protocol => protocol.UsesCalibration && (run is null || protocol.Name != ProtocolCatalog.Qcds)))
        {
            RequireReach(study, shots);
            warnings.AddRange(calibrations.Warnings);
        }

        return new PlannedComparison(study, protocols, shots, run, warnings);
    }

    private static Problem ProblemOf(ComparisonRequest request, Dataset? test, ulong seed, List<string> warnings)
    {
        if (request.Task is { } task)
        {
            return Problem.Of(task.ToTask(), seed, test);
        }

        Dataset dataset = request.Dataset?.ToDataset()
            ?? throw new BadInputException("task", "the protocols need something to learn from. Give a built-in task or a dataset.");
        if (test is not null && test.Points.Alphas.SequenceEqual(dataset.Points.Alphas))
        {
            warnings.Add(
                $"{dataset.Points.Source} holds the very points that were to be scored, " +
                "so a quarter of them is held out for scoring instead. Give separate training points to use them all.");
            test = null;
        }

        return Problem.Of(dataset, seed, test);
    }

    private StoredRun FinishedRun(string id, List<string> warnings)
    {
        StoredRun run = archive.Get(id);
        string? fault = run switch
        {
            { Request.Experiment: not Classification } => $"it is a {run.Summary.Experiment.Replace('_', ' ')}, which has no accuracy",
            { Job.IsActive: true } => "it has not finished. Wait for it, or cancel it",
            { Summary.Estimate: null } => "it stopped before both classes had shots. Resume it",
            _ => null,
        };
        if (fault is not null)
        {
            throw new BadInputException($"run {id}", $"{fault}.");
        }

        if (run.Job.State != JobState.Completed)
        {
            warnings.Add($"Run {id} stopped early, with {run.Job.Done:N0} of {run.Job.Total:N0} shots.");
        }

        return run;
    }

    /// <summary>Plans a circuit of one layer, which needs the same drive amplitudes as any that training could give.</summary>
    private void RequireReach(Study study, int shots)
    {
        GateSet gates = new(study.Device);
        _ = gates.Ecd(study.Device.Controls.BetaMagnitude, "device.beta_magnitude");
        _ = gates.Displacement(study.Training.Points.Alphas.MaxBy(alpha => alpha.Magnitude), study.Problem.Description);
        Circuit oneLayer = new("comparison", [new Layer(new Rotation(Math.PI, 0), study.Device.Controls.BetaMagnitude, 0)], default);
        _ = runs.Plan(new Classification(oneLayer, study.Problem.Played), shots, study.Seed);
    }
}
