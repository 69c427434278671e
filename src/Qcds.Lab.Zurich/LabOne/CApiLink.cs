using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.Settings;
using static Qcds.Lab.Zurich.LabOne.ZiApi;

namespace Qcds.Lab.Zurich.LabOne;

/// <summary>The link through LabOne's C API, with its offline compiler.</summary>
internal sealed class CApiLink : ILabOneLink
{
    private const int ApiLevel = 6;
    private const int TextBufferBytes = 1024;

    private readonly TextVectorForm _textVectors;
    private readonly VectorAssembler _vectors = new();
    private readonly nint _event;
    private nint _connection;

    public CApiLink(LabOneSettings settings)
    {
        Load(settings);
        _textVectors = settings.TextVectors;
        string action = $"connecting to {settings.Host}:{settings.Port}";
        if (ziAPIInit(out _connection) is not 0 and int refusal)
        {
            throw LabOneErrors.For(refusal, action, Describe(refusal));
        }

        _event = ziAPIAllocateEventEx();
        string? implementation = settings.AllowVersionMismatch ? "allow_version_mismatch=1" : null;
        if (ziAPIConnectEx(_connection, settings.Host, (ushort)settings.Port, ApiLevel, implementation) is not 0 and int code)
        {
            // The connection's last error is not valid here.
            Dispose();
            throw LabOneErrors.For(code, action, Describe(code));
        }
    }

    /// <summary>The library does not check for null, so using a closed link would end the process.</summary>
    private nint Connection => _connection != 0 ? _connection : throw new ObjectDisposedException(nameof(CApiLink));

    public void ConnectDevice(string serial, string deviceInterface) =>
        Check(ziAPIConnectDevice(Connection, serial, deviceInterface, null), "connecting", serial);

    public void SetInteger(string path, long value) => Check(ziAPISetValueI(Connection, path, value), "setting", path);

    public long SetIntegerAndConfirm(string path, long value)
    {
        Check(ziAPISyncSetValueI(Connection, path, ref value), "setting", path);
        return value;
    }

    public void SetDouble(string path, double value) => Check(ziAPISetValueD(Connection, path, value), "setting", path);

    public void SetComplex(string path, Complex value) =>
        Check(ziAPISetComplexData(Connection, path, value.Real, value.Imaginary), "setting", path);

    public void SetVector(string path, ushort[] words) => Send<ushort>(path, words, ZiElementType.Words);

    public void SetVector(string path, double[] values) => Send<double>(path, values, ZiElementType.Doubles);

    public void SetVector(string path, string text)
    {
        // The NUL is there in memory even when it is not counted, in case the library looks for it.
        ReadOnlySpan<byte> terminated = Encoding.UTF8.GetBytes(text + '\0');
        Send(
            path,
            _textVectors == TextVectorForm.AsciiWithNul ? terminated : terminated[..^1],
            _textVectors == TextVectorForm.Bytes ? ZiElementType.Bytes : ZiElementType.Text);
    }

    public long GetInteger(string path)
    {
        Check(ziAPIGetValueI(Connection, path, out long value), "reading", path);
        return value;
    }

    public double GetDouble(string path)
    {
        Check(ziAPIGetValueD(Connection, path, out double value), "reading", path);
        return value;
    }

    public string GetString(string path)
    {
        byte[] buffer = new byte[TextBufferBytes];
        int code = ziAPIGetValueString(Connection, path, buffer, out uint needed, (uint)buffer.Length);
        if (code == LabOneErrors.BufferTooSmall && needed > buffer.Length)
        {
            buffer = new byte[needed];
            code = ziAPIGetValueString(Connection, path, buffer, out _, (uint)buffer.Length);
        }

        Check(code, "reading", path);
        return TextOf(buffer);
    }

    public void RequestVector(string path) => Check(ziAPIGetValueAsPollData(Connection, path), "reading", path);

    public void Sync()
    {
        Check(ziAPISync(Connection), "waiting for", "the devices");
        _vectors.Clear();
    }

    public void Subscribe(string path) => Check(ziAPISubscribe(Connection, path), "subscribing to", path);

