using System.Numerics;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Ramsey;

/// <summary>
/// The exact Ramsey signal of a qubit beside a coherent state: a Poisson sum over n of the two-level signal at detuning
/// χn + χ′n(n − 1), with the real pulses, relaxation, dephasing and photon loss. It starts as the belief; a fit varies it.
/// </summary>
public sealed record RamseyModel
{
    /// <summary>The phase that a detuning adds during the two pulses, as a time. Only small corrections and first guesses use it.</summary>
    public const double PulseSeconds = 112e-9;

    /// <summary>Bounds the sum while a fit wanders. Scans stay fifty times below it.</summary>
    private const double MostPhotons = 10_000;

    private const double PoissonWidths = 6;

    private readonly DeviceParameters _belief;
    private readonly double _relaxationPerSecond;

    public RamseyModel(DeviceParameters belief)
    {
        Decoherence rates = Decoherence.Of(belief.Model);
        (_belief, _relaxationPerSecond) = (belief, rates.RelaxationPerSecond);
        (CrossKerrHz, DisplacementScale) = (belief.Model.CrossKerrHz, belief.Model.DisplacementScale);
        SecondOrderCrossKerrHz = belief.Model.SecondOrderCrossKerrHz;
        (DephasingPerSecond, PhotonLossPerSecond) = (rates.CoherenceDecayPerSecond, rates.PhotonLossPerSecond);
        GaussianDephasingPerSecondSquared = Math.Pow(rates.SlowDetuningRadiansPerSecond, 2) / 2;
    }

    public double CrossKerrHz { get; init; }

    public double SecondOrderCrossKerrHz { get; init; }

    public double DisplacementScale { get; init; }

    /// <summary>How far the qubit lies below the drive when the oscillator is empty.</summary>
    public double QubitBelowDriveHz { get; init; }

    /// <summary>How much further below it lies in each round of the experiment. A round that is not listed has no drift.</summary>
    public IReadOnlyDictionary<int, double> DriftHz { get; init; } = new Dictionary<int, double>();

    /// <summary>Coherence falls as exp(−a t − b t²). This is a.</summary>
    public double DephasingPerSecond { get; init; }

    /// <summary>...and this is b, which comes from slow noise.</summary>
    public double GaussianDephasingPerSecondSquared { get; init; }

    public double PhotonLossPerSecond { get; init; }

    /// <summary>The angle that each pulse really turns by.</summary>
    public double PulseRadians { get; init; } = Math.PI / 2;

    /// <summary>A phase between the two pulses, such as a wrong DRAG coefficient leaves.</summary>
    public double PhaseRadians { get; init; }

    public double[] Excited(IReadOnlyList<RamseyPoint> points)
    {
        Pulse pi = new GateSet(_belief).Rotation(new Rotation(Math.PI, 0), "π pulse");
        double peakRabi = PulseRadians / Math.PI * pi.Amplitude.Magnitude * _belief.Model.FullScaleRabiRadiansPerSecond;
        QubitPulse pulse = new([.. pi.Envelope.Select(sample => sample * peakRabi)], Hamiltonian.Lossless(_belief.Model));
        Dictionary<double, PhotonSum> sums = points.Select(point => point.Amplitude).Distinct().ToDictionary(z => z, z => SumAt(z, pulse));
        return [.. points.Select(point => Excited(point, sums[point.Amplitude]))];
    }

    /// <summary>A spot check whose two sequences differ by half a turn of the second pulse.</summary>
    public SpotCheck Check(string name, RamseyPoint point)
    {
        RamseyPoint first = point with { DelayUs = QubitSequences.OnSampleGridUs(point.DelayUs) };
        RamseyPoint second = first with { QuadratureRadians = first.QuadratureRadians + Math.PI };
        double[] excited = Excited([first, second]);
        return new SpotCheck(name, first.Sequence(_belief), second.Sequence(_belief), excited[0] - excited[1]);
    }

