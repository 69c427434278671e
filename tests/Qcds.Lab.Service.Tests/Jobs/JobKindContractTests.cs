using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Tests.Jobs;

public sealed class JobKindContractTests
{
    [Fact]
    public async Task Every_kind_that_the_service_registers_is_held_to_the_contract()
    {
        await using TestLab lab = await TestLab.StartAsync();

        IEnumerable<string> held = typeof(JobKindContract).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(JobKindContract)) && !type.IsAbstract)
            .Select(type => ((JobKindContract)Activator.CreateInstance(type)!).Kind);

        Assert.Equal(lab.Host.Services.GetServices<IJobKind>().Select(kind => kind.Name).Order(), held.Distinct().Order());
    }
}

public sealed class RunContractTests : JobKindContract
{
    internal override string Kind => "run";

    internal override bool Plays => true;

    internal override Task<string> SubmitAsync(TestLab lab) => lab.SubmitAsync(Requests.SmallCat(shots: 8 * 1024));

    internal override async Task<IEnumerable<string>> StepsAsync(TestLab lab, string id) =>
        (await lab.Runs.StreamShots(new() { RunId = id }).ToListAsync()).Select((batch, index) => $"{index} {batch.AcquiredAt}");

    internal override async Task<IEnumerable<string>> ResultAsync(TestLab lab, string id) =>
        [.. (await lab.TimelessShotsAsync(id)).Select(batch => $"{batch}"), $"{(await lab.EndOfAsync(id)).Run.Estimate}"];
}

public sealed class TrainingContractTests : JobKindContract
{
    internal override string Kind => "training";

    internal override bool Plays => false;

    internal override async Task<string> SubmitAsync(TestLab lab) => (await Service(lab).SubmitTrainingAsync(new()
    {
        Dataset = SensingTask.Named("plus").Draw(8, seed: 1, TaskSplit.Train).ToMessage(),
        Depth = new() { Least = 1, Most = 2 },
        Evaluations = 1000,
        Options = new() { Seed = 1 },
    })).Job.JobId;

    /// <summary>Of a level stretch of the curve, the first point stays.</summary>
    internal override async Task<IEnumerable<string>> StepsAsync(TestLab lab, string id)
    {
        V1.Training training = await Service(lab).GetTrainingAsync(new() { JobId = id });
        Assert.Equal(training.Curve.Select(point => point.Evaluations).Order(), training.Curve.Select(point => point.Evaluations));
        return training.Curve.DistinctBy(point => (point.Stage, point.Depth, point.Accuracy)).Select(point => $"{point}");
    }

    internal override async Task<IEnumerable<string>> ResultAsync(TestLab lab, string id)
    {
        V1.TrainingResult result = (await Service(lab).GetTrainingAsync(new() { JobId = id })).Result;
        return [$"{new V1.TrainingResult(result) { Evaluations = 0, Seconds = 0 }}"];
    }

    private static V1.TrainingService.TrainingServiceClient Service(TestLab lab) => new(lab.Channel);
}

public sealed class ComparisonContractTests : JobKindContract
{
    internal override string Kind => "comparison";

    internal override bool Plays => true;

    internal override async Task<string> SubmitAsync(TestLab lab) => (await Service(lab).SubmitComparisonAsync(new()
    {
        Dataset = SensingTask.Named("line", radius: 1).Draw(12, seed: 1, TaskSplit.Train).ToMessage(),
        Protocols = { "qcds", "heterodyne", "heterodyne-2.3" },
        Depth = 1,
        Effort = 0.2,
        Options = new() { Seed = 1 },
    })).Job.JobId;

    internal override async Task<IEnumerable<string>> StepsAsync(TestLab lab, string id) =>
        (await Service(lab).GetComparisonAsync(new() { JobId = id })).Results.Select(row => $"{row.Protocol} {row.Accuracy} {row.RunId}");

    /// <summary>The names of all jobs show a run that was queued twice.</summary>
    internal override async Task<IEnumerable<string>> ResultAsync(TestLab lab, string id) =>
    [
        .. (await Service(lab).GetComparisonAsync(new() { JobId = id })).Results
            .Select(row => $"{new V1.Comparison.Types.Result(row) { RunId = "" }}"),
        .. (await lab.Jobs.ListJobsAsync(new())).Jobs.Select(job => $"{job.Kind} {job.State} {job.Done}"),
    ];

