using Qcds.Lab.Figures.Charts;
using ScottPlot;

namespace Qcds.Lab.Figures.Rendering;

/// <summary>Where an axis puts its values and its ticks. All labels of an axis have the same number of decimals.</summary>
internal static class Ticks
{
    private static readonly double[] TimeSteps = [1, 2, 5, 15, 30, 60, 120, 300, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200];

    public static double Place(this Axis axis, double value) => axis.Scale == AxisScale.Logarithmic ? Math.Log10(value) : value;

    /// <param name="most">About how many labels there is room for.</param>
    public static Tick[] For(Axis axis, double min, double max, double most)
    {
        double least = (max - min) / Math.Max(most, 3);
        IEnumerable<Tick> ticks = axis switch
        {
            { Categories.Count: > 0 } => axis.Categories.Select((name, index) => Tick.Major(index, Typefaces.Drawable(name))),
            { Scale: AxisScale.Time } => Times(min, max, least),
            { Scale: AxisScale.Logarithmic } when max - min >= 1 => Decades(min, max, least),
            { Scale: AxisScale.Logarithmic } => WithinADecade(Math.Pow(10, min), Math.Pow(10, max), most),
            _ => Numbers(min, max, axis.Scale == AxisScale.Count ? Math.Max(RoundStep(least), 1) : RoundStep(least)),
        };
        return [.. ticks.Select(tick => axis.IsBare ? new Tick(tick.Position, "", tick.IsMajor) : tick)];
    }

    private static double RoundStep(double least)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return decade * (least / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    private static IEnumerable<double> Multiples(double min, double max, double step)
    {
        double first = Math.Ceiling((min / step) - 1e-9);
        return Enumerable.Range(0, (int)Math.Clamp(Math.Floor((max / step) + 1e-9) - first + 1, 0, 1000))
            .Select(index => (first + index) * step);
    }

    private static IEnumerable<Tick> Numbers(double min, double max, double step)
    {
        int decimals = Math.Clamp((int)-Math.Floor(Math.Log10(step) + 1e-9), 0, 15);
        string Digits(double value) => Math.Abs(value).ToString($"N{decimals}", null).Replace(',', '\u2009');
        return Multiples(min, max, step).Select(value => Tick.Major(value, value < -step / 2 ? $"−{Digits(value)}" : Digits(value)));
    }

    private static IEnumerable<Tick> WithinADecade(double low, double high, double most) =>
        Numbers(low, high, RoundStep((high - low) / Math.Max(most, 3))).Select(tick => Tick.Major(Math.Log10(tick.Position), tick.Label));

    private static IEnumerable<Tick> Decades(double min, double max, double least) =>
        from decade in Multiples(Math.Floor(min), max, Math.Ceiling(least))
        from digit in Enumerable.Range(1, least > 1 ? 1 : 9)
        let place = decade + Math.Log10(digit)
        where place >= min && place <= max
        select digit == 1 || (least < 0.3 && digit is 2 or 5)
            ? Tick.Major(place, (digit * Math.Pow(10, decade)).ToString(Math.Abs(decade) > 4 ? "0e0" : "0.####", null))
            : Tick.Minor(place);

    private static IEnumerable<Tick> Times(double min, double max, double least)
    {
        const double Day = 86_400;
        double step = TimeSteps.FirstOrDefault(seconds => seconds >= least, Day * Math.Max(RoundStep(least / Day), 1));
        string format =
            step switch { < 60 => "HH:mm:ss", < 10_800 => "HH:mm", < Day => "d MMM HH:mm", < 50 * Day => "d MMM", _ => "d MMM yyyy" };
        return Multiples(min, max, step)
            .Select(seconds => Tick.Major(seconds, DateTime.UnixEpoch.AddSeconds(seconds).ToString(format, null)));
    }
}
