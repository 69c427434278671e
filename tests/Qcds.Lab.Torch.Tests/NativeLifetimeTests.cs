using Qcds.Lab.Baselines.Networks;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Search;
using TorchSharp;

namespace Qcds.Lab.Torch.Tests;

/// <summary>What is left to the finalizer can be freed while native code uses it. No other test may run beside these.</summary>
[Collection(nameof(NativeLifetimeTests))]
[CollectionDefinition(nameof(NativeLifetimeTests), DisableParallelization = true)]
public sealed class NativeLifetimeTests
{
    private static readonly GateLayout Layout = new(1);
    private static readonly double[] Gates = new Ansatz(Layout, 0.24).Draw(new SeededRandom(4));
    private static readonly PulseModel Model =
        new(WeightedPoint.Of(SensingTask.Named("spiral").Draw(8, seed: 1, TaskSplit.Train)), new DeviceParameters(), 1e-6);

    [Fact]
    public async Task The_log_sees_the_scalar_that_an_addition_drops() =>
        Assert.Equal([typeof(Scalar)], await FinalizerLog.LeftByAsync(() => _ = torch.ones(1) + torch.ones(1), typeof(Scalar)));

    [Fact]
    public async Task An_evaluator_leaves_no_scalar_to_the_finalizer_and_an_evaluation_no_tensor()
    {
        IEvaluator evaluator = null!;
        void Create() => evaluator = new TorchEngine(cuda: false).Evaluator(Model, Layout, levels: 8, threads: 0);
        void Evaluate() => evaluator.Evaluate(Gates, new double[Layout.Length], photonPenalty: 0.1, excited: new double[16]);

        Assert.Empty(await FinalizerLog.LeftByAsync(Create, typeof(Scalar)));
        Assert.Empty(await FinalizerLog.LeftByAsync(Evaluate, typeof(Scalar), typeof(torch.Tensor)));
        GC.KeepAlive(evaluator);
    }

    [Fact]
    public async Task A_network_leaves_no_scalar_or_tensor_to_the_finalizer()
    {
        static void Use()
        {
            using IPerceptron network = new TorchPerceptronEngine().Create([1, 4, 4, 2], new SeededRandom(1));
            network.Learn([0, 1], [0, 1], rate: 1e-3);
            network.Decide([0, 1]);
        }

        Assert.Empty(await FinalizerLog.LeftByAsync(Use, typeof(Scalar), typeof(torch.Tensor)));
    }
}
