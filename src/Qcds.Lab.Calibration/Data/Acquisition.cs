using System.Numerics;
using System.Text.Json;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Calibration.Data;

/// <summary>One program as it was played, with the I and Q of every shot.</summary>
/// <param name="Name">The routine's word for this stage. Rounds of one stage share it.</param>
/// <param name="Belief">What the program was compiled with.</param>
/// <param name="Columns">
/// The points, as one column for each property of the routine's point type, which is a record of numbers. These names are stored,
/// so a released point type may gain properties but not rename them.
/// </param>
/// <param name="Shots">All shots of the first point in the order taken, then those of the second, and so on.</param>
public sealed record Acquisition(
    string Name,
    DeviceParameters Belief,
    PulseSettings Pulses,
    IReadOnlyDictionary<string, double[]> Columns,
    int ShotsPerPoint,
    IqShot[] Shots)
{
    private static readonly JsonSerializerOptions PointForm =
        new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, IgnoreReadOnlyProperties = true };

    /// <summary>The mean raw signal of all its shots, at each sample of the window. Empty unless the program recorded it.</summary>
    public IqShot[] Trace { get; init; } = [];

    public int PointCount => Shots.Length / ShotsPerPoint;

    public static Dictionary<string, double[]> ColumnsOf<TPoint>(IReadOnlyList<TPoint> points)
    {
        Dictionary<string, double>[] rows =
            JsonSerializer.SerializeToElement(points, PointForm).Deserialize<Dictionary<string, double>[]>()!;
        return rows[0].Keys.ToDictionary(column => column, column => rows.Select(row => row[column]).ToArray());
    }

    public TPoint[] Points<TPoint>() => JsonSerializer
        .SerializeToElement(
            Enumerable.Range(0, PointCount).Select(point => Columns.ToDictionary(column => column.Key, column => column.Value[point])))
        .Deserialize<TPoint[]>(PointForm)!;

    public ArraySegment<IqShot> ShotsAt(int point) => new(Shots, point * ShotsPerPoint, ShotsPerPoint);

    public Complex MeanAt(int point) =>
        new(ShotsAt(point).Average(shot => (double)shot.I), ShotsAt(point).Average(shot => (double)shot.Q));

    /// <param name="discriminator">Null for that of the belief.</param>
    public Scan<TPoint> Counts<TPoint>(Discriminator? discriminator = null)
    {
        discriminator ??= Discriminator.Of(Belief);
        Observation At(int point) => new((double)discriminator.CountOnes(ShotsAt(point)) / ShotsPerPoint, ShotsPerPoint);
        return new(Points<TPoint>(), [.. Enumerable.Range(0, PointCount).Select(At)]);
    }
}
