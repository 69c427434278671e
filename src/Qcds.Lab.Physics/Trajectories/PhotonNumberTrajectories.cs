using System.Numerics;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;
using Qcds.Lab.Core;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Pulses;
using static Qcds.Lab.Physics.ComplexMath;

namespace Qcds.Lab.Physics.Trajectories;

/// <summary>
/// Shots in which the oscillator is driven only before the qubit is, as in Rabi, Ramsey and echo experiments. From then on nothing
/// but loss changes the photon number, so each shot may draw one from the coherent state and be a bare qubit at that detuning.
/// That is exact, and needs no cutoff however large the displacement or long the wait.
/// </summary>
internal sealed class PhotonNumberTrajectories : ITrajectories
{
    private const int Lanes = ComplexLanes.Count;

    /// <summary>The photon number's mean and variance then err by about the square of this.</summary>
    private const double LargestPreparationRadians = 0.03;

    private readonly (Complex G, Complex E)[] _qubits = new (Complex, Complex)[Lanes];
    private readonly int[] _photons = new int[Lanes];
    private readonly double[] _slowDetunings;
    private readonly SeededRandom _random;

    /// <param name="preparation">The intervals before the first qubit pulse.</param>
    public PhotonNumberTrajectories(IEnumerable<Interval> preparation, ReadOnlySpan<double> detuningsRadiansPerSecond, SeededRandom random)
    {
        (_slowDetunings, _random) = ([.. detuningsRadiansPerSecond], random);
        Complex alpha = preparation.Aggregate(Complex.Zero, CoherentAmplitudeAfter);
        double meanPhotons = alpha.Magnitude * alpha.Magnitude;
        for (int lane = 0; lane < Lanes; lane++)
        {
            _qubits[lane] = (1, 0);
            _photons[lane] = meanPhotons > 0 ? Poisson.Sample(random, meanPhotons) : 0;
        }
    }

    /// <summary>
    /// Whether the photon number is Poissonian after these intervals. Kerr terms shear a state while it waits, and a warm qubit turns it
    /// either way, so with those the pushes must follow each other at once.
    /// </summary>
    public static bool CanTake(List<Interval> preparation, Decoherence rates)
    {
        int first = preparation.FindIndex(interval => interval.DrivesOscillator);
        if (first < 0 || (preparation[first].Hamiltonian.Levels.IsDispersive && rates.ThermalPopulation == 0))
        {
            return true;
        }

        List<Interval> pushes = preparation[first..(preparation.FindLastIndex(interval => interval.DrivesOscillator) + 1)];
        Hamiltonian hamiltonian = pushes[0].Hamiltonian;
        double seconds = pushes.Sum(interval => interval.Seconds);
        double farthest = pushes.Sum(interval => interval.Integrals.Scales.FarthestPush);
        double spreadRadians = seconds * (rates.ThermalPopulation > 0 ? hamiltonian.CrossKerrRadiansPerSecond : 0);
        return Math.Max(seconds * hamiltonian.Levels.LargestKerr * farthest * farthest, spreadRadians) < LargestPreparationRadians;
    }

    public void Evolve(Interval interval, long from, long to)
    {
        if (to == from)
        {
            return;
        }

        double seconds = (to - from) * SampleClock.PeriodSeconds;
        Span<double> detunings = stackalloc double[Lanes];
        for (int lane = 0; lane < Lanes; lane++)
        {
            double photons = MeanPhotonsWhileLosing(lane, interval.Hamiltonian.FrameDampingPerSecond * seconds);
            detunings[lane] = interval.Hamiltonian.Levels.Splitting.At(photons) + _slowDetunings[lane];
        }

        if (interval.Qubit is not { } pulse)
        {
            double survival = Math.Exp(-interval.Hamiltonian.ExcitedDecayPerSecond * seconds / 2);
            for (int lane = 0; lane < Lanes; lane++)
            {
                SetNormalised(lane, (_qubits[lane].G, _qubits[lane].E * Complex.FromPolarCoordinates(survival, detunings[lane] * seconds)));
            }

            return;
        }

        for (int first = 0; first < Lanes; first += QubitPropagators.Lanes)
        {
            QubitPropagators propagators = pulse.Propagate((int)from, (int)to, Vector512.Create<double>(detunings[first..]));
            for (int lane = first; lane < first + QubitPropagators.Lanes; lane++)
            {
                SetNormalised(lane, propagators.Matrix(lane - first).Apply(_qubits[lane].G, _qubits[lane].E));
            }
        }
    }

    public double ExcitedProbability(int lane) => Squared(_qubits[lane].E);

    public void Relax(int lane) => _qubits[lane] = (1, 0);

    public void Excite(int lane) => _qubits[lane] = (0, 1);

    public void FlipPhase(int lane) => _qubits[lane].E *= -1;

    /// <summary>With the qubit in g, and without Kerr terms, a coherent state stays one.</summary>
    private static Complex CoherentAmplitudeAfter(Complex alpha, Interval interval) =>
        interval.Push is null
            ? interval.EndFrame(alpha) * Complex.FromPolarCoordinates(
                1, -interval.Hamiltonian.CrossKerrRadiansPerSecond / 2 * interval.Seconds)
            : interval.EndFrame(alpha) + interval.Branches(alpha, 0, interval.LengthSamples).OnG.Displacement;

    private void SetNormalised(int lane, (Complex G, Complex E) qubit)
    {
        double scale = 1 / Math.Sqrt(Squared(qubit.G) + Squared(qubit.E));
        _qubits[lane] = (qubit.G * scale, qubit.E * scale);
    }

    /// <summary>Lets a lane lose photons over a time of <paramref name="lifetimes"/>, and returns its average number meanwhile.</summary>
    private double MeanPhotonsWhileLosing(int lane, double lifetimes)
    {
        ref int photons = ref _photons[lane];
        double lostPhotonsShare = 0;
        for (double share = 0; photons > 0 && (share += _random.NextExponential() / (photons * lifetimes)) < 1; photons--)
        {
            lostPhotonsShare += share;
        }

        return photons + lostPhotonsShare;
    }
}
