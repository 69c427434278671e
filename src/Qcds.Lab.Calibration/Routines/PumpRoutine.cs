using System.Numerics;
using MathNet.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// The TWPA's pump, by the signal-to-noise ratio of the readout's tone. The distance between the blobs grows by the same factor, so
/// this needs no π pulse. A pump that beats its neighbours stays. Otherwise a grid finds the peak, and scans through it refine that.
/// No setting outside the config's limits is ever played.
/// </summary>
internal sealed class PumpRoutine : Routine
{
    public const string Id = "pump";

    private const string Look = "look", Grid = "grid", Frequency = "frequency", Level = "level", Comparison = "old against new";
    private const double LookDb = 1, GridDb = 1.5, FineDb = 0.4;
    private const int LookPoints = 5, CheckShots = 512, FineSteps = 3, Rounds = 2;

    private static readonly Parameter Width = new("search_hz", 300e6, 1e6, 2e9, "How far from the pump in force the search looks.");
    private static readonly Parameter Step = new("step_hz", 100e6, 1e6, 1e9, "Of the search. Half of the gain's bandwidth suits.");
    private static readonly Parameter Depth = new("search_db", 6, 0, 30, "How far from its level, but never above the config's limit.");
    private static readonly Parameter Shots = Parameter.Count(
        "shots", 1024, 256, 1_000_000, "At each point of the first look. The grid takes an eighth, and the fine scans half.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [ReadoutDelayRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.PumpFrequency, Keys.PumpLevel];

    public override IReadOnlyList<Parameter> Parameters => [Width, Step, Depth, Shots];

    public override SignalPaths Paths => SignalPaths.Readout;

    public override int QuickLookShots => LookPoints * CheckShots;

    public override long UsualShots(Arguments arguments) => (long)LookPoints * arguments.Count(Shots);

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        int shots = bench.Arguments.Count(Shots);
        Reading[] look = await LookAsync(bench, belief, Look, shots);
        if (look.Skip(1).All(other => look[0].ErrorsAbove(other) > (other.Pump.LevelDbm == look[0].Pump.LevelDbm ? 3 : 1)))
        {
            return;
        }

        (PumpTone start, double stepHz) = (look[0].Pump, bench.Arguments[Step]);
        static IEnumerable<double> Around(double centre, double step, double steps) =>
            Generate.LinearRangeInt32(-(int)steps, (int)steps).Select(index => centre + (index * step));
        Reading[] grid = await ScanAsync(
            bench,
            belief,
            Grid,
            from dbm in Around(start.LevelDbm, GridDb, bench.Arguments[Depth] / GridDb)
            from hz in Around(start.FrequencyHz, stepHz, bench.Arguments[Width] / stepHz)
            select new PumpTone(hz, dbm),
            shots / 8);
        if (IsFlat(grid))
        {
            return;
        }

        PumpTone best = grid.MaxBy(reading => reading.Ratio)!.Pump;
        for (int round = 0; round < Rounds; round++)
        {
            PumpTone[] across = [.. Around(best.FrequencyHz, stepHz / 5, FineSteps).Select(hz => best with { FrequencyHz = hz })];
            best = best with { FrequencyHz = Peak(await ScanAsync(bench, belief, Frequency, across, shots / 2), pump => pump.FrequencyHz) };
            PumpTone[] up = [.. Around(best.LevelDbm, FineDb, FineSteps).Select(dbm => best with { LevelDbm = dbm })];
            best = best with { LevelDbm = Peak(await ScanAsync(bench, belief, Level, up, shots / 2), pump => pump.LevelDbm) };
        }

        // Further digits would be noise.
        best = new(1e5 * Math.Round(best.FrequencyHz / 1e5), Math.Round(best.LevelDbm, 2));
        await ScanAsync(bench, belief, Comparison, [start, best], 4 * shots);
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation)
    {
        Reading[] Read(string stage) => [.. data.Named(stage).Select(Reading.Of)];
        (Reading[] look, Reading[] grid, Reading[] compared) = (Read(Look), Read(Grid), Read(Comparison));
        RoutineResult result = new RoutineResult { Plots = [LookPlot("Pump, first look", look)] }
            .WithDetail("signal_to_noise_db", (compared is [.., var last] ? last : look[0]).Decibels);
        if (grid.Length == 0)
        {
            return result;
        }

        result = result with { Plots = [.. result.Plots, AgainstFrequency("Pump search", grid)] };
        string searched =
            $"from {grid.Min(each => each.Pump.FrequencyHz) / 1e9:F3} to {grid.Max(each => each.Pump.FrequencyHz) / 1e9:F3} GHz " +
            $"and from {grid.Min(each => each.Pump.LevelDbm):F1} to {grid.Max(each => each.Pump.LevelDbm):F1} dBm";
        if (compared.Length == 0)
        {
            return result.WithNote(
                $"The pump makes no difference {searched}, and stays as it is. If there is a TWPA, check the pump's cable and gate, " +
                $"and raise {Id}.{Width.Name}, {Id}.{Depth.Name} or zurich.pump.max_level_dbm.");
        }

        (Reading old, Reading found) = (compared[0], compared[^1]);
        Plot fine = AgainstFrequency("Pump frequency", Read(Frequency));
        Plot levels = PlotOf(
            "Pump level", new Axis("pump level", "dBm"), Read(Level), pump => ($"{pump.FrequencyHz / 1e6:F0} MHz", pump.LevelDbm));
        result = result with
        {
            Plots =
            [
                .. result.Plots,
                fine with { Landmarks = [new("best", found.Pump.FrequencyHz / 1e6)] },
                levels with { Landmarks = [new("best", found.Pump.LevelDbm)] },
            ],
        };
        if (found.ErrorsAbove(old) < 1.5)
        {
            return result.WithNote($"No pump {searched} does clearly better than the one in force.");
        }

        result = result
            .WithValue(Keys.PumpFrequency, new Measured(found.Pump.FrequencyHz, 0))
            .WithValue(Keys.PumpLevel, new Measured(found.Pump.LevelDbm, 0))
            .WithNote($"The new pump gains {found.Decibels.Value - old.Decibels.Value:F1} dB in signal to noise.");
        return found.Pump.LevelDbm < Read(Level).Max(each => each.Pump.LevelDbm) - 0.01 ? result : result.WithNote(
            $"The best level is the highest that was tried. To go higher, raise zurich.pump.max_level_dbm or {Id}.{Depth.Name}.");
    }