    public void Unsubscribe(string path) => Check(ziAPIUnSubscribe(Connection, path), "unsubscribing from", path);

    public IReadOnlyList<NodeVector> Poll(TimeSpan wait)
    {
        while (true)
        {
            Check(ziAPIPollDataEx(Connection, _event, (uint)wait.TotalMilliseconds), "waiting for", "data");
            ZiEvent polled = Marshal.PtrToStructure<ZiEvent>(_event);
            if (polled.ValueType == ZiEvent.NoValue)
            {
                return [];
            }

            string path = Marshal.PtrToStringUTF8(_event + ZiEvent.PathOffset)!;
            if (polled.ValueType != ZiEvent.VectorValue && !polled.IsScalar)
            {
                throw new InstrumentException(
                    $"LabOne sent {Require.Printable(path)} as an event of type {polled.ValueType}, which the driver does not know; " +
                    $"a vector is {ZiEvent.VectorValue}. Look it up under ZIValueType_enum in the installed ziAPI.h.");
            }

            if (!polled.IsScalar && _vectors.Add(path, polled.Value) is { } vector)
            {
                return [vector];
            }
        }
    }

    public string LoadProgram(AwgCore core, string source, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();

        // The compiler asks for a float, and a serialiser would write 2.4e9 as an integer.
        string arguments = core.SampleRateHz is { } rate ? $"{{\"samplerate\":{rate.ToString("F1", CultureInfo.InvariantCulture)}}}" : "{}";
        nint handle = ziAPIAllocateCompileResult();
        try
        {
            int code = ziAPICompileSeqC(source, core.DeviceType, core.Options, (uint)core.Index, arguments, handle);
            ZiCompileResult result = Marshal.PtrToStructure<ZiCompileResult>(handle);
            string messages = CompilerMessages(Marshal.PtrToStringUTF8(result.ExtraJson) ?? "");
            if (code != 0 || result.ElfBytes == 0)
            {
                throw LabOneErrors.CompilerFailure(core, messages.Length > 0 ? messages : Describe(code));
            }

            byte[] elf = new byte[result.ElfBytes];
            Marshal.Copy(result.Elf, elf, 0, elf.Length);
            Send<byte>($"/{core.Serial}/awgs/{core.Index}/elf/data", elf, ZiElementType.Bytes);
            return messages;
        }
        finally
        {
            ziAPIDeallocateCompileResult(handle);
        }
    }

    public void Dispose()
    {
        // Destroying a connection twice can crash. Nothing can be done about a failure to close.
        if (Interlocked.Exchange(ref _connection, 0) is not 0 and nint connection)
        {
            _ = ziAPIDisconnect(connection);
            _ = ziAPIDestroy(connection);
            ziAPIDeallocateEventEx(_event);
        }
    }

    /// <summary>The C reference calls the member "message" and the Python one "messages".</summary>
    private static string CompilerMessages(string json)
    {
        try
        {
            return JsonNode.Parse(json) is JsonObject extra ? (extra["messages"] ?? extra["message"])?.ToString() ?? "" : json;
        }
        catch (JsonException)
        {
            return json;
        }
    }

    private static string Describe(int code) =>
        (ziAPIGetError(code, out nint text, out _) == 0 ? Marshal.PtrToStringUTF8(text) : null) ?? "unknown error";

    private static string TextOf(ReadOnlySpan<byte> buffer) =>
        Encoding.UTF8.GetString(buffer.IndexOf((byte)0) is >= 0 and int end ? buffer[..end] : buffer);

    private void Send<T>(string path, ReadOnlySpan<T> elements, ZiElementType type)
        where T : unmanaged =>
        Check(ziAPISetVector(Connection, path, MemoryMarshal.AsBytes(elements), type, (ulong)elements.Length), "writing", path);

    private void Check(int code, string verb, string subject)
    {
        if (code != 0)
        {
            byte[] buffer = new byte[TextBufferBytes];
            string last = ziAPIGetLastError(Connection, buffer, (uint)buffer.Length) == 0 ? TextOf(buffer) : "";
            throw LabOneErrors.For(code, $"{verb} {subject}", last.Length > 0 ? last : Describe(code));
        }
    }
}
