using System.Numerics;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Figures.Charts;

namespace Qcds.Lab.Figures.Experiments;

/// <summary>What each point of a run gave.</summary>
public static class OutcomeFigures
{
    public const string FractionOfOnes = "fraction of ones";

    private const int MostPoints = 10_000;
    private const int MapPixels = 480;
    private const int MostBins = 20;

    public static Ink InkOf(ClassLabel label) => label == ClassLabel.A ? Ink.Blue : Ink.Vermilion;

    /// <summary>A panel over the plane of displacements, where |α|² is a number of photons.</summary>
    public static Panel Plane(double radius, params IReadOnlyList<Mark> marks) =>
        new(
            new Axis("Re α", "√photons") { Min = -radius, Max = radius },
            new Axis("Im α", "√photons") { Min = -radius, Max = radius },
            marks)
        {
            IsSquare = true,
            Height = 378,
        };

    /// <summary>Each class in its own plane, coloured by outcome, and how the outcomes are spread.</summary>
    public static Figure Dataset(Dataset dataset, PointTally tally)
    {
        ILookup<ClassLabel, int> classes = Enumerable.Range(0, dataset.Count).ToLookup(point => dataset.Labels[point]);
        Panel PlaneOf(ClassLabel label) => Shaded(
            $"Class {label}, which should read {(int)label}", dataset.Points, [.. classes[label]], tally, hasScale: label == ClassLabel.B);
        return new Figure("The dataset, coloured by outcome", PlaneOf(ClassLabel.A), PlaneOf(ClassLabel.B), Spread(classes, tally))
        {
            Columns = 3,
        };
    }

    public static Figure Unlabelled(PointSet points, PointTally tally) =>
        new("The points, coloured by outcome", Shaded("", points, [.. Enumerable.Range(0, points.Count)], tally, hasScale: true));

    /// <param name="values">Ring by ring from the inside; ring r lies at radius × (r + 1) / rings. NaN is left blank.</param>
    /// <param name="overlay">Drawn on top, to show which class should fall where.</param>
    public static Figure ResponseMap(
        string title, string quantity, double radius, int rings, IReadOnlyList<double> values, Dataset? overlay = null)
    {
        int spokes = values.Count / rings;
        double edge = radius * (rings + 0.5) / rings;
        double[,] image = new double[MapPixels, MapPixels];
        for (int row = 0; row < MapPixels; row++)
        {
            for (int column = 0; column < MapPixels; column++)
            {
                Complex alpha = new Complex(column + 0.5 - (MapPixels / 2), row + 0.5 - (MapPixels / 2)) * (2 * edge / MapPixels);
                int ring = Math.Max((int)Math.Round(alpha.Magnitude / radius * rings), 1) - 1;
                int spoke = ((int)Math.Round(alpha.Phase / Math.Tau * spokes) + spokes) % spokes;
                image[row, column] = ring < rings ? values[(ring * spokes) + spoke] : double.NaN;
            }
        }

        HeatMap map = new(image, (-edge, edge), (-edge, edge), new ColorScale(quantity, 0, 1));
        Points[] classes = overlay is null ? [] : [Overlay(overlay, ClassLabel.A), Overlay(overlay, ClassLabel.B)];
        return new Figure(title, Plane(1.02 * edge, [map, .. classes]));
    }

    /// <summary>For users' own sequences, which have no place in a plane.</summary>
    public static Figure Sequences(PointTally tally) => Curve(
        "Outcome of each sequence",
        new Axis("sequence, counted from 0") { Min = -0.5, Max = tally.PointCount - 0.5, Scale = AxisScale.Count },
        point => point,
        tally);

