using System.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Reset;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Calibration;

/// <summary>
/// The routines' only way to the device. It plays their scans in batches, keeps every shot, counts the instrument's time
/// and can be cancelled.
/// </summary>
public sealed class Bench(IDriver driver, PulseSettings settings, ulong seed, CancellationToken cancellation)
{
    /// <summary>A trace is averaged over batches of this size, since the instruments take only a power of two.</summary>
    public const int TraceBatchShots = 1024;

    private readonly Dictionary<string, int> _programsPlayed = [];
    private (Carriers, double, PumpSetting, MixerOffsets, MixerOffsets)? _tuning;

    /// <summary>Raised after each batch.</summary>
    public event Action? Progressed;

    /// <summary>What the compiler or the driver has to say of a program or a batch.</summary>
    public event Action<string>? Noticed;

    public PulseSettings Settings => settings;

    /// <summary>The config's values for the lines, and the limits that a scan must keep to.</summary>
    public LineSetup Lines => driver.Lines;

    public CancellationToken Cancellation => cancellation;

    public long ShotsPlayed { get; private set; }

    public double InstrumentSeconds { get; private set; }

    /// <summary>What the routine at work has played so far.</summary>
    public RoutineData Data { get; private set; } = new("", new DeviceParameters(), Arguments.Defaults, []);

    /// <summary>The values of that routine's parameters.</summary>
    public Arguments Arguments => Data.Arguments;

    /// <summary>What follows the shots of the scans from now on.</summary>
    internal Pacing Pacing { get; set; } = Pacing.Safe;

    public void Begin(string routine, DeviceParameters belief, Arguments arguments) => Data = new(routine, belief, arguments, []);

    /// <summary>The belief's line controls, with the config's values where it has none.</summary>
    public LineControls AsPlayed(DeviceParameters belief) => belief.Controls.Lines.OrConfigured(settings, Lines);

    /// <summary>Plays one sequence, and keeps its mean raw signal beside its shots.</summary>
    public Task<Acquisition> TraceAsync<TPoint>(
        string name, DeviceParameters belief, TPoint point, int batches, PulseSequence sequence, PulseSettings pulses)
    {
        PulseProgram program = Compile([sequence], belief, pulses) with { RecordsTrace = true };
        return PlayAsync(name, belief, [point], batches * TraceBatchShots, program, pulses);
    }

    /// <summary>Plays one sequence for each point.</summary>
    /// <param name="pulses">Null for <see cref="Settings"/>.</param>
    public Task<Acquisition> ScanAsync<TPoint>(
        string name,
        DeviceParameters belief,
        IReadOnlyList<TPoint> points,
        int shotsPerPoint,
        Func<TPoint, PulseSequence> sequence,
        PulseSettings? pulses = null) =>
        PlayAsync(name, belief, points, shotsPerPoint, Compile([.. points.Select(sequence)], belief, pulses ?? settings), pulses);

    /// <summary>
    /// Plays any program as it is, and adds it to <see cref="Data"/>. It goes round the points in a shuffled order, so that a drift
    /// cannot pass for a trend across them.
    /// </summary>
    /// <param name="pulses">What the program was compiled with; null for <see cref="Settings"/>.</param>
    public async Task<Acquisition> PlayAsync<TPoint>(
        string name,
        DeviceParameters belief,
        IReadOnlyList<TPoint> points,
        int shotsPerPoint,
        PulseProgram program,
        PulseSettings? pulses = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(points.Count, program.PointCount);
        Notice(program.Notices);
        ulong programSeed = NextSeed();
        int[] order = [.. Enumerable.Range(0, points.Count)];
        new SeededRandom(programSeed).Shuffle(order);
        BatchPlayer player = new(driver, program);
        BatchLimits limits = program.RecordsTrace ? player.Limits with { MaxShots = TraceBatchShots } : player.Limits;
        BatchPlan plan = BatchPlan.For(program, order, shotsPerPoint, limits, programSeed);
        CountSettling(program);
        Complex[] trace = new Complex[program.RecordsTrace ? program.Readout.WindowSamples : 0];
        IqShot[] shots = new IqShot[plan.TotalShots];
        for (int index = 0; index < plan.Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            ShotBatch batch = await player.PlayAsync(plan, index, meanwhile: null, cancellation);
            BatchRequest request = batch.Request;
            foreach ((int position, int point) in request.Points.Index())
            {
                batch.ShotsAt(position).CopyTo(shots.AsSpan((point * shotsPerPoint) + request.FirstShot));
            }

            for (int sample = 0; sample < trace.Length; sample++)
            {
                trace[sample] += batch.Trace[sample] / plan.Count;
            }

            InstrumentSeconds += program.DurationSeconds(request.Points, request.ShotsPerPoint);
            ShotsPlayed += request.ShotCount;
            Notice(batch.Notices);
            Progressed?.Invoke();
        }

        Acquisition acquisition = new(name, belief, pulses ?? settings, Acquisition.ColumnsOf(points), shotsPerPoint, shots)
        {
            Trace = Array.ConvertAll(trace, volts => new IqShot((float)volts.Real, (float)volts.Imaginary)),
        };
        Data = Data with { Acquisitions = [.. Data.Acquisitions, acquisition] };
        return acquisition;
    }

    /// <summary>A compiled circuit's program, with the reset that is allowed at present.</summary>
    internal PulseProgram Paced(PulseProgram program, DeviceParameters belief) => Pacing.Apply(program, belief, settings);

    private PulseProgram Compile(PulseSequence[] sequences, DeviceParameters belief, PulseSettings pulses) =>
        Pacing.Apply(SequenceCompiler.Compile(sequences, belief, pulses), belief, pulses, sequences);

    private void CountSettling(PulseProgram program)
    {
        var tuning = (program.Carriers, program.Readout.FrequencyHz, program.Pump, program.QubitOffsets, program.OscillatorOffsets);
        InstrumentSeconds += _tuning is { } last && last != tuning ? Lines.SettleSeconds : 0;
        _tuning = tuning;
    }

    /// <summary>Each routine has seeds of its own, so a simulated result does not depend on which routines ran before it.</summary>
    private ulong NextSeed()
    {
        int played = _programsPlayed[Data.Routine] = _programsPlayed.GetValueOrDefault(Data.Routine) + 1;
        return SeededRandom.Derive(seed, [.. Data.Routine.Select(letter => (long)letter), played]);
    }

    private void Notice(IEnumerable<string> notices)
    {
        foreach (string notice in notices)
        {
            Noticed?.Invoke(notice);
        }
    }
}
