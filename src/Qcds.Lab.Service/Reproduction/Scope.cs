using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.Service.Reproduction;

/// <summary>How much of the paper is reproduced, and how long each circuit is trained.</summary>
/// <param name="Effort">For the depth study, whose circuits are small.</param>
/// <param name="ShallowerDepths">What the winding sweep tries beside depth 12.</param>
/// <param name="SweepProtocols">For the winding sweep.</param>
/// <param name="PhotonTasks">Windings and scales of the spiral.</param>
public sealed record Scope(
    string Name,
    IReadOnlyList<int> Depths,
    double Effort,
    IReadOnlyList<double> Windings,
    IReadOnlyList<int> ShallowerDepths,
    IReadOnlyList<string> SweepProtocols,
    double SweepEffort,
    IReadOnlyList<(double Winding, double Scale)> PhotonTasks,
    int PhotonDepth,
    double PhotonEffort)
{
    public static Scope Full { get; } = new(
        "full",
        Depths: [.. Enumerable.Range(1, 10)],
        Effort: 0.25,
        Windings: [.. Enumerable.Range(1, 12).Select(halves => halves / 2.0)],
        ShallowerDepths: [2, 4, 6, 8, 10],
        SweepProtocols: ["all", "snap-5", "snap-10", "csnap-5", "csnap-10"],
        SweepEffort: 1,
        PhotonTasks: [.. from winding in (double[])[1, 2, 3, 4] from scale in (double[])[1, 0.5, 0.3, 0.2, 0.1] select (winding, scale)],
        PhotonDepth: 60,
        PhotonEffort: 1);

    public static Scope Quick { get; } = new(
        "quick",
        Depths: [1, 3, 5, 10],
        Effort: 0.02,
        Windings: [1, 2, 3, 3.5, 5],
        ShallowerDepths: [4, 8],
        SweepProtocols: [],
        SweepEffort: 0.1,
        PhotonTasks: [(1, 1), (1, 0.5), (1, 0.3), (3, 1), (3, 0.5)],
        PhotonDepth: 30,
        PhotonEffort: 0.05);

    /// <summary>Those of the ten tasks that also get a shaped protocol. The first has the figure's legend.</summary>
    public IReadOnlyList<string> ShapedTasks => this == Quick ? [.. SensingTask.Names.Take(2)] : [.. SensingTask.Names];

    /// <summary>The mean over all parts, on two cores. The queue goes by the job's own pace once it runs.</summary>
    public double TypicalSecondsPerStep => this == Quick ? 2 : 8;
}
