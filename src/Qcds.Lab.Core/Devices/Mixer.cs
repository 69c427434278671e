using System.Numerics;

namespace Qcds.Lab.Core.Devices;

/// <summary>An I/Q mixer whose Q port has <paramref name="GainRatio"/> times the I port's gain and lies 90° + skew from it.</summary>
public readonly record struct Mixer(double GainRatio, double SkewRadians)
{
    public static Mixer Ideal => new(1, 0);

    /// <summary>The largest envelope, of any phase, whose corrected I and Q both stay within full scale.</summary>
    public double ReachableAmplitude => Math.Cos(SkewRadians) * Math.Min(1, GainRatio);

    /// <summary>What a unit signal on the Q port adds to the envelope; i for an ideal mixer.</summary>
    public Complex QuadratureAxis => GainRatio * new Complex(-Math.Sin(SkewRadians), Math.Cos(SkewRadians));
}
