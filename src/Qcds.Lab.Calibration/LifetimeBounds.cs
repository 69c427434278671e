using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration;

/// <summary>
/// T2 (Ramsey) ≤ T2 (echo) ≤ 2 T1 must hold for a calibration to be usable. Separate measurements cross these bounds by their errors,
/// or because a neighbour is only a guess so far. Whichever value is less sure moves to the bound, and a note says so.
/// </summary>
internal static class LifetimeBounds
{
    /// <summary>A value that is further than this many errors from the bound has not crossed it by chance.</summary>
    private const double MostErrors = 4;

    private static readonly string[] Chain = [Keys.T2Ramsey, Keys.T2Echo, Keys.T1];

    /// <summary>A new value, held to the bounds of neighbours that were measured better. Any other key passes unchanged.</summary>
    public static double Reconciled(string key, Measured found, CalibrationState state, ICollection<string> notes)
    {
        int link = Array.IndexOf(Chain, key);
        Dictionary<string, double> values = DeviceKey.ToValues(state.Device);
        double held = found.Value;
        foreach ((int other, string neighbour) in Chain.Index().Where(entry => link >= 0 && entry.Index != link))
        {
            double ratio = Factor(neighbour) / Factor(key);
            double bound = values[neighbour] * ratio;
            bool isSurer = state.Errors.TryGetValue(neighbour, out double error) && error * ratio < found.Error;
            if (isSurer && Math.Abs(bound - found.Value) < MostErrors * found.Error)
            {
                held = other < link ? Math.Max(held, bound) : Math.Min(held, bound);
            }
        }

        Note(key, found.Value, held, notes);
        return held;
    }

    /// <summary>The lifetimes among <paramref name="changed"/> stand, and the others make way.</summary>
    public static void MoveNeighbours(Dictionary<string, double> values, IEnumerable<string> changed, ICollection<string> notes)
    {
        foreach ((int link, string key) in Chain.Index().Where(entry => changed.Contains(entry.Item)))
        {
            foreach ((int other, string neighbour) in Chain.Index())
            {
                double bound = values[key] * Factor(key) / Factor(neighbour);
                double moved = other < link ? Math.Min(values[neighbour], bound) : Math.Max(values[neighbour], bound);
                Note(neighbour, values[neighbour], moved, notes);
                values[neighbour] = moved;
            }
        }
    }

    private static double Factor(string key) => key == Keys.T1 ? 2 : 1;

    private static void Note(string key, double from, double to, ICollection<string> notes)
    {
        if (from != to)
        {
            notes.Add($"{key} moves from {from:G4} to {to:G4}, to keep T2 (Ramsey) ≤ T2 (echo) ≤ 2 T1.");
        }
    }
}
