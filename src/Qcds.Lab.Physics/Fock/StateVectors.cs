using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.General;
using Qcds.Lab.Physics.Trajectories;

namespace Qcds.Lab.Physics.Fock;

/// <summary>Sixteen pure states that feel the same drives. They differ only by their detunings and their jumps.</summary>
internal sealed class StateVectors(float emptyPopulation, Resolution? resolution = null)
    : JointState(emptyPopulation, resolution ?? Resolution.Fine), IPredictedState<StateVectors>
{
    /// <summary>The distance between the real and imaginary parts of G and of E within a level, in floats.</summary>
    private const int Part = ComplexLanes.Count;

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

    /// <param name="states">Around the frame. If there are fewer than lanes, they are repeated.</param>
    public void Load(Complex frame, LabState[] states)
    {
        int needed = Math.Max(states.Max(state => state.End) + Headroom, LeastLevels);
        ClearFrom(0);
        (Levels, Frame) = (needed <= MaxLevels ? needed : throw TooManyLevels(), frame);
        for (int lane = 0; lane < ComplexLanes.Count; lane++)
        {
            LabState state = states[lane % states.Length];
            ReadOnlySpan<Complex> g = state.G.Span, e = state.E.Span;
            for (int k = 0; k < g.Length; k++)
            {
                Span<float> parts = PartsOf(state.Lowest + k, lane);
                (parts[0], parts[Part], parts[2 * Part], parts[3 * Part]) =
                    ((float)g[k].Real, (float)g[k].Imaginary, (float)e[k].Real, (float)e[k].Imaginary);
            }
        }

        FitCutoff();
    }

    /// <summary>One lane's amplitudes around the frame.</summary>
    public (Complex[] G, Complex[] E) AmplitudesIn(int lane)
    {
        (Complex[] g, Complex[] e) = (new Complex[Levels], new Complex[Levels]);
        for (int n = 0; n < Levels; n++)
        {
            Span<float> parts = PartsOf(n, lane);
            (g[n], e[n]) = (new Complex(parts[0], parts[Part]), new Complex(parts[2 * Part], parts[3 * Part]));
        }

        return (g, e);
    }

    public void Normalise()
    {
        Vector512<float> scale = Vector512<float>.One / Vector512.Sqrt(Moments().Norm);
        foreach (ref Level level in Amplitudes)
        {
            (level.G, level.E) = (level.G * scale, level.E * scale);
        }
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

    private Span<float> PartsOf(int level, int lane) => MemoryMarshal.Cast<Level, float>(_levels.Span)[((4 * Part * level) + lane)..];
}
