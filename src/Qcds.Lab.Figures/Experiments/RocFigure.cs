using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Figures.Charts;

namespace Qcds.Lab.Figures.Experiments;

/// <summary>What other thresholds would have made of a run's shots: the ROC curve, and both fractions against the threshold.</summary>
public static class RocFigure
{
    /// <summary>Neighbours on the drawn curve differ by this much in pA + pB.</summary>
    private const double Step = 0.004;

    /// <param name="curve">From the highest threshold down.</param>
    /// <param name="operating">The run's own threshold and fractions.</param>
    /// <param name="wanted">The false-alarm rate that the protocol was trained for, if any.</param>
    public static Figure Of(IReadOnlyList<RocPoint> curve, RocPoint operating, double? wanted, long shots, long totalShots)
    {
        // The latest batches of a very long run may hold no weight of one class.
        curve = curve.Count > 0 ? curve : [operating, operating];
        RocPoint[] drawn = [.. curve.SkipLast(1).DistinctBy(point => (int)((point.PA + point.PB) / Step)), curve[^1]];
        (double[] alarms, double[] detections) = ([.. drawn.Select(point => point.PA)], [.. drawn.Select(point => point.PB)]);
        Mark[] goal = wanted is { } rate
            ? [new Rule(rate, IsVertical: true) { Ink = Ink.Grey, Stroke = Stroke.Dotted, Label = $"trained for {rate}" }]
            : [];
        Panel roc = new(
            new Axis("false alarms, pA") { Min = 0, Max = 1 },
            new Axis("detections, pB") { Min = 0, Max = 1 },
            [
                new Line([0, 1], [0, 1]) { Ink = Ink.Grey, Stroke = Stroke.Dashed, Width = 1, Label = "chance" },
                .. goal,
                new Line(alarms, detections) { Ink = Ink.Green },
                new Points([operating.PA], [operating.PB])
                {
                    Ink = Ink.Black,
                    Size = 9,
                    Label = $"this run: {operating.PA:F3}, {operating.PB:F3}",
                },
            ])
        {
            IsSquare = true,
            Title = shots < totalShots ? $"The last {shots:N0} of {totalShots:N0} shots" : $"All {shots:N0} shots",
        };

        // The first point is the one highest shot, which may be a glitch, and the last has no finite threshold.
        Range bulk = drawn.Length > 4 ? 1..^1 : ..^1;
        (double perVolt, string unit) = drawn[bulk].Max(point => Math.Abs(point.ThresholdVolts)) < 1 ? (1e3, "mV") : (1, "V");
        double[] thresholds = [.. drawn[bulk].Select(point => point.ThresholdVolts * perVolt)];
        double own = operating.ThresholdVolts * perVolt;
        Panel fractions = new(
            new Axis("threshold", unit),
            new Axis("fraction of ones") { Min = 0, Max = 1 },
            new Line(thresholds, alarms[bulk]) { Ink = OutcomeFigures.InkOf(ClassLabel.A), Label = "class A" },
            new Line(thresholds, detections[bulk]) { Ink = OutcomeFigures.InkOf(ClassLabel.B), Label = "class B" },
            new Rule(own, IsVertical: true) { Ink = Ink.Black, Label = $"this run, {own:G3} {unit}" })
        { Title = "The same, by threshold" };
        return new Figure("ROC curve", roc, fractions) { Columns = 2 };
    }
}
