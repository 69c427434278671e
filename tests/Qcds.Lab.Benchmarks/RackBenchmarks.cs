using Microsoft.Extensions.Logging.Abstractions;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;
using Qcds.Lab.VirtualRack;

namespace Qcds.Lab.Benchmarks;

/// <summary>The example run through the Zurich driver: 8 batches, which take 131.5 s on the instrument.</summary>
public class RackBenchmarks
{
    private readonly VirtualRackSettings _settings =
        VirtualRackSettings.Read(ConfigDocument.Load(Repository.PathOf("hardware-configs/virtual-rack.toml")));
    private PulseProgram _program = null!;

    [GlobalSetup]
    public void CompileTheExample() =>
        _program = CircuitCompiler.Compile(Repository.ExampleCircuit, Repository.ExampleDataset.Points, new(), _settings.Pulses).Program;

    /// <summary>
    /// An upper bound on the host's work: it includes connecting, the set-up and the emulated instruments, and only the physics is left
    /// out.
    /// </summary>
    [Benchmark]
    public Task<long> HostWork() => RunAsync(new VirtualRackDriver(_settings, TimeProvider.System, NullLogger.Instance, AnswerAtOnce));

    [Benchmark]
    public Task<long> WithPhysics() => RunAsync(new VirtualRackDriver(_settings, TimeProvider.System, NullLogger.Instance));

    private static IqShot[] AnswerAtOnce(IReadOnlyList<Repetitions> shots, CancellationToken cancellation) =>
        new IqShot[shots.Sum(group => group.Count)];

    private async Task<long> RunAsync(VirtualRackDriver driver)
    {
        await using (driver)
        {
            return (await driver.TallyAsync(_program, shots: 32)).TotalShots;
        }
    }
}
