using System.Diagnostics.CodeAnalysis;
using System.Net;
using Qcds.Lab.Core;
using Qcds.Lab.Zurich.LabOne;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich;

/// <summary>Where the instruments are: in the lab, or emulated. The driver is the same for both.</summary>
public interface IRackConnector
{
    bool IsSimulated { get; }

    /// <exception cref="BadInputException">An address is missing.</exception>
    void RequireAddresses();

    /// <summary>Loads the client library without connecting.</summary>
    /// <returns>What was loaded.</returns>
    string LoadLibrary();

    ILabOneLink OpenLabOne();

    [SuppressMessage("Naming", "CA1716", Justification = "A keyword only in Visual Basic.")]
    EndPoint AddressOf(SourceSettings source);
}
