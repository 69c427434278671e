using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Baselines.Fock;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Baselines.Snap;

/// <summary>Where the numbers of a SNAP sensor lie in a flat vector: layer by layer, with the gates after U† as one more layer.</summary>
/// <param name="Branches">1 for SNAP on the oscillator alone; 2 for conditional SNAP with a qubit.</param>
/// <param name="Phases">The levels of each branch, from 0 up, that a SNAP may act on.</param>
internal sealed record SnapLayout(int Depth, int Branches, int Phases)
{
    // Offsets within a layer. Without a qubit, θ and the axis are not used.
    public const int Direction = 0;
    public const int Theta = 1;
    public const int Axis = 2;
    public const int FirstPhase = 3;

    public int PerLayer => FirstPhase + (Branches * Phases);

    public int Length => (Depth + 1) * PerLayer;

    /// <summary>Where each layer keeps the phase of one level of one branch.</summary>
    public IEnumerable<int> PhasesOf(int branch, int level) =>
        Enumerable.Range(0, Depth + 1).Select(layer => (layer * PerLayer) + FirstPhase + (branch * Phases) + level);

    /// <summary>A last SNAP commutes with the parity, so without a qubit it is neither played nor counted.</summary>
    public int ParameterCount(int controlled) =>
        Branches == 1 ? Depth * (1 + controlled) : (Depth * (3 + (2 * controlled))) + 2 + (2 * controlled);
}

/// <summary>U, D(α), U† and a measurement, with instantaneous gates and no decoherence. For one caller at a time.</summary>
internal sealed class SnapModel
{
    private readonly int _levels;
    private readonly GateSequence _prepare;
    private readonly GateSequence _finish;
    private readonly Displacer _sensing;
    private readonly AlignedBuffer<ComplexLanes> _probe;
    private readonly AlignedBuffer<ComplexLanes> _probeAdjoint;
    private readonly AlignedBuffer<ComplexLanes> _state;
    private readonly AlignedBuffer<ComplexLanes> _adjoint;

    /// <summary>Which amplitudes give the answer B: odd parity, or the qubit in e.</summary>
    private readonly int[] _answersB;

    /// <param name="step">The size of each layer's displacement.</param>
    public SnapModel(SnapLayout layout, double step, int levels)
    {
        int size = layout.Branches * levels;
        (_levels, _sensing) = (levels, new Displacer(levels));
        (_probe, _probeAdjoint, _state, _adjoint) = (new(size), new(size), new(size), new(size));
        (_prepare, _finish) = (new GateSequence(levels, layout.Branches), new GateSequence(levels, layout.Branches));
        _answersB = [.. Enumerable.Range(0, size).Where(index => layout.Branches == 1 ? index % 2 == 1 : index >= levels)];
        StepGate displacement = new(levels, step, echoed: false);
        void AddConditional(GateSequence sequence, int start)
        {
            sequence.AddSnap(start + SnapLayout.FirstPhase, layout.Phases);
            sequence.AddRotation(start + SnapLayout.Theta, start + SnapLayout.Axis);
        }

        for (int start = 0; start < layout.Depth * layout.PerLayer; start += layout.PerLayer)
        {
            if (layout.Branches == 1)
            {
                _prepare.AddSnap(start + SnapLayout.FirstPhase, layout.Phases);
                _prepare.AddStep(displacement, start + SnapLayout.Direction);
            }
            else
            {
                _prepare.AddStep(displacement, start + SnapLayout.Direction);
                AddConditional(_prepare, start);
            }
        }

        if (layout.Branches == 2)
        {
            AddConditional(_finish, layout.Depth * layout.PerLayer);
        }
    }

    /// <summary>The amplitudes of U |0⟩ at the parameters last set.</summary>
    public Complex[] Probe => [.. _probe.Span.ToArray().Select(lanes => lanes.First())];

    public double PhotonNumber => Probe.Select((amplitude, index) => index % _levels * Math.Pow(amplitude.Magnitude, 2)).Sum();

    public void Set(ReadOnlySpan<double> parameters)
    {
        _prepare.Set(parameters);
        _finish.Set(parameters);
        _probe.Span.Clear();
        _probe.Span[0] = ComplexLanes.All(1);
        _prepare.Apply(_probe.Span);
    }

    public double[] ProbabilityOfB(IReadOnlyList<Complex> alphas, CancellationToken cancellation = default) =>
    [
        .. alphas.Chunk(ComplexLanes.Count).SelectMany(block =>
        {
            cancellation.ThrowIfCancellationRequested();
            Vector512<float> inB = Play(block);
            return block.Select((_, lane) => (double)inB[lane]);
        }),
    ];

    /// <summary>Σ vote × P(B), and its gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Gain(
        ReadOnlySpan<double> parameters, IEnumerable<WeightedPoint> points, Span<double> gradient, CancellationToken cancellation = default)
    {
        Set(parameters);
        Span<ComplexLanes> state = _state.Span, adjoint = _adjoint.Span, probeAdjoint = _probeAdjoint.Span;
        probeAdjoint.Clear();
        double gain = 0;
        foreach (WeightedPoint[] block in points.Chunk(ComplexLanes.Count))
        {
            cancellation.ThrowIfCancellationRequested();
            Vector512<float> votes = Lanes.Of(block, point => point.Vote());
            gain += Vector512.Dot(votes, Play([.. block.Select(point => point.Alpha)]));
            adjoint.Clear();
            foreach (int index in _answersB)
            {
                adjoint[index] = state[index] * votes;
            }

            _finish.Unwind(state, adjoint);
            _prepare.Unwind(state, adjoint, inverse: true);
            _sensing.Apply(adjoint, inverse: true);
            for (int index = 0; index < adjoint.Length; index++)
            {
                probeAdjoint[index] = probeAdjoint[index].Plus(adjoint[index]);
            }
        }

        // Every point shares the probe, so its gates are unwound once for all of them.
        _probe.Span.CopyTo(state);
        _prepare.Unwind(state, probeAdjoint);
        gradient.Clear();
        _prepare.AddGradient(gradient);
        _finish.AddGradient(gradient);
        return gain;
    }

    private Vector512<float> Play(Complex[] alphas)
    {
        Span<ComplexLanes> state = _state.Span;
        _probe.Span.CopyTo(state);
        _sensing.Aim(alphas);
        _sensing.Apply(state);
        _prepare.Apply(state, inverse: true);
        _finish.Apply(state);
        Vector512<float> inB = default;
        foreach (int index in _answersB)
        {
            inB += state[index].SquaredMagnitude;
        }

        return inB;
    }
}
