using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;
using static Qcds.Lab.Physics.Fock.LaneMath;

namespace Qcds.Lab.Physics.Gradients;

/// <summary>
/// One thread's workspace for taking a block through some steps and back. The way forward keeps every state; on the way back
/// the adjoint state meets each of them, and the slopes are overlaps of the two.
/// </summary>
internal sealed class Sweep(int stepCount, int levels)
{
    // The pulses' coefficients are kept for the way back: the echo's, a spare set for slopes, and then each rotation's.
    private const int EchoSlot = 0;
    private const int SlopeSlot = 1;

    private readonly AlignedBuffer<Level> _states = new((stepCount + 3) * levels);
    private readonly AlignedBuffer<CoreLanes> _cores = new(((stepCount / 2) + 3) * CoreTable.MostPowers);
    private readonly AlignedBuffer<ComplexLanes> _drifts = new(2 * stepCount);
    private int _driftSteps;

    /// <summary>To be filled before <see cref="Forward"/>.</summary>
    public Span<Level> Start => State(0);

    public Span<Level> End => State(stepCount);

    /// <summary>To be filled before <see cref="Backward"/> with half the slope of the score by <see cref="End"/>.</summary>
    public Span<Level> Adjoint => State(stepCount + 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(TruncatedModel model, PointBlock block, ReadOnlySpan<Step> steps, double largestBeta)
    {
        _driftSteps = model.DriftSteps(block, largestBeta);
        Span<ComplexLanes> drifts = _drifts.Span;
        Span<CoreLanes> echo = block.Cores.Evaluate(TruncatedModel.EchoWeights, Cores(block, EchoSlot));
        for (int i = 0; i < steps.Length; i++)
        {
            if (!steps[i].IsPulse)
            {
                (steps[i].Kind == StepKind.Idle ? block.Idle : block.HalfEcd).Solve(steps[i], out drifts[2 * i], out drifts[(2 * i) + 1]);
            }
        }

        for (int i = 0; i < steps.Length; i++)
        {
            ref readonly Step step = ref steps[i];
            if (step.IsPulse)
            {
                Span<CoreLanes> core = step.Kind == StepKind.Echo ? echo : block.Cores.Evaluate(step.Value, Cores(block, SlotOf(i)));
                CoreOperator.Apply(State(i), State(i + 1), core, block.Alpha, 1);
            }
            else
            {
                model.Drift(step.Kind).Apply(State(i), State(i + 1), drifts[2 * i], drifts[(2 * i) + 1], _driftSteps, adjoint: false);
            }
        }
    }

    /// <summary>Adds to <paramref name="slopes"/> half the slopes of the block that last went forward.</summary>
    /// <returns>The adjoint state at the start.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Level> Backward(TruncatedModel model, PointBlock block, ReadOnlySpan<Step> steps, Span<StepSlopes> slopes)
    {
        Span<ComplexLanes> drifts = _drifts.Span;
        Span<Level> after = Adjoint;
        Span<Level> before = State(stepCount + 2);

        // ⟨adjoint|state⟩ is the same at every step, and real.
        Vector512<float> minusScore = -RealOverlap(after, End);
        for (int i = steps.Length - 1; i >= 0; i--)
        {
            ref readonly Step step = ref steps[i];
            if (step.Kind == StepKind.Echo)
            {
                CoreOperator.Apply(after, before, Cores(block, EchoSlot), block.Alpha, -1);
            }
            else if (step.Kind == StepKind.Rotation)
            {
                CoreOperator.Apply(State(i), before, block.Cores.Evaluate(step.Slope, Cores(block, SlopeSlot)), block.Alpha, 1);
                slopes[i].ByAngle += RealOverlap(after, before);
                CoreOperator.Apply(after, before, Cores(block, SlotOf(i)), block.Alpha, -1);
            }
            else
            {
                DriftOperator drift = model.Drift(step.Kind);
                drift.Apply(after, before, drifts[2 * i], drifts[(2 * i) + 1], _driftSteps, adjoint: true);
                Vector512<float> byPhase = SlopeByPhase(State(i + 1), after);
                slopes[i].ByAngle += byPhase;
                if (step.Kind == StepKind.HalfEcd)
                {
                    ComplexLanes byGamma = drift.Slope(State(i), before, State(i + 1), after).Plus(drifts[2 * i], minusScore);
                    slopes[i].ByBeta = slopes[i].ByBeta.Plus(block.HalfEcd.SlopeByBeta(step, byGamma, byPhase));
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
    private static Vector512<float> SlopeByPhase(ReadOnlySpan<Level> state, ReadOnlySpan<Level> adjoint)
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
    private Span<CoreLanes> Cores(PointBlock block, int slot) => _cores.Span.Slice(slot * block.Cores.Powers, block.Cores.Powers);

    [MethodImpl(Inline)]
    private Span<Level> State(int index) => _states.Span.Slice(index * levels, levels);
}
