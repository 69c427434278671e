using MathNet.Numerics.Distributions;
using Microsoft.Extensions.Time.Testing;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;

namespace Qcds.Lab.Calibration.Tests;

/// <summary>A simulator with a hidden truth, and what calibrations have found out about it so far.</summary>
internal sealed class VirtualLab
{
    private readonly PulseSettings _pulses;
    private ulong _seed;

    /// <param name="edits">Of the built-in config, as --set takes them.</param>
    public VirtualLab(params string[] edits)
        : this(new LineSetup(), edits)
    {
    }

    public VirtualLab(LineSetup lines, params string[] edits)
    {
        ConfigDocument config = ConfigDocument.Load(null, edits);
        (Settings, _pulses) = (SimulatorSettings.Read(config, lines), PulseSettings.Read(config));
        State = CalibrationState.Unmeasured(DeviceKey.ReadBelief(config));
        config.RejectUnknownKeys();
        LabSettings = new(new Dictionary<string, string> { ["pulses.reset"] = _pulses.Reset == ResetKind.Active ? "active" : "wait" });
        Driver = new SimulatorDriver(Settings, Clock);
    }

    public FakeTimeProvider Clock { get; } = new();

    public SimulatorSettings Settings { get; }

    public SimulatorDriver Driver { get; }

    public CalibrationState State { get; set; }

    public LabSettings LabSettings { get; set; }

    public Freshness Freshness => new(State, LabSettings, Clock.GetUtcNow());

    /// <summary>The shots of every routine so far.</summary>
    public List<RoutineData> Data { get; } = [];

    public static string[] WithStatus(CalibrationLog log, RoutineStatus status) =>
        [.. log.Results.Where(result => result.Status == status).Select(result => result.Routine)];

    public Task<CalibrationLog> CalibrateAsync(string target) => CalibrateAsync(CalibrationPlan.For(target, reset: _pulses.Reset));

    /// <summary>One routine, without the checks of those that it needs.</summary>
    public Task<CalibrationLog> RunOnlyAsync(string routine) =>
        CalibrateAsync(new CalibrationPlan([RoutineCatalog.Named(routine)], Repeat.Always));

    public async Task<CalibrationLog> CalibrateAsync(CalibrationPlan plan)
    {
        CalibrationLog log = new(State, LabSettings, Clock);
        log.Changed += data => Data.AddRange(data is null ? [] : [data]);
        await new Calibrator(plan, new Bench(Driver, _pulses, ++_seed, CancellationToken.None), log).RunAsync();
        State = log.State;
        return log;
    }

    /// <summary>Of the example circuit, to about 0.004.</summary>
    public async Task<double> AccuracyAsync(DeviceParameters belief)
    {
        const int Shots = 16;
        Dataset dataset = Repository.ExampleDataset;
        CompiledCircuit compiled = CircuitCompiler.Compile(Repository.ExampleCircuit, dataset.Points, belief, new PulseSettings());
        var played = await new Bench(Driver, new PulseSettings(), 1, default).PlayAsync(
            "example", belief, [.. dataset.Labels.Select(_ => new PulseTrain())], Shots, compiled.Program);
        return played.Counts<PulseTrain>().Data
            .Zip(dataset.Labels, (point, label) => label == ClassLabel.B ? point.Fraction : 1 - point.Fraction).Average();
    }

    public void AssertTruthWithinThreeErrors(params string[] keys)
    {
        ReadoutResonator resonator = Settings.Readout.Resonator;
        Dictionary<string, double> truth = DeviceKey.ToValues(new DeviceParameters(Settings.Truth).WithLines(lines => lines with
        {
            ReadoutFrequencyHz = resonator.FrequencyHz,
            ReadoutLinewidthHz = resonator.LinewidthHz,
            ReadoutDispersiveShiftHz = resonator.DispersiveShiftHz,
            ReadoutDelayNs = Settings.Readout.DelayNs,

            // The blobs of the reference readout, which overlap by half of the smaller error.
            ReadoutMidpointVolts = Settings.Truth.ReadoutThresholdVolts,
            ReadoutSeparationVolts = 0.02,
            ReadoutBlobWidthVolts =
                0.01 / Normal.InvCDF(0, 1, (1 + Math.Max(Settings.Truth.ReadoutFidelityG, Settings.Truth.ReadoutFidelityE)) / 2),
        }));
        Assert.All(keys, key => Assert.Equal(truth[key], DeviceKey.ToValues(State.Device)[key], 3 * State.Errors[key]));
    }
}
