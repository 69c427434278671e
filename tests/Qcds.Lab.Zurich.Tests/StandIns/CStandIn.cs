using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.LabOne;

namespace Qcds.Lab.Zurich.Tests.StandIns;

/// <summary>
/// Builds ziapi.c, and serves its callback from a rack. The library has one callback, so there is one of these at a time.
/// </summary>
internal sealed class CStandIn : IDisposable
{
    private static readonly Lazy<string?> Built = new(Build);

    private readonly IRackConnector _rack;
    private readonly Backend _backend;
    private readonly Queue<NodeVector> _polled = [];
    private readonly List<GCHandle> _pinned = [];
    private ILabOneLink? _link;

    public CStandIn(IRackConnector rack, int elementsPerBlock = 7, Quirks quirks = Quirks.None)
    {
        (_rack, _backend) = (rack, Serve);
        Export<Configure>("standInConfigure")(_backend, elementsPerBlock, quirks);
    }

    private delegate int Backend(string function, string path, ref Value value);

    private delegate void Configure(Backend backend, int elementsPerBlock, Quirks quirks);

    private delegate int Count();

    [Flags]
    public enum Quirks
    {
        None = 0,
        AsFloats = 1,
        LoseABlock = 2,
        FailTransfer = 4,
        NewEventType = 8,
    }

    /// <summary>Skips the test where there is no C compiler.</summary>
    public static string LibraryPath => Built.Value
        ?? throw new SkipException("The stand-in for LabOne's C library needs a C compiler named cc.");

    /// <summary>Connections, events and compiler results that have not been freed.</summary>
    public static int Allocations => Export<Count>("standInAllocations")();

    public (string Host, long Port, string? Implementation) Connection { get; private set; }

    public (long Type, long Elements) LastVector { get; private set; }

    public void Dispose() => Unpin();

    private static T Export<T>(string name) =>
        Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(NativeLibrary.Load(LibraryPath), name));

    private static string? Build()
    {
        string? compiler = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "cc"))
            .FirstOrDefault(File.Exists);
        if (compiler is null)
        {
            return null;
        }

        string library = Path.Combine(AppContext.BaseDirectory, "libziAPI-stand-in.so");
        string source = Repository.PathOf("tests/Qcds.Lab.Zurich.Tests/StandIns/ziapi.c");
        using Process build = Process.Start(
            new ProcessStartInfo(compiler, ["-shared", "-fPIC", "-Wall", "-o", library, source]) { RedirectStandardError = true })!;
        string errors = build.StandardError.ReadToEnd();
        build.WaitForExit();
        return build.ExitCode == 0 ? library : throw new InvalidOperationException(errors);
    }

    private static T[] Elements<T>(Value value)
        where T : struct
    {
        byte[] bytes = new byte[value.Count * Marshal.SizeOf<T>()];
        Marshal.Copy(value.Data, bytes, 0, bytes.Length);
        return MemoryMarshal.Cast<byte, T>(bytes).ToArray();
    }

    private int Serve(string function, string path, ref Value value)
    {
        Unpin();
        try
        {
            value = Answer(function, path, value);
            return 0;
        }
        catch (InstrumentException error)
        {
            value.Text = Pin(error.Message);
            return error is TransientFaultException ? LabOneErrors.ConnectionInvalid : LabOneErrors.General;
        }
    }

    private Value Answer(string function, string path, Value value)
    {
        string? text = Marshal.PtrToStringUTF8(value.Text);
        Action act = function switch
        {
            "Connect" => () => (Connection, _link) = ((path, value.Integer, text), _rack.OpenLabOne()),
            "Disconnect" => () => _link?.Dispose(),
            "ConnectDevice" => () => _link!.ConnectDevice(path, text!),
            "SetI" => () => _link!.SetInteger(path, value.Integer),
            "SyncSetI" => () => value.Integer = _link!.SetIntegerAndConfirm(path, value.Integer),
            "SetD" => () => _link!.SetDouble(path, value.Real),
            "SetComplex" => () => _link!.SetComplex(path, new Complex(value.Real, value.Imaginary)),
            "SetVector" => () => SetVector(path, value),
            "GetI" => () => value.Integer = _link!.GetInteger(path),
            "GetD" => () => value.Real = _link!.GetDouble(path),
            "GetString" => () => value.Text = Pin(_link!.GetString(path)),
            "Request" => () => _link!.RequestVector(path),
            "Subscribe" => () => _link!.Subscribe(path),
            "Unsubscribe" => () => _link!.Unsubscribe(path),
            "Sync" => _link!.Sync,
            _ => () => value = Poll(TimeSpan.FromMilliseconds(value.Integer)),
        };
        act();
        return value;
    }

    private void SetVector(string path, Value value)
    {
        LastVector = (value.Type, value.Count);
        if (value.Type == 1)
        {
            _link!.SetVector(path, Elements<ushort>(value));
        }
        else if (value.Type == 5)
        {
            _link!.SetVector(path, Elements<double>(value));
        }
        else if (Encoding.UTF8.GetString(Elements<byte>(value)).Split('\0') is [var type, var options, var core, var json, var source]
            && value.Type == 0)
        {
            // The rate is documented as a float, so an integer does not count.
            double? rate = json.Contains('.') ? (double?)JsonNode.Parse(json)!["samplerate"] : null;
            AwgCore target = new(path.Split('/')[1], int.Parse(core, provider: null), type, options, rate);
            _link!.LoadProgram(
                path.EndsWith($"/awgs/{core}/elf/data", StringComparison.Ordinal) ? target : target with { Index = 99 }, source, default);
        }
        else
        {
            _link!.SetVector(path, Encoding.UTF8.GetString(Elements<byte>(value)).TrimEnd('\0'));
        }
    }

    private Value Poll(TimeSpan wait)
    {
        foreach (NodeVector arrived in _polled.Count == 0 ? _link!.Poll(wait) : [])
        {
            _polled.Enqueue(arrived);
        }

        return !_polled.TryDequeue(out NodeVector? vector) ? default
            : vector.Text.Length > 0 ? new Value
            {
                Text = Pin(vector.Path),
                Data = Pin(vector.Text),
                Count = vector.Text.Length + 1,
                Type = 6,
            }
            : new Value { Text = Pin(vector.Path), Data = Pin(vector.Numbers), Count = vector.Numbers.Length, Type = 5 };
    }

    private nint Pin(object data)
    {
        _pinned.Add(GCHandle.Alloc(data is string text ? Encoding.UTF8.GetBytes(text + '\0') : data, GCHandleType.Pinned));
        return _pinned[^1].AddrOfPinnedObject();
    }

    private void Unpin()
    {
        _pinned.ForEach(handle => handle.Free());
        _pinned.Clear();
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct Value
    {
        public long Integer;
        public double Real;
        public double Imaginary;
        public nint Text;
        public nint Data;
        public long Count;
        public long Type;
    }
}
