using System.Numerics;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Core.Datasets;

/// <summary>Displacements to sense, α = alpha_x + i alpha_p, in the user's order.</summary>
public sealed class PointSet
{
    /// <param name="source">The file's name, for messages.</param>
    public PointSet(string source, IReadOnlyList<Complex> alphas)
    {
        Source = source;
        if (alphas.Count is 0 or > Limits.MaxPoints)
        {
            throw new BadInputException(source, $"there are {alphas.Count} points; the limits are 1 and {Limits.MaxPoints}.");
        }

        Alphas = [.. alphas];
        for (int point = 0; point < Count; point++)
        {
            if (!Complex.IsFinite(Alphas[point]))
            {
                Require.Finite(Alphas[point].Real, $"{RowName(point)}, alpha_x");
                Require.Finite(Alphas[point].Imaginary, $"{RowName(point)}, alpha_p");
            }
        }
    }

    public string Source { get; }

    public IReadOnlyList<Complex> Alphas { get; }

    public int Count => Alphas.Count;

    /// <summary>Names a point in a message. Rows count from 1, below the header.</summary>
    public string RowName(int point) => $"{Source} row {point + 1}";
}
