using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.Instruments;
using Qcds.Lab.Zurich.LabOne;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich;

/// <summary>The six instruments, each connected when it is first used.</summary>
internal sealed class RackConnections(ZurichSettings settings, IRackConnector connector, Notices notices) : IDisposable
{
    private readonly Dictionary<SourceSettings, Sgs100a> _sources = [];
    private readonly LinkPool _links = new(connector.OpenLabOne, settings.LabOne.Connections);
    private Hdawg? _hdawg;
    private Uhfqa? _uhfqa;

    public Hdawg Hdawg => _hdawg ??= new Hdawg(NodesOf(settings.Hdawg.Device), settings);

    public Uhfqa Uhfqa => _uhfqa ??= new Uhfqa(NodesOf(settings.Uhfqa.Device), settings);

    public string LabOneRelease() => _links.Link.GetString("/zi/about/version");

    /// <inheritdoc cref="LinkPool.SideBySide"/>
    /// <remarks>The instruments must be connected, and each source used by only one of the steps.</remarks>
    public void SideBySide(params IReadOnlyList<Action> steps) => _links.SideBySide(steps);

    public Sgs100a Source(SourceSettings source) => _sources.TryGetValue(source, out Sgs100a? connected)
        ? connected
        : _sources[source] =
            new Sgs100a(new ScpiConnection(connector.AddressOf(source), source.ToString(), settings.Timeout), source, notices);

    public void LockClocks(CancellationToken cancellation)
    {
        // The UHFQA goes first, since it may be the one that supplies the 10 MHz.
        Uhfqa.Setup.LockClock(cancellation);
        Hdawg.Clocks.Lock(cancellation);
    }

    /// <summary>Switches off every instrument that can be reached, the pump first, whatever happens with the others.</summary>
    /// <returns>The instruments that could not be confirmed off, and why.</returns>
    public List<(object Instrument, InstrumentException Error)> SwitchOff(CancellationToken cancellation)
    {
        List<Switch> pending =
        [
            .. settings.Sources.Select(source => new Switch(source, () => Source(source).SwitchOff(), () => Disconnect(source))),
            new(settings.Hdawg.Device, () => Hdawg.SwitchOff(), DisconnectLabOne),
            new(settings.Uhfqa.Device, () => Uhfqa.SwitchOff(), DisconnectLabOne),
        ];

        // Each has a first try before any has its second, on a new connection, so that a dead one does not keep the others on.
        pending.RemoveAll(instrument => instrument.TryOff(cancellation) is null);
        return
        [
            .. from instrument in pending
               let error = instrument.TryOff(cancellation)
               where error is not null
               select (instrument.Instrument, error),
        ];
    }

    public void Dispose()
    {
        DisconnectLabOne();
        foreach (SourceSettings source in settings.Sources)
        {
            Disconnect(source);
        }
    }

    private DeviceNodes NodesOf(LabOneDevice device) => new(_links, device, settings.Timeout, notices);

    private void Disconnect(SourceSettings source)
    {
        _sources.Remove(source, out Sgs100a? connected);
        connected?.Dispose();
    }

    private void DisconnectLabOne()
    {
        _links.Dispose();
        (_hdawg, _uhfqa) = (null, null);
    }

    private sealed record Switch(object Instrument, Action Off, Action Disconnect)
    {
        /// <returns>Null, or why it failed.</returns>
        public InstrumentException? TryOff(CancellationToken cancellation)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                Off();
                return null;
            }
            catch (InstrumentException error)
            {
                Disconnect();
                return error;
            }
        }
    }
}
