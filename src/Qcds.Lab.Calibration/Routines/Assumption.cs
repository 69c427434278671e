using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// A routine's fit takes another routine's values as given, and cannot tell a change of those from a change of its own.
/// So when its own have moved, the other routine has to rule itself out.
/// </summary>
/// <param name="Routine">The other routine.</param>
/// <param name="Biased">The values that a wrong assumption shifts. The first says whether they have moved.</param>
/// <param name="IsSpotCheckEnough">Whether the other routine's spot check sees all that would bias them by several errors.</param>
internal sealed record Assumption(string Routine, IReadOnlyList<string> Biased, bool IsSpotCheckEnough)
{
    private const double Errors = 3;

    /// <summary>Whether the result has moved away from what was known, or claims to know much more than was.</summary>
    public bool IsInDoubt(RoutineResult result, CalibrationState known) =>
        result.Values.TryGetValue(Biased[0], out Measured found)
        && Math.Max(Math.Abs(Change(Biased[0], found, known)), known.Errors.GetValueOrDefault(Biased[0])) > Errors * found.Error;

    /// <summary>Any share of the change may be the assumption's fault, so the errors take in all of it.</summary>
    public RoutineResult Widened(RoutineResult result, CalibrationState known) => Biased.Where(result.Values.ContainsKey).Aggregate(
        result,
        (widened, key) =>
        {
            Measured found = result.Values[key];
            double doubt = Math.Max(Math.Abs(Change(key, found, known)), known.Errors.GetValueOrDefault(key));
            return widened.WithValue(key, found with { Error = double.Hypot(found.Error, doubt) });
        });

    private static double Change(string key, Measured found, CalibrationState known) =>
        found.Value - DeviceKey.ToValues(known.Device)[key];
}
