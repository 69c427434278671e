using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Qcds.Lab.Cli.Tests;

public sealed partial class LayeringTests
{
    private const string Prefix = "Qcds.Lab.";

    private const string BelowService =
        "Core Pulses Physics Training Baselines Calibration Simulator Zurich VirtualRack Figures Api " +
        "Jobs Runs CalibrationJobs TrainingJobs ComparisonJobs";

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
        ["Jobs"] = "Core Pulses",
        ["Runs"] = "Core Pulses Physics Calibration Jobs",
        ["CalibrationJobs"] = "Core Pulses Physics Calibration Jobs Runs",
        ["TrainingJobs"] = "Core Pulses Physics Training Calibration Jobs Runs",
        ["ComparisonJobs"] = "Core Pulses Physics Training Baselines Calibration Jobs Runs TrainingJobs",
        ["Service"] = BelowService,
        ["Cli"] = $"{BelowService} Service",
    };

    /// <summary>The default build leaves Torch out.</summary>
    private static IEnumerable<string> Built => MayReach.Keys.Except(["Torch"]);

    [Fact]
    public void Project_references_point_toward_Core() =>
        Assert.All(
            Directory.GetDirectories(Repository.PathOf("src"), $"{Prefix}*").Select(folder => Path.GetFileName(folder)[Prefix.Length..]),
            project => Assert.Empty(Reach(project).Except(MayReach[project].Split(' '))));

    [Fact]
    public void A_project_shows_its_internals_only_to_its_tests_and_the_benchmarks() =>
        Assert.All(Built, project => Assert.Empty(
            AssemblyOf(project).GetCustomAttributes<InternalsVisibleToAttribute>().Select(friend => friend.AssemblyName)
                .Except([$"{Prefix}{project}.Tests", $"{Prefix}Benchmarks"])));

    [Fact]
    public void Only_the_api_and_the_tool_are_packed() =>
        Assert.Equal(
            ["Api", "Cli"],
            MayReach.Keys.Where(project => ProjectFile(project).Descendants("IsPackable").Any(packed => (bool)packed)).Order());

    /// <summary>
    /// Uses are read from the sources, because a constant leaves no trace in its user's assembly, and Torch is not built.
    /// A type with a common word for a name can therefore slip through.
    /// </summary>
    [Fact]
    public void Every_public_type_is_used_by_another_project()
    {
        ILookup<string, string> users = WordsOfProjects("src").Concat(WordsOfProjects("tests"))
            .ToLookup(use => use.Word, use => use.Project);
        Dictionary<Type, string> owners = Built.Except(["Api"])
            .SelectMany(project => AssemblyOf(project).GetExportedTypes().Select(type => (type, project)))
            .ToDictionary();
        bool IsNamedElsewhere(Type type) =>
            NamesOf(type).SelectMany(name => users[name]).Except([owners[type], $"{owners[type]}.Tests"]).Any();

        HashSet<Type> used = [.. owners.Keys.Where(type => !type.IsNested && IsNamedElsewhere(type))];
        Queue<Type> unread = new(used);
        while (unread.TryDequeue(out Type? type))
        {
            foreach (Type shown in ShownBy(type).SelectMany(Parts).Where(owners.ContainsKey).Where(used.Add))
            {
                unread.Enqueue(shown);
            }
        }

        Assert.Empty(owners.Keys.Except(used));
    }

    private static IEnumerable<(string Word, string Project)> WordsOfProjects(string root) =>
        Directory.GetDirectories(Repository.PathOf(root), $"{Prefix}*").SelectMany(folder =>
            Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
                .SelectMany(file => CapitalisedWord().Matches(File.ReadAllText(file)).Select(word => word.Value))
                .Distinct()
                .Select(word => (word, Path.GetFileName(folder)[Prefix.Length..])));

    /// <summary>A class of extension methods is used through their names.</summary>
    private static IEnumerable<string> NamesOf(Type type) =>
        type.GetMethods().Where(method => method.IsDefined(typeof(ExtensionAttribute))).Select(method => method.Name)
            .Append(type.Name.Split('`')[0]);

    /// <summary>What has to be public because this type is. Properties count through their accessors.</summary>
    private static IEnumerable<Type> ShownBy(Type type)
    {
        const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
        MethodBase[] methods = [.. type.GetMembers(Any).OfType<MethodBase>().Where(method => method.IsPublic || method.IsFamily)];
        return
        [
            type.BaseType ?? typeof(object),
            .. type.GetInterfaces(),
            .. type.GetNestedTypes(),
            .. type.GetFields().Select(field => field.FieldType),
            .. methods.OfType<MethodInfo>().Select(method => method.ReturnType),
            .. methods.SelectMany(method => method.GetParameters()).Select(parameter => parameter.ParameterType),
            .. methods.Where(method => method.IsGenericMethod).SelectMany(method => method.GetGenericArguments())
                .Concat(type.GetGenericArguments()).SelectMany(parameter => parameter.GetGenericParameterConstraints()),
        ];
    }

    private static IEnumerable<Type> Parts(Type type) => type switch
    {
        { HasElementType: true } => Parts(type.GetElementType()!),
        { IsGenericType: true } => type.GetGenericArguments().SelectMany(Parts).Append(type.GetGenericTypeDefinition()),
        _ => [type],
    };

    [GeneratedRegex(@"\b[A-Z]\w*")]
    private static partial Regex CapitalisedWord();

    private static Assembly AssemblyOf(string project) => project == "Cli" ? typeof(Tool).Assembly : Assembly.Load(Prefix + project);

    private static XDocument ProjectFile(string project) =>
        XDocument.Load(Repository.PathOf($"src/{Prefix}{project}/{Prefix}{project}.csproj"));

    private static IEnumerable<string> Reach(string project) =>
        ProjectFile(project)
            .Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value)[Prefix.Length..])
            .SelectMany(direct => Reach(direct).Append(direct));
}
