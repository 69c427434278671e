using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator.Tests;

public sealed class CircuitShotTests
{
    private static readonly DeviceParameters Belief = new();
    private static readonly Dataset Example = Repository.ExampleDataset;
    private static readonly PulseProgram ExampleProgram =
        CircuitCompiler.Compile(Repository.ExampleCircuit, Example.Points, Belief, new PulseSettings()).Program;

    [Theory]
    [MemberData(nameof(QutipReference.Names), MemberType = typeof(QutipReference))]
    public async Task Compiled_samples_give_the_noisy_QuTiP_values_within_shot_noise(string name)
    {
        const int Shots = 20_000;
        QutipReference reference = QutipReference.Named(name);
        await using SimulatorDriver driver = Driver(reference.Device.Model with { ReadoutFidelityG = 1, ReadoutFidelityE = 1 });
        PulseProgram program = CircuitCompiler.Compile(reference.Circuit, reference.Points, reference.Device, new PulseSettings()).Program;

        double[] fractions = await driver.FractionOnesAsync(program, Shots);

        Assert.All(fractions.Zip(reference.Noisy), pair => Expect.WithinShotNoise(pair.Second, pair.First, Shots));
    }

    [Theory]
    [MemberData(nameof(KerrReference.Names), MemberType = typeof(KerrReference))]
    public async Task Under_the_whole_Hamiltonian_the_shots_give_the_noisy_QuTiP_values(string name)
    {
        const int Shots = 12_000;
        KerrReference reference = KerrReference.Named(name);
        await using SimulatorDriver driver = Driver(reference.Device with { ReadoutFidelityG = 1, ReadoutFidelityE = 1 });

        double[] fractions = await driver.FractionOnesAsync(reference.Compile(), Shots);

        Assert.All(fractions.Zip(reference.Noisy), pair => Expect.WithinShotNoise(pair.Second, pair.First, Shots));
    }

    [Fact]
    public async Task The_example_gives_the_QuTiP_accuracy_within_its_error()
    {
        AccuracyEstimate estimate = await RunExampleAsync(Belief.Model);

        Assert.InRange(estimate.Error, 0.003, 0.005);
        Assert.Equal(0.747, estimate.Accuracy, estimate.Error);
        Assert.Equal(0.254, estimate.PA, estimate.PAError);
        Assert.Equal(0.748, estimate.PB, estimate.PBError);
    }

    [Theory]
    [InlineData(0.85, 1)]
    [InlineData(1.15, 1)]
    [InlineData(1, 0.85)]
    [InlineData(1, 1.15)]
    public async Task A_truth_15_percent_off_the_belief_lowers_the_accuracy(double crossKerrFactor, double scaleFactor)
    {
        AccuracyEstimate estimate =
            await RunExampleAsync(Belief.Model with { CrossKerrHz = 13_800 * crossKerrFactor, DisplacementScale = 24.2 * scaleFactor });
        Assert.InRange(estimate.Accuracy, 0, 0.747 - (10 * estimate.Error));
    }

    [Fact]
    public async Task A_seed_fixes_each_shot_whatever_the_threads_and_the_batches()
    {
        await using SimulatorDriver one = Driver(Belief.Model, threads: 1);
        await using SimulatorDriver many = Driver(Belief.Model, threads: 5);
        static async Task<IqShot[]> PlayAsync(IDriver driver, int[] points, int first, int count, ulong seed = 9) =>
            (await driver.AcquireAsync(ExampleProgram, new BatchRequest(points, first, count, seed), CancellationToken.None))
                .Shots.ToArray();

        IqShot[] whole = await PlayAsync(one, [700, 3], 0, 100);

        Assert.Equal(whole, await PlayAsync(many, [700, 3], 0, 100));
        Assert.Equal(whole[100..], (await PlayAsync(many, [3], 0, 37)).Concat(await PlayAsync(many, [3], 37, 63)));
        Assert.Empty(whole.Intersect(await PlayAsync(one, [700, 3], 0, 100, seed: 10)));
    }

    private static SimulatorDriver Driver(DeviceModel truth, int threads = 0) =>
        new(new SimulatorSettings(truth, Threads: threads), TimeProvider.System);

    private static async Task<AccuracyEstimate> RunExampleAsync(DeviceModel truth)
    {
        await using SimulatorDriver driver = Driver(truth);
        return AccuracyEstimate.From(await driver.TallyAsync(ExampleProgram, 32), Example.Labels)!;
    }
}
