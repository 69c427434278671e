using MathNet.Numerics.Distributions;

namespace Qcds.Lab.Baselines.Gaussian;

/// <summary>Equal cells about a centre. The two outer ones reach to infinity.</summary>
internal readonly record struct GridAxis(double Centre, double Step, int Count)
{
    /// <summary>A Gaussian is followed this many standard deviations out.</summary>
    public const int Reach = 5;

    /// <summary>For a component that is not measured.</summary>
    public static GridAxis Single => new(0, 1, 1);

    public int CellOf(double value) => (int)Math.Clamp(Math.Floor(((value - Centre) / Step) + (Count / 2.0)), 0, Count - 1);

    /// <summary>The last cell whose centre is not beyond the value, and how far the value lies toward the next, from 0 to 1.</summary>
    public (int Cell, double Share) Between(double value)
    {
        double place = Math.Clamp(((value - Centre) / Step) + ((Count - 1) / 2.0), 0, Count - 1);
        int cell = Math.Min((int)place, Math.Max(Count - 2, 0));
        return (cell, place - cell);
    }

    /// <summary>How a Gaussian about a cell's centre falls into the cells around it, the middle entry being its own.</summary>
    public double[] Kernel(double sigma)
    {
        int half = Count == 1 ? 0 : (int)Math.Ceiling(Reach * sigma / Step);
        GridAxis around = new(0, Step, (2 * half) + 1);
        double[] kernel = new double[around.Count];
        double[] masses = around.Masses(0, sigma, out int first);
        masses.CopyTo(kernel, first);
        return kernel;
    }

    /// <summary>The probability of each cell from <paramref name="first"/> on, for a Gaussian reading of a value.</summary>
    public double[] Masses(double value, double sigma, out int first)
    {
        first = CellOf(value - (Reach * sigma));
        double[] masses = new double[CellOf(value + (Reach * sigma)) - first + 1];
        double below = 0;
        for (int i = 0; i < masses.Length; i++)
        {
            double upperEdge = Centre + ((first + i + 1 - (Count / 2.0)) * Step);
            double upTo = i == masses.Length - 1 ? 1 : Normal.CDF(value, sigma, upperEdge);
            (masses[i], below) = (upTo - below, upTo);
        }

        return masses;
    }
}
