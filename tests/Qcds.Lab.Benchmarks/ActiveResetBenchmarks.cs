using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Reset;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;

namespace Qcds.Lab.Benchmarks;

/// <summary>The depth-12 example on the paper's device with an active reset, at 32 shots a point.</summary>
public class ActiveResetBenchmarks
{
    private readonly DeviceParameters _device = new(KerrReference.PaperDevice);

    /// <summary>Includes the prediction of each point's undoing pulse.</summary>
    [Benchmark]
    public async Task<long> Simulate()
    {
        PulseSettings settings = new() { Reset = ResetKind.Active };
        PulseProgram program = ActiveReset.Compile(Repository.ExampleCircuit, Repository.ExampleDataset.Points, _device, settings).Program;
        await using SimulatorDriver driver = new(new SimulatorSettings(_device.Model), TimeProvider.System);
        return (await driver.TallyAsync(program, shots: 32)).TotalShots;
    }
}
