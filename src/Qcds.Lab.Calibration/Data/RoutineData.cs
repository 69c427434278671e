using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration.Data;

/// <summary>All that one run of a routine played, in order. Its fit sees nothing else, and so can be repeated from the store.</summary>
/// <param name="Belief">The calibration that the routine started from.</param>
public sealed record RoutineData(string Routine, DeviceParameters Belief, Arguments Arguments, IReadOnlyList<Acquisition> Acquisitions)
{
    public Acquisition[] Named(params string[] names) => [.. Acquisitions.Where(acquisition => names.Contains(acquisition.Name))];

    /// <summary>The counts of these stages as one scan, in which the shots of equal points are pooled.</summary>
    public Scan<TPoint> Counts<TPoint>(params string[] names)
    {
        var points = Named(names)
            .Select(acquisition => acquisition.Counts<TPoint>())
            .SelectMany(scan => scan.Points.Zip(scan.Data))
            .GroupBy(entry => entry.First, entry => entry.Second)
            .ToList();
        static Observation Pooled(IEnumerable<Observation> parts)
        {
            int shots = parts.Sum(part => part.Shots);
            return new(parts.Sum(part => Math.Round(part.Fraction * part.Shots)) / shots, shots);
        }

        return new([.. points.Select(point => point.Key)], [.. points.Select(Pooled)]);
    }
}
