using System.Numerics;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>The best offset + contrast × curve through a signal. The contrast's phase is the signal's direction in the I/Q plane.</summary>
internal readonly record struct Regression(Complex Offset, Complex Contrast, double ExplainedSquares)
{
    public static Regression Of(double[] curve, Func<int, Complex> signal)
    {
        (double mean, double spread) = (curve.Average(), 0);
        (Complex sum, Complex shared) = (0, 0);
        for (int i = 0; i < curve.Length; i++)
        {
            (double x, Complex y) = (curve[i] - mean, signal(i));
            (spread, sum, shared) = (spread + (x * x), sum + y, shared + (x * y));
        }

        Complex contrast = spread > 1e-9 ? shared / spread : 0;
        return new((sum / curve.Length) - (contrast * mean), contrast, spread > 1e-9 ? contrast.Magnitude * shared.Magnitude : 0);
    }
}
