using System.Diagnostics;
using Google.Protobuf.WellKnownTypes;
using Grpc.Net.Client;
using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Runs.Catalog;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Benchmarks;

/// <summary>
/// A search among 10,000 runs, each with two tags and a note of 200 characters, from the gRPC call to its first page.
/// They are copies of one small run's record, without shots. A search reads neither the shots nor the points.
/// </summary>
public class SearchBenchmarks : IDisposable
{
    private const int Runs = 10_000;
    private const int Cooldowns = 20;

    private static readonly DateTimeOffset Start = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private static readonly Dictionary<string, (V1.ListRunsRequest Request, int Matches)> Searches = new()
    {
        ["all"] = (new(), Runs),
        ["absent word"] = (new() { Search = "absent" }, 0),
        ["common words"] = (new() { Search = "spiral RETUNED" }, Runs),
        ["not ASCII"] = (new() { Search = "χ" }, 0),
        ["tag"] = (new() { Tags = { "cooldown-7" } }, Runs / Cooldowns),
        ["every filter"] = (
            new()
            {
                Search = "retuned",
                Tags = { "good" },
                Circuit = "depth12",
                States = { V1.JobState.Completed },
                Since = Start.AddDays(1).ToTimestamp(),
            },
            Runs - (Runs / Cooldowns)),
    };

    private readonly TemporaryFolder _folder = new();
    private readonly Dictionary<string, List<double>> _processorMs = [];
    private LabHost _host = null!;
    private GrpcChannel _channel = null!;

    public static IEnumerable<string> Names => Searches.Keys;

    [GlobalSetup]
    public async Task FillTheStore()
    {
        _host = await LabHost.StartAsync(new(HostRole.InstrumentOwner, ConfigDocument.Load(null, []), _folder.Path, _folder.Path));
        _channel = GrpcChannel.ForAddress(_host.GrpcUrl, new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        JobOptions options = new(Seed: 1, "spiral, night scan");
        Dataset points = new(new PointSet("examples/spiral-test.csv", [0, 1]), [ClassLabel.A, ClassLabel.B]);
        PlannedRun plan = Service<RunPlanner>().Plan(new Classification(Repository.ExampleCircuit, points), 32, options.Seed);
        JobDraft draft = plan.ToDraft(options);
        Job played = await Service<JobWatcher>().EndOfAsync(Service<JobQueue>().Submit(options, () => draft).Id, null, default);
        for (int cooldown = 0; cooldown < Cooldowns; cooldown++)
        {
            IEnumerable<JobDraft> copies = Enumerable.Repeat(draft with { SummaryJson = played.SummaryJson }, Runs / Cooldowns);
            List<Job> jobs = Service<JobStore>().Add(copies, Service<LabIdentity>(), plan.Calibration, Start.AddDays(cooldown));
            Service<RunCatalog>().Tag(jobs.Select(job => job.Id), ["good", $"cooldown-{cooldown}"], []);
        }

        Service<JobDeletion>().Delete([played.Id], RunJob.KindName, "");
        string note = $"{string.Concat(Enumerable.Repeat("The fridge was at 11 mK. ", 7))}The pump was retuned too.";
        Service<Database>().Write(store => store.Execute($"UPDATE jobs SET state = 'completed'; UPDATE run_catalog SET note = {note}"));
    }

    [GlobalCleanup]
    public async Task StopTheHost()
    {
        // On a busy machine this says more than the wall time. It counts the client and the server.
        foreach ((string search, List<double> times) in _processorMs)
        {
            Console.WriteLine($"// {search}: {times.Average():F1} ms of processor time a search, over {times.Count} searches");
        }

        await _host.DisposeAsync();
        Dispose();
    }

    public void Dispose()
    {
        _channel?.Dispose();
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }

    [Benchmark]
    [ArgumentsSource(nameof(Names))]
    public async Task Search(string search)
    {
        (V1.ListRunsRequest request, int matches) = Searches[search];
        TimeSpan before = Environment.CpuUsage.TotalTime;
        V1.ListRunsResponse found = await new V1.RunService.RunServiceClient(_channel).ListRunsAsync(request);
        _processorMs.TryAdd(search, []);
        _processorMs[search].Add((Environment.CpuUsage.TotalTime - before).TotalMilliseconds);
        if (found.Matches != matches)
        {
            throw new UnreachableException($"{search} found {found.Matches} runs, and not {matches}.");
        }
    }

    private T Service<T>()
        where T : notnull => _host.Services.GetRequiredService<T>();
}
