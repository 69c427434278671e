using Qcds.Lab.Figures.Charts;

namespace Qcds.Lab.Figures.Experiments;

public static class TrainingFigures
{
    /// <summary>One curve for each depth that was tried, over the stages of the search.</summary>
    /// <param name="curve">In order. Each accuracy is the best so far at its depth.</param>
    public static Figure Curve(
        IReadOnlyList<(long Evaluations, string Stage, string Depth, double Accuracy)> curve, long expectedEvaluations)
    {
        Ink[] stageInks = [Ink.Grey, Ink.Sky, Ink.Orange, Ink.Green];
        List<string> stages = [.. curve.Select(place => place.Stage).Distinct()];
        var changes = curve.Where((place, index) => index == 0 || place.Stage != curve[index - 1].Stage).ToArray();
        IEnumerable<Mark> shading = changes.Select((change, index) =>
            new Stretch(
                index == 0 ? 0 : change.Evaluations, index + 1 < changes.Length ? changes[index + 1].Evaluations : curve[^1].Evaluations)
            {
                Label = change.Stage,
                Ink = stageInks[stages.IndexOf(change.Stage) % stageInks.Length],
            });
        IEnumerable<Mark> lines = curve.GroupBy(place => place.Depth).SelectMany((depth, index) => new Mark[]
        {
            // A best holds until the next one, so the curve is a staircase.
            new Line(
                [.. depth.SelectMany(place => new double[] { place.Evaluations, place.Evaluations }).Skip(1)],
                [.. depth.SelectMany(place => new[] { place.Accuracy, place.Accuracy }).SkipLast(1)])
            {
                Label = depth.Key,
                Ink = Ink.Series(index),
                Stroke = (Stroke)(index / 8 % 3),
            },
            new Points([depth.Last().Evaluations], [depth.Last().Accuracy]) { Ink = Ink.Series(index) },
        });
        Axis across = new("evaluations of the loss and its gradient")
        {
            Min = 0,
            Max = 1.02 * Math.Max(expectedEvaluations, curve[^1].Evaluations),
            Scale = AxisScale.Count,
        };
        Axis up = new("best accuracy on the fitted points");
        return new Figure("Training curve", new Panel(across, up, [.. lines, .. shading]) { Height = 360 });
    }

    /// <summary>What the choice among depths went by.</summary>
    public static Figure Depths(IReadOnlyList<(string Depth, double Accuracy)> scores) => new(
        "Accuracy under noise, by depth",
        new Panel(
            new Axis("accuracy on held-out points"),
            new Axis("") { Categories = [.. scores.Select(score => score.Depth)] },
            new Points([.. scores.Select(score => score.Accuracy)], [.. scores.Select((_, index) => (double)index)]) { Size = 9 })
        { Height = 26 * (scores.Count + 1) });
}
