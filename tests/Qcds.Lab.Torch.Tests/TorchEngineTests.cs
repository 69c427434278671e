using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Torch.Tests;

public sealed class TorchEngineTests
{
    private static readonly DeviceParameters Device = new();
    private static readonly Dataset Spiral = SensingTask.Named("spiral").Draw(20, seed: 1, TaskSplit.Train);

    [Theory]
    [MemberData(nameof(QutipReference.Names), MemberType = typeof(QutipReference))]
    public void It_agrees_with_QuTiP(string name)
    {
        QutipReference reference = QutipReference.Named(name);
        PulseModel model =
            new(reference.Points.Alphas.Select((alpha, point) => new WeightedPoint(point, alpha, 0, 1)), reference.Device, 1e-6);
        double[] excited = new double[reference.Points.Count];

        OptionalTorch.Engine(EngineKind.TorchCpu).Evaluator(model, GateLayout.Of(reference.Circuit), levels: 24, threads: 0)
            .Evaluate(GateLayout.Flatten(reference.Circuit), [], excited: excited);

        Expect.Close(reference.Pulse, excited, 2e-4);
    }

    [Theory]
    [InlineData(12, null, 0)]
    [InlineData(3, 7, 10_000)]
    public void Autograd_and_the_adjoint_sweep_give_the_same_gradient(int depth, int? secondDepth, double decayPerSecond)
    {
        GateLayout layout = new(depth, secondDepth);
        DeviceModel[] variants = [Device.Model, Device.Model with { DisplacementScale = 25, QubitFrequencyHz = 7.3091e9 }];
        PulseModel model = new(WeightedPoint.Of(Spiral), Device, 1e-6, variants) { AlphaDecayPerSecond = decayPerSecond };
        double[] gates = new Ansatz(layout, 0.24).Draw(new SeededRandom(4));
        (double[] adjoint, double[] autograd) = (new double[layout.Length], new double[layout.Length]);

        Evaluation expected = new DispersiveGradient(model, layout, levels: 20).Evaluate(gates, adjoint, photonPenalty: 0.1);
        Evaluation actual =
            new TorchEngine(cuda: false).Evaluator(model, layout, levels: 20, threads: 0).Evaluate(gates, autograd, photonPenalty: 0.1);

        Assert.Equal(expected.Accuracy, actual.Accuracy, 5e-5);
        Assert.Equal(expected.PhotonNumber, actual.PhotonNumber, 5e-5);
        Expect.Close(adjoint, autograd, 5e-5);
        Assert.True(adjoint.Count(derivative => Math.Abs(derivative) > 5e-3) > adjoint.Length / 2);
    }

    [Fact]
    public void The_papers_recipe_trains_the_same_circuit_on_both_engines()
    {
        TrainingOptions options = new(3) { Recipe = Recipe.Paper, Restarts = 2, Epochs = 30, Seed = 2 };
        Circuit Trained(EngineKind engine) => Trainer.Train(Spiral, Device, options with { Engine = engine }).Circuit;

        Expect.Close(GateLayout.Flatten(Trained(EngineKind.Adjoint)), GateLayout.Flatten(Trained(EngineKind.TorchCpu)), 5e-3);
    }

    [Fact]
    public void The_default_recipe_runs_on_it()
    {
        Dataset line = SensingTask.Named("line").Draw(16, seed: 1, TaskSplit.Train);
        double Accuracy(EngineKind engine) =>
            Trainer.Train(line, Device, new TrainingOptions(1) { Evaluations = 150, Engine = engine }).Record.PulseAccuracy;

        Assert.Equal(Accuracy(EngineKind.Adjoint), Accuracy(EngineKind.TorchCpu), 2e-3);
    }

    [Fact]
    public void A_build_for_the_cpu_explains_that_it_has_no_cuda() =>
        Expect.Refusal(() => OptionalTorch.Engine(EngineKind.TorchCuda), "device", "-p:Torch=cuda");
}
