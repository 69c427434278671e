using Qcds.Lab.Baselines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.Torch.Tests;

public class TorchPerceptronTests
{
    /// <summary>The counts of parameters are the paper's, with our four trained offsets for the GKP sensor.</summary>
    [Theory]
    [InlineData("heterodyne", "spiral", 0.4, 4482)]
    [InlineData("squeezed-4db", "spiral", 0.4, 291)]
    [InlineData("gkp-superconducting", "point", 0.2, 5634 + 4)]
    public void The_papers_network_comes_close_to_the_bayes_rule(string name, string task, double effort, int parameters)
    {
        SimulatedProtocol protocol = (SimulatedProtocol)ProtocolCatalog.Named(name);
        Study study = new(Problem.Of(SensingTask.Named(task), seed: 1), new DeviceParameters(), Seed: 1) { Effort = effort };
        double bayes = protocol.Evaluate(study).Score.Accuracy;
        Outcome network = protocol.Evaluate(study with { Networks = new TorchPerceptronEngine() });
        Assert.InRange(network.Score.Accuracy, bayes - 0.015, bayes + 0.005);
        Assert.Equal(parameters, network.Resources.Parameters);
    }
}
