using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Figures.Calibrations;

/// <summary>Fitted values, as a figure states them.</summary>
internal static class FitWords
{
    /// <summary>What a routine found, under the keys of the config.</summary>
    public static string Of(IReadOnlyDictionary<string, Measured> values) => Join(values.Keys.Select(Quantity.Of), values);

    /// <summary>A π amplitude and a threshold are in the data's own unit, which is that of the last plot's horizontal axis.</summary>
    public static string Of(FitOutcome fit)
    {
        string unit = fit.Plots is [.., var last] ? last.X.Unit : "";
        Quantity[] shown =
        [
            new(FitKeys.Fidelity, "fidelity"),
            new(FitKeys.FidelityG, "of g"),
            new(FitKeys.FidelityE, "of e"),
            new(FitKeys.Threshold, "threshold", unit),
            new(FitKeys.Angle, "angle", "rad"),
            new(FitKeys.PiAmplitude, "π amplitude", unit),
            new(FitKeys.Fringe, "fringe frequency", "kHz", 1e-3),
            new(FitKeys.T1, "T1", "µs"),
            new(FitKeys.T2, "T2", "µs"),
            new(FitKeys.Frequency, "frequency", "MHz", 1e-6),
            new(FitKeys.Linewidth, "linewidth", "MHz", 1e-6),
        ];
        return Join(shown.Where(quantity => fit.Values.ContainsKey(quantity.Key)), fit.Values);
    }

    /// <summary>The spaces within an entry do not break, so that a line ends only between entries.</summary>
    private static string Join(IEnumerable<Quantity> quantities, IReadOnlyDictionary<string, Measured> values) => string.Join(
        ", ",
        quantities.Select(quantity =>
            $"{quantity.Name} = {quantity.Words(values[quantity.Key].Value, values[quantity.Key].Error)}".Replace(' ', '\u00a0')));
}
