using System.Numerics;
using System.Runtime.CompilerServices;
using Qcds.Lab.Core;

namespace Qcds.Lab.Baselines.Gaussian;

/// <summary>Class B's density less class A's, on a grid of readings. Its sign is a decision rule.</summary>
internal sealed class VoteMap(GridAxis x, GridAxis p)
{
    private readonly double[] _cells = new double[x.Count * p.Count];

    /// <summary>Shares the vote among the nearest cells, so that its centre of weight stays where it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Complex reading, double vote)
    {
        ((int column, double right), (int row, double up)) = (x.Between(reading.Real), p.Between(reading.Imaginary));
        int corner = (row * x.Count) + column;
        _cells[corner] += vote * (1 - up) * (1 - right);
        _cells[corner + 1] += vote * (1 - up) * right;
        if (up > 0)
        {
            _cells[corner + x.Count] += vote * up * (1 - right);
            _cells[corner + x.Count + 1] += vote * up * right;
        }
    }

    public void Add(VoteMap other) => Spans.AddScaled(_cells, other._cells, 1);

    public VoteMap Blurred(double sigma) => Convolved(x.Kernel(sigma), stride: 1).Convolved(p.Kernel(sigma), stride: x.Count);

    /// <summary>What these votes add to an accuracy of ½ under the rule.</summary>
    public double GainUnder(VoteMap rule)
    {
        double gain = 0;
        for (int cell = 0; cell < _cells.Length; cell++)
        {
            gain += _cells[cell] * Math.Sign(rule._cells[cell]);
        }

        return gain / 2;
    }

    /// <summary>Integrates the rule over the noise, so no shots are drawn. Where no class has a vote, a coin decides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ProbabilityOfB(Complex alpha, double sigma)
    {
        double[] columns = x.Masses(alpha.Real, sigma, out int firstColumn);
        double[] rows = p.Masses(alpha.Imaginary, sigma, out int firstRow);
        double lean = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            ReadOnlySpan<double> cells = _cells.AsSpan(((firstRow + row) * x.Count) + firstColumn, columns.Length);
            double sum = 0;
            for (int column = 0; column < cells.Length; column++)
            {
                sum += cells[column] == 0 ? 0 : Math.CopySign(columns[column], cells[column]);
            }

            lean += rows[row] * sum;
        }

        return (1 + lean) / 2;
    }

    /// <summary>Shifts the whole array at once. The grid's empty margin keeps one row from spilling into the next.</summary>
    private VoteMap Convolved(double[] kernel, int stride)
    {
        VoteMap result = new(x, p);
        for (int tap = 0; tap < kernel.Length; tap++)
        {
            int shift = (tap - (kernel.Length / 2)) * stride;
            int length = _cells.Length - Math.Abs(shift);
            Spans.AddScaled(result._cells.AsSpan(Math.Max(shift, 0), length), _cells.AsSpan(Math.Max(-shift, 0), length), kernel[tap]);
        }

        return result;
    }
}
