using System.Globalization;
using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Testing;

/// <summary>The drives of shaped-drives.csv as a shaped protocol. They score 0.873 on the example spiral, on the paper's device.</summary>
public static class ShapedReference
{
    public const double Accuracy = 0.873;

    private static readonly double[][] Rows = RowsOf(Repository.PathOf("tests/Qcds.Lab.Testing/data/shaped-drives.csv"));

    public static DeviceParameters Device { get; } = new(KerrReference.PaperDevice);

    public static Circuit Protocol { get; } =
        Circuit.Shaped("reference.shaped.json", new ShapedDrives(Half(0, 700), Half(800, 2800), new DriveLimits()));

    public static double[][] RowsOf(string path) =>
    [
        .. File.ReadLines(path).Skip(1)
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
    ];

    /// <summary>
    /// A node lies midway between two of the file's rows. Straight lines between plain means would flatten every curve a little,
    /// so the four rows around a node are weighed to keep the drives' second moment.
    /// </summary>
    private static DrivePair Half(double fromNs, double toNs)
    {
        int[] rowsAfterNodes = [.. Enumerable.Range(0, (int)((toNs - fromNs) / 2.5) + 1).Select(node => (int)(fromNs / 1.25) + (2 * node))];
        Complex At(int row, int column) => new(Rows[row][column], Rows[row][column + 1]);
        Complex Node(int row, int column) => row == rowsAfterNodes[0] || row == rowsAfterNodes[^1]
            ? 0
            : (0.6875 * (At(row - 1, column) + At(row, column))) - (0.1875 * (At(row - 2, column) + At(row + 1, column)));
        return new DrivePair([.. rowsAfterNodes.Select(row => Node(row, 1))], [.. rowsAfterNodes.Select(row => Node(row, 3))]);
    }
}
