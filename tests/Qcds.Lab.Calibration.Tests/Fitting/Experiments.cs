using System.Numerics;
using MathNet.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Core;

namespace Qcds.Lab.Calibration.Tests.Fitting;

/// <summary>Textbook curves, seen through a readout of any scale, offset and angle whose noise is not told to the fit.</summary>
internal static class Experiments
{
    public const double CentreHz = 6.0013e9;

    public static double Line(double hz, double centreHz, double widthHz) => 1 / (1 + Math.Pow(2 * (hz - centreHz) / widthHz, 2));

    /// <summary>A mismatched notch, as in Khalil et al., J. Appl. Phys. 111, 054510.</summary>
    public static Complex Notch(double hz, double centreHz, double widthHz) =>
        1 - (Complex.FromPolarCoordinates(0.7, 0.4) / new Complex(1, 2 * (hz - centreHz) / widthHz));

    /// <summary>A sloping line with 300 ns of cable, which turns the phase six times over the sweep.</summary>
    public static Complex Cable(double hz) => Complex.FromPolarCoordinates(1 + ((hz - 6e9) / 1e8), -Math.Tau * hz * 300e-9);

    public static Sweep Spectrum(SeededRandom random, Func<double, Complex> signal, double noise = 0.04) =>
        Averages(random, 101, 5.99e9, 6.01e9, signal, noise, offset: 0);

    public static Sweep Averages(
        SeededRandom random, int count, double from, double to, Func<double, Complex> signal, double noise = 0.03, double offset = 3)
    {
        Complex gain = Complex.FromPolarCoordinates(Math.Pow(10, random.Next(-7, 4)), Math.Tau * random.NextDouble());
        double[] places = Generate.LinearSpaced(count, from, to);
        random.Shuffle(places);
        Complex Noise() => noise * new Complex(random.NextGaussian(), random.NextGaussian());
        return Sweep.Of(places, [.. places.Select(x => gain * (signal(x) + new Complex(offset, -offset) + Noise()))]);
    }

    /// <returns>The fit of a fresh draw, and the true values.</returns>
    public static (FitOutcome Fit, (string Key, double Value)[] Truth) Draw(string name, SeededRandom random, Func<Sweep, Sweep> spoil)
    {
        Sweep Delays(Func<double, Complex> signal) => spoil(Averages(random, 60, 0.2, 40, signal));
        Sweep Resonance() => Spectrum(random, hz => Cable(hz) * Notch(hz, CentreHz, 1.5e6), 0.02);
        (string, double)[] line = [(FitKeys.Frequency, CentreHz), (FitKeys.Linewidth, 1.5e6)];
        return name switch
        {
            "t1" => (LifetimeFit.T1(Delays(us => Math.Exp(-us / 11))), [(FitKeys.T1, 11)]),
            "echo" => (LifetimeFit.Echo(Delays(us => (1 - Math.Exp(-us / 9)) / 2)), [(FitKeys.T2, 9)]),
            "ramsey" => (
                RamseyFit.Fit(Delays(us => Math.Exp(-us / 15) * Math.Cos((Math.Tau * 0.21 * us) + 1) / 2)),
                [(FitKeys.Fringe, 210e3), (FitKeys.T2, 15)]),
            "rabi" => (
                RabiFit.Fit(spoil(Averages(random, 41, 0, 1, amplitude => Math.Pow(Math.Sin(Math.PI * amplitude / 0.46), 2)))),
                [(FitKeys.PiAmplitude, 0.23)]),
            "qubit" => (QubitSpectroscopyFit.Fit(spoil(Spectrum(random, hz => Line(hz, CentreHz, 1.5e6) + ((hz - 6e9) / 1e8)))), line),
            "resonator" => (ResonatorFit.Fit(spoil(Resonance())), line),
            _ => (ResonatorFit.Fit(spoil(Resonance().WithSignal(point => point.Signal.Magnitude))), line),
        };
    }
}
