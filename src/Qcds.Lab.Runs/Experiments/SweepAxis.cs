using System.Text.RegularExpressions;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Runs.Experiments;

/// <summary>What a sweep varies, with its values as the user gave them.</summary>
/// <param name="Unit">Empty for a pure number.</param>
public sealed partial record SweepAxis(string Name, string Unit, IReadOnlyList<double> Values)
{
    /// <summary>An axis becomes a column of the exports and a dimension in xarray, beside these.</summary>
    private static readonly string[] TakenNames = ["point", "shot", "shots", "ones", "fraction_ones", "i", "q", "outcome", "batch"];

    private static readonly Dictionary<string, (string Base, double Factor)> Units = new()
    {
        [""] = ("", 1),
        ["FS"] = ("", 1),
        ["sqrt(photon)"] = ("", 1),
        ["s"] = ("ns", 1e9),
        ["ms"] = ("ns", 1e6),
        ["us"] = ("ns", 1e3),
        ["\u00B5s"] = ("ns", 1e3),
        ["\u03BCs"] = ("ns", 1e3),
        ["ns"] = ("ns", 1),
        ["Hz"] = ("Hz", 1),
        ["kHz"] = ("Hz", 1e3),
        ["MHz"] = ("Hz", 1e6),
        ["GHz"] = ("Hz", 1e9),
        ["rad"] = ("rad", 1),
        ["deg"] = ("rad", Math.PI / 180),
    };

    /// <summary>The unit that steps take this axis in: ns, Hz, rad or none.</summary>
    public string BaseUnit() => Units[Unit].Base;

    public double InBaseUnit(int index) => Values[index] * Units[Unit].Factor;

    public string Describe(int index) => $"{Name} = {Values[index]:G10} {Unit}".TrimEnd();

    public string Summary() => $"{Name}, {Values.Count:N0} values from {Values[0]:G6} to {Values[^1]:G6} {Unit}".TrimEnd();

    public void Check(string field)
    {
        if (!NamePattern().IsMatch(Name) || TakenNames.Contains(Name))
        {
            throw new BadInputException(
                $"{field}.name",
                $"{Require.Quote(Name)} cannot name an axis. Use up to 40 letters, digits and underscores, starting with a letter, " +
                $"and none of {string.Join(", ", TakenNames)}.");
        }

        if (!Units.ContainsKey(Unit))
        {
            throw new BadInputException(
                $"{field}.unit",
                $"{Require.Quote(Unit)} is not one of s, ms, us, ns, Hz, kHz, MHz, GHz, rad, deg, FS and sqrt(photon), or empty.");
        }

        Require.InRange(Values.Count, 1, SequenceExperiment.MaxSequences, $"the number of values of the axis {Name}");
        HashSet<double> seen = [];
        foreach (double value in Values)
        {
            if (!seen.Add(Require.Finite(value, $"the axis {Name}")))
            {
                throw new BadInputException($"the axis {Name}", $"it has the value {value} twice. To repeat a point, take more shots.");
            }
        }
    }

    [GeneratedRegex(@"^\p{L}[\p{L}0-9_]{0,39}\z")]
    private static partial Regex NamePattern();
}
