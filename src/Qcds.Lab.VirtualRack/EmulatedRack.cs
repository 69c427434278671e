using System.Net;
using Qcds.Lab.VirtualRack.LabOne;
using Qcds.Lab.VirtualRack.Signals;
using Qcds.Lab.VirtualRack.Sources;
using Qcds.Lab.Zurich;
using Qcds.Lab.Zurich.LabOne;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.VirtualRack;

/// <summary>
/// A data server with an HDAWG and a UHFQA, four sources on loopback sockets, and a fridge. The server has no thread of its own:
/// a playback takes effect in the first call after its end, so a slow machine cannot pass for an instrument's time-out.
/// </summary>
public sealed class EmulatedRack : IRackConnector, IDisposable
{
    private readonly VirtualRackSettings _settings;
    private readonly TimeProvider _time;
    private readonly Lock _lock = new();
    private readonly Dictionary<string, (EmulatedSource Source, ScpiServer Server)> _sources = [];
    private readonly List<EmulatedLink> _links = [];
    private Playback? _playing;
    private Fault _fault;
    private bool _serverDown;

    public EmulatedRack(VirtualRackSettings settings, DevicePlay device, TimeProvider time)
    {
        (_settings, _time) = (settings, time);
        Hdawg = new EmulatedHdawg(settings.Zurich.Hdawg.Device.Serial, settings.Zurich.Hdawg.PrefetchSamples);
        Uhfqa = new EmulatedUhfqa(settings.Zurich.Uhfqa.Device.Serial) { DelayShiftsMonitor = settings.Zurich.Uhfqa.DelayShiftsMonitor };
        Fridge = new Fridge(settings, Uhfqa, device);
        foreach (SourceSettings line in settings.Zurich.Sources)
        {
            bool canPulse = line == settings.Zurich.Pump.Source && settings.Faults.Fault != Fault.NoPulseOption;
            EmulatedSource source = new(canPulse, line.IqModulation, hasLoOption: line.IqModulation);
            _sources[line.Line] = (source, new ScpiServer(source.Execute));
        }

        Hdawg.Started += Begin;
        Hdawg.Stopped += () => _playing = null;
        Uhfqa.Published += Publish;
        Strike(settings.Faults.AtStart);
    }

    public EmulatedHdawg Hdawg { get; }

    public EmulatedUhfqa Uhfqa { get; }

    internal Fridge Fridge { get; }

    public IEnumerable<EmulatedDevice> Devices => [Hdawg, Uhfqa];

    /// <summary>How many times the HDAWG has been started.</summary>
    public int Playbacks { get; private set; }

    public bool AnySourceOn => _sources.Values.Any(line => line.Source.Output.IsOn);

    public bool AnyOutputOn
    {
        get
        {
            lock (_lock)
            {
                return AnySourceOn || Hdawg.AnyMarkerLive || Devices.Any(device => device.AnyOutputOn);
            }
        }
    }

    public bool IsSimulated => true;

    public EmulatedSource SourceOf(SourceSettings line) => _sources[line.Line].Source;

    public void RequireAddresses()
    {
        // It has its own.
    }

    public string LoadLibrary() => "none is needed for the virtual rack";

    public EndPoint AddressOf(SourceSettings source) => _sources[source.Line].Server.Address;

    public ILabOneLink OpenLabOne() => Serve(() =>
    {
        _links.Add(
            _serverDown ? throw LabOneErrors.For(LabOneErrors.SocketConnect, "connecting", "the data server does not answer") : new(this));
        return _links[^1];
    });

    public void Disconnect(EmulatedLink link)
    {
        lock (_lock)
        {
            link.Break(LabOneErrors.ConnectionInvalid);
            _links.Remove(link);
        }
    }

    /// <summary>Answers one call of a client, after catching up with the time.</summary>
    public T Serve<T>(Func<T> call)
    {
        lock (_lock)
        {
            if (_playing is { } playback && _time.GetElapsedTime(playback.StartTimestamp) >= playback.Duration)
            {
                _playing = null;
                Complete(playback);
            }

            return call();
        }
    }

    public TimeSpan TimeToNextEvent(TimeSpan atMost)
    {
        lock (_lock)
        {
            TimeSpan left = _playing is { } playback ? playback.Duration - _time.GetElapsedTime(playback.StartTimestamp) : atMost;
            return TimeSpan.FromMilliseconds(Math.Clamp(Math.Ceiling(left.TotalMilliseconds), 0, atMost.TotalMilliseconds));
        }
    }

    public void Dispose()
    {
        foreach ((_, ScpiServer server) in _sources.Values)
        {
            server.Dispose();
        }
    }

    private void Begin(IReadOnlyList<CorePlayback> cores)
    {
        ZurichSettings cabling = _settings.Zurich;
        LineState StateOf(DriveSettings drive) => cores.FirstOrDefault(core => core.Core == drive.Core) is { } playing
            ? new LineState(drive, playing.First, playing.Second, SourceOf(drive.Source).Output)
            : new LineState(drive, default, default, SourceOf(drive.Source).Output);
        long samples = _settings.Simulator.RealTime ? cores.Max(core => core.Stretches.Sum(stretch => stretch.LengthSamples)) : 0;
        samples = (long)(samples / _settings.Simulator.RealTimeSpeed);
        _fault = _settings.Faults.In(++Playbacks);
        _playing = new Playback(
            cores,
            new DriveLines(cabling, StateOf(cabling.Qubit), StateOf(cabling.Oscillator), SourceOf(cabling.Pump.Source).Output),
            SourceOf(cabling.Readout.Source).Output,
            _time.GetTimestamp(),
            TimeSpan.FromSeconds(samples / EmulatedHdawg.SampleRateHz));
    }

    private void Complete(Playback playback)
    {
        foreach (CorePlayback core in playback.Cores)
        {
            Hdawg.Finish(core.Core);
        }

        Strike(_fault);
        Hdawg.Attempt(() => Fridge.Play(playback.Lines, playback.Cores, playback.ReadoutCarrier, _fault));
    }

    /// <summary>The faults of the instruments. Those of the signals are the fridge's.</summary>
    private void Strike(Fault fault)
    {
        _serverDown |= fault == Fault.ServerDown;
        switch (fault)
        {
            case Fault.DroppedConnection or Fault.ServerDown or Fault.Timeout:
                _links.ForEach(link => link.Break(fault == Fault.Timeout ? LabOneErrors.Timeout : LabOneErrors.ConnectionInvalid));
                break;
            case Fault.DroppedSource:
                _sources.Values.ToList().ForEach(line => line.Server.DropClients());
                break;
            case Fault.HoldOff:
                Uhfqa.CountHoldOffError();
                break;
            case Fault.PlaybackGap:
                Hdawg.ReportGap();
                break;
            case Fault.UnlockedClock:
                Hdawg.LoseReference();
                break;
            case Fault.UnlockedReadoutClock:
                Uhfqa.LoseReference();
                break;
            case Fault.UnlockedSource:
                SourceOf(_settings.Zurich.Qubit.Source).HasReference = false;
                break;
        }
    }

    private void Publish(string node, double[] values)
    {
        double[] sent = _fault switch
        {
            Fault.ShortVector => values[1..],
            Fault.LongVector => [0, .. values],
            _ => values,
        };
        _links.ForEach(link => link.Deliver($"/{Uhfqa.Serial}/{node}", sent));
    }

    private sealed record Playback(
        IReadOnlyList<CorePlayback> Cores, DriveLines Lines, SourceOutput ReadoutCarrier, long StartTimestamp, TimeSpan Duration);
}
