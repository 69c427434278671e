namespace Qcds.Lab.Baselines.Gaussian;

public static class Squeezing
{
    /// <summary>The squeezed variance over the vacuum's, e^(−2r).</summary>
    public static double NoiseRatio(double decibels) => Math.Pow(10, -decibels / 10);

    /// <summary>sinh² r. A two-mode squeezed probe has this many in the sensing mode, and as many again in the other.</summary>
    public static double PhotonsPerMode(double decibels) => Math.Pow(Math.Sinh(decibels * Math.Log(10) / 20), 2);

    public static double DecibelsFor(double photonsPerMode) => 20 * Math.Asinh(Math.Sqrt(photonsPerMode)) / Math.Log(10);
}
