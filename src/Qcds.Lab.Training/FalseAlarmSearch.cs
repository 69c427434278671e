using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Training;

/// <summary>
/// The Neyman–Pearson problem: the largest pB with pA at a given rate. Its solution maximises pB − λ pA for some λ, so the balanced
/// protocol descends again while λ moves away from 1 by steps. The threshold then gives each result exactly the rate, and the one with
/// the most detections wins. The balanced protocol competes too.
/// </summary>
internal static class FalseAlarmSearch
{
    /// <summary>For the progress bar. The search ends earlier or later than this.</summary>
    public const int UsualDescents = 4;

    /// <summary>Of the descents.</summary>
    public const int MostPoints = 768;

    private const int MostPointsToChoose = 256;
    private const int MostFailuresInARow = 2;

    /// <summary>A rate whose error from the training points is larger is missed by 0.02 too often.</summary>
    private const double MostRateError = 0.007;

    /// <summary>The values of λ, or of 1/λ for a rate above the balanced protocol's.</summary>
    private static readonly double[] Multipliers = [1.3, 1.8, 2.5, 3.5, 5, 7.5, 11, 17];

    public static void Check(double rate, DeviceParameters calibration)
    {
        double least = Math.Max(Math.Ceiling(((1 - calibration.Model.ReadoutFidelityG) * 1e4) - 1e-6) / 1e4, FalseAlarmTarget.LeastRate);
        if (Require.Finite(rate, "false_alarm") < least)
        {
            throw new BadInputException(
                "false_alarm",
                $"{rate} is below what the readout allows. With readout_fidelity_g = {calibration.Model.ReadoutFidelityG:G4}, even a " +
                $"qubit in g reads as 1 more often. The lowest reachable rate is {least}.");
        }

        Require.InRange(rate, least, FalseAlarmTarget.MostRate, "false_alarm");
    }

    /// <param name="descend">Goes on from a protocol, on these points.</param>
    public static T Best<T>(
        T balanced, double rate, TrainingSet set, Func<T, WeightedPoint[], T> descend, Func<T, Circuit> toCircuit, CancellationToken stop)
    {
        ClassResponse ResponseOf(T protocol) => set.Response(toCircuit(protocol), PhysicsModel.Noisy, set.All, MostPointsToChoose, stop);

        ClassResponse first = ResponseOf(balanced);
        bool tooManyAlarms = set.Calibration.Model.ProbabilityOfOne(first.Mean(ClassLabel.A)) > rate;
        WeightedPoint[] points = Coreset.Of(set.All, MostPoints, MostPoints);
        (T best, double most, T latest, int failures) = (balanced, first.Detections(rate, set.Calibration), balanced, 0);
        foreach (double multiplier in Multipliers.TakeWhile(_ => failures < MostFailuresInARow))
        {
            latest = descend(latest, Tilted(points, tooManyAlarms ? multiplier : 1 / multiplier));
            double detections = ResponseOf(latest).Detections(rate, set.Calibration);
            (best, most, failures) = detections > most ? (latest, detections, 0) : (best, most, failures + 1);
        }

        return best;
    }

    /// <summary>A warning if class A has too few points to fix the rate.</summary>
    public static IEnumerable<string> Doubts(TrainingRecord record, Dataset dataset)
    {
        DeviceModel readout = record.Readout;
        double error = readout.ProbabilityOfOne(record.Classes?.ExcitedAError ?? 0) - readout.ProbabilityOfOne(0);
        double count = dataset.EffectiveCount(ClassLabel.A);
        if (record.FalseAlarm is not null && error > MostRateError)
        {
            double needed = Math.Ceiling(count * Math.Pow(error / MostRateError, 2) / 100) * 100;
            yield return $"If class A's {count:N0} points are a sample, they fix the false-alarm rate only to ± {error:F3}, and on fresh " +
                $"points it tends to be higher. About {needed:N0} points would hold it to 0.02. Verify it with a run on other points.";
        }
    }

    /// <summary>Class A weighs λ times as much as class B, and both together as much as before.</summary>
    private static WeightedPoint[] Tilted(WeightedPoint[] points, double lambda) =>
    [
        .. points.Select(point =>
            point with { WeightOfG = point.WeightOfG * 2 * lambda / (1 + lambda), WeightOfE = point.WeightOfE * 2 / (1 + lambda) }),
    ];
}
