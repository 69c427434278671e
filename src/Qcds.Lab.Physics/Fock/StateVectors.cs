using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.General;

namespace Qcds.Lab.Physics.Fock;

/// <summary>Sixteen pure states that feel the same drives. They differ only by their detunings and their jumps.</summary>
internal sealed class StateVectors(float emptyPopulation, Resolution? resolution = null)
    : JointState(emptyPopulation, resolution ?? Resolution.Fine), IPredictedState<StateVectors>
{
    private readonly AlignedBuffer<Level> _levels = new(MaxLevels + 1);

    /// <summary>The levels in use, and the zero one above them.</summary>
    public Span<Level> Amplitudes => _levels.Span[..(Levels + 1)];

    public void Reset() => Reset(default);

    public void Reset(LaneDetunings detunings)
    {
        ClearFrom(0);
        (Levels, Detunings, Frame) = (LeastLevels, detunings, 0);
        Amplitudes[0].G = ComplexLanes.All(Complex.One);
    }

    public void CopyFrom(StateVectors other)
    {
        ClearFrom(0);
        (Levels, Detunings, Frame) = (other.Levels, other.Detunings, other.Frame);
        other.Amplitudes.CopyTo(Amplitudes);
    }

    /// <summary>Of the first lane, which stands for all where there are no jumps and no detunings.</summary>
    public double ExcitedProbability() => ExcitedProbabilities().ToScalar();

    public Vector512<float> ExcitedProbabilities()
    {
        (Vector512<float> norm, Vector512<float> excited, _) = Moments();
        return excited / norm;
    }

    /// <summary>The squared norm, and the sums for e and for the photon number, which are not yet divided by it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Vector512<float> Norm, Vector512<float> Excited, Vector512<float> Photons) Moments()
    {
        (Vector512<float> norm, Vector512<float> excited, Vector512<float> photons) = (default, default, default);
        Span<Level> levels = Amplitudes;
        for (int n = 0; n < levels.Length; n++)
        {
            Vector512<float> inE = levels[n].E.SquaredMagnitude;
            Vector512<float> inBoth = inE + levels[n].G.SquaredMagnitude;
            (norm, excited, photons) = (norm + inBoth, excited + inE, photons + (inBoth * n));
        }

        return (norm, excited, photons);
    }

    protected override void Apply(LevelOperator step) => step.Apply(Amplitudes, Scratch);

    protected override bool HoldsMoreThan(float population, int level)
    {
        ref Level amplitudes = ref _levels.Span[level];
        return Vector512.GreaterThanAny(amplitudes.G.SquaredMagnitude + amplitudes.E.SquaredMagnitude, Vector512.Create(population));
    }

    protected override void ClearFrom(int level) => Amplitudes[level..].Clear();
}
