using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Zurich.LabOne;

/// <summary>Sorts the result codes of ziAPI.h into transient and permanent. A code that is not known here is permanent.</summary>
public static class LabOneErrors
{
    public const int NodeNotFound = 0x4003;
    public const int General = 0x8000;
    public const int SocketConnect = 0x800A;
    public const int HostName = 0x800B;
    public const int ConnectionInvalid = 0x800C;
    public const int Timeout = 0x800D;
    public const int BufferTooSmall = 0x8010;
    public const int ReadOnly = 0x8013;
    public const int DeviceNotVisible = 0x8014;
    public const int DeviceInUse = 0x8015;
    public const int InterfaceUnsupported = 0x8016;
    public const int DeviceConnectTimeout = 0x8017;
    public const int OtherInterface = 0x8018;
    public const int FirmwareUpgradeNeeded = 0x8019;
    public const int TypeMismatch = 0x801A;
    public const int DeviceNotFound = 0x801B;
    public const int TooManyConnections = 0x801D;
    public const int BadArgument = 0x801F;
    public const int VectorLength = 0x9007;
    public const int VectorType = 0x900D;
    public const int DeviceTimeout = 0x9010;
    public const int DeviceBusy = 0x9012;
    public const int VectorQueueFull = 0x9014;
    public const int TooManyPending = 0x9102;

    /// <param name="action">What was being done, such as "setting /dev8000/sigouts/0/on".</param>
    /// <param name="detail">LabOne's own words.</param>
    public static InstrumentException For(int code, string action, string detail, Exception? cause = null)
    {
        string message = $"LabOne, {action}: {Require.Printable(detail.Trim().TrimEnd('.'))} (code 0x{code:X4}).{RemedyFor(code)}";
        return IsTransient(code) ? new TransientFaultException(message, cause)
            : code == NodeNotFound ? new MissingNodeException(message, cause)
            : new InstrumentException(message, cause);
    }

    public static InstrumentException CompilerFailure(AwgCore core, string detail) =>
        new($"{core}: LabOne's compiler refused the sequencer program: {Require.Printable(detail.Trim())} " +
            "`qcds compile --out` writes the program, to try in LabOne's own editor.");

    private static bool IsTransient(int code) => code
        is SocketConnect or ConnectionInvalid or Timeout or DeviceNotVisible or DeviceConnectTimeout or DeviceNotFound
        or TooManyConnections or DeviceTimeout or DeviceBusy or VectorQueueFull or TooManyPending;

    private static string RemedyFor(int code) => code switch
    {
        NodeNotFound => " The driver is written for LabOne 25.10 or later, with firmware to match.",
        SocketConnect or HostName or ConnectionInvalid =>
            " Check that the data server runs at zurich.labone.host, accepts remote clients, and is the same release as the library.",
        DeviceNotVisible or DeviceNotFound or DeviceConnectTimeout => " Check its power, its cable and the serial in the config.",
        TooManyConnections => " Lower zurich.labone.connections.",
        DeviceInUse => " Another data server holds the device. Disconnect it there.",
        InterfaceUnsupported or OtherInterface => " Set the device's interface in the config to the one that it is connected by.",
        FirmwareUpgradeNeeded => " Update the device's firmware in LabOne.",
        _ => "",
    };
}
