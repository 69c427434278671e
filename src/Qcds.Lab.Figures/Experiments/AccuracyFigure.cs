using Qcds.Lab.Figures.Charts;

namespace Qcds.Lab.Figures.Experiments;

/// <summary>A run's accuracy as its shots came in.</summary>
public static class AccuracyFigure
{
    private const int MostPlaces = 600;
    private const int MostMarkers = 24;

    /// <param name="predicted">What the circuit's training expected, if it says.</param>
    public static Figure Of(IReadOnlyList<(long Shots, double Accuracy, double Error)> progress, long totalShots, double? predicted)
    {
        var shown = progress.Thinned(MostPlaces);
        (double[] shots, double[] accuracy) = ([.. shown.Select(place => (double)place.Shots)], [.. shown.Select(place => place.Accuracy)]);
        string label = $"{progress[^1].Accuracy:F4} ± {progress[^1].Error:F4} (1σ)";
        Range marked = shown.Count > MostMarkers ? ^1.. : ..;
        (double[] low, double[] high) =
            ([.. shown.Select(place => place.Accuracy - place.Error)], [.. shown.Select(place => place.Accuracy + place.Error)]);

        // Chance is left out where it is far below, since it would flatten the error band.
        Rule[] guides =
        [
            new Rule(low.Min() < 0.55 ? 0.5 : double.NaN) { Label = "chance", Ink = Ink.Grey },
            new Rule(predicted ?? double.NaN) { Label = "expected from training", Ink = Ink.Vermilion, Stroke = Stroke.Dotted },
        ];
        Mark[] marks =
        [
            .. guides.Where(guide => double.IsFinite(guide.Value)),
            new Band(shots, low, high) { Label = label },
            new Line(shots, accuracy) { Label = label },
            new Points(shots[marked], accuracy[marked]) { Errors = shown.Count == 1 ? [shown[0].Error] : [] },
        ];
        Axis across = new("shots taken") { Min = 0, Max = 1.03 * Math.Min(totalShots, 2 * shots[^1]), Scale = AxisScale.Count };
        double[] reach = [.. low, .. high, .. guides.Select(guide => guide.Value).Where(double.IsFinite)];
        Axis up = new("accuracy") { Min = reach.Min() - 0.01, Max = Math.Min(reach.Max() + 0.01, 1.005) };
        return new Figure("Running accuracy", new Panel(across, up, marks) { Height = 378 });
    }
}
