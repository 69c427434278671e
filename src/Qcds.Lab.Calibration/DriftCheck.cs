using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration;

/// <summary>Plays a routine's spot checks, and says whether the device still answers as the calibration predicts.</summary>
public static class DriftCheck
{
    public const string Stage = "spot check";

    private const int Shots = 768;

    /// <summary>A false alarm costs minutes of instrument time, so it takes this many errors on top of the check's allowance.</summary>
    private const double Errors = 4;

    public static int ShotsOf(Routine routine) => routine.QuickLookShots + (2 * Shots * routine.SpotChecks(new DeviceParameters()).Count());

    /// <returns>The check's data, rejected if something has moved.</returns>
    public static async Task<RoutineResult> RunAsync(Routine routine, Bench bench, DeviceParameters belief)
    {
        SpotCheck[] checks = [.. routine.SpotChecks(belief)];
        if (checks.Length == 0)
        {
            return await routine.QuickLookAsync(bench, belief);
        }

        CheckPoint[] points = [.. Enumerable.Range(0, 2 * checks.Length).Select(index => new CheckPoint(index / 2, index % 2))];
        Acquisition played = await bench.ScanAsync(
            Stage, belief, points, Shots, point => point.Side == 0 ? checks[point.Check].First : checks[point.Check].Second);
        double thermal = belief.Model.QubitThermalPopulation;
        double contrast = belief.Model.ProbabilityOfOne(1 - thermal) - belief.Model.ProbabilityOfOne(thermal);
        Curve[] curves =
        [
            .. played.Counts<CheckPoint>().Data.Chunk(2).Select((pair, i) => new Curve(
                checks[i].Name,
                [i + 1],
                [pair[0].Fraction - pair[1].Fraction],
                [double.Hypot(pair[0].Error, pair[1].Error)],
                [contrast * checks[i].ExpectedDifference],
                [])),
        ];
        Plot plot = new("Spot check", new Axis("check"), new Axis("difference in the fraction of ones"), curves);
        return curves.Zip(checks).Aggregate(
            new RoutineResult { Plots = [plot] },
            (result, entry) => result.Require(
                Math.Abs(entry.First.Y[0] - entry.First.Fitted[0]) <= entry.Second.Allowance + (Errors * entry.First.Errors[0]),
                $"the spot check ({entry.First.Name}) gave {entry.First.Y[0]:F2} ± {entry.First.Errors[0]:F2} " +
                $"where {entry.First.Fitted[0]:F2} was expected."));
    }

    /// <param name="Side">0 for the check's first sequence, and 1 for its second.</param>
    private readonly record struct CheckPoint(int Check, int Side);
}
