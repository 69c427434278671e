using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Baselines.Fock;

/// <summary>An instantaneous gate on a state that lists the levels of g, and then those of e if there is a qubit.</summary>
internal abstract class Gate
{
    /// <summary>Takes up new parameters, and forgets the derivatives.</summary>
    public virtual void Set(ReadOnlySpan<double> parameters)
    {
    }

    public abstract void Apply(Span<ComplexLanes> state, bool inverse);

    /// <summary>Each gate commutes with its own derivative, so the two states may be taken on either side of it.</summary>
    public virtual void AddDerivatives(ReadOnlySpan<ComplexLanes> state, ReadOnlySpan<ComplexLanes> adjoint, bool inverse)
    {
    }

    public virtual void AddGradient(Span<double> gradient)
    {
    }
}

/// <summary>The amplitude at <paramref name="Index"/> turns by a parameter times a factor.</summary>
internal readonly record struct PhaseTerm(int Index, int Parameter, double Factor);

/// <summary>Any diagonal gate: a SNAP, or the turn that sets the direction of a displacement or the axis of a rotation.</summary>
internal sealed class PhaseGate(int size, PhaseTerm[] terms) : Gate
{
    private readonly double[] _angles = new double[size];
    private readonly (float Sin, float Cos)[] _phases = new (float, float)[size];
    private readonly AlignedBuffer<Vector512<float>> _derivatives = new(size);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Set(ReadOnlySpan<double> parameters)
    {
        Array.Clear(_angles);
        _derivatives.Span.Clear();
        foreach (PhaseTerm term in terms)
        {
            _angles[term.Index] += term.Factor * parameters[term.Parameter];
        }

        for (int i = 0; i < size; i++)
        {
            _phases[i] = ((float, float))Math.SinCos(_angles[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(Span<ComplexLanes> state, bool inverse)
    {
        for (int i = 0; i < size; i++)
        {
            state[i] *= new ComplexLanes(Vector512.Create(_phases[i].Cos), Vector512.Create(inverse ? -_phases[i].Sin : _phases[i].Sin));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddDerivatives(ReadOnlySpan<ComplexLanes> state, ReadOnlySpan<ComplexLanes> adjoint, bool inverse)
    {
        Span<Vector512<float>> derivatives = _derivatives.Span;
        for (int i = 0; i < size; i++)
        {
            derivatives[i] += (adjoint[i] * state[i].Conjugate()).Im * (inverse ? -2f : 2f);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddGradient(Span<double> gradient)
    {
        Span<Vector512<float>> derivatives = _derivatives.Span;
        foreach (PhaseTerm term in terms)
        {
            gradient[term.Parameter] += term.Factor * Vector512.Sum(derivatives[term.Index]);
        }
    }
}

/// <summary>R(θ, π/2), which is real.</summary>
internal sealed class TurnGate(int levels, int theta) : Gate
{
    private (float Sin, float Cos) _half;
    private double _derivative;

    public override void Set(ReadOnlySpan<double> parameters) =>
        (_half, _derivative) = (((float, float))Math.SinCos(parameters[theta] / 2), 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(Span<ComplexLanes> state, bool inverse)
    {
        (Vector512<float> sin, Vector512<float> cos) = (Vector512.Create(inverse ? -_half.Sin : _half.Sin), Vector512.Create(_half.Cos));
        for (int n = 0; n < levels; n++)
        {
            ComplexLanes g = state[n], e = state[levels + n];
            state[n] = (g * cos).Plus(e, -sin);
            state[levels + n] = (e * cos).Plus(g, sin);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddDerivatives(ReadOnlySpan<ComplexLanes> state, ReadOnlySpan<ComplexLanes> adjoint, bool inverse)
    {
        Vector512<float> derivative = default;
        for (int n = 0; n < levels; n++)
        {
            derivative += (adjoint[levels + n] * state[n].Conjugate()).Re - (adjoint[n] * state[levels + n].Conjugate()).Re;
        }

        _derivative += (inverse ? -1 : 1) * Vector512.Sum(derivative);
    }

    public override void AddGradient(Span<double> gradient) => gradient[theta] += _derivative;
}

/// <summary>D(r) for a small real r, which is a band about the diagonal; or, echoed, ECD(2r).</summary>
internal sealed class StepGate : Gate
{
    private const double Negligible = 1e-6;

    private readonly int _levels;
    private readonly bool _echoed;
    private readonly (int First, float[] Entries)[] _outward;
    private readonly (int First, float[] Entries)[] _back;
    private readonly AlignedBuffer<ComplexLanes> _before;

    public StepGate(int levels, double r, bool echoed)
    {
        double[,] matrix = Displacer.RealMatrix(levels, r);
        (_levels, _echoed, _before) = (levels, echoed, new AlignedBuffer<ComplexLanes>(2 * levels));
        _outward = [.. Enumerable.Range(0, levels).Select(n => Band(levels, m => matrix[n, m]))];
        _back = [.. Enumerable.Range(0, levels).Select(n => Band(levels, m => matrix[m, n]))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(Span<ComplexLanes> state, bool inverse)
    {
        Span<ComplexLanes> before = _before.Span;
        state.CopyTo(before);
        for (int start = 0; start < state.Length; start += _levels)
        {
            // An ECD swaps the branches and is its own inverse.
            (int First, float[] Entries)[] rows = (_echoed ? start > 0 : inverse) ? _back : _outward;
            int source = _echoed ? _levels - start : start;
            for (int n = 0; n < _levels; n++)
            {
                state[start + n] = Lanes.Dot(rows[n].Entries, before[(source + rows[n].First)..]);
            }
        }
    }

    private static (int First, float[] Entries) Band(int levels, Func<int, double> entry)
    {
        int[] felt = [.. Enumerable.Range(0, levels).Where(m => Math.Abs(entry(m)) > Negligible)];
        return (felt[0], [.. Enumerable.Range(felt[0], felt[^1] - felt[0] + 1).Select(m => (float)entry(m))]);
    }
}
