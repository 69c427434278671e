using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Testing;

/// <summary>The checkout that the tests run in, and its examples.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string ExampleCircuitPath => PathOf("examples/spiral-depth12.circuit.json");

    public static string ExampleDatasetPath => PathOf("examples/spiral-test.csv");

    public static Circuit ExampleCircuit => CircuitFile.Read(ExampleCircuitPath);

    public static Dataset ExampleDataset => DatasetFile.Read(ExampleDatasetPath);

    /// <summary>Every so-manyth point of the example dataset.</summary>
    public static Dataset ExamplePoints(int count)
    {
        Dataset all = ExampleDataset;
        int[] kept = [.. Enumerable.Range(0, count).Select(index => (index * all.Count / count) + (index % 2))];
        return new Dataset(
            new PointSet("some points", [.. kept.Select(point => all.Points.Alphas[point])]), [.. kept.Select(point => all.Labels[point])]);
    }

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Qcds.Lab.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}
