using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Figures.Rendering;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Pages;
using Qcds.Lab.Service.Web.Views;

namespace Qcds.Lab.Benchmarks;

/// <summary>What a viewer costs a server that holds 1,000 small runs and one of 3,000 points. No figure comes from the cache.</summary>
public class WebBenchmarks : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private LabHost _host = null!;
    private Job _run = null!;

    [GlobalSetup]
    public async Task FillTheStore()
    {
        _host =
            await LabHost.StartAsync(new HostOptions(HostRole.InstrumentOwner, ConfigDocument.Load(null, []), _folder.Path, _folder.Path));
        for (int run = 0; run < 1000; run++)
        {
            await RunAsync(new Classification(Cat.OfDepth(1), Repeated(1)));
        }

        _run = await RunAsync(new Classification(Repository.ExampleCircuit, Repeated(1500)));
    }

    [GlobalCleanup]
    public async Task StopTheHost()
    {
        await _host.DisposeAsync();
        Dispose();
    }

    public void Dispose()
    {
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }

    [Benchmark]
    public string QueuePage() => Service<QueuePage>().Render(kind: "", pageToken: "", canAct: true, _host.GrpcUrl).Content.ToString();

    /// <summary>Includes reading the run again, as after each batch.</summary>
    [Benchmark]
    public string RunPage() => Service<JobPage>().Render(_run with { Revision = long.MaxValue }, canAct: true).Content.ToString();

    [Benchmark]
    [Arguments("accuracy")]
    [Arguments("dataset")]
    [Arguments("readout")]
    [Arguments("pulses")]
    [Arguments("probe")]
    [Arguments("predicted-response")]
    public byte[] Draw(string figure) =>
        FigureImage.Draw(FigureCache.Find(Service<JobViews>().Of(_run).Cards, figure).ToFigure(default), ImageFormat.Png).Bytes;

    /// <summary>The example's points, repeated until each class has this many.</summary>
    private static Dataset Repeated(int perClass)
    {
        Dataset example = Repository.ExampleDataset;
        ILookup<ClassLabel, int> classes = Enumerable.Range(0, example.Count).ToLookup(point => example.Labels[point]);
        int[] points = [.. classes.SelectMany(members => Enumerable.Repeat(members, perClass).SelectMany(each => each).Take(perClass))];
        return new Dataset(
            new PointSet("benchmark", [.. points.Select(point => example.Points.Alphas[point])]),
            [.. points.Select(point => example.Labels[point])]);
    }

    private T Service<T>()
        where T : notnull => _host.Services.GetRequiredService<T>();

    private async Task<Job> RunAsync(Experiment experiment)
    {
        JobOptions options = new(Seed: 1);
        Job job = Service<JobQueue>().Submit(options, () => Service<RunPlanner>().Plan(experiment, null, options.Seed).ToDraft(options));
        return await Service<JobWatcher>().WatchAsync(job.Id, kind: null, default).LastAsync();
    }
}
