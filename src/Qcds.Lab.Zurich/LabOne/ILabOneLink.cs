using System.Numerics;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Zurich.LabOne;

/// <summary>
/// One connection to a LabOne data server. Calls block, and one thread makes them at a time. Paths are absolute.
/// A failure is an <see cref="InstrumentException"/>; a <see cref="TransientFaultException"/> if a new connection may cure it.
/// </summary>
public interface ILabOneLink : IDisposable
{
    void ConnectDevice(string serial, string deviceInterface);

    void SetInteger(string path, long value);

    /// <summary>Waits for the device, and returns the value that it took.</summary>
    long SetIntegerAndConfirm(string path, long value);

    void SetDouble(string path, double value);

    void SetComplex(string path, Complex value);

    void SetVector(string path, ushort[] words);

    void SetVector(string path, double[] values);

    void SetVector(string path, string text);

    long GetInteger(string path);

    double GetDouble(string path);

    string GetString(string path);

    /// <summary>Makes a later <see cref="Poll"/> return the vector's present value. LabOne has no other way to read one.</summary>
    void RequestVector(string path);

    /// <summary>Waits until all settings have reached the devices. It discards the vectors that have not been polled.</summary>
    void Sync();

    void Subscribe(string path);

    void Unsubscribe(string path);

    /// <summary>The whole vectors that have arrived, waiting about this long for one.</summary>
    IReadOnlyList<NodeVector> Poll(TimeSpan wait);

    /// <summary>Compiles SeqC and sends it to a core, which empties the core's waveforms and command table.</summary>
    /// <returns>The compiler's warnings, or an empty string.</returns>
    string LoadProgram(AwgCore core, string source, CancellationToken cancellation);
}

/// <summary>A sequencer, with what the compiler must know of its device.</summary>
/// <param name="Options">As the device lists them, one a line.</param>
/// <param name="SampleRateHz">Null where the device has only one rate.</param>
public sealed record AwgCore(string Serial, int Index, string DeviceType, string Options, double? SampleRateHz)
{
    public override string ToString() => $"{DeviceType} {Serial} core {Index}";
}

/// <summary>The value of a vector node: numbers, or text where its elements are bytes.</summary>
public sealed record NodeVector(string Path, double[] Numbers, string Text = "")
{
    /// <summary>Servers differ in the letter case of the paths that they report.</summary>
    public bool IsOf(string path) => Path.Equals(path, StringComparison.OrdinalIgnoreCase);
}
