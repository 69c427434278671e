using System.Numerics;
using MathNet.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Calibration.Readout;

/// <summary>The raw signal of windows that follow one another, averaged in bins.</summary>
/// <param name="StartNs">From the start of the tone to the start of the first bin.</param>
/// <param name="Noise">Of each quadrature of a bin, from the scatter of the samples within the bins.</param>
internal sealed record BinnedTrace(double StartNs, Complex[] Volts, double Noise, double ToneNs)
{
    public const double BinNs = 5;

    public double EndNs => StartNs + (Volts.Length * BinNs);

    public double[] TimesNs => [.. Volts.Select((_, bin) => StartNs + ((bin + 0.5) * BinNs))];

    public static BinnedTrace Of(params Acquisition[] windows)
    {
        int size = ReadoutPulse.ToSamples(BinNs);
        Complex[][] bins = [.. windows.SelectMany(window => window.Trace).Select(volts => new Complex(volts.I, volts.Q)).Chunk(size)];
        Complex[] means = [.. bins.Select(bin => bin.Aggregate(Complex.Add) / bin.Length)];
        double squares = bins.Zip(means, (bin, mean) => bin.Sum(sample => (sample - mean).MagnitudeSquared())).Average();
        static double OnGrid(double ns) => ReadoutPulse.ToNanoseconds(ReadoutPulse.ToSamples(ns));
        return new(
            OnGrid(windows[0].Belief.Controls.Lines.ReadoutDelayNs!.Value),
            means,
            Math.Sqrt(squares / (2 * size * (size - 1))),
            OnGrid(windows[0].Pulses.ReadoutPulseNs));
    }
}

/// <summary>
/// A rectangular tone d comes back after the cables' delay as B d + A a. The resonator's field follows da/dt = −(κ/2 + iδ) a + (κ/2) d,
/// and the complex A and B are free, which covers a notch, a reflection and a transmission.
/// </summary>
internal static class TraceFit
{
    /// <summary>The parameters. The offset is the resonance less the tone in Hz, and of two traces it is the middle of g and e.</summary>
    public const int DelayNs = 0, OffsetHz = 1, LogLinewidth = 2, ShiftHz = 7;

    private const int Resonant = 3, Bypass = 5, ExcitedInFirst = 8, GroundInSecond = 9;
    private const double UsualLinewidthHz = 2e6, FarthestOffsetHz = 15e6;

    /// <summary>In variances of the noise. Noise alone gives about 30 at the best of all delays and offsets.</summary>
    private const double LeastExplained = 100;

    /// <summary>Of the signal's power, so a third of its size.</summary>
    private const double MostMisfit = 0.11;

    /// <summary>One trace. Its resonator may be too far away to show, so only the delay is to be believed.</summary>
    public static FitResult Fit(BinnedTrace trace)
    {
        (double[] start, double explained) = Coarse(trace);
        return explained > LeastExplained * trace.Noise * trace.Noise
            ? Refined([trace], Shared(start))
            : FitResult.NotFitted(ShiftHz, "the trace is flat.");
    }

    /// <summary>The traces without a π pulse and with one.</summary>
    /// <param name="errors">The believed shares of each preparation that give the other's signal.</param>
    public static FitResult Fit(BinnedTrace ground, BinnedTrace excited, (double Ground, double Excited) errors)
    {
        const double LeastErrors = 6;
        double apart = ground.Volts.Zip(excited.Volts, (g, e) => (g - e).MagnitudeSquared()).Sum()
            / (Math.Pow(ground.Noise, 2) + Math.Pow(excited.Noise, 2));
        int freedom = 2 * ground.Volts.Length;
        (FitResult inGround, FitResult inExcited) = (Fit(ground), Fit(excited));
        if (inGround.Fitted.Length == 0 || inExcited.Fitted.Length == 0 || !(apart > freedom + (LeastErrors * Math.Sqrt(2 * freedom))))
        {
            return FitResult.NotFitted(
                GroundInSecond + 1,
                "the π pulse leaves the trace as it was: their difference is flat. Check that the qubit drive is connected.");
        }

        double[] start = [.. inGround.Values];
        start[OffsetHz] = (inGround.Values[OffsetHz] + inExcited.Values[OffsetHz]) / 2;
        static FitParameter Share(double believed) => new(believed, 0.01 + (believed / 3), HasPrior: true);
        FitParameter shift = new(inGround.Values[OffsetHz] - inExcited.Values[OffsetHz], 1e5);
        return Refined([ground, excited], [.. Shared(start), shift, Share(errors.Ground), Share(errors.Excited)]);
    }

