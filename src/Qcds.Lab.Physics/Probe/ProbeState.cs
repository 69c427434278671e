using System.Numerics;
using System.Runtime.Intrinsics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Physics.Probe;

/// <summary>The state just before sensing, U|0, g⟩ = Σ G[n] |n, g⟩ + E[n] |n, e⟩.</summary>
public sealed record ProbeState(Complex[] G, Complex[] E)
{
    /// <summary>The classical displacement that the drives leave. The amplitudes, and so the photons, are counted about it.</summary>
    public Complex Centre { get; init; }

    public double MeanPhotons => PhotonDistribution().Select((probability, n) => n * probability).Sum();

    /// <summary>Under the pulse model.</summary>
    public static ProbeState Of(Circuit circuit, DeviceParameters calibration, CancellationToken cancellation = default)
    {
        CompiledCircuit compiled = CircuitCompiler.Compile(circuit, new PointSet("probe", [0]), calibration, new PulseSettings());
        StateVectors state = new(Prediction.EmptyPopulation);
        state.Reset();
        ShotDecoder decoder = new(calibration.Model, Hamiltonian.Lossless(calibration.Model));
        foreach (Interval interval in decoder.Decode(compiled.Program.ShotAt(0), compiled.Stages[0].EndSample))
        {
            cancellation.ThrowIfCancellationRequested();
            state.Evolve(interval, 0, interval.LengthSamples);
        }

        double norm = Math.Sqrt(state.Moments().Norm.ToScalar());
        Complex FirstLane(ComplexLanes lanes) => new Complex(lanes.Re.ToScalar(), lanes.Im.ToScalar()) / norm;
        Level[] levels = state.Amplitudes.ToArray();
        return new ProbeState([.. levels.Select(level => FirstLane(level.G))], [.. levels.Select(level => FirstLane(level.E))])
        {
            Centre = state.Frame,
        };
    }

    public double[] PhotonDistribution() => [.. G.Zip(E, (g, e) => (g.Magnitude * g.Magnitude) + (e.Magnitude * e.Magnitude))];

    /// <summary>The photon number above which less than <paramref name="tail"/> of the state lies.</summary>
    public int HighestPhotonNumber(double tail)
    {
        double[] distribution = PhotonDistribution();
        int n = distribution.Length - 1;
        while (n > 0 && (tail -= distribution[n]) > 0)
        {
            n--;
        }

        return n;
    }
}
