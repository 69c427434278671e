using System.Collections.Immutable;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Figures.Charts;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Figures.Experiments;

/// <summary>One shot as the outputs play it: I and Q of both drives, and the markers.</summary>
/// <param name="Stages">Empty for users' own sequences.</param>
/// <param name="ResetSteps">How many of the steps before the last wait are an active reset's.</param>
public sealed record PulseSheet(Shot Shot, IReadOnlyList<Stage> Stages, int ResetSteps = 0)
{
    public const double ShortestWindowNs = 5;

    /// <summary>About one a pixel. A longer window shows the least and the greatest sample of each.</summary>
    private const int Columns = 1000;

    private static readonly Ink[] StageInks = [Ink.Sky, Ink.Orange, Ink.Green, Ink.Purple, Ink.Grey];

    /// <summary>Up to the wait between shots.</summary>
    public double LengthNs => SampleClock.ToNanoseconds(StartOf(Shot.Steps.Count - 1));

    /// <summary>The pulse that undoes the displacement, and then each swap. Empty without an active reset.</summary>
    public IReadOnlyList<Stage> ResetStages =>
    [
        .. Enumerable.Range(Shot.Steps.Count - 1 - ResetSteps, ResetSteps)
            .Where(step => Shot.Steps[step].Segment is not null)
            .Select((step, swap) => new Stage(swap == 0 ? "undo" : $"swap {swap}", StartOf(step), StartOf(step + 1))),
    ];

    /// <summary>From the start of the shot. By default it ends before a reset's swaps, which would leave no room for the rest.</summary>
    public (double FromNs, double ToNs) Window(double? fromNs, double? toNs)
    {
        double periodNs = SampleClock.ToNanoseconds(StartOf(Shot.Steps.Count));
        double undoneNs = ResetStages is [var undo, ..] ? SampleClock.ToNanoseconds(undo.EndSample) : LengthNs;
        double usualEndNs = fromNs >= undoneNs ? LengthNs : undoneNs;
        double from = Require.InRange(fromNs ?? 0, 0, toNs is null ? LengthNs : periodNs, "from_ns");
        double to = Require.InRange(toNs ?? usualEndNs, 0, periodNs, "to_ns");
        return to - from >= ShortestWindowNs - 1e-6
            ? (from, to)
            : throw new BadInputException("to_ns", $"{to} is not at least {ShortestWindowNs} ns after from_ns, {from}.");
    }

    public Figure ToFigure(string title, double? fromNs = null, double? toNs = null)
    {
        (double from, double to) = Window(fromNs, toNs);
        (double perNs, string unit) = to - from > 2000 ? (1e-3, "µs") : (1, "ns");
        Axis time = new("time from the start of the shot", unit) { Min = from * perNs, Max = to * perNs, IsBare = true };
        double TimeOf(double sample) => sample * SampleClock.PeriodSeconds * 1e9 * perNs;
        (long first, long end) = (Math.Max(SampleClock.NearestSamples(from) - 1, 0), SampleClock.NearestSamples(to) + 1);
        Stretch[] stages =
        [
            .. Stages.Select((stage, index) => new Stretch(TimeOf(stage.StartSample), TimeOf(stage.EndSample))
            {
                Ink = index == Stages.Count - 1 ? StageInks[^1] : StageInks[index],
                Label = stage.Name,
            }),
            .. from stage in ResetStages
               where stage.EndSample > first && stage.StartSample < end
               select new Stretch(TimeOf(stage.StartSample), TimeOf(stage.EndSample)) { Ink = Ink.Orange, Label = stage.Name },
        ];
        Mark[] shading = [.. stages.Select(stage => stage with { Label = "" })];

        Panel Port(string name, Ink ink, Func<Segment, ImmutableArray<float>?> port)
        {
            (double[] samples, double[] low, double[] high) = Extremes(port, first, end);
            double[] times = Array.ConvertAll(samples, TimeOf);
            Line lower = new(times, low) { Ink = ink, Width = end - first > Columns ? 0.8f : 1.3f };
            Mark[] trace = (end - first) switch
            {
                <= Columns / 8 => [lower, new Points(times, low) { Ink = ink, Size = 4 }],
                <= Columns => [lower],
                _ => [new Band(times, low, high) { Ink = ink, Opacity = 0.85 }, lower, lower with { Y = high }],
            };
            return new Panel(time, new Axis(name, "FS") { Min = -1.1, Max = 1.1 }, [.. shading, .. trace]) { Height = 104 };
        }

        Mark[] Marker(Markers marker, int lane)
        {
            IEnumerable<long> changes = Shot.HighStretches(marker).SelectMany(high => new[] { high.Start, high.End });
            long[] edges = [first, .. changes.Select(edge => Math.Clamp(edge, first, end)), end];

            // The lanes count downward, so high is the smaller number. The fill tells high from low where no edge is in view.
            double[] times = [.. edges.SkipLast(1).SelectMany((edge, index) => new[] { TimeOf(edge), TimeOf(edges[index + 1]) })];
            double[] levels = [.. times.Select((_, corner) => lane + (corner / 2 % 2 == 0 ? 0.3 : -0.3))];
            Band fill = new(times, [.. times.Select(_ => lane + 0.3)], levels) { Ink = Ink.Black };
            return [fill, new Line(times, levels) { Ink = Ink.Black }];
        }

        (string Name, Markers Marker)[] lanes = [("trigger", Markers.ReadoutTrigger), ("pump", Markers.PumpGate)];
        lanes = Shot.HighStretches(Markers.SensingWindow) is [] ? lanes : [.. lanes, ("source", Markers.SensingWindow)];
        Panel markers = new(
            time with { IsBare = false },
            new Axis("markers") { Categories = [.. lanes.Select(lane => lane.Name)] },
            [.. shading, .. lanes.SelectMany((lane, index) => Marker(lane.Marker, index))])
        { Height = 38 * lanes.Length };
        Panel[] ports =
        [
            Port("qubit I", Ink.Blue, segment => segment.Qubit?.I),
            Port("qubit Q", Ink.Blue, segment => segment.Qubit?.Q),
            Port("oscillator I", Ink.Vermilion, segment => segment.Oscillator?.I),
            Port("oscillator Q", Ink.Vermilion, segment => segment.Oscillator?.Q),
        ];
        Axis top = ports[0].Y with { Max = stages.Length > 0 ? 1.55 : 1.1 };
        Mark[] named = [.. stages, .. ports[0].Marks.Skip(stages.Length), .. Names(stages, time)];
        return new Figure(title, [ports[0] with { Y = top, Marks = named, Height = 125 }, .. ports[1..], markers, .. WholePeriod()]);
    }

