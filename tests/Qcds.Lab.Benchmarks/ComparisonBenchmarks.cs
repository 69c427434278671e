using BenchmarkDotNet.Attributes;
using Qcds.Lab.Baselines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.Benchmarks;

/// <summary>What each baseline of a default comparison costs on the spiral W = 3.5, without the runs of the circuits.</summary>
public class ComparisonBenchmarks
{
    private readonly Study _study = new(Problem.Of(SensingTask.Named(SensingTask.Spiral), seed: 1), new DeviceParameters(), Seed: 1);

    [Params("heterodyne", "squeezed-4db", "gkp-superconducting", "compass-exact", "helstrom-vacuum", "cat", "compass")]
    public string Name { get; set; } = "";

    [Benchmark]
    public object Baseline()
    {
        Protocol protocol = ProtocolCatalog.Named(Name);
        return protocol is DeviceProtocol device ? device.Design(_study) : ((SimulatedProtocol)protocol).Evaluate(_study);
    }
}