    public override async Task<RoutineResult> QuickLookAsync(Bench bench, DeviceParameters belief)
    {
        Reading[] look = await LookAsync(bench, belief, DriftCheck.Stage, CheckShots);
        return new RoutineResult { Plots = [LookPlot("Spot check", look)] }
            .Require(look.All(other => other.ErrorsAbove(look[0]) < 2.5), "a pump beside the one in force gave a clearer signal.");
    }

    /// <returns>The pump in force first.</returns>
    private static Task<Reading[]> LookAsync(Bench bench, DeviceParameters belief, string stage, int shots)
    {
        LineControls lines = bench.AsPlayed(belief);
        (double hz, double dbm, double asideHz) = (lines.PumpFrequencyHz!.Value, lines.PumpLevelDbm!.Value, 0.4 * bench.Arguments[Step]);
        PumpTone[] pumps = [new(hz, dbm), new(hz - asideHz, dbm), new(hz + asideHz, dbm), new(hz, dbm - LookDb), new(hz, dbm + LookDb)];
        return ScanAsync(bench, belief, stage, pumps, shots);
    }

    /// <summary>A pump beyond the limits is played at them, and only once.</summary>
    private static async Task<Reading[]> ScanAsync(
        Bench bench, DeviceParameters belief, string stage, IEnumerable<PumpTone> pumps, int shots)
    {
        LineSetup limits = bench.Lines;
        List<Reading> readings = [];
        foreach (PumpTone pump in pumps
            .Select(pump => new PumpTone(
                Math.Clamp(pump.FrequencyHz, limits.MinPumpFrequencyHz, limits.MaxPumpFrequencyHz),
                Math.Clamp(pump.LevelDbm, limits.MinPumpLevelDbm, limits.MaxPumpLevelDbm)))
            .Distinct())
        {
            DeviceParameters tuned =
                belief.WithLines(lines => lines with { PumpFrequencyHz = pump.FrequencyHz, PumpLevelDbm = pump.LevelDbm });
            readings.Add(Reading.Of(await bench.ScanAsync(stage, tuned, [pump], shots, _ => new PulseSequence())));
        }

        return [.. readings];
    }

