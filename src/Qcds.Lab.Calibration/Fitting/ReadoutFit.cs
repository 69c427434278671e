using System.Numerics;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>
/// The straight cut through the I/Q plane that best tells shots of g from shots of e, and the fidelities that it gives. They are
/// counted, not modelled, so tails, unequal widths and a third level do no harm. Nothing is assumed of scale, offset or angle.
/// </summary>
internal static class ReadoutFit
{
    private const int FewestShots = 50;
    private const int MostShotsDrawn = 5000;

    /// <summary>In errors of the difference between the two preparations' fractions of ones.</summary>
    private const double LeastSignificance = 6;

    /// <summary>Below this fidelity the blobs must be resolved, which shows that the π pulse is at fault and not the readout.</summary>
    private const double PoorFidelity = 0.75;

    /// <summary>In widths of a blob.</summary>
    private const double LeastSeparation = 2;

    /// <summary>In errors: how much better another direction must read before it replaces the line through the means.</summary>
    private const double LeastGain = 3.5;

    private const double TurnRadians = Math.PI / 36;
    private const int MostTurns = 15;

    /// <summary>
    /// Gives the fidelities, the angle from g to e, and the threshold beyond which a shot reads 1 along that direction.
    /// Real shots have Q = 0, and an angle of 0 or π.
    /// </summary>
    /// <param name="unit">The shots'.</param>
    public static FitOutcome Fit(IReadOnlyList<Complex> ground, IReadOnlyList<Complex> excited, string unit = "")
    {
        if (Math.Min(ground.Count, excited.Count) < FewestShots)
        {
            return new FitOutcome().Require(
                false,
                FitProblem.TooFewPoints,
                $"there are {ground.Count} shots of g and {excited.Count} of e, and each needs {FewestShots}.");
        }

        IReadOnlyList<Complex>[] blobs = [ground, excited];
        bool isReal = blobs.All(blob => blob.All(shot => shot.Imaginary == 0));
        Plot[] plane = isReal
            ? []
            : [new("I/Q shots", new Axis("I", unit), new Axis("Q", unit), [.. blobs.Zip(BlobHistograms.Preparations, ShotCurve)])];
        Measured angle = AngleBetweenMeans(blobs);
        Cut cut = new(blobs, angle.Value);
        FitOutcome outcome = new();
        if (!isReal && BetterCut(blobs, cut) is var (turned, error))
        {
            outcome = outcome.WithNote(
                $"The blobs are not round, so the best direction is {double.RadiansToDegrees(turned.Angle - angle.Value):0}° " +
                "off the line through their means.");
            (cut, angle) = (turned, new(Math.IEEERemainder(turned.Angle, Math.Tau), error));
        }

        Observation[] right =
            [.. cut.IsRight.Select(shots => new Observation((double)shots.Count(each => each) / shots.Length, shots.Length))];
        Measured fidelity = new((right[0].Fraction + right[1].Fraction) / 2, double.Hypot(right[0].Error, right[1].Error) / 2);
        BlobHistograms histograms = new(cut.Along, cut.Width, unit);
        outcome = (outcome with { Plots = [.. plane, histograms.Plot] })
            .Require(
                fidelity.Value - 0.5 > LeastSignificance * fidelity.Error,
                FitProblem.NothingInRange,
                "the data is flat: a π pulse does not move the I/Q blob. Check that the qubit drive and the readout are connected, " +
                "and that qubit_frequency_hz and pi_amplitude are roughly right.")
            .Require(
                fidelity.Value >= PoorFidelity || (fidelity.Value > 0.55 && histograms.SeparationInWidths >= LeastSeparation),
                FitProblem.Unresolved,
                $"the blobs of g and e overlap too much: at best {fidelity.Value:0%} of shots read right. " +
                "Check the pump, its gate and the readout pulse.")
            .WithValue(FitKeys.Fidelity, fidelity)
            .WithValue(FitKeys.FidelityG, new(right[0].Fraction, right[0].Error))
            .WithValue(FitKeys.FidelityE, new(right[1].Fraction, right[1].Error))
            .WithValue(FitKeys.Angle, angle)
            .WithValue(FitKeys.Threshold, cut.Threshold.WithError())
            .WithLandmark("best threshold", cut.Threshold.Value);
        return histograms.AddTo(outcome);
    }

