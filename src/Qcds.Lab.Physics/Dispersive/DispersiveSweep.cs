using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;
using static Qcds.Lab.Physics.Fock.LaneMath;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>
/// One thread's workspace for taking a block through some steps and back. The way forward keeps every state; on the way back
/// the adjoint state meets each of them, and the derivatives are overlaps of the two.
/// </summary>
internal sealed class DispersiveSweep(int stepCount, int levels)
{
    // The pulses' coefficients are kept for the way back: the echo's, a spare set for derivatives, and then each rotation's.
    private const int EchoSlot = 0;
    private const int DerivativeSlot = 1;

    private readonly AlignedBuffer<Level> _states = new((stepCount + 3) * levels);
    private readonly AlignedBuffer<ReducedPulseLanes> _pulses = new(((stepCount / 2) + 3) * ReducedPulseTable.MostPowers);
    private readonly AlignedBuffer<ComplexLanes> _stretches = new(2 * stepCount);
    private int _displacementSteps;

    /// <summary>To be filled before <see cref="Forward"/>.</summary>
    public Span<Level> Start => State(0);

    public Span<Level> End => State(stepCount);

    /// <summary>To be filled before <see cref="Backward"/> with half the derivative of the score by <see cref="End"/>.</summary>
    public Span<Level> Adjoint => State(stepCount + 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(TruncatedModel model, PointBlock block, ReadOnlySpan<ScheduleStep> steps, double largestBeta)
    {
        _displacementSteps = model.DisplacementSteps(block, largestBeta);
        Span<ComplexLanes> stretches = _stretches.Span;
        Span<ReducedPulseLanes> echo = block.Pulses.Evaluate(TruncatedModel.EchoWeights, Pulses(block, EchoSlot));
        for (int i = 0; i < steps.Length; i++)
        {
            if (!steps[i].IsPulse)
            {
                (steps[i].Kind == StepKind.Idle ? block.Idle : block.HalfEcd)
                    .Solve(steps[i], out stretches[2 * i], out stretches[(2 * i) + 1]);
            }
        }

        for (int i = 0; i < steps.Length; i++)
        {
            ref readonly ScheduleStep step = ref steps[i];
            if (step.IsPulse)
            {
                Span<ReducedPulseLanes> reduced =
                    step.Kind == StepKind.Echo ? echo : block.Pulses.Evaluate(step.Value, Pulses(block, SlotOf(i)));
                ReducedPulseOperator.Apply(State(i), State(i + 1), reduced, block.Alpha, 1);
            }
            else
            {
                model.Free(step.Kind)
                    .Apply(State(i), State(i + 1), stretches[2 * i], stretches[(2 * i) + 1], _displacementSteps, adjoint: false);
            }
        }
    }

    /// <summary>Adds to <paramref name="derivatives"/> half the derivatives of the block that last went forward.</summary>
    /// <returns>The adjoint state at the start.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Level> Backward(
        TruncatedModel model, PointBlock block, ReadOnlySpan<ScheduleStep> steps, Span<StepDerivatives> derivatives)
    {
        Span<ComplexLanes> stretches = _stretches.Span;
        Span<Level> after = Adjoint;
        Span<Level> before = State(stepCount + 2);

        // ⟨adjoint|state⟩ is the same at every step, and real.
        Vector512<float> minusScore = -RealOverlap(after, End);
        for (int i = steps.Length - 1; i >= 0; i--)
        {
            ref readonly ScheduleStep step = ref steps[i];
            if (step.Kind == StepKind.Echo)
            {
                ReducedPulseOperator.Apply(after, before, Pulses(block, EchoSlot), block.Alpha, -1);
            }
            else if (step.Kind == StepKind.Rotation)
            {
                ReducedPulseOperator.Apply(
                    State(i), before, block.Pulses.Evaluate(step.Derivative, Pulses(block, DerivativeSlot)), block.Alpha, 1);
                derivatives[i].ByAngle += RealOverlap(after, before);
                ReducedPulseOperator.Apply(after, before, Pulses(block, SlotOf(i)), block.Alpha, -1);
            }
            else
            {
                FreeEvolutionOperator stretch = model.Free(step.Kind);
                stretch.Apply(after, before, stretches[2 * i], stretches[(2 * i) + 1], _displacementSteps, adjoint: true);
                Vector512<float> byPhase = DerivativeByPhase(State(i + 1), after);
                derivatives[i].ByAngle += byPhase;
                if (step.Kind == StepKind.HalfEcd)
                {
                    ComplexLanes byGamma = stretch.Derivative(State(i), before, State(i + 1), after).Plus(stretches[2 * i], minusScore);
                    derivatives[i].ByBeta = derivatives[i].ByBeta.Plus(block.HalfEcd.DerivativeByBeta(step, byGamma, byPhase));
                }
            }

            Span<Level> spare = after;
            after = before;
            before = spare;
        }

        return after;
    }

    /// <summary>Re ⟨adjoint|iσz|state⟩. The two branches give the same, since their overlaps add up to a real number.</summary>
    [MethodImpl(Inline)]
    private static Vector512<float> DerivativeByPhase(ReadOnlySpan<Level> state, ReadOnlySpan<Level> adjoint)
    {
        Vector512<float> plus = default, minus = default;
        adjoint = adjoint[..state.Length];
        for (int n = 0; n < state.Length; n++)
        {
            plus = Fma(adjoint[n].G.Im, state[n].G.Re, plus);
            minus = Fma(adjoint[n].G.Re, state[n].G.Im, minus);
        }

        return (plus - minus) * 2;
    }

    private static int SlotOf(int step) => 2 + (step / 2);

    [MethodImpl(Inline)]
    private Span<ReducedPulseLanes> Pulses(PointBlock block, int slot) =>
        _pulses.Span.Slice(slot * block.Pulses.Powers, block.Pulses.Powers);

    [MethodImpl(Inline)]
    private Span<Level> State(int index) => _states.Span.Slice(index * levels, levels);
}
