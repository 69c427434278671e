using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>An experiment whose data a user can bring as a table.</summary>
/// <param name="Swept">The usual name of its first column.</param>
public sealed record FitKind(string Name, string Swept, Func<FitTable, FitOutcome> Analyse)
{
    public static IReadOnlyList<FitKind> All { get; } =
    [
        new("readout", "prepared", Readout),
        new("rabi", "amplitude", table => RabiFit.Fit(table.Sweep(), table.SweptUnit)),
        new("ramsey", "delay_ns", table => RamseyFit.Fit(table.Sweep())),
        new("t1", "delay_ns", table => LifetimeFit.T1(table.Sweep())),
        new("echo", "delay_ns", table => LifetimeFit.Echo(table.Sweep())),
        new("resonator", "frequency_hz", table => ResonatorFit.Fit(table.Sweep())),
        new("qubit-spectroscopy", "frequency_hz", table => QubitSpectroscopyFit.Fit(table.Sweep())),
    ];

    public static FitKind Named(string name) => All.FirstOrDefault(kind => kind.Name == name)
        ?? throw new BadInputException(
            "kind", $"{Require.Quote(name)} is not a fit. Choose from {string.Join(", ", All.Select(kind => kind.Name))}.");

    /// <param name="source">The file's name, for messages.</param>
    public FitOutcome Fit(string csv, string source) => Analyse(new FitTable(csv, source, Swept));

    private static FitOutcome Readout(FitTable table)
    {
        (var ground, var excited) = table.Shots();
        return ReadoutFit.Fit(ground, excited, table.SignalUnit);
    }
}
