using Qcds.Lab.Core;
using Qcds.Lab.Figures.Charts;
using static Qcds.V1.Comparison.Types;
using Symbol = Qcds.Lab.Figures.Charts.Symbol;

namespace Qcds.Lab.Service.Reproduction;

/// <summary>Protocols' results as rows of a table and as curves.</summary>
internal static class ResultRows
{
    public const string Header =
        "protocol,standing,accuracy,accuracy_error,lossless_accuracy," +
        "probe_photons,duration_us,entangling_gates,parameters,simulated,run_id";

    public static object?[] Cells(Result row) =>
    [
        row.Protocol,
        row.Standing.Word(),
        row.Accuracy,
        row.AccuracyError,
        row.HasLosslessAccuracy ? row.LosslessAccuracy : null,
        row.HasProbePhotons ? row.ProbePhotons : null,
        row.HasDurationUs ? row.DurationUs : null,
        row.HasEntanglingGates ? row.EntanglingGates : null,
        row.HasParameters ? row.Parameters : null,
        row.Simulated,
        row.RunId,
    ];

    public static Result Of(this V1.Comparison comparison, string protocol) => comparison.Results.First(row => row.Protocol == protocol);

    public static Mark[] Curve(string label, double[] x, Result[] rows, Ink ink, Stroke stroke = default, Symbol symbol = default) =>
        Joined(label, x, [.. rows.Select(row => row.Accuracy)], [.. rows.Select(row => row.AccuracyError)], ink, stroke, symbol);

    /// <summary>Points with their error bars, joined by a line.</summary>
    public static Mark[] Joined(
        string label, double[] x, double[] y, double[] errors, Ink ink, Stroke stroke = default, Symbol symbol = default) =>
    [
        new Line(x, y) { Label = label, Ink = ink, Stroke = stroke },
        new Points(x, y) { Label = label, Ink = ink, Symbol = symbol, Size = 5, Errors = errors },
    ];
}
