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

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Qcds.Lab.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}
