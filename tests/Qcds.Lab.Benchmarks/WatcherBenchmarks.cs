using Grpc.Core;
using Qcds.Lab.Cli.Infrastructure;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Benchmarks;

/// <summary>
/// The example through the service and the store, for about 5 s. Paced, its batches come 80 times as often as an instrument's.
/// Flat out is the hardest case, since the watchers, both their ends, compete with the simulator for the cores.
/// </summary>
[WarmupCount(1)]
[IterationCount(1)]
[InvocationCount(1, 1)]
public class WatcherBenchmarks
{
    private readonly List<LabClient> _clients = [];
    private readonly string _folder = Directory.CreateTempSubdirectory("qcds-benchmark-").FullName;
    private LabHost _host = null!;
    private V1.SubmitRunRequest _request = null!;

    [Params("paced", "flat-out")]
    public string Simulator { get; set; } = "";

    /// <summary>Makes the two cases take turns, since the machine's speed drifts by more than the effect.</summary>
    [Params(1, 2, 3, 4, 5, 6)]
    public int Round { get; set; }

    [Params(1, 50)]
    public int Watchers { get; set; }

    [GlobalSetup]
    public async Task StartAsync()
    {
        bool paced = Simulator == "paced";
        string[] pace = paced ? ["simulator.real_time=true", "simulator.real_time_speed=80"] : [];
        ConfigDocument config = ConfigDocument.Load(null, ["service.listen=127.0.0.1:0", "service.log_level=warning", .. pace]);
        _host = await LabHost.StartAsync(new HostOptions(HostRole.Server, config, _folder, _folder));
        _clients.AddRange(Enumerable.Range(0, Watchers).Select(_ => new LabClient(new Uri(_host.GrpcUrl), null, null)));
        V1.Classification example =
            new() { Circuit = Repository.ExampleCircuit.ToMessage(), Dataset = Repository.ExampleDataset.ToMessage() };
        V1.Experiment experiment = new() { Classification = example, ShotsPerPoint = paced ? 96 : 1024 };
        _request = new() { Experiment = experiment, Options = new() { Seed = 1 } };
    }

    [GlobalCleanup]
    public async Task StopAsync()
    {
        _clients.ForEach(client => client.Dispose());
        await _host.DisposeAsync();
        Directory.Delete(_folder, recursive: true);
    }

    [Benchmark]
    public async Task Run()
    {
        V1.WatchRunRequest watch = new() { RunId = (await _clients[0].Runs.SubmitRunAsync(_request)).Job.JobId };
        await Task.WhenAll(_clients.Select(async client =>
        {
            using var call = client.Runs.WatchRun(watch);
            await call.ResponseStream.ReadAllAsync().CountAsync();
        }));
    }
}