    /// <summary>Shots in the wrong blob only shorten this line. Glitches, far beyond all other shots, are left out of it.</summary>
    private static Measured AngleBetweenMeans(IReadOnlyList<Complex>[] blobs)
    {
        static Complex Mean(IEnumerable<Complex> shots) => new(shots.Average(shot => shot.Real), shots.Average(shot => shot.Imaginary));
        Complex[] all = [.. blobs[0], .. blobs[1]];
        Complex middle = new(all.Select(shot => shot.Real).Median(), all.Select(shot => shot.Imaginary).Median());
        double reach = 3 * blobs.Max(blob => blob.Select(shot => (shot - middle).Magnitude).Quantile(0.95));
        Complex[][] kept = [.. blobs.Select(blob => blob.Where(shot => (shot - middle).Magnitude <= reach).ToArray())];
        Complex between = Mean(kept[1]) - Mean(kept[0]);
        double across = kept.Sum(blob => blob.Select(shot => (shot * Complex.Conjugate(between)).Imaginary).Variance() / blob.Length);
        return new(between.Phase, Math.Sqrt(across) / (between.Magnitude * between.Magnitude));
    }

    /// <summary>Elongated blobs or a third level tilt the best cut. Its error spans the directions that read as well.</summary>
    private static (Cut Cut, double ErrorRadians)? BetterCut(IReadOnlyList<Complex>[] blobs, Cut plain)
    {
        List<Cut> cuts = [plain];
        foreach (int sense in new[] { 1, -1 })
        {
            // The fidelity has one broad top, so each side ends once it is plainly past it.
            for (int turns = 1; turns <= MostTurns && (turns == 1 || plain.GainOver(cuts[^1]) < LeastGain); turns++)
            {
                cuts.Add(new Cut(blobs, plain.Angle + (sense * turns * TurnRadians)));
            }
        }

        Cut best = cuts.MaxBy(cut => cut.Fidelity)!;
        return best.GainOver(plain) > LeastGain ? (best, TurnRadians * cuts.Count(cut => best.GainOver(cut) < 1.5) / 2) : null;
    }

    /// <summary>An even sample of the shots, with the digits of a float and no more.</summary>
    private static Curve ShotCurve(IReadOnlyList<Complex> shots, string name)
    {
        static double Short(double value) => double.Parse($"{value:G7}", null);
        Complex[] drawn = [.. shots.Where((_, index) => index % (1 + ((shots.Count - 1) / MostShotsDrawn)) == 0)];
        return new(name, [.. drawn.Select(shot => Short(shot.Real))], [.. drawn.Select(shot => Short(shot.Imaginary))], [], [], []);
    }

    /// <summary>The best threshold along one direction, and which shots it reads right.</summary>
    private sealed class Cut
    {
        public Cut(IReadOnlyList<Complex>[] blobs, double angle)
        {
            (double sin, double cos) = Math.SinCos(angle);
            Angle = angle;
            Along = [.. blobs.Select(blob => blob.Select(shot => (shot.Real * cos) + (shot.Imaginary * sin)).ToArray())];

            // The side of g that faces away from e holds nothing but noise. The floor serves shots that are already 0 or 1.
            double range = Math.Abs(Along[1].Quantile(0.98) - Along[0].Quantile(0.02));
            Width = Math.Max(Along[0].Median() - Along[0].Quantile(0.1587), range > 0 ? range / 100 : 1);
            Threshold = new BestThreshold(Along, Width);
            IsRight = [.. Along.Select((shots, blob) => shots.Select(shot => (shot > Threshold.Value) == (blob == 1)).ToArray())];
            Fidelity = IsRight.Average(shots => (double)shots.Count(each => each) / shots.Length);
        }

        public double Angle { get; }

        public double[][] Along { get; }

        public double Width { get; }

        public BestThreshold Threshold { get; }

        public bool[][] IsRight { get; }

        public double Fidelity { get; }

        /// <summary>In errors. Only the shots that the two cuts read differently count, as in McNemar's test.</summary>
        public double GainOver(Cut other)
        {
            double variance = IsRight.Zip(other.IsRight, (these, those) =>
                (1 + these.Where((each, shot) => each != those[shot]).Count()) / Math.Pow(2.0 * these.Length, 2)).Sum();
            return (Fidelity - other.Fidelity) / Math.Sqrt(variance);
        }
    }
}
