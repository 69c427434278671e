using System.Numerics;
using Qcds.Lab.Baselines.Fock;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Training.Optimisers;

namespace Qcds.Lab.Baselines.Compass;

/// <summary>Finds rotations and fixed-size ECDs that prepare the entangled compass state, with instantaneous gates.</summary>
internal sealed class CompassPreparation
{
    private const int PerLayer = 3;
    private const int Evaluations = 300;

    private readonly int _depth;
    private readonly double _betaMagnitude;
    private readonly int _levels;
    private readonly GateSequence _gates;
    private readonly AlignedBuffer<ComplexLanes> _state;
    private readonly AlignedBuffer<ComplexLanes> _adjoint;

    public CompassPreparation(int depth, double betaMagnitude)
    {
        (_depth, _betaMagnitude, _levels) = (depth, betaMagnitude, Displacer.LevelsFor(depth * betaMagnitude / 2));
        (_gates, _state, _adjoint) = (new GateSequence(_levels, branches: 2), new(2 * _levels), new(2 * _levels));
        StepGate ecd = new(_levels, betaMagnitude / 2, echoed: true);
        for (int start = 0; start < PerLayer * depth; start += PerLayer)
        {
            _gates.AddRotation(start, start + 1);
            _gates.AddStep(ecd, start + 2);
        }
    }

    /// <summary>One descent from a random start.</summary>
    /// <param name="size">The distance of the four coherent states from the origin.</param>
    public (Layer[] Layers, double Fidelity) Find(double size, Random random)
    {
        Complex[] target = Target(size);
        double Infidelity(ReadOnlySpan<double> parameters, Span<double> gradient)
        {
            Span<ComplexLanes> state = _state.Span, adjoint = _adjoint.Span;
            state.Clear();
            state[0] = ComplexLanes.All(1);
            _gates.Set(parameters);
            _gates.Apply(state);
            Complex overlap = Complex.Zero;
            for (int i = 0; i < target.Length; i++)
            {
                overlap += Complex.Conjugate(target[i]) * state[i].First();
            }

            for (int i = 0; i < target.Length; i++)
            {
                // Every lane holds the same state, and the derivatives are summed over the lanes.
                adjoint[i] = ComplexLanes.All(-overlap * target[i] / ComplexLanes.Count);
            }

            _gates.Unwind(state, adjoint);
            gradient.Clear();
            _gates.AddGradient(gradient);
            return 1 - Math.Pow(overlap.Magnitude, 2);
        }

        Bfgs descent = new(PerLayer * _depth);
        descent.Start(Infidelity, [.. Enumerable.Range(0, PerLayer * _depth).Select(_ => Math.Tau * random.NextDouble())]);
        descent.Descend(Infidelity, Evaluations, tolerance: 1e-5);
        Layer ToLayer(double[] found) =>
            new(new Rotation(Math.IEEERemainder(found[0], Math.Tau), found[1] + (Math.PI / 2)), _betaMagnitude, found[2]);
        return ([.. descent.Variables.ToArray().Chunk(PerLayer).Select(ToLayer)], 1 - descent.Value);
    }

    /// <summary>[(|iβ⟩ − |−iβ⟩)(|e⟩ + |g⟩) + (|β⟩ + |−β⟩)(|e⟩ − |g⟩)] / (2√2), whose norm is 1 at any size.</summary>
    private Complex[] Target(double size)
    {
        Complex[] target = new Complex[2 * _levels];
        double coherent = Math.Exp(-size * size / 2) / Math.Sqrt(2);
        for (int n = 0; n < _levels; coherent *= size / Math.Sqrt(++n))
        {
            target[_levels + n] = n % 2 == 0 ? coherent : Complex.FromPolarCoordinates(coherent, n * Math.PI / 2);
            target[n] = n % 2 == 0 ? -coherent : target[_levels + n];
        }

        return target;
    }
}
