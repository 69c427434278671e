using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;

namespace Qcds.Lab.Benchmarks;

/// <summary>The depth-12 example at 32 shots a point, which takes 131.5 s on the instrument for each 1,024 points.</summary>
public class ExampleRunBenchmarks
{
    private readonly Circuit _circuit = Repository.ExampleCircuit;
    private DeviceParameters _device = null!;
    private PointSet _points = null!;

    [Params(1024, 10_240)]
    public int Points { get; set; }

    /// <summary>The paper's device has them, and so goes to the general solver.</summary>
    [Params(false, true)]
    public bool KerrTerms { get; set; }

    [GlobalSetup]
    public void RepeatTheExamplesPoints()
    {
        _device = new DeviceParameters(KerrTerms ? KerrReference.PaperDevice : new DeviceModel());
        IReadOnlyList<Complex> example = Repository.ExampleDataset.Points.Alphas;
        _points = new PointSet("benchmark", [.. Enumerable.Range(0, Points).Select(point => example[point % example.Count])]);
    }

    /// <summary>Includes drawing every point's sensing segment, which a run does as it plays.</summary>
    [Benchmark]
    public long Compile()
    {
        PulseProgram program = Program();
        return Enumerable.Range(0, Points).Sum(point => program.ShotAt(point).Steps[1].LengthSamples);
    }

    [Benchmark]
    public async Task<long> Simulate()
    {
        await using SimulatorDriver driver = new(new SimulatorSettings(_device.Model), TimeProvider.System);
        return (await driver.TallyAsync(Program(), shots: 32)).TotalShots;
    }

    [Benchmark]
    public double[] PredictPulse() => Prediction.ExcitedProbability(_circuit, _points, _device, PhysicsModel.Pulse);

    [Benchmark]
    public double[] PredictNoisy() => Prediction.ExcitedProbability(_circuit, _points, _device, PhysicsModel.Noisy);

    private PulseProgram Program() => CircuitCompiler.Compile(_circuit, _points, _device, new PulseSettings()).Program;
}