    /// <param name="names">One for each trace.</param>
    public static Plot PlotOf(string title, FitResult fit, BinnedTrace[] traces, params string[] names)
    {
        int bins = traces[0].Volts.Length;
        Curve Quadrature(int trace, int part) => new(
            $"{names[trace]}{(part == 0 ? "I" : "Q")}",
            traces[trace].TimesNs,
            [.. traces[trace].Volts.Select(volts => part == 0 ? volts.Real : volts.Imaginary)],
            [],
            [.. fit.Fitted.Skip(((2 * trace) + part) * bins).Take(bins)],
            []);
        Curve[] curves = [.. Enumerable.Range(0, 2 * traces.Length).Select(index => Quadrature(index / 2, index % 2))];
        return new(title, new Axis("time since the tone left", "ns"), new Axis("mean signal", "V"), curves)
        {
            Landmarks = fit.Rejection is null ? [new("arrival", fit.Values[DelayNs])] : [],
        };
    }

    private static FitParameter[] Shared(double[] start)
    {
        double volts = start[Resonant..ShiftHz].Max(Math.Abs);
        return
        [
            new(start[DelayNs], 2 * BinnedTrace.BinNs),
            new(start[OffsetHz], 3e6, HasPrior: true),
            new(start[LogLinewidth], 1.5, HasPrior: true),
            .. start[Resonant..ShiftHz].Select(weight => new FitParameter(weight, volts)),
        ];
    }

    private static FitResult Refined(BinnedTrace[] traces, FitParameter[] parameters)
    {
        static double[] Parts(IEnumerable<Complex[]> signals) =>
            [.. signals.SelectMany(signal => signal.Select(volts => volts.Real).Concat(signal.Select(volts => volts.Imaginary)))];
        double[] values = Parts(traces.Select(trace => trace.Volts));
        (double[] timesNs, double toneNs) = (traces[0].TimesNs, traces[0].ToneNs);
        Complex[] Signal(double[] at, double offsetHz)
        {
            (Complex resonant, Complex bypass) = (new(at[Resonant], at[Resonant + 1]), new(at[Bypass], at[Bypass + 1]));
            double linewidthHz = Math.Exp(at[LogLinewidth]);
            return Array.ConvertAll(timesNs, ns =>
                (resonant * Field(ns - at[DelayNs], toneNs, offsetHz, linewidthHz)) + (bypass * Tone(ns - at[DelayNs], toneNs)));
        }

        double[] Model(double[] at)
        {
            if (traces.Length == 1)
            {
                return Parts([Signal(at, at[OffsetHz])]);
            }

            (Complex[] g, Complex[] e) = (Signal(at, at[OffsetHz] + (at[ShiftHz] / 2)), Signal(at, at[OffsetHz] - (at[ShiftHz] / 2)));
            Complex[] Mixed(double excited) => [.. g.Zip(e, (first, second) => first + (excited * (second - first)))];
            return Parts([Mixed(at[ExcitedInFirst]), Mixed(1 - at[GroundInSecond])]);
        }

        Samples data = new(values, Generate.Repeat(values.Length, 1.0), IsNoiseKnown: false);
        FitResult fit = LeastSquares.Fit(data, Model, parameters);
        if (fit.Rejection is not null)
        {
            return fit;
        }

        // The tone's edges feel only the bins that they lie in, so noise can hold them one bin from the best delay.
        double[] found = fit.Values;
        double lateNs = Generate.LinearSpaced(21, -BinnedTrace.BinNs, BinnedTrace.BinNs)
            .MinBy(ns => Distance.SSD(values, Model([found[DelayNs] + ns, .. found[1..]])));
        if (Math.Abs(lateNs) > BinnedTrace.BinNs / 20)
        {
            fit = LeastSquares.Fit(data, Model, [parameters[DelayNs] with { Start = found[DelayNs] + lateNs }, .. parameters[1..]]);
        }

        double noise = 1.2 * values.Length * traces.Average(trace => trace.Noise * trace.Noise);
        return fit.Rejection is null && Distance.SSD(values, fit.Fitted) - noise > MostMisfit * fit.Fitted.Sum(volts => volts * volts)
            ? fit with { Rejection = "poor fit: the trace is not that of a rectangular tone on one resonator." }
            : fit;
    }

