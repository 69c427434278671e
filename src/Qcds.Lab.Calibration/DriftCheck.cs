using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration;

/// <summary>Plays a routine's spot checks, and says whether the device still answers as the calibration predicts.</summary>
internal static class DriftCheck
{
    private const int Shots = 768;

    /// <summary>A false alarm costs minutes of instrument time, so it takes this many errors...</summary>
    private const double Errors = 4;

    /// <summary>...on top of this much, which covers the calibration's own errors.</summary>
    private const double Allowance = 0.015;

    public static int ShotsOf(Routine routine) => 2 * Shots * routine.SpotChecks(new DeviceParameters()).Count();

    /// <returns>The check's data, with a note if something moved.</returns>
    public static async Task<(bool Moved, RoutineResult Data)> RunAsync(Routine routine, Bench bench, DeviceParameters belief)
    {
        SpotCheck[] checks = [.. routine.SpotChecks(belief)];
        if (checks.Length == 0)
        {
            return (false, new RoutineResult());
        }

        Scan<PulseSequence> scan = await bench.ScanAsync(
            belief, [.. checks.SelectMany(check => new[] { check.First, check.Second })], Shots, (PulseSequence sequence) => sequence);
        double contrast = belief.Model.ProbabilityOfOne(1) - belief.Model.ProbabilityOfOne(0);
        Curve[] curves =
        [
            .. scan.Data.Chunk(2).Select((pair, i) => new Curve(
                checks[i].Name,
                [i + 1],
                [pair[0].Fraction - pair[1].Fraction],
                [double.Hypot(pair[0].Error, pair[1].Error)],
                [contrast * checks[i].ExpectedDifference],
                [])),
        ];
        RoutineResult data =
            new() { Plots = [new Plot("Spot check", new Axis("check"), new Axis("difference in the fraction of ones"), curves)] };
        return curves.FirstOrDefault(check => Math.Abs(check.Y[0] - check.Fitted[0]) > Allowance + (Errors * check.Errors[0])) is { } moved
            ? (true, data.WithNote(
                $"The spot check ({moved.Name}) gave {moved.Y[0]:F2} ± {moved.Errors[0]:F2} where {moved.Fitted[0]:F2} was expected."))
            : (false, data);
    }
}
