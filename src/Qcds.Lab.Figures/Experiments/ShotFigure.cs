using System.Numerics;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Figures.Charts;

namespace Qcds.Lab.Figures.Experiments;

/// <summary>Single shots in the I/Q plane and along the discriminator's direction, with its threshold.</summary>
public static class ShotFigure
{
    private const int MostShots = 4000;
    private const int Bins = 70;

    /// <param name="shots">Each with its point's class, where the points have classes.</param>
    public static Figure Of(IReadOnlyList<(IqShot Shot, ClassLabel? Label)> shots, Discriminator discriminator, long totalShots)
    {
        (double perVolt, string unit) = shots.Max(each => Math.Max(Math.Abs(each.Shot.I), Math.Abs(each.Shot.Q))) < 1
            ? (1e3, "mV")
            : (1, "V");
        Complex direction = Complex.FromPolarCoordinates(1, discriminator.AngleRadians);
        double threshold = discriminator.ThresholdVolts * perVolt;
        Complex Place(IqShot shot) => new Complex(shot.I, shot.Q) * perVolt;
        double Along(IqShot shot) => (Place(shot) / direction).Real;
        string Share(int count) => count < totalShots ? $"{count:N0} of {totalShots:N0} shots" : $"All {count:N0} shots";

        IqShot[] drawn = [.. shots.Thinned(MostShots).Select(each => each.Shot)];
        Points Blob(bool isOne)
        {
            Complex[] places = [.. drawn.Where(shot => discriminator.IsOne(shot) == isOne).Select(Place)];
            Ink ink = isOne ? Ink.Orange : Ink.Green;
            return new Points([.. places.Select(z => z.Real)], [.. places.Select(z => z.Imaginary)])
            {
                Size = 3,
                Ink = ink with { Opacity = 0.5 },
                Label = isOne ? "read as 1" : "read as 0",
            };
        }

        // The threshold stays in view even where it misses the shots, since that is the fault to see.
        Complex centre = drawn.Select(Place).Aggregate(Complex.Add) / drawn.Length;
        Complex foot = direction * new Complex(threshold, (centre / direction).Imaginary);
        double reach = 1.05 * Math.Max(drawn.Select(Place).Append(foot).Max(z => (z - centre).Magnitude), 1e-9);
        Complex[] ends = [foot - (3 * reach * direction * Complex.ImaginaryOne), foot + (3 * reach * direction * Complex.ImaginaryOne)];
        Line border = new([ends[0].Real, ends[1].Real], [ends[0].Imaginary, ends[1].Imaginary]);
        Panel plane = new(
            new Axis("I", unit) { Min = centre.Real - reach, Max = centre.Real + reach },
            new Axis("Q", unit) { Min = centre.Imaginary - reach, Max = centre.Imaginary + reach },
            Blob(isOne: false),
            Blob(isOne: true),
            border with { Ink = Ink.Black, Stroke = Stroke.Dashed, Width = 1.3f, Label = "threshold" })
        {
            IsSquare = true,
            Height = 340,
            Title = Share(drawn.Length),
        };

        // An edge lies on the threshold, so that no bin holds both outcomes.
        double least = shots.Min(each => Along(each.Shot));
        double width = Math.Max(shots.Max(each => Along(each.Shot)) - least, 1e-9) / (Bins - 1);
        double low = threshold + (width * Math.Floor((least - threshold) / width));
        Band Steps(IGrouping<ClassLabel?, IqShot> group)
        {
            double[] counts = new double[Bins];
            foreach (IqShot shot in group)
            {
                counts[Math.Clamp((int)((Along(shot) - low) / width), 0, Bins - 1)]++;
            }

            return Histogram.Outline(low, width, counts) with
            {
                Label = group.Key is null ? "" : $"class {group.Key}",
                Ink = OutcomeFigures.InkOf(group.Key ?? ClassLabel.A),
            };
        }

        var classes = shots.GroupBy(each => each.Label, each => each.Shot).OrderBy(group => group.Key);
        Mark[] steps = [.. classes.Select(Steps).SelectMany(Histogram.WithEdge)];
        Rule cut = new(threshold, IsVertical: true) { Ink = Ink.Black, Label = $"threshold, {threshold:G3} {unit}" };
        Panel histogram = new(
            new Axis("signal from g towards e", unit), new Axis("shots") { Min = 0, Scale = AxisScale.Count }, [.. steps, cut])
        {
            Title = Share(shots.Count),
        };
        return new Figure("Readout", plane, histogram) { Columns = 2 };
    }
}
