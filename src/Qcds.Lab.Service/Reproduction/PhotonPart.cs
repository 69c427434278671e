using Qcds.Lab.Baselines.Gaussian;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Figures.Charts;
using static Qcds.V1.Comparison.Types;
using Request = Qcds.V1.SubmitComparisonRequest;
using Symbol = Qcds.Lab.Figures.Charts.Symbol;

namespace Qcds.Lab.Service.Reproduction;

/// <summary>
/// Deep QCDS without noise against ideal two-mode squeezing: the accuracy at equal photons, and the photons for equal accuracy.
/// As in the paper's study, the photons of both squeezed modes count.
/// </summary>
public static class PhotonPart
{
    /// <summary>λ at scale 1. A task scaled by d needs 1/d² times the photons, so λ is scaled by d².</summary>
    private const double PhotonPenalty = 0.02;

    private const double RungDecibels = 1.5;

    /// <summary>At scale 1 this resolves the spirals' arms completely.</summary>
    private const double AmpleDecibels = 15;

    public static async Task RunAsync(Workbook book)
    {
        List<Match> matches = [];
        foreach ((double winding, double scale) in book.Scope.PhotonTasks)
        {
            Request.Types.Task task = new() { Name = SensingTask.Spiral, Winding = winding, Scale = scale };
            Request training = new()
            {
                Task = task,
                Protocols = { "qcds-lossless" },
                Depth = book.Scope.PhotonDepth,
                Effort = book.Scope.PhotonEffort,
                PhotonPenalty = PhotonPenalty * scale * scale,
            };
            Result qcds = (await book.CompareAsync($"photons-{winding}-{scale}-qcds", training)).Results[0];

            static string TwoMode(double decibels) => $"two-mode-{decibels:0.###}db";
            string equal = TwoMode(Squeezing.DecibelsFor(qcds.ProbePhotons / 2));
            int rungCount = 2 + (int)((AmpleDecibels - (20 * Math.Log10(scale))) / RungDecibels);
            double[] rungs = [.. Enumerable.Range(0, rungCount).Select(rung => rung * RungDecibels)];
            V1.Comparison squeezed = await book.CompareAsync(
                $"photons-{winding}-{scale}-{equal}", new Request { Task = task, Protocols = { equal, rungs.Select(TwoMode) } });
            double? needed = DecibelsToReach(qcds.Accuracy, rungs, [.. rungs.Select(rung => squeezed.Of(TwoMode(rung)).Accuracy)]);
            matches.Add(new Match(winding, scale, qcds, squeezed.Of(equal), needed));
        }

        book.WriteTable(
            "photons",
            "winding,scale,depth,qcds_accuracy,qcds_accuracy_error,qcds_photons," +
            "two_mode_accuracy_at_equal_photons,two_mode_accuracy_error," +
            "two_mode_db_for_equal_accuracy,two_mode_photons_for_equal_accuracy",
            matches.Select(match => (object?[])
            [
                match.Winding, match.Scale, book.Scope.PhotonDepth, match.Qcds.Accuracy, match.Qcds.AccuracyError, match.Qcds.ProbePhotons,
                match.AtEqualPhotons.Accuracy, match.AtEqualPhotons.AccuracyError, match.DecibelsNeeded, match.PhotonsNeeded,
            ]));
        book.WriteFigure("photons", FigureOf(matches, book.Scope.PhotonDepth));
    }

    /// <summary>Interpolates between the rungs of a ladder of squeezings. Null if even the last falls short.</summary>
    public static double? DecibelsToReach(double accuracy, double[] rungs, double[] accuracies) =>
        Array.FindIndex(accuracies, reached => reached >= accuracy) switch
        {
            < 0 => null,
            0 => rungs[0],
            var above => double.Lerp(
                rungs[above - 1], rungs[above], (accuracy - accuracies[above - 1]) / (accuracies[above] - accuracies[above - 1])),
        };

    private static Figure FigureOf(List<Match> matches, int depth)
    {
        Mark[] Pairs(Func<Match, double> ofQcds, Func<Match, double> ofTwoMode) =>
        [
            .. matches.GroupBy(match => match.Winding).SelectMany((group, index) =>
            {
                double[] scales = [.. group.Select(match => match.Scale)];
                Mark[] Curve(string name, Func<Match, double> value, Stroke stroke, Symbol symbol) => ResultRows.Joined(
                    $"{name}, W = {group.Key}", scales, [.. group.Select(value)], errors: [], Ink.Series(index), stroke, symbol);
                return Curve("QCDS", ofQcds, Stroke.Solid, Symbol.Circle)
                    .Concat(Curve("two-mode", ofTwoMode, Stroke.Dashed, Symbol.Triangle));
            }),
        ];
        Axis scale = new("scale of the spiral, d");
        return new Figure(
            "Photon efficiency against two-mode squeezing",
            new Panel(
                scale,
                new Axis("accuracy") { Min = 0.5, Max = 1 },
                Pairs(match => match.Qcds.Accuracy, match => match.AtEqualPhotons.Accuracy))
            { Title = "At equal photons" },
            new Panel(
                scale,
                new Axis("probe photons") { Scale = AxisScale.Logarithmic },
                Pairs(match => match.Qcds.ProbePhotons, match => match.PhotonsNeeded ?? double.NaN))
            { Title = "For equal accuracy" })
        { Subtitle = $"Depth {depth}, without noise; both squeezed modes count.", Columns = 2, Width = 1100 };
    }

    private sealed record Match(double Winding, double Scale, Result Qcds, Result AtEqualPhotons, double? DecibelsNeeded)
    {
        public double? PhotonsNeeded => DecibelsNeeded is { } decibels ? 2 * Squeezing.PhotonsPerMode(decibels) : null;
    }
}
