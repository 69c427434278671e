using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Text.RegularExpressions;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.LabOne;

namespace Qcds.Lab.VirtualRack.LabOne;

/// <summary>A node of an emulated device. Its value is a long, double, Complex or string, or a vector of words, doubles or text.</summary>
/// <param name="Accepts">Null if every value of its type is legal.</param>
public sealed record Node(object Initial, bool IsWritable, Func<object, bool>? Accepts = null);

/// <summary>The value of a vector node that holds text, as distinct from that of a string node.</summary>
public sealed record TextVector(string Text);

/// <summary>
/// The nodes of one device, by relative path. Like LabOne it refuses an unknown node, a wrong type and a read-only write.
/// </summary>
public sealed partial class NodeTree
{
    private readonly Dictionary<string, Node> _nodes = [];
    private readonly Dictionary<string, object> _values = [];

    public IReadOnlyDictionary<string, Node> Nodes => _nodes;

    /// <summary>The device's own access, which nothing restricts.</summary>
    public object this[string path]
    {
        get => _values[path];
        set => _values[path] = value;
    }

    public static InstrumentException Refusal(int code, string path, string reason) => LabOneErrors.For(code, $"at {path}", reason);

    /// <param name="pattern">A path in which {4} stands for each of 0 to 3.</param>
    public void Add(string pattern, Node node)
    {
        if (Index().Match(pattern) is not { Success: true } index)
        {
            (_nodes[pattern], _values[pattern]) = (node, node.Initial);
            return;
        }

        for (int value = 0; value < int.Parse(index.Groups[1].ValueSpan, provider: null); value++)
        {
            Add($"{pattern[..index.Index]}{value}{pattern[(index.Index + index.Length)..]}", node);
        }
    }

    public void AddInteger(string pattern, long initial, long minimum, long maximum) =>
        Add(pattern, new Node(initial, IsWritable: true, value => (long)value >= minimum && (long)value <= maximum));

    public void AddChoice(string pattern, long initial, params long[] others) =>
        Add(pattern, new Node(initial, IsWritable: true, value => (long)value == initial || others.Contains((long)value)));

    public void AddSwitch(string pattern, bool on = false) => AddInteger(pattern, on ? 1 : 0, 0, 1);

    public void AddNumber(string pattern, double initial, double minimum, double maximum) =>
        Add(pattern, new Node(initial, IsWritable: true, value => (double)value >= minimum && (double)value <= maximum));

    public void AddReadOnly(string pattern, object value) => Add(pattern, new Node(value, IsWritable: false));

    [SuppressMessage("Naming", "CA1720", Justification = "LabOne's name for the type that it reads.")]
    public long Integer(string path) => (long)_values[path];

    public bool IsOn(string path) => Integer(path) != 0;

    public double Number(string path) => (double)_values[path];

    public Complex ComplexNumber(string path) => (Complex)_values[path];

    public object Read(string path) => _values.GetValueOrDefault(path) ?? throw NotFound(path);

    public void Write(string path, object value)
    {
        Node node = _nodes.GetValueOrDefault(path) ?? throw NotFound(path);
        _values[path] = !node.IsWritable ? throw Refusal(LabOneErrors.ReadOnly, path, "the node is read-only")
            : value.GetType() != node.Initial.GetType()
                ? throw Refusal(LabOneErrors.TypeMismatch, path, $"the node takes no {value.GetType().Name}")
            : node.Accepts?.Invoke(value) == false ? throw Refusal(LabOneErrors.BadArgument, path, "the value is out of range")
            : value;
    }

    private static InstrumentException NotFound(string path) => Refusal(LabOneErrors.NodeNotFound, path, "node not found");

    [GeneratedRegex(@"\{([0-9]+)\}")]
    private static partial Regex Index();
}
