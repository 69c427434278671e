using MathNet.Numerics.Statistics;
using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Studies;

/// <summary>Each device is drawn around the built-in one, then calibrated, checked and run. Any rejection or warning is an alarm.</summary>
internal static class SoundStudy
{
    private const double MostAlarmsPerDevice = 0.02;

    /// <param name="checks">How often each device is checked and run, each time with other seeds.</param>
    public static async Task<bool> RunAsync(int devices, int checks, ResetKind reset, CancellationToken stop)
    {
        Outcome[] outcomes = await Cases.RunAsync(Enumerable.Range(1, devices), seed => TryAsync(seed, checks, reset), stop);
        Console.WriteLine($"{"key",-28} mean error  mean pull  scatter  largest pull");
        foreach (IGrouping<string, double> pulls in outcomes.SelectMany(each => each.Pulls).GroupBy(pull => pull.Key, pull => pull.Value))
        {
            double error = outcomes.Where(each => each.Pulls.ContainsKey(pulls.Key)).Average(each => each.Errors[pulls.Key]);
            Console.WriteLine(
                $"{pulls.Key,-28} {error,10:G3} {pulls.Mean(),10:F2} {pulls.StandardDeviation(),8:F2} {pulls.MaximumAbsolute(),13:F1}");
        }

        int alarms = outcomes.Count(each => each.Warnings.Count > 0);
        Console.WriteLine($"{alarms} of {outcomes.Length} sound devices raised an alarm.");
        return alarms <= MostAlarmsPerDevice * outcomes.Length;
    }

    private static async Task<Outcome> TryAsync(int seed, int checks, ResetKind reset)
    {
        SeededRandom random = new((ulong)seed);
        double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());
        double t1Us = Between(25, 60);
        IReadOnlyDictionary<string, double> usual = HiddenDevice.BuiltIn;
        Dictionary<string, double> truth = new()
        {
            [Keys.CrossKerr] = usual[Keys.CrossKerr] * Between(0.8, 1.2),
            [Keys.DisplacementScale] = usual[Keys.DisplacementScale] * Between(0.8, 1.2),
            [Keys.PiAmplitude] = usual[Keys.PiAmplitude] * Between(0.9, 1.1),
            [Keys.Drag] = Between(0, 0.03),
            [Keys.QubitFrequency] = usual[Keys.QubitFrequency] + Between(-300e3, 300e3),
            [Keys.OscillatorFrequency] = usual[Keys.OscillatorFrequency] + Between(-300e3, 300e3),
            [Keys.T1] = t1Us,
            [Keys.T2Echo] = t1Us * Between(1.1, 1.8),
            [Keys.T2Ramsey] = t1Us * Between(0.6, 1),
            [Keys.OscillatorT1] = Between(150, 330),
            [Keys.ReadoutAngle] = Between(-3, 3),
        };
        HiddenDevice device = new(truth, reset);
        CalibrationLog all = await device.CalibrateAsync(CalibrationPlan.All, seed);
        List<string> rounds = [];
        for (int round = 1; round <= checks; round++)
        {
            CalibrationLog check = await device.CalibrateAsync(CalibrationPlan.Check, seed + (1000 * round));
            double accuracy = await device.RunExampleAsync(seed + (1000 * round));
            double seconds = check.Results.Sum(result => result.InstrumentSeconds);
            rounds.Add($"{seconds:F0} s, {accuracy:F3} {HiddenDevice.Repeated(check)}".TrimEnd());
        }

        string extra = string.Concat(all.Accepted.Where(name => RoutineCatalog.Named(name).IsOnRequest).Select(name => $"{name}; "));
        string time = $"{all.Results.Sum(result => result.InstrumentSeconds) / 60:F1} min; ";
        return new(seed, device.Pulls(all), all.State.Errors, time + extra + string.Join("; ", rounds), device.Warnings);
    }

    private sealed record Outcome(
        int Seed, Dictionary<string, double> Pulls, IReadOnlyDictionary<string, double> Errors, string Checks, HashSet<string> Warnings)
    {
        public override string ToString()
        {
            (string worst, double pull) = Pulls.DefaultIfEmpty(new("", 0)).MaxBy(each => Math.Abs(each.Value));
            return $"device {Seed,3}: pull {pull,4:F1} {worst,-28} {Checks}" +
                string.Concat(Warnings.Select(warning => $"\n  ALARM {warning}"));
        }
    }
}
