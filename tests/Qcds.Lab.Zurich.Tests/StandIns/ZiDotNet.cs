using System.Numerics;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich;
using Qcds.Lab.Zurich.LabOne;

// A stand-in for LabOne's .NET API, with the vendor's names and signatures, served from a rack.
// The binding loads this test assembly as if it were ziDotNET-win64.dll.
namespace zhinst;

internal enum ZIAPIVersion_enum
{
    ZI_API_VERSION_1 = 1,
    ZI_API_VERSION_6 = 6,
}

internal sealed class ZIException(string message) : Exception(message);

internal sealed record ZIVector(object data)
{
    public static implicit operator ZIVector(byte[] data) => new((object)data);

    public static implicit operator ZIVector(ushort[] data) => new((object)data);

    public static implicit operator ZIVector(double[] data) => new((object)data);

    public static implicit operator ZIVector(string data) => new((object)data);
}

internal sealed record ZIVectorData(byte flags, ZIVector? vector);

internal sealed record Chunk(ZIVectorData[] vectorData);

internal sealed record Lookup(Dictionary<string, Chunk[]> nodes);

internal sealed class ziDotNET : IDisposable
{
    private static int _open;

    private ILabOneLink? _link;

    public static IRackConnector? Rack { get; set; }

    public static (string Host, ushort Port, ZIAPIVersion_enum Level, bool AllowVersionMismatch) Connection { get; private set; }

    /// <summary>Clients and modules that have not been released.</summary>
    public static int Open => _open;

    public static void CountOpen(int change) => Interlocked.Add(ref _open, change);

    public void init(string host, ushort port, ZIAPIVersion_enum level) => init(host, port, level, false);

    public void init(string host, ushort port, ZIAPIVersion_enum level, bool allowVersionMismatch)
    {
        Connection = (host, port, level, allowVersionMismatch);
        _link = Ask(_ => Rack!.OpenLabOne());
        CountOpen(1);
    }

    public void disconnect() => _link?.Dispose();

    public void Dispose() => CountOpen(_link is null ? 0 : -1);

    public void connectDevice(string serial, string iface, string ifaceParams) =>
        Do(link => link.ConnectDevice(serial, iface + ifaceParams));

    public void setInt(string path, long value) => Do(link => link.SetInteger(path, value));

    public void syncSetInt(string path, long value) => Do(link => link.SetIntegerAndConfirm(path, value));

    public void setDouble(string path, double value) => Do(link => link.SetDouble(path, value));

    public void setComplex(string path, ValueType value) => Do(link => link.SetComplex(path, (Complex)value));

    public void setVector(string path, ZIVector vector) => Do(vector.data switch
    {
        ushort[] words => link => link.SetVector(path, words),
        double[] values => link => link.SetVector(path, values),
        var text => link => link.SetVector(path, (string)text),
    });

    public long getInt(string path) => Ask(link => link.GetInteger(path));

    public double getDouble(string path) => Ask(link => link.GetDouble(path));

    public string getByte(string path) => Ask(link => link.GetString(path));

    public void getAsEvent(string path) => Do(link => link.RequestVector(path));

    public void sync() => Do(link => link.Sync());

    public void subscribe(string path) => Do(link => link.Subscribe(path));

    public void unsubscribe(string path) => Do(link => link.Unsubscribe(path));

    /// <summary>Results come back as floats, in several chunks of several vectors.</summary>
    public Lookup poll(double duration, ulong timeoutMs, uint flags, ulong bufferSize)
    {
        Assert.Equal((100ul, 0u, 1ul), (timeoutMs, flags, bufferSize));
        static IEnumerable<ZIVector> Pieces(NodeVector vector) =>
            vector.Text.Length > 0
                ? [vector.Text]
                : vector.Numbers.Select(value => (float)value).Chunk(7).Select(piece => new ZIVector(piece));
        return new Lookup(Ask(link => link.Poll(TimeSpan.FromSeconds(duration))).ToDictionary(
            vector => vector.Path,
            vector => Pieces(vector).Select(piece => new ZIVectorData(1, piece)).Chunk(2).Select(data => new Chunk(data)).ToArray()));
    }

    public ziModule awgModule() => new(_link!);

    private void Do(Action<ILabOneLink> act) => Ask(link =>
    {
        act(link);
        return 0;
    });

    private T Ask<T>(Func<ILabOneLink, T> ask)
    {
        try
        {
            return ask(_link!);
        }
        catch (InstrumentException error)
        {
            throw new ZIException(
                $"ZIAPIException with status code: {(error is TransientFaultException ? 32780 : 32768)}. {error.Message}");
        }
    }
}

/// <summary>The AWG module. Compiling and uploading each stay pending for the first time that they are asked about.</summary>
internal sealed class ziModule(ILabOneLink link)
{
    private readonly Dictionary<string, object> _values = new() { ["index"] = 0L, ["elf/status"] = -1L };
    private bool _executing;
    private string? _source;
    private int _questions;

    /// <summary>The only parameters that it has, with their types.</summary>
    public static Dictionary<string, string> Parameters { get; } = new()
    {
        ["device"] = "String",
        ["index"] = "Integer",
        ["compiler/sourcestring"] = "String",
        ["compiler/status"] = "Integer",
        ["compiler/statusstring"] = "String",
        ["elf/status"] = "Integer",
        ["progress"] = "Double",
    };

    public void execute()
    {
        _executing = true;
        ziDotNET.CountOpen(1);
    }

    public void clear()
    {
        _executing = false;
        ziDotNET.CountOpen(-1);
    }

    public void setInt(string path, long value) => _values[Known(path, "Integer")] = value;

    public void setByte(string path, string value)
    {
        _values[Known(path, "String")] = value;
        if (path == "compiler/sourcestring" && _executing)
        {
            (_source, _questions) = (value, 0);
            (_values["compiler/status"], _values["compiler/statusstring"], _values["elf/status"], _values["progress"]) = (-1L, "", 2L, 0.0);
        }
    }

    public long getInt(string path)
    {
        long value = (long)_values[Known(path, "Integer")];
        if (_source is not null && ++_questions == 1)
        {
            bool refused = _source.Contains("#error");
            (_values["compiler/status"], _values["compiler/statusstring"]) =
                refused ? (1L, "line 1: refused") : _source.Contains("// warn") ? (2L, "a warning") : (0L, "Compilation successful");
        }
        else if (_source is not null && path == "elf/status")
        {
            Upload(_source);
        }

        return value;
    }

    public double getDouble(string path) => (double)_values[Known(path, "Double")];

    public string getString(string path) => (string)_values[Known(path, "String")];

    private static string Known(string path, string type) =>
        Parameters.GetValueOrDefault(path) == type ? path : throw new ZIException($"No {type} {path}");

    private void Upload(string source)
    {
        string serial = (string)_values["device"];
        string type = link.GetString($"/{serial}/features/devtype");
        double? rate = type == "UHFQA" ? null : link.GetDouble($"/{serial}/system/clocks/sampleclock/freq");
        link.LoadProgram(
            new AwgCore(serial, (int)(long)_values["index"], type, link.GetString($"/{serial}/features/options"), rate), source, default);
        (_source, _values["elf/status"], _values["progress"]) = (null, 0L, 1.0);
    }
}