    /// <summary>Each point's fraction of ones, with its error, at its place along one axis.</summary>
    public static Figure Curve(string title, Axis across, Func<int, double> placeOf, PointTally tally)
    {
        IReadOnlyList<int> played =
            Enumerable.Range(0, tally.PointCount).Where(point => tally.Shots[point] > 0).ToArray().Thinned(MostPoints);

        // One more shot of each outcome keeps an error bar from vanishing at 0 and 1.
        double ErrorOf(int point) =>
            Math.Sqrt((tally.Ones[point] + 1.0) * (tally.Shots[point] - tally.Ones[point] + 1) / Math.Pow(tally.Shots[point] + 2, 3));
        Points points =
            new(
                [.. played.Select(placeOf)],
                [.. played.Select(tally.FractionOnes)])
            { Errors = [.. played.Select(ErrorOf)] };
        return new Figure(title, new Panel(across, new Axis(FractionOfOnes) { Min = -0.03, Max = 1.03 }, points));
    }

    private static Panel Shaded(string title, PointSet all, int[] members, PointTally tally, bool hasScale)
    {
        IReadOnlyList<Complex> alphas = all.Alphas;
        double radius = 1.07 * Math.Max(alphas.Max(alpha => Math.Max(Math.Abs(alpha.Real), Math.Abs(alpha.Imaginary))), 0.1);
        IReadOnlyList<int> shown = members.Thinned(MostPoints);
        Points At(int[] points) =>
            new([.. points.Select(point => alphas[point].Real)], [.. points.Select(point => alphas[point].Imaginary)]);
        (int[] played, int[] waiting) =
            ([.. shown.Where(point => tally.Shots[point] > 0)], [.. shown.Where(point => tally.Shots[point] == 0)]);
        ColorScale scale = new(hasScale ? FractionOfOnes : "", 0, 1);
        return Plane(
            radius,
            At(waiting) with { Ink = Ink.Grey with { Opacity = 0.4 }, Size = 2.5f, Label = waiting.Length > 0 ? "no shots yet" : "" },
            At(played) with { Shading = ([.. played.Select(tally.FractionOnes)], scale), Size = shown.Count > 2000 ? 3.5f : 6.5f }) with
        {
            Title = title + (shown.Count < members.Length ? $" ({shown.Count:N0} of {members.Length:N0} drawn)" : ""),
        };
    }

    /// <summary>These two inks show on all of the colour map.</summary>
    private static Points Overlay(Dataset dataset, ClassLabel label)
    {
        IReadOnlyList<Complex> members = dataset.Points.Alphas.Where((_, point) => dataset.Labels[point] == label).ToArray().Thinned(300);
        return new Points([.. members.Select(alpha => alpha.Real)], [.. members.Select(alpha => alpha.Imaginary)])
        {
            Label = $"class {label}",
            Ink = label == ClassLabel.A ? new Ink(0xB5D8F5) : new Ink(0x7A1500),
            Symbol = label == ClassLabel.A ? Symbol.Circle : Symbol.Triangle,
            Size = 3.5f,
        };
    }

    private static Panel Spread(ILookup<ClassLabel, int> classes, PointTally tally)
    {
        // With few shots the fractions take few values, so each bin must hold equally many of them.
        int shots = Math.Max(tally.Shots.Max(), 1);
        double width = Math.Ceiling((shots + 1.0) / MostBins) / shots;
        double first = -0.5 / shots;
        Band BandOf(ClassLabel label)
        {
            double[] counts = new double[(int)((1 - first) / width) + 1];
            foreach (int point in classes[label].Where(point => tally.Shots[point] > 0))
            {
                counts[(int)((tally.FractionOnes(point) - first) / width)]++;
            }

            return Histogram.Outline(first, width, counts) with { Label = $"class {label}", Ink = InkOf(label) };
        }

        Mark[] marks = [.. Enum.GetValues<ClassLabel>().Select(BandOf).SelectMany(Histogram.WithEdge)];
        return new Panel(
            new Axis(FractionOfOnes) { Min = first, Max = 1 - first }, new Axis("points") { Min = 0, Scale = AxisScale.Count }, marks);
    }
}
