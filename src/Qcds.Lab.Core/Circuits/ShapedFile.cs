using System.Numerics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Core.Circuits;

/// <summary>The fields of a shaped protocol's file. <see cref="CircuitFile"/> adds those that it shares with a circuit's.</summary>
internal static partial class ShapedFile
{
    public const string Format = "qcds-shaped/1";

    /// <summary>Of both halves together. It keeps a file within <see cref="Limits.MaxDocumentBytes"/>, however it is indented.</summary>
    public const double LongestNs = 12_000;

    /// <summary>Far beyond any line's full scale, and small enough that no sum or square of the nodes overflows.</summary>
    private const double LargestDrive = 1000;

    public static ShapedDrives Read(JsonFields file)
    {
        if (file.Number("node_ns") is var spacing && spacing != DrivePair.NodeNs)
        {
            throw file.Fault("node_ns", $"{spacing} is not the spacing that this format has, {DrivePair.NodeNs} ns. Resample the drives.");
        }

        DriveLimits limits = file.Has("limits") ? file.Object("limits", ReadLimits) : new DriveLimits();
        ShapedDrives drives = new(ReadHalf(file, "before"), ReadHalf(file, "after"), limits);
        double durationNs = drives.Before.DurationNs + drives.After.DurationNs;
        return durationNs <= LongestNs
            ? drives
            : throw file.Fault("after", $"the two halves last {durationNs} ns together, which is more than the limit of {LongestNs} ns.");
    }

    public static JsonObject ToJson(ShapedDrives drives) => new()
    {
        ["format"] = Format,
        ["node_ns"] = DrivePair.NodeNs,
        ["limits"] = new JsonObject
        {
            ["displacement"] = drives.Limits.Displacement,
            ["rabi_over_pi_pulse"] = drives.Limits.RabiOverPiPulse,
            ["bandwidth_hz"] = drives.Limits.BandwidthHz,
            ["push_over_full_scale"] = drives.Limits.PushOverFullScale,
        },
        ["before"] = ToJson(drives.Before),
        ["after"] = ToJson(drives.After),
    };

    /// <summary>Puts each node of an indented file on one line, so that the file reads as a table.</summary>
    public static string WithNodesInRows(string json) => IndentedNode().Replace(json, "{$1 $2 $3 $4}");

    private static DriveLimits ReadLimits(JsonFields limits)
    {
        DriveLimits usual = new();
        double Optional(string name, double otherwise, double most) => limits.Has(name) ? limits.Number(name, 0, most) : otherwise;
        return new DriveLimits
        {
            Displacement = Optional("displacement", usual.Displacement, 1e4),
            RabiOverPiPulse = Optional("rabi_over_pi_pulse", usual.RabiOverPiPulse, 1e4),
            BandwidthHz = Optional("bandwidth_hz", usual.BandwidthHz, 1e10),
            PushOverFullScale = Optional("push_over_full_scale", usual.PushOverFullScale, 1),
        };
    }

    private static DrivePair ReadHalf(JsonFields file, string name)
    {
        static Complex Drive(JsonFields node, string drive) =>
            new(node.Number($"{drive}_re", -LargestDrive, LargestDrive), node.Number($"{drive}_im", -LargestDrive, LargestDrive));
        List<(Complex Rabi, Complex Push)> nodes = file.List(name, node => (Drive(node, "rabi"), Drive(node, "push")));
        if (nodes.Count < 2)
        {
            throw file.Fault(name, $"a half needs at least 2 nodes, its start and its end, and this has {nodes.Count}.");
        }

        foreach (int end in (int[])[0, nodes.Count - 1])
        {
            if (nodes[end] is var (rabi, push) && (rabi != 0 || push != 0))
            {
                throw file.Fault(
                    $"{name}[{end}]",
                    $"|rabi| is {rabi.Magnitude:G4} and |push| is {push.Magnitude:G4}, but both drives must be 0 where a half starts " +
                    "and ends. Add a node of zeros.");
            }
        }

        return new DrivePair([.. nodes.Select(node => node.Rabi)], [.. nodes.Select(node => node.Push)]);
    }

    private static JsonArray ToJson(DrivePair half) =>
    [
        .. half.RabiRadiansPerNs.Zip(half.PushPerNs, (rabi, push) => new JsonObject
        {
            ["rabi_re"] = rabi.Real, ["rabi_im"] = rabi.Imaginary, ["push_re"] = push.Real, ["push_im"] = push.Imaginary,
        }),
    ];

    [GeneratedRegex("""\{\n +("rabi_re".*)\n +(.*)\n +(.*)\n +(.*)\n +\}""")]
    private static partial Regex IndentedNode();
}
