using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.Service.Reproduction;

/// <summary>One of the paper's studies. The names of its steps begin with its own and a hyphen.</summary>
/// <param name="Plays">Whether it uses the instruments.</param>
public sealed record Part(string Name, Func<Workbook, Task> RunAsync, Func<Scope, int> StepCount, bool Plays = true)
{
    public static Part Fisher { get; } = new("fisher", FisherPart.RunAsync, _ => FisherPart.Depths);

    /// <summary>The quickest first, so that there is soon something to look at.</summary>
    public static IReadOnlyList<Part> All { get; } =
    [
        Fisher,
        new("winding", WindingPart.RunAsync, scope => scope.Windings.Count * (1 + scope.ShallowerDepths.Count)),
        new("depth", DepthPart.RunAsync, scope => (SensingTask.Names.Count * (1 + scope.Depths.Count)) + scope.ShapedTasks.Count),
        new("photons", PhotonPart.RunAsync, scope => 2 * scope.PhotonTasks.Count, Plays: false),
    ];

    public static string Names => string.Join(", ", All.Select(part => part.Name));

    /// <summary>In the order given, each once; all of them if none is.</summary>
    public static Part[] Named(IEnumerable<string> names, string field) =>
    [
        .. names.Distinct().ToArray() is [_, ..] named
            ? named.Select(name => All.FirstOrDefault(part => part.Name == name)
                ?? throw new BadInputException(field, $"{Require.Quote(name)} is not a part. The parts are {Names}."))
            : All,
    ];

    public bool Has(string step) => step.StartsWith($"{Name}-", StringComparison.Ordinal);
}