    private static bool IsFlat(Reading[] grid)
    {
        double mean = grid.Average(reading => reading.Ratio);
        return grid.Length < 2
            || !LeastSquares.IsSignificant(grid.Sum(reading => Math.Pow((reading.Ratio - mean) / reading.Error, 2)), grid.Length - 1);
    }

    /// <summary>The top of a parabola through the best reading and its neighbours, within their range.</summary>
    private static double Peak(Reading[] scan, Func<PumpTone, double> setting)
    {
        const int Reach = 2;
        (int top, Reading best) = scan.Index().MaxBy(entry => entry.Item.Ratio);
        Reading[] near = scan[Math.Max(top - Reach, 0)..Math.Min(top + Reach + 1, scan.Length)];
        if (near.Length <= Reach + 1)
        {
            return setting(best.Pump);
        }

        (double from, double to) = (setting(near[0].Pump), setting(near[^1].Pump));
        double[] terms = MathNet.Numerics.Fit.Polynomial(
            [.. near.Select(reading => (setting(reading.Pump) - from) / (to - from))], [.. near.Select(reading => reading.Ratio)], 2);
        return terms[2] < 0 ? double.Lerp(from, to, Math.Clamp(-terms[1] / (2 * terms[2]), 0, 1)) : setting(best.Pump);
    }

    private static Plot LookPlot(string title, Reading[] look) =>
        AgainstFrequency(title, look, dbm => dbm == look[0].Pump.LevelDbm ? $"{dbm:F1} dBm" : $"{LookDb} dB beside it");

    private static Plot AgainstFrequency(string title, Reading[] readings, Func<double, string>? nameOfLevel = null) => PlotOf(
        title,
        new Axis("pump frequency", "MHz"),
        readings,
        pump => (nameOfLevel?.Invoke(pump.LevelDbm) ?? $"{pump.LevelDbm:F1} dBm", pump.FrequencyHz / 1e6));

    private static Plot PlotOf(string title, Axis x, Reading[] readings, Func<PumpTone, (string Curve, double X)> place) => new(
        title,
        x,
        new Axis("signal over noise"),
        [
            .. readings.OrderBy(row => place(row.Pump).X).GroupBy(row => place(row.Pump).Curve).Select(rows => new Curve(
                rows.Key,
                [.. rows.Select(row => place(row.Pump).X)],
                [.. rows.Select(row => row.Ratio)],
                [.. rows.Select(row => row.Error)],
                [],
                [])),
        ]);

    /// <param name="Ratio">The mean signal over the noise of one shot.</param>
    private sealed record Reading(PumpTone Pump, double Ratio, double Error)
    {
        public Measured Decibels => new Measured(Math.Log(Ratio), Error / Ratio).Times(20 / Constants.Ln10);

        /// <summary>The noise is taken across the cloud's narrowest direction, to which a few shots in e add nothing.</summary>
        public static Reading Of(Acquisition played)
        {
            Complex mean = played.MeanAt(0);
            Complex[] deviations = [.. played.Shots.Select(shot => new Complex(shot.I, shot.Q) - mean)];
            double squares = deviations.Sum(each => each.MagnitudeSquared())
                - deviations.Aggregate(Complex.Zero, (sum, each) => sum + (each * each)).Magnitude;
            double ratio = squares > 0 ? mean.Magnitude / Math.Sqrt(squares / (2 * deviations.Length)) : 0;
            return new(played.Points<PumpTone>()[0], ratio, Math.Sqrt((1 + (ratio * ratio / 2)) / deviations.Length));
        }

        public double ErrorsAbove(Reading other) => (Ratio - other.Ratio) / double.Hypot(Error, other.Error);
    }
}
