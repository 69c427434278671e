using Microsoft.Extensions.Time.Testing;
using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Physics.Reset;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Simulator;
using Qcds.Lab.Testing;

namespace Qcds.Lab.Studies;

/// <summary>A simulator with a hidden truth. It is calibrated and run as the jobs do it, but without their store.</summary>
internal sealed class HiddenDevice
{
    /// <summary>As in qcds run.</summary>
    private const int Shots = 32;

    private static readonly Circuit Example = Repository.ExampleCircuit;
    private static readonly Dataset Spiral = Repository.ExampleDataset;

    private readonly FakeTimeProvider _clock = new();
    private readonly PulseSettings _pulses;
    private readonly LabSettings _settings;
    private readonly Dictionary<string, double> _truth;
    private readonly SimulatorDriver _driver;

    /// <param name="truth">Keys of [simulator].</param>
    public HiddenDevice(IReadOnlyDictionary<string, double> truth, ResetKind reset)
    {
        _pulses = new() { Reset = reset };
        _settings = new(new Dictionary<string, string> { ["pulses.reset"] = reset.ToString().ToLowerInvariant() });
        ConfigDocument config = ConfigDocument.Load(null, [.. truth.Select(entry => $"simulator.{entry.Key}={entry.Value:R}")]);
        SimulatorSettings settings = SimulatorSettings.Read(config) with { Threads = 1 };
        State = CalibrationState.Unmeasured(DeviceKey.ReadBelief(config));
        config.RejectUnknownKeys();
        (_truth, _driver) = (DeviceKey.ToValues(new DeviceParameters(settings.Truth)), new(settings, _clock));
    }

    public static IReadOnlyDictionary<string, double> BuiltIn { get; } = DeviceKey.ToValues(new DeviceParameters());

    public CalibrationState State { get; set; }

    /// <summary>All that a user would have been told so far.</summary>
    public HashSet<string> Warnings { get; } = [];

    public async Task<CalibrationLog> CalibrateAsync(string target, int seed)
    {
        CalibrationLog log = new(State, _settings, _clock);
        Bench bench = new(_driver, _pulses, (ulong)seed, CancellationToken.None);
        bench.Noticed += notice => Warnings.Add(notice);
        await new Calibrator(CalibrationPlan.For(target, reset: _pulses.Reset), bench, log).RunAsync();
        Warnings.UnionWith([.. log.Freshness.Warnings(), .. Setbacks.Between(State, log.State)]);
        State = log.State;
        return log;
    }

    /// <summary>For each value that the job measured, how many of its stored errors it lies above the truth.</summary>
    public Dictionary<string, double> Pulls(CalibrationLog log)
    {
        Dictionary<string, double> found = DeviceKey.ToValues(log.State.Device);
        double Miss(string key) =>
            key == Keys.ReadoutAngle ? Math.IEEERemainder(found[key] - _truth[key], Math.Tau) : found[key] - _truth[key];
        return log.Results.SelectMany(result => result.Values.Keys).Distinct()
            .Where(key => key != Keys.EcdGap && _truth.ContainsKey(key) && log.State.Errors.ContainsKey(key))
            .ToDictionary(key => key, key => Miss(key) / log.State.Errors[key]);
    }

    /// <summary>The routines that did more than pass a spot check, with ! after a rejected one.</summary>
    public static string Repeated(CalibrationLog log) => string.Join(' ', log.Results
        .Where(result => result.Values.Count > 0 || result.Status == RoutineStatus.Rejected)
        .Select(result => result.IsAccepted() ? result.Routine : $"{result.Routine}!"));

    /// <returns>The example's accuracy, or NaN if it is refused.</returns>
    public async Task<double> RunExampleAsync(int seed)
    {
        CompiledCircuit compiled;
        try
        {
            compiled = ActiveReset.Compile(Example, Spiral.Points, State.Device, _pulses);
        }
        catch (BadInputException refusal)
        {
            Warnings.Add(refusal.Message);
            return double.NaN;
        }

        Warnings.UnionWith(compiled.Program.Notices.Append(Example.StaleWarning(State.Device)).OfType<string>());
        PredictionWatch watch = new(Example, Spiral.Points, State.Device, compiled.ProtocolNanoseconds);
        PointTally tally = new(Spiral.Points.Count);
        int[] order = BatchPlan.Interleave(Spiral.Labels, new SeededRandom((ulong)seed));
        BatchPlan plan = BatchPlan.For(compiled.Program, order, Shots, _driver.Check(compiled.Program), (ulong)seed);
        for (int index = 0; index < plan.Count; index++)
        {
            ShotBatch batch = await _driver.AcquireAsync(compiled.Program, plan[index], CancellationToken.None);
            batch.AddTo(tally, Discriminator.Of(State.Device));
            Warnings.UnionWith(batch.Notices.Append(watch.After(batch, CancellationToken.None)).OfType<string>());
        }

        return Spiral.Labels.Select((label, point) => label == ClassLabel.B ? tally.FractionOnes(point) : 1 - tally.FractionOnes(point))
            .Average();
    }
}
