using Microsoft.Extensions.Logging;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.Instruments;
using Qcds.Lab.Zurich.LabOne;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich;

/// <summary>The six instruments, each connected when it is first used.</summary>
internal sealed class RackConnections(ZurichSettings settings, IRackConnector connector, ILogger logger) : IDisposable
{
    private readonly Dictionary<SourceSettings, Sgs100a> _sources = [];
    private ILabOneLink? _link;
    private Hdawg? _hdawg;
    private Uhfqa? _uhfqa;

    public Hdawg Hdawg => _hdawg ??= new Hdawg(NodesOf(settings.Hdawg.Device), settings);

    public Uhfqa Uhfqa => _uhfqa ??= new Uhfqa(NodesOf(settings.Uhfqa.Device), settings);

    private ILabOneLink Link => _link ??= connector.OpenLabOne();

    public string LabOneRelease() => Link.GetString("/zi/about/version");

    public Sgs100a Source(SourceSettings source) => _sources.TryGetValue(source, out Sgs100a? connected)
        ? connected
        : _sources[source] = new Sgs100a(new ScpiConnection(connector.AddressOf(source), source.ToString(), settings.Timeout), source);

    /// <summary>Switches off every instrument that can be reached, the pump first, whatever happens with the others.</summary>
    /// <returns>Why an instrument could not be confirmed off, for each such one.</returns>
    public List<string> SwitchOff()
    {
        List<string> failures = [];
        void Insist(object instrument, Action switchOff, Action disconnect)
        {
            // The second try is on a new connection, since a broken one is the usual reason to be here.
            for (int attempt = 1; attempt <= 2; attempt++)
            {
                try
                {
                    switchOff();
                    return;
                }
                catch (InstrumentException error)
                {
                    disconnect();
                    failures.AddRange(attempt == 2 ? [$"{instrument} ({error.Message})"] : []);
                }
            }
        }

        foreach (SourceSettings source in settings.Sources)
        {
            Insist(source, () => Source(source).SwitchOff(), () => Disconnect(source));
        }

        Insist(settings.Hdawg.Device, () => Hdawg.SwitchOff(), DisconnectLabOne);
        Insist(settings.Uhfqa.Device, () => Uhfqa.SwitchOff(), DisconnectLabOne);
        return failures;
    }

    public void Dispose()
    {
        DisconnectLabOne();
        foreach (SourceSettings source in settings.Sources)
        {
            Disconnect(source);
        }
    }

    private DeviceNodes NodesOf(LabOneDevice device) => new(Link, device, settings.Timeout, logger);

    private void Disconnect(SourceSettings source)
    {
        _sources.Remove(source, out Sgs100a? connected);
        connected?.Dispose();
    }

    private void DisconnectLabOne()
    {
        _link?.Dispose();
        (_link, _hdawg, _uhfqa) = (null, null, null);
    }
}
