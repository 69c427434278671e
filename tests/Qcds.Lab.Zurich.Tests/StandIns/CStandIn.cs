using System.Collections.Concurrent;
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
    private readonly ConcurrentDictionary<nint, Client> _clients = [];

    public CStandIn(IRackConnector rack, int elementsPerBlock = 7, Quirks quirks = Quirks.None)
    {
        (_rack, _backend) = (rack, Serve);
        Export<Configure>("standInConfigure")(_backend, elementsPerBlock, quirks);
    }

    private delegate int Backend(nint connection, string function, string path, ref Value value);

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

    public void Dispose() => _clients.Values.ToList().ForEach(client => client.Unpin());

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

    private int Serve(nint connection, string function, string path, ref Value value)
    {
        Client client = _clients.GetOrAdd(connection, _ => new Client());
        client.Unpin();
        try
        {
            value = Answer(client, function, path, value);
            return 0;
        }
        catch (InstrumentException error)
        {
            value.Text = client.Pin(error.Message);
            return error is TransientFaultException ? LabOneErrors.ConnectionInvalid : LabOneErrors.General;
        }
    }

    private Value Answer(Client client, string function, string path, Value value)
    {
        string? text = Marshal.PtrToStringUTF8(value.Text);
        Action act = function switch
        {
            "Connect" => () => (Connection, client.Link) = ((path, value.Integer, text), _rack.OpenLabOne()),
            "Disconnect" => () => client.Link?.Dispose(),
            "ConnectDevice" => () => client.Link!.ConnectDevice(path, text!),
            "SetI" => () => client.Link!.SetInteger(path, value.Integer),
            "SyncSetI" => () => value.Integer = client.Link!.SetIntegerAndConfirm(path, value.Integer),
            "SetD" => () => client.Link!.SetDouble(path, value.Real),
            "SetComplex" => () => client.Link!.SetComplex(path, new Complex(value.Real, value.Imaginary)),
            "SetVector" => () => SetVector(client, path, value),
            "GetI" => () => value.Integer = client.Link!.GetInteger(path),
            "GetD" => () => value.Real = client.Link!.GetDouble(path),
            "GetString" => () => value.Text = client.Pin(client.Link!.GetString(path)),
            "Request" => () => client.Link!.RequestVector(path),
            "Subscribe" => () => client.Link!.Subscribe(path),
            "Unsubscribe" => () => client.Link!.Unsubscribe(path),
            "Sync" => client.Link!.Sync,
            _ => () => value = Poll(client, TimeSpan.FromMilliseconds(value.Integer)),
        };
        act();
        return value;
    }

    private void SetVector(Client client, string path, Value value)
    {
        LastVector = (value.Type, value.Count);
        if (value.Type == 1)
        {
            client.Link!.SetVector(path, Elements<ushort>(value));
        }
        else if (value.Type == 5)
        {
            client.Link!.SetVector(path, Elements<double>(value));
        }
        else if (Encoding.UTF8.GetString(Elements<byte>(value)).Split('\0') is [var type, var options, var core, var json, var source]
            && value.Type == 0)
        {
            // The rate is documented as a float, so an integer does not count.
            double? rate = json.Contains('.') ? (double?)JsonNode.Parse(json)!["samplerate"] : null;
            AwgCore target = new(path.Split('/')[1], int.Parse(core, provider: null), type, options, rate);
            client.Link!.LoadProgram(
                path.EndsWith($"/awgs/{core}/elf/data", StringComparison.Ordinal) ? target : target with { Index = 99 }, source, default);
        }
        else
        {
            client.Link!.SetVector(path, Encoding.UTF8.GetString(Elements<byte>(value)).TrimEnd('\0'));
        }
    }

    private static Value Poll(Client client, TimeSpan wait)
    {
        foreach (NodeVector arrived in client.Polled.Count == 0 ? client.Link!.Poll(wait) : [])
        {
            client.Polled.Enqueue(arrived);
        }

        return !client.Polled.TryDequeue(out NodeVector? vector) ? default
            : vector.Text.Length > 0 ? new Value
            {
                Text = client.Pin(vector.Path),
                Data = client.Pin(vector.Text),
                Count = vector.Text.Length + 1,
                Type = 6,
            }
            : new Value { Text = client.Pin(vector.Path), Data = client.Pin(vector.Numbers), Count = vector.Numbers.Length, Type = 5 };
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

    /// <summary>One connection of the library's.</summary>
    private sealed class Client
    {
        private readonly List<GCHandle> _pinned = [];

        public ILabOneLink? Link { get; set; }

        public Queue<NodeVector> Polled { get; } = [];

        public nint Pin(object data)
        {
            _pinned.Add(GCHandle.Alloc(data is string text ? Encoding.UTF8.GetBytes(text + '\0') : data, GCHandleType.Pinned));
            return _pinned[^1].AddrOfPinnedObject();
        }

        public void Unpin()
        {
            _pinned.ForEach(handle => handle.Free());
            _pinned.Clear();
        }
    }
}
