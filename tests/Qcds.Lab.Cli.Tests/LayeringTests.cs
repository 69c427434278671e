using System.Reflection;
using System.Xml.Linq;

namespace Qcds.Lab.Cli.Tests;

public sealed class LayeringTests
{
    private const string Prefix = "Qcds.Lab.";

    /// <summary>
    /// All that each project may reach, directly or not. Above all, nothing that compiles, trains or calibrates can reach the
    /// simulator, so none of it can read the truth; and only the service and the command know of gRPC.
    /// </summary>
    private static readonly Dictionary<string, string> MayReach = new()
    {
        ["Api"] = "",
        ["Core"] = "",
        ["Pulses"] = "Core",
        ["Zurich"] = "Core Pulses",
        ["Physics"] = "Core Pulses",
        ["Simulator"] = "Core Pulses Physics",
        ["Calibration"] = "Core Pulses Physics",
        ["Training"] = "Core Pulses Physics",
        ["Figures"] = "Core Pulses Physics Calibration",
        ["VirtualRack"] = "Core Pulses Physics Simulator Zurich",
        ["Baselines"] = "Core Pulses Physics Training",
        ["Torch"] = "Core Pulses Physics Training Baselines",
        ["Runs"] = "Core Pulses Physics Training Baselines Calibration",
        ["Service"] = "Core Pulses Physics Training Baselines Calibration Runs Simulator Zurich VirtualRack Figures Api",
        ["Cli"] = "Core Pulses Physics Training Baselines Calibration Runs Simulator Zurich VirtualRack Figures Api Service",
    };

    [Fact]
    public void Project_references_point_toward_Core() =>
        Assert.All(
            Directory.GetDirectories(Repository.PathOf("src"), $"{Prefix}*").Select(folder => Path.GetFileName(folder)[Prefix.Length..]),
            project => Assert.Empty(Reach(project).Except(MayReach[project].Split(' '))));

    [Fact]
    public void Only_the_generated_api_has_public_types() =>
        Assert.Empty(
            MayReach.Keys.Except(["Api", "Cli", "Torch"]).Select(project => Assembly.Load(Prefix + project))
                .Append(typeof(Tool).Assembly)
                .SelectMany(assembly => assembly.GetExportedTypes()));

    private static IEnumerable<string> Reach(string project) =>
        XDocument.Load(Repository.PathOf($"src/{Prefix}{project}/{Prefix}{project}.csproj"))
            .Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value)[Prefix.Length..])
            .SelectMany(direct => Reach(direct).Append(direct));
}
