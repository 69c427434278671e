using Qcds.Lab.Figures.Charts;

namespace Qcds.Lab.Figures.Experiments;

/// <summary>A tuning's measurements as its shots came in, and where its knobs stand.</summary>
public static class TuningFigure
{
    /// <param name="knobs">Each one's name and turn in words, and its turn in typical misses.</param>
    public static Figure Of(
        (Measurement[] Probes, Measurement[] Given, Measurement[] Candidate, Measurement[] Result) stages,
        long totalShots,
        IReadOnlyList<(string Name, double Misses)> knobs)
    {
        static Points Drawn(Measurement[] measurements, string label, Ink ink, Symbol symbol, float size = 9) =>
            new([.. measurements.Select(each => each.ShotsDone)], [.. measurements.Select(each => each.Accuracy)])
            {
                Errors = [.. measurements.Select(each => each.Error)],
                Label = label,
                Ink = ink,
                Symbol = symbol,
                Size = size,
            };
        Points[] marks =
        [
            Drawn(stages.Probes, "probes, set off the peak on purpose", Ink.Grey, Symbol.Circle, size: 5),
            Drawn(stages.Given, "as given", Ink.Vermilion, Symbol.Square),
            Drawn(stages.Candidate, "candidate", Ink.Sky, Symbol.Triangle),
            Drawn(stages.Result, "result, on fresh shots", Ink.Blue, Symbol.Diamond),
        ];
        Panel accuracy = new(
            new Axis("shots taken") { Min = 0, Max = 1.03 * totalShots, Scale = AxisScale.Count },
            new Axis("accuracy"),
            [.. marks.Where(mark => mark.X.Count > 0)]);
        double reach = 1.1 * Math.Max(knobs.Max(knob => Math.Abs(knob.Misses)), 1);
        Panel turns = new(
            new Axis("turn of each knob, in typical misses of a calibration") { Min = -reach, Max = reach },
            new Axis("") { Categories = [.. knobs.Select(knob => knob.Name)] },
            new Bars([.. knobs.Select((_, index) => (double)index)], [.. knobs.Select(knob => knob.Misses)]) { IsHorizontal = true });
        return new Figure("Tuning on the device", accuracy, turns) { Columns = 2 };
    }

    public readonly record struct Measurement(double ShotsDone, double Accuracy, double Error);
}