    private double Excited(RamseyPoint point, PhotonSum sum)
    {
        double seconds = point.DelaySeconds + PulseSeconds;
        Complex perPhoton = Complex.FromPolarCoordinates(1, Math.Tau * CrossKerrHz * point.DelaySeconds) * LossFactor(seconds);

        // Horner's rule, in which the step from n to n + 1 photons also turns by 2χ′n.
        double perPair = Math.Tau * SecondOrderCrossKerrHz * point.DelaySeconds;
        Complex step = perPhoton * Complex.FromPolarCoordinates(1, 2 * perPair * (sum.FewestPhotons + sum.Coherences.Length - 1));
        Complex oneFewer = Complex.FromPolarCoordinates(1, -2 * perPair);
        Complex fringe = 0;
        for (int i = sum.Coherences.Length - 1; i >= 0; i--, step *= oneFewer)
        {
            fringe = (fringe * step) + sum.Coherences[i];
        }

        double cycles = (QubitBelowDriveHz * point.DelaySeconds) + (DriftHz.GetValueOrDefault(point.Round) * seconds);
        fringe *= Complex.Pow(perPhoton, sum.FewestPhotons) * Complex.FromPolarCoordinates(
            Math.Exp(-seconds * (DephasingPerSecond + (GaussianDephasingPerSecondSquared * seconds))),
            point.AddedRadians + PhaseRadians + (Math.Tau * cycles) + (perPair * sum.FewestPhotons * (sum.FewestPhotons - 1.0)));
        return sum.FromGround + (sum.GainIfExcited * Math.Exp(-_relaxationPerSecond * seconds)) + (2 * fringe.Real);
    }

    /// <summary>
    /// A photon stops turning the qubit when it is lost. This is the mean of its phase factor, over that of one that stays.
    /// </summary>
    private Complex LossFactor(double seconds)
    {
        Complex turning = new(0, Math.Tau * CrossKerrHz);
        Complex exponent = turning - PhotonLossPerSecond;
        return (1 + (turning * (Complex.Exp(exponent * seconds) - 1) / exponent)) * Complex.Exp(-turning * seconds);
    }

    private PhotonSum SumAt(double amplitude, QubitPulse pulse)
    {
        // Photons are already lost between the sensing pulse and the first rotation.
        double surviving = Math.Exp(-PhotonLossPerSecond * _belief.Controls.Gaussian.LengthSamples * SampleClock.PeriodSeconds);
        double mean = Math.Pow(DisplacementScale * amplitude, 2) * surviving;
        mean = mean < MostPhotons ? mean : MostPhotons;
        double halfWidth = mean > 0 ? PoissonWidths * (Math.Sqrt(mean) + 1) : 0;
        int fewest = (int)Math.Max(0, mean - halfWidth);
        Complex[] coherences = new Complex[(int)(mean + halfWidth) - fewest + 1];
        (double fromGround, double gainIfExcited) = (0, 0);
        for (int first = 0; first < coherences.Length; first += QubitPropagators.Lanes)
        {
            Vector512<double> photons = Vector512.CreateSequence((double)(fewest + first), 1);
            Vector512<double> perPhotonHz = Vector512.Create(CrossKerrHz - SecondOrderCrossKerrHz) + (photons * SecondOrderCrossKerrHz);
            Vector512<double> detuningsHz = Vector512.Create(QubitBelowDriveHz) + (photons * perPhotonHz);
            QubitPropagators propagators = pulse.Propagate(0, pulse.LengthSamples, detuningsHz * Math.Tau);
            for (int i = first; i < Math.Min(first + QubitPropagators.Lanes, coherences.Length); i++)
            {
                QubitMatrix turn = propagators.Matrix(i - first);
                double flip = (turn.EG * Complex.Conjugate(turn.EG)).Real;
                double weighted = flip * (mean > 0 ? Poisson.PMF(mean, fewest + i) : 1);
                fromGround += weighted;
                gainIfExcited += weighted * (1 - (2 * flip));
                coherences[i] = weighted * Complex.Conjugate(turn.GG) * turn.EE;
            }
        }

        return new PhotonSum(fewest, coherences, fromGround, gainIfExcited);
    }

    /// <summary>The parts of the sum that do not depend on the delay.</summary>
    /// <param name="Coherences">For each n, the weighted product of the two paths to e: through g, and through e.</param>
    /// <param name="FromGround">Pe if the qubit is in g before the second pulse.</param>
    /// <param name="GainIfExcited">What the population that the first pulse left in e adds to that.</param>
    private sealed record PhotonSum(int FewestPhotons, Complex[] Coherences, double FromGround, double GainIfExcited);
}
