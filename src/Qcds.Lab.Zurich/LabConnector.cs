using System.Net;
using Qcds.Lab.Core;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.LabOne;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich;

/// <summary>The real instruments, at the addresses in the config.</summary>
public sealed class LabConnector(ZurichSettings settings) : IRackConnector
{
    public bool IsSimulated => false;

    public void RequireAddresses()
    {
        if (settings.UnfilledKeys is { Count: > 0 } keys)
        {
            throw new BadInputException(
                string.Join(", ", keys),
                $"not filled in. The Zurich driver contacts nothing until every address is set.{LibraryProblem()}");
        }
    }

    public string LoadLibrary()
    {
        if (settings.LabOne.Binding == LabOneBinding.C)
        {
            ZiApi.Load(settings.LabOne);
        }
        else
        {
            (DotNetLink.Load(settings.LabOne).Client as IDisposable)?.Dispose();
        }

        return LabOneLibrary.Locate(settings.LabOne);
    }

    public ILabOneLink OpenLabOne() =>
        settings.LabOne.Binding == LabOneBinding.C ? new CApiLink(settings.LabOne) : new DotNetLink(settings.LabOne);

    public EndPoint AddressOf(SourceSettings source) =>
        IPAddress.TryParse(source.Host, out IPAddress? address)
            ? new IPEndPoint(address, source.Port)
            : new DnsEndPoint(source.Host, source.Port);

    /// <summary>Someone who is setting up wants to hear of both at once.</summary>
    private string LibraryProblem()
    {
        try
        {
            _ = LoadLibrary();
            return "";
        }
        catch (InstrumentException error)
        {
            return $"\n{error.Message}";
        }
    }
}
