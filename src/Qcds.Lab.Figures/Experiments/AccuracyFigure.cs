using Qcds.Lab.Figures.Charts;

namespace Qcds.Lab.Figures.Experiments;

/// <summary>A run's accuracy as its shots came in.</summary>
internal static class AccuracyFigure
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
        Mark[] marks =
        [
            new Rule(0.5) { Label = "chance", Ink = Ink.Grey },
            .. predicted is { } expected ? [new Rule(expected) { Label = "expected from training", Ink = Ink.Vermilion, Stroke = Stroke.Dotted }] : (Mark[])[],
            new Band(shots, [.. shown.Select(place => place.Accuracy - place.Error)], [.. shown.Select(place => place.Accuracy + place.Error)]) { Label = label },
            new Line(shots, accuracy) { Label = label },
            new Points(shots[marked], accuracy[marked]) { Errors = shown.Count == 1 ? [shown[0].Error] : [] },
        ];
        Axis across = new("shots taken") { Min = 0, Max = 1.03 * totalShots, Scale = AxisScale.Count };
        return new Figure("Running accuracy", new Panel(across, new Axis("accuracy"), marks) { Height = 378 });
    }
}
