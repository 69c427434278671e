using System.Numerics;
using Qcds.Lab.VirtualRack.SeqC;
using Qcds.Lab.Zurich.LabOne;

namespace Qcds.Lab.VirtualRack.LabOne;

/// <summary>
/// One client's connection to the emulated data server: its devices, its subscriptions and the vectors that it has yet to poll.
/// </summary>
public sealed class EmulatedLink(EmulatedRack rack) : ILabOneLink
{
    private const string Release = "25.10 (emulated)";

    private readonly Dictionary<string, EmulatedDevice> _devices = [];
    private readonly HashSet<string> _subscriptions = [];
    private readonly List<NodeVector> _unpolled = [];
    private int _failure;

    public void ConnectDevice(string serial, string deviceInterface) => Serve(serial, () =>
        _devices[serial] = rack.Devices.FirstOrDefault(device => device.Serial == serial)
            ?? throw NodeTree.Refusal(LabOneErrors.DeviceNotFound, serial, "device not found"));

    public void SetInteger(string path, long value) => Write(path, value);

    public long SetIntegerAndConfirm(string path, long value) => (long)At(path, (device, node) =>
    {
        device.Write(node, value);
        return device.Nodes[node];
    });

    public void SetDouble(string path, double value) => Write(path, value);

    public void SetComplex(string path, Complex value) => Write(path, value);

    public void SetVector(string path, ushort[] words) => Write(path, words);

    public void SetVector(string path, double[] values) => Write(path, values);

    public void SetVector(string path, string text) => Write(path, new TextVector(text));

    public long GetInteger(string path) => Read<long>(path);

    public double GetDouble(string path) => Read<double>(path);

    public string GetString(string path) => path == "/zi/about/version" ? Serve(path, () => Release) : Read<string>(path);

    public void RequestVector(string path) => At(path, (device, node) =>
    {
        _unpolled.Add(device.Nodes.Read(node) switch
        {
            TextVector text => new NodeVector(path, [], text.Text),
            double[] values => new NodeVector(path, values),
            _ => throw NodeTree.Refusal(LabOneErrors.TypeMismatch, path, "the node is no vector"),
        });
        return _unpolled;
    });

    public void Sync() => Serve("sync", TakeUnpolled);

    public void Subscribe(string path) => At(path, (device, node) => (device.Nodes.Read(node), _subscriptions.Add(path)));

    public void Unsubscribe(string path) => At(path, (_, _) => _subscriptions.Remove(path));

    public IReadOnlyList<NodeVector> Poll(TimeSpan wait)
    {
        if (Serve("poll", TakeUnpolled) is { Length: > 0 } vectors)
        {
            return vectors;
        }

        Thread.Sleep(rack.TimeToNextEvent(atMost: wait));
        return Serve("poll", TakeUnpolled);
    }

    public string LoadProgram(AwgCore core, string source, CancellationToken cancellation) => At($"/{core.Serial}/awgs", (device, _) =>
    {
        try
        {
            device.LoadProgram(core, source);
            return "";
        }
        catch (SeqCException error)
        {
            throw LabOneErrors.CompilerFailure(core, error.Message);
        }
    });

    public void Dispose() => rack.Disconnect(this);

    /// <summary>From now on every call fails with this code.</summary>
    public void Break(int code) => _failure = code;

    /// <summary>As some servers do, it reports the path in capitals.</summary>
    public void Deliver(string path, double[] values) =>
        _unpolled.AddRange(_subscriptions.Contains(path) ? [new NodeVector(path.ToUpperInvariant(), values)] : []);

    private NodeVector[] TakeUnpolled()
    {
        NodeVector[] vectors = [.. _unpolled];
        _unpolled.Clear();
        return vectors;
    }

    private void Write(string path, object value) => At(path, (device, node) =>
    {
        device.Write(node, value);
        return value;
    });

    private T Read<T>(string path) => At(
        path,
        (device, node) => device.Read(node) is T value
            ? value
            : throw NodeTree.Refusal(LabOneErrors.TypeMismatch, path, $"the node is no {typeof(T).Name}"));

    private T At<T>(string path, Func<EmulatedDevice, string, T> act) => Serve(path, () =>
        path.ToLowerInvariant().Split('/', 3) is ["", var serial, var node] && _devices.TryGetValue(serial, out EmulatedDevice? device)
            ? act(device, node)
            : throw NodeTree.Refusal(LabOneErrors.NodeNotFound, path, "no such device is connected"));

    private T Serve<T>(string subject, Func<T> act) => rack.Serve(() => _failure == 0
        ? act()
        : throw NodeTree.Refusal(_failure, subject, _failure == LabOneErrors.Timeout ? "time-out" : "the connection was lost"));
}
