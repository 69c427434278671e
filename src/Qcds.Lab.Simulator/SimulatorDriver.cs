using System.Runtime.CompilerServices;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Physics;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator.Readout;

namespace Qcds.Lab.Simulator;

/// <summary>Plays programs straight into a virtual device.</summary>
public sealed class SimulatorDriver(SimulatorSettings settings, TimeProvider time) : IDriver
{
    private readonly VirtualDevice _device = new(settings, time);
    private readonly ConditionalWeakTable<PulseProgram, ReadoutProbe> _probes = [];
    private volatile bool _outputsOn;

    public DriverStatus Status => new("simulator", IsSimulated: true, _outputsOn ? OutputState.On : OutputState.Off);

    public LineSetup Lines => settings.Lines;

    /// <summary>The limits only bound the memory of a batch.</summary>
    public BatchLimits Check(PulseProgram program)
    {
        _ = program.ShotAt(0).TriggerSample();
        _ = Lines.ValuesFor(program);
        return program.RecordsTrace ? new BatchLimits(1, LineSetup.MaxTraceShots) : new BatchLimits(MaxPoints: 256, MaxShots: 1 << 20);
    }

    public async Task<ShotBatch> AcquireAsync(PulseProgram program, BatchRequest request, CancellationToken cancellation)
    {
        _outputsOn = true;
        try
        {
            LineSetup.RequirePlayable(program, request);
            LineValues lines = Lines.ValuesFor(program);
            ReadoutProbe probe = _probes.GetValue(program, _ => ReadoutProbe.Of(program.Readout, lines.ReadoutDelayNs, lines.Pump));
            TraceAverager? monitor = program.RecordsTrace ? new() : null;
            Repetitions RepetitionsOf(int point) =>
                new(program.ShotAt(point), SeededRandom.Derive(request.Seed, point), request.FirstShot, request.ShotsPerPoint)
                {
                    Probe = probe,
                    Monitor = monitor,
                    Leakage = settings.LeakageAt(lines.QubitOffsetVolts, lines.OscillatorOffsetVolts),
                };

            double seconds = settings.RealTime ? program.DurationSeconds(request.Points, request.ShotsPerPoint) : 0;
            Task instrumentTime = Task.Delay(TimeSpan.FromSeconds(seconds / settings.RealTimeSpeed), time, cancellation);
            IqShot[] Play()
            {
                // Drawing a point can take as long as sixteen shots, where it has a reset to be predicted.
                Repetitions[] played = new Repetitions[request.Points.Count];
                int threads = program.ResetSlots > 0 ? settings.Threads : 1;
                Workers.For(
                    played.Length, () => this, (index, _) => played[index] = RepetitionsOf(request.Points[index]), cancellation, threads);
                return _device.Play(played, cancellation);
            }

            IqShot[] shots = await Task.Run(Play, cancellation);
            await instrumentTime;
            return new ShotBatch(request, shots) { Trace = monitor?.Mean(probe.FirstSample, probe.ToI.Length, request) ?? [] };
        }
        catch
        {
            _outputsOn = false;
            throw;
        }
    }

    public Task MakeSafeAsync()
    {
        _outputsOn = false;
        return Task.CompletedTask;
    }

    public ValueTask DisposeAsync() => new(MakeSafeAsync());
}