    /// <summary>The best of a grid of delays and offsets, each with the A and B of linear least squares.</summary>
    private static (double[] Start, double Explained) Coarse(BinnedTrace trace)
    {
        const double RingDownNs = 400;
        double[] timesNs = Generate.LinearRange(BinnedTrace.BinNs / 2, BinnedTrace.BinNs, trace.ToneNs + RingDownNs);
        double[] tone = Array.ConvertAll(timesNs, ns => Tone(ns, trace.ToneNs));
        (double[] Start, double Explained) best = ([], 0);
        foreach (double offsetHz in Generate.LinearRange(-FarthestOffsetHz, UsualLinewidthHz / 2, FarthestOffsetHz))
        {
            Complex[] field = Array.ConvertAll(timesNs, ns => Field(ns, trace.ToneNs, offsetHz, UsualLinewidthHz));
            for (int first = 0; first < trace.Volts.Length - 4; first += 2)
            {
                (double tones, double fields, Complex overlap, Complex onTone, Complex onField) = (0, 0, 0, 0, 0);
                for (int bin = 0; bin < Math.Min(field.Length, trace.Volts.Length - first); bin++)
                {
                    (Complex conjugate, Complex volts) = (Complex.Conjugate(field[bin]), trace.Volts[first + bin]);
                    tones += tone[bin] * tone[bin];
                    fields += conjugate.MagnitudeSquared();
                    overlap += conjugate * tone[bin];
                    onTone += tone[bin] * volts;
                    onField += conjugate * volts;
                }

                double determinant = (tones * fields) - overlap.MagnitudeSquared();
                Complex resonant = ((tones * onField) - (overlap * onTone)) / determinant;
                Complex bypass = (onTone - (overlap.Conjugate() * resonant)) / tones;
                double explained = ((resonant.Conjugate() * onField) + (bypass.Conjugate() * onTone)).Real;
                if (explained > best.Explained)
                {
                    double delayNs = trace.StartNs + ((first + 0.25) * BinnedTrace.BinNs);
                    double[] weights = [resonant.Real, resonant.Imaginary, bypass.Real, bypass.Imaginary];
                    best = ([delayNs, offsetHz, Math.Log(UsualLinewidthHz), .. weights], explained);
                }
            }
        }

        return best;
    }

    /// <summary>The share of the bin around this time that the tone fills.</summary>
    private static double Tone(double ns, double toneNs) =>
        Math.Clamp((Math.Min(ns, toneNs - ns) / BinnedTrace.BinNs) + 0.5, 0, 1);

    private static Complex Field(double ns, double toneNs, double offsetHz, double linewidthHz)
    {
        if (ns <= 0)
        {
            return 0;
        }

        Complex rate = new Complex(Math.PI * linewidthHz, -Math.Tau * offsetHz) * 1e-9;
        Complex rung = rate.Real / rate * (1 - Complex.Exp(-rate * Math.Min(ns, toneNs)));
        return ns > toneNs ? rung * Complex.Exp(-rate * (ns - toneNs)) : rung;
    }
}
