using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Core.Estimation;

/// <summary>Each class's weighted fraction of ones at one threshold.</summary>
public readonly record struct RocPoint(double ThresholdVolts, double PA, double PB);

/// <summary>
/// Detections against false alarms, as the threshold moves along a discriminator's direction. The shots are gathered in bins, so the
/// memory is bounded. Each point of the curve is nonetheless exact, since its threshold is the highest shot of a bin.
/// </summary>
/// <param name="shots">How many each point has among those that will be added.</param>
public sealed class RocCurve(Dataset dataset, IReadOnlyList<int> shots, Discriminator discriminator)
{
    /// <summary>
    /// A bin is a float's leading bits, which makes it a thousandth of its distance from the discriminator's threshold. That needs no
    /// scale, and a glitch cannot coarsen it.
    /// </summary>
    private const int DroppedBits = 13;

    private readonly Dictionary<int, (double HighestVolts, double OfA, double OfB)> _bins = [];

    public void Add(int point, ReadOnlySpan<IqShot> taken)
    {
        double weight = dataset.RelativeWeights[point] / shots[point];
        (double ofA, double ofB) = dataset.Labels[point] == ClassLabel.A ? (weight, 0.0) : (0, weight);
        foreach (IqShot shot in taken)
        {
            double volts = discriminator.Along(shot);
            int key = BitConverter.SingleToInt32Bits((float)(volts - discriminator.ThresholdVolts)) >> DroppedBits;
            (double highest, double a, double b) = _bins.GetValueOrDefault(key, (volts, 0, 0));
            _bins[key] = (Math.Max(highest, volts), a + ofA, b + ofB);
        }
    }

    /// <summary>From the highest threshold, at (0, 0), to the lowest, at (1, 1). Empty until each class has shots with weight.</summary>
    public RocPoint[] Points()
    {
        (double HighestVolts, double OfA, double OfB)[] bins = [.. _bins.Values.OrderByDescending(bin => bin.HighestVolts)];
        (double allOfA, double allOfB) = (bins.Sum(bin => bin.OfA), bins.Sum(bin => bin.OfB));
        if (allOfA == 0 || allOfB == 0)
        {
            return [];
        }

        List<RocPoint> points = [];
        (double a, double b) = (0, 0);
        foreach ((double highest, double ofA, double ofB) in bins)
        {
            points.Add(new RocPoint(highest, a / allOfA, b / allOfB));
            (a, b) = (a + ofA, b + ofB);
        }

        return [.. points, new RocPoint(double.NegativeInfinity, 1, 1)];
    }

    /// <summary>The point with the most detections whose false-alarm rate is at most this, which is below 1.</summary>
    public RocPoint? At(double falseAlarm) => Points() is [_, ..] points ? points.Last(point => point.PA <= falseAlarm) : null;
}
