using Grpc.Core;
using Qcds.Lab.Cli.Infrastructure;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Benchmarks;

/// <summary>
/// The example at 256 shots a point through the service and the store, on the simulator running flat out: the hardest case,
/// since the watchers, both their ends, compete with it for the cores.
/// </summary>
[IterationCount(15)]
public class WatcherBenchmarks
{
    private readonly List<LabClient> _clients = [];
    private readonly string _folder = Directory.CreateTempSubdirectory("qcds-benchmark-").FullName;
    private LabHost _host = null!;
    private V1.SubmitRunRequest _request = null!;

    [Params(1, 50)]
    public int Watchers { get; set; }

    [GlobalSetup]
    public async Task StartAsync()
    {
        ConfigDocument config = ConfigDocument.Load(null, "service.listen=127.0.0.1:0", "service.log_level=warning");
        _host = await LabHost.StartAsync(new HostOptions(HostRole.Server, config, _folder, _folder));
        _clients.AddRange(Enumerable.Range(0, Watchers).Select(_ => new LabClient(new Uri(_host.GrpcUrl), null, null)));
        V1.Classification example =
            new() { Circuit = Repository.ExampleCircuit.ToMessage(), Dataset = Repository.ExampleDataset.ToMessage() };
        _request = new() { Experiment = new() { Classification = example, ShotsPerPoint = 256 }, Options = new() { Seed = 1 } };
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
