using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Calibration.Data;

/// <summary>A size or range of a routine's scans, which the config or a request may set.</summary>
/// <param name="Name">In snake case, with its unit.</param>
public sealed record Parameter(string Name, double Default, double Minimum, double Maximum, string Description, bool IsWhole = false)
{
    public static Parameter Count(string name, int usual, int fewest, int most, string description) =>
        new(name, usual, fewest, most, description, IsWhole: true);

    public static Parameter Shots(string name, int usual, string description) => Count(name, usual, 16, 1_000_000, description);

    public static Parameter Points(string name, int usual, string description) => Count(name, usual, 8, 500, description);

    public double Checked(double value, string field) => !IsWhole || double.IsInteger(Require.Finite(value, field))
        ? Require.InRange(value, Minimum, Maximum, field)
        : throw new BadInputException(field, $"{value} is not a whole number.");
}

/// <summary>The values of one routine's parameters, by name. One that is missing has its default.</summary>
public sealed record Arguments(IReadOnlyDictionary<string, double> Values)
{
    public static Arguments Defaults { get; } = new(new Dictionary<string, double>());

    public double this[Parameter parameter] => Values.GetValueOrDefault(parameter.Name, parameter.Default);

    public int Count(Parameter parameter) => (int)this[parameter];
}