    /// <summary>Each stage's name in the middle of what shows of it. Where two would touch, the longer stage keeps its name.</summary>
    private static List<Note> Names(Stretch[] stages, Axis time)
    {
        (double min, double max) = (time.Min!.Value, time.Max!.Value);
        double Half(Note note) => (note.Text.Length + 1) * 0.0035 * (max - min);
        List<Note> names = [];
        IEnumerable<Stretch> shown = stages.Where(stage => stage.To > Math.Max(stage.From, min) && stage.From < max);
        foreach (Stretch stage in shown.OrderBy(stage => stage.From - stage.To))
        {
            Note name = new((Math.Max(stage.From, min) + Math.Min(stage.To, max)) / 2, 1.28, stage.Label) { Ink = Ink.Black };
            if (name.X - Half(name) >= min && name.X + Half(name) <= max
                && names.All(other => Math.Abs(other.X - name.X) > Half(other) + Half(name)))
            {
                names.Add(name);
            }
        }

        return names;
    }

    private long StartOf(int step) => Shot.Steps.Take(step).Sum(each => each.LengthSamples);

    /// <summary>Where an active reset's pulses lie in the time from one shot to the next. No panel without one.</summary>
    private Panel[] WholePeriod()
    {
        static double Microseconds(long samples) => SampleClock.ToNanoseconds(samples) / 1000;
        if (ResetStages is not [var undo, ..])
        {
            return [];
        }

        double periodUs = Microseconds(StartOf(Shot.Steps.Count));
        Band Busy(long start, long end, Ink ink) =>
            new([Microseconds(start), Microseconds(end)], [-0.3, -0.3], [0.3, 0.3]) { Ink = ink, Opacity = 1 };
        Mark[] marks =
        [
            Busy(0, undo.EndSample, Ink.Orange),
            .. ResetStages.Skip(1).Select(swap => Busy(swap.StartSample, swap.EndSample, Ink.Blue)),
        ];
        string title = $"the whole period of {periodUs:F0} µs: the shot, and then the {marks.Length - 1} swaps of its reset";
        Axis time = new(title, "µs") { Min = 0, Max = periodUs };
        return [new Panel(time, new Axis("") { Categories = ["pulses"] }, marks) { Height = 38 }];
    }

    /// <summary>Only segments are visited, so a long wait costs nothing.</summary>
    private (double[] Samples, double[] Low, double[] High) Extremes(Func<Segment, ImmutableArray<float>?> port, long first, long end)
    {
        long perColumn = (end - first + Columns - 1) / Columns;
        int columns = (int)((end - first + perColumn - 1) / perColumn);
        (double[] low, double[] high, long[] seen) = (new double[columns], new double[columns], new long[columns]);
        long start = 0;
        foreach (Step step in Shot.Steps)
        {
            ImmutableArray<float> samples = (step.Segment is { } segment ? port(segment) : null) ?? [];
            for (long sample = Math.Max(first, start); sample < Math.Min(end, start + samples.Length); sample++)
            {
                (long column, float value) = ((sample - first) / perColumn, samples[(int)(sample - start)]);
                (low[column], high[column]) = seen[column]++ == 0
                    ? (value, value)
                    : (Math.Min(low[column], value), Math.Max(high[column], value));
            }

            start += step.LengthSamples;
        }

        // A column that segments do not fill also holds zeros.
        return (
            [.. Enumerable.Range(0, columns).Select(column => first + ((column + 0.5) * perColumn))],
            [.. low.Select((value, column) => seen[column] < perColumn ? Math.Min(value, 0) : value)],
            [.. high.Select((value, column) => seen[column] < perColumn ? Math.Max(value, 0) : value)]);
    }
}