    private static V1.ComparisonService.ComparisonServiceClient Service(TestLab lab) => new(lab.Channel);
}

public sealed class ReproductionContractTests : JobKindContract
{
    internal override string Kind => "reproduction";

    internal override bool Plays => true;

    internal override async Task<string> SubmitAsync(TestLab lab) =>
        (await Service(lab).SubmitReproductionAsync(new() { Quick = true, Parts = { "fisher" }, Options = new() { Seed = 1 } })).Job.JobId;

    /// <summary>A step's file has its run's id and times.</summary>
    internal override async Task<IEnumerable<string>> StepsAsync(TestLab lab, string id) =>
        (await FilesAsync(lab, id)).Select(file => $"{file.Key} {Convert.ToHexString(SHA256.HashData(file.Value))}");

    internal override async Task<IEnumerable<string>> ResultAsync(TestLab lab, string id)
    {
        Dictionary<string, byte[]> files = await FilesAsync(lab, id);
        IEnumerable<V1.Job> jobs = (await lab.Jobs.ListJobsAsync(new())).Jobs;
        return [.. files.Keys, Encoding.UTF8.GetString(files["fisher.csv"]), .. jobs.Select(job => $"{job.Name} {job.State} {job.Done}")];
    }

    private static V1.ReproductionService.ReproductionServiceClient Service(TestLab lab) => new(lab.Channel);

    private static Task<Dictionary<string, byte[]>> FilesAsync(TestLab lab, string id) =>
        Service(lab).ExportReproduction(new() { JobId = id }).ToFilesAsync();
}

public abstract class CalibratingContract : JobKindContract
{
    /// <summary>A spot check that passed changes nothing, and is made again after a stop.</summary>
    internal override async Task<IEnumerable<string>> StepsAsync(TestLab lab, string id) =>
        from routine in (await Service(lab).GetCalibrationReportAsync(new() { JobId = id })).Routines
        where routine.Status == V1.RoutineStatus.Accepted
        select $"{routine}";

    /// <summary>Each try may store a version, but no routine is in two of them. A gap that stays as it was makes none.</summary>
    internal override async Task<IEnumerable<string>> ResultAsync(TestLab lab, string id) =>
    [
        .. (await Service(lab).GetCalibrationReportAsync(new() { JobId = id })).Routines.Select(each => $"{each.Routine} {each.Status}"),
        .. (await Service(lab).ListCalibrationVersionsAsync(new())).Versions.Reverse()
            .SelectMany(version => version.Routines).Where(routine => routine != "ecd-gap"),
        .. (await Service(lab).GetCalibrationAsync(new())).Errors.Where(error => error.Value > 0).Select(error => error.Key).Order(),
    ];

    internal static V1.CalibrationService.CalibrationServiceClient Service(TestLab lab) => new(lab.Channel);
}

public sealed class CalibrationContractTests : CalibratingContract
{
    internal override string Kind => "calibration";

    internal override bool Plays => true;

    /// <summary>So the check repeats two routines and passes the others, at a fraction of the cost of "all".</summary>
    internal override string[] Edits => ["simulator.pi_amplitude=0.55", "simulator.t1_us=60"];

    internal override async Task<string> SubmitAsync(TestLab lab) =>
        (await Service(lab).CalibrateAsync(new() { Routine = "check", Options = new() { Seed = 1 } })).JobId;
}

public sealed class RefitContractTests : CalibratingContract
{
    internal override string Kind => "refit";

    internal override bool Plays => false;

    internal override async Task<string> SubmitAsync(TestLab lab) => (await Service(lab).ApplyCrossKerrAsync(
        new() { Data = new() { Name = "ramsey.csv", Csv = File.ReadAllText(Repository.PathOf("examples/ramsey.csv")) } })).JobId;

    /// <summary>It draws no shots, so its values repeat too.</summary>
    internal override async Task<IEnumerable<string>> ResultAsync(TestLab lab, string id) =>
    [
        .. await base.ResultAsync(lab, id),
        .. (await Service(lab).GetCalibrationAsync(new())).InForce.Values.Select(value => $"{value}").Order(),
    ];
}
