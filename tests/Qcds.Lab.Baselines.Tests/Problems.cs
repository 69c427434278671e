using System.Numerics;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.Baselines.Tests;

internal static class Problems
{
    public static Study Spiral(double winding, double radius = 8.7) => Of(SensingTask.Named("spiral", winding, radius));

    public static Study Of(SensingTask task) => new(Problem.Of(task, seed: 1), new DeviceParameters(), Seed: 1);

    /// <summary>Learnt from and scored on the same points.</summary>
    public static Study Of(Dataset dataset) => new(new Problem("points", dataset, dataset, dataset), new DeviceParameters(), Seed: 1);

    /// <summary>Each class is one displacement.</summary>
    public static Dataset Pair(Complex a, Complex b, int copies = 8) => new(
        new PointSet("pair", [.. Enumerable.Range(0, 2 * copies).Select(point => point % 2 == 0 ? a : b)]),
        [.. Enumerable.Range(0, 2 * copies).Select(point => (ClassLabel)(point % 2))]);

    public static Outcome Evaluate(this Study study, string protocol) =>
        ((SimulatedProtocol)ProtocolCatalog.Named(protocol)).Evaluate(study);

    public static double Accuracy(this Study study, string protocol) => study.Evaluate(protocol).Score.Accuracy;

    public static CircuitDesign Design(this Study study, string protocol) =>
        ((DeviceProtocol)ProtocolCatalog.Named(protocol)).Design(study);
}
